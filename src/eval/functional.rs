//! The rules of the ML layer: `e ⇓ v`, by environments rather than by substitution.

use std::rc::Rc;

use super::state::{Flow, Jump, Rewriter, Stuck};
use super::term::Context;
use super::value::{Closure, Datum, Env, EnvEntry};
use crate::core::{CatchLabel, Constant, CoreBinding, CoreExpr, For, Var};

/// Evaluation nests on the native stack, and no deeper than this.
const DEEPEST: usize = 300_000;

/// What one rule gives: a value, or what to evaluate in tail position.
pub enum Reduct<'p> {
    Value(Datum<'p>),
    Tail(&'p CoreExpr, Env<'p>),
}

impl<'p> Rewriter<'_, 'p> {
    pub(crate) fn eval(&mut self, expr: &'p CoreExpr, env: &Env<'p>) -> Flow<'p> {
        if self.depth == DEEPEST {
            return Err(Stuck::TooDeep.into());
        }
        self.depth += 1;
        let reduct = self.reduce(expr, env);
        let flow = self.finish(reduct);
        self.depth -= 1;
        flow
    }

    pub(crate) fn finish(&mut self, mut reduct: Flow<'p, Reduct<'p>>) -> Flow<'p> {
        loop {
            match reduct? {
                Reduct::Value(value) => return Ok(value),
                Reduct::Tail(expr, env) => reduct = self.reduce(expr, &env),
            }
        }
    }

    fn reduce(&mut self, expr: &'p CoreExpr, env: &Env<'p>) -> Flow<'p, Reduct<'p>> {
        self.spend(1)?;
        let tail = |expr| Ok(Reduct::Tail(expr, env.clone()));
        match expr {
            CoreExpr::Var(var)
                if !self.state.missing.is_empty()
                    && let Some(native) = self.state.missing.get(var) =>
            {
                Err(Stuck::Native(native.clone(), self.site.unwrap_or_default()).into())
            }
            CoreExpr::Var(var) => Ok(Reduct::Value(self.variable(*var, env))),
            CoreExpr::Const(constant) => Ok(Reduct::Value(constant.into())),
            CoreExpr::Function(function) => {
                Ok(Reduct::Value(Datum::closure(function, env.clone())))
            }
            CoreExpr::Let(bindings, body) => self.bind_all(bindings, body, env.clone()),
            CoreExpr::Apply(callee, args, span) => {
                let args = self.operands(args, env)?;
                let callee = self.eval(callee, env)?;
                self.reach(*span);
                self.apply(callee, args)
            }
            CoreExpr::Prim(prim, operands, span) => {
                let operands = self.operands(operands, env)?;
                self.primitive(prim, operands, *span).map(Reduct::Value)
            }
            CoreExpr::If(test, yes, no) => tail(if self.integer(test, env)? != 0 {
                yes
            } else {
                no
            }),
            CoreExpr::Switch(switch) => {
                let key = self.integer(&switch.on, env)?;
                match switch.cases.binary_search_by_key(&key, |(key, _)| *key) {
                    Ok(index) => tail(&switch.cases[index].1),
                    Err(_) => tail(switch.default.as_ref().ok_or(Stuck::IllTyped)?),
                }
            }
            CoreExpr::Catch(catch) => Ok(Reduct::Tail(
                &catch.body,
                env.clone().with(EnvEntry::Exits(catch)),
            )),
            CoreExpr::Exit(exit, args) => Ok(jump(*exit, self.operands(args, env)?, env)),
            CoreExpr::Try(attempt) => {
                self.enter(Context::Try(attempt, env.clone()), &attempt.body, env)
            }
            CoreExpr::While(test, body, _) => match self.integer(test, env)? {
                0 => Ok(Reduct::Value(Datum::UNIT)),
                _ => self.enter(Context::Repeat(expr, env.clone()), body, env),
            },
            CoreExpr::For(code) => match self.bounds(code, env)? {
                Some((first, last)) => self.count(code, first, last, env),
                None => Ok(Reduct::Value(Datum::UNIT)),
            },
            CoreExpr::Reactive(reactive, span) => self.react(expr, reactive, *span, env),
        }
    }

    pub(crate) fn bind_all(
        &mut self,
        bindings: &'p [CoreBinding],
        body: &'p CoreExpr,
        mut env: Env<'p>,
    ) -> Flow<'p, Reduct<'p>> {
        for (index, binding) in bindings.iter().enumerate() {
            env = match binding {
                CoreBinding::Rec(group) => env.with(EnvEntry::Rec(group)),
                CoreBinding::Value(_, value) | CoreBinding::Effect(value) => {
                    match (self.eval(value, &env), binding) {
                        (Ok(value), CoreBinding::Value(var, _)) => env.bind(*var, value),
                        (Ok(_), _) => env,
                        (other, _) => {
                            return self.leave(Context::Let(&bindings[index..], body, env), other);
                        }
                    }
                }
            };
        }
        Ok(Reduct::Tail(body, env))
    }

    /// The first and the last index of a loop that runs at all.
    pub(crate) fn bounds(&mut self, code: &'p For, env: &Env<'p>) -> Flow<'p, Option<(i64, i64)>> {
        let (first, last) = (
            self.integer(&code.first, env)?,
            self.integer(&code.last, env)?,
        );
        Ok((if code.upward {
            first <= last
        } else {
            first >= last
        })
        .then_some((first, last)))
    }

    pub(crate) fn count(
        &mut self,
        code: &'p For,
        mut index: i64,
        last: i64,
        env: &Env<'p>,
    ) -> Flow<'p, Reduct<'p>> {
        loop {
            let flow = self.eval(&code.body, &env.clone().bind(code.index, Datum::Int(index)));
            if flow.is_err() || index == last {
                return self.leave(
                    Context::For {
                        code,
                        index,
                        last,
                        env: env.clone(),
                    },
                    flow,
                );
            }
            index += if code.upward { 1 } else { -1 };
        }
    }

    fn apply(&mut self, mut callee: Datum<'p>, args: Vec<Datum<'p>>) -> Flow<'p, Reduct<'p>> {
        let mut args = args.into_iter();
        loop {
            let Datum::Closure(closure) = &callee else {
                return Err(Stuck::IllTyped.into());
            };
            let Closure {
                function,
                mut given,
                ..
            } = **closure;
            let mut env = closure.env.clone();
            for (param, arg) in function.params[given..].iter().zip(&mut args) {
                env = env.bind(*param, arg);
                given += 1;
            }
            match (
                given < function.params.len() || function.is_process,
                args.len(),
            ) {
                (true, 0) => {
                    return Ok(Reduct::Value(Datum::Closure(Rc::new(Closure {
                        function,
                        env,
                        given,
                    }))));
                }
                (true, _) => return Err(Stuck::IllTyped.into()),
                (false, 0) => return Ok(Reduct::Tail(&function.body, env)),
                (false, _) => callee = self.eval(&function.body, &env)?,
            }
        }
    }

    pub(crate) fn call(&mut self, function: &Datum<'p>, args: Vec<Datum<'p>>) -> Flow<'p> {
        match self.apply(function.clone(), args)? {
            Reduct::Value(value) => Ok(value),
            Reduct::Tail(body, env) => self.eval(body, &env),
        }
    }

    /// Evaluates from right to left.
    pub(crate) fn operands(
        &mut self,
        operands: &'p [CoreExpr],
        env: &Env<'p>,
    ) -> Flow<'p, Vec<Datum<'p>>> {
        let mut values = Vec::with_capacity(operands.len());
        for operand in operands.iter().rev() {
            values.push(self.eval(operand, env)?);
        }
        values.reverse();
        Ok(values)
    }

    fn integer(&mut self, expr: &'p CoreExpr, env: &Env<'p>) -> Flow<'p, i64> {
        Ok(self.eval(expr, env)?.int()?)
    }

    pub(crate) fn variable(&self, var: Var, env: &Env<'p>) -> Datum<'p> {
        let value = if self.code.is_global(var) {
            self.state.globals.get(&var).cloned()
        } else {
            env.get(var)
        };
        value.expect("a variable of the core is bound")
    }

    pub(crate) fn spend(&mut self, fuel: u64) -> Result<(), Jump<'p>> {
        self.fuel = self.fuel.checked_sub(fuel).ok_or(Stuck::OutOfFuel)?;
        Ok(())
    }
}

fn jump<'p>(exit: CatchLabel, args: Vec<Datum<'p>>, env: &Env<'p>) -> Reduct<'p> {
    let found = env.scopes().find_map(|(entry, scope)| match entry {
        EnvEntry::Exits(catch) => Some((
            catch.handlers.iter().find(|handler| handler.0 == exit)?,
            scope,
        )),
        _ => None,
    });
    let ((_, params, code), scope) = found.expect("an exit of the core is caught");
    let bind = |env: Env<'p>, (param, arg): (&Var, _)| env.bind(*param, arg);
    Reduct::Tail(code, params.iter().zip(args).fold(scope.clone(), bind))
}

impl<'p> From<&'p Constant> for Datum<'p> {
    fn from(constant: &'p Constant) -> Datum<'p> {
        match constant {
            Constant::Int(n) => Datum::Int(*n),
            Constant::Float(x) => Datum::Float(*x),
            Constant::String(bytes) => Datum::Text(bytes),
            Constant::Int32(n) => Datum::Int32(*n),
            Constant::Int64(n) => Datum::Int64(*n),
        }
    }
}
