//! Appending instructions and joining paths.
//!
//! A jump forward only records the open block. When the label is placed, it gets a parameter for
//! each value on which its paths disagree, and a label with one path continues that path's block.

use smallvec::SmallVec;

use super::{Activation, Dest, Known, Origins, Translator, World};
use crate::core::Comparison;
use crate::flow::graph::{
    ArrayLayout, Atom, Atoms, Block, BlockExit, BlockId, ExitKind, FunId, Function, Inst, Op, Repr,
    Site, Test, Val,
};
use crate::source::Span;

/// How many operations may be inlined into one function.
const FUEL: usize = 1200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct LabelId(usize);

pub(super) struct JoinPoint {
    /// How many cells are in scope at the label.
    cells: usize,
    /// Each open block that jumps here, with its arguments followed by its cells.
    paths: Vec<(BlockId, Atoms)>,
}

impl<'a> Translator<'a> {
    pub(super) fn new(world: &'a mut World, context: Origins<'a>, id: FunId) -> Translator<'a> {
        Translator {
            world,
            context,
            id,
            blocks: vec![Block::new(Vec::new(), None)],
            current: Some(BlockId::ENTRY),
            open_try: None,
            labels: Vec::new(),
            exits: Default::default(),
            loops: Vec::new(),
            own_loop: None,
            cells: Vec::new(),
            scope: Activation::TOP,
            parent: None,
            site: None,
            depth: 0,
            fuel: FUEL,
        }
    }

    pub(super) fn into_function(self, site: Site) -> Function {
        Function {
            id: self.id,
            blocks: self.blocks,
            site,
            is_step: false,
        }
    }

    /// Notes where the next instructions come from. Library code keeps the place of its caller.
    pub(super) fn at(&mut self, span: Span) {
        if span != Span::default() && !self.context.sources.is_library(span.file) {
            self.site = Some(span);
        }
    }

    pub(super) fn repr(&self, atom: Atom) -> Repr {
        self.world.tables.repr(atom)
    }

    pub(super) fn emit(&mut self, op: Op, args: &[Atom], repr: Repr) -> Atom {
        if op.may_raise() {
            self.take_handler();
        }
        let Some(block) = self.current else {
            return Atom::UNIT;
        };
        let result = self.world.tables.fresh(repr);
        self.blocks[block.index()].insts.push(Inst {
            result,
            op,
            args: args.into(),
            site: self.site,
        });
        Atom::Val(result)
    }

    pub(super) fn effect(&mut self, op: Op, args: &[Atom]) -> Atom {
        self.emit(op, args, Repr::Int);
        Atom::UNIT
    }

    pub(super) fn native(&mut self, name: &str, args: &[Atom]) -> Atom {
        self.emit(
            Op::Native(name.into()),
            args,
            (self.world.settings.native_result)(name).into(),
        )
    }

    pub(super) fn load(&mut self, object: Atom, field: usize, repr: Repr) -> Atom {
        self.emit(Op::Load(field), &[object], repr)
    }

    pub(super) fn learn(&mut self, atom: Atom, fact: Known) -> Atom {
        if self.current.is_some() {
            self.world.known.insert(atom, fact);
        }
        atom
    }

    /// Uses what the types say about a value, to unbox it or to hide it from the collector.
    pub(super) fn coerce(&mut self, atom: Atom, repr: Repr) -> Atom {
        match atom {
            Atom::Val(_) if repr != Repr::Any && self.repr(atom) == Repr::Any => self
                .narrow_element(atom, repr)
                .unwrap_or_else(|| self.emit(Op::Copy, &[atom], repr)),
            _ => atom,
        }
    }

    /// Reads again, in its true representation, an element that inlined polymorphic code has just read. That
    /// it is a float does not prove that its array is flat: `Obj.magic` may have filled that first.
    fn narrow_element(&mut self, element: Atom, repr: Repr) -> Option<Atom> {
        let last = self.blocks[self.current?.index()].insts.last()?;
        if Atom::Val(last.result) != element || last.op != Op::LoadElement(ArrayLayout::Either) {
            return None;
        }
        let (args, layout) = (
            last.args.clone(),
            if repr == Repr::Int {
                ArrayLayout::Words
            } else {
                ArrayLayout::Either
            },
        );
        Some(self.emit(Op::LoadElement(layout), &args, repr))
    }

    pub(super) fn block(&mut self) -> BlockId {
        self.blocks.push(Block::new(Vec::new(), None));
        BlockId(self.blocks.len() as u32 - 1)
    }

    pub(super) fn param(&mut self, block: BlockId, repr: Repr) -> Atom {
        let val: Val = self.world.tables.fresh(repr);
        self.blocks[block.index()].params.push(val);
        Atom::Val(val)
    }

    pub(super) fn terminate(&mut self, kind: ExitKind, args: &[Atom]) {
        if let ExitKind::Raise { .. } = kind {
            self.take_handler();
        }
        if let Some(block) = self.current.take() {
            self.blocks[block.index()].exit = BlockExit::new(kind, args, self.site);
        }
    }

    pub(super) fn label(&mut self) -> LabelId {
        self.labels.push(JoinPoint {
            cells: self.cells.len(),
            paths: Vec::new(),
        });
        LabelId(self.labels.len() - 1)
    }

    pub(super) fn jump(&mut self, label: LabelId, args: &[Atom]) {
        if let Some(block) = self.current.take() {
            let label = &mut self.labels[label.0];
            label.paths.push((
                block,
                args.iter()
                    .chain(&self.cells[..label.cells])
                    .copied()
                    .collect(),
            ));
        }
    }

    /// Continues at the label, and gives its `arity` arguments.
    pub(super) fn place(&mut self, label: LabelId, arity: usize) -> Atoms {
        let paths = std::mem::take(&mut self.labels[label.0].paths);
        let mut values = match &paths[..] {
            [] => {
                self.current = None;
                SmallVec::from_elem(Atom::UNIT, arity + self.labels[label.0].cells)
            }
            [(block, values)] => {
                self.current = Some(*block);
                values.clone()
            }
            _ => self.merge(&paths),
        };
        self.cells = values.drain(arity..).collect();
        values
    }

    fn merge(&mut self, paths: &[(BlockId, Atoms)]) -> Atoms {
        let join = self.block();
        for (block, _) in paths {
            self.blocks[block.index()].exit = BlockExit::new(ExitKind::Jump(join), &[], None);
        }
        self.current = Some(join);
        let mut values = paths[0].1.clone();
        for (index, value) in values.iter_mut().enumerate() {
            if paths.iter().any(|(_, other)| other[index] != *value) {
                let reprs = || paths.iter().map(|(_, other)| self.repr(other[index]));
                let repr = match (
                    reprs().all(|k| k == Repr::Int),
                    reprs().any(|k| k == Repr::Float),
                ) {
                    (true, _) => Repr::Int,
                    (_, true) => Repr::Float,
                    _ => Repr::Any,
                };
                *value = self.param(join, repr);
                for (block, other) in paths {
                    self.blocks[block.index()].exit.args.push(other[index]);
                }
            }
        }
        values
    }

    pub(super) fn branch(&mut self, test: Test, args: &[Atom], yes: LabelId, no: LabelId) {
        if let Some(holds) = self.decide(test, args) {
            return self.jump(if holds { yes } else { no }, &[]);
        }
        if self.current.is_some() {
            let targets = [self.block(), self.block()];
            self.terminate(ExitKind::Branch(test, targets), args);
            for (block, label) in targets.into_iter().zip([yes, no]) {
                self.current = Some(block);
                self.jump(label, &[]);
            }
        }
    }

    /// Runs `yes` or `no`, each of which leaves its path closed.
    pub(super) fn fork_on(
        &mut self,
        condition: Atom,
        yes: impl FnOnce(&mut Self),
        no: impl FnOnce(&mut Self),
    ) {
        let (if_true, if_false) = (self.label(), self.label());
        self.finish(condition, Dest::Test(if_true, if_false));
        self.place(if_true, 0);
        yes(self);
        self.place(if_false, 0);
        no(self);
    }

    pub(super) fn if_else(
        &mut self,
        condition: Atom,
        yes: impl FnOnce(&mut Self) -> Atom,
        no: impl FnOnce(&mut Self) -> Atom,
    ) -> Atom {
        self.joined(|this, dest| {
            this.fork_on(
                condition,
                |this| this.finish_with(yes, dest),
                |this| this.finish_with(no, dest),
            );
        })
    }

    fn finish_with(&mut self, value: impl FnOnce(&mut Self) -> Atom, dest: Dest) {
        let value = value(self);
        self.finish(value, dest);
    }

    /// The value that `work` sends to the destination it is given.
    pub(super) fn joined(&mut self, work: impl FnOnce(&mut Self, Dest)) -> Atom {
        let after = self.label();
        work(self, Dest::Value(after));
        self.place(after, 1)[0]
    }

    pub(super) fn finish(&mut self, value: Atom, dest: Dest) {
        match (dest, self.parent) {
            (Dest::Return, None) => self.terminate(ExitKind::Return, &[value]),
            (Dest::Return, Some(parent)) => self.tail_call(&[parent, value]),
            (Dest::Value(label), _) => self.jump(label, &[value]),
            (Dest::Effect(label), _) => self.jump(label, &[]),
            (Dest::Test(yes, no), _) => match self.world.known.get(&value).cloned() {
                Some(Known::Test(test, args)) => self.branch(test, &args, yes, no),
                _ => self.branch(
                    Test::Word(Comparison::NotEqual),
                    &[value, Atom::UNIT],
                    yes,
                    no,
                ),
            },
        }
    }
}
