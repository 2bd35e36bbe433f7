//! An instant: ready branches run one at a time until none is left, and then the rules of the end
//! of the instant rewrite the term for the next one.
//!
//! Nothing is queued. Whether a branch is ready is read off the term and the signals each time.

use std::rc::Rc;

use super::functional::Reduct;
use super::reactive::join;
use super::state::{Flow, Jump, Rewriter, Stuck, TopLevel, blocked};
use super::term::{BranchPath, Cleanups, Condition, Context, Term, Waiting};
use super::value::Datum;

impl<'p> Rewriter<'_, 'p> {
    /// Makes the emissions that belong to the start of this instant.
    pub fn begin_instant(&mut self) -> Flow<'p, ()> {
        match self.emit_first() {
            Err(jump) => self.settle(join(&[], Err(jump), std::slice::from_ref(&self.state.root))),
            Ok(()) => Ok(()),
        }
    }

    fn emit_first(&mut self) -> Flow<'p, ()> {
        for (signal, value) in std::mem::take(&mut self.state.deferred) {
            self.emit(signal, value)?;
        }
        self.ports()
            .into_iter()
            .try_for_each(|(port, signal)| self.receive(port, signal))
    }

    /// Runs one ready branch until it blocks or ends. Says whether there was one.
    pub fn step(&mut self) -> Flow<'p, bool> {
        self.ticket = None;
        if self.state.top_level == TopLevel::NotStarted {
            self.state.top_level = TopLevel::Running;
            let reduct = self.phrases_from(0);
            let flow = self.finish(reduct);
            return self.end_step(flow).map(|()| true);
        }
        let mut ready = self.ready(if self.script.any_order { usize::MAX } else { 1 })?;
        let path = match (ready.len(), self.state.hook_depth) {
            (0, 0) => return Ok(false),
            (0, _) => match self.end_fire() {
                Some(caller) => caller,
                None => return Ok(true),
            },
            (count, _) => {
                // A ready branch stays ready, so looking for one is no part of its step.
                self.state.store.forget_touches();
                ready.swap_remove(self.choose(count))
            }
        };
        let flow = self.resume(&self.state.root.clone(), &path);
        self.end_step(flow).map(|()| true)
    }

    /// A branch that cancels a scope goes on at once.
    fn end_step(&mut self, flow: Flow<'p>) -> Flow<'p, ()> {
        self.settle(flow)?;
        while let Some(scope) = self.cancelled {
            let flow = self.cancel(scope);
            self.settle(flow)?;
        }
        Ok(())
    }

    /// Takes what the whole term has become, and puts the branches just spawned to its right.
    fn settle(&mut self, flow: Flow<'p>) -> Flow<'p, ()> {
        let spawned = std::mem::take(&mut self.spawned);
        self.state.root = Rc::new(Term::Par(Vec::new()));
        match join(&[], flow, &spawned) {
            Ok(_) => {}
            Err(Jump::Blocked(term)) => self.state.root = term,
            Err(jump) => return Err(jump),
        }
        self.fired
            .take()
            .map_or(Ok(()), |tickets| self.fire(&tickets))
    }

    /// The first `most` ready branches, from the left.
    pub(crate) fn ready(&mut self, most: usize) -> Result<Vec<BranchPath>, Stuck> {
        let mut found = Vec::new();
        self.find_ready(&self.state.root.clone(), &mut Vec::new(), &mut found, most)?;
        Ok(found)
    }

    fn find_ready(
        &mut self,
        term: &Term<'p>,
        path: &mut BranchPath,
        found: &mut Vec<BranchPath>,
        most: usize,
    ) -> Result<(), Stuck> {
        self.fuel = self.fuel.checked_sub(1).ok_or(Stuck::OutOfFuel)?;
        match term {
            Term::Par(operands) => {
                for (index, operand) in operands.iter().enumerate() {
                    if found.len() < most {
                        path.push(index);
                        self.find_ready(operand, path, found, most)?;
                        path.pop();
                    }
                }
            }
            Term::Within(context, inner) => {
                if self.is_open(context)? {
                    self.find_ready(inner, path, found, most)?;
                }
            }
            branch => found.extend(self.is_ready(branch)?.then(|| path.clone())),
        }
        Ok(())
    }

    pub(crate) fn is_ready(&mut self, branch: &Term<'p>) -> Result<bool, Stuck> {
        match branch {
            Term::Start(..) | Term::Continue(_) => Ok(true),
            Term::Waiting(Waiting::Present(condition) | Waiting::Immediate(condition), _) => {
                self.holds(condition)
            }
            Term::Waiting(Waiting::Ticket(ticket, _), _) => {
                Ok(self.state.store.ticket(*ticket).is_ready)
            }
            _ => Ok(false),
        }
    }

    /// Whether the context lets its hole run in this instant.
    pub(crate) fn is_open(&mut self, context: &Context<'p>) -> Result<bool, Stuck> {
        match context {
            Context::When(condition) => self.holds(condition),
            Context::Control { is_active, .. } => Ok(*is_active),
            _ => Ok(true),
        }
    }

    /// Decides guards and preemptions. The signals are still there to be read afterwards.
    pub fn end_instant(&mut self) -> Flow<'p, ()> {
        (self.is_ending, self.ticket) = (true, None);
        let flow = self.end(&self.state.root.clone());
        self.settle(flow)?;
        if self.state.has_workers {
            self.review_work(&self.state.root.clone(), false)?;
        }
        Ok(())
    }

    pub fn next_instant(&mut self) {
        self.reset_signals();
        self.received.clear();
        self.is_ending = false;
        self.state.instant += 1;
    }

    /// The term for the next instant, outermost first and from left to right. It is never a value.
    fn end(&mut self, term: &Rc<Term<'p>>) -> Flow<'p> {
        self.spend(1)?;
        let unchanged = || Err(Jump::Blocked(term.clone()));
        match &**term {
            Term::Waiting(wait, _) => match self.end_wait(wait)? {
                Some(value) => blocked(Term::Continue(value)),
                None => unchanged(),
            },
            Term::Par(operands) => {
                let mut ended = Vec::with_capacity(operands.len());
                for (index, operand) in operands.iter().enumerate() {
                    match self.end(operand) {
                        Err(Jump::Blocked(term)) => ended.push(term),
                        other => return join(&ended, other, &operands[index + 1..]),
                    }
                }
                blocked(Term::par(ended))
            }
            Term::Within(context, inner) => self.end_within(context, inner),
            Term::Start(..) | Term::Continue(_) | Term::Held(..) => unchanged(),
        }
    }

    /// The value with which a waiting branch goes on in the next instant, if it does.
    fn end_wait(&mut self, wait: &Waiting<'p>) -> Flow<'p, Option<Datum<'p>>> {
        Ok(match wait {
            Waiting::Pause => Some(Datum::UNIT),
            Waiting::Present(_) => Some(Datum::bool(false)),
            Waiting::Next(condition, select) => self.accepts(condition, select.as_ref())?,
            Waiting::Value(signal) if !self.is_present(*signal)? => None,
            Waiting::Value(signal) | Waiting::Sample(signal) => Some(self.gathered(*signal)?),
            Waiting::Halt
            | Waiting::Immediate(_)
            | Waiting::Ticket(..)
            | Waiting::Caller(_)
            | Waiting::Canceller => None,
        })
    }

    fn end_within(&mut self, context: &Context<'p>, inner: &Rc<Term<'p>>) -> Flow<'p> {
        let mut next = context.clone();
        if let Context::Until {
            condition, select, ..
        }
        | Context::Control {
            condition, select, ..
        } = context
        {
            match (self.accepts(condition, select.as_ref()), &mut next) {
                (Ok(None), _) => {}
                (Ok(Some(_)), Context::Control { is_active, .. }) => *is_active = !*is_active,
                (Ok(Some(chosen)), Context::Until { handler, env, .. }) => {
                    let mut cleanups = Cleanups::default();
                    cleanups.abort(inner);
                    return match self.clean_up(&cleanups)? {
                        Some(failure) => Err(failure.into()),
                        None => {
                            blocked(Term::Start(&handler.1, env.clone().bind(handler.0, chosen)))
                        }
                    };
                }
                (failure, _) => {
                    return join(
                        &[],
                        failure.map(|_| Datum::UNIT),
                        std::slice::from_ref(inner),
                    );
                }
            }
        }
        let hole = if self.is_open(context)? {
            self.end(inner)
        } else {
            Err(Jump::Blocked(inner.clone()))
        };
        // A handler that takes an exception now starts in the next instant.
        match self.leave(next, hole)? {
            Reduct::Tail(handler, env) => blocked(Term::Start(handler, env)),
            Reduct::Value(value) => blocked(Term::Continue(value)),
        }
    }

    /// What a configuration, with its patterns and guard, yields in this instant.
    fn accepts(
        &mut self,
        condition: &Condition,
        select: Option<&Datum<'p>>,
    ) -> Flow<'p, Option<Datum<'p>>> {
        match (self.holds(condition)?, select) {
            (false, _) => Ok(None),
            (true, None) => Ok(Some(Datum::UNIT)),
            (true, Some(select)) => {
                let option = self.call(select, vec![Datum::UNIT])?;
                Ok(self
                    .state
                    .store
                    .block(&option)
                    .map(|(_, some)| some[0].clone()))
            }
        }
    }
}
