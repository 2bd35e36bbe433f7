//! Blocking on a ticket, hooks and cancelling: the rules beneath the library's concurrency modules.

use std::rc::Rc;

use super::footprint::Touch;
use super::state::{Cause, Flow, Rewriter, Stuck};
use super::term::{BranchPath, Cleanups, Context, Term, Waiting};
use super::value::{Address, Datum, StoredObject, Ticket};
use crate::abi::time::Ticks;
use crate::core::Predefined;
use crate::source::Span;

impl<'p> Rewriter<'_, 'p> {
    /// The ticket of the running branch.
    pub(crate) fn own_ticket(&mut self) -> Address {
        *self.ticket.get_or_insert_with(|| {
            self.state
                .store
                .add(StoredObject::Ticket(Ticket::default()))
        })
    }

    pub(crate) fn block(&mut self, deadline: Ticks, is_working: bool) -> Address {
        let (address, deadline) = (
            self.own_ticket(),
            (deadline != Ticks::NEVER).then_some(deadline),
        );
        self.state.has_workers |= is_working;
        self.state.store.set_ticket(
            address,
            Ticket {
                deadline,
                is_working,
                ..Ticket::default()
            },
        );
        address
    }

    /// A blocked branch goes on, and may be told whether its deadline expired.
    pub(crate) fn unblock(&mut self, address: Address, is_told: bool, span: Span) -> Flow<'p> {
        let ticket = self.state.store.ticket(address);
        self.state.store.set_ticket(address, Ticket::default());
        self.ticket = Some(address);
        if ticket.is_zeno {
            return Err(Cause::Raise(Datum::exception(Predefined::Zeno, None), span).into());
        }
        Ok(Datum::bool(is_told && ticket.has_expired))
    }

    pub(crate) fn wake(&mut self, ticket: &Datum<'p>, keeps_deadline: bool) -> Result<(), Stuck> {
        let (address, ticket) = self.ticket_of(ticket)?;
        let deadline = ticket.deadline.filter(|_| keeps_deadline);
        self.state.store.set_ticket(
            address,
            Ticket {
                is_ready: true,
                deadline,
                ..ticket
            },
        );
        Ok(())
    }

    /// 0 if the branch could run now, 1 if it is suspended, 2 if its deadline has expired.
    pub(crate) fn status(&mut self, ticket: &Datum<'p>) -> Result<i64, Stuck> {
        let (address, ticket) = self.ticket_of(ticket)?;
        if ticket.has_expired {
            return Ok(2);
        }
        // The running branch cannot have changed the contexts around a blocked one.
        let root = self.state.root.clone();
        let is_it = |wait: &Waiting| matches!(wait, Waiting::Ticket(own, _) if *own == address);
        let mut term = &*root;
        let mut path = find(term, &is_it).unwrap_or_default().into_iter();
        loop {
            term = match term {
                Term::Par(operands) => match path.next() {
                    Some(index) => &operands[index],
                    None => return Ok(0),
                },
                Term::Within(context, _) if !self.is_open(context)? => return Ok(1),
                Term::Within(_, inner) => inner,
                _ => return Ok(0),
            };
        }
    }

    fn ticket_of(&self, value: &Datum<'p>) -> Result<(Address, Ticket), Stuck> {
        match (value, self.state.store.object(value)) {
            (Datum::Object(address), Some(StoredObject::Ticket(_))) => {
                Ok((*address, self.state.store.ticket(*address)))
            }
            _ => Err(Stuck::IllTyped),
        }
    }

    /// Holds back the branches that are ready already, and wakes those of a hook.
    pub(crate) fn fire(&mut self, tickets: &[Datum<'p>]) -> Flow<'p, ()> {
        self.state.store.affect(Touch::EVERYTHING);
        self.state.hook_depth += 1;
        self.state.root = self.hold(&self.state.root.clone())?;
        Ok(tickets
            .iter()
            .try_for_each(|ticket| self.wake(ticket, false))?)
    }

    fn hold(&mut self, term: &Rc<Term<'p>>) -> Result<Rc<Term<'p>>, Stuck> {
        Ok(Rc::new(match &**term {
            Term::Par(operands) => Term::Par(
                operands
                    .iter()
                    .map(|operand| self.hold(operand))
                    .collect::<Result<_, _>>()?,
            ),
            Term::Within(context, inner) if self.is_open(context)? => {
                Term::Within(context.clone(), self.hold(inner)?)
            }
            branch if self.is_ready(branch)? => Term::Held(self.state.hook_depth, term.clone()),
            _ => return Ok(term.clone()),
        }))
    }

    /// All that the latest fire woke has blocked. Gives its caller, unless that was aborted.
    pub(crate) fn end_fire(&mut self) -> Option<BranchPath> {
        let depth = self.state.hook_depth;
        self.state.hook_depth -= 1;
        self.state.root = release(&self.state.root, depth);
        find(
            &self.state.root,
            &|wait| matches!(wait, Waiting::Caller(own) if *own == depth),
        )
    }

    /// Aborts the `Escapable` of that name, and has the branch that asked for it go on.
    pub(crate) fn cancel(&mut self, scope: Address) -> Flow<'p> {
        self.state.store.affect(Touch::EVERYTHING);
        let is_canceller = |wait: &Waiting| matches!(wait, Waiting::Canceller);
        let mut cleanups = Cleanups::default();
        let rest = without(&self.state.root, scope, &mut cleanups);
        self.ticket = None;
        self.cancel_failure = if find(&rest, &is_canceller).is_some() {
            (self.state.root, self.cancelled) = (rest, None);
            self.clean_up(&cleanups)?
        } else {
            Some(Cause::Escape)
        };
        let root = self.state.root.clone();
        self.resume(&root, &find(&root, &is_canceller).ok_or(Stuck::IllTyped)?)
    }
}

/// The term once that `Escapable` has been aborted.
fn without<'p>(term: &Rc<Term<'p>>, scope: Address, cleanups: &mut Cleanups<'p>) -> Rc<Term<'p>> {
    Rc::new(match &**term {
        Term::Within(Context::Escapable(own), inner) if *own == scope => {
            cleanups.abort(inner);
            Term::Continue(Datum::bool(true))
        }
        Term::Within(context, inner) => {
            Term::Within(context.clone(), without(inner, scope, cleanups))
        }
        Term::Par(operands) => Term::Par(
            operands
                .iter()
                .map(|operand| without(operand, scope, cleanups))
                .collect(),
        ),
        _ => return term.clone(),
    })
}

fn release<'p>(term: &Rc<Term<'p>>, depth: usize) -> Rc<Term<'p>> {
    match &**term {
        Term::Held(own, branch) if *own == depth => branch.clone(),
        Term::Par(operands) => Rc::new(Term::Par(
            operands
                .iter()
                .map(|operand| release(operand, depth))
                .collect(),
        )),
        Term::Within(context, inner) => {
            Rc::new(Term::Within(context.clone(), release(inner, depth)))
        }
        _ => term.clone(),
    }
}

fn find<'p>(term: &Term<'p>, is_it: &impl Fn(&Waiting<'p>) -> bool) -> Option<BranchPath> {
    match term {
        Term::Waiting(wait, _) => is_it(wait).then(Vec::new),
        Term::Held(_, inner) | Term::Within(_, inner) => find(inner, is_it),
        Term::Par(operands) => operands.iter().enumerate().find_map(|(index, operand)| {
            let mut path = find(operand, is_it)?;
            path.insert(0, index);
            Some(path)
        }),
        Term::Start(..) | Term::Continue(_) => None,
    }
}
