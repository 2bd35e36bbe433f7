//! Makes states comparable.
//!
//! A state is written out with only what its future can depend on: the variables that the
//! remaining code mentions, and the objects that those reach, numbered in the order they are met.
//! Times count from the clock. The fingerprint is the 128-bit digest of that text.

use std::rc::Rc;

use md5::{Digest, Md5};
use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{EvalCode, mentions};
use super::state::{Detail, State, Stuck};
use super::term::{Condition, Context, Term, Waiting};
use super::value::{Address, Datum, Env, EnvEntry, Store, StoredObject};
use crate::abi::time::Ticks;
use crate::core::{CoreBinding, CoreExpr, Var};

/// A longer state is refused.
const MOST_BYTES: usize = 64 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Fingerprint(u128);

#[derive(Default)]
pub struct Fingerprinter {
    /// The variables that a piece of code mentions, by its kind and its address.
    mentioned: FxHashMap<(Piece, usize), Rc<FxHashSet<Var>>>,
    text: Vec<u8>,
    /// The total length of what has been written.
    pub work: usize,
    /// The objects of the last state, in an order that equal states share.
    pub met: Vec<Address>,
    /// Its deadlines and its readings of the clock, in nanoseconds from now.
    pub times: Vec<i64>,
    numbers: FxHashMap<Address, u64>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Piece {
    Expr,
    AfterBinding,
    Group,
    Handlers,
    AfterTry,
}

impl Fingerprinter {
    pub fn state<'p>(
        &mut self,
        code: &EvalCode<'p>,
        detail: &Detail,
        state: &State<'p>,
    ) -> Result<Fingerprint, Stuck> {
        let mut writer = self.writer(&state.store, state.clock, false);
        writer.number(state.top_level as u64);
        writer.number(state.main.map_or(0, |main| u64::from(main.0) + 1));
        writer.number(state.hook_depth as u64);
        writer.number(state.still_rounds.into());
        writer.number(if detail.instant { state.instant } else { 0 });
        writer.rounds_times = detail.rounds_times;
        if detail.clock || detail.keeps_clock {
            writer.span(state.clock);
        }
        for (deadline, signal, value) in &state.postponed {
            writer.values(&[
                Datum::Moment(*deadline),
                Datum::Object(*signal),
                value.clone(),
            ]);
        }
        writer.term(&state.root);
        for var in &code.varying {
            writer.option(state.globals.get(var));
        }
        writer.values(&state.at_exit);
        for (signal, value) in &state.deferred {
            writer.values(&[Datum::Object(*signal), value.clone()]);
        }
        writer.finish()
    }

    /// What an observer sees of a value, who cannot look into functions, processes and local
    /// signals. Also says whether there was any of those.
    pub fn observed<'p>(
        &mut self,
        store: &Store<'p>,
        value: &Datum<'p>,
    ) -> Result<(Fingerprint, bool), Stuck> {
        let mut writer = self.writer(store, Ticks::ZERO, true);
        writer.value(value);
        Ok((writer.finish()?, writer.has_hidden))
    }

    fn writer<'a, 'p>(
        &'a mut self,
        store: &'a Store<'p>,
        clock: Ticks,
        is_observer: bool,
    ) -> StateWriter<'a, 'p> {
        self.text.clear();
        self.numbers.clear();
        self.met.clear();
        self.times.clear();
        StateWriter {
            owner: self,
            store,
            clock,
            is_observer,
            rounds_times: false,
            has_hidden: false,
            inside: FxHashSet::default(),
        }
    }
}

pub fn nanoseconds(seconds: f64) -> i64 {
    (seconds * 1e9).round() as i64
}

struct StateWriter<'a, 'p> {
    owner: &'a mut Fingerprinter,
    store: &'a Store<'p>,
    clock: Ticks,
    rounds_times: bool,
    is_observer: bool,
    has_hidden: bool,
    /// The mutable blocks that an observer is looking into.
    inside: FxHashSet<Address>,
}

impl<'p> StateWriter<'_, 'p> {
    fn finish(&mut self) -> Result<Fingerprint, Stuck> {
        let mut written = 0;
        while let Some(address) = self.owner.met.get(written) {
            self.object(self.store.get(*address));
            written += 1;
        }
        let text = &self.owner.text;
        self.owner.work += text.len();
        if text.len() > MOST_BYTES {
            return Err(Stuck::TooLarge);
        }
        Ok(Fingerprint(u128::from_le_bytes(Md5::digest(text).into())))
    }

    fn term(&mut self, term: &Term<'p>) {
        match term {
            Term::Start(CoreExpr::Const(constant), _) => self.tag(b'c').value(&constant.into()),
            Term::Start(expr, env) => self.tag(b's').expr(expr, env),
            Term::Continue(value) => self.tag(b'c').value(value),
            Term::Waiting(wait, _) => self.wait(wait),
            Term::Held(depth, branch) => self.tag(b'h').number(*depth as u64).term(branch),
            Term::Par(operands) => {
                self.tag(b'|').number(operands.len() as u64);
                operands.iter().for_each(|operand| self.term(operand));
            }
            Term::Within(context, inner) => {
                self.tag(b'(').context(context);
                self.term(inner);
            }
        }
    }

    fn wait(&mut self, wait: &Waiting<'p>) {
        match wait {
            Waiting::Pause => self.tag(b'p'),
            Waiting::Halt => self.tag(b'H'),
            Waiting::Present(condition) => self.tag(b'?').condition(condition),
            Waiting::Immediate(condition) => self.tag(b'i').condition(condition),
            Waiting::Next(condition, select) => {
                self.tag(b'n').condition(condition).option(select.as_ref())
            }
            Waiting::Value(signal) => self.tag(b'v').address(*signal),
            Waiting::Sample(signal) => self.tag(b'g').address(*signal),
            Waiting::Ticket(ticket, withdraw) => {
                self.tag(b't').address(*ticket).option(withdraw.as_ref())
            }
            Waiting::Canceller => self.tag(b'x'),
            Waiting::Caller(depth) => self.tag(b'f').number(*depth as u64),
        };
    }

    fn context(&mut self, context: &Context<'p>) {
        match context {
            Context::Let(bindings, body, env) => {
                let rest = bindings[1..].iter().flat_map(|binding| match binding {
                    CoreBinding::Value(_, value) | CoreBinding::Effect(value) => vec![value],
                    CoreBinding::Rec(group) => {
                        group.iter().map(|(_, function)| &function.body).collect()
                    }
                });
                self.tag(b'l').code(
                    Piece::AfterBinding,
                    &bindings[0],
                    rest.chain([*body]),
                    env,
                    true,
                );
            }
            Context::Repeat(whole, env) => self.tag(b'r').expr(whole, env),
            Context::For {
                code,
                index,
                last,
                env,
            } => {
                self.tag(b'f')
                    .number(*index as u64)
                    .number(*last as u64)
                    .expr(&code.body, env);
            }
            Context::Try(attempt, env) => {
                self.tag(b't').code(
                    Piece::AfterTry,
                    *attempt,
                    [&attempt.on_value.1, &attempt.on_raise.1],
                    env,
                    true,
                );
            }
            Context::Until {
                condition,
                select,
                handler,
                env,
            } => {
                self.tag(b'u')
                    .condition(condition)
                    .option(select.as_ref())
                    .expr(&handler.1, env);
            }
            Context::When(condition) => _ = self.tag(b'w').condition(condition),
            Context::Control {
                condition,
                select,
                is_active,
            } => {
                self.tag(if *is_active { b'C' } else { b'c' })
                    .condition(condition)
                    .option(select.as_ref());
            }
            Context::Protect(cleanup) => self.tag(b'p').value(cleanup),
            Context::Escapable(scope) => _ = self.tag(b'e').address(*scope),
            Context::Phrase(index) => _ = self.tag(b';').number(*index as u64),
            Context::Main => _ = self.tag(b'm'),
        }
    }

    fn condition(&mut self, condition: &Condition) -> &mut Self {
        match condition {
            Condition::Signal(signal) => self.address(*signal),
            Condition::And(sides) => self.tag(b'&').condition(&sides[0]).condition(&sides[1]),
            Condition::Or(sides) => self.tag(b'|').condition(&sides[0]).condition(&sides[1]),
        }
    }

    fn expr(&mut self, expr: &'p CoreExpr, env: &Env<'p>) {
        self.code(Piece::Expr, expr, [expr], env, true);
    }

    /// Writes which code this is, and the values of the variables that it, or the local functions
    /// that it calls, or the handlers that it `can_exit` to, may read.
    fn code<T>(
        &mut self,
        piece: Piece,
        at: &T,
        exprs: impl IntoIterator<Item = &'p CoreExpr>,
        env: &Env<'p>,
        can_exit: bool,
    ) {
        self.number(std::ptr::from_ref(at).addr() as u64);
        let mut live = vec![self.mentioned(piece, at, exprs)];
        let is_live = |live: &[Rc<FxHashSet<Var>>], var| live.iter().any(|vars| vars.contains(var));
        for (entry, _) in env.scopes() {
            match entry {
                EnvEntry::Value(var, value) if is_live(&live, var) => self.value(value),
                EnvEntry::Rec(group) if group.iter().any(|(var, _)| is_live(&live, var)) => {
                    let bodies = group.iter().map(|(_, function)| &function.body);
                    live.push(self.mentioned(Piece::Group, &group[0], bodies));
                }
                EnvEntry::Exits(catch) if can_exit => {
                    let handlers = catch.handlers.iter().map(|(_, _, code)| code);
                    live.push(self.mentioned(Piece::Handlers, *catch, handlers));
                }
                _ => {}
            }
        }
        self.tag(b'.');
    }

    fn mentioned<T>(
        &mut self,
        piece: Piece,
        at: &T,
        exprs: impl IntoIterator<Item = &'p CoreExpr>,
    ) -> Rc<FxHashSet<Var>> {
        let known = self
            .owner
            .mentioned
            .entry((piece, std::ptr::from_ref(at).addr()));
        let vars = known.or_insert_with(|| {
            let mut vars = FxHashSet::default();
            exprs.into_iter().for_each(|expr| mentions(expr, &mut vars));
            Rc::new(vars)
        });
        vars.clone()
    }

    fn value(&mut self, value: &Datum<'p>) {
        if self.owner.text.len() > MOST_BYTES {
            return;
        }
        if let Some(bytes) = self.store.bytes(value).filter(|_| self.is_observer) {
            return self.bytes(bytes);
        }
        match value {
            Datum::Int(n) => _ = self.tag(b'i').number(*n as u64),
            Datum::Int32(n) => _ = self.tag(b'l').number(*n as u64),
            Datum::Int64(n) => _ = self.tag(b'L').number(*n as u64),
            Datum::Float(x) => _ = self.tag(b'f').number(x.to_bits()),
            Datum::Time(time) => self.time(*time),
            Datum::Moment(moment) => self.moment(*moment),
            Datum::Text(bytes) => self.bytes(bytes),
            Datum::Block(tag, fields) => self.tag(b'b').number((*tag).into()).values(fields),
            Datum::Closure(_) if self.is_observer => self.hide(),
            Datum::Closure(closure) => {
                let body = &closure.function.body;
                self.tag(b'\\').number(closure.given as u64).code(
                    Piece::Expr,
                    body,
                    [body],
                    &closure.env,
                    false,
                );
            }
            Datum::Object(address) => match self.store.get(*address) {
                // An observer sees contents alone, and does not follow a cycle.
                StoredObject::Block(tag, fields)
                    if self.is_observer && self.inside.insert(*address) =>
                {
                    self.tag(b'b').number((*tag).into()).values(fields);
                    self.inside.remove(address);
                }
                StoredObject::Block(..) if self.is_observer => self.hide(),
                _ => _ = self.address(*address),
            },
        }
    }

    fn object(&mut self, object: &StoredObject<'p>) {
        match object {
            StoredObject::Block(tag, fields) => self.tag(b'b').number((*tag).into()).values(fields),
            StoredObject::Bytes(bytes) => self.bytes(bytes),
            StoredObject::Identity => _ = self.tag(b'e'),
            StoredObject::Signal(signal) if self.is_observer => match signal.port {
                Some(port) => _ = self.tag(b'p').number(port as u64),
                None => self.hide(),
            },
            StoredObject::Signal(signal) => {
                self.tag(b's')
                    .number(u64::from(signal.is_memory) * 2 + u64::from(signal.was_present));
                self.number(signal.declared.file.0.into())
                    .number(signal.declared.start.into());
                self.option(signal.gather.as_ref())
                    .option(signal.now.as_ref());
                self.value(&signal.default);
                self.value(&signal.last);
            }
            StoredObject::Ticket(ticket) => {
                let flags = [
                    ticket.is_ready,
                    ticket.has_expired,
                    ticket.is_zeno,
                    ticket.is_working,
                ];
                self.tag(b't')
                    .number(flags.iter().fold(0, |all, flag| all * 2 + u64::from(*flag)));
                self.option(ticket.deadline.map(Datum::Moment).as_ref());
                ticket.left.into_iter().for_each(|left| self.span(left));
            }
        }
    }

    fn hide(&mut self) {
        self.tag(b'_').has_hidden = true;
    }

    fn time(&mut self, time: f64) {
        let offset = nanoseconds(time - self.clock.seconds());
        self.owner.times.push(offset);
        self.tag(b'T').number(offset as u64);
    }

    fn moment(&mut self, moment: Ticks) {
        if moment == Ticks::NEVER {
            self.tag(b'N');
            return;
        }
        let offset = moment.nanoseconds_from(self.clock);
        self.owner.times.push(offset);
        self.tag(b'M').number(offset as u64);
        if !self.rounds_times {
            let gap = Ticks(moment.0.abs_diff(self.clock.0));
            self.tag(u8::from(moment < self.clock)).span(gap);
        }
    }

    fn span(&mut self, span: Ticks) {
        if self.rounds_times {
            self.tag(b'S')
                .number(span.nanoseconds_from(Ticks::ZERO) as u64);
        } else {
            self.tag(b'S')
                .number((span.0 >> 64) as u64)
                .number(span.0 as u64);
        }
    }

    fn address(&mut self, address: Address) -> &mut Self {
        let number = *self.owner.numbers.entry(address).or_insert_with(|| {
            self.owner.met.push(address);
            self.owner.met.len() as u64
        });
        self.tag(b'@').number(number)
    }

    fn values(&mut self, values: &[Datum<'p>]) {
        self.number(values.len() as u64);
        values.iter().for_each(|value| self.value(value));
    }

    fn option(&mut self, value: Option<&Datum<'p>>) -> &mut Self {
        self.values(value.map_or(&[], std::slice::from_ref));
        self
    }

    fn bytes(&mut self, bytes: &[u8]) {
        self.tag(b'"')
            .number(bytes.len() as u64)
            .owner
            .text
            .extend(bytes);
    }

    fn tag(&mut self, tag: u8) -> &mut Self {
        self.owner.text.push(tag);
        self
    }

    /// Seven bits to a byte, with the eighth set on all but the last.
    fn number(&mut self, mut number: u64) -> &mut Self {
        while number >= 0x80 {
            self.tag(number as u8 | 0x80);
            number >>= 7;
        }
        self.tag(number as u8)
    }
}
