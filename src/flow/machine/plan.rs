//! A machine before it is written out: its segments, and the tree of its threads, scopes and sites.

use rustc_hash::{FxHashMap, FxHashSet};

use super::state::{MachineState, Mask, NameSupply, Slot, both, either, prim};
use crate::core::{CatchLabel, CoreExpr, Kind, Prim, Var};
use crate::source::Span;

/// Segments are numbered in the order of their making, and so the scans of threads in source order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SegmentId(pub usize);

/// Code that takes no time, and whose every path ends in an `Exit` to a segment or raises.
pub struct Segment {
    pub label: CatchLabel,
    pub params: Vec<Var>,
    pub code: CoreExpr,
    /// The `blocked` of the thread whose code it is.
    pub thread: SegmentId,
    /// If it waits or forks, the segments to which the scan may lead from it.
    pub sequels: Vec<SegmentId>,
}

pub struct MachinePlan {
    pub state: MachineState,
    pub segments: Vec<Segment>,
    pub by_label: FxHashMap<CatchLabel, SegmentId>,
    /// For each site, where the user's code waits there.
    pub places: Vec<Option<Span>>,
    pub flags: usize,
    /// The flags that are signals.
    pub presences: Mask,
    /// The sites that go on in the next instant, whatever is emitted.
    pub pauses: Mask,
    /// The sites that go on as soon as their condition holds.
    pub polls: Mask,
    /// The segments that `back` can name.
    pub rescans: Vec<SegmentId>,
    /// Those at which the first operand of a `||` starts.
    pub forks: Vec<SegmentId>,
    /// The `blocked` of the thread whose segments are being made.
    pub thread: SegmentId,
    /// The variables that conditions and selectors use.
    pub watched: FxHashSet<Var>,
}

/// An operand of a `||`, or the whole machine.
pub struct Thread {
    pub sites: Mask,
    pub parts: Vec<PlanPart>,
    /// Looks for a site of the thread that can go on.
    pub scan: SegmentId,
    /// Where its code goes when it waits, or ends before its siblings.
    pub blocked: SegmentId,
    /// Where it starts, if the scan has to come to it first.
    pub later: Option<SegmentId>,
}

pub enum PlanPart {
    Site(Mask, SiteKind),
    Thread(Thread),
    Scope(Enclosure),
}

pub enum SiteKind {
    /// Goes on at the segment when it is ready. It is among the pauses, or something makes it so.
    Plain(SegmentId),
    /// Goes on at the segment as soon as the condition holds.
    Poll(SignalTest, SegmentId),
    /// Becomes ready at the end of an instant in which the trigger fires.
    Await(EndTrigger, SegmentId),
    /// Becomes ready at the end of this instant, with what the code gives then.
    Sample {
        signal: SignalTest,
        value: (Slot, CoreExpr),
        resume: SegmentId,
    },
}

pub struct Enclosure {
    pub sites: Mask,
    pub parts: Vec<PlanPart>,
    pub kind: EnclosureKind,
}

pub enum EnclosureKind {
    /// With the site of its handler.
    Until(EndTrigger, Mask),
    When(SignalTest),
    /// With its flag.
    Control(EndTrigger, Mask),
}

/// What is tried at the end of an instant.
pub struct EndTrigger {
    pub condition: SignalTest,
    pub reading: TriggerReading,
    /// Whether it may give another answer, or be noticed, if it is tried before the instant ends.
    pub must_be_last: bool,
}

/// What a trigger does when its condition holds.
pub enum TriggerReading {
    Nothing,
    /// It fires, and keeps what the code gives.
    Value(Slot, CoreExpr),
    /// It fires if the code gives `Some`, and keeps what is in that.
    Selection(Slot, CoreExpr),
}

#[derive(Clone)]
pub enum SignalTest {
    /// With the signal's flag.
    Local(Mask),
    Outside(Var),
    And(Box<SignalTest>, Box<SignalTest>),
    Or(Box<SignalTest>, Box<SignalTest>),
}

impl SignalTest {
    pub fn holds(&self, state: &MachineState) -> CoreExpr {
        match self {
            SignalTest::Local(flag) => state.flags.any(*flag),
            SignalTest::Outside(signal) => prim(Prim::IsPresent, [CoreExpr::Var(*signal)]),
            SignalTest::And(left, right) => both(left.holds(state), right.holds(state)),
            SignalTest::Or(left, right) => either(left.holds(state), right.holds(state)),
        }
    }

    pub fn outside(&self) -> Vec<Var> {
        match self {
            SignalTest::Local(_) => Vec::new(),
            SignalTest::Outside(signal) => vec![*signal],
            SignalTest::And(left, right) | SignalTest::Or(left, right) => {
                [left.outside(), right.outside()].concat()
            }
        }
    }

    /// The flags of its local signals.
    pub fn locals(&self) -> Mask {
        match self {
            SignalTest::Local(flag) => *flag,
            SignalTest::Outside(_) => Mask::default(),
            SignalTest::And(left, right) | SignalTest::Or(left, right) => {
                left.locals() | right.locals()
            }
        }
    }
}

impl MachinePlan {
    pub fn new(names: &mut NameSupply<'_>) -> MachinePlan {
        MachinePlan {
            state: MachineState::new(names.vars),
            segments: Vec::new(),
            by_label: FxHashMap::default(),
            places: Vec::new(),
            flags: 0,
            presences: Mask::default(),
            pauses: Mask::default(),
            polls: Mask::default(),
            rescans: Vec::new(),
            forks: Vec::new(),
            thread: SegmentId(usize::MAX),
            watched: FxHashSet::default(),
        }
    }

    /// A segment whose code is to come.
    pub fn segment(&mut self, names: &mut NameSupply<'_>, params: Vec<Var>) -> SegmentId {
        let (id, label) = (SegmentId(self.segments.len()), names.label());
        self.by_label.insert(label, id);
        self.segments.push(Segment {
            label,
            params,
            code: CoreExpr::UNIT,
            thread: self.thread,
            sequels: Vec::new(),
        });
        id
    }

    /// A segment without parameters.
    pub fn add(&mut self, names: &mut NameSupply<'_>, code: CoreExpr) -> SegmentId {
        let id = self.segment(names, Vec::new());
        self.define(id, code);
        id
    }

    pub fn define(&mut self, id: SegmentId, code: CoreExpr) {
        self.segments[id.0].code = code;
    }

    pub fn jump(&self, id: SegmentId, args: Vec<CoreExpr>) -> CoreExpr {
        CoreExpr::Exit(self.segments[id.0].label, args)
    }

    pub fn go(&self, id: SegmentId) -> CoreExpr {
        self.jump(id, Vec::new())
    }

    /// What a segment that takes a value takes.
    pub fn kind_taken(&self, names: &NameSupply<'_>, id: SegmentId) -> Kind {
        let param = self.segments[id.0].params.first();
        param.map_or(Kind::Any, |param| names.vars.kind(*param))
    }
}
