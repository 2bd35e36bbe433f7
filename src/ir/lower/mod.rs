//! From the typed tree to the core.
//!
//! Modules are resolved here, once and for all: a path becomes a plain variable or a primitive,
//! and a functor's body is lowered anew at each application. Each value of a module is a phrase
//! of its own, so that the optimiser can drop those that nothing uses.
//!
//! Lowering takes trees that were checked without an error, and cannot fail on them.

mod apply;
mod binding;
mod build;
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

use self::module::{Meaning, Module, Namer};
use super::core::{Binding, Element, Exit, Expr, Kind, Phrase, Reactive, Var, Vars};
use crate::source::{Sources, Span};
use crate::types::typed::{self, Binder, Id};
use crate::types::{TypeId, Types, Unit};

/// Lowers the units of one program, or the phrases of one interactive session, in order.
#[derive(Clone, Default)]
pub struct Lowerer {
    vars: Vars,
    exits: u32,
    /// What the binders outside all functors stand for.
    meanings: FxHashMap<Id, Meaning>,
    /// The implementation of `Stdlib`, with what its interface hides.
    stdlib: Option<Arc<Module>>,
}

impl Lowerer {
    pub fn new() -> Lowerer {
        Lowerer::default()
    }

    /// Lowers a compilation unit, after all those that it uses.
    pub fn unit(&mut self, sources: &Sources, types: &Types, unit: &Unit) -> Vec<Phrase> {
        let mut bindings = Vec::new();
        let mut lowering = self.lowering(sources, types, Namer::of_unit(unit));
        let module = Arc::new(lowering.structure(&unit.structure, &mut bindings));
        if unit.is_library && &*unit.name == "Stdlib" {
            self.stdlib = Some(module.clone());
        }
        self.meanings.insert(unit.id, Meaning::Module(module));
        self.phrases(bindings)
    }

    /// Lowers top-level items outside any unit. If the last item is an expression, the last
    /// phrase is a `Let` of its value.
    pub fn items(
        &mut self,
        sources: &Sources,
        types: &Types,
        items: &typed::Structure,
    ) -> Vec<Phrase> {
        let mut bindings = Vec::new();
        let mut lowering = self.lowering(sources, types, Namer::default());
        lowering.items(&items.items, &mut bindings);
        self.phrases(bindings)
    }

    /// The phrase `run process`.
    pub fn run(&mut self, process: Var, span: Span) -> Phrase {
        let run = Expr::Reactive(Box::new(Reactive::Run(Expr::Var(process))), span);
        Phrase::Let(self.vars.fresh("_", Kind::Any), run)
    }

    /// The variable of a top-level value, or of a member of a top-level module. An `external`
    /// has none.
    pub fn var(&self, path: &typed::Path) -> Option<Var> {
        match self.meanings.get(&path.root)?.value_at(&path.fields)? {
            Meaning::Value(var) => Some(*var),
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
        }
    }

    fn phrases(&mut self, bindings: Vec<Binding>) -> Vec<Phrase> {
        let phrase = |binding| match binding {
            Binding::Value(var, value) => Phrase::Let(var, value),
            Binding::Effect(effect) => Phrase::Let(self.vars.fresh("_", Kind::Any), effect),
            Binding::Rec(group) => Phrase::Rec(group),
        };
        bindings.into_iter().map(phrase).collect()
    }
}

/// The lowering of one unit.
struct Lowering<'a> {
    program: &'a mut Lowerer,
    sources: &'a Sources,
    types: &'a Types,
    namer: Namer,
    /// Inside a functor's body, what its binders stand for in this application.
    expansion: Option<im::HashMap<Id, Meaning>>,
    /// The name of the innermost definition, which anonymous functions borrow.
    definition: Arc<str>,
    /// Set by each reactive construct, and restored around a function.
    takes_time: bool,
}

impl Lowering<'_> {
    fn define(&mut self, id: Id, meaning: Meaning) {
        match &mut self.expansion {
            Some(expansion) => expansion.insert(id, meaning),
            None => self.program.meanings.insert(id, meaning),
        };
    }

    fn meaning(&self, id: Id) -> &Meaning {
        let local = self.expansion.as_ref().and_then(|inner| inner.get(&id));
        local
            .or_else(|| self.program.meanings.get(&id))
            .expect("a checked name is defined before its uses")
    }

    /// A new variable that `binder` stands for from now on.
    fn declare(&mut self, binder: &Binder, kind: Kind) -> Var {
        let var = self.fresh(binder.name.clone(), kind);
        self.define(binder.id, Meaning::Value(var));
        var
    }

    /// The variable that `binder` stands for now.
    fn var_of(&self, binder: &Binder) -> Var {
        match self.meaning(binder.id) {
            Meaning::Value(var) => *var,
            _ => unreachable!("a pattern binds values"),
        }
    }

    fn fresh(&mut self, name: impl Into<Arc<str>>, kind: Kind) -> Var {
        self.program.vars.fresh(name, kind)
    }

    fn fresh_exit(&mut self) -> Exit {
        self.program.exits += 1;
        Exit(self.program.exits)
    }

    /// A variable that holds `value`, evaluated now.
    fn hold(&mut self, name: &str, kind: Kind, value: Expr, out: &mut Vec<Binding>) -> Var {
        if let Expr::Var(var) = value {
            return var;
        }
        let var = self.fresh(name, kind);
        out.push(Binding::Value(var, value));
        var
    }

    fn kind(&self, ty: TypeId) -> Kind {
        self.element(ty).kind()
    }

    fn element(&self, ty: TypeId) -> Element {
        apply::element_of(self.types.representation(ty))
    }
}
