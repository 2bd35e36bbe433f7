//! `Time.work`: timers that stand still while their branch is suspended.
//!
//! The time after an instant counts if that instant leaves no `control` around the branch
//! suspended, and had every `when` around it open. All the workers directly inside one gate stop and
//! go together, as a *shift*. One under `control`s alone is looked at only when one of them toggles.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Scheduler;
use super::node::{Flags, NodeId, Role};
use super::scope::{Construct, ScopeId};
use crate::abi::time::Ticks;
use crate::heap::Word;

/// Is told the time, and whether a worker's timer stands still from then on.
pub type WorkObserver = Box<dyn Fn(Ticks, bool) + Send>;

#[derive(Default)]
pub(super) struct Shifts {
    by_gate: FxHashMap<ScopeId, Shift>,
    /// For each `control`, the gates of the shifts inside it.
    in_control: FxHashMap<ScopeId, FxHashSet<ScopeId>>,
    /// The gates of those inside a `when`, and of those whose `control` has just toggled.
    in_when: FxHashSet<ScopeId>,
    toggled: Vec<ScopeId>,
    observers: FxHashMap<NodeId, WorkObserver>,
}

struct Shift {
    /// Each with its deadline, or with the time that it has left while the shift is stopped.
    workers: FxHashMap<NodeId, Ticks>,
    is_stopped: bool,
}

impl Shifts {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.by_gate.is_empty()
    }

    pub fn note_toggle(&mut self, control: ScopeId) {
        self.toggled
            .extend(self.in_control.get(&control).into_iter().flatten());
    }
}

impl Scheduler {
    pub fn work(&mut self, span: Ticks, frame: Word) {
        let (id, gate) = (self.current, self.gate_around(self.current));
        self.sleep(span, frame);
        if gate == ScopeId::ROOT || !self.nodes[id].flags.has(Flags::TIMED) {
            return;
        }
        if !self.shifts.by_gate.contains_key(&gate) {
            self.start_shift(gate);
        }
        self.set_stopped(gate, false);
        self.nodes[id].flags.set(Flags::WORKING);
        let deadline = self.clock().plus(span);
        let shift = self
            .shifts
            .by_gate
            .get_mut(&gate)
            .expect("the shift has started");
        shift.workers.insert(id, deadline);
    }

    /// The running branch is about to `work` for a finite time, and the observer lasts as long.
    pub fn observe_work(&mut self, observer: WorkObserver) {
        if self.gate_around(self.current) != ScopeId::ROOT {
            self.shifts.observers.insert(self.current, observer);
        }
    }

    /// The worker's time is up, or it is aborted.
    #[cold]
    pub(super) fn end_work(&mut self, id: NodeId) {
        self.shifts.observers.remove(&id);
        let gate = self.gate_around(id);
        let shift = self
            .shifts
            .by_gate
            .get_mut(&gate)
            .expect("a worker has a shift");
        shift.workers.remove(&id);
        if !shift.workers.is_empty() {
            return;
        }
        self.shifts.by_gate.remove(&gate);
        self.shifts.in_when.remove(&gate);
        for control in self.gates_from(gate).collect::<Vec<_>>() {
            let inside = self.shifts.in_control.get_mut(&control);
            if inside.is_some_and(|inside| inside.remove(&gate) && inside.is_empty()) {
                self.shifts.in_control.remove(&control);
            }
        }
    }

    /// The instant has ended. Stops and restarts the timers for the time that follows it.
    #[cold]
    pub(super) fn review_shifts(&mut self) {
        let mut gates = std::mem::take(&mut self.shifts.toggled);
        gates.extend(&self.shifts.in_when);
        for gate in gates {
            if self.shifts.by_gate.contains_key(&gate) {
                let is_closed = |gate: ScopeId| {
                    self.scopes[gate].suspended || self.is_when(gate) && !self.is_open(gate)
                };
                let is_stopped = self.gates_from(gate).any(is_closed);
                self.set_stopped(gate, is_stopped);
            }
        }
    }

    fn start_shift(&mut self, gate: ScopeId) {
        let shift = Shift {
            workers: FxHashMap::default(),
            is_stopped: false,
        };
        self.shifts.by_gate.insert(gate, shift);
        for outer in self.gates_from(gate).collect::<Vec<_>>() {
            if self.is_when(outer) {
                self.shifts.in_when.insert(gate);
            } else {
                self.shifts
                    .in_control
                    .entry(outer)
                    .or_default()
                    .insert(gate);
            }
        }
    }

    fn set_stopped(&mut self, gate: ScopeId, is_stopped: bool) {
        let clock = self.clock();
        let Some(shift) = self
            .shifts
            .by_gate
            .get_mut(&gate)
            .filter(|shift| shift.is_stopped != is_stopped)
        else {
            return;
        };
        shift.is_stopped = is_stopped;
        for (&id, time) in &mut shift.workers {
            if let Some(observer) = self.shifts.observers.get(&id) {
                observer(clock, is_stopped);
            }
            let flags = &mut self.nodes[id].flags;
            if !is_stopped {
                *time = clock.plus(*time);
                if *time != Ticks::NEVER {
                    flags.set(Flags::TIMED);
                    self.timers.deadlines.insert(id, *time);
                }
            } else if flags.take(Flags::TIMED) {
                self.timers.deadlines.remove(id);
                *time = time.since(clock);
            }
        }
    }

    fn gates_from(&self, innermost: ScopeId) -> impl Iterator<Item = ScopeId> {
        let outwards =
            std::iter::successors(Some(innermost), |gate| Some(self.scopes[*gate].outer_gate));
        outwards.take_while(|gate| *gate != ScopeId::ROOT)
    }

    fn is_when(&self, gate: ScopeId) -> bool {
        self.nodes[self.scopes[gate].marker].role == Role::Marker(Construct::When)
    }
}
