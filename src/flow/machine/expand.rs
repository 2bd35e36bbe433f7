//! From an expression that takes time to a plan: its sequences, choices and loops.
//!
//! Each expression is given the segment that takes its value, and becomes the code that runs until
//! its first wait. The expansion is hopeful: a signal is local, a process is known and a parameter is
//! constant until a use says otherwise. That is then a *finding*, and the expansion starts afresh.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::{BodyCopy, ProcessValue};
use super::plan::{MachinePlan, PlanPart, SegmentId, Thread};
use super::report::Obstacle;
use super::signals::{Interest, LocalSignal};
use super::state::{Mask, NameSupply, Slot, compare, prim};
use crate::core::build::{branch, int, scope};
use crate::core::{
    Catch, CatchLabel, Comparison, Constant, CoreBinding, CoreConfig, CoreExpr, CoreFunction, For,
    Kind, Prim, Reactive, Switch, Try, Var,
};
use crate::source::{Sources, Span};

/// Findings rarely lead to others, so a few attempts are enough.
const MOST_ATTEMPTS: usize = 16;

/// What is known of the variables around the expression.
#[derive(Default)]
pub struct Definitions {
    /// Each with whether it is recursive.
    pub functions: FxHashMap<Var, (Arc<CoreFunction>, bool)>,
    pub numbers: FxHashMap<Var, i64>,
    pub globals: FxHashSet<Var>,
}

/// Sets of the source's variables, which only grow.
#[derive(Default)]
pub struct Findings {
    /// The signals and processes that are needed as values.
    pub escaping: FxHashSet<Var>,
    /// The parameters that differ from one tail call to another.
    pub varying: FxHashSet<Var>,
    /// The local signals whose values are read, and those whose past is.
    pub valued: FxHashSet<Var>,
    pub remembered: FxHashSet<Var>,
}

/// What a variable of the source stands for.
#[derive(Clone)]
pub enum Standin {
    Variable(Var),
    Constant(Constant),
    /// An index into the local signals.
    Signal(usize),
    Process(Rc<ProcessValue>),
}

/// One copy of a body. Number 0 is what surrounds the machine.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct CopyId(pub usize);

/// Where the code being expanded stands.
#[derive(Clone, Copy)]
pub struct Standpoint {
    pub copy: CopyId,
    /// The first site of its thread.
    pub first_site: usize,
    /// The scan of the innermost thread around it that is under no gate.
    pub rescan: SegmentId,
    pub is_gated: bool,
    /// The innermost place in the user's code.
    pub place: Option<Span>,
}

pub struct Expander<'a, 'b> {
    pub names: &'a mut NameSupply<'b>,
    pub sources: &'a Sources,
    pub definitions: &'a Definitions,
    pub findings: &'a mut Findings,
    pub plan: MachinePlan,
    pub at: Standpoint,
    /// Those of the thread or scope being expanded, so far.
    pub parts: Vec<PlanPart>,
    /// Those of the `until`s around it.
    pub handlers: Vec<SegmentId>,
    /// The copy around each copy.
    pub copies: Vec<CopyId>,
    pub meanings: FxHashMap<(CopyId, Var), Standin>,
    pub labels: FxHashMap<(CopyId, CatchLabel), CatchLabel>,
    pub signals: Vec<LocalSignal>,
    pub interests: Vec<Interest>,
    pub instances: Vec<BodyCopy>,
    pub summary: Expanded,
    /// How many more operations it may copy.
    pub room: isize,
}

/// What an expansion met.
#[derive(Default)]
pub struct Expanded {
    /// Where its `||` are, the outermost first.
    pub pars: Vec<Span>,
    /// Without those that only wait for a `||` within them.
    pub threads: usize,
    pub locals: usize,
    /// The outside signals that it waits for, and whether it reacts to one within the instant.
    pub outside: Vec<Var>,
    pub polls_outside: bool,
    pub size: usize,
}

/// A plan, with its outermost thread, which starts at site 0.
pub struct Draft {
    pub plan: MachinePlan,
    pub root: Thread,
    /// The segment at which that thread ends, and where it is to leave its value.
    pub end: (SegmentId, Option<Slot>),
    pub summary: Expanded,
}

pub type Expansion<T> = Result<T, Obstacle>;

/// The plan of an expression, if it can be a machine of at most `room` operations.
pub fn expand(
    names: &mut NameSupply<'_>,
    sources: &Sources,
    definitions: &Definitions,
    (expr, gives_value): (&CoreExpr, bool),
    room: usize,
) -> Expansion<Draft> {
    let mut findings = Findings::default();
    for _ in 0..MOST_ATTEMPTS {
        let known = findings.count();
        let mut expander = Expander {
            plan: MachinePlan::new(names),
            names,
            sources,
            definitions,
            findings: &mut findings,
            at: Standpoint {
                copy: CopyId(1),
                first_site: 0,
                rescan: SegmentId(0),
                is_gated: false,
                place: None,
            },
            parts: Vec::new(),
            handlers: Vec::new(),
            copies: vec![CopyId(0); 2],
            meanings: FxHashMap::default(),
            labels: FxHashMap::default(),
            signals: Vec::new(),
            interests: Vec::new(),
            instances: Vec::new(),
            summary: Expanded::default(),
            room: room as isize,
        };
        let result = gives_value.then(|| expander.names.vars.fresh("result", Kind::Any));
        let end = expander.segment(result.into_iter().collect());
        let slot = result.map(|_| expander.plan.state.slot(Kind::Any));
        let (root, _) = expander.thread(true, |this| this.expr(expr, end))?;
        expander.check_room()?;
        expander.summary.size = room - expander.room as usize;
        expander.summary.locals = expander.signals.len();
        if expander.findings.count() == known {
            return Ok(Draft {
                plan: expander.plan,
                root,
                end: (end, slot),
                summary: expander.summary,
            });
        }
    }
    Err(Obstacle::TooLarge)
}

impl Findings {
    fn count(&self) -> usize {
        self.escaping.len() + self.varying.len() + self.valued.len() + self.remembered.len()
    }
}

impl Standin {
    pub fn is(&self, other: &Standin) -> bool {
        match (self, other) {
            (Standin::Variable(a), Standin::Variable(b)) => a == b,
            // Unlike `==`, this tells the two zeros apart.
            (Standin::Constant(Constant::Float(a)), Standin::Constant(Constant::Float(b))) => {
                a.to_bits() == b.to_bits()
            }
            (Standin::Constant(a), Standin::Constant(b)) => a == b,
            (Standin::Signal(a), Standin::Signal(b)) => a == b,
            (Standin::Process(a), Standin::Process(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }
}

impl Expander<'_, '_> {
    /// The code that starts the expression. Its value goes to `next`.
    pub fn expr(&mut self, expr: &CoreExpr, next: SegmentId) -> Expansion<CoreExpr> {
        self.room -= 1;
        self.check_room()?;
        if is_plain(expr) {
            let value = self.plain(expr);
            return Ok(self.finish(value, next));
        }
        Ok(match expr {
            CoreExpr::Let(bindings, body) => self.sequence(bindings, body, next)?,
            CoreExpr::If(test, yes, no) => match self.number(test) {
                Some(known) => self.expr(if known != 0 { yes } else { no }, next)?,
                None => branch(
                    self.plain(test),
                    self.expr(yes, next)?,
                    self.expr(no, next)?,
                ),
            },
            CoreExpr::Switch(switch) => self.switch(switch, next)?,
            CoreExpr::Catch(catch) => self.catch(catch, next)?,
            CoreExpr::Exit(label, args) => {
                let label = self.labels.get(&(self.at.copy, *label));
                let label = *label.ok_or(Obstacle::Alone)?;
                CoreExpr::Exit(label, args.iter().map(|arg| self.plain(arg)).collect())
            }
            CoreExpr::Try(t) => self.try_with(t, next)?,
            CoreExpr::While(test, body, _) => self.repeat(Some(test), body, next)?,
            CoreExpr::For(l) => self.count(l, next)?,
            CoreExpr::Reactive(reactive, span) => {
                let outer = self.at.place;
                self.move_to(*span);
                let code = self.reactive(reactive, *span, next)?;
                self.at.place = outer;
                code
            }
            _ => unreachable!("an operand takes no time"),
        })
    }

    pub fn check_room(&self) -> Expansion<()> {
        (self.room >= 0).then_some(()).ok_or(Obstacle::TooLarge)
    }

    pub fn segment(&mut self, params: Vec<Var>) -> SegmentId {
        self.plan.segment(self.names, params)
    }

    /// A segment that binds these variables of the source.
    fn binding_segment(&mut self, vars: &[Var]) -> SegmentId {
        let params = vars.iter().map(|var| self.rebind(*var)).collect();
        self.segment(params)
    }

    pub fn finish(&self, value: CoreExpr, next: SegmentId) -> CoreExpr {
        if self.plan.segments[next.0].params.is_empty() {
            scope(vec![CoreBinding::Effect(value)], self.plan.go(next))
        } else {
            self.plan.jump(next, vec![value])
        }
    }

    /// Gives the segment its code.
    pub fn fill(&mut self, id: SegmentId, expr: &CoreExpr, next: SegmentId) -> Expansion<()> {
        let code = self.expr(expr, next)?;
        self.plan.define(id, code);
        Ok(())
    }

    /// The sites from this one on.
    pub fn sites_since(&self, first: usize) -> Mask {
        Mask::range(first..self.plan.places.len())
    }

    fn sequence(
        &mut self,
        bindings: &[CoreBinding],
        body: &CoreExpr,
        next: SegmentId,
    ) -> Expansion<CoreExpr> {
        let start = self.segment(Vec::new());
        let (mut current, mut out) = (start, Vec::new());
        let mut pending = bindings.iter().peekable();
        while let Some(binding) = pending.next() {
            // A `present` is lowered to a test of what it gives, which need not be made.
            let present = as_present(binding).and_then(|(var, present)| {
                let following = pending
                    .peek()
                    .map_or(Some(body), |next| next.code().next())?;
                let CoreExpr::If(test, yes, no) = following else {
                    return None;
                };
                let is_tested = matches!(**test, CoreExpr::Var(tested) if tested == var);
                is_tested.then_some((present, [&**yes, &**no]))
            });
            if let Some((present, arms)) = present {
                let bound: Option<Vec<Var>> = pending.next().map(|b| b.variables().collect());
                let rest = bound
                    .as_ref()
                    .map_or(next, |bound| self.binding_segment(bound));
                let code = scope(std::mem::take(&mut out), self.present(present, arms, rest)?);
                self.plan.define(current, code);
                if bound.is_none() {
                    return Ok(self.plan.go(start));
                }
                current = rest;
                continue;
            }
            let (bound, value) = match binding {
                CoreBinding::Value(var, value) if !is_plain(value) => (Some(*var), value),
                CoreBinding::Effect(effect) if !is_plain(effect) => (None, effect),
                _ => {
                    self.plain_binding(binding, &mut out);
                    self.check_room()?;
                    continue;
                }
            };
            let rest = self.binding_segment(bound.as_slice());
            let code = scope(std::mem::take(&mut out), self.expr(value, rest)?);
            self.plan.define(current, code);
            current = rest;
        }
        let code = scope(out, self.expr(body, next)?);
        self.plan.define(current, code);
        Ok(self.plan.go(start))
    }

    fn switch(&mut self, switch: &Switch, next: SegmentId) -> Expansion<CoreExpr> {
        if let Some(key) = self.number(&switch.on) {
            let case = switch.cases.iter().find(|case| case.0 == key);
            if let Some(code) = case.map(|case| &case.1).or(switch.default.as_ref()) {
                return self.expr(code, next);
            }
        }
        let on = self.plain(&switch.on);
        let cases = switch.cases.iter();
        let cases = cases.map(|(key, code)| Ok((*key, self.expr(code, next)?)));
        let cases = cases.collect::<Expansion<_>>()?;
        let default = switch.default.as_ref().map(|code| self.expr(code, next));
        let default = default.transpose()?;
        Ok(CoreExpr::Switch(Box::new(Switch { on, cases, default })))
    }

    /// A handler that no exit leads to is left out, so that a known test can end a recursion.
    fn catch(&mut self, catch: &Catch, next: SegmentId) -> Expansion<CoreExpr> {
        let first = self.plan.segments.len();
        for (label, vars, _) in &catch.handlers {
            let id = self.binding_segment(vars);
            (self.labels).insert((self.at.copy, *label), self.plan.segments[id.0].label);
        }
        let code = self.expr(&catch.body, next)?;
        for (id, (_, _, handler)) in (first..).zip(&catch.handlers) {
            let label = self.plan.segments[id].label;
            let mut later = self.plan.segments[first..].iter();
            if exits_to(&code, label) || later.any(|segment| exits_to(&segment.code, label)) {
                self.fill(SegmentId(id), handler, next)?;
            }
        }
        Ok(code)
    }

    fn try_with(&mut self, t: &Try, next: SegmentId) -> Expansion<CoreExpr> {
        if !is_plain(&t.body) {
            return Err(Obstacle::Try(self.user_place(t.span)));
        }
        let body = self.plain(&t.body);
        let mut arm = |(var, code): &(Var, CoreExpr)| {
            let (given, id) = (self.names.like(*var), self.binding_segment(&[*var]));
            self.fill(id, code, next)?;
            Ok((given, self.plan.jump(id, vec![CoreExpr::Var(given)])))
        };
        Ok(CoreExpr::Try(Box::new(Try {
            body,
            on_value: arm(&t.on_value)?,
            on_raise: arm(&t.on_raise)?,
            span: t.span,
        })))
    }

    /// Without a test, loops for ever.
    pub fn repeat(
        &mut self,
        test: Option<&CoreExpr>,
        body: &CoreExpr,
        next: SegmentId,
    ) -> Expansion<CoreExpr> {
        let head = self.segment(Vec::new());
        let test = test.map(|test| self.plain(test));
        let mut code = self.expr(body, head)?;
        if let Some(test) = test {
            code = branch(test, code, self.finish(CoreExpr::UNIT, next));
        }
        self.plan.define(head, code);
        Ok(self.plan.go(head))
    }

    fn count(&mut self, l: &For, next: SegmentId) -> Expansion<CoreExpr> {
        let mut out = Vec::new();
        let [first, last] = [&l.first, &l.last].map(|end| self.operand(end, l.index, &mut out));
        let (head, step) = (self.binding_segment(&[l.index]), self.segment(Vec::new()));
        let index = CoreExpr::Var(self.plan.segments[head.0].params[0]);
        self.fill(head, &l.body, step)?;
        let (stride, within) = match l.upward {
            true => (1, Comparison::LessEqual),
            false => (-1, Comparison::GreaterEqual),
        };
        let goes_on = compare(Comparison::NotEqual, index.clone(), last.clone());
        let again = (self.plan).jump(head, vec![prim(Prim::Add, [index, int(stride)])]);
        let done = self.finish(CoreExpr::UNIT, next);
        (self.plan).define(step, branch(goes_on, again, done.clone()));
        let enter = self.plan.jump(head, vec![first.clone()]);
        Ok(scope(
            out,
            branch(compare(within, first, last), enter, done),
        ))
    }

    /// Library code keeps the place of the user's code that led to it.
    pub fn move_to(&mut self, span: Span) {
        if span != Span::default() && !self.sources.is_library(span.file) {
            self.at.place = Some(span);
        }
    }

    /// For an obstacle that is there.
    pub fn user_place(&mut self, span: Span) -> Span {
        self.move_to(span);
        self.at.place.unwrap_or(span)
    }
}

/// Whether the expression takes no time, and has no exit to a `Catch` around it.
pub fn is_plain(expr: &CoreExpr) -> bool {
    fn visit(expr: &CoreExpr, caught: &mut FxHashSet<CatchLabel>) -> bool {
        match expr {
            CoreExpr::Reactive(..) => return false,
            CoreExpr::Exit(label, _) => return caught.contains(label),
            CoreExpr::Function(_) | CoreExpr::Apply(..) | CoreExpr::Prim(..) => return true,
            CoreExpr::Catch(catch) => caught.extend(catch.handlers.iter().map(|h| h.0)),
            CoreExpr::Let(bindings, body) => {
                return bindings.iter().all(|binding| match binding {
                    CoreBinding::Value(_, code) | CoreBinding::Effect(code) => visit(code, caught),
                    CoreBinding::Rec(_) => true,
                }) && visit(body, caught);
            }
            _ => {}
        }
        let mut holds = true;
        expr.for_each_child(&mut |child| holds = holds && visit(child, caught));
        holds
    }
    visit(expr, &mut FxHashSet::default())
}

fn as_present(binding: &CoreBinding) -> Option<(Var, (&CoreConfig, Span))> {
    match binding {
        CoreBinding::Value(var, CoreExpr::Reactive(reactive, span)) => match &**reactive {
            Reactive::Present(config) => Some((*var, (config, *span))),
            _ => None,
        },
        _ => None,
    }
}

fn exits_to(expr: &CoreExpr, label: CatchLabel) -> bool {
    expr.any(&mut |inner| matches!(inner, CoreExpr::Exit(own, _) if *own == label))
}
