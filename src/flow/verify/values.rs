//! The rules about names: all that a graph mentions exists, and a value is defined before its uses.

use rustc_hash::FxHashMap;

use super::dominators::{BlockPoint, Dominators};
use super::{Examined, GraphRule, Violation};
use crate::flow::Pass;
use crate::flow::graph::{Atom, BlockId, Val};

/// Where a value is defined.
#[derive(Clone, Copy)]
struct Birth {
    block: BlockId,
    /// `None` for a parameter.
    line: Option<usize>,
}

impl Examined<'_> {
    pub(super) fn check_values(&self, dominators: &Dominators) -> Result<(), Violation> {
        let births = self.births()?;
        for (id, block) in self.blocks() {
            let lines = block
                .insts
                .iter()
                .map(|inst| &inst.args)
                .chain([&block.exit.args]);
            for (line, args) in lines.enumerate() {
                for &arg in args {
                    match (arg, arg.val().and_then(|val| births.get(&val))) {
                        (_, Some(birth)) => self.check_use(*birth, id, line, dominators),
                        (Atom::Val(val), None) => {
                            GraphRule::NoFreeValue.require(self.captures(val))
                        }
                        (_, None) => GraphRule::IdsExist.require(self.exists(arg)),
                    }
                    .map_err(|rule| rule.at(id, line))?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn exists(&self, atom: Atom) -> bool {
        let tables = self.outside.tables;
        match atom {
            Atom::Val(val) => (val.0 as usize) < tables.reprs.len(),
            Atom::Static(id) => (id.0 as usize) < tables.statics.len(),
            Atom::Global(id) => (id.0 as usize) < tables.globals.len(),
            Atom::Code(id) => (id.0 as usize) < tables.names.len() && self.parameters(id).is_some(),
            Atom::Int(_) | Atom::Float(_) | Atom::Bits(_) => true,
        }
    }

    fn births(&self) -> Result<FxHashMap<Val, Birth>, Violation> {
        let mut births = FxHashMap::default();
        for (block, code) in self.blocks() {
            let params = code.params.iter().map(|&param| (param, None));
            let results = code
                .insts
                .iter()
                .map(|inst| inst.result)
                .zip((0..).map(Some));
            for (val, line) in params.chain(results) {
                let is_new = births.insert(val, Birth { block, line }).is_none();
                (GraphRule::IdsExist.require(self.exists(Atom::Val(val))))
                    .and(GraphRule::DefinedOnce.require(is_new))
                    .map_err(|rule| Violation { rule, block, line })?;
            }
        }
        Ok(births)
    }

    fn check_use(
        &self,
        birth: Birth,
        block: BlockId,
        line: usize,
        dominators: &Dominators,
    ) -> Result<(), GraphRule> {
        let reaches = |point| dominators.dominates(point, BlockPoint::start(block));
        let Some(born) = birth.line else {
            return GraphRule::DefinedBeforeUse.require(reaches(BlockPoint::start(birth.block)));
        };
        GraphRule::DefinedBeforeUse.require(if birth.block == block {
            born < line
        } else {
            reaches(BlockPoint::end(birth.block))
        })?;
        let op = &self.function.blocks[birth.block.index()].insts[born].op;
        GraphRule::EffectsGiveNothing.require(op.gives_value())
    }

    /// Whether the function may use this value without defining it. That the value is at hand where
    /// the closure is made is checked once `close` has made it an operand.
    fn captures(&self, val: Val) -> bool {
        let id = self.function.id;
        let is_foreign = self
            .earlier
            .definers
            .get(&val)
            .is_some_and(|&definer| definer != id);
        self.pass < Pass::Close && self.earlier.nested.contains(&id) && is_foreign
    }
}
