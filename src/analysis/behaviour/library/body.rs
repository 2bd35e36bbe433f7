//! Reading the library's expressions.
//!
//! Reading one gives what is known of its value, and adds what it does to `LibraryReader::done`.
//! As in the program's own code, conditions are not evaluated, and neither an index, an `assert`
//! nor a `match` that misses a case counts as raising.

use super::LibraryReader;
use super::conduct::{Act, Conduct};
use super::summary::{Gist, Relation};
use crate::analysis::behaviour::graph::{Awaited, BehaviourKind};
use crate::analysis::behaviour::refusal::{catches_refusals, is_refusal};
use crate::types::typed::{
    Literal, TypedCase, TypedExpr, TypedExprKind, TypedPattern, TypedPatternKind,
};
use crate::types::{FieldInfo, TypeId};

impl LibraryReader<'_> {
    pub(super) fn expr(&mut self, expr: &TypedExpr) -> Gist {
        use TypedExprKind as E;
        match &expr.kind {
            E::Var { path, .. } => {
                let value = self.resolve(path);
                if let Gist::Given(param, Relation::Same) = value
                    && matches!(self.types.resolve(expr.ty), TypeId::INT | TypeId::FLOAT)
                {
                    self.numbers.push(param);
                }
                value
            }
            E::Apply(function, arguments) => self.apply(function, arguments),
            E::Function(..) | E::Cases(_) => self.function(expr),
            E::Let {
                recursive,
                bindings,
                body,
            } => {
                self.bindings(*recursive, bindings);
                self.expr(body)
            }
            E::LetModule(binder, module, body) => {
                let module = self.module(module, &[]);
                self.define(binder.id, module);
                self.expr(body)
            }
            E::LetException(_, body) | E::Signal(_, body) => self.expr(body),
            E::Seq(steps) => steps.iter().fold(Gist::Opaque, |_, step| self.expr(step)),
            E::If(test, then, otherwise) => self.conditional(test, then, otherwise.as_deref()),
            E::Match {
                scrutinee,
                cases,
                handlers,
            } => self.matching(scrutinee, cases, handlers),
            E::Try(body, handlers) => {
                let (value, recovered) = self.attempt(|reader| reader.expr(body), handlers);
                value.either(recovered)
            }
            E::Assert(test) if matches!(test.kind, E::Literal(Literal::Bool(false))) => {
                self.add(Conduct::STUCK);
                Gist::Nothing
            }
            E::While(test, body) => {
                self.expr(test);
                self.rounds(BehaviourKind::Repeat { checked: false }, body)
            }
            E::For(each) => {
                self.expr(&each.from);
                self.expr(&each.to);
                let kind = if each.parallel {
                    BehaviourKind::Replicate
                } else {
                    BehaviourKind::Repeat { checked: false }
                };
                self.rounds(kind, &each.body)
            }
            _ => self.data(expr),
        }
    }

    /// Builds a value, or reads or writes a part of one.
    fn data(&mut self, expr: &TypedExpr) -> Gist {
        use TypedExprKind as E;
        match &expr.kind {
            E::Construct(constructor, parts) => {
                let whole = self.compound(parts.iter());
                if is_refusal(constructor) {
                    Gist::Refusal
                } else {
                    whole
                }
            }
            E::Tuple(parts) | E::List(parts) => self.compound(parts.iter()),
            E::Array(parts) => {
                self.compound(parts.iter());
                Gist::Fresh
            }
            E::Record { base, fields } => {
                let values = fields.iter().filter_map(|(_, value)| value.as_ref());
                let whole = self.compound(base.as_deref().into_iter().chain(values));
                if fields.iter().any(|(field, _)| field.mutable) {
                    Gist::Fresh
                } else {
                    whole
                }
            }
            E::Field(record, field) => {
                let record = self.expr(record);
                self.field(&record, field)
            }
            E::Index(_, whole, index) => {
                self.expr(index);
                self.expr(whole).step(Relation::Part)
            }
            E::SetField(whole, _, value) => self.write(whole, &[value]),
            E::SetIndex(_, whole, index, value) => self.write(whole, &[index, value]),
            _ => self.reactive(expr),
        }
    }

    fn reactive(&mut self, expr: &TypedExpr) -> Gist {
        use TypedExprKind as E;
        let wait = |immediate| {
            Conduct::Wait(if immediate {
                Awaited::Signal
            } else {
                Awaited::AfterSignal
            })
        };
        let next_instant = Conduct::Wait(Awaited::NextInstant);
        let step = match &expr.kind {
            E::Process(body) => return self.conduct_of(Some(body)).into(),
            E::Run(process) => self.expr(process).run(),
            E::Pause => next_instant,
            E::Halt => Conduct::Wait(Awaited::Forever),
            E::Loop(body) => Conduct::node(BehaviourKind::Loop, vec![self.conduct_of(Some(body))]),
            E::Par(branches) => {
                let branches = branches.iter().map(|branch| self.conduct_of(Some(branch)));
                Conduct::node(BehaviourKind::Par, branches.collect())
            }
            E::Until(body, handlers) => {
                let mut children = vec![self.conduct_of(Some(body))];
                children.extend(
                    handlers
                        .iter()
                        .map(|handler| wait(false).then(self.conduct_of(handler.body.as_ref()))),
                );
                Conduct::node(BehaviourKind::Preempt, children)
            }
            E::When(body, _) | E::Control { body, .. } => {
                Conduct::node(BehaviourKind::Suspend, vec![self.conduct_of(Some(body))])
            }
            E::Emit(_, value) => self.conduct_of(value.as_deref()),
            E::Get { body, .. } => next_instant.then(self.conduct_of(Some(body))),
            E::Present {
                then, otherwise, ..
            } => {
                let otherwise = next_instant.then(self.conduct_of(otherwise.as_deref()));
                self.conduct_of(then.as_deref()).or(otherwise)
            }
            E::Await { immediate, .. } => wait(*immediate),
            E::AwaitIn {
                immediate, body, ..
            } => wait(*immediate).then(self.conduct_of(Some(body))),
            _ => return Gist::Opaque,
        };
        self.add(step);
        Gist::Opaque
    }

    fn conduct_of(&mut self, expr: Option<&TypedExpr>) -> Conduct {
        self.capture(|reader| expr.map(|expr| reader.expr(expr))).1
    }

    fn apply(&mut self, function: &TypedExpr, arguments: &[Option<TypedExpr>]) -> Gist {
        let function = self.expr(function);
        if let ([Some(first), second], Some(summary)) = (arguments, function.as_function())
            && summary.short_circuits
        {
            self.expr(first);
            let second = self.conduct_of(second.as_ref());
            self.add(second.or(Conduct::SKIP));
            return Gist::Opaque;
        }
        let arguments = arguments
            .iter()
            .map(|argument| argument.as_ref().map(|argument| self.expr(argument)));
        let (conduct, result) = function.apply(&arguments.collect::<Vec<_>>());
        self.add(conduct);
        result
    }

    fn conditional(
        &mut self,
        test: &TypedExpr,
        then: &TypedExpr,
        otherwise: Option<&TypedExpr>,
    ) -> Gist {
        let start = self.numbers.len();
        self.expr(test);
        let tested = self.numbers.split_off(start);
        let (one, then) = self.capture(|reader| reader.expr(then));
        let (other, otherwise) =
            self.capture(|reader| otherwise.map_or(Gist::Opaque, |expr| reader.expr(expr)));
        self.add(then.guarded_by(&tested).or(otherwise.guarded_by(&tested)));
        one.either(other)
    }

    fn matching(
        &mut self,
        scrutinee: &TypedExpr,
        cases: &[TypedCase],
        handlers: &[TypedCase],
    ) -> Gist {
        let read = |reader: &mut Self| match &scrutinee.kind {
            TypedExprKind::Tuple(parts) => parts.iter().map(|part| reader.expr(part)).collect(),
            _ => vec![reader.expr(scrutinee)],
        };
        let (matched, recovered): (Vec<Gist>, Gist) = self.attempt(read, handlers);
        self.cases(cases, &matched).either(recovered)
    }

    /// Reads something under handlers, and also gives the handlers' value.
    fn attempt<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> T,
        handlers: &[TypedCase],
    ) -> (T, Gist) {
        if handlers.is_empty() {
            return (read(self), Gist::Nothing);
        }
        let (value, body) = self.capture(read);
        let (recovered, recovery) = self.capture(|reader| reader.cases(handlers, &[Gist::Opaque]));
        let handled = body.clone().attempt(recovery, catches_refusals(handlers));
        // What every guard declines goes on.
        let may_decline = handlers.iter().all(|handler| handler.guard.is_some());
        self.add(if may_decline {
            handled.or(body)
        } else {
            handled
        });
        (value, recovered)
    }

    /// `matched` is one value, or the components of a tuple that is built only to be matched.
    pub(super) fn cases(&mut self, cases: &[TypedCase], matched: &[Gist]) -> Gist {
        let (mut result, mut options) = (Gist::Nothing, Conduct::STUCK);
        for case in cases {
            let (value, conduct) = self.capture(|reader| {
                match (matched, &case.pattern.kind) {
                    ([whole], _) => reader.pattern(&case.pattern, whole),
                    (_, TypedPatternKind::Tuple(parts)) => parts
                        .iter()
                        .zip(matched)
                        .for_each(|(part, value)| reader.pattern(part, value)),
                    _ => reader.pattern(&case.pattern, &Gist::Opaque),
                }
                case.guard.as_deref().map(|guard| reader.expr(guard));
                reader.expr(&case.body)
            });
            (result, options) = (result.either(value), options.or(conduct));
        }
        self.add(options);
        result
    }

    pub(super) fn pattern(&mut self, pattern: &TypedPattern, value: &Gist) {
        use TypedPatternKind as P;
        match &pattern.kind {
            P::Any | P::Literal(_) | P::Range(..) | P::Error => {}
            P::Var(binder) => self.define(binder.id, value.clone()),
            P::Alias(inner, binder) | P::AliasArguments(inner, binder, _) => {
                self.pattern(inner, value);
                self.define(binder.id, value.clone());
            }
            P::Or(sides) => sides.iter().for_each(|side| self.pattern(side, value)),
            // An inline record is the constructor's own block.
            P::Construct(constructor, parts) if constructor.info.inline_record => {
                parts.iter().for_each(|part| self.pattern(part, value))
            }
            P::Tuple(parts) | P::Construct(_, parts) | P::List(parts) | P::Array(parts) => {
                let part = value.step(Relation::Part);
                parts.iter().for_each(|inner| self.pattern(inner, &part));
            }
            P::Lazy(inner) => self.pattern(inner, &value.step(Relation::Reached)),
            P::Record(fields) => {
                for (field, inner) in fields {
                    let content = self.field(value, field);
                    self.pattern(inner, &content);
                }
            }
        }
    }

    fn field(&mut self, record: &Gist, field: &FieldInfo) -> Gist {
        if !field.mutable {
            return record.step(Relation::Part);
        }
        self.add(record.undergo(Act::Read));
        record.step(Relation::Reached)
    }

    fn write(&mut self, whole: &TypedExpr, operands: &[&TypedExpr]) -> Gist {
        operands.iter().for_each(|operand| _ = self.expr(operand));
        let whole = self.expr(whole);
        self.add(whole.undergo(Act::Write));
        Gist::Opaque
    }

    /// An immutable value with these parts. It stands for the processes in it, and is new if one of
    /// its parts is.
    fn compound<'e>(&mut self, parts: impl Iterator<Item = &'e TypedExpr>) -> Gist {
        parts.fold(Gist::Opaque, |whole, part| match (whole, self.expr(part)) {
            (whole @ Gist::Process(_), part @ Gist::Process(_)) => whole.either(part),
            (Gist::Opaque, part @ (Gist::Process(_) | Gist::Fresh)) => part,
            (whole, _) => whole,
        })
    }

    /// A body that runs any number of times, or not at all.
    fn rounds(&mut self, kind: BehaviourKind, body: &TypedExpr) -> Gist {
        let round = self.conduct_of(Some(body));
        self.add(Conduct::node(kind, vec![round]).or(Conduct::SKIP));
        Gist::Opaque
    }
}
