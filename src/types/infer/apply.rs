//! Applications: matching arguments to parameters by their labels.

use super::constructor::{none, some};
use super::{Expected, FAILED, Inferred, Why};
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::ast::{self, ArgLabel, ExprKind as Ast, Name};
use crate::types::lookup::did_you_mean;
use crate::types::print::count;
use crate::types::typed::{TypedExpr, TypedExprKind};
use crate::types::typer::Typer;
use crate::types::{ArrowLabel, Type, TypeCon, TypeId};

type Arg<'e> = (&'e ArgLabel, &'e ast::Expr);

/// What a parameter receives.
enum Received<'e> {
    Given(&'e ast::Expr),
    /// `~l:v` for the optional parameter `?l`.
    Wrapped(&'e ast::Expr),
    /// An optional parameter that a later positional argument passes over.
    Defaulted,
    /// A parameter that the result still takes.
    Skipped(ArrowLabel),
}

/// The parameters that an application reaches, and what is left of the function's type.
struct Plan<'e> {
    slots: Vec<(Received<'e>, TypeId)>,
    result: TypeId,
    /// The arguments that found no parameter.
    extra: Vec<Arg<'e>>,
}

impl Typer<'_> {
    pub(super) fn application(&mut self, function: &ast::Expr, args: &[ast::Argument]) -> Inferred {
        if let (Some(word), Some(first)) = (bare_statement(function), args.first()) {
            let error =
                Diagnostic::error(Code::NOT_A_FUNCTION, format!("`{word}` takes no argument"))
                    .primary(function.span, "")
                    .secondary(first.value.span, "this is given to it as an argument")
                    .help(format!(
                        "write `{word}` alone, with a `;` before what follows"
                    ));
            self.report(error);
            return FAILED;
        }
        let typed = self.free_operand("the function of a call", function);
        self.apply(
            typed,
            function_name(function),
            args.iter().map(|arg| (&arg.label, &arg.value)).collect(),
        )
    }

    /// `x |> f` and `f @@ x` are `f x`, so that they work with optional parameters and formats.
    pub(super) fn infix(
        &mut self,
        left: &ast::Expr,
        operator: &Name,
        right: &ast::Expr,
    ) -> Inferred {
        if &*operator.text == "|>" && matches!(right.kind, Ast::Run(_) | Ast::Loop(_)) {
            let error = Diagnostic::error(
                Code::TAKES_TIME,
                "`|>` passes a value to a function, so it cannot join processes",
            );
            self.report(
                error
                    .primary(operator.span, "")
                    .help("write `||` to run both sides in parallel"),
            );
            return (
                TypedExprKind::Par(vec![self.infer(left), self.infer(right)]),
                TypeId::ERROR,
            );
        }
        let (function, arg) = match &*operator.text {
            "|>" => (right, left),
            "@@" => (left, right),
            _ => return self.operation(operator, &[left, right]),
        };
        let is_standard = self.locals.get(&operator.text).is_none()
            && self.program.is_standard_value(&self.scope, &operator.text);
        if !is_standard || !has_own_type(function) {
            return self.operation(operator, &[left, right]);
        }
        let typed = self.free_operand("the function of a call", function);
        self.apply(typed, function_name(function), vec![(&ArgLabel::None, arg)])
    }

    pub(super) fn operation(&mut self, operator: &Name, operands: &[&ast::Expr]) -> Inferred {
        let function = self.operator(operator);
        self.apply(
            function,
            Some(&operator.text),
            operands
                .iter()
                .map(|&operand| (&ArgLabel::None, operand))
                .collect(),
        )
    }

    pub(super) fn operator(&mut self, name: &Name) -> TypedExpr {
        let (kind, ty) = self.variable(&ast::Path::simple(name.clone()));
        TypedExpr {
            kind,
            ty,
            span: name.span,
        }
    }

    fn apply(&mut self, function: TypedExpr, name: Option<&str>, args: Vec<Arg<'_>>) -> Inferred {
        let Plan {
            slots,
            mut result,
            extra,
        } = self.plan(function.ty, args);
        if !extra.is_empty() && !self.types.is_error(result) {
            self.report_extra(&function, name, extra[0]);
        }
        for (slot, ty) in slots.iter().rev() {
            if let Received::Skipped(label) = slot {
                result = self.types.add(Type::Arrow(label.clone(), *ty, result));
            }
        }
        let why = Why::Argument(function.span, name);
        let args = self.instantly("an argument", |this| {
            let mut args = Vec::with_capacity(slots.len());
            let mut is_wrong_operator = false;
            for (slot, ty) in slots {
                let ty = if is_wrong_operator { TypeId::ERROR } else { ty };
                let errors = this.diagnostics.len();
                let arg = this.fill(slot, Expected::new(ty, why), function.span);
                // Only after an error: the program may have given the operator another type.
                is_wrong_operator |= this.diagnostics.len() > errors
                    && arg
                        .as_ref()
                        .is_some_and(|arg| this.is_other_arithmetic(name, arg.ty));
                args.push(arg);
            }
            if is_wrong_operator {
                result = TypeId::ERROR;
            }
            for (_, arg) in extra {
                args.push(Some(
                    this.expr(arg, Expected::new(TypeId::ERROR, Why::Unknown)),
                ));
                result = TypeId::ERROR;
            }
            args
        });
        (TypedExprKind::Apply(Box::new(function), args), result)
    }

    /// Whether an operand shows that the operator for the other kind of number was meant. That is
    /// one mistake, whatever the other operand and the result are.
    fn is_other_arithmetic(&self, operator: Option<&str>, operand: TypeId) -> bool {
        let other = match operator {
            Some("+" | "-" | "*" | "/" | "~-") => TypeCon::FLOAT,
            Some("+." | "-." | "*." | "/." | "~-.") => TypeCon::INT,
            _ => return false,
        };
        self.types.head_con(operand) == Some(other)
    }

    fn plan<'e>(&mut self, mut ty: TypeId, mut args: Vec<Arg<'e>>) -> Plan<'e> {
        let positional = args.iter().all(|(label, _)| label.name().is_none());
        let in_order = positional && self.required_parameters(ty) == Some(args.len());
        let mut slots = Vec::with_capacity(args.len());
        // Reversed, so that the usual case takes from the end.
        args.reverse();
        while let Some(&(next, _)) = args.last() {
            let Some((label, param, result)) = self.next_parameter(ty, next) else {
                break;
            };
            let wanted = label.name().filter(|_| label.is_optional() || !in_order);
            let slot = match args
                .iter()
                .rposition(|(given, _)| given.name().map(|name| &name.text) == wanted)
            {
                Some(at) => match args.remove(at) {
                    (ArgLabel::Labelled(_), value) if label.is_optional() => {
                        Received::Wrapped(value)
                    }
                    (_, value) => Received::Given(value),
                },
                None if label.is_optional()
                    && args.iter().any(|(given, _)| given.name().is_none()) =>
                {
                    Received::Defaulted
                }
                None => Received::Skipped(label),
            };
            slots.push((slot, param));
            ty = result;
        }
        args.reverse();
        Plan {
            slots,
            result: ty,
            extra: args,
        }
    }

    /// The first parameter of a function of type `ty`, which `label` settles if nothing is known.
    fn next_parameter(
        &mut self,
        ty: TypeId,
        label: &ArgLabel,
    ) -> Option<(ArrowLabel, TypeId, TypeId)> {
        match self.types.head(ty) {
            Type::Arrow(label, param, result) => Some((label, param, result)),
            Type::Var(_) => {
                let label = ArrowLabel::from(label);
                let (arrow, param, result) = self.fresh_arrow(&label);
                self.types
                    .unify(arrow, ty)
                    .ok()
                    .map(|()| (label, param, result))
            }
            _ => None,
        }
    }

    /// A function type about which only the label is known, with its parameter and its result.
    pub(super) fn fresh_arrow(&mut self, label: &ArrowLabel) -> (TypeId, TypeId, TypeId) {
        let (mut param, result) = (self.types.fresh(), self.types.fresh());
        if label.is_optional() {
            param = self.types.con(TypeCon::OPTION, &[param]);
        }
        (
            self.types.add(Type::Arrow(label.clone(), param, result)),
            param,
            result,
        )
    }

    /// How many arguments a full application has, if the type settles that. Labels may be left
    /// out of such an application.
    fn required_parameters(&mut self, ty: TypeId) -> Option<usize> {
        let (labels, result) = self.parameters(ty);
        (!self.types.is_open(result))
            .then(|| labels.iter().filter(|label| !label.is_optional()).count())
    }

    /// The labels of all the parameters in `ty`, and the type of a full application.
    pub(super) fn parameters(
        &mut self,
        mut ty: TypeId,
    ) -> (smallvec::SmallVec<[ArrowLabel; 6]>, TypeId) {
        let mut labels = smallvec::SmallVec::new();
        while let Type::Arrow(label, _, result) = self.types.head(ty) {
            labels.push(label);
            ty = result;
            if labels.len() > crate::types::MAX_TYPE_DEPTH as usize {
                break;
            }
        }
        (labels, ty)
    }

    fn fill(
        &mut self,
        slot: Received<'_>,
        expected: Expected<'_>,
        function: Span,
    ) -> Option<TypedExpr> {
        match slot {
            Received::Given(value) => Some(self.argument(value, expected)),
            Received::Wrapped(value) => {
                let (ty, args) = self.shape(TypeCon::OPTION, expected.ty);
                let value = self.argument(value, expected.part(args[0]));
                Some(some(self.types, value, ty))
            }
            Received::Defaulted => Some(none(self.types, expected.ty, function)),
            Received::Skipped(_) => None,
        }
    }

    /// Like [`Typer::expr`], but a function loses its leading optional parameters where one
    /// without labels is expected.
    pub(super) fn argument(&mut self, expr: &ast::Expr, expected: Expected<'_>) -> TypedExpr {
        if !has_own_type(expr)
            || !matches!(
                self.types.head(expected.ty),
                Type::Arrow(ArrowLabel::None, ..)
            )
        {
            return self.expr(expr, expected);
        }
        let function = self.infer(expr);
        let (mut ty, mut defaults) = (function.ty, Vec::new());
        while let Type::Arrow(ArrowLabel::Optional(_), param, result) = self.types.head(ty) {
            defaults.push(Some(none(self.types, param, expr.span)));
            ty = result;
        }
        let inferred = if defaults.is_empty()
            || !matches!(
                self.types.head(ty),
                Type::Arrow(ArrowLabel::None, ..) | Type::Var(_)
            ) {
            (function.kind, function.ty)
        } else {
            (TypedExprKind::Apply(Box::new(function), defaults), ty)
        };
        self.conclude(inferred, expr.span, expected)
    }

    fn report_extra(&mut self, function: &TypedExpr, name: Option<&str>, (label, value): Arg<'_>) {
        let subject = name.map_or("this expression".into(), |name| format!("`{name}`"));
        let has_type = format!("this has type `{}`", self.show(function.ty));
        let (labels, result) = self.parameters(function.ty);
        let is_process = self.types.head_con(result) == Some(TypeCon::PROCESS);
        let error = if labels.is_empty() {
            let error =
                Diagnostic::error(Code::NOT_A_FUNCTION, format!("{subject} is not a function"));
            let error = error
                .primary(function.span, has_type)
                .secondary(value.span, "this is given to it as an argument");
            match self.types.head_con(result) {
                Some(TypeCon::PROCESS) => {
                    error.help("this process has no parameters: write `run` and its name alone")
                }
                Some(TypeCon::EVENT) => {
                    error.help("emit a signal with `emit s v`, or read it with `await s(x) in …`")
                }
                Some(TypeCon::UNIT) => error.help("a `;` may be missing"),
                _ => error,
            }
        } else if let Some(label) = label.name() {
            let error = Diagnostic::error(
                Code::UNKNOWN_LABEL,
                format!("{subject} has no parameter `~{}` to fill", label.text),
            );
            let mut error = error
                .primary(label.span, "")
                .secondary(function.span, has_type);
            error.help.extend(did_you_mean(
                &label.text,
                labels.iter().filter_map(|label| label.name().cloned()),
            ));
            error
        } else {
            let unlabelled = labels.iter().filter(|label| label.name().is_none()).count();
            let kind = if unlabelled == labels.len() {
                "argument"
            } else {
                "unlabelled argument"
            };
            let error = Diagnostic::error(
                Code::ARITY,
                format!("{subject} takes only {}", count(unlabelled, kind)),
            );
            let error = error
                .primary(value.span, "this is one too many")
                .secondary(function.span, has_type);
            error.help(if is_process {
                "brackets may be missing"
            } else {
                "a `;` or brackets may be missing"
            })
        };
        self.report(error);
    }
}

/// The keyword, if `expr` is a statement of one word.
fn bare_statement(expr: &ast::Expr) -> Option<&'static str> {
    match expr.kind {
        Ast::Pause => Some("pause"),
        Ast::Halt => Some("halt"),
        Ast::Nothing => Some("nothing"),
        _ => None,
    }
}

fn function_name(function: &ast::Expr) -> Option<&str> {
    match &function.kind {
        Ast::Var(path) => Some(&path.name.text),
        _ => None,
    }
}

/// Whether the type of `expr` is found without help from the expected one.
fn has_own_type(expr: &ast::Expr) -> bool {
    match &expr.kind {
        Ast::Var(_)
        | Ast::Apply(..)
        | Ast::Infix(..)
        | Ast::Prefix(..)
        | Ast::Field(..)
        | Ast::Index(..)
        | Ast::Constraint(..) => true,
        Ast::Open(_, body) => has_own_type(body),
        Ast::Seq(steps) => steps.last().is_some_and(has_own_type),
        Ast::If(_, then, Some(otherwise)) => has_own_type(then) && has_own_type(otherwise),
        _ => false,
    }
}
