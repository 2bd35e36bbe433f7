//! Uses of names, and applications.

use super::{AbstractValue, BehaviourId, Interval, LibraryValue, Meaning, ShapeId, UnitReader};
use crate::analysis::behaviour::descent::{self, Call, Position, SubValue};
use crate::analysis::behaviour::graph::BehaviourKind;
use crate::analysis::behaviour::refusal::Raised;
use crate::analysis::behaviour::scheme::MAX_SPINE;
use crate::analysis::behaviour::shape::ShapeForm;
use crate::types::typed::{Id, Literal, TypedExpr, TypedExprKind, TypedPattern, TypedPatternKind};
use crate::types::{Type, TypeCon, TypeId};

/// A function or a process as an application sees it.
pub(super) struct Callable {
    pub shape: ShapeId,
    /// What the application does if the shape is plain.
    pub effect: BehaviourId,
    /// A function of the library whose shape is plain. It may also call its arguments.
    pub plain_library: Option<LibraryValue>,
}

impl Callable {
    fn new(shape: ShapeId, effect: BehaviourId) -> Callable {
        Callable {
            shape,
            effect,
            plain_library: None,
        }
    }
}

impl UnitReader<'_> {
    /// Reads `function` applied to any number of arguments, which is `whole`.
    pub(super) fn apply(
        &mut self,
        function: &TypedExpr,
        arguments: &[Option<TypedExpr>],
        whole: &TypedExpr,
    ) -> ShapeId {
        self.apply_with(function, arguments, whole, None)
    }

    /// `element` is a part that the result, a function, will get as its next argument.
    fn apply_with(
        &mut self,
        function: &TypedExpr,
        arguments: &[Option<TypedExpr>],
        whole: &TypedExpr,
        element: Option<SubValue>,
    ) -> ShapeId {
        let Callable {
            mut shape,
            effect,
            plain_library,
        } = self.callee(function, arguments, whole, element);
        if arguments.is_empty() {
            return shape;
        }
        let element = self.iterated_part(arguments);
        if let Some(value) = plain_library {
            let raises = self.library_arguments(&value, arguments, element);
            self.trace
                .extend([BehaviourId::compute(true, raises), effect]);
            return self.fresh(whole.ty);
        }
        let given: Vec<Option<ShapeId>> = (arguments.iter())
            .map(|argument| {
                argument
                    .as_ref()
                    .map(|argument| self.argument_value(argument, element))
            })
            .collect();
        let (mut skipped, mut steps) = (Vec::new(), Vec::new());
        for argument in given {
            let Some(arrow) = self.graph().as_function(shape) else {
                self.trace.push(effect);
                return self.fresh(whole.ty);
            };
            match argument {
                Some(argument) => self.graph().unify(arrow.param, argument),
                None => skipped.push(arrow.param),
            }
            steps.push(arrow.row);
            shape = arrow.result;
        }
        if skipped.is_empty() {
            self.trace.extend(steps);
            return shape;
        }
        let body = self.graph().seq(&steps);
        self.curry(&skipped, shape, body)
    }

    fn callee(
        &mut self,
        function: &TypedExpr,
        arguments: &[Option<TypedExpr>],
        whole: &TypedExpr,
        element: Option<SubValue>,
    ) -> Callable {
        let TypedExprKind::Var { path, .. } = &function.kind else {
            return Callable::new(self.expr(function), BehaviourId::MAY_RAISE);
        };
        match self.resolve(path) {
            Meaning::Value(value) => {
                let value = self.specialise(value, arguments, whole.span);
                let call = value
                    .group
                    .map(|group| self.recursive_call(group, path.root, arguments, element));
                self.user_callee(value, call, function, arguments.len(), whole)
            }
            Meaning::LibraryValue(value) => self.library_callee(value, function, arguments, whole),
            _ => Callable::new(self.fresh(function.ty), BehaviourId::MAY_RAISE),
        }
    }

    fn user_callee(
        &mut self,
        value: AbstractValue,
        call: Option<Call>,
        function: &TypedExpr,
        count: usize,
        whole: &TypedExpr,
    ) -> Callable {
        let effect = match value.call {
            Some((arity, _)) if count < arity => BehaviourId::SKIP,
            Some((arity, body)) if count == arity => body,
            _ if value.group.is_some() => BehaviourId::SKIP,
            _ => BehaviourId::MAY_RAISE,
        };
        if value.shape == ShapeId::PLAIN
            || effect.as_compute().is_some() && !self.matters(function.ty)
        {
            return Callable::new(ShapeId::PLAIN, effect);
        }
        let instance = self.graph().instantiate(value.shape, whole.span);
        Callable::new(
            self.wrap(instance, function.ty, call),
            BehaviourId::MAY_RAISE,
        )
    }

    /// The same value with new rows along its spine, so that what a use merges it with does not
    /// flow back to its other uses.
    pub(super) fn wrap(&mut self, shape: ShapeId, ty: TypeId, call: Option<Call>) -> ShapeId {
        self.wrap_spine(shape, ty, call, MAX_SPINE)
    }

    fn wrap_spine(
        &mut self,
        shape: ShapeId,
        ty: TypeId,
        call: Option<Call>,
        length: usize,
    ) -> ShapeId {
        let types = self.context.types;
        let mut result_type = TypeId::ERROR;
        match types.get(ty) {
            _ if length == 0 || shape == ShapeId::PLAIN => return shape,
            Type::Arrow(_, _, result) => {
                result_type = *result;
                self.graph().as_function(shape);
            }
            Type::Con(TypeCon::PROCESS, _) => _ = self.graph().as_process(shape),
            Type::Con(con, _) if let Some(manifest) = types.decl(*con).manifest => {
                return self.wrap_spine(shape, manifest, call, length);
            }
            _ => {}
        }
        match self.graph().shape(shape).form {
            ShapeForm::Function(arrow) => {
                let result = self.wrap_spine(arrow.result, result_type, call, length - 1);
                self.graph().function(arrow.param, result, Some(arrow.row))
            }
            ShapeForm::Process(result, mut row) => {
                let graph = self.graph();
                if let Some(call) = call {
                    row = graph.node(
                        BehaviourKind::Recursive(graph.calls.len() as u32),
                        [row],
                        Default::default(),
                    );
                    graph.calls.push(call);
                }
                graph.process(result, Some(row))
            }
            _ => shape,
        }
    }

    fn recursive_call(
        &mut self,
        group: usize,
        callee: Id,
        arguments: &[Option<TypedExpr>],
        element: Option<SubValue>,
    ) -> Call {
        let (group, caller) = self.groups[group];
        let mut parts: Vec<(Position, Option<SubValue>)> = vec![((arguments.len(), None), element)];
        for (index, argument) in arguments.iter().enumerate() {
            match argument.as_ref().map(|argument| (argument, &argument.kind)) {
                Some((_, TypedExprKind::Tuple(components))) => {
                    let each = components.iter().enumerate();
                    parts.extend(
                        each.map(|(inner, component)| {
                            ((index, Some(inner)), self.part_of(component))
                        }),
                    );
                }
                Some((argument, _)) => parts.push(((index, None), self.part_of(argument))),
                None => {}
            }
        }
        let known = parts
            .into_iter()
            .filter_map(|(position, part)| Some((position, part?)));
        Call {
            group,
            caller,
            callee,
            arguments: known.filter(|(_, part)| part.of == caller).collect(),
        }
    }

    /// In `iter f items`, `f` is taken to get the elements of `items`.
    fn iterated_part(&mut self, arguments: &[Option<TypedExpr>]) -> Option<SubValue> {
        if self.groups.is_empty() {
            return None;
        }
        let types = self.context.types;
        let is_collection = |argument: &&TypedExpr| {
            matches!(
                types.head_con(argument.ty),
                Some(TypeCon::LIST | TypeCon::ARRAY | TypeCon::OPTION)
            )
        };
        let items = arguments.iter().flatten().rfind(is_collection)?;
        let part = self
            .part_of(items)
            .filter(|_| !self.may_hold_a_cycle(items.ty));
        part.map(SubValue::smaller)
    }

    /// Reads the arguments of a plain function of the library, and gives what those that it calls raise.
    fn library_arguments(
        &mut self,
        value: &LibraryValue,
        arguments: &[Option<TypedExpr>],
        element: Option<SubValue>,
    ) -> Raised {
        let mut raises = Raised::NOTHING;
        for (position, argument) in arguments.iter().enumerate() {
            match argument {
                Some(function) if self.is_function(function) && value.calls(position) => {
                    raises = raises | self.callback(function, element)
                }
                Some(other) => _ = self.argument_value(other, element),
                None => {}
            }
        }
        raises
    }

    pub(super) fn argument_value(
        &mut self,
        argument: &TypedExpr,
        element: Option<SubValue>,
    ) -> ShapeId {
        match &argument.kind {
            _ if element.is_none() || !self.is_function(argument) => self.expr(argument),
            TypedExprKind::Var { .. } => self.apply_with(argument, &[], argument, element),
            TypedExprKind::Apply(function, arguments) => {
                self.apply_with(function, arguments, argument, element)
            }
            _ => {
                self.bind_element(argument, element);
                self.expr(argument)
            }
        }
    }

    /// Records that the last parameter of a function gets this part.
    pub(super) fn bind_element(&mut self, function: &TypedExpr, element: Option<SubValue>) {
        let Some(part) = element else { return };
        for pattern in descent::parameters(function).pop().unwrap_or_default() {
            self.state.parts.bind(pattern, part);
        }
    }

    /// Records the parts of parameters that a pattern takes from `value`.
    pub(super) fn bind_parts(&mut self, pattern: &TypedPattern, value: &TypedExpr) {
        match (&pattern.kind, &value.kind) {
            _ if self.groups.is_empty() => {}
            (TypedPatternKind::Tuple(patterns), TypedExprKind::Tuple(values)) => {
                patterns
                    .iter()
                    .zip(values)
                    .for_each(|(pattern, value)| self.bind_parts(pattern, value));
            }
            (TypedPatternKind::Or(sides), _) => {
                sides.iter().for_each(|side| self.bind_parts(side, value))
            }
            _ => {
                _ = self
                    .part_of(value)
                    .map(|part| self.state.parts.bind(pattern, part))
            }
        }
    }

    fn part_of(&mut self, expr: &TypedExpr) -> Option<SubValue> {
        match &expr.kind {
            TypedExprKind::Var { path, .. } => self.state.parts.get(path.root),
            TypedExprKind::Field(whole, field) if !field.mutable => {
                self.part_of(whole).map(SubValue::smaller)
            }
            TypedExprKind::Index(_, whole, _) if !self.may_hold_a_cycle(whole.ty) => {
                self.part_of(whole).map(SubValue::smaller)
            }
            TypedExprKind::Apply(function, arguments) => {
                let (position, is_strict) = self.library_value(function)?.part(arguments.len())?;
                let part = self.part_of(arguments.get(position)?.as_ref()?)?;
                Some(if is_strict { part.smaller() } else { part })
            }
            _ => None,
        }
    }

    pub(super) fn bounds(&mut self, expr: &TypedExpr) -> Interval {
        match &expr.kind {
            TypedExprKind::Literal(Literal::Float(value)) => Interval::exactly(*value),
            TypedExprKind::Literal(Literal::Int(value)) => Interval::exactly(*value as f64),
            TypedExprKind::Var { path, .. }
                if let Some(given) = self.state.counted.given.get(&path.root) =>
            {
                *given
            }
            TypedExprKind::Var { path, .. } if let Meaning::Value(value) = self.resolve(path) => {
                value.bounds
            }
            TypedExprKind::If(_, then, Some(otherwise)) => {
                self.bounds(then).either(self.bounds(otherwise))
            }
            TypedExprKind::Apply(function, arguments)
                if let Some(operation) = self
                    .library_value(function)
                    .and_then(|value| value.computes()) =>
            {
                let arguments: Vec<Interval> = arguments
                    .iter()
                    .flatten()
                    .map(|argument| self.bounds(argument))
                    .collect();
                Interval::apply(operation, &arguments)
            }
            _ => Interval::UNKNOWN,
        }
    }

    fn is_function(&self, expr: &TypedExpr) -> bool {
        matches!(self.context.types.get(expr.ty), Type::Arrow(..))
    }
}
