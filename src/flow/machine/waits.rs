//! The reactive constructs as sites, threads and scopes.

use super::expand::{Expander, Expansion};
use super::plan::{
    Enclosure, EnclosureKind, EndTrigger, PlanPart, SegmentId, SiteKind, Thread, TriggerReading,
};
use super::report::Obstacle;
use super::state::{MOST_BITS, Mask, Slot, before};
use crate::core::build::{branch, int, scope};
use crate::core::{CoreBinding, CoreConfig, CoreExpr, Kind, Reactive, Selector, Var};
use crate::source::Span;

impl Expander<'_, '_> {
    pub fn reactive(
        &mut self,
        reactive: &Reactive,
        span: Span,
        next: SegmentId,
    ) -> Expansion<CoreExpr> {
        match reactive {
            Reactive::Run(process) => self.run(process, span, next),
            Reactive::Loop(body) => self.repeat(None, body, next),
            Reactive::Par(operands) => self.par(operands, span, next),
            Reactive::Halt => self.site().map(|site| self.wait_at(site, &[])),
            Reactive::Pause => {
                let resume = self.giving(CoreExpr::UNIT, next);
                self.pause(resume).map(|site| self.wait_at(site, &[resume]))
            }
            Reactive::Present(config) => self.present((config, span), [&int(1), &int(0)], next),
            Reactive::AwaitImmediate(config) => {
                let (site, resume) = (self.site()?, self.giving(CoreExpr::UNIT, next));
                Ok(self.poll(site, config, &[resume]))
            }
            Reactive::Await(config) => {
                let trigger = self.trigger(config, None);
                self.await_trigger(trigger, next)
            }
            Reactive::AwaitSelect(config, select) => {
                let trigger = self.trigger(config, Some(select));
                self.await_trigger(trigger, next)
            }
            Reactive::AwaitValue(signal) => {
                let mut trigger = self.trigger(&CoreConfig::Signal(*signal), None);
                trigger.reading =
                    TriggerReading::Value(self.slot_for(next), self.gathered(*signal));
                trigger.must_be_last = !trigger.condition.outside().is_empty();
                self.await_trigger(trigger, next)
            }
            Reactive::Sample(signal) => self.sample(*signal, next),
            Reactive::Until {
                body,
                config,
                select,
                handler,
            } => {
                let trigger = self.trigger(config, select.as_ref());
                self.until(body, trigger, handler, next)
            }
            Reactive::When(body, config) => self.when(body, config, next),
            Reactive::Control(body, config, select) => {
                let (trigger, flag) = (self.trigger(config, select.as_ref()), self.flag()?);
                let (code, sites, parts) = self.enclose(true, |this| this.inside(body, next))?;
                let kind = EnclosureKind::Control(trigger, flag);
                (self.parts).push(PlanPart::Scope(Enclosure { sites, parts, kind }));
                Ok(before([self.plan.state.flags.clear(flag)], code))
            }
            Reactive::Dopar(_) => Err(Obstacle::Dopar(self.user_place(span))),
            Reactive::Primitive(..) => Err(Obstacle::Scheduler(self.user_place(span))),
        }
    }

    pub fn flag(&mut self) -> Expansion<Mask> {
        self.plan.flags += 1;
        bit_below(self.plan.flags)
    }

    /// Expands a thread, and gives the code that starts it. If it `starts_later`, that code only
    /// makes its first site ready.
    pub fn thread(
        &mut self,
        starts_later: bool,
        body: impl FnOnce(&mut Self) -> Expansion<CoreExpr>,
    ) -> Expansion<(Thread, CoreExpr)> {
        let (outer, scan) = ((self.at, self.plan.thread), self.segment(Vec::new()));
        self.plan.thread = SegmentId(self.plan.segments.len());
        let blocked = self.segment(Vec::new());
        self.at.first_site = self.plan.places.len();
        if !self.at.is_gated {
            self.at.rescan = scan;
        }
        let mut later = None;
        let (code, sites, parts) = self.enclose(false, |this| {
            if !starts_later {
                let code = body(this)?;
                let start = this.plan.add(this.names, code);
                this.plan.forks.push(start);
                return Ok(this.plan.go(start));
            }
            let (site, code) = (this.site()?, body(this)?);
            // It is looked at last, since it is the least likely.
            let start = this.plan.add(this.names, code);
            this.parts
                .push(PlanPart::Site(site, SiteKind::Plain(start)));
            later = Some(start);
            Ok(this.plan.state.ready.set(site))
        })?;
        (self.at, self.plan.thread) = outer;
        let thread = Thread {
            sites,
            parts,
            scan,
            blocked,
            later,
        };
        Ok((thread, code))
    }

    fn par(&mut self, operands: &[CoreExpr], span: Span, next: SegmentId) -> Expansion<CoreExpr> {
        self.summary.pars.push(span);
        self.summary.threads = self.summary.threads.max(1) + operands.len() - 1;
        let first = self.plan.places.len();
        let (mut starts, mut ends, mut later) = (Vec::new(), Vec::new(), Vec::new());
        for operand in operands {
            let end = self.segment(Vec::new());
            let (thread, start) =
                self.thread(!starts.is_empty(), |this| this.expr(operand, end))?;
            ends.push((end, thread.blocked));
            starts.push(start);
            later.extend(thread.later);
            self.parts.push(PlanPart::Thread(thread));
        }
        for (end, blocked) in ends {
            let others_remain = self.plan.state.is_at(self.sites_since(first));
            let join = self.finish(CoreExpr::UNIT, next);
            (self.plan).define(end, branch(others_remain, self.plan.go(blocked), join));
            self.plan.segments[end.0].sequels.clone_from(&self.handlers);
        }
        let leftmost = starts.remove(0);
        let fork = self.plan.add(self.names, before(starts, leftmost));
        self.plan.segments[fork.0].sequels = later;
        Ok(self.plan.go(fork))
    }

    fn site(&mut self) -> Expansion<Mask> {
        self.plan.places.push(self.at.place);
        bit_below(self.plan.places.len())
    }

    fn wait_at(&mut self, site: Mask, sequels: &[SegmentId]) -> CoreExpr {
        self.block(self.plan.state.waiting.set(site), sequels)
    }

    /// Has the thread stop after this effect, until it goes on at one of these or is preempted.
    fn block(&mut self, effect: CoreExpr, sequels: &[SegmentId]) -> CoreExpr {
        let code = before([effect], self.plan.go(self.plan.thread));
        let id = self.plan.add(self.names, code);
        self.plan.segments[id.0].sequels = [sequels, &self.handlers].concat();
        self.plan.go(id)
    }

    /// A segment that gives the value to `next`.
    fn giving(&mut self, value: CoreExpr, next: SegmentId) -> SegmentId {
        let code = self.finish(value, next);
        self.plan.add(self.names, code)
    }

    fn slot_for(&mut self, next: SegmentId) -> Slot {
        let kind = self.plan.kind_taken(self.names, next);
        self.plan.state.slot(kind)
    }

    fn pause(&mut self, resume: SegmentId) -> Expansion<Mask> {
        let site = self.site()?;
        self.plan.pauses = self.plan.pauses | site;
        (self.parts).push(PlanPart::Site(site, SiteKind::Plain(resume)));
        Ok(site)
    }

    /// One site serves both arms: it is polled while it waits, and becomes ready for the `else`.
    pub fn present(
        &mut self,
        (config, span): (&CoreConfig, Span),
        [yes, no]: [&CoreExpr; 2],
        next: SegmentId,
    ) -> Expansion<CoreExpr> {
        let (outer, [then, otherwise]) =
            (self.at.place, [(); 2].map(|()| self.segment(Vec::new())));
        self.move_to(span);
        let site = self.pause(otherwise)?;
        let code = self.poll(site, config, &[then, otherwise]);
        self.fill(then, yes, next)?;
        self.fill(otherwise, no, next)?;
        self.at.place = outer;
        Ok(code)
    }

    /// The first of the sequels is for when the configuration holds.
    fn poll(&mut self, site: Mask, config: &CoreConfig, sequels: &[SegmentId]) -> CoreExpr {
        let (condition, resume) = (self.condition(config), sequels[0]);
        let holds = condition.holds(&self.plan.state);
        self.plan.polls = self.plan.polls | site;
        self.note_interest(&condition, site);
        (self.parts).push(PlanPart::Site(site, SiteKind::Poll(condition, resume)));
        branch(holds, self.plan.go(resume), self.wait_at(site, sequels))
    }

    fn await_trigger(&mut self, trigger: EndTrigger, next: SegmentId) -> Expansion<CoreExpr> {
        let (site, kept) = (self.site()?, self.kept_by(&trigger));
        let resume = self.giving(kept, next);
        (self.parts).push(PlanPart::Site(site, SiteKind::Await(trigger, resume)));
        Ok(self.wait_at(site, &[resume]))
    }

    fn sample(&mut self, signal: Var, next: SegmentId) -> Expansion<CoreExpr> {
        let (site, slot) = (self.site()?, self.slot_for(next));
        let condition = self.condition(&CoreConfig::Signal(signal));
        let is_present = condition.holds(&self.plan.state);
        let value = branch(is_present, self.gathered(signal), self.default_of(signal));
        let taken = self.taken_from(slot);
        let resume = self.giving(taken, next);
        let kind = SiteKind::Sample {
            signal: condition,
            value: (slot, value),
            resume,
        };
        self.plan.pauses = self.plan.pauses | site;
        self.parts.push(PlanPart::Site(site, kind));
        Ok(self.wait_at(site, &[resume]))
    }

    fn trigger(&mut self, config: &CoreConfig, select: Option<&Selector>) -> EndTrigger {
        let condition = self.condition(config);
        let Some(select) = select else {
            return EndTrigger {
                condition,
                reading: TriggerReading::Nothing,
                must_be_last: false,
            };
        };
        let (code, is_steady) = self.selector(select);
        EndTrigger {
            must_be_last: !is_steady || !condition.outside().is_empty(),
            reading: TriggerReading::Selection(self.plan.state.slot(Kind::Any), code),
            condition,
        }
    }

    fn kept_by(&mut self, trigger: &EndTrigger) -> CoreExpr {
        match trigger.reading {
            TriggerReading::Nothing => CoreExpr::UNIT,
            TriggerReading::Value(slot, _) | TriggerReading::Selection(slot, _) => {
                self.taken_from(slot)
            }
        }
    }

    /// Leaves no pointer behind.
    fn taken_from(&mut self, slot: Slot) -> CoreExpr {
        let (state, taken) = (&self.plan.state, self.names.vars.fresh("taken", slot.kind));
        let mut out = vec![CoreBinding::Value(taken, state.load(slot))];
        let clear = CoreBinding::Effect(state.store(slot, CoreExpr::UNIT));
        out.extend((slot.kind == Kind::Any).then_some(clear));
        scope(out, CoreExpr::Var(taken))
    }

    fn until(
        &mut self,
        body: &CoreExpr,
        trigger: EndTrigger,
        (chosen, handler): &(Var, CoreExpr),
        next: SegmentId,
    ) -> Expansion<CoreExpr> {
        let resume = self.segment(Vec::new());
        self.handlers.push(resume);
        let (code, sites, parts) = self.enclose(false, |this| this.inside(body, next))?;
        self.handlers.pop();
        let site = self.site()?;
        let chosen = CoreBinding::Value(self.rebind(*chosen), self.kept_by(&trigger));
        let kind = EnclosureKind::Until(trigger, site);
        (self.parts).push(PlanPart::Scope(Enclosure { sites, parts, kind }));
        let handler = scope(vec![chosen], self.expr(handler, next)?);
        self.plan.define(resume, handler);
        self.parts
            .push(PlanPart::Site(site, SiteKind::Plain(resume)));
        Ok(code)
    }

    fn when(
        &mut self,
        body: &CoreExpr,
        config: &CoreConfig,
        next: SegmentId,
    ) -> Expansion<CoreExpr> {
        let condition = self.condition(config);
        let (code, sites, parts) = self.enclose(true, |this| {
            let (site, code) = (this.site()?, this.inside(body, next)?);
            let start = this.plan.add(this.names, code);

            (this.parts).push(PlanPart::Site(site, SiteKind::Plain(start)));
            let wait = this.block(this.plan.state.ready.set(site), &[start]);
            Ok(branch(
                condition.holds(&this.plan.state),
                this.plan.go(start),
                wait,
            ))
        })?;
        self.note_interest(&condition, sites);
        let kind = EnclosureKind::When(condition);
        (self.parts).push(PlanPart::Scope(Enclosure { sites, parts, kind }));
        Ok(code)
    }

    /// The body of a scope. It ends in a segment of its own, as no call in it is a tail call.
    fn inside(&mut self, body: &CoreExpr, next: SegmentId) -> Expansion<CoreExpr> {
        let params = self.plan.segments[next.0].params.clone();
        let params: Vec<Var> = params.into_iter().map(|var| self.names.like(var)).collect();
        let leave = (self.plan).jump(next, params.iter().copied().map(CoreExpr::Var).collect());
        let end = self.segment(params);
        self.plan.define(end, leave);
        self.expr(body, end)
    }

    /// The code that `work` gives, and the sites and parts that it makes.
    fn enclose(
        &mut self,
        is_gate: bool,
        work: impl FnOnce(&mut Self) -> Expansion<CoreExpr>,
    ) -> Expansion<(CoreExpr, Mask, Vec<PlanPart>)> {
        let (outer, was_gated) = (std::mem::take(&mut self.parts), self.at.is_gated);
        let first = self.plan.places.len();
        self.at.is_gated |= is_gate;
        let code = work(self)?;
        self.at.is_gated = was_gated;
        let parts = std::mem::replace(&mut self.parts, outer);
        Ok((code, self.sites_since(first), parts))
    }
}

/// The last of `count` bits.
fn bit_below(count: usize) -> Expansion<Mask> {
    let bit = (count <= MOST_BITS).then(|| Mask::bit(count - 1));
    bit.ok_or(Obstacle::TooLarge)
}
