//! The clock and the timers.

use super::fingerprint::nanoseconds;
use super::footprint::Touch;
use super::gcd;
use super::primitive::raise;
use super::state::{Flow, Need, Rewriter, Stuck};
use super::term::{Term, Waiting};
use super::value::{Address, Datum, Ticket};
use crate::abi::time::Ticks;
use crate::core::Predefined;
use crate::source::Span;

/// This many rounds of timers in a row that leave the clock in place raise `Time.Zeno`.
const ZENO_ROUNDS: u32 = 10_000;

impl<'p> Rewriter<'_, 'p> {
    /// `clock`, and the natives on moments.
    pub(crate) fn time_native(
        &mut self,
        name: &str,
        args: &[Datum<'p>],
    ) -> Result<Datum<'p>, Stuck> {
        let now = self.state.clock;
        Ok(match (name, args) {
            ("clock", _) if self.detail.clock => Datum::Float(now.seconds()),
            ("clock", _) => Datum::Time(now.seconds()),
            ("moment_in", [seconds]) => Datum::Moment(self.moment_in(seconds)?),
            ("moment_at", _) if !self.detail.clock => return Err(Stuck::Needs(Need::Clock)),
            ("moment_at", [seconds]) => Datum::Moment(Ticks::of_seconds(seconds.float()?).max(now)),
            ("moment_order", [a, b]) => Datum::Int(a.moment().cmp(&b.moment()) as i64),
            ("moment_age", [moment]) => {
                self.detail.measure_time()?;
                Datum::Float(now.since(moment.moment()).seconds())
            }
            ("moment_next_turn", [due, period]) => Datum::Moment(
                due.moment()
                    .next_turn(Ticks::of_seconds(period.float()?), now),
            ),
            _ => return Err(Stuck::IllTyped),
        })
    }

    pub(crate) fn moment_in(&mut self, seconds: &Datum<'p>) -> Result<Ticks, Stuck> {
        let seconds = seconds.float()?;
        if seconds.is_finite() {
            self.script.delays = gcd(self.script.delays, nanoseconds(seconds).unsigned_abs());
        }
        Ok(self.state.clock.plus(Ticks::of_seconds(seconds)))
    }

    pub(crate) fn postpone(
        &mut self,
        seconds: &Datum<'p>,
        signal: &Datum<'p>,
        value: &Datum<'p>,
        span: Span,
    ) -> Flow<'p, ()> {
        let (deadline, signal) = (self.moment_in(seconds)?, self.signal(signal)?);
        let state = &mut self.state;
        state.store.affect(Touch::EVERYTHING);
        if deadline == state.clock && state.still_rounds >= ZENO_ROUNDS {
            state.still_rounds = 0;
            return Err(raise(Predefined::Zeno, None, span));
        }
        if deadline != Ticks::NEVER {
            let place = state
                .postponed
                .partition_point(|(other, ..)| *other <= deadline);
            state
                .postponed
                .insert(place, (deadline, signal, value.clone()));
        }
        Ok(())
    }

    /// The instant has ended. A worker's timer runs in the time that follows if every context around
    /// it is open.
    pub(crate) fn review_work(&mut self, term: &Term<'p>, is_closed: bool) -> Result<(), Stuck> {
        match term {
            Term::Par(operands) => operands
                .iter()
                .try_for_each(|operand| self.review_work(operand, is_closed)),
            Term::Within(context, inner) => {
                let is_closed = is_closed || !self.is_open(context)?;
                self.review_work(inner, is_closed)
            }
            Term::Waiting(Waiting::Ticket(address, _), _) => {
                let (mut ticket, now) = (self.state.store.ticket(*address), self.state.clock);
                if ticket.is_working && is_closed {
                    ticket.left = ticket
                        .left
                        .or(ticket.deadline.take().map(|end| end.since(now)));
                } else if let Some(left) = ticket.left.take() {
                    ticket.deadline = Some(now.plus(left));
                }
                self.state.store.set_ticket(*address, ticket);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// The branches' pending timers, from left to right.
    fn timers(&self) -> Vec<(Address, Ticks)> {
        let mut timers = Vec::new();
        self.state.root.for_each_wait(&mut |wait, _| {
            if let Waiting::Ticket(ticket, _) = wait {
                timers.extend(
                    self.state
                        .store
                        .ticket(*ticket)
                        .deadline
                        .map(|time| (*ticket, time)),
                );
            }
        });
        timers
    }

    pub fn deadlines(&self) -> impl Iterator<Item = Ticks> {
        let postponed = self.state.postponed.iter().map(|(time, ..)| *time);
        self.timers()
            .into_iter()
            .map(|(_, time)| time)
            .chain(postponed)
    }

    /// Moves the clock to `time`, and has the timers up to `due` expire.
    pub fn expire(&mut self, time: Ticks, due: Ticks) {
        let timers = self.timers();
        let state = &mut self.state;
        state.still_rounds = if time > state.clock {
            0
        } else {
            state.still_rounds + 1
        };
        state.clock = state.clock.max(time);
        for (address, _) in timers.into_iter().filter(|(_, deadline)| *deadline <= due) {
            let is_zeno = state.still_rounds >= ZENO_ROUNDS;
            state.still_rounds %= ZENO_ROUNDS;
            let expired = Ticket {
                is_ready: true,
                has_expired: true,
                is_zeno,
                ..Ticket::default()
            };
            state.store.set_ticket(address, expired);
        }
        let count = state
            .postponed
            .partition_point(|(deadline, ..)| *deadline <= due);
        let emissions = state
            .postponed
            .drain(..count)
            .map(|(_, signal, value)| (signal, value));
        state.deferred.extend(emissions);
    }
}

impl Datum<'_> {
    /// The library's `never` is no moment.
    pub fn moment(&self) -> Ticks {
        match self {
            Datum::Moment(moment) => *moment,
            _ => Ticks::NEVER,
        }
    }
}
