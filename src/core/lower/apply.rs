//! Names of values, applications, and the `external`s that become primitives.

use std::sync::Arc;

use super::Lowering;
use super::module::LoweredName;
use super::place::LocationQuery;
use crate::core::build::*;
use crate::core::{
    Compared, Comparison, CoreBinding, CoreExpr, Element, Kind, Prim, ProcessPrim, Reactive, Var,
};
use crate::source::Span;
use crate::types::typed::{Binder, TypedExpr, TypedExprKind};
use crate::types::{Namespace, Representation, Type, TypeId};

pub struct LoweredExternal {
    name: Arc<str>,
    operation: Operation,
    arity: usize,
}

enum Operation {
    Prim(Prim),
    Process(ProcessPrim),
    Place(LocationQuery),
    And,
    Or,
    Apply,
    ReverseApply,
    Ignore,
    /// A cast that, unlike `%identity`, hides nothing about its operand from the optimiser.
    Retype,
}

/// The types at which an external is used, as far as they are known.
struct Instance {
    params: Vec<Representation>,
    result: Representation,
}

impl Lowering<'_> {
    /// Lowers a variable, or an application.
    pub(super) fn application(&mut self, expr: &TypedExpr) -> CoreExpr {
        let span = expr.span;
        let (callee, args) = spine(expr);
        match &callee.kind {
            TypedExprKind::Var { path, .. } => match self.resolve(path, Namespace::Value) {
                LoweredName::External(external) => {
                    self.use_external(&external, callee.ty, &args, span)
                }
                LoweredName::Value(var) => call(CoreExpr::Var(var), self.arguments(&args), span),
                _ => unreachable!("a checked variable names a value"),
            },
            TypedExprKind::Apply(function, given) => call(
                self.skipping(function, given, callee.span),
                self.arguments(&args),
                span,
            ),
            _ => call(self.expr(callee), self.arguments(&args), span),
        }
    }

    /// `run process`
    pub(super) fn run(&mut self, process: &TypedExpr) -> Reactive {
        let (callee, args) = spine(process);
        if let TypedExprKind::Var { path, .. } = &callee.kind
            && let LoweredName::External(external) = self.resolve(path, Namespace::Value)
            && let Operation::Process(prim) = external.operation
        {
            return Reactive::Primitive(prim, self.arguments(&args));
        }
        Reactive::Run(self.expr(process))
    }

    /// `Lazy.force value`
    pub(super) fn force(&self, value: Var, span: Span) -> CoreExpr {
        match self.stdlib_value("force_lazy") {
            LoweredName::Value(force) => {
                call(CoreExpr::Var(force), vec![CoreExpr::Var(value)], span)
            }
            _ => unreachable!("force_lazy is a function"),
        }
    }

    fn arguments(&mut self, args: &[&TypedExpr]) -> Vec<CoreExpr> {
        args.iter().map(|arg| self.expr(arg)).collect()
    }

    /// An application that skips labelled parameters gives a function of those.
    fn skipping(&mut self, callee: &TypedExpr, args: &[Option<TypedExpr>], span: Span) -> CoreExpr {
        let leading: Vec<_> = args.iter().map_while(Option::as_ref).collect();
        let mut bindings = Vec::new();
        let callee = call(self.expr(callee), self.arguments(&leading), span);
        let callee = self.hold("callee", Kind::Any, callee, &mut bindings);
        let mut params = Vec::new();
        let rest = args[leading.len()..].iter().map(|arg| match arg {
            Some(arg) => self.evaluate("given", arg, &mut bindings),
            None => {
                params.push(self.fresh("skipped", Kind::Any));
                params[params.len() - 1]
            }
        });
        let body = call(
            CoreExpr::Var(callee),
            rest.map(CoreExpr::Var).collect(),
            span,
        );
        scope(
            bindings,
            CoreExpr::Function(self.closure(params, false, span, |_| body)),
        )
    }

    /// Declares `external binder : ty = "name"`.
    pub(super) fn external(
        &mut self,
        binder: &Binder,
        ty: TypeId,
        name: &str,
        arity: usize,
        out: &mut Vec<CoreBinding>,
    ) {
        let hidden = if name == "%lazy_force" {
            Some("force_lazy")
        } else {
            name.strip_prefix("%stdlib:")
        };
        if let Some(hidden) = hidden {
            return self.define(binder.id, self.stdlib_value(hidden));
        }
        let operation = match (name, ProcessPrim::from_name(name)) {
            (_, Some(prim)) => Operation::Process(prim),
            _ if let Some(place) = LocationQuery::from_name(name) => Operation::Place(place),
            ("%and", _) => Operation::And,
            ("%or", _) => Operation::Or,
            ("%apply", _) => Operation::Apply,
            ("%revapply", _) => Operation::ReverseApply,
            ("%ignore", _) => Operation::Ignore,
            ("%retype", _) => Operation::Retype,
            _ => {
                let prim = Prim::from_name(name);
                let prim = prim.unwrap_or_else(|| panic!("the library names no primitive: {name}"));
                Operation::Prim(specialise(prim, &self.instance(ty, arity)))
            }
        };
        match operation {
            Operation::Prim(prim) if arity == 0 => {
                let var = self.declare_member(binder, self.kind(ty));
                out.push(CoreBinding::Value(
                    var,
                    CoreExpr::Prim(prim, vec![], binder.span),
                ));
            }
            _ => {
                let external = LoweredExternal {
                    name: binder.name.clone(),
                    operation,
                    arity,
                };
                self.define(binder.id, LoweredName::External(Arc::new(external)));
            }
        }
    }

    fn use_external(
        &mut self,
        external: &LoweredExternal,
        ty: TypeId,
        args: &[&TypedExpr],
        span: Span,
    ) -> CoreExpr {
        let instance = self.instance(ty, external.arity);
        let mut args = self.arguments(args);
        let is_process = matches!(external.operation, Operation::Process(_));
        if args.len() >= external.arity && !is_process {
            let extra = args.split_off(external.arity);
            return call(self.operate(external, &instance, args, span), extra, span);
        }
        let params: Vec<Var> = instance
            .params
            .iter()
            .map(|of| self.fresh("arg", element_of(*of).kind()))
            .collect();
        let operands = variables(&params);
        let outer = std::mem::replace(&mut self.definition, external.name.clone());
        let expanded = self.closure(params, is_process, span, |this| {
            this.operate(external, &instance, operands, span)
        });
        self.definition = outer;
        call(CoreExpr::Function(expanded), args, span)
    }

    /// An external with exactly its operands.
    fn operate(
        &mut self,
        external: &LoweredExternal,
        instance: &Instance,
        mut args: Vec<CoreExpr>,
        span: Span,
    ) -> CoreExpr {
        let mut last = || args.pop().expect("an operand for each parameter");
        match &external.operation {
            Operation::Prim(prim) => primitive(prim, instance, args, span),
            Operation::Process(prim) => self.reactive(Reactive::Primitive(*prim, args), span),
            Operation::Place(place) if external.arity == 0 => self.place(*place, span),
            Operation::Place(place) => block(0, vec![self.place(*place, span), last()], span),
            Operation::Ignore => scope(vec![CoreBinding::Effect(last())], CoreExpr::UNIT),
            Operation::Retype => last(),
            binary => match (binary, last(), last()) {
                (Operation::And, right, left) => branch(left, right, int(0)),
                (Operation::Or, right, left) => branch(left, int(1), right),
                (Operation::Apply, arg, callee) | (_, callee, arg) => call(callee, vec![arg], span),
            },
        }
    }

    fn instance(&self, ty: TypeId, arity: usize) -> Instance {
        let mut rest = Some(ty);
        let params = (0..arity).map(|_| match rest.take().map(|ty| self.types.get(ty)) {
            Some(Type::Arrow(_, param, result)) => {
                rest = Some(*result);
                self.types.representation(*param)
            }
            _ => Representation::Unknown,
        });
        let params = params.collect();
        let result = rest.map_or(Representation::Unknown, |ty| self.types.representation(ty));
        Instance { params, result }
    }
}

/// Splits `f a b c`, however it is bracketed, into `f` and its arguments. An application that
/// skips a parameter counts as a callee.
fn spine(expr: &TypedExpr) -> (&TypedExpr, Vec<&TypedExpr>) {
    match &expr.kind {
        TypedExprKind::Apply(callee, args) if args.iter().all(Option::is_some) => {
            let (callee, mut all) = spine(callee);
            all.extend(args.iter().flatten());
            (callee, all)
        }
        _ => (expr, Vec::new()),
    }
}

fn primitive(prim: &Prim, instance: &Instance, mut args: Vec<CoreExpr>, span: Span) -> CoreExpr {
    use Comparison::{Equal, NotEqual};
    use Representation::Immediate;
    let is_immediate =
        |arg: &CoreExpr| matches!(arg, CoreExpr::Const(crate::core::Constant::Int(_)));
    let prim = match prim {
        Prim::Identity if instance.params == [Immediate] && instance.result == Immediate => {
            return args.swap_remove(0);
        }
        // Only the constant itself equals a constant constructor.
        Prim::Compare(test @ (Equal | NotEqual), Compared::Any)
            if args.iter().any(is_immediate) =>
        {
            Prim::Compare(*test, Compared::Int)
        }
        _ => specialise(prim.clone(), instance),
    };
    CoreExpr::Prim(prim, args, span)
}

/// Fills in what the types say and the primitive does not know yet.
fn specialise(prim: Prim, instance: &Instance) -> Prim {
    let compared = match instance.params.first() {
        Some(Representation::Immediate) => Compared::Int,
        Some(Representation::Float) => Compared::Float,
        Some(Representation::Sized) => Compared::Sized,
        Some(Representation::String) => Compared::String,
        _ => Compared::Any,
    };
    let read = element_of(instance.result);
    let written = instance
        .params
        .last()
        .copied()
        .map_or(Element::Unknown, element_of);
    match prim {
        Prim::Compare(test, Compared::Any) => Prim::Compare(test, compared),
        Prim::Order(Compared::Any) => Prim::Order(compared),
        Prim::Field(index, Kind::Any) => Prim::Field(index, read.kind()),
        Prim::SetField(index, Kind::Any) => Prim::SetField(index, written.kind()),
        Prim::ArrayGet {
            checked,
            element: Element::Unknown,
        } => Prim::ArrayGet {
            checked,
            element: read,
        },
        Prim::ArraySet {
            checked,
            element: Element::Unknown,
        } => Prim::ArraySet {
            checked,
            element: written,
        },
        prim => prim,
    }
}

pub fn element_of(representation: Representation) -> Element {
    match representation {
        Representation::Immediate => Element::Int,
        Representation::Float => Element::Float,
        Representation::Sized | Representation::String | Representation::Other => Element::Other,
        Representation::Unknown => Element::Unknown,
    }
}
