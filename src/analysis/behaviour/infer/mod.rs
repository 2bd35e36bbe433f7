//! The walk that builds the graph.
//!
//! Reading an expression gives its shape, and appends what it does to a trace. A construct that
//! needs the behaviour of a part takes that part's steps off the trace again.

mod call;
mod definition;
mod expr;
mod library;
mod module;
mod pattern;
mod reactive;
mod special;

use std::cell::OnceCell;
use std::sync::Arc;

use module::{FunctorBody, MemberMeanings};
use rustc_hash::{FxHashMap, FxHashSet};
use special::Counted;

use super::bounds::Interval;
use super::descent::Parts;
use super::graph::{BehaviourGraph, BehaviourId};
use super::library::{Gist, LibrarySummaries, LibraryValue, event_types};
use super::relevance::{Depth, Relevance};
use super::shape::ShapeId;
use crate::abi::native::NativeTable;
use crate::analysis::LintContext;
use crate::types::typed::{Id, Symbol, TypedStructure};
use crate::types::{ModuleType, TypeCon, TypeId, Unit};

/// The behaviours of all the units read so far.
pub struct Inference {
    pub graph: BehaviourGraph,
    relevance: Relevance,
    names: FxHashMap<Id, Meaning>,
    parts: Parts,
    counted: Counted,
    library: LibrarySummaries,
    /// How many more applications of functors may be expanded.
    expansions_left: usize,
}

/// What a name stands for.
#[derive(Clone)]
enum Meaning {
    Value(AbstractValue),
    LibraryValue(LibraryValue),
    /// A module of the library, with its type.
    Library(Gist, ModuleType),
    Structure(Arc<MemberMeanings>),
    Functor(Arc<FunctorBody>),
    Unknown,
}

#[derive(Clone, Copy)]
struct AbstractValue {
    shape: ShapeId,
    /// For a function, how many arguments it takes and what it then does.
    call: Option<(usize, BehaviourId)>,
    bounds: Interval,
    /// For a new signal or channel, how many loops and recursions are around its definition.
    created_at: Option<usize>,
    /// While a recursive group is being read, its index in `Reader::groups`.
    group: Option<usize>,
    /// Its index in `Counted`, if it is there.
    counted: Option<usize>,
}

/// The state of reading one unit.
struct UnitReader<'a> {
    context: LintContext<'a>,
    state: &'a mut Inference,
    /// The units loaded so far, among which are the library's definitions.
    units: &'a [&'a Unit],
    structure: &'a TypedStructure,
    /// The types of the elements that it stores into arrays.
    stored_types: OnceCell<FxHashSet<TypeCon>>,
    /// The mailboxes that the innermost `loop` posts to in every round.
    supplied: Vec<Id>,
    trace: Vec<BehaviourId>,
    /// The recursive groups being read, each with its first and its current definition.
    groups: Vec<(Id, Id)>,
    /// How many loops and recursions are around the expression.
    cycles: usize,
    /// The name of the definition that the expression is in.
    definition: Symbol,
    is_in_process: bool,
    /// How many `run`s and waits have been read in the innermost process.
    reactive_steps: usize,
}

const MAX_EXPANSIONS: usize = 2_000;

impl Inference {
    pub fn new(depth: Depth, natives: NativeTable) -> Inference {
        Inference {
            graph: BehaviourGraph::default(),
            relevance: Relevance::new(depth),
            names: FxHashMap::default(),
            parts: Parts::default(),
            counted: Counted::default(),
            library: LibrarySummaries::new(natives),
            expansions_left: MAX_EXPANSIONS,
        }
    }

    /// Reads a well-typed unit, once. Of the library's, only what the program names is ever read.
    pub fn unit(&mut self, context: LintContext<'_>, unit: &Unit, earlier: &[&Unit]) {
        let meaning = if self.names.contains_key(&unit.id) {
            return;
        } else if unit.is_library {
            self.relevance
                .events
                .extend(event_types(context.types, unit));
            Meaning::Library(
                Gist::Unit(unit.id),
                ModuleType::Signature(unit.signature.clone()),
            )
        } else {
            self.reader(context, earlier, &unit.structure)
                .structure(&unit.structure)
        };
        self.names.insert(unit.id, meaning);
    }

    pub fn phrase(&mut self, context: LintContext<'_>, phrase: &TypedStructure, earlier: &[&Unit]) {
        self.reader(context, earlier, phrase).structure(phrase);
    }

    fn reader<'a>(
        &'a mut self,
        context: LintContext<'a>,
        units: &'a [&'a Unit],
        structure: &'a TypedStructure,
    ) -> UnitReader<'a> {
        self.graph.unowned.clear();
        UnitReader {
            context,
            state: self,
            units,
            structure,
            stored_types: OnceCell::new(),
            supplied: Vec::new(),
            trace: Vec::new(),
            groups: Vec::new(),
            cycles: 0,
            definition: "".into(),
            is_in_process: false,
            reactive_steps: 0,
        }
    }
}

impl AbstractValue {
    fn of(shape: ShapeId) -> AbstractValue {
        AbstractValue {
            shape,
            call: None,
            bounds: Interval::UNKNOWN,
            created_at: None,
            group: None,
            counted: None,
        }
    }
}

impl UnitReader<'_> {
    fn graph(&mut self) -> &mut BehaviourGraph {
        &mut self.state.graph
    }

    fn follows_memory(&self) -> bool {
        self.state.relevance.depth == Depth::Memory
    }

    fn matters(&mut self, ty: TypeId) -> bool {
        self.state.relevance.of(self.context, ty)
    }

    /// The shape of a value of which only the type is known.
    fn fresh(&mut self, ty: TypeId) -> ShapeId {
        if self.matters(ty) {
            self.graph().unknown()
        } else {
            ShapeId::PLAIN
        }
    }

    fn define(&mut self, id: Id, value: AbstractValue) {
        self.state.names.insert(id, Meaning::Value(value));
    }

    /// Reads something, and gives what it does instead of leaving that on the trace.
    fn capture<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> (T, BehaviourId) {
        let start = self.trace.len();
        let result = read(self);
        let behaviour = self.state.graph.seq(&self.trace[start..]);
        self.trace.truncate(start);
        (result, behaviour)
    }

    /// The same for a body that may run several times, each with variables of its own.
    fn capture_scope(&mut self, read: impl FnOnce(&mut Self) -> ShapeId) -> (ShapeId, BehaviourId) {
        if !self.follows_memory() {
            return self.capture(read);
        }
        let start = self.graph().enter_scope();
        let (result, body) = self.capture(read);
        (result, self.graph().leave_scope(start, result, body))
    }
}
