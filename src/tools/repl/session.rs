//! The definitions made so far, and how a phrase adds to them.

use std::io;

use super::background::Background;
use super::{Halt, Report, directives};
use crate::analysis::LintContext;
use crate::core::lower::Lowerer;
use crate::core::{CorePhrase, Var};
use crate::host::outcome::run_errors;
use crate::host::{Engine, Lowered, Setup, values};
use crate::natives;
use crate::project::{Compilation, Project};
use crate::runtime::Stop;
use crate::source::{Code, Diagnostic};
use crate::syntax::{self, TokenKind, ast};
use crate::tools::cli::{Status, print};
use crate::types::typed::TypedItemKind;
use crate::types::{self, Entry, ModuleType, TopScope, TypeId};

pub(super) struct Session {
    pub compilation: Compilation,
    pub engine: Engine,
    pub background: Background,
    /// How many files are being read by `#use`, one within the other.
    pub open_files: usize,
    scope: TopScope,
    lowerer: Lowerer,
    /// How many of the compilation's modules have run.
    initialised: usize,
    report: Report,
}

impl Session {
    pub fn new(project: &Project, report: Report) -> io::Result<Session> {
        let compilation = Compilation::new(
            project.finder.clone(),
            project.lints.clone(),
            natives::signature,
        );
        let mut setup = Setup::of(project);
        setup.options.owns_process = true;
        let mut session = Session {
            scope: compilation.checker.initial_scope(),
            compilation,
            background: Background::new(setup.options.sampling),
            engine: Engine::interactive(setup)?,
            open_files: 0,
            lowerer: Lowerer::handling_signals(),
            initialised: 0,
            report,
        };
        session
            .initialise_modules()
            .map_err(|_| io::Error::other("the library cannot be loaded"))?;
        Ok(session)
    }

    /// Runs what was typed. Each phrase is followed by an instant, unless instants are suspended.
    pub fn evaluate_text(&mut self, text: String) -> Result<(), Halt> {
        // A Ctrl-C at the prompt is not for this phrase.
        self.engine.check_interruption().ok();
        let file = self.compilation.sources.add("<input>", text);
        let parsed = syntax::parse_phrases(&self.compilation.sources, file);
        self.report(&parsed.diagnostics)?;
        self.phrases(parsed.tree)
    }

    pub fn phrases(&mut self, phrases: Vec<syntax::Phrase>) -> Result<(), Halt> {
        for phrase in phrases {
            match phrase {
                syntax::Phrase::Items(items) => self.define(&items)?,
                syntax::Phrase::Directive { name, argument } => self.directive(&name, argument)?,
            }
            self.after_phrase()?;
        }
        Ok(())
    }

    /// Runs the items to their end, and shows what they define.
    pub fn define(&mut self, items: &ast::Structure) -> Result<(), Halt> {
        let mut scope = self.scope.clone();
        let (checked, phrases) = self.compile(&mut scope, items)?;
        let checker = &self.compilation.checker;
        let variable = |entry: &Entry| match entry {
            Entry::Value(info) => self
                .lowerer
                .var(&checker.find_value(&scope, &[&info.name])?.0),
            _ => None,
        };
        let defined: Vec<Option<Var>> = checked.entries.iter().map(variable).collect();
        let result = match (
            checked.structure.items.last().map(|item| &item.kind),
            phrases.last(),
        ) {
            (Some(TypedItemKind::Expr(expr)), Some(CorePhrase::Let(var, _))) => {
                Some((*var, expr.ty))
            }
            _ => None,
        };
        let exports: Vec<Var> = defined
            .iter()
            .flatten()
            .copied()
            .chain(result.map(|r| r.0))
            .collect();
        self.run_to_end(phrases, &exports)?;
        self.scope = scope;

        for (index, (entry, var)) in checked.entries.iter().zip(defined).enumerate() {
            let types = &self.compilation.checker.types;
            let same = |later: &Entry| {
                later.namespace() == entry.namespace() && later.name(types) == entry.name(types)
            };
            if checked.entries[index + 1..].iter().any(same) {
                continue;
            }
            let declaration = self.compilation.checker.show_entry(&self.scope, entry);
            match (entry, var) {
                (Entry::Value(info), Some(var)) => {
                    self.show(declaration.trim_end(), var, info.ty)?
                }
                _ => say(declaration.trim_end())?,
            }
        }
        let Some((var, ty)) = result else {
            return Ok(());
        };
        self.show(
            &format!(
                "- : {}",
                self.compilation.checker.show_type(&self.scope, ty)
            ),
            var,
            ty,
        )
    }

    /// Starts the expression in the background.
    pub fn start(&mut self, expr: ast::Expr) -> Result<(), Halt> {
        let (span, kind) = (expr.span, ast::ItemKind::Expr(expr));
        let items = vec![ast::Item {
            kind,
            span,
            doc: Default::default(),
            attributes: Vec::new(),
        }];
        let (_, phrases) = self.compile(&mut self.scope.clone(), &items)?;
        let lowered = Lowered {
            vars: self.lowerer.vars(),
            sources: &self.compilation.sources,
            phrases,
        };
        self.engine
            .add(lowered)
            .map_err(|error| self.cannot_compile(&error))
    }

    /// The names that could complete `List.ma`, `pri` or `#sus`.
    pub fn complete(&mut self, start: &str) -> Vec<String> {
        let (modules, stem) = start.rsplit_once('.').unwrap_or(("", start));
        let path: Vec<&str> = modules.split('.').collect();
        if !modules.is_empty() {
            self.compilation.load_module(path[0]);
            if self.compilation.has_errors() {
                self.compilation.diagnostics.clear();
                self.compilation.forget_from(self.initialised);
            }
        }
        let Compilation {
            checker, finder, ..
        } = &self.compilation;
        let named = |entry: &Entry| entry.name(&checker.types).to_string();
        let mut names: Vec<String> = match checker.find_module(&self.scope, &path) {
            _ if modules.is_empty() => (checker.visible(&self.scope).iter().map(named))
                .chain(finder.library().modules())
                .chain(finder.modules_in(".".as_ref()))
                .chain(TokenKind::RESERVED_WORDS.iter().map(ToString::to_string))
                .chain(
                    directives::ALL
                        .iter()
                        .map(|directive| format!("#{}", directive.0)),
                )
                .collect(),
            Some(ModuleType::Signature(signature)) => {
                signature.visible(&checker.types).map(named).collect()
            }
            _ => Vec::new(),
        };
        names.retain(|name| name.starts_with(stem));
        names.sort();
        names.dedup();
        names
            .iter()
            .map(|name| format!("{}{name}", &start[..start.len() - stem.len()]))
            .collect()
    }

    /// Runs pending clean-ups and the `at_exit` functions, and gives the exit status.
    pub fn finish(&mut self, status: i32) -> i32 {
        // A request that came while nothing ran is not meant for the clean-ups.
        self.engine.check_interruption().ok();
        let outcome = self.engine.finish(Stop::Exit(status));
        let errors = run_errors(&outcome, self.engine.options());
        let has_failed = self.report(&errors).is_err();
        match outcome.stop {
            Stop::Exit(status) if status != 0 => status,
            _ if has_failed && status == 0 => Status::RUN_FAILED.0,
            _ => status,
        }
    }

    /// Fails if one of the diagnostics is an error.
    pub fn report(&self, diagnostics: &[Diagnostic]) -> Result<(), Halt> {
        (self.report)(&self.compilation.sources, diagnostics);
        if diagnostics.iter().any(Diagnostic::is_error) {
            Err(Halt::Failed)
        } else {
            Ok(())
        }
    }

    pub fn refuse(&self, error: Diagnostic) -> Halt {
        (self.report)(&self.compilation.sources, &[error]);
        Halt::Failed
    }

    fn compile(
        &mut self,
        scope: &mut TopScope,
        items: &ast::Structure,
    ) -> Result<(types::CheckedPhrase, Vec<CorePhrase>), Halt> {
        for module in syntax::structure_dependencies(items) {
            self.compilation.load_module(&module.text);
        }
        self.initialise_modules()
            .inspect_err(|_| self.compilation.forget_from(self.initialised))?;
        let checked = self.compilation.checker.check_phrase(scope, items);
        let checked =
            checked.map_err(|errors| self.report(&errors).err().unwrap_or(Halt::Failed))?;
        let Compilation {
            analyser,
            checker,
            sources,
            lints,
            modules,
            ..
        } = &mut self.compilation;
        let warnings = analyser.phrase(
            LintContext {
                types: &checker.types,
                sources,
                lints,
            },
            &checked.structure,
            modules.iter().map(|module| &module.unit),
        );
        let phrases = self
            .lowerer
            .items(sources, &checker.types, &checked.structure);
        self.report(&warnings)?;
        Ok((checked, phrases.map_err(|error| self.refuse(*error))?))
    }

    /// Runs the top level of each module that was loaded since the last phrase.
    fn initialise_modules(&mut self) -> Result<(), Halt> {
        let diagnostics = std::mem::take(&mut self.compilation.diagnostics);
        self.report(&diagnostics)?;
        while let Some(module) = self.compilation.modules.get(self.initialised) {
            let types = &self.compilation.checker.types;
            let phrases = self
                .lowerer
                .unit(&self.compilation.sources, types, &module.unit);
            self.run_to_end(phrases.map_err(|error| self.refuse(*error))?, &[])?;
            self.initialised += 1;
        }
        Ok(())
    }

    fn run_to_end(&mut self, phrases: Vec<CorePhrase>, exports: &[Var]) -> Result<(), Halt> {
        let lowered = Lowered {
            vars: self.lowerer.vars(),
            sources: &self.compilation.sources,
            phrases,
        };
        let started = self.engine.evaluate(lowered, exports);
        let (task, outcome) = started.map_err(|error| self.cannot_compile(&error))?;
        self.settle(outcome)?;
        self.wait_for(task)
    }

    fn cannot_compile(&self, error: &io::Error) -> Halt {
        self.refuse(Diagnostic::error(Code::TOO_LARGE, error.to_string()))
    }

    fn show(&mut self, declaration: &str, var: Var, ty: TypeId) -> Result<(), Halt> {
        let shown = |value| values::show(&self.compilation.checker.types, ty, value);
        say(&format!(
            "{declaration} = {}",
            self.engine.global(var).map_or("<abstr>".into(), shown)
        ))
    }
}

/// The session ends if this cannot be written: quietly, when nobody reads any more.
pub(super) fn say(line: &str) -> Result<(), Halt> {
    print(&format!("{line}\n")).map_err(|status| Halt::Exit(status.0))
}
