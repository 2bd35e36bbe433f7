//! The state of the checker while it works through one unit or phrase.
//!
//! The rules themselves are methods of [`Typer`] in `infer` and `modules`. None of them fails: a
//! rule reports what is wrong and goes on with the error type, which fits everywhere, so that one
//! mistake gives one message.

use std::sync::Arc;

use super::checker::Reference;
use super::infer::TimeContext;
use super::program::UnitTable;
use super::scope::{Local, Locals, Origin, TopScope};
use super::typed::{Binder, ResolvedPath, Symbol};
use super::{Entry, ModuleType, Namespace, TypeId, Types};
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::ast::Name;

pub(super) struct Typer<'a> {
    pub types: &'a mut Types,
    pub program: &'a mut UnitTable,
    pub is_library: bool,
    pub is_reactive: bool,
    pub scope: TopScope,
    pub locals: Locals,
    /// Whether an expression encloses this place, so that values go to `locals`.
    pub in_expression: bool,
    /// Whether this place may take time.
    pub context: TimeContext,
    pub type_vars: TypeVars,
    /// The names whose definitions, without `rec`, enclose this place.
    pub defining: Vec<Name>,
    /// The last `||` between booleans in this item, which explains a `unit` where a `bool` is due.
    pub boolean_par: Option<Span>,
    /// The value types of the signals named so far, which explain an unexpected list.
    pub gathered: Vec<TypeId>,
    pub references: Vec<Reference>,
    pub diagnostics: Vec<Diagnostic>,
    exhaustion_reported: bool,
}

/// The type variables that annotations have named. One name is one type throughout an item.
#[derive(Default)]
pub(super) struct TypeVars {
    pub named: Vec<(Symbol, TypeId)>,
    /// The level of a new variable; none where all must be declared, as in a type definition.
    pub level: Option<u32>,
}

impl<'a> Typer<'a> {
    pub fn new(types: &'a mut Types, program: &'a mut UnitTable, scope: TopScope) -> Typer<'a> {
        Typer {
            types,
            program,
            is_library: false,
            is_reactive: true,
            scope,
            locals: Locals::default(),
            in_expression: false,
            context: TimeContext::Process,
            type_vars: TypeVars::default(),
            defining: Vec::new(),
            boolean_par: None,
            gathered: Vec::new(),
            references: Vec::new(),
            diagnostics: Vec::new(),
            exhaustion_reported: false,
        }
    }

    /// The messages in the order of the source, each once.
    pub fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        let mut diagnostics = std::mem::take(&mut self.diagnostics);
        diagnostics.sort_by_key(|diagnostic| {
            diagnostic
                .span()
                .map(|span| (span.file, span.start, span.end))
        });
        diagnostics.dedup();
        diagnostics
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        if !self.exhaustion_reported {
            self.diagnostics.push(diagnostic);
        }
    }

    /// Reports an error that has one place and no advice.
    pub fn error(
        &mut self,
        code: Code,
        span: Span,
        message: impl Into<String>,
        label: impl Into<String>,
    ) {
        self.report(Diagnostic::error(code, message).primary(span, label));
    }

    /// Whether there are so many errors that a search to improve one more is not worth its time.
    pub fn has_many_errors(&self) -> bool {
        self.diagnostics.len() >= 100
    }

    /// Whether to give up because the program's types have grown too large. Says so once.
    pub fn gives_up(&mut self, span: Span) -> bool {
        if self.types.is_exhausted() && !self.exhaustion_reported {
            self.error(
                Code::TYPE_TOO_LARGE,
                span,
                "the types of this program are too large",
                "the checker stopped here",
            );
            self.exhaustion_reported = true;
        }
        self.exhaustion_reported
    }

    pub fn refer(&mut self, namespace: Namespace, span: Span, definition: Span) {
        if !self.is_library && definition != Span::default() {
            self.references.push(Reference {
                namespace,
                span,
                definition,
            });
        }
    }

    pub fn binder(&mut self, name: &Name) -> Binder {
        Binder {
            id: self.program.fresh_id(&name.text),
            name: name.text.clone(),
            span: name.span,
        }
    }

    pub fn bind_local(&mut self, binder: &Binder, ty: TypeId) {
        self.observe_variable(binder, ty);
        self.locals.push(Local {
            name: binder.name.clone(),
            origin: Origin::Binder(binder.id),
            ty,
            span: binder.span,
        });
    }

    pub fn bind(&mut self, entry: &Entry, origin: &Origin) {
        self.observe_entry(entry);
        match entry {
            Entry::Value(info) if self.in_expression => {
                self.locals.push(Local {
                    name: info.name.clone(),
                    origin: origin.clone(),
                    ty: info.ty,
                    span: info.span,
                });
            }
            _ => self.scope.add(entry, origin, self.types),
        }
    }

    /// Brings the members of the module at `path` into scope. `span` is its use.
    pub fn open(&mut self, ty: &ModuleType, path: ResolvedPath, span: Span) {
        let origin = Origin::Member(Arc::new(path));
        match self.members_of(ty, span) {
            Some(signature) => {
                for entry in signature.entries.iter() {
                    if !matches!(entry, Entry::Value(info) if info.hides_nothing && self.has_value(&info.name))
                    {
                        self.bind(entry, &origin);
                    }
                }
                self.scope.incomplete |= signature.incomplete;
            }
            None => self.scope.incomplete = true,
        }
    }

    fn has_value(&self, name: &str) -> bool {
        self.locals.get(name).is_some() || self.scope.values.contains_key(name)
    }

    /// Runs `check`, then forgets the names that it bound.
    pub fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let scope = self.scope.clone();
        let result = self.with_locals(check);
        self.scope = scope;
        result
    }

    /// Runs `check`, then forgets the local values that it bound.
    pub fn with_locals<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let height = self.locals.height();
        let result = check(self);
        self.locals.truncate(height);
        result
    }

    /// Runs `check` one level further in.
    pub fn deeper<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.types.level += 1;
        let result = check(self);
        self.types.level -= 1;
        result
    }

    /// Runs `check` inside the module `name`, and forgets the names that it bound.
    pub fn inside<T>(&mut self, name: &Symbol, check: impl FnOnce(&mut Self) -> T) -> T {
        self.scoped(|this| {
            this.scope.place = this.scope.place.iter().chain([name]).cloned().collect();
            check(this)
        })
    }

    pub fn with_type_vars<T>(&mut self, vars: TypeVars, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.type_vars, vars);
        let result = check(self);
        self.type_vars = outer;
        result
    }

    /// Reports each name that repeats an earlier one. `within` completes "twice in …".
    pub fn check_distinct<'n>(
        &mut self,
        names: impl Iterator<Item = (&'n Symbol, Span)>,
        within: &str,
    ) {
        let mut names: smallvec::SmallVec<[_; 8]> = names.collect();
        names.sort();
        for pair in names.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            let error = Diagnostic::error(
                Code::DUPLICATE_NAME,
                format!("`{}` appears twice in {within}", pair[0].0),
            );
            self.report(
                error
                    .primary(pair[1].1, "again here")
                    .secondary(pair[0].1, "first here"),
            );
        }
    }
}
