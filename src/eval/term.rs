//! What remains to be done: the terms that the rules rewrite.
//!
//! A term is a tree. Its leaves are the branches, in source order, and its inner nodes are the
//! parallel compositions and the evaluation contexts around them.

use std::rc::Rc;

use super::value::{Address, Datum, Env};
use crate::core::{CoreBinding, CoreExpr, For, Try, Var};
use crate::source::Span;

pub enum Term<'p> {
    /// A branch that can evaluate this.
    Start(&'p CoreExpr, Env<'p>),
    /// A branch that can go on with this value.
    Continue(Datum<'p>),
    Waiting(Waiting<'p>, Span),
    /// A branch that was ready when a hook was fired at this depth, and gives way to it.
    Held(usize, Rc<Term<'p>>),
    /// The operands that have not ended. None of them is a `Par` itself.
    Par(Vec<Rc<Term<'p>>>),
    Within(Context<'p>, Rc<Term<'p>>),
}

pub enum Waiting<'p> {
    Pause,
    Halt,
    Present(Condition),
    Immediate(Condition),
    /// With a selector, if there is one.
    Next(Condition, Option<Datum<'p>>),
    Value(Address),
    Sample(Address),
    /// With the function that withdraws it, unless it only sleeps.
    Ticket(Address, Option<Datum<'p>>),
    /// The branch that fired a hook at this depth.
    Caller(usize),
    /// The branch that is cancelling a scope, and goes on within the same step.
    Canceller,
}

/// A construct with a hole, in which a term runs.
#[derive(Clone)]
pub enum Context<'p> {
    /// The hole is the first of these bindings.
    Let(&'p [CoreBinding], &'p CoreExpr, Env<'p>),
    /// The body of this `loop` or `while`.
    Repeat(&'p CoreExpr, Env<'p>),
    For {
        code: &'p For,
        index: i64,
        last: i64,
        env: Env<'p>,
    },
    Try(&'p Try, Env<'p>),
    Until {
        condition: Condition,
        select: Option<Datum<'p>>,
        handler: &'p (Var, CoreExpr),
        env: Env<'p>,
    },
    When(Condition),
    Control {
        condition: Condition,
        select: Option<Datum<'p>>,
        is_active: bool,
    },
    Protect(Datum<'p>),
    /// With an object that names it.
    Escapable(Address),
    /// The top-level phrase of this index.
    Phrase(usize),
    /// The process that runs after the phrases.
    Main,
}

/// A configuration whose signals have been evaluated.
#[derive(Clone)]
pub enum Condition {
    Signal(Address),
    And(Rc<[Condition; 2]>),
    Or(Rc<[Condition; 2]>),
}

/// Which operand to take at each `Par` on the way down to a branch.
pub type BranchPath = Vec<usize>;

/// The clean-ups of aborted terms, in source order with the inner before the outer.
#[derive(Default)]
pub struct Cleanups<'p>(pub Vec<Cleanup<'p>>);

pub enum Cleanup<'p> {
    Protect(Datum<'p>),
    Withdraw(Datum<'p>),
}

impl<'p> Term<'p> {
    /// `operands || …`, flattened.
    pub fn par(operands: impl IntoIterator<Item = Rc<Term<'p>>>) -> Term<'p> {
        let mut all = Vec::new();
        for operand in operands {
            match &*operand {
                Term::Par(inner) => all.extend(inner.iter().cloned()),
                _ => all.push(operand),
            }
        }
        Term::Par(all)
    }

    /// Visits every branch that waits, suspended or not, from left to right.
    pub fn for_each_wait(&self, visit: &mut impl FnMut(&Waiting<'p>, Span)) {
        match self {
            Term::Start(..) | Term::Continue(_) => {}
            Term::Waiting(wait, span) => visit(wait, *span),
            Term::Held(_, inner) | Term::Within(_, inner) => inner.for_each_wait(visit),
            Term::Par(operands) => operands
                .iter()
                .for_each(|operand| operand.for_each_wait(visit)),
        }
    }
}

impl<'p> Cleanups<'p> {
    /// Adds those of `term`, which is aborted.
    pub fn abort(&mut self, term: &Term<'p>) {
        match term {
            Term::Waiting(Waiting::Ticket(_, Some(withdraw)), _) => {
                self.0.push(Cleanup::Withdraw(withdraw.clone()));
            }
            Term::Start(..) | Term::Continue(_) | Term::Waiting(..) => {}
            Term::Held(_, inner) => self.abort(inner),
            Term::Par(operands) => operands.iter().for_each(|operand| self.abort(operand)),
            Term::Within(context, inner) => {
                self.abort(inner);
                if let Context::Protect(cleanup) = context {
                    self.0.push(Cleanup::Protect(cleanup.clone()));
                }
            }
        }
    }

    /// The calls to make. Every blocked branch withdraws, rightmost first, before any cleans up.
    pub fn calls(&self) -> Vec<(Datum<'p>, Datum<'p>)> {
        let withdrawals = self.0.iter().rev().filter_map(|cleanup| match cleanup {
            Cleanup::Withdraw(function) => Some((function.clone(), Datum::Int(0))),
            Cleanup::Protect(_) => None,
        });
        let cleanups = self.0.iter().map(|cleanup| match cleanup {
            Cleanup::Withdraw(function) => (function.clone(), Datum::Int(1)),
            Cleanup::Protect(function) => (function.clone(), Datum::UNIT),
        });
        withdrawals.chain(cleanups).collect()
    }
}
