//! From a name such as `List.map`, `Set.Make.add` or `(+)` to the articles on it.

use super::{Article, Interior, headline};
use crate::project::{Compilation, library};
use crate::source::suggest::nearest;
use crate::source::{Code, Diagnostic};
use crate::syntax::TokenKind;
use crate::syntax::ast::Symbol;
use crate::types::{Declared, Entry};

/// More suggestions than this would hide the likely one.
const MOST_SUGGESTED: usize = 6;

/// The articles on all that has this name: a type and a value may share one. A constructor or a
/// field leads to its type. Modules are loaded as needed.
pub fn find(compilation: &mut Compilation, query: &str) -> Result<Vec<Article>, Box<Diagnostic>> {
    let names = split(query);
    let mut path = names.as_slice();
    let mut index = None;
    if let ["Stdlib" | "Pervasives", inner, ..] = *path
        && is_module_name(inner)
        && !library::is_internal(inner)
    {
        index = compilation.load_library(inner);
        path = &path[usize::from(index.is_some())..];
    }
    let first = path[0].replace("Pervasives", "Stdlib");
    if index.is_none() && is_module_name(&first) {
        index = compilation.load_module(&first);
    }
    let Some(index) = index else {
        return find_unqualified(compilation, path);
    };
    let module = &compilation.modules[index];
    match &path[1..] {
        [] => Ok(vec![Article::of_module(compilation, module)]),
        members => Interior::of_module(compilation, module).find(members),
    }
}

/// Looks in `Stdlib` and among the predefined names.
fn find_unqualified(
    compilation: &mut Compilation,
    path: &[&str],
) -> Result<Vec<Article>, Box<Diagnostic>> {
    let stdlib = Interior::of_module(compilation, &compilation.modules[0]);
    if let Ok(articles) = stdlib.find(path) {
        return Ok(articles);
    }
    let checker = &compilation.checker;
    let predefined = checker.visible(&checker.initial_scope()).into_iter();
    let articles: Vec<Article> = predefined
        .filter(|entry| path.len() == 1 && answers_to(compilation, entry, path[0]))
        .map(|entry| Article {
            name: entry.name(&checker.types).clone(),
            declaration: headline(compilation, &Declared::Entry(entry), &[]),
            doc: Some("Predefined.".into()),
            parts: Vec::new(),
        })
        .collect();
    if articles.is_empty() {
        return Err(unknown(compilation, path));
    }
    Ok(articles)
}

/// The error for a first name that is neither a module nor a member of `Stdlib`.
fn unknown(compilation: &mut Compilation, path: &[&str]) -> Box<Diagnostic> {
    let (name, finder) = (path[0], &compilation.finder);
    let own = finder.folders.iter().flat_map(|at| finder.modules_in(at));
    let mut modules: Vec<String> = own.chain(finder.library().modules()).collect();
    modules.retain(|module| is_module_name(module));
    let mut guesses = Vec::new();
    for module in modules.iter().filter(|_| path.len() == 1) {
        let Some(index) = compilation.load_module(module) else {
            continue;
        };
        let mut entries = compilation.modules[index].unit.signature.entries.iter();
        if entries.any(|entry| answers_to(compilation, entry, name)) {
            guesses.push(format!("{module}.{name}"));
        }
    }
    guesses.sort_by_key(|guess| guess.contains("Labels."));
    guesses.truncate(MOST_SUGGESTED);
    let stdlib = Interior::of_module(compilation, &compilation.modules[0]).names();
    let stdlib = stdlib.iter().filter(|_| path.len() == 1);
    let known = modules.iter().map(String::as_str);
    let near = nearest(name, known.chain(stdlib.map(|name| &**name)));
    if let Some(near) = near.filter(|near| guesses.is_empty() || near.eq_ignore_ascii_case(name)) {
        guesses.insert(0, [&[near], &path[1..]].concat().join("."));
    }
    let message = match path {
        [_] if TokenKind::RESERVED_WORDS.contains(&name) => {
            format!(
                "`{name}` is a keyword, so it is in the language reference and not in the library"
            )
        }
        [_] if !is_module_name(name) => format!("unknown name `{name}`"),
        _ => format!("unknown module `{name}`"),
    };
    not_found(message, &guesses, "`rml doc` lists the modules")
}

impl Interior<'_> {
    fn find(&self, path: &[&str]) -> Result<Vec<Article>, Box<Diagnostic>> {
        let (name, rest) = (path[0], &path[1..]);
        let named = |entry: &&Entry| answers_to(self.compilation, entry, name);
        let mut entries: Vec<&Entry> = self.entries().filter(named).collect();
        if rest.is_empty() && !entries.is_empty() {
            let articles = entries.into_iter().map(|entry| self.article(entry, true));
            return Ok(articles.collect());
        }
        entries.sort_by_key(|entry| entry.namespace());
        if let Some(inner) = entries.iter().find_map(|entry| self.inside(entry)) {
            return inner.find(rest);
        }
        let (module, names) = (self.place.join("."), self.names());
        let others = names.iter().map(|other| &**other);
        let guess = nearest(name, others.filter(|other| *other != name));
        let guess = guess.map(|near| [&[&*module, near], rest].concat().join("."));
        let noun = if rest.is_empty() { "member" } else { "module" };
        Err(not_found(
            format!("the module `{module}` has no {noun} `{name}`"),
            guess.as_slice(),
            &format!("`rml doc {module}` lists its members"),
        ))
    }

    fn names(&self) -> Vec<Symbol> {
        let types = &self.compilation.checker.types;
        let entries = self.entries().cloned().map(Declared::Entry);
        let all = entries.flat_map(|entry| entry.with_members(types));
        all.map(|declared| declared.name(types).clone()).collect()
    }
}

fn not_found(message: String, guesses: &[String], otherwise: &str) -> Box<Diagnostic> {
    let help = match guesses {
        [] => otherwise.to_string(),
        _ => format!("did you mean `{}`?", guesses.join("`, `")),
    };
    Box::new(Diagnostic::error(Code::UNKNOWN_NAME, message).help(help))
}

fn answers_to(compilation: &Compilation, entry: &Entry, name: &str) -> bool {
    let types = &compilation.checker.types;
    let all = Declared::Entry(entry.clone()).with_members(types);
    all.iter().any(|declared| **declared.name(types) == *name)
}

/// The names of a path, at least one. The last may be an operator, in brackets or not.
fn split(query: &str) -> Vec<&str> {
    let (mut names, mut rest) = (Vec::new(), query.trim());
    while let Some((first, after)) = rest.split_once('.')
        && first.starts_with(char::is_alphabetic)
        && first.chars().all(is_name_character)
    {
        names.push(first);
        rest = after;
    }
    let operator = rest.strip_prefix('(').and_then(|r| r.strip_suffix(')'));
    if !rest.is_empty() || names.is_empty() {
        names.push(operator.unwrap_or(rest).trim());
    }
    names
}

fn is_module_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_uppercase()) && name.chars().all(is_name_character)
}

fn is_name_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}
