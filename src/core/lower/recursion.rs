//! `let rec`.
//!
//! Functions and processes are recursive in the core too. Any other value that is defined in terms
//! of its group gets a stand-in first, which is filled once the real value has been computed.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Lowering;
use crate::core::build::*;
use crate::core::{
    Constant, CoreBinding, CoreExpr, CoreFunction, FLOATS_TAG, Kind, Prim, Reactive, Var,
};
use crate::source::Span;
use crate::types::typed::{TypedBinding, TypedPatternKind};

/// A recursive group, as the stages in which it is built.
#[derive(Default)]
struct RecursiveGroup {
    before: Vec<CoreBinding>,
    functions: Vec<(Var, Arc<CoreFunction>)>,
    after: Vec<CoreBinding>,
}

impl RecursiveGroup {
    fn stand_in(&mut self, var: Var, tag: u32, size: usize, span: Span) {
        let blank = if tag == FLOATS_TAG {
            Constant::Float(0.0)
        } else {
            Constant::Int(0)
        };
        let block = mutable_block(tag, vec![CoreExpr::Const(blank); size], span);
        self.before.push(CoreBinding::Value(var, block));
    }
}

impl Lowering<'_> {
    pub(super) fn recursive(
        &mut self,
        bindings: &[TypedBinding],
        members: bool,
        out: &mut Vec<CoreBinding>,
    ) {
        let declared = bindings
            .iter()
            .map(|TypedBinding { pattern, .. }| match &pattern.kind {
                TypedPatternKind::Var(binder) if members => {
                    self.declare_member(binder, self.kind(pattern.ty))
                }
                TypedPatternKind::Var(binder) => self.declare(binder, self.kind(pattern.ty)),
                _ => self.fresh("_", Kind::Any),
            });
        let vars: Vec<Var> = declared.collect();
        let all: FxHashSet<Var> = vars.iter().copied().collect();
        let mut group = RecursiveGroup::default();
        for (binding, var) in bindings.iter().zip(vars) {
            if binding.is_quantified {
                self.program.vars.polymorphic.insert(var);
            }
            match self.defining(&binding.pattern, &binding.value) {
                CoreExpr::Function(function) => group.functions.push((var, function)),
                value if mentions(&value, &all) => self.tie(var, value, binding.span, &mut group),
                value => group.before.push(CoreBinding::Value(var, value)),
            }
        }
        out.append(&mut group.before);
        if !group.functions.is_empty() {
            out.push(CoreBinding::Rec(group.functions));
        }
        out.append(&mut group.after);
    }

    fn tie(&mut self, var: Var, value: CoreExpr, span: Span, group: &mut RecursiveGroup) {
        match &outcome(&value) {
            CoreExpr::Prim(Prim::Block(tag, _), fields, _) => {
                group.stand_in(var, *tag, fields.len(), span);
                let real = self.hold("real", Kind::Any, value, &mut group.after);
                let copy = |index| {
                    let operands = vec![
                        CoreExpr::Var(var),
                        tagged_field(real, *tag, index, Kind::Any, span),
                    ];
                    CoreBinding::Effect(CoreExpr::Prim(
                        writing(*tag, index, Kind::Any),
                        operands,
                        span,
                    ))
                };
                group.after.extend((0..fields.len() as u32).map(copy));
            }
            CoreExpr::Prim(Prim::Native(name), operands, _)
                if &**name == SETTLE_ARRAY
                    && let [CoreExpr::Prim(_, elements, _)] = &operands[..] =>
            {
                group.stand_in(var, 0, elements.len(), span);
                let fill = native("array_become", vec![CoreExpr::Var(var), value], span);
                group.after.push(CoreBinding::Effect(fill));
            }
            CoreExpr::Const(constant) => {
                group
                    .before
                    .push(CoreBinding::Value(var, CoreExpr::Const(constant.clone())));
                group.after.push(CoreBinding::Effect(value));
            }
            CoreExpr::Function(function) => {
                let cell = mutable_block(0, vec![CoreExpr::UNIT], span);
                let cell = self.hold("cell", Kind::Any, cell, &mut group.before);
                group.functions.push((var, self.forwarder(function, cell)));
                let real = CoreExpr::Var(self.hold("real", Kind::Any, value, &mut group.after));
                group
                    .after
                    .push(CoreBinding::Effect(set_field(cell, 0, real, span)));
            }
            _ => group.after.push(CoreBinding::Value(var, value)),
        }
    }

    /// A function or process like `model` that passes its work on to the one in `cell`.
    fn forwarder(&mut self, model: &CoreFunction, cell: Var) -> Arc<CoreFunction> {
        let span = model.span;
        let params: Vec<Var> = model
            .params
            .iter()
            .map(|_| self.fresh("arg", Kind::Any))
            .collect();
        let mut body = call(field(cell, 0, Kind::Any, span), variables(&params), span);
        if model.is_process {
            body = CoreExpr::Reactive(Box::new(Reactive::Run(body)), span);
        }
        let (name, is_process) = (model.name.clone(), model.is_process);
        Arc::new(CoreFunction {
            name,
            params,
            is_process,
            body,
            span,
        })
    }
}

/// The expression that builds the value of `expr`, looking through its local definitions.
fn outcome(expr: &CoreExpr) -> CoreExpr {
    fn find<'a>(expr: &'a CoreExpr, locals: &mut Vec<&'a CoreBinding>) -> CoreExpr {
        match expr {
            CoreExpr::Let(bindings, body) => {
                locals.extend(bindings);
                find(body, locals)
            }
            CoreExpr::Var(var) => {
                while let Some(binding) = locals.pop() {
                    match binding {
                        CoreBinding::Value(bound, value) if bound == var => {
                            return find(value, locals);
                        }
                        CoreBinding::Rec(group) => {
                            if let Some((_, function)) =
                                group.iter().find(|(bound, _)| bound == var)
                            {
                                return CoreExpr::Function(function.clone());
                            }
                        }
                        _ => {}
                    }
                }
                expr.clone()
            }
            _ => expr.clone(),
        }
    }
    find(expr, &mut Vec::new())
}

fn mentions(expr: &CoreExpr, vars: &FxHashSet<Var>) -> bool {
    let mut found = matches!(expr, CoreExpr::Var(var) if vars.contains(var));
    if let CoreExpr::Reactive(reactive, _) = expr {
        reactive.for_each_signal(&mut |signal| found |= vars.contains(&signal));
    }
    expr.for_each_child(&mut |child| found = found || mentions(child, vars));
    found
}
