//! The branches of a program, and the order in which they run. It never calls generated code: it
//! says what is to be called next, and the [`Runtime`](super::Runtime) calls it.
//!
//! A *branch* is a frame and a value to resume it with. Generated code runs one step of it, which
//! ends by handing the branch to a combinator: pause, await this, fork these, guard this.
//!
//! A *scope* is a construct around running branches, such as `until` or `try`. Branches and the
//! markers of scopes are [`node`]s on one list in source order, each marker before its contents.
//! Labels make positions comparable, the ready set yields the leftmost, and aborting a scope is a
//! walk to the right of its marker.
//!
//! Nothing is polled, so a waiting branch costs no time: a node is reached only through a signal
//! that it watches, a timer, a ticket, the line of a channel or a mailbox, or the `when` or
//! `control` that has suspended it.

mod abort;
mod combinators;
mod deadlines;
mod decisions;
pub mod exposed;
mod gates;
mod id_list;
mod lines;
mod machines;
mod next;
mod node;
mod order;
mod queues;
mod ranks;
mod ready;
mod scope;
mod signal;
mod stranded;
mod suspended;
mod tasks;
mod tickets;
mod timers;
mod turns;
mod upcoming;
mod work;

use std::collections::VecDeque;
use std::io;

pub use combinators::Wait;
pub(super) use decisions::Verdict;
pub(super) use node::NodeId;
pub use scope::Construct;
pub(super) use scope::ScopeId;
pub use tasks::Task;
pub(super) use turns::Turn;

use super::CodeMap;
use crate::heap::{Generation, Marks, Nursery, Tracer, Word};

/// A node, and its usual share of the queues.
const BYTES_PER_NODE: usize = size_of::<node::Node>() + 24;

pub struct Scheduler {
    /// The number of this instant. Generated code reads it.
    pub(crate) now: Word,
    /// The opening stamp of this instant, or `signal::CLOSED` at its end. Generated code reads it.
    pub(crate) emitting: Word,
    /// A `bool`: whether a branch may have been woken in this turn. Generated code reads it.
    pub(crate) stirred: Word,
    phase: Phase,
    /// The running branch.
    current: NodeId,
    nodes: node::Nodes,
    scopes: scope::Scopes,
    queues: queues::Queues,
    timers: timers::Timers,
    shifts: work::Shifts,
    tasks: tasks::Tasks,
    loans: lines::Loans,
    /// Functions to call, with their arguments, for an abortion in progress.
    cleanups: VecDeque<[Word; 2]>,
    /// Signals and values emitted at the end of the last instant, which belong to this one.
    deferred: VecDeque<[Word; 2]>,
    /// Shelved branches whose gate has opened. The number of one that was aborted may be stale.
    unshelved: Vec<NodeId>,
    /// The scope that the running branch is cancelling from inside.
    cancelled: Option<ScopeId>,
    /// How many seniorities have been given out.
    enlisted: i64,
    shuffle: Option<fastrand::Rng>,
    max_memory: Option<usize>,
    counts: BranchCounts,
    place_sets: stranded::PlaceSets,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct BranchCounts {
    pub steps: u64,
    pub branches: u64,
}

/// Decides where a branch goes when it becomes ready.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Running,
    /// Guards and preemptions are being decided; what starts now is for the next instant.
    Ending,
    /// One branch runs alone, and what it wakes waits for the rest of the instant.
    Holding,
}

impl Scheduler {
    pub(super) fn new(
        nursery: Nursery,
        shuffle: Option<u64>,
        max_memory: Option<usize>,
    ) -> io::Result<Scheduler> {
        Ok(Scheduler {
            now: Word::int(0),
            emitting: Word::int(0),
            stirred: Word::UNIT,
            phase: Phase::Running,
            current: NodeId::NONE,
            nodes: node::Nodes::new(nursery)?,
            scopes: scope::Scopes::new(),
            queues: queues::Queues::default(),
            timers: timers::Timers::default(),
            shifts: work::Shifts::default(),
            tasks: tasks::Tasks::default(),
            loans: lines::Loans::default(),
            cleanups: VecDeque::new(),
            deferred: VecDeque::new(),
            unshelved: Vec::new(),
            cancelled: None,
            enlisted: 0,
            shuffle: shuffle.map(fastrand::Rng::with_seed),
            max_memory,
            counts: BranchCounts::default(),
            place_sets: stranded::PlaceSets::default(),
        })
    }

    /// The number of the open instant, which is also how many have ended.
    #[inline]
    pub fn instant(&self) -> i64 {
        self.now.as_int()
    }

    pub fn counts(&self) -> BranchCounts {
        self.counts
    }

    /// How many branches, scopes and links to signals exist, and how many timers are pending.
    pub fn population(&self) -> (usize, usize) {
        (self.nodes.live(), self.timers.count())
    }

    /// The memory that its tables and queues have needed so far.
    pub(super) fn bytes(&self) -> usize {
        self.nodes.ids().len() * BYTES_PER_NODE
            + self.scopes.bytes()
            + size_of::<[Word; 2]>() * self.deferred.len()
    }

    /// Which of `count` enabled alternatives to take: the first, unless shuffling.
    pub fn choice(&mut self, count: i64) -> i64 {
        self.shuffle
            .as_mut()
            .map_or(0, |random| random.i64(0..count.max(1)))
    }

    /// Shows the collector the values that the scheduler holds.
    pub(super) fn trace(&mut self, generation: Generation, tracer: &mut Tracer<'_>) {
        self.pending_values().for_each(&mut *tracer);
        self.nodes.trace(generation, tracer);
    }

    /// Marks them, after all other roots, and gives up the branches that can never run again.
    pub(super) fn mark(&mut self, marks: &mut Marks, code: &CodeMap) {
        self.pending_values().for_each(|root| marks.mark(*root));
        self.mark_nodes(marks, code);
    }

    fn pending_values(&mut self) -> impl Iterator<Item = &mut Word> {
        let calls = self.cleanups.iter_mut().chain(&mut self.deferred);
        calls.flatten().chain(self.loans.values())
    }
}
