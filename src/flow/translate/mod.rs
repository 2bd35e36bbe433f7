//! From the core to flow graphs, simplifying on the way.
//!
//! This is an online partial evaluator in the manner of Waddell and Dybvig, "Fast and Effective
//! Procedure Inlining". Variables are bound to atoms, about which something may be [`Known`].
//! Inlining translates the callee's body again in a new *activation*, so constants, closures and
//! tuples flow into it. A function is translated by itself only if its closure turns out to be
//! needed, so the work is proportional to the code that results.
//!
//! A process is a function with one more parameter, the frame that it returns to.

mod builder;
mod calls;
mod compare;
mod control;
mod handlers;
mod prims;
mod reactive;
mod recursion;
mod signals;
mod sized;
mod stubs;
mod top_level;

use std::sync::Arc;

use builder::{JoinPoint, LabelId};
use rustc_hash::FxHashMap;
pub(super) use stubs::Stub;

use super::graph::{Atom, Atoms, Block, BlockId, FunId, Function, Site, Static, Tables, Test, Val};
use super::passes::prepare::Facts;
use super::settings::{Pass, Settings};
use super::translate::recursion::Recursion;
use crate::core::{self, CoreFunction, Var, Vars};
use crate::source::Sources;

/// What is known of a program so far; it lasts from one batch of phrases to the next.
pub(super) struct World {
    pub tables: Tables,
    pub facts: Facts,
    pub settings: Settings,
    known: FxHashMap<Atom, Known>,
    sources: FxHashMap<FunId, Source>,
    stubs: FxHashMap<Stub, FunId>,
    static_closures: FxHashMap<FunId, Atom>,
    /// The activation around each activation; the top level is number 0.
    parents: Vec<Activation>,
    bindings: FxHashMap<(Activation, Var), Denotation>,
}

#[derive(Clone, Copy)]
pub(super) struct Origins<'a> {
    pub vars: &'a Vars,
    pub sources: &'a Sources,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Activation(u32);

#[derive(Clone, Debug)]
enum Known {
    Function(FunId),
    /// The same, where the values that it captured are out of reach.
    Opaque(FunId),
    /// A closure followed by some of its arguments.
    Partial(Atoms),
    /// An immutable block.
    Block(u32, Atoms),
    Test(Test, Atoms),
    Signal(signals::DeclaredSignal),
}

#[derive(Clone, Copy, Debug)]
enum Denotation {
    Atom(Atom),
    /// A reference kept as this entry of `Translator::cells`.
    Cell(usize),
    /// An inlined function whose calls to itself are jumps to this entry of `Translator::loops`.
    Loop(usize),
}

/// Where a function's code comes from.
enum Source {
    Core(KnownFunction),
    Stub(Stub),
}

#[derive(Clone)]
struct KnownFunction {
    code: Arc<CoreFunction>,
    scope: Activation,
    /// Its name, and whether it is defined along with others, if it is recursive.
    own: Option<(Var, bool)>,
    recursion: Option<Recursion>,
    /// Whether it has only one use, which has not been inlined yet.
    single_use: bool,
}

/// Where the value of an expression goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Dest {
    Return,
    Value(LabelId),
    Effect(LabelId),
    /// To the first label if true, else to the second.
    Test(LabelId, LabelId),
}

/// Builds one function.
struct Translator<'a> {
    world: &'a mut World,
    context: Origins<'a>,
    id: FunId,
    blocks: Vec<Block>,
    /// `None` after a jump or a raise, where code would be unreachable.
    current: Option<BlockId>,
    open_try: Option<handlers::OpenTry>,
    labels: Vec<JoinPoint>,
    exits: FxHashMap<(Activation, core::CatchLabel), LabelId>,
    loops: Vec<calls::Loop>,
    /// The entry of `loops` that restarts this very function.
    own_loop: Option<usize>,
    /// The present contents of the references that live in registers.
    cells: Vec<Atom>,
    scope: Activation,
    /// In a process, the frame that it returns to.
    parent: Option<Atom>,
    site: Site,
    depth: usize,
    /// How much more code may be inlined.
    fuel: usize,
}

impl World {
    pub fn new(settings: Settings) -> World {
        World {
            tables: Tables::default(),
            facts: Facts::default(),
            settings,
            known: FxHashMap::default(),
            sources: FxHashMap::default(),
            stubs: FxHashMap::default(),
            static_closures: FxHashMap::default(),
            parents: vec![Activation::TOP],
            bindings: FxHashMap::default(),
        }
    }

    /// The flow graph of a function whose closure was made by code translated before.
    pub fn translate(&mut self, context: Origins<'_>, id: FunId) -> Function {
        match &self.sources[&id] {
            Source::Core(lambda) => {
                let lambda = lambda.clone();
                Translator::new(self, context, id).whole_function(&lambda)
            }
            &Source::Stub(stub) => Translator::new(self, context, id).whole_stub(stub),
        }
    }

    /// Whether translation inlines and folds.
    fn simplifies(&self) -> bool {
        self.settings.passes.contains(Pass::Inline)
    }

    /// How many arguments the function takes, counting a process's frame.
    pub fn arity(&self, id: FunId) -> usize {
        match self.sources.get(&id) {
            Some(Source::Core(lambda)) => {
                lambda.code.params.len() + usize::from(lambda.code.is_process)
            }
            Some(Source::Stub(stub)) => stub.arity(),
            None => 1,
        }
    }

    /// How many parameters the function's graph has, if [`World::translate`] can make it.
    pub fn parameters(&self, id: FunId) -> Option<usize> {
        self.sources.contains_key(&id).then(|| self.arity(id) + 1)
    }

    pub fn is_process(&self, id: FunId) -> bool {
        match self.sources.get(&id) {
            Some(Source::Core(lambda)) => lambda.code.is_process,
            Some(Source::Stub(_)) => false,
            None => true,
        }
    }

    /// The function of which the value is a closure.
    pub fn closure_of(&self, val: Val) -> Option<FunId> {
        match self.known.get(&Atom::Val(val)) {
            Some(&Known::Function(id)) => Some(id),
            _ => None,
        }
    }

    /// Whether the function may call itself at another type.
    pub fn is_polymorphic(&self, vars: &Vars, id: FunId) -> bool {
        matches!(self.sources.get(&id), Some(Source::Core(KnownFunction { own: Some((var, _)), .. }))
            if vars.polymorphic.contains(var))
    }

    /// Whether the value is a block that is never changed.
    pub fn is_immutable(&self, val: Val) -> bool {
        matches!(self.known.get(&Atom::Val(val)), Some(Known::Block(..)))
    }

    /// The fields that every closure of the function starts with.
    pub fn closure_header(&mut self, id: FunId, arity: usize) -> Vec<Atom> {
        let mut header = vec![Atom::Code(id), Atom::Int(arity as i64)];
        if arity > 1 {
            header[0] = Atom::Code(self.stub(Stub::Curry(arity)));
            header.push(Atom::Code(id));
        }
        header
    }

    /// The one closure of a function that captures nothing.
    pub fn static_closure(&mut self, id: FunId) -> Atom {
        if let Some(&atom) = self.static_closures.get(&id) {
            return atom;
        }
        let mut fields = self.closure_header(id, self.arity(id));
        // A call reads `FULL_CODE` before it has looked at the arity.
        fields.resize(3, Atom::UNIT);
        let closure = Static::Object(super::graph::Object::Closure, fields);
        let atom = Atom::Static(self.tables.add_static(closure));
        self.known.insert(atom, Known::Function(id));
        self.static_closures.insert(id, atom);
        atom
    }

    /// What a top-level variable stands for.
    pub fn global(&self, var: Var) -> Option<Atom> {
        match self.bindings.get(&(Activation::TOP, var)) {
            Some(&Denotation::Atom(atom)) => Some(atom),
            _ => None,
        }
    }

    fn activation(&mut self, parent: Activation) -> Activation {
        self.parents.push(parent);
        Activation(self.parents.len() as u32 - 1)
    }
}

impl Activation {
    const TOP: Activation = Activation(0);
}

impl Translator<'_> {
    fn lookup(&self, var: Var) -> Denotation {
        let mut scope = self.scope;
        loop {
            if let Some(&bound) = self.world.bindings.get(&(scope, var)) {
                return bound;
            }
            assert!(
                scope != Activation::TOP,
                "`{}` is unbound",
                self.context.vars.name(var)
            );
            scope = self.world.parents[scope.0 as usize];
        }
    }

    fn variable(&self, var: Var) -> Atom {
        match self.lookup(var) {
            Denotation::Atom(atom) => atom,
            other => unreachable!("{other:?} was found to have no use as a value"),
        }
    }

    fn bind(&mut self, var: Var, atom: Atom) {
        let atom = self.coerce(atom, self.context.vars.kind(var).into());
        self.world
            .bindings
            .insert((self.scope, var), Denotation::Atom(atom));
    }

    /// What is known about the atom; nothing without [`Pass::Inline`].
    fn known(&self, atom: Atom) -> Option<&Known> {
        self.world
            .known
            .get(&atom)
            .filter(|_| self.world.simplifies())
    }
}
