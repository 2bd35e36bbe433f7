//! From the typed tree to the core.
//!
//! Modules are resolved here, once and for all: a path becomes a plain variable or a primitive,
//! and a functor's body is lowered anew at each application. Each value of a module is a phrase
//! of its own, so that the optimiser can drop those that nothing uses.
//!
//! Lowering takes trees that were checked without an error, and cannot fail on them.

mod apply;
mod binding;
mod clause;
mod decision;
mod expr;
mod function;
mod matching;
mod module;
mod place;
mod reactive;
mod recursion;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::module::{LoweredModule, LoweredName, Namer};
use super::{CatchLabel, CoreBinding, CoreExpr, CorePhrase, Element, Kind, Reactive, Var, Vars};
use crate::source::{Code, Diagnostic, Sources, Span};
use crate::types::typed::{Binder, Id, ResolvedPath, TypedStructure};
use crate::types::{TypeId, Types, Unit};

/// Lowers the units of one program, or the phrases of one interactive session, in order.
#[derive(Clone, Default)]
pub struct Lowerer {
    vars: Vars,
    exits: u32,
    /// What the binders outside all functors stand for.
    meanings: FxHashMap<Id, LoweredName>,
    /// The implementation of `Stdlib`, with what its interface hides.
    stdlib: Option<Arc<LoweredModule>>,
    /// Whether the program's own loops and functions run the handlers of the system's signals.
    handles_signals: bool,
    /// How many expressions and items the applications of functors have copied.
    copied: usize,
    /// The module at which that passed the limit. No functor is expanded from then on.
    overflow: Option<Span>,
}

/// The most expressions and items that the applications of functors may copy in one program.
const MOST_COPIES: usize = 1_000_000;

impl Lowerer {
    pub fn new() -> Lowerer {
        Lowerer::default()
    }

    /// For a program that may set handlers for the system's signals.
    pub fn handling_signals() -> Lowerer {
        Lowerer {
            handles_signals: true,
            ..Lowerer::default()
        }
    }

    /// Lowers a compilation unit, after all those that it uses.
    pub fn unit(
        &mut self,
        sources: &Sources,
        types: &Types,
        unit: &Unit,
    ) -> Result<Vec<CorePhrase>, Box<Diagnostic>> {
        let mut bindings = Vec::new();
        let mut lowering = self.lowering(sources, types, Namer::of_unit(unit));
        let module = Arc::new(lowering.structure(&unit.structure, &mut bindings));
        if unit.is_library && &*unit.name == "Stdlib" {
            self.stdlib = Some(module.clone());
        }
        self.meanings.insert(unit.id, LoweredName::Module(module));
        self.phrases(bindings)
    }

    /// Lowers top-level items outside any unit. If the last item is an expression, the last
    /// phrase is a `Let` of its value.
    pub fn items(
        &mut self,
        sources: &Sources,
        types: &Types,
        items: &TypedStructure,
    ) -> Result<Vec<CorePhrase>, Box<Diagnostic>> {
        let mut bindings = Vec::new();
        let mut lowering = self.lowering(sources, types, Namer::default());
        lowering.items(&items.items, &mut bindings);
        self.phrases(bindings)
    }

    /// The phrase `run process`.
    pub fn run(&mut self, process: Var, span: Span) -> CorePhrase {
        let run = CoreExpr::Reactive(Box::new(Reactive::Run(CoreExpr::Var(process))), span);
        CorePhrase::Let(self.vars.fresh("_", Kind::Any), run)
    }

    /// The variable of a top-level value, or of a member of a top-level module. An `external`
    /// has none.
    pub fn var(&self, path: &ResolvedPath) -> Option<Var> {
        match self.meanings.get(&path.root)?.value_at(&path.fields)? {
            LoweredName::Value(var) => Some(*var),
            _ => None,
        }
    }

    /// The variable of a value of a compilation unit.
    pub fn member(&self, unit: &Unit, name: &str) -> Option<Var> {
        match self.meanings.get(&unit.id)?.value_at(&[name.into()])? {
            LoweredName::Value(var) => Some(*var),
            _ => None,
        }
    }

    pub fn vars(&self) -> &Vars {
        &self.vars
    }

    pub fn vars_mut(&mut self) -> &mut Vars {
        &mut self.vars
    }

    fn lowering<'a>(
        &'a mut self,
        sources: &'a Sources,
        types: &'a Types,
        namer: Namer,
    ) -> Lowering<'a> {
        Lowering {
            program: self,
            sources,
            types,
            namer,
            expansion: None,
            definition: "_".into(),
            takes_time: false,
            outermost: Span::default(),
        }
    }

    fn phrases(&mut self, bindings: Vec<CoreBinding>) -> Result<Vec<CorePhrase>, Box<Diagnostic>> {
        if let Some(place) = self.overflow.take() {
            self.copied = 0;
            let error = Diagnostic::error(
                Code::FUNCTOR_TOO_LARGE,
                "the applications of functors make too much code",
            )
            .primary(
                place,
                format!("by here they have copied over {MOST_COPIES} expressions"),
            )
            .help("each application copies the functor's body, with the applications in it");
            return Err(Box::new(error));
        }
        let phrase = |binding| match binding {
            CoreBinding::Value(var, value) => CorePhrase::Let(var, value),
            CoreBinding::Effect(effect) => CorePhrase::Let(self.vars.fresh("_", Kind::Any), effect),
            CoreBinding::Rec(group) => CorePhrase::Rec(group),
        };
        Ok(bindings.into_iter().map(phrase).collect())
    }
}

/// The lowering of one unit.
struct Lowering<'a> {
    program: &'a mut Lowerer,
    sources: &'a Sources,
    types: &'a Types,
    namer: Namer,
    /// Inside a functor's body, what its binders stand for in this application.
    expansion: Option<im::HashMap<Id, LoweredName>>,
    /// The name of the innermost definition, which anonymous functions borrow.
    definition: Arc<str>,
    /// Set by each reactive construct, and restored around a function.
    takes_time: bool,
    /// The name of the latest module outside all functors.
    outermost: Span,
}

impl Lowering<'_> {
    fn define(&mut self, id: Id, meaning: LoweredName) {
        match &mut self.expansion {
            Some(expansion) => expansion.insert(id, meaning),
            None => self.program.meanings.insert(id, meaning),
        };
    }

    fn meaning(&self, id: Id) -> &LoweredName {
        let local = self.expansion.as_ref().and_then(|inner| inner.get(&id));
        local
            .or_else(|| self.program.meanings.get(&id))
            .expect("a checked name is defined before its uses")
    }

    /// A new variable that `binder` stands for from now on.
    fn declare(&mut self, binder: &Binder, kind: Kind) -> Var {
        let var = self.fresh(binder.name.clone(), kind);
        self.define(binder.id, LoweredName::Value(var));
        var
    }

    /// The variable that `binder` stands for now.
    fn var_of(&self, binder: &Binder) -> Var {
        match self.meaning(binder.id) {
            LoweredName::Value(var) => *var,
            _ => unreachable!("a pattern binds values"),
        }
    }

    fn fresh(&mut self, name: impl Into<Arc<str>>, kind: Kind) -> Var {
        self.program.vars.fresh(name, kind)
    }

    /// The same code, after the handlers of the signals that have arrived if the program sets any.
    fn after_signals(&self, code: CoreExpr, span: Span) -> CoreExpr {
        if !self.program.handles_signals || self.sources.is_library(span.file) {
            return code;
        }
        let LoweredName::Value(handle) = self.stdlib_value("handle_signals") else {
            unreachable!("`handle_signals` is written in rml")
        };
        let call = CoreExpr::Apply(Box::new(CoreExpr::Var(handle)), vec![CoreExpr::UNIT], span);
        CoreExpr::Let(vec![CoreBinding::Effect(call)], Box::new(code))
    }

    /// Counts an expression or an item, if it is a copy.
    fn count_copy(&mut self) {
        self.program.copied += usize::from(self.expansion.is_some());
        if self.program.copied > MOST_COPIES {
            self.program.overflow.get_or_insert(self.outermost);
        }
    }

    fn fresh_exit(&mut self) -> CatchLabel {
        self.program.exits += 1;
        CatchLabel(self.program.exits)
    }

    /// A variable that holds `value`, evaluated now.
    fn hold(&mut self, name: &str, kind: Kind, value: CoreExpr, out: &mut Vec<CoreBinding>) -> Var {
        if let CoreExpr::Var(var) = value {
            return var;
        }
        let var = self.fresh(name, kind);
        out.push(CoreBinding::Value(var, value));
        var
    }

    fn kind(&self, ty: TypeId) -> Kind {
        self.element(ty).kind()
    }

    fn element(&self, ty: TypeId) -> Element {
        apply::element_of(self.types.representation(ty))
    }
}
