//! A pass over the core before translation. It drops unused definitions, turns whatever runs as a
//! branch or inside a scope into a process of its own, and gathers what inlining needs to know.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::census::SignalKinds;
use super::waits::WaitsInUse;
use crate::core::{
    CoreBinding, CoreExpr, CoreFunction, CorePhrase, Kind, Mutability, Prim, Reactive, Selector,
    Var,
};
use crate::source::Span;

#[derive(Default)]
pub struct Facts {
    uses: FxHashMap<Var, u32>,
    /// By the address of the function.
    sizes: FxHashMap<usize, usize>,
    /// References that are only read and written, by the code that made them.
    cells: FxHashMap<Var, Cell>,
    pub waits: WaitsInUse,
    /// Those that this batch or a later one may make.
    pub signals: SignalKinds,
}

struct Cell {
    region: u32,
    content: Kind,
}

impl Facts {
    /// Unless `keep_all`, the result has only the definitions that have an effect, are exported,
    /// or are used by those.
    pub fn prepare(
        &mut self,
        phrases: Vec<CorePhrase>,
        exports: &[Var],
        keep_all: bool,
    ) -> Vec<CorePhrase> {
        exports
            .iter()
            .for_each(|&var| *self.uses.entry(var).or_default() += 2);
        if keep_all {
            self.waits = WaitsInUse::ALL;
        }
        let mut walk = Walk {
            facts: self,
            region: 0,
            regions: 0,
            size: 0,
            name: "top".into(),
        };
        let mut kept = Vec::new();
        for mut phrase in phrases.into_iter().rev() {
            let used = |var: Var| keep_all || walk.facts.uses(var) > 0;
            match &mut phrase {
                CorePhrase::Let(var, value) if used(*var) || !is_pure(value) => {
                    _ = walk.expr(value)
                }
                CorePhrase::Rec(group) if group.iter().any(|(var, _)| used(*var)) => {
                    group
                        .iter_mut()
                        .for_each(|(_, function)| walk.function(function));
                }
                _ => continue,
            }
            kept.push(phrase);
        }
        kept.reverse();
        self.signals = if keep_all {
            SignalKinds::ALL
        } else {
            SignalKinds::made_by(&kept)
        };
        kept
    }

    pub fn uses(&self, var: Var) -> u32 {
        self.uses.get(&var).copied().unwrap_or(0)
    }

    /// The number of operations in the body.
    pub fn size(&self, function: &Arc<CoreFunction>) -> usize {
        self.sizes
            .get(&(Arc::as_ptr(function) as usize))
            .copied()
            .unwrap_or(usize::MAX)
    }

    /// If the variable is a reference that need not exist, what it holds.
    pub fn cell(&self, var: Var) -> Option<Kind> {
        self.cells.get(&var).map(|cell| cell.content)
    }
}

fn is_pure(expr: &CoreExpr) -> bool {
    match expr {
        CoreExpr::Var(_) | CoreExpr::Const(_) | CoreExpr::Function(_) => true,
        CoreExpr::Prim(
            Prim::Block(..) | Prim::Identity | Prim::FreshException | Prim::FloatDiv | Prim::Neg,
            args,
            _,
        ) => args.iter().all(is_pure),
        _ => false,
    }
}

/// Whether there is a reactive construct in it, be it only in a process that it defines.
fn takes_time(expr: &CoreExpr) -> bool {
    let mut found = matches!(expr, CoreExpr::Reactive(..));
    expr.for_each_child(&mut |child| found = found || takes_time(child));
    found
}

struct Walk<'a> {
    facts: &'a mut Facts,
    /// Changes on entering what becomes a function of its own, where a cell is out of reach.
    region: u32,
    regions: u32,
    size: usize,
    name: Arc<str>,
}

impl Walk<'_> {
    /// Says whether the expression can take time.
    fn expr(&mut self, expr: &mut CoreExpr) -> bool {
        self.size += usize::from(!matches!(
            expr,
            CoreExpr::Var(_) | CoreExpr::Const(_) | CoreExpr::Let(..)
        ));
        self.facts.waits.note(expr);
        match expr {
            CoreExpr::Var(var) => {
                self.use_var(*var);
                false
            }
            CoreExpr::Const(_) => false,
            CoreExpr::Let(bindings, body) => {
                let blocks = bindings
                    .iter_mut()
                    .fold(false, |any, b| self.binding(b) | any);
                self.expr(body) | blocks
            }
            CoreExpr::Function(function) => {
                self.function(function);
                false
            }
            CoreExpr::Apply(callee, args, _) => self.all(args.iter_mut().chain([&mut **callee])),
            CoreExpr::Prim(prim, args, _) => {
                let skipped = usize::from(self.is_cell_access(prim, args));
                self.all(&mut args[skipped..])
            }
            CoreExpr::Exit(_, args) => self.all(args),
            CoreExpr::If(test, yes, no) => self.all([test, yes, no].map(|e| &mut **e)),
            CoreExpr::Switch(switch) => {
                let cases = switch.cases.iter_mut().map(|case| &mut case.1);
                self.all(cases.chain(&mut switch.default).chain([&mut switch.on]))
            }
            CoreExpr::Catch(catch) => self.all(
                catch
                    .handlers
                    .iter_mut()
                    .map(|h| &mut h.2)
                    .chain([&mut catch.body]),
            ),
            CoreExpr::Try(t) => {
                let before = self.size;
                let blocks = if takes_time(&t.body) {
                    self.in_new_region(|walk| walk.expr(&mut t.body))
                } else {
                    self.expr(&mut t.body)
                };
                if blocks {
                    self.wrap(&mut t.body, Vec::new(), before, t.span);
                    let process = std::mem::replace(&mut t.body, CoreExpr::UNIT);
                    t.body = CoreExpr::Reactive(Box::new(Reactive::Run(process)), t.span);
                }
                self.all([&mut t.on_value.1, &mut t.on_raise.1]) | blocks
            }
            CoreExpr::While(test, body, _) => self.all([test, body].map(|e| &mut **e)),
            CoreExpr::For(l) => self.all([&mut l.first, &mut l.last, &mut l.body]),
            CoreExpr::Reactive(reactive, span) => {
                self.reactive(reactive, *span);
                true
            }
        }
    }

    fn all<'e>(&mut self, exprs: impl IntoIterator<Item = &'e mut CoreExpr>) -> bool {
        exprs
            .into_iter()
            .fold(false, |any, expr| self.expr(expr) | any)
    }

    fn binding(&mut self, binding: &mut CoreBinding) -> bool {
        match binding {
            CoreBinding::Value(var, value) => {
                if matches!(value, CoreExpr::Prim(Prim::Block(0, Mutability::Mutable), args, _) if args.len() == 1)
                {
                    self.facts.cells.insert(
                        *var,
                        Cell {
                            region: self.region,
                            content: Kind::Any,
                        },
                    );
                }
                self.expr(value)
            }
            CoreBinding::Effect(effect) => self.expr(effect),
            CoreBinding::Rec(group) => {
                group
                    .iter_mut()
                    .for_each(|(_, function)| self.function(function));
                false
            }
        }
    }

    fn use_var(&mut self, var: Var) {
        *self.facts.uses.entry(var).or_default() += 1;
        self.facts.cells.remove(&var);
    }

    fn is_cell_access(&mut self, prim: &Prim, args: &[CoreExpr]) -> bool {
        let (kind, var) = match (prim, args.first()) {
            (Prim::Field(0, kind) | Prim::SetField(0, kind), Some(CoreExpr::Var(var))) => {
                (*kind, var)
            }
            (Prim::Offset(_), Some(CoreExpr::Var(var))) => (Kind::Int, var),
            _ => return false,
        };
        let cell = self
            .facts
            .cells
            .get_mut(var)
            .filter(|cell| cell.region == self.region);
        cell.map(|cell| {
            cell.content = if kind == Kind::Any {
                cell.content
            } else {
                kind
            }
        })
        .is_some()
    }

    fn function(&mut self, shared: &mut Arc<CoreFunction>) {
        let before = self.size;
        let function = Arc::make_mut(shared);
        let outer = std::mem::replace(&mut self.name, function.name.clone());
        self.in_new_region(|walk| walk.expr(&mut function.body));
        self.name = outer;
        self.facts
            .sizes
            .insert(Arc::as_ptr(shared) as usize, self.size - before);
    }

    fn in_new_region(&mut self, work: impl FnOnce(&mut Self) -> bool) -> bool {
        self.regions += 1;
        let outer = std::mem::replace(&mut self.region, self.regions);
        let blocks = work(self);
        self.region = outer;
        blocks
    }

    fn reactive(&mut self, reactive: &mut Reactive, span: Span) {
        self.size += 3;
        reactive.for_each_signal(&mut |signal| self.use_var(signal));
        match reactive {
            Reactive::Run(expr) | Reactive::Loop(expr) => _ = self.expr(expr),
            Reactive::Par(operands) => {
                operands
                    .iter_mut()
                    .for_each(|operand| self.detach(operand, Vec::new(), span));
            }
            Reactive::Dopar(l) => {
                self.all([&mut l.first, &mut l.last]);
                self.detach(&mut l.body, vec![l.index], span);
            }
            Reactive::AwaitSelect(_, select) => self.function(select),
            Reactive::Until {
                body,
                select,
                handler,
                ..
            } => {
                self.scope(body, select.as_mut(), span);
                self.expr(&mut handler.1);
            }
            Reactive::When(body, _) => self.scope(body, None, span),
            Reactive::Control(body, _, select) => self.scope(body, select.as_mut(), span),
            Reactive::Primitive(_, args) => _ = self.all(args),
            _ => {}
        }
    }

    fn scope(&mut self, body: &mut CoreExpr, select: Option<&mut Selector>, span: Span) {
        self.detach(body, Vec::new(), span);
        select.into_iter().for_each(|select| self.function(select));
    }

    fn detach(&mut self, body: &mut CoreExpr, params: Vec<Var>, span: Span) {
        let before = self.size;
        self.in_new_region(|walk| walk.expr(body));
        self.wrap(body, params, before, span);
    }

    /// Replaces an expression that was walked, from when the size was `before`, by a process.
    fn wrap(&mut self, expr: &mut CoreExpr, params: Vec<Var>, before: usize, span: Span) {
        let (name, body) = (self.name.clone(), std::mem::replace(expr, CoreExpr::UNIT));
        let process = Arc::new(CoreFunction {
            name,
            params,
            is_process: true,
            body,
            span,
        });
        self.facts
            .sizes
            .insert(Arc::as_ptr(&process) as usize, self.size - before);
        *expr = CoreExpr::Function(process);
    }
}
