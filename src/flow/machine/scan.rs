//! The segments that look for the leftmost site that can go on.

use super::plan::{EnclosureKind, MachinePlan, PlanPart, SegmentId, SiteKind, Thread};
use super::state::{NOWHERE, NameSupply, before, both, compare, either, get, prim};
use crate::core::build::{branch, int};
use crate::core::{Comparison, CoreExpr, Prim};

/// A thread with more sites than this is first tested as a whole.
const FEW_SITES: u32 = 2;

pub struct ScanWriter<'a, 'b> {
    pub plan: &'a mut MachinePlan,
    pub names: &'a mut NameSupply<'b>,
    /// Where a thread that blocks goes when the next to run may not be to its right.
    pub diverted: SegmentId,
}

/// Whether some branch has been woken since the running one was chosen.
pub fn is_stirred() -> CoreExpr {
    prim(Prim::Native("step_is_stirred".into()), [])
}

impl ScanWriter<'_, '_> {
    /// Writes the thread's two segments. The scan goes on at `after`.
    pub fn thread(&mut self, thread: &Thread, after: SegmentId) {
        let first = self.parts(&thread.parts, after);
        let (plan, state) = (&*self.plan, &self.plan.state);
        let mut scan = plan.go(first);
        if thread.sites.count() > FEW_SITES {
            let may_run = state.is_either(thread.sites, thread.sites & plan.polls);
            scan = branch(may_run, scan, plan.go(after));
        }
        let mut is_diverted = is_stirred();
        if !plan.rescans.is_empty() {
            let goes_back = compare(Comparison::NotEqual, get(state.back), int(NOWHERE));
            is_diverted = either(is_diverted, goes_back);
        }
        let blocked = branch(is_diverted, plan.go(self.diverted), plan.go(after));
        self.plan.define(thread.scan, scan);
        self.plan.define(thread.blocked, blocked);
    }

    /// Gives the segment at which their scan starts.
    fn parts(&mut self, parts: &[PlanPart], after: SegmentId) -> SegmentId {
        (parts.iter().rev()).fold(after, |after, part| self.part(part, after))
    }

    fn part(&mut self, part: &PlanPart, after: SegmentId) -> SegmentId {
        let (test, taken) = match part {
            PlanPart::Thread(thread) => {
                self.thread(thread, after);
                return thread.scan;
            }
            PlanPart::Site(site, SiteKind::Poll(condition, resume)) => {
                let state = &self.plan.state;
                let taken = before([state.waiting.clear(*site)], self.plan.go(*resume));
                (
                    both(state.waiting.any(*site), condition.holds(state)),
                    taken,
                )
            }
            PlanPart::Site(
                site,
                SiteKind::Plain(resume)
                | SiteKind::Await(_, resume)
                | SiteKind::Sample { resume, .. },
            ) => {
                let ready = self.plan.state.ready;
                let taken = before([ready.clear(*site)], self.plan.go(*resume));
                (ready.any(*site), taken)
            }
            PlanPart::Scope(scope) => {
                let inside = self.parts(&scope.parts, after);
                let state = &self.plan.state;
                let is_open = match &scope.kind {
                    EnclosureKind::Until(..) => return inside,
                    EnclosureKind::When(gate) => both(state.is_at(scope.sites), gate.holds(state)),
                    EnclosureKind::Control(_, flag) => prim(Prim::Not, [state.flags.any(*flag)]),
                };
                (is_open, self.plan.go(inside))
            }
        };
        let code = branch(test, taken, self.plan.go(after));
        self.plan.add(self.names, code)
    }
}
