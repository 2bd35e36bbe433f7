//! Ways to go through a core expression, for the passes that search or rewrite one.

use std::sync::Arc;

use super::{CoreBinding, CoreConfig, CoreExpr, CoreFunction, CorePhrase, Reactive, Selector, Var};

impl CorePhrase {
    /// Its value, or the bodies of its functions.
    pub fn code(&self) -> impl Iterator<Item = &CoreExpr> {
        match self {
            CorePhrase::Let(_, value) => code_of(Some(value), &[]),
            CorePhrase::Rec(group) => code_of(None, group),
        }
    }

    /// Visits all its expressions, innermost first.
    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut CoreExpr)) {
        fn walk(expr: &mut CoreExpr, visit: &mut impl FnMut(&mut CoreExpr)) {
            expr.for_each_child_mut(&mut |child, _| walk(child, visit));
            visit(expr);
        }
        match self {
            CorePhrase::Let(_, value) => walk(value, visit),
            CorePhrase::Rec(group) => (group.iter_mut())
                .for_each(|(_, function)| walk(&mut Arc::make_mut(function).body, visit)),
        }
    }
}

impl CoreBinding {
    pub fn code(&self) -> impl Iterator<Item = &CoreExpr> {
        match self {
            CoreBinding::Value(_, value) | CoreBinding::Effect(value) => code_of(Some(value), &[]),
            CoreBinding::Rec(group) => code_of(None, group),
        }
    }

    pub fn variables(&self) -> impl Iterator<Item = Var> {
        let (alone, group) = match self {
            CoreBinding::Value(var, _) => (Some(*var), &[][..]),
            CoreBinding::Effect(_) => (None, &[][..]),
            CoreBinding::Rec(group) => (None, &group[..]),
        };
        alone.into_iter().chain(group.iter().map(|(var, _)| *var))
    }
}

fn code_of<'a>(
    value: Option<&'a CoreExpr>,
    group: &'a [(Var, Arc<CoreFunction>)],
) -> impl Iterator<Item = &'a CoreExpr> {
    let bodies = group.iter().map(|(_, function)| &function.body);
    value.into_iter().chain(bodies)
}

impl CoreExpr {
    /// Visits this expression and all those within it, outermost first.
    pub fn walk(&self, visit: &mut impl FnMut(&CoreExpr)) {
        visit(self);
        self.for_each_child(&mut |child| child.walk(visit));
    }

    /// Whether the test holds of this expression or of one within it.
    pub fn any(&self, test: &mut impl FnMut(&CoreExpr) -> bool) -> bool {
        let mut found = test(self);
        self.for_each_child(&mut |child| found = found || child.any(test));
        found
    }

    pub fn for_each_use(&self, visit: &mut impl FnMut(Var)) {
        self.walk(&mut |inner| match inner {
            CoreExpr::Var(var) => visit(*var),
            CoreExpr::Reactive(reactive, _) => reactive.for_each_signal(visit),
            _ => {}
        });
    }

    pub fn rename_uses(&mut self, rename: &mut impl FnMut(Var) -> Var) {
        match self {
            CoreExpr::Var(var) => *var = rename(*var),
            CoreExpr::Reactive(reactive, _) => {
                reactive.for_each_signal_mut(&mut |signal| *signal = rename(*signal))
            }
            _ => {}
        }
        self.for_each_child_mut(&mut |child, _| child.rename_uses(rename));
    }

    /// Visits the variables that this very expression binds for its children.
    pub fn for_each_binder_mut(&mut self, visit: &mut impl FnMut(&mut Var)) {
        fn params(function: &mut Arc<CoreFunction>) -> &mut [Var] {
            &mut Arc::make_mut(function).params
        }
        match self {
            CoreExpr::Let(bindings, _) => {
                for binding in bindings {
                    match binding {
                        CoreBinding::Value(var, _) => visit(var),
                        CoreBinding::Effect(_) => {}
                        CoreBinding::Rec(group) => group.iter_mut().for_each(|(var, function)| {
                            params(function)
                                .iter_mut()
                                .chain([var])
                                .for_each(&mut *visit)
                        }),
                    }
                }
            }
            CoreExpr::Function(function) => params(function).iter_mut().for_each(visit),
            CoreExpr::Catch(catch) => {
                (catch.handlers.iter_mut().flat_map(|handler| &mut handler.1)).for_each(visit)
            }
            CoreExpr::Try(t) => [&mut t.on_value.0, &mut t.on_raise.0]
                .into_iter()
                .for_each(visit),
            CoreExpr::For(l) => visit(&mut l.index),
            CoreExpr::Reactive(reactive, _) => {
                match &mut **reactive {
                    Reactive::Dopar(l) => visit(&mut l.index),
                    Reactive::Until { handler, .. } => visit(&mut handler.0),
                    _ => {}
                }
                reactive
                    .selector_mut()
                    .into_iter()
                    .flat_map(params)
                    .for_each(visit);
            }
            _ => {}
        }
    }

    /// As `for_each_child`, and also tells whether the child is the body of a function.
    pub fn for_each_child_mut(&mut self, visit: &mut impl FnMut(&mut CoreExpr, bool)) {
        fn body(function: &mut Arc<CoreFunction>) -> &mut CoreExpr {
            &mut Arc::make_mut(function).body
        }
        let mut each = |children: &mut dyn Iterator<Item = &mut CoreExpr>, is_in_function| {
            children.for_each(|child| visit(child, is_in_function))
        };
        match self {
            CoreExpr::Var(_) | CoreExpr::Const(_) => {}
            CoreExpr::Let(bindings, last) => {
                for binding in bindings {
                    match binding {
                        CoreBinding::Value(_, value) | CoreBinding::Effect(value) => {
                            each(&mut [value].into_iter(), false)
                        }
                        CoreBinding::Rec(group) => {
                            each(&mut group.iter_mut().map(|(_, code)| body(code)), true)
                        }
                    }
                }
                visit(last, false);
            }
            CoreExpr::Function(function) => visit(body(function), true),
            CoreExpr::Apply(callee, args, _) => {
                each(&mut [&mut **callee].into_iter().chain(args), false)
            }
            CoreExpr::Prim(_, args, _) | CoreExpr::Exit(_, args) => {
                each(&mut args.iter_mut(), false)
            }
            CoreExpr::If(test, yes, no) => {
                each(&mut [test, yes, no].into_iter().map(|e| &mut **e), false)
            }
            CoreExpr::Switch(switch) => {
                let cases = switch.cases.iter_mut().map(|case| &mut case.1);
                let all = [&mut switch.on].into_iter().chain(cases);
                each(&mut all.chain(&mut switch.default), false)
            }
            CoreExpr::Catch(catch) => {
                let handlers = catch.handlers.iter_mut().map(|handler| &mut handler.2);
                each(&mut [&mut catch.body].into_iter().chain(handlers), false)
            }
            CoreExpr::Try(t) => {
                let all = [&mut t.body, &mut t.on_value.1, &mut t.on_raise.1];
                each(&mut all.into_iter(), false)
            }
            CoreExpr::While(test, turn, _) => {
                each(&mut [test, turn].into_iter().map(|e| &mut **e), false)
            }
            CoreExpr::For(l) => each(
                &mut [&mut l.first, &mut l.last, &mut l.body].into_iter(),
                false,
            ),
            CoreExpr::Reactive(reactive, _) => {
                each(&mut reactive.operands_mut().into_iter(), false);
                each(&mut reactive.selector_mut().into_iter().map(body), true);
            }
        }
    }
}

impl Reactive {
    pub fn for_each_signal_mut(&mut self, visit: &mut impl FnMut(&mut Var)) {
        match self {
            Reactive::AwaitValue(signal) | Reactive::Sample(signal) => visit(signal),
            Reactive::Present(config)
            | Reactive::Await(config)
            | Reactive::AwaitImmediate(config)
            | Reactive::AwaitSelect(config, _)
            | Reactive::Until { config, .. }
            | Reactive::When(_, config)
            | Reactive::Control(_, config, _) => config.for_each_signal_mut(visit),
            _ => {}
        }
    }

    fn selector_mut(&mut self) -> Option<&mut Selector> {
        match self {
            Reactive::AwaitSelect(_, select) => Some(select),
            Reactive::Until { select, .. } | Reactive::Control(_, _, select) => select.as_mut(),
            _ => None,
        }
    }

    /// Its children but for the selector.
    fn operands_mut(&mut self) -> Vec<&mut CoreExpr> {
        match self {
            Reactive::Run(body)
            | Reactive::Loop(body)
            | Reactive::When(body, _)
            | Reactive::Control(body, ..) => vec![body],
            Reactive::Par(operands) | Reactive::Primitive(_, operands) => {
                operands.iter_mut().collect()
            }
            Reactive::Dopar(l) => vec![&mut l.first, &mut l.last, &mut l.body],
            Reactive::Until { body, handler, .. } => vec![body, &mut handler.1],
            _ => Vec::new(),
        }
    }
}

impl CoreConfig {
    fn for_each_signal_mut(&mut self, visit: &mut impl FnMut(&mut Var)) {
        match self {
            CoreConfig::Signal(signal) => visit(signal),
            CoreConfig::And(left, right) | CoreConfig::Or(left, right) => {
                left.for_each_signal_mut(visit);
                right.for_each_signal_mut(visit);
            }
        }
    }
}
