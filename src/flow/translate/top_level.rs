//! The phrases of a program, as one process.
//!
//! A top-level variable stands for a constant or a global root, so top-level functions capture
//! nothing and no value outlives its phrase. A long program is split into a chain of functions.

use std::sync::Arc;

use super::{
    Activation, Denotation, Dest, Known, KnownFunction, Origins, Source, Translator, World,
};
use crate::core::{CoreExpr, CoreFunction, CorePhrase, Var};
use crate::flow::graph::{Atom, BlockId, Callee, ExitKind, FunId, Function, GlobalId, Op, Repr};

/// A link of the chain ends at the first phrase boundary after this many values.
const LINK_SIZE: usize = 600;

impl World {
    /// The first function is the start of the process.
    pub(in crate::flow) fn translate_phrases(
        &mut self,
        context: Origins<'_>,
        phrases: &[CorePhrase],
    ) -> Vec<Function> {
        let mut functions = Vec::new();
        let mut phrases = phrases.iter().peekable();
        let mut next = Some(self.tables.add_function("top".into()));
        while let Some(id) = next {
            let limit = self.tables.reprs.len() + LINK_SIZE;
            let mut link = Translator::new(self, context, id);
            link.param(BlockId::ENTRY, Repr::Any);
            let parent = link.param(BlockId::ENTRY, Repr::Any);
            link.parent = Some(parent);
            while let Some(phrase) = phrases.next_if(|_| link.world.tables.reprs.len() < limit) {
                link.phrase(phrase);
            }
            next = phrases
                .peek()
                .map(|_| link.world.tables.add_function("top".into()));
            match next {
                Some(next) => link.terminate(
                    ExitKind::TailCall(Callee::Known(next)),
                    &[Atom::UNIT, parent],
                ),
                None => link.finish(Atom::UNIT, Dest::Return),
            }
            functions.push(link.into_function(None));
        }
        functions
    }

    /// Whether a function that a phrase made mentions only its own and top-level variables.
    fn captures_nothing(&self, lambda: &KnownFunction) -> bool {
        let is_local = |var: Var| {
            let outer = |scope: &Activation| Some(self.parents[scope.0 as usize]);
            let scopes = std::iter::successors(Some(lambda.scope), outer);
            (scopes.take_while(|&scope| scope != Activation::TOP))
                .any(|scope| self.bindings.contains_key(&(scope, var)))
        };
        !mentions(&lambda.code.body, &is_local)
    }

    fn define_function(&mut self, var: Var, code: &Arc<CoreFunction>, own: Option<(Var, bool)>) {
        let id: FunId = self.add_lambda(code, Activation::TOP, own, self.facts.uses(var) == 1);
        let closure = self.static_closure(id);
        self.bindings
            .insert((Activation::TOP, var), Denotation::Atom(closure));
    }
}

impl Translator<'_> {
    fn phrase(&mut self, phrase: &CorePhrase) {
        match phrase {
            CorePhrase::Rec(group) => {
                for (var, code) in group {
                    self.world
                        .define_function(*var, code, Some((*var, group.len() > 1)));
                }
            }
            CorePhrase::Let(var, CoreExpr::Function(code)) => {
                self.world.define_function(*var, code, None)
            }
            CorePhrase::Let(var, value) => {
                self.scope = self.world.activation(Activation::TOP);
                let value = self.value(value);
                let atom = self.publish(value, self.context.vars.kind(*var).into());
                self.world
                    .bindings
                    .insert((Activation::TOP, *var), Denotation::Atom(atom));
            }
        }
    }

    /// An atom for the value that any function can use.
    fn publish(&mut self, value: Atom, declared: Repr) -> Atom {
        // A later batch may use a variable whose phrase never ends, and finds it unset.
        if value.val().is_none() && self.current.is_some() {
            return value;
        }
        let global = GlobalId(self.world.tables.globals.len() as u32);
        let repr = if self.repr(value) == Repr::Any || self.current.is_none() {
            declared
        } else {
            self.repr(value)
        };
        self.world.tables.globals.push(repr);
        self.effect(Op::SetGlobal(global), &[value]);
        match self.known(value) {
            Some(&Known::Function(id)) => self.learn(Atom::Global(global), Known::Opaque(id)),
            Some(&Known::Signal(declared)) => {
                self.learn(Atom::Global(global), Known::Signal(declared.published()))
            }
            Some(Known::Partial(given)) => {
                let given = given.clone().into_iter();
                let given = given.map(|atom| self.publish_argument(atom)).collect();
                self.learn(Atom::Global(global), Known::Partial(given))
            }
            _ => Atom::Global(global),
        }
    }

    /// Publishes a part of a partial application. A closure that captures nothing stays open to
    /// inlining.
    fn publish_argument(&mut self, atom: Atom) -> Atom {
        if let (Atom::Val(_), Some(&Known::Function(id))) = (atom, self.known(atom))
            && let Some(Source::Core(lambda)) = self.world.sources.get(&id)
            && self.world.captures_nothing(lambda)
        {
            return self.world.static_closure(id);
        }
        self.publish(atom, Repr::Any)
    }
}

fn mentions(expr: &CoreExpr, wanted: &impl Fn(Var) -> bool) -> bool {
    let mut found = matches!(expr, CoreExpr::Var(var) if wanted(*var));
    if let CoreExpr::Reactive(reactive, _) = expr {
        reactive.for_each_signal(&mut |signal| found |= wanted(signal));
    }
    expr.for_each_child(&mut |child| found = found || mentions(child, wanted));
    found
}
