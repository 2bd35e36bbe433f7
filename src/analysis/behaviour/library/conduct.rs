//! What the body of a library function does, in terms of its parameters.
//!
//! A conduct is a small tree from which each use builds its behaviour. All the steps that neither
//! wait nor run a process fold into one leaf, so a plain function's conduct is just that leaf.

use crate::analysis::behaviour::refusal::Raised;

use crate::analysis::behaviour::graph::{Awaited, BehaviourKind};
use crate::source::Span;

#[derive(Clone, PartialEq)]
pub enum Conduct {
    Plain(Deeds),
    /// Runs the process that a parameter is, gives or holds.
    Run(Formal),
    Wait(Awaited),
    /// Runs the recursive process that is being read. None is left once it has been.
    Again,
    Node(BehaviourKind, Vec<Conduct>),
}

/// What plain computation may do, in no order.
#[derive(Clone, PartialEq)]
pub struct Deeds {
    pub ends: bool,
    pub raises: Raised,
    /// Sorted, without repeats.
    pub acts: Vec<(Formal, Act)>,
}

/// A parameter of the function that is written at that place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Formal {
    pub function: Span,
    pub position: u32,
}

/// What is done to a parameter, or to something reached from it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Act {
    Call,
    Read,
    Write,
    Close,
    /// It is a number, and is refused with `Invalid_argument` if it is out of range.
    Check,
    /// It is an exception, and is raised.
    Raise,
}

impl Conduct {
    pub const SKIP: Conduct = Conduct::plain(true, Raised::NOTHING);
    pub const STUCK: Conduct = Conduct::plain(false, Raised::NOTHING);

    pub const fn plain(ends: bool, raises: Raised) -> Conduct {
        Conduct::Plain(Deeds {
            ends,
            raises,
            acts: Vec::new(),
        })
    }

    pub fn act(on: Formal, act: Act) -> Conduct {
        Conduct::Plain(Deeds {
            ends: true,
            raises: Raised::NOTHING,
            acts: vec![(on, act)],
        })
    }

    pub fn then(self, next: Conduct) -> Conduct {
        match (self, next) {
            (stuck @ Conduct::Plain(Deeds { ends: false, .. }), _) => stuck,
            (Conduct::Plain(first), Conduct::Plain(next)) => first.merge(next.ends, next),
            (skip, other) | (other, skip) if skip == Conduct::SKIP => other,
            (first, next) => Conduct::Node(BehaviourKind::Seq, vec![first, next]),
        }
    }

    pub fn or(self, other: Conduct) -> Conduct {
        match (self, other) {
            (Conduct::Plain(one), Conduct::Plain(other)) => {
                let ends = one.ends || other.ends;
                one.merge(ends, other)
            }
            (stuck, other) | (other, stuck) if stuck == Conduct::STUCK => other,
            (one, other) => Conduct::Node(BehaviourKind::Choice, vec![one, other]),
        }
    }

    /// A node, folded into a leaf where nothing in it takes time.
    pub fn node(kind: BehaviourKind, mut children: Vec<Conduct>) -> Conduct {
        use BehaviourKind as K;
        match (&kind, &children[..]) {
            (K::Seq, _) => children.into_iter().fold(Conduct::SKIP, Conduct::then),
            (K::Choice, _) => children.into_iter().fold(Conduct::STUCK, Conduct::or),
            (K::Spawn, [Conduct::Plain(_)]) => Conduct::SKIP,
            (K::Repeat { .. } | K::Replicate, [Conduct::Plain(_)]) => children.remove(0),
            _ => Conduct::Node(kind, children),
        }
    }

    /// This under handlers. They count only if it raises by itself: what the functions that it is
    /// given raise is taken to pass through.
    pub fn attempt(self, handlers: Conduct, catches_refusals: bool) -> Conduct {
        let Conduct::Plain(mut body) = self else {
            return Conduct::Node(
                BehaviourKind::Try { catches_refusals },
                vec![self, handlers],
            );
        };
        let (caught, passing) = body.raises.split(catches_refusals);
        let acts = body.acts.len();
        body.acts
            .retain(|(_, act)| *act != Act::Raise && (*act != Act::Check || !catches_refusals));
        body.raises = passing;
        if caught == Raised::NOTHING && body.acts.len() == acts {
            Conduct::Plain(body)
        } else {
            Conduct::Plain(body).or(handlers)
        }
    }

    /// This as a branch of a test on these numbers. If all it does is to refuse, it checks them.
    pub fn guarded_by(self, numbers: &[Formal]) -> Conduct {
        if numbers.is_empty() || self != Conduct::plain(false, Raised::REFUSAL) {
            return self;
        }
        let checks = numbers
            .iter()
            .map(|number| Conduct::act(*number, Act::Check));
        checks
            .fold(Conduct::SKIP, Conduct::then)
            .then(Conduct::STUCK)
    }

    /// The body of a recursive process, as a repetition of its rounds.
    pub fn repeated(&self) -> Conduct {
        let round = self.map(&|leaf| match leaf {
            Conduct::Again => Conduct::SKIP,
            other => other.clone(),
        });
        let kind = if self.can_end() {
            BehaviourKind::Repeat { checked: false }
        } else {
            BehaviourKind::Loop
        };
        Conduct::node(kind, vec![round])
    }

    /// The same tree with other leaves.
    pub fn map(&self, leaf: &impl Fn(&Conduct) -> Conduct) -> Conduct {
        match self {
            Conduct::Node(kind, children) => Conduct::node(
                kind.clone(),
                children.iter().map(|child| child.map(leaf)).collect(),
            ),
            _ => leaf(self),
        }
    }

    /// The same tree with each plain leaf changed.
    pub fn amend(&self, change: impl Fn(&mut Deeds)) -> Conduct {
        self.map(&|leaf| {
            let mut leaf = leaf.clone();
            if let Conduct::Plain(deeds) = &mut leaf {
                change(deeds);
            }
            leaf
        })
    }

    /// Whether it can end without going round again.
    fn can_end(&self) -> bool {
        match self {
            Conduct::Plain(deeds) => deeds.ends,
            Conduct::Again
            | Conduct::Wait(Awaited::Forever)
            | Conduct::Node(BehaviourKind::Loop, _) => false,
            Conduct::Run(_) | Conduct::Wait(_) => true,
            Conduct::Node(BehaviourKind::Seq | BehaviourKind::Par, all) => {
                all.iter().all(Conduct::can_end)
            }
            Conduct::Node(_, children) => children.iter().any(Conduct::can_end),
        }
    }
}

impl Deeds {
    fn merge(mut self, ends: bool, other: Deeds) -> Conduct {
        (self.ends, self.raises) = (ends, self.raises | other.raises);
        for act in other.acts {
            if let Err(place) = self.acts.binary_search(&act) {
                self.acts.insert(place, act);
            }
        }
        Conduct::Plain(self)
    }
}
