//! The graph of behaviours.
//!
//! A term never changes once built. A row gains children as values flow into it, and is the only
//! node through which a cycle can close. Nothing below a node has a higher level than the node.

use super::refusal::Raised;
use smallvec::{SmallVec, smallvec};

use super::descent::Call;
use super::shape::{FlowShape, ShapeId};
use crate::source::Span;
use crate::types::typed::Symbol;

pub struct BehaviourGraph {
    pub(super) nodes: Vec<BehaviourNode>,
    pub(super) shapes: Vec<FlowShape>,
    pub(super) calls: Vec<Call>,
    /// How many generalisations and scopes are open.
    pub(super) level: u32,
    /// The application of the functor whose body is being read.
    pub(super) expansion: Option<Span>,
    /// The shapes that a scope may yet turn out to own.
    pub(super) unowned: Vec<ShapeId>,
    /// The nodes before this one have not changed since [`Graph::settle`].
    settled: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BehaviourId(pub(super) u32);

#[derive(Clone)]
pub struct BehaviourNode {
    pub kind: BehaviourKind,
    pub children: SmallVec<[BehaviourId; 2]>,
    /// The signal, the variable or the file that the node is about.
    pub subject: Option<ShapeId>,
    pub span: Span,
    /// For a copy, the use of a definition that made it.
    pub site: Option<Span>,
    /// For a copy, the node that it was made from.
    pub template: Option<BehaviourId>,
    pub(super) level: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub enum BehaviourKind {
    /// Plain computation.
    Compute {
        ends: bool,
        raises: Raised,
    },
    Wait(Blocking),
    Seq,
    Choice,
    Par,
    /// Any number of copies of the child, side by side.
    Replicate,
    /// The child once or more. A `while` that runs processes is `checked` like a loop.
    Repeat {
        checked: bool,
    },
    Loop,
    /// A body, then its handlers.
    Try {
        catches_refusals: bool,
    },
    /// A body, then what may cut it short. All start at once, and the first to end wins.
    Preempt,
    Suspend,
    /// A body, then its clean-up.
    Protect,
    Spawn,
    /// The child, and then the end of all that it has spawned.
    Group,
    /// A `run`, and the name of the definition that it is in.
    Run(Symbol),
    /// What may flow to a process, or to a function.
    Row {
        of_function: bool,
    },
    /// A row that has been merged into its child.
    Link,
    /// A use of a recursive definition within its group: an index in `Graph::calls`.
    Recursive(u32),
    /// Each run of the child has its own copy of the shapes with this owner.
    Scope(u32),
    Access {
        field: u32,
        writes: bool,
    },
    Open,
    Close,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Blocking {
    pub on: Awaited,
    /// Whether the signal or the channel is made anew in each round of the cycle around the wait.
    pub is_private: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Awaited {
    NextInstant,
    /// The instant after a signal's presence.
    AfterSignal,
    /// A signal's presence, which may be now.
    Signal,
    /// Nothing: the signal has just been found present.
    Present,
    /// A partner on a channel, a mailbox or a hook.
    Partner,
    /// Any message of a mailbox. Only the library's summaries have this: a use is one of its neighbours.
    Message,
    /// A message of a mailbox that the loop around the wait fills itself.
    Supplied,
    Timer {
        has_least_delay: bool,
    },
    Forever,
}

impl Awaited {
    /// A timer of whose delay nothing is known.
    pub const TIMER: Awaited = Awaited::Timer {
        has_least_delay: false,
    };
}

impl BehaviourId {
    pub const EXIT: BehaviourId = BehaviourId::compute(false, Raised::NOTHING);
    pub const SKIP: BehaviourId = BehaviourId::compute(true, Raised::NOTHING);
    pub const RAISE: BehaviourId = BehaviourId::compute(false, Raised::OTHER);
    pub const MAY_RAISE: BehaviourId = BehaviourId::compute(true, Raised::OTHER);
    /// The first nodes of every graph are all the plain computations.
    const COMPUTATIONS: u32 = 2 * Raised::COUNT;

    pub(super) const fn compute(ends: bool, raises: Raised) -> BehaviourId {
        BehaviourId(ends as u32 + 2 * raises.0 as u32)
    }

    /// For plain computation, whether it may end and what it may raise.
    pub(super) fn as_compute(self) -> Option<(bool, Raised)> {
        (self.0 < BehaviourId::COMPUTATIONS)
            .then_some((self.0 & 1 != 0, Raised((self.0 / 2) as u8)))
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Default for BehaviourGraph {
    fn default() -> BehaviourGraph {
        let mut graph = BehaviourGraph {
            nodes: Vec::new(),
            shapes: vec![FlowShape::plain()],
            calls: Vec::new(),
            level: 0,
            expansion: None,
            unowned: Vec::new(),
            settled: 0,
        };
        for (ends, raises) in
            (0..BehaviourId::COMPUTATIONS).filter_map(|index| BehaviourId(index).as_compute())
        {
            graph.node(BehaviourKind::Compute { ends, raises }, [], Span::default());
        }
        graph
    }
}

impl std::ops::Index<BehaviourId> for BehaviourGraph {
    type Output = BehaviourNode;

    fn index(&self, id: BehaviourId) -> &BehaviourNode {
        &self.nodes[id.index()]
    }
}

impl BehaviourGraph {
    /// The nodes from index `first` on, oldest first.
    pub fn nodes_from(&self, first: usize) -> impl Iterator<Item = BehaviourId> + use<> {
        (first as u32..self.nodes.len() as u32).map(BehaviourId)
    }

    /// The index of the first node that is new, or may have changed, since the last call.
    pub fn settle(&mut self) -> usize {
        std::mem::replace(&mut self.settled, self.nodes.len())
    }

    /// Whether a `run` passes a strict part of a parameter to a definition of its own group.
    pub fn descends(&self, run: BehaviourId) -> bool {
        let below = std::iter::successors(Some(run), |id| self[*id].children.first().copied());
        below.take(4).any(|id| match self[id].kind {
            BehaviourKind::Recursive(call) => self.calls[call as usize]
                .arguments
                .iter()
                .any(|(_, part)| part.is_strict),
            _ => false,
        })
    }

    pub(super) fn node(
        &mut self,
        kind: BehaviourKind,
        children: impl IntoIterator<Item = BehaviourId>,
        span: Span,
    ) -> BehaviourId {
        self.nodes.push(BehaviourNode {
            kind,
            children: children.into_iter().collect(),
            subject: None,
            span,
            site: self.expansion,
            template: None,
            level: self.level,
        });
        BehaviourId(self.nodes.len() as u32 - 1)
    }

    pub(super) fn leaf(
        &mut self,
        kind: BehaviourKind,
        subject: ShapeId,
        span: Span,
    ) -> BehaviourId {
        let leaf = self.node(kind, [], span);
        self.nodes[leaf.index()].subject = Some(subject).filter(|shape| *shape != ShapeId::PLAIN);
        leaf
    }

    pub(super) fn wait(&mut self, on: Awaited, span: Span) -> BehaviourId {
        self.node(
            BehaviourKind::Wait(Blocking {
                on,
                is_private: false,
            }),
            [],
            span,
        )
    }

    /// A final `SKIP` is kept, since it takes the step before it out of tail position.
    pub(super) fn seq(&mut self, steps: &[BehaviourId]) -> BehaviourId {
        let mut kept: SmallVec<[BehaviourId; 2]> = SmallVec::new();
        for &step in steps {
            let before = kept.last().and_then(|last| last.as_compute());
            match (before, step.as_compute()) {
                (Some((false, _)), _) => break,
                (Some((_, raised)), Some((ends, raises))) => {
                    kept.pop();
                    kept.push(BehaviourId::compute(ends, raised | raises));
                }
                (Some((true, Raised::NOTHING)), None) => {
                    kept.pop();
                    kept.push(step);
                }
                _ => kept.push(step),
            }
        }
        match kept[..] {
            [] => BehaviourId::SKIP,
            [only] => only,
            _ => self.node(BehaviourKind::Seq, kept, Span::default()),
        }
    }

    pub(super) fn choice(&mut self, options: &[BehaviourId]) -> BehaviourId {
        let (mut ends, mut raises) = (false, Raised::NOTHING);
        let mut kept: SmallVec<[BehaviourId; 2]> = SmallVec::new();
        for &option in options {
            match option.as_compute() {
                Some(outcomes) => (ends, raises) = (ends || outcomes.0, raises | outcomes.1),
                None => kept.push(option),
            }
        }
        if ends || raises != Raised::NOTHING || kept.is_empty() {
            kept.push(BehaviourId::compute(ends, raises));
        }
        match kept[..] {
            [only] => only,
            _ => self.node(BehaviourKind::Choice, kept, Span::default()),
        }
    }

    pub(super) fn attempt(
        &mut self,
        body: BehaviourId,
        handlers: BehaviourId,
        catches_refusals: bool,
        span: Span,
    ) -> BehaviourId {
        let Some((ends, raises)) = body.as_compute() else {
            return self.node(
                BehaviourKind::Try { catches_refusals },
                [body, handlers],
                span,
            );
        };
        // The handlers show that the body can raise, even if nothing in it is known to.
        let (_, passing) = raises.split(catches_refusals);
        self.choice(&[BehaviourId::compute(ends, passing), handlers])
    }

    pub(super) fn row(&mut self, of_function: bool, content: Option<BehaviourId>) -> BehaviourId {
        let row = self.node(BehaviourKind::Row { of_function }, [], Span::default());
        content.inspect(|term| self.flow(*term, row));
        row
    }

    /// Adds a behaviour to a row.
    pub(super) fn flow(&mut self, term: BehaviourId, row: BehaviourId) {
        let row = self.find_row(row);
        self.touch(row);
        self.lower_term(term, self[row].level);
        self.nodes[row.index()].children.push(term);
    }

    pub(super) fn merge_rows(&mut self, a: BehaviourId, b: BehaviourId) {
        let (mut kept, mut gone) = (self.find_row(a), self.find_row(b));
        if kept == gone {
            return;
        }
        if self[kept].children.len() < self[gone].children.len() {
            std::mem::swap(&mut kept, &mut gone);
        }
        let level = self[kept].level.min(self[gone].level);
        for row in [kept, gone] {
            self.touch(row);
            self.lower_term(row, level);
        }
        let link = &mut self.nodes[gone.index()];
        link.kind = BehaviourKind::Link;
        let moved = std::mem::replace(&mut link.children, smallvec![kept]);
        self.nodes[kept.index()].children.extend(moved);
    }

    pub(super) fn find_row(&mut self, row: BehaviourId) -> BehaviourId {
        if self[row].kind != BehaviourKind::Link {
            return row;
        }
        let root = self.find_row(self[row].children[0]);
        self.nodes[row.index()].children[0] = root;
        root
    }

    fn touch(&mut self, row: BehaviourId) {
        if row.index() < self.settled {
            self.settled = 0;
        }
    }
}
