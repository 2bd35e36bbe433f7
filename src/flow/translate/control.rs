//! Expressions: bindings, choices and loops.

use rustc_hash::FxHashSet;

use super::{Denotation, Dest, Translator};
use crate::core::{Catch, Comparison, Constant, CoreBinding, CoreExpr, For, Prim, Switch, Var};
use crate::flow::graph::{Atom, Atoms, BlockId, ExitKind, IntOp, Op, Repr, Static, Test};

/// More references than this in scope at once stay in the heap.
const MOST_CELLS: usize = 24;

/// The head of a loop that may assign cells.
pub(super) struct LoopHead {
    block: BlockId,
    cells: Vec<usize>,
}

impl Translator<'_> {
    /// Translates the expression and closes the path.
    pub(super) fn expr(&mut self, expr: &CoreExpr, dest: Dest) {
        if self.current.is_none() {
            return;
        }
        match (expr, dest) {
            (CoreExpr::Let(bindings, body), _) => {
                let cells = self.cells.len();
                bindings.iter().for_each(|binding| self.binding(binding));
                self.expr(body, dest);
                self.cells.truncate(cells);
            }
            (CoreExpr::Apply(callee, args, span), _) => {
                self.application(callee, args, false, *span, dest)
            }
            (CoreExpr::If(test, yes, no), _) => {
                let (if_true, if_false) = (self.label(), self.label());
                self.expr(test, Dest::Test(if_true, if_false));
                for (label, side) in [(if_true, yes), (if_false, no)] {
                    self.place(label, 0);
                    self.expr(side, dest);
                }
            }
            (CoreExpr::Prim(Prim::Not, args, _), Dest::Test(yes, no)) => {
                self.expr(&args[0], Dest::Test(no, yes));
            }
            (CoreExpr::Switch(switch), _) => self.switch(switch, dest),
            (CoreExpr::Catch(catch), _) => self.catch(catch, dest),
            (CoreExpr::Exit(exit, args), _) => {
                let args = self.operands(args);
                self.jump(self.exits[&(self.scope, *exit)], &args);
            }
            (CoreExpr::Try(t), _) => self.try_with(t, dest),
            (CoreExpr::While(test, body, span), _) => {
                self.at(*span);
                self.while_loop(Some(test), body, dest);
            }
            (CoreExpr::For(l), _) => self.for_loop(l, dest),
            (CoreExpr::Reactive(reactive, span), _) => self.reactive(reactive, *span, dest),
            (
                CoreExpr::Var(_) | CoreExpr::Const(_) | CoreExpr::Function(_) | CoreExpr::Prim(..),
                _,
            ) => {
                let value = self.value(expr);
                self.finish(value, dest);
            }
        }
    }

    pub(super) fn value(&mut self, expr: &CoreExpr) -> Atom {
        match expr {
            _ if self.current.is_none() => Atom::UNIT,
            CoreExpr::Var(var) => self.variable(*var),
            CoreExpr::Const(constant) => self.constant(constant),
            CoreExpr::Function(function) => self.closure(function, None, true),
            CoreExpr::Prim(prim, args, span) => self.primitive(prim, args, *span),
            _ => self.joined(|this, dest| this.expr(expr, dest)),
        }
    }

    pub(super) fn statement(&mut self, expr: &CoreExpr) {
        let after = self.label();
        self.expr(expr, Dest::Effect(after));
        self.place(after, 0);
    }

    /// Evaluates right to left.
    pub(super) fn operands(&mut self, exprs: &[CoreExpr]) -> Atoms {
        let mut atoms: Atoms = exprs.iter().rev().map(|expr| self.value(expr)).collect();
        atoms.reverse();
        atoms
    }

    fn constant(&mut self, constant: &Constant) -> Atom {
        let boxed = match constant {
            Constant::Int(n) => return Atom::Int(*n),
            Constant::Float(x) => return Atom::Float(x.to_bits()),
            Constant::String(bytes) => Static::String(bytes.clone()),
            Constant::Int32(n) => Static::Int32(*n),
            Constant::Int64(n) => Static::Int64(*n),
        };
        Atom::Static(self.world.tables.add_static(boxed))
    }

    fn binding(&mut self, binding: &CoreBinding) {
        match binding {
            CoreBinding::Value(var, CoreExpr::Prim(_, args, _)) if self.can_be_cell(*var) => {
                let content = self.value(&args[0]);
                self.world
                    .bindings
                    .insert((self.scope, *var), Denotation::Cell(self.cells.len()));
                self.cells.push(content);
            }
            CoreBinding::Value(var, CoreExpr::Function(function)) => {
                let closure = self.closure(function, None, self.world.facts.uses(*var) == 1);
                self.bind(*var, closure);
            }
            CoreBinding::Value(var, value) => {
                let value = self.value(value);
                self.bind(*var, value);
            }
            CoreBinding::Effect(effect) => self.statement(effect),
            CoreBinding::Rec(group) => {
                for (var, function) in group {
                    let closure = self.closure(function, Some((*var, group.len() > 1)), false);
                    self.bind(*var, closure);
                }
            }
        }
    }

    fn can_be_cell(&self, var: Var) -> bool {
        self.world.simplifies()
            && self.cells.len() < MOST_CELLS
            && self.world.facts.cell(var).is_some()
    }

    /// The cell that the expression names.
    pub(super) fn cell(&self, expr: &CoreExpr) -> Option<usize> {
        match expr {
            CoreExpr::Var(var) if self.world.facts.cell(*var).is_some() => {
                match self.lookup(*var) {
                    Denotation::Cell(index) => Some(index),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    fn switch(&mut self, switch: &Switch, dest: Dest) {
        let on = self.value(&switch.on);
        let (other, cases) = match (&switch.default, switch.cases.split_last()) {
            (Some(default), _) => (default, &switch.cases[..]),
            (None, Some((last, cases))) => (&last.1, cases),
            (None, None) => return self.terminate(ExitKind::Unreachable, &[]),
        };
        if let Atom::Int(n) = on {
            return self.expr(
                cases
                    .iter()
                    .find(|case| case.0 == n)
                    .map_or(other, |case| &case.1),
                dest,
            );
        }
        if self.current.is_none() {
            return;
        }
        let targets: Vec<(i64, BlockId)> =
            cases.iter().map(|case| (case.0, self.block())).collect();
        let (fallback, cells) = (self.block(), self.cells.clone());
        self.terminate(ExitKind::Switch(targets.clone(), fallback), &[on]);
        let arms = targets
            .iter()
            .map(|target| target.1)
            .zip(cases.iter().map(|case| &case.1));
        for (block, arm) in arms.chain([(fallback, other)]) {
            self.current = Some(block);
            self.cells.clone_from(&cells);
            self.expr(arm, dest);
        }
    }

    fn catch(&mut self, catch: &Catch, dest: Dest) {
        for (exit, ..) in &catch.handlers {
            let label = self.label();
            self.exits.insert((self.scope, *exit), label);
        }
        self.expr(&catch.body, dest);
        for (exit, vars, code) in &catch.handlers {
            let values = self.place(self.exits[&(self.scope, *exit)], vars.len());
            vars.iter()
                .zip(values)
                .for_each(|(&var, value)| self.bind(var, value));
            self.expr(code, dest);
        }
    }

    /// Without a test, loops for ever.
    pub(super) fn while_loop(&mut self, test: Option<&CoreExpr>, body: &CoreExpr, dest: Dest) {
        let site = self.site;
        let (head, _) = self.loop_head(test.into_iter().chain([body]), &[]);
        let (again, done) = (self.label(), self.label());
        if let Some(test) = test {
            self.expr(test, Dest::Test(again, done));
            self.place(again, 0);
        }
        self.statement(body);
        self.site = site;
        self.loop_back(&head, &[]);
        self.place(done, 0);
        self.finish(Atom::UNIT, dest);
    }

    fn for_loop(&mut self, l: &For, dest: Dest) {
        let (first, last) = (self.value(&l.first), self.value(&l.last));
        let (stride, within) = if l.upward {
            (1, Comparison::LessEqual)
        } else {
            (-1, Comparison::GreaterEqual)
        };
        let mut beyond = self.arithmetic(IntOp::Add, last, Atom::Int(stride));
        if beyond.val().is_some() && [first, last].map(|end| self.repr(end)) == [Repr::Int; 2] {
            // Cranelift would compare the index with `last` instead, and so keep it beside the next.
            let operands = [beyond, first, first, last];
            beyond = self.emit(Op::Choose(Test::Word(within)), &operands, Repr::Int);
        }
        let (start, done) = (self.label(), self.label());
        self.branch(Test::Word(within), &[first, last], start, done);
        self.place(start, 0);
        let (head, index) = self.loop_head([&l.body], &[(first, Repr::Int)]);
        self.bind(l.index, index[0]);
        self.statement(&l.body);
        self.at(l.span);
        let next = self.arithmetic(IntOp::Add, index[0], Atom::Int(stride));
        let again = self.label();
        self.branch(
            Test::Word(Comparison::NotEqual),
            &[next, beyond],
            again,
            done,
        );
        self.place(again, 0);
        self.loop_back(&head, &[next]);
        self.place(done, 0);
        self.finish(Atom::UNIT, dest);
    }

    /// Starts a loop over `code`, with these variables and the cells that `code` assigns.
    pub(super) fn loop_head<'e>(
        &mut self,
        code: impl IntoIterator<Item = &'e CoreExpr>,
        initial: &[(Atom, Repr)],
    ) -> (LoopHead, Atoms) {
        let mut assigned = FxHashSet::default();
        if !self.cells.is_empty() {
            code.into_iter()
                .for_each(|expr| assignments(expr, &mut assigned));
        }
        let mut cells: Vec<(usize, Repr)> = (assigned.into_iter())
            .filter_map(|var| match self.world.bindings.get(&(self.scope, var)) {
                Some(&Denotation::Cell(index)) => Some((index, self.world.facts.cell(var)?.into())),
                _ => None,
            })
            .collect();
        cells.sort_unstable_by_key(|cell| cell.0);
        let entering: Vec<(Atom, Repr)> = initial
            .iter()
            .copied()
            .chain(cells.iter().map(|&(i, repr)| (self.cells[i], repr)))
            .collect();
        let (block, reachable) = (self.block(), self.current.is_some());
        self.terminate(
            ExitKind::Jump(block),
            &entering.iter().map(|e| e.0).collect::<Atoms>(),
        );
        self.current = reachable.then_some(block);
        let mut params = Atoms::new();
        for (atom, repr) in entering {
            params.push(self.param(
                block,
                if self.repr(atom) == Repr::Float {
                    Repr::Float
                } else {
                    repr
                },
            ));
        }
        for (&(index, _), param) in cells.iter().zip(params.drain(initial.len()..)) {
            self.cells[index] = param;
        }
        (
            LoopHead {
                block,
                cells: cells.into_iter().map(|cell| cell.0).collect(),
            },
            params,
        )
    }

    pub(super) fn loop_back(&mut self, head: &LoopHead, next: &[Atom]) {
        let cells = head.cells.iter().map(|&index| self.cells[index]);
        self.terminate(
            ExitKind::Jump(head.block),
            &next.iter().copied().chain(cells).collect::<Atoms>(),
        );
    }
}

impl LoopHead {
    pub(super) fn without_cells(&self) -> LoopHead {
        LoopHead {
            block: self.block,
            cells: Vec::new(),
        }
    }
}

fn assignments(expr: &CoreExpr, assigned: &mut FxHashSet<Var>) {
    if let CoreExpr::Prim(Prim::SetField(..) | Prim::Offset(_), args, _) = expr
        && let CoreExpr::Var(var) = args[0]
    {
        assigned.insert(var);
    }
    expr.for_each_child(&mut |child| assignments(child, assigned));
}
