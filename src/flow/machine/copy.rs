//! Copies code that takes no time into a machine, with new variables and local signals made plain.

use super::expand::{CopyId, Expander, Standin};
use super::state::{Mask, before};
use crate::abi::prim::Comparison;
use crate::core::{Compared, Constant, CoreExpr, CoreFunction, Prim, Selector, Var};

/// What the code being copied may do with a local signal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Licence {
    Everything,
    /// It runs at the end of an instant, when an emission would have to be kept for the next.
    Reading,
    /// It may run anywhere.
    Nothing,
}

impl Expander<'_, '_> {
    /// The copy of an expression that runs in the thread being expanded.
    pub fn plain(&mut self, expr: &CoreExpr) -> CoreExpr {
        let mut code = expr.clone();
        self.rewrite(&mut code, Licence::Everything);
        if !may_emit_outside(&code) {
            return code;
        }
        before(self.rouse(Mask::default()), code)
    }

    /// The copy of a selector's body, and whether its answer depends on signals and constants alone.
    pub fn selector(&mut self, select: &Selector) -> (CoreExpr, bool) {
        let given = vec![Standin::Constant(Constant::Int(0)); select.params.len()];
        let code = self.inline(select, self.at.copy, given, Licence::Reading);
        code.for_each_use(&mut |var| _ = self.plan.watched.insert(var));
        (code, !select.body.any(&mut |inner| !is_steady(inner)))
    }

    pub fn inline(
        &mut self,
        function: &CoreFunction,
        around: CopyId,
        given: Vec<Standin>,
        licence: Licence,
    ) -> CoreExpr {
        let (outer, mut code) = (self.at.copy, function.body.clone());
        self.open_copy(around, &function.params, given);
        self.rewrite(&mut code, licence);
        self.at.copy = outer;
        code
    }

    pub fn meaning(&self, var: Var) -> Standin {
        let mut copy = self.at.copy;
        while copy != CopyId(0) {
            if let Some(meaning) = self.meanings.get(&(copy, var)) {
                return meaning.clone();
            }
            copy = self.copies[copy.0];
        }
        let number = self.definitions.numbers.get(&var);
        number.map_or(Standin::Variable(var), |number| {
            Standin::Constant(Constant::Int(*number))
        })
    }

    /// Gives a variable of the source a new one in this copy.
    pub fn rebind(&mut self, var: Var) -> Var {
        let fresh = self.names.like(var);
        (self.meanings).insert((self.at.copy, var), Standin::Variable(fresh));
        fresh
    }

    /// A signal or a process that has no value escapes, and this attempt will be dropped.
    pub fn value_of(&mut self, meaning: &Standin) -> CoreExpr {
        let origin = match meaning {
            Standin::Variable(var) => return CoreExpr::Var(*var),
            Standin::Constant(constant) => return CoreExpr::Const(constant.clone()),
            Standin::Signal(index) => self.signals[*index].origin,
            Standin::Process(process) => process.origin,
        };
        self.findings.escaping.insert(origin);
        CoreExpr::Var(origin)
    }

    /// The value of a little arithmetic on known integers.
    pub fn number(&self, expr: &CoreExpr) -> Option<i64> {
        let (prim, left, right) = match expr {
            CoreExpr::Const(Constant::Int(number)) => return Some(*number),
            CoreExpr::Var(var) => match self.meaning(*var) {
                Standin::Constant(Constant::Int(number)) => return Some(number),
                _ => return None,
            },
            CoreExpr::Prim(prim, args, _) if args.len() == 2 => (prim, &args[0], &args[1]),
            _ => return None,
        };
        let small = |expr| i32::try_from(self.number(expr)?).ok();
        let (left, right) = (small(left)?, small(right)?);
        let result = match prim {
            Prim::Add => left.checked_add(right),
            Prim::Sub => left.checked_sub(right),
            Prim::Mul => left.checked_mul(right),
            Prim::Div => left.checked_div(right),
            Prim::Compare(comparison, Compared::Int) => Some(i32::from(match comparison {
                Comparison::Equal => left == right,
                Comparison::NotEqual => left != right,
                Comparison::Less => left < right,
                Comparison::LessEqual => left <= right,
                Comparison::Greater => left > right,
                Comparison::GreaterEqual => left >= right,
            })),
            _ => None,
        };
        result.map(i64::from)
    }

    pub fn rewrite(&mut self, expr: &mut CoreExpr, licence: Licence) {
        self.room -= 1;
        if self.room < 0 {
            return;
        }
        let copied = match expr {
            CoreExpr::Apply(callee, args, _) if licence == Licence::Everything => {
                self.call(callee, args)
            }
            _ => self.local_operation(expr, licence),
        };
        if let Some(code) = copied {
            return *expr = code;
        }
        match expr {
            CoreExpr::Var(var) => return *expr = self.value_of(&self.meaning(*var)),
            CoreExpr::Catch(catch) => {
                for (label, ..) in &mut catch.handlers {
                    let fresh = self.names.label();
                    (self.labels).insert((self.at.copy, std::mem::replace(label, fresh)), fresh);
                }
            }
            CoreExpr::Exit(label, _) => *label = self.labels[&(self.at.copy, *label)],
            CoreExpr::Reactive(reactive, _) => {
                reactive.for_each_signal_mut(&mut |signal| *signal = self.outside(*signal))
            }
            _ => {}
        }
        expr.for_each_binder_mut(&mut |var| *var = self.rebind(*var));
        expr.for_each_child_mut(&mut |child, is_in_function| {
            let inner = if is_in_function {
                Licence::Nothing
            } else {
                licence
            };
            self.rewrite(child, inner)
        });
    }

    /// The variable that holds a signal.
    pub fn outside(&mut self, signal: Var) -> Var {
        match self.value_of(&self.meaning(signal)) {
            CoreExpr::Var(var) => var,
            // Only `Obj.magic` makes a signal of a constant.
            _ => {
                self.room = -1;
                signal
            }
        }
    }
}

fn may_emit_outside(code: &CoreExpr) -> bool {
    code.any(&mut |inner| matches!(inner, CoreExpr::Apply(..) | CoreExpr::Prim(Prim::Emit, ..)))
}

/// Whether the operation has no effect, cannot fail, and reads nothing that a branch can assign.
fn is_steady(expr: &CoreExpr) -> bool {
    use Prim::*;
    match expr {
        CoreExpr::Prim(Compare(_, at), ..) => matches!(at, Compared::Int | Compared::Float),
        CoreExpr::Prim(prim, ..) => matches!(
            prim,
            Not | Neg
                | Add
                | Sub
                | Mul
                | And
                | Or
                | Xor
                | FloatAbs
                | FloatAdd
                | FloatSub
                | FloatMul
                | IsInt
                | Tag
                | Block(..)
                | IsPresent
                | SignalValue
        ),
        CoreExpr::Apply(..) | CoreExpr::While(..) | CoreExpr::For(_) => false,
        _ => true,
    }
}
