//! The rules of the reactive constructs within an instant, and those of the contexts.
//!
//! A branch runs until it blocks or ends. When it blocks, each context on the way out wraps the
//! term that remains; when it is resumed, each is given what has become of its hole.

use std::rc::Rc;

use super::footprint::Touch;
use super::functional::Reduct;
use super::state::{Abort, Cause, Flow, Jump, Rewriter, Stuck, TopLevel, blocked};
use super::term::{Cleanup, Cleanups, Context, Term, Waiting};
use super::value::{Datum, Env, StoredObject};
use crate::core::{CoreBinding, CoreExpr, CorePhrase, ProcessPrim, Reactive, Selector};
use crate::source::Span;

impl<'p> Rewriter<'_, 'p> {
    pub(crate) fn react(
        &mut self,
        whole: &'p CoreExpr,
        reactive: &'p Reactive,
        span: Span,
        env: &Env<'p>,
    ) -> Flow<'p, Reduct<'p>> {
        let span = self.reach(span);
        let wait = |wait| blocked(Term::Waiting(wait, span));
        let selector = |select: &'p Selector| Datum::closure(select, env.clone());
        match reactive {
            Reactive::Run(process) => {
                body_of(&self.eval(process, env)?).map(|(body, env)| Reduct::Tail(body, env))
            }
            Reactive::Pause => wait(Waiting::Pause),
            Reactive::Halt => wait(Waiting::Halt),
            Reactive::Loop(body) => self.enter(Context::Repeat(whole, env.clone()), body, env),
            Reactive::Par(operands) => self.fork(
                operands
                    .iter()
                    .map(|operand| Term::Start(operand, env.clone())),
            ),
            Reactive::Dopar(code) => {
                let Some((first, last)) = self.bounds(code, env)? else {
                    return Ok(Reduct::Value(Datum::UNIT));
                };
                self.spend(first.abs_diff(last).saturating_mul(10))?;
                let indices = (0..=(last - first).abs())
                    .map(|n| if code.upward { first + n } else { first - n });
                self.fork(indices.map(|index| {
                    Term::Start(&code.body, env.clone().bind(code.index, Datum::Int(index)))
                }))
            }
            Reactive::Present(config) | Reactive::AwaitImmediate(config) => {
                let condition = self.condition(config, env)?;
                match (self.holds(&condition)?, reactive) {
                    (true, Reactive::Present(_)) => Ok(Reduct::Value(Datum::bool(true))),
                    (true, _) => Ok(Reduct::Value(Datum::UNIT)),
                    (false, Reactive::Present(_)) => wait(Waiting::Present(condition)),
                    (false, _) => wait(Waiting::Immediate(condition)),
                }
            }
            Reactive::Await(config) => wait(Waiting::Next(self.condition(config, env)?, None)),
            Reactive::AwaitSelect(config, select) => wait(Waiting::Next(
                self.condition(config, env)?,
                Some(selector(select)),
            )),
            Reactive::AwaitValue(signal) => {
                wait(Waiting::Value(self.signal(&self.variable(*signal, env))?))
            }
            Reactive::Sample(signal) => {
                wait(Waiting::Sample(self.signal(&self.variable(*signal, env))?))
            }
            Reactive::Until {
                body,
                config,
                select,
                handler,
            } => {
                let (condition, select) =
                    (self.condition(config, env)?, select.as_ref().map(selector));
                self.enter(
                    Context::Until {
                        condition,
                        select,
                        handler,
                        env: env.clone(),
                    },
                    body,
                    env,
                )
            }
            Reactive::When(body, config) => {
                let condition = self.condition(config, env)?;
                if self.holds(&condition)? {
                    return self.enter(Context::When(condition), body, env);
                }
                blocked(Term::Within(
                    Context::When(condition),
                    Rc::new(Term::Start(body, env.clone())),
                ))
            }
            Reactive::Control(body, config, select) => {
                let (condition, select) =
                    (self.condition(config, env)?, select.as_ref().map(selector));
                self.enter(
                    Context::Control {
                        condition,
                        select,
                        is_active: true,
                    },
                    body,
                    env,
                )
            }
            Reactive::Primitive(prim, operands) => {
                let operands = self.operands(operands, env)?;
                self.process_primitive(*prim, &operands, span)
            }
        }
    }

    fn process_primitive(
        &mut self,
        prim: ProcessPrim,
        operands: &[Datum<'p>],
        span: Span,
    ) -> Flow<'p, Reduct<'p>> {
        let wait = match (prim, operands) {
            (ProcessPrim::Block, [withdraw, deadline]) => {
                Waiting::Ticket(self.block(deadline.moment(), false), Some(withdraw.clone()))
            }
            (ProcessPrim::Sleep | ProcessPrim::Work, [seconds]) => {
                let deadline = self.moment_in(seconds)?;
                Waiting::Ticket(self.block(deadline, prim == ProcessPrim::Work), None)
            }
            (ProcessPrim::Cancel, [Datum::Object(scope)]) => {
                self.cancelled = Some(*scope);
                Waiting::Canceller
            }
            (ProcessPrim::RunNow, [tickets]) => {
                self.fired = Some(self.state.store.elements(tickets)?);
                Waiting::Caller(self.state.hook_depth + 1)
            }
            (ProcessPrim::Protect, [cleanup, process]) => {
                let (body, env) = body_of(process)?;
                return self.enter(Context::Protect(cleanup.clone()), body, &env);
            }
            (ProcessPrim::Escapable, [process]) => {
                let (body, env) = body_of(process)?;
                let scope = *self
                    .scope
                    .insert(self.state.store.add(StoredObject::Identity));
                return self.enter(Context::Escapable(scope), body, &env);
            }
            (ProcessPrim::Escape, _) => return Err(Cause::Escape.into()),
            _ => return Err(Stuck::IllTyped.into()),
        };
        blocked(Term::Waiting(wait, span))
    }

    /// In source order the first operand goes on at once, as the branch that forked.
    fn fork(&mut self, operands: impl Iterator<Item = Term<'p>>) -> Flow<'p, Reduct<'p>> {
        let operands: Vec<_> = operands.map(Rc::new).collect();
        if self.script.any_order {
            return blocked(Term::Par(operands));
        }
        let flow = self.resume(&operands[0], &[]);
        join(&[], flow, &operands[1..]).map(Reduct::Value)
    }

    /// Runs the branch at `path` in `term`.
    pub(crate) fn resume(&mut self, term: &Term<'p>, path: &[usize]) -> Flow<'p> {
        self.spend(1)?;
        if let Term::Waiting(_, span) = term {
            self.reach(*span);
        }
        match term {
            Term::Start(expr, env) => self.eval(expr, env),
            Term::Continue(value) => Ok(value.clone()),
            Term::Waiting(Waiting::Present(_), _) => Ok(Datum::bool(true)),
            Term::Waiting(Waiting::Ticket(ticket, withdraw), span) => {
                let mut flow = self.unblock(*ticket, withdraw.is_some(), *span);
                // A branch that raises `Time.Zeno` is aborted while its offers still stand.
                if let Err(Jump::Abort(abort)) = &mut flow {
                    abort.cleanups.abort(term);
                }
                flow
            }
            Term::Waiting(Waiting::Canceller, _)
                if let Some(cause) = self.cancel_failure.take() =>
            {
                Err(cause.into())
            }
            Term::Waiting(..) | Term::Held(..) => Ok(Datum::UNIT),
            Term::Par(operands) => {
                let flow = self.resume(&operands[path[0]], &path[1..]);
                let joined = join(&operands[..path[0]], flow, &operands[path[0] + 1..]);
                match joined {
                    Ok(_) => self.state.store.note_join(),
                    Err(Jump::Abort(_)) => self.state.store.affect(Touch::EVERYTHING),
                    Err(_) => {}
                }
                joined
            }
            Term::Within(context, inner) => {
                let flow = self.resume(inner, path);
                let reduct = self.leave(context.clone(), flow);
                self.finish(reduct)
            }
        }
    }

    pub(crate) fn enter(
        &mut self,
        context: Context<'p>,
        body: &'p CoreExpr,
        env: &Env<'p>,
    ) -> Flow<'p, Reduct<'p>> {
        let flow = self.eval(body, env);
        self.leave(context, flow)
    }

    /// What a context becomes, given what its hole has become.
    pub(crate) fn leave(&mut self, context: Context<'p>, hole: Flow<'p>) -> Flow<'p, Reduct<'p>> {
        match hole {
            Ok(value) => self.fill(context, value),
            Err(Jump::Blocked(term)) => blocked(Term::Within(context, term)),
            Err(Jump::Abort(abort)) => self.unwind(context, abort),
            Err(stuck) => Err(stuck),
        }
    }

    fn fill(&mut self, context: Context<'p>, value: Datum<'p>) -> Flow<'p, Reduct<'p>> {
        match context {
            Context::Let([CoreBinding::Value(var, _), later @ ..], body, env) => {
                self.bind_all(later, body, env.bind(*var, value))
            }
            Context::Let(bindings, body, env) => self.bind_all(&bindings[1..], body, env),
            Context::Repeat(whole, env) => Ok(Reduct::Tail(whole, env)),
            Context::For { index, last, .. } if index == last => Ok(Reduct::Value(Datum::UNIT)),
            Context::For {
                code,
                index,
                last,
                env,
            } => self.count(code, index + if code.upward { 1 } else { -1 }, last, &env),
            Context::Try(attempt, env) => Ok(Reduct::Tail(
                &attempt.on_value.1,
                env.bind(attempt.on_value.0, value),
            )),
            Context::Until { .. } | Context::When(_) | Context::Control { .. } => {
                Ok(Reduct::Value(value))
            }
            Context::Protect(cleanup) => self
                .call(&cleanup, vec![Datum::UNIT])
                .map(|_| Reduct::Value(value)),
            Context::Escapable(_) => Ok(Reduct::Value(Datum::bool(false))),
            Context::Phrase(index) => {
                if let CorePhrase::Let(var, _) = self.code.phrases[index] {
                    self.define(*var, value)?;
                }
                self.phrases_from(index + 1)
            }
            Context::Main => {
                (self.result, self.state.top_level) = (Some(value), TopLevel::Finished);
                Ok(Reduct::Value(Datum::UNIT))
            }
        }
    }

    /// An exception stops at a `try`, and an escape at an `Escapable`; the clean-ups run there.
    fn unwind(&mut self, context: Context<'p>, mut abort: Box<Abort<'p>>) -> Flow<'p, Reduct<'p>> {
        match (context, &abort.cause) {
            (Context::Protect(cleanup), _) => abort.cleanups.0.push(Cleanup::Protect(cleanup)),
            (Context::Try(attempt, env), Cause::Raise(exception, place)) => {
                // The first exception wins, and that is the one being handled.
                if let Some(exit @ Cause::Exit(_)) = self.clean_up(&abort.cleanups)? {
                    return Err(exit.into());
                }
                self.raised_at = Some(*place);
                return Ok(Reduct::Tail(
                    &attempt.on_raise.1,
                    env.bind(attempt.on_raise.0, exception.clone()),
                ));
            }
            (Context::Escapable(scope), Cause::Escape)
                if self.cancelled.is_none_or(|aim| aim == scope) =>
            {
                self.cancelled = None;
                return match self.clean_up(&abort.cleanups)? {
                    Some(failure) => Err(failure.into()),
                    None => Ok(Reduct::Value(Datum::bool(true))),
                };
            }
            _ => {}
        }
        Err(Jump::Abort(abort))
    }

    /// Runs all the clean-ups, and gives the first `exit` among them, or else the first exception.
    pub(crate) fn clean_up(&mut self, cleanups: &Cleanups<'p>) -> Result<Option<Cause<'p>>, Stuck> {
        let mut failure = None;
        for (function, argument) in cleanups.calls() {
            match (self.call(&function, vec![argument]), &failure) {
                (Err(Jump::Stuck(stuck)), _) => return Err(*stuck),
                (Err(Jump::Abort(abort)), None) => failure = Some(abort.cause),
                (Err(Jump::Abort(abort)), Some(Cause::Raise(..)))
                    if matches!(abort.cause, Cause::Exit(_)) =>
                {
                    failure = Some(abort.cause);
                }
                _ => {}
            }
        }
        Ok(failure)
    }

    /// The top level is one branch: the phrases in order, and then the main process.
    pub(crate) fn phrases_from(&mut self, first: usize) -> Flow<'p, Reduct<'p>> {
        let empty = Env::default();
        for index in first..self.code.phrases.len() {
            self.site = None;
            match self.code.phrases[index] {
                CorePhrase::Let(var, value) => match self.eval(value, &empty) {
                    Ok(value) => self.define(*var, value)?,
                    // A value of the library is missed only where the program uses it.
                    Err(Jump::Stuck(ref stuck))
                        if let (Stuck::Native(name, _), None) = (&**stuck, self.site) =>
                    {
                        self.state.missing.insert(*var, name.clone());
                    }
                    other => return self.leave(Context::Phrase(index), other),
                },
                CorePhrase::Rec(group) => {
                    for (var, function) in group {
                        self.define(*var, Datum::closure(function, empty.clone()))?;
                    }
                }
            }
        }
        let Some(main) = self.state.main else {
            return self.fill(Context::Main, Datum::UNIT);
        };
        let (body, env) = body_of(&self.variable(main, &empty))?;
        self.enter(Context::Main, body, &env)
    }
}

/// What `left || hole || right` becomes, given what the hole has become.
pub fn join<'p>(left: &[Rc<Term<'p>>], hole: Flow<'p>, right: &[Rc<Term<'p>>]) -> Flow<'p> {
    let rest = match hole {
        Ok(_) if left.is_empty() && right.is_empty() => return Ok(Datum::UNIT),
        Ok(_) => None,
        Err(Jump::Blocked(term)) => Some(term),
        Err(Jump::Abort(mut abort)) => {
            let mut inner = std::mem::take(&mut abort.cleanups);
            left.iter().for_each(|term| abort.cleanups.abort(term));
            abort.cleanups.0.append(&mut inner.0);
            right.iter().for_each(|term| abort.cleanups.abort(term));
            return Err(Jump::Abort(abort));
        }
        Err(stuck) => return Err(stuck),
    };
    blocked(Term::par(
        left.iter()
            .cloned()
            .chain(rest)
            .chain(right.iter().cloned()),
    ))
}

/// `run (process e)` is `e`.
pub fn body_of<'p>(process: &Datum<'p>) -> Flow<'p, (&'p CoreExpr, Env<'p>)> {
    match process {
        Datum::Closure(closure) if closure.function.is_process => {
            Ok((&closure.function.body, closure.env.clone()))
        }
        _ => Err(Stuck::IllTyped.into()),
    }
}
