//! Three facts that behaviours alone miss, each read off the text around a use.
//!
//! - A definition whose `for` has a parameter for a bound is read again for a call that gives it a
//!   known number. So `run wait 3` takes time, and `run step_all 0` does not.
//! - A loop that posts to a mailbox in every round need never wait to take from it.
//! - An element of an array is no strict part of it if the module stores into arrays of that type,
//!   since it may have made a cycle.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{AbstractValue, Interval, UnitReader};
use crate::source::Span;
use crate::types::typed::{Id, TypedExpr, TypedExprKind, TypedPatternKind};
use crate::types::walk::{self, TypedVisitor};
use crate::types::{Type, TypeCon, TypeId, Types};

/// How many times definitions may be read again, in a whole program.
const MAX_READINGS: usize = 2_000;

/// The definitions whose behaviour depends on the numbers that they are given.
#[derive(Default)]
pub(super) struct Counted {
    definitions: Vec<CountedDefinition>,
    /// How many loops with unknown bounds have been read so far.
    pub doubts: usize,
    /// What is known of parameters, in the readings under way.
    pub given: FxHashMap<Id, Interval>,
    readings: usize,
}

struct CountedDefinition {
    function: Arc<TypedExpr>,
    /// The position and the name of each parameter that is an integer.
    numbers: Vec<(usize, Id)>,
    level: u32,
    known: Vec<(Vec<Interval>, AbstractValue)>,
}

impl UnitReader<'_> {
    /// Keeps a function that has just been read, and in which some loop had unknown bounds.
    pub(super) fn keep_counted(&mut self, function: &TypedExpr) -> Option<usize> {
        let TypedExprKind::Function(params, _) = &function.kind else {
            return None;
        };
        let numbers =
            params
                .iter()
                .enumerate()
                .filter_map(|(position, param)| match &param.pattern.kind {
                    TypedPatternKind::Var(binder)
                        if self.context.types.resolve(param.pattern.ty) == TypeId::INT
                            && param.default.is_none() =>
                    {
                        Some((position, binder.id))
                    }
                    _ => None,
                });
        let numbers: Vec<(usize, Id)> = numbers.collect();
        if numbers.is_empty() || self.follows_memory() {
            return None;
        }
        let (level, definitions) = (self.state.graph.level, &mut self.state.counted.definitions);
        definitions.push(CountedDefinition {
            function: Arc::new(function.clone()),
            numbers,
            level,
            known: Vec::new(),
        });
        Some(definitions.len() - 1)
    }

    /// What a definition does with these arguments, at the use `site`.
    pub(super) fn specialise(
        &mut self,
        general: AbstractValue,
        arguments: &[Option<TypedExpr>],
        site: Span,
    ) -> AbstractValue {
        let Some(index) = general.counted else {
            return general;
        };
        let numbers = self.state.counted.definitions[index].numbers.clone();
        let bounds = numbers
            .iter()
            .map(|(position, _)| match arguments.get(*position) {
                Some(Some(argument)) => self.bounds(argument),
                _ => Interval::UNKNOWN,
            });
        let bounds: Vec<Interval> = bounds.collect();
        let counted = &mut self.state.counted;
        counted.doubts += usize::from(bounds.contains(&Interval::UNKNOWN));
        let definition = &counted.definitions[index];
        if let Some((_, value)) = definition.known.iter().find(|(known, _)| *known == bounds) {
            return *value;
        }
        if bounds.iter().all(|bound| *bound == Interval::UNKNOWN)
            || counted.readings == MAX_READINGS
        {
            return general;
        }
        counted.readings += 1;
        let (function, level) = (definition.function.clone(), definition.level);
        counted.given.extend(
            numbers
                .iter()
                .map(|(_, id)| *id)
                .zip(bounds.iter().copied()),
        );
        let value = self.read_again(&function, level, site);
        let counted = &mut self.state.counted;
        numbers
            .iter()
            .for_each(|(_, id)| _ = counted.given.remove(id));
        counted.definitions[index].known.push((bounds, value));
        value
    }

    fn read_again(&mut self, function: &TypedExpr, level: u32, site: Span) -> AbstractValue {
        let graph = self.graph();
        let (outer_level, outer_site) = (
            std::mem::replace(&mut graph.level, level + 1),
            graph.expansion,
        );
        graph.expansion = outer_site.or(Some(site));
        let value = self.function(function);
        let graph = self.graph();
        graph.level = level;
        graph.generalise(&[value.shape]);
        (graph.level, graph.expansion) = (outer_level, outer_site);
        value
    }

    /// Adds the mailboxes that this body posts to on every path.
    pub(super) fn note_supplies(&mut self, body: &TypedExpr) {
        match &body.kind {
            TypedExprKind::Seq(steps) => steps.iter().for_each(|step| self.note_supplies(step)),
            TypedExprKind::Let { body, .. } => self.note_supplies(body),
            TypedExprKind::Apply(function, arguments)
                if let [Some(mailbox), Some(_)] = &arguments[..]
                    && self
                        .library_value(function)
                        .is_some_and(|value| value.supplies()) =>
            {
                self.supplied.extend(variable(mailbox));
            }
            _ => {}
        }
    }

    pub(super) fn is_supplied(&self, mailbox: &TypedExpr) -> bool {
        variable(mailbox).is_some_and(|id| self.supplied.contains(&id))
    }

    /// Whether this is an array of a declared type that the module stores into some array.
    pub(super) fn may_hold_a_cycle(&self, array: TypeId) -> bool {
        let stored = self.stored_types.get_or_init(|| {
            let mut stores = ArrayStores {
                types: self.context.types,
                found: FxHashSet::default(),
            };
            stores.structure(self.structure);
            stores.found
        });
        element_of(self.context.types, array).is_some_and(|con| stored.contains(&con))
    }
}

struct ArrayStores<'a> {
    types: &'a Types,
    found: FxHashSet<TypeCon>,
}

impl TypedVisitor<'_> for ArrayStores<'_> {
    fn expr(&mut self, expr: &TypedExpr) {
        if let TypedExprKind::SetIndex(_, array, ..) = &expr.kind {
            self.found.extend(element_of(self.types, array.ty));
        }
        walk::expr(self, expr);
    }
}

/// The declared type of an array's elements, within options, lists and further arrays.
fn element_of(types: &Types, array: TypeId) -> Option<TypeCon> {
    let inside = |ty: &TypeId| match types.get(*ty) {
        Type::Con(TypeCon::ARRAY | TypeCon::OPTION | TypeCon::LIST, arguments) => {
            arguments.first().copied()
        }
        _ => None,
    };
    let element = std::iter::successors(Some(array), inside).last()?;
    types
        .head_con(element)
        .filter(|con| !con.is_predefined() && types.head_con(array) == Some(TypeCon::ARRAY))
}

fn variable(expr: &TypedExpr) -> Option<Id> {
    match &expr.kind {
        TypedExprKind::Var { path, .. } if path.fields.is_empty() => Some(path.root),
        _ => None,
    }
}
