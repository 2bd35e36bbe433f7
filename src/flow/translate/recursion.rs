//! How a recursive function calls itself, which decides whether it can be a loop.

use crate::core::{CoreExpr, CoreFunction, Reactive, Var};

#[derive(Clone, Debug)]
pub struct Recursion {
    pub tail_calls: usize,
    /// Whether the function mentions itself in any other way.
    pub escapes: bool,
    /// For each parameter, whether every tail call passes it on unchanged.
    pub invariant: Vec<bool>,
}

impl Recursion {
    pub fn of(own: Var, function: &CoreFunction) -> Recursion {
        let invariant = vec![true; function.params.len()];
        let found = Recursion {
            tail_calls: 0,
            escapes: false,
            invariant,
        };
        let mut search = CallSearch {
            own,
            function,
            found,
        };
        search.tail(&function.body);
        search.found
    }
}

struct CallSearch<'a> {
    own: Var,
    function: &'a CoreFunction,
    found: Recursion,
}

impl CallSearch<'_> {
    fn tail(&mut self, expr: &CoreExpr) {
        if let Some(args) = self.own_call(expr) {
            self.found.tail_calls += 1;
            for ((arg, param), same) in args
                .iter()
                .zip(&self.function.params)
                .zip(&mut self.found.invariant)
            {
                *same &= matches!(arg, CoreExpr::Var(var) if var == param);
            }
            return args.iter().for_each(|arg| self.elsewhere(arg));
        }
        expr.for_each_child(&mut |child| {
            if is_tail_child(expr, child) {
                self.tail(child)
            } else {
                self.elsewhere(child)
            }
        });
        self.found.escapes |= matches!(expr, CoreExpr::Var(var) if *var == self.own);
    }

    fn elsewhere(&mut self, expr: &CoreExpr) {
        self.found.escapes |= matches!(expr, CoreExpr::Var(var) if *var == self.own);
        expr.for_each_child(&mut |child| self.elsewhere(child));
    }

    /// The arguments, if this calls or runs the function with exactly its parameters.
    fn own_call<'e>(&self, expr: &'e CoreExpr) -> Option<&'e [CoreExpr]> {
        let call = match expr {
            CoreExpr::Reactive(reactive, _) if self.function.is_process => match &**reactive {
                Reactive::Run(process) => process,
                _ => return None,
            },
            _ if self.function.is_process => return None,
            _ => expr,
        };
        let (callee, args) = match call {
            CoreExpr::Apply(callee, args, _) => (&**callee, &args[..]),
            _ => (call, &[][..]),
        };
        let is_own = matches!(callee, CoreExpr::Var(var) if *var == self.own);
        (is_own && args.len() == self.function.params.len()).then_some(args)
    }
}

fn is_tail_child(parent: &CoreExpr, child: &CoreExpr) -> bool {
    let is = |expr: &CoreExpr| std::ptr::eq(expr, child);
    match parent {
        CoreExpr::Let(_, body) => is(body),
        CoreExpr::If(test, ..) => !is(test),
        CoreExpr::Switch(switch) => !is(&switch.on),
        CoreExpr::Catch(_) => true,
        CoreExpr::Try(t) => !is(&t.body),
        CoreExpr::Reactive(reactive, _) => {
            matches!(&**reactive, Reactive::Until { handler, .. } if is(&handler.1))
        }
        _ => false,
    }
}
