//! `match`: writes a planned [`Decision`] as core code.
//!
//! A place is read when it is first needed, and at most once on a path. An arm that one jump
//! leads to stands in the place of that jump; the others are handlers of a `Catch`.

use super::Lowering;
use super::clause::{Access, Clause, Domain, Key, Places, Subject};
use super::decision::{Decision, MatchTarget, TargetInfo, plan};
use super::module::LoweredName;
use crate::core::build::*;
use crate::core::{
    CatchLabel, Compared, Comparison, Constant, CoreBinding, CoreExpr, Kind, Predefined, Prim,
    Switch, Var,
};
use crate::source::Span;
use crate::types::typed::{TypedCase, TypedExpr, TypedExprKind};

/// What happens when no arm fits.
pub enum NoMatch {
    NoMatch(Span),
    Otherwise(CoreExpr),
}

/// A clause and its guard.
pub type GuardedClause<'a> = (Clause<'a>, Option<&'a TypedExpr>);

/// Lowers the body of the arm of this index, once its variables are defined.
type Bodies<'a, 'l> = &'a mut dyn FnMut(&mut Lowering<'l>, usize) -> CoreExpr;

/// Above this many constants that are not integers, a test is a binary search.
const LONGEST_CHAIN: usize = 6;

impl<'l> Lowering<'l> {
    /// A tuple that is matched at once is not built, and as in OCaml it goes from left to right.
    pub(super) fn match_expr(
        &mut self,
        scrutinee: &TypedExpr,
        cases: &[TypedCase],
        span: Span,
        out: &mut Vec<CoreBinding>,
    ) -> CoreExpr {
        let mut places = Places::default();
        let mut place_of = |part| places.variable(self.evaluate("matched", part, out));
        let root = match &scrutinee.kind {
            TypedExprKind::Tuple(parts) => {
                let parts = parts.iter().map(place_of).collect();
                places.at(Access::Tuple(parts))
            }
            _ => place_of(scrutinee),
        };
        self.cases(places, root, cases, NoMatch::NoMatch(span))
    }

    pub(super) fn match_var(
        &mut self,
        var: Var,
        cases: &[TypedCase],
        failure: NoMatch,
    ) -> CoreExpr {
        let mut places = Places::default();
        let root = places.variable(var);
        self.cases(places, root, cases, failure)
    }

    fn cases(
        &mut self,
        mut places: Places,
        root: Subject,
        cases: &[TypedCase],
        failure: NoMatch,
    ) -> CoreExpr {
        let arms: Vec<GuardedClause> = cases
            .iter()
            .map(|case| {
                (
                    self.clause(&case.pattern, root, &mut places),
                    case.guard.as_deref(),
                )
            })
            .collect();
        let span = cases
            .first()
            .map_or(Span::default(), |case| case.pattern.span);
        self.select(places, &arms, failure, span, &mut |this, arm| {
            this.expr(&cases[arm].body)
        })
    }

    /// Runs the body of the first arm that holds.
    pub(super) fn select(
        &mut self,
        places: Places,
        arms: &[GuardedClause],
        failure: NoMatch,
        span: Span,
        bodies: Bodies<'_, 'l>,
    ) -> CoreExpr {
        let outline: Vec<_> = arms
            .iter()
            .map(|(clause, guard)| (clause, guard.is_some()))
            .collect();
        let (decision, targets) = plan(&outline);
        let exits = targets.iter().map(|_| self.fresh_exit()).collect();
        let mut writer = MatchWriter {
            held: vec![None; places.accesses.len()],
            trail: Vec::new(),
            lowering: self,
            places,
            arms,
            targets,
            exits,
            failure,
            span,
            bodies,
        };
        writer.decision(&decision)
    }
}

struct MatchWriter<'a, 'l> {
    lowering: &'a mut Lowering<'l>,
    places: Places,
    arms: &'a [GuardedClause<'a>],
    targets: Vec<TargetInfo<'a>>,
    exits: Vec<CatchLabel>,
    failure: NoMatch,
    span: Span,
    bodies: Bodies<'a, 'l>,
    /// The variable of each place that has been read on this path.
    held: Vec<Option<Var>>,
    /// Those places, in order.
    trail: Vec<Subject>,
}

impl MatchWriter<'_, '_> {
    fn decision(&mut self, decision: &Decision) -> CoreExpr {
        let mark = self.trail.len();
        let mut reads = Vec::new();
        let code = match decision {
            Decision::Jump(target, clauses) => self.jump(*target, clauses, &mut reads),
            Decision::Action(target) => self.action(*target),
            Decision::Test {
                place,
                domain,
                cases,
                default,
            } => {
                let value = self.read(*place, "part", &mut reads);
                let cases = cases
                    .iter()
                    .map(|(key, case)| (key, self.decision(case)))
                    .collect();
                let default = default.as_ref().map(|default| self.decision(default));
                self.test(value, *domain, cases, default)
            }
            Decision::Then(first, rest) => {
                let body = self.decision(first);
                catch(
                    body,
                    rest.iter()
                        .map(|(target, code)| self.handler(*target, code))
                        .collect(),
                )
            }
        };
        for place in self.trail.drain(mark..) {
            self.held[place.0] = None;
        }
        match code {
            CoreExpr::Let(more, body) if !reads.is_empty() => {
                reads.extend(more);
                CoreExpr::Let(reads, body)
            }
            code => scope(reads, code),
        }
    }

    fn jump(
        &mut self,
        target: MatchTarget,
        clauses: &[&Clause],
        reads: &mut Vec<CoreBinding>,
    ) -> CoreExpr {
        for (binder, _, place) in clauses.iter().flat_map(|clause| &clause.binds) {
            let var = self.read(*place, &binder.name, reads);
            self.lowering.define(binder.id, LoweredName::Value(var));
        }
        let info = &self.targets[target.0];
        if target.0 <= self.arms.len() && info.jumps == 1 {
            return self.action(target);
        }
        CoreExpr::Exit(self.exits[target.0], self.lowering.values_of(&info.binders))
    }

    fn handler(
        &mut self,
        target: MatchTarget,
        code: &Decision,
    ) -> (CatchLabel, Vec<Var>, CoreExpr) {
        let binders = self.targets[target.0].binders.iter();
        let params = binders
            .map(|(binder, kind)| self.lowering.declare(binder, *kind))
            .collect();
        (self.exits[target.0], params, self.decision(code))
    }

    fn action(&mut self, target: MatchTarget) -> CoreExpr {
        let Some((_, guard)) = self.arms.get(target.0) else {
            return match &self.failure {
                NoMatch::NoMatch(span) => {
                    self.lowering.raise_located(Predefined::MatchFailure, *span)
                }
                NoMatch::Otherwise(code) => code.clone(),
            };
        };
        let guard = guard.map(|guard| self.lowering.expr(guard));
        let body = (self.bodies)(self.lowering, target.0);
        match guard.zip(self.targets[target.0].otherwise) {
            Some((guard, next)) => {
                branch(guard, body, CoreExpr::Exit(self.exits[next.0], Vec::new()))
            }
            None => body,
        }
    }

    fn read(&mut self, place: Subject, name: &str, reads: &mut Vec<CoreBinding>) -> Var {
        if let Some(var) = self.held[place.0] {
            return var;
        }
        let span = self.span;
        let mut whole = |this: &mut Self, of: Subject| this.read(of, "part", reads);
        let (kind, value) = match self.places.accesses[place.0].clone() {
            Access::Variable(var) => return var,
            Access::Same(other) => return whole(self, other),
            Access::Tuple(parts) => {
                let parts = parts
                    .into_iter()
                    .map(|part| CoreExpr::Var(whole(self, part)));
                (Kind::Any, block(0, parts.collect(), span))
            }
            Access::Field(of, Some(Key::Tag(tag)), index, kind) => {
                (kind, tagged_field(whole(self, of), tag, index, kind, span))
            }
            Access::Field(of, _, index, kind) => (kind, field(whole(self, of), index, kind, span)),
            Access::Length(of) => (Kind::Int, unary(Prim::ArrayLength, whole(self, of), span)),
            Access::Element(of, _, index, element) => {
                let operands = vec![CoreExpr::Var(whole(self, of)), int(i64::from(index))];
                (
                    element.kind(),
                    CoreExpr::Prim(
                        Prim::ArrayGet {
                            checked: false,
                            element,
                        },
                        operands,
                        span,
                    ),
                )
            }
            Access::Forced(of) => {
                let lazy = whole(self, of);
                (Kind::Any, self.lowering.force(lazy, span))
            }
            Access::Presence(signal) => (Kind::Int, unary(Prim::IsPresent, signal, span)),
            Access::Gathered(signal, kind) => (kind, unary(Prim::SignalValue, signal, span)),
        };
        let var = self.lowering.hold(name, kind, value, reads);
        self.held[place.0] = Some(var);
        self.trail.push(place);
        var
    }

    fn test(
        &mut self,
        value: Var,
        domain: Domain,
        cases: Vec<(&Key, CoreExpr)>,
        default: Option<CoreExpr>,
    ) -> CoreExpr {
        let (mut ints, mut tags, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for (key, case) in cases {
            match key {
                Key::Forced => return case,
                Key::Int(n) => ints.push((*n, case)),
                Key::Tag(tag) => tags.push((i64::from(*tag), case)),
                _ => others.push((key, case)),
            }
        }
        let Domain::Variant { constants, blocks } = domain else {
            let default = default.expect("no cases cover an unbounded domain");
            if others.is_empty() {
                return self.switch(CoreExpr::Var(value), ints, Some(default));
            }
            return self.compare_each(value, others, default);
        };
        let (open_ints, open_tags) = (
            ints.len() < constants as usize,
            tags.len() < blocks as usize,
        );
        let mut handlers = Vec::new();
        let (for_ints, for_tags) = match default {
            Some(default) if open_ints && open_tags => {
                let jump = self.share(default, &mut handlers);
                (Some(jump.clone()), Some(jump))
            }
            default if open_ints => (default, None),
            default => (None, default),
        };
        let on_int = (constants > 0).then(|| self.switch(CoreExpr::Var(value), ints, for_ints));
        let on_tag =
            (blocks > 0).then(|| self.switch(unary(Prim::Tag, value, self.span), tags, for_tags));
        let code = match (on_int, on_tag) {
            (Some(on_int), Some(on_tag)) => {
                branch(unary(Prim::IsInt, value, self.span), on_int, on_tag)
            }
            (on_int, on_tag) => on_int.or(on_tag).expect("a variant has a constructor"),
        };
        catch(code, handlers)
    }

    fn switch(
        &self,
        on: CoreExpr,
        mut cases: Vec<(i64, CoreExpr)>,
        default: Option<CoreExpr>,
    ) -> CoreExpr {
        cases.sort_by_key(|(key, _)| *key);
        if cases.len() + usize::from(default.is_some()) > 2 {
            return CoreExpr::Switch(Box::new(Switch { on, cases, default }));
        }
        let otherwise = default.or_else(|| cases.pop().map(|(_, last)| last));
        let otherwise = otherwise.expect("a test has an outcome");
        match cases.pop() {
            Some((key, case)) => {
                let equal = Prim::Compare(Comparison::Equal, Compared::Int);
                branch(
                    CoreExpr::Prim(equal, vec![on, int(key)], self.span),
                    case,
                    otherwise,
                )
            }
            None => otherwise,
        }
    }

    /// Tests for strings, floats, sized integers or exceptions.
    fn compare_each(
        &mut self,
        value: Var,
        mut cases: Vec<(&Key, CoreExpr)>,
        default: CoreExpr,
    ) -> CoreExpr {
        if cases.len() <= LONGEST_CHAIN || matches!(cases[0].0, Key::Exception(_)) {
            return cases.into_iter().rfold(default, |otherwise, (key, case)| {
                branch(self.compare(Comparison::Equal, value, key), case, otherwise)
            });
        }
        cases.sort_by(|(a, _), (b, _)| match (a, b) {
            (Key::Float(a), Key::Float(b)) => f64::from_bits(*a).total_cmp(&f64::from_bits(*b)),
            (Key::String(a), Key::String(b)) => a.cmp(b),
            (Key::Int32(a), Key::Int32(b)) => a.cmp(b),
            (Key::Int64(a), Key::Int64(b)) => a.cmp(b),
            _ => unreachable!("the keys of a test have one type"),
        });
        let mut handlers = Vec::new();
        let jump = self.share(default, &mut handlers);
        let upper = cases.split_off(cases.len() / 2);
        let is_lower = self.compare(Comparison::Less, value, upper[0].0);
        let lower = self.compare_each(value, cases, jump.clone());
        catch(
            branch(is_lower, lower, self.compare_each(value, upper, jump)),
            handlers,
        )
    }

    fn compare(&self, comparison: Comparison, value: Var, key: &Key) -> CoreExpr {
        let (compared, constant) = match key {
            Key::Float(bits) => (
                Compared::Float,
                CoreExpr::Const(Constant::Float(f64::from_bits(*bits))),
            ),
            Key::String(bytes) => (
                Compared::String,
                CoreExpr::Const(Constant::String(bytes.clone())),
            ),
            Key::Int32(n) => (Compared::Sized, CoreExpr::Const(Constant::Int32(*n))),
            Key::Int64(n) => (Compared::Sized, CoreExpr::Const(Constant::Int64(*n))),
            Key::Exception(exception) => (Compared::Int, exception.identity()),
            Key::Int(_) | Key::Tag(_) | Key::Forced => unreachable!("these keys are switched on"),
        };
        CoreExpr::Prim(
            Prim::Compare(comparison, compared),
            vec![CoreExpr::Var(value), constant],
            self.span,
        )
    }

    /// A jump to `code` that may be copied.
    fn share(
        &mut self,
        code: CoreExpr,
        handlers: &mut Vec<(CatchLabel, Vec<Var>, CoreExpr)>,
    ) -> CoreExpr {
        if matches!(
            code,
            CoreExpr::Exit(..) | CoreExpr::Var(_) | CoreExpr::Const(_)
        ) {
            return code;
        }
        let exit = self.lowering.fresh_exit();
        handlers.push((exit, Vec::new(), code));
        CoreExpr::Exit(exit, Vec::new())
    }
}
