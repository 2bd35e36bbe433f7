//! Recursion on a strict part of an argument, which must end.
//!
//! A parameter of a recursive definition has a position, and so has each component of one that is
//! a tuple. Patterns and immutable fields give parts of parameters. A call records which of its
//! arguments are such parts. If each definition on a cycle has a parameter that no call on the
//! cycle makes larger, the calls that make it smaller cannot be taken for ever.

use rustc_hash::FxHashMap;

use crate::types::typed::{Id, TypedExpr, TypedExprKind, TypedPattern, TypedPatternKind};

/// An argument's index, and a component of it.
pub type Position = (usize, Option<usize>);

/// A value that is no larger than a parameter of a recursive definition.
#[derive(Clone, Copy)]
pub struct SubValue {
    pub of: Id,
    pub position: Position,
    pub is_strict: bool,
}

/// A use of a recursive definition within its own group.
pub struct Call {
    /// The first definition of the group.
    pub group: Id,
    pub caller: Id,
    pub callee: Id,
    /// The callee's parameters that get a part of one of the caller's.
    pub arguments: Vec<(Position, SubValue)>,
}

/// The variables that are known to be parts.
#[derive(Default)]
pub struct Parts(FxHashMap<Id, SubValue>);

impl SubValue {
    pub fn smaller(self) -> SubValue {
        SubValue {
            is_strict: true,
            ..self
        }
    }
}

impl Parts {
    pub fn get(&self, variable: Id) -> Option<SubValue> {
        self.0.get(&variable).copied()
    }

    pub fn declare_parameters(&mut self, of: Id, definition: &TypedExpr) {
        for (index, patterns) in parameters(definition).into_iter().enumerate() {
            let part = SubValue {
                of,
                position: (index, None),
                is_strict: false,
            };
            patterns
                .into_iter()
                .for_each(|pattern| self.bind(pattern, part));
        }
    }

    /// Records what a pattern's variables are, if the value that it matches is `part`.
    pub fn bind(&mut self, pattern: &TypedPattern, part: SubValue) {
        use TypedPatternKind as P;
        match &pattern.kind {
            P::Var(binder) => drop(self.0.insert(binder.id, part)),
            P::Alias(inner, binder) | P::AliasArguments(inner, binder, _) => {
                self.0.insert(binder.id, part);
                self.bind(inner, part);
            }
            P::Or(sides) => sides.iter().for_each(|side| self.bind(side, part)),
            P::Tuple(components) if !part.is_strict && part.position.1.is_none() => {
                for (index, component) in components.iter().enumerate() {
                    self.bind(
                        component,
                        SubValue {
                            position: (part.position.0, Some(index)),
                            ..part
                        },
                    );
                }
            }
            P::Tuple(inner) | P::Construct(_, inner) | P::List(inner) | P::Array(inner) => {
                inner
                    .iter()
                    .for_each(|inner| self.bind(inner, part.smaller()));
            }
            P::Record(fields) => {
                let immutable = fields.iter().filter(|(field, _)| !field.mutable);
                immutable.for_each(|(_, inner)| self.bind(inner, part.smaller()));
            }
            P::Any | P::Literal(_) | P::Range(..) | P::Lazy(_) | P::Error => {}
        }
    }
}

/// The patterns that each parameter of a function is matched against.
pub fn parameters(mut function: &TypedExpr) -> Vec<Vec<&TypedPattern>> {
    let mut all = Vec::new();
    while let TypedExprKind::Function(params, body) = &function.kind {
        all.extend(params.iter().map(|param| vec![&param.pattern]));
        function = body;
    }
    if let TypedExprKind::Cases(cases) = &function.kind {
        all.push(cases.iter().map(|case| &case.pattern).collect());
    }
    all
}

/// Of the calls of one group that lie on a cycle, the indexes of some that cannot recur for ever.
pub fn shrinking(calls: &[&Call]) -> Vec<usize> {
    let mut to: FxHashMap<Id, Vec<usize>> = FxHashMap::default();
    for (index, call) in calls.iter().enumerate() {
        to.entry(call.callee).or_default().push(index);
    }
    let Some(first) = calls.first() else {
        return Vec::new();
    };
    let mut measures = first
        .arguments
        .iter()
        .filter_map(|(position, _)| measure(calls, &to, first.callee, *position));
    measures
        .find(|strict| !strict.is_empty())
        .unwrap_or_default()
}

/// Traces one parameter back through all calls. Gives those that shrink it, if none can grow it.
fn measure(
    calls: &[&Call],
    to: &FxHashMap<Id, Vec<usize>>,
    callee: Id,
    position: Position,
) -> Option<Vec<usize>> {
    let mut chosen = FxHashMap::from_iter([(callee, position)]);
    let (mut pending, mut strict) = (vec![callee], Vec::new());
    while let Some(callee) = pending.pop() {
        for &index in to.get(&callee).into_iter().flatten() {
            let call = calls[index];
            let (_, part) = call
                .arguments
                .iter()
                .find(|(at, _)| *at == chosen[&callee])?;
            match chosen.insert(call.caller, part.position) {
                None => pending.push(call.caller),
                Some(other) if other != part.position => return None,
                Some(_) => {}
            }
            strict.extend(part.is_strict.then_some(index));
        }
    }
    Some(strict)
}
