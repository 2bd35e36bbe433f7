//! A machine's state, and the core expressions that read and change it.

use std::ops::{BitAnd, BitOr, Range};

use crate::abi::layout::machine::BITS_PER_WORD;
use crate::core::build::{branch, field, int, scope};
use crate::core::{
    CatchLabel, Compared, Comparison, CoreBinding, CoreExpr, Kind, Mutability, Prim, Var, Vars,
};
use crate::source::Span;

const WORDS: usize = 4;
/// The most sites that a machine may have, and the most flags.
pub const MOST_BITS: usize = WORDS * BITS_PER_WORD;

/// A set of sites or of flags.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mask([i64; WORDS]);

/// A set that changes as the machine runs, in references that become registers.
#[derive(Clone, Copy)]
pub struct Register(pub [Var; WORDS]);

/// A field of the machine's block.
#[derive(Clone, Copy)]
pub struct Slot {
    pub index: u32,
    pub kind: Kind,
}

/// Gives out names that the program does not use.
pub struct NameSupply<'a> {
    pub vars: &'a mut Vars,
    /// They count down, since lowering counts up.
    pub labels: u32,
}

pub struct MachineState {
    pub block: Var,
    /// How many fields the block has so far.
    pub slots: u32,
    pub ready: Register,
    pub waiting: Register,
    /// The local signals that are present, and the `control`s that are suspended.
    pub flags: Register,
    /// The number of the segment at which the scan must start again, or [`NOWHERE`].
    pub back: Var,
}

/// Above the number of every segment.
pub const NOWHERE: i64 = 1 << 29;

impl Mask {
    pub fn bit(index: usize) -> Mask {
        Mask::range(index..index + 1)
    }

    pub fn range(indices: Range<usize>) -> Mask {
        let mut mask = Mask::default();
        for index in indices {
            mask.0[index / BITS_PER_WORD] |= 1 << (index % BITS_PER_WORD);
        }
        mask
    }

    pub fn is_empty(self) -> bool {
        self == Mask::default()
    }

    pub fn count(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    /// The words that have a bit set, each after its index.
    pub fn words(self) -> impl Iterator<Item = (usize, i64)> {
        self.0.into_iter().enumerate().filter(|word| word.1 != 0)
    }
}

impl BitOr for Mask {
    type Output = Mask;

    fn bitor(self, other: Mask) -> Mask {
        Mask(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl BitAnd for Mask {
    type Output = Mask;

    fn bitand(self, other: Mask) -> Mask {
        Mask(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl Register {
    fn new(vars: &mut Vars, name: &str) -> Register {
        Register([(); WORDS].map(|()| vars.fresh(name, Kind::Any)))
    }

    /// Not 0 if it has one of these bits.
    fn among(self, mask: Mask) -> impl Iterator<Item = CoreExpr> {
        (mask.words()).map(move |(word, bits)| prim(Prim::And, [get(self.0[word]), int(bits)]))
    }

    pub fn any(self, mask: Mask) -> CoreExpr {
        any_of(self.among(mask))
    }

    pub fn set(self, mask: Mask) -> CoreExpr {
        self.update(mask, Prim::Or, |bits| bits)
    }

    pub fn clear(self, mask: Mask) -> CoreExpr {
        self.update(mask, Prim::And, |bits| !bits)
    }

    pub fn toggle(self, mask: Mask) -> CoreExpr {
        self.update(mask, Prim::Xor, |bits| bits)
    }

    fn update(self, mask: Mask, op: Prim, operand: fn(i64) -> i64) -> CoreExpr {
        sequence(mask.words().map(|(word, bits)| {
            let cell = self.0[word];
            put(cell, prim(op.clone(), [get(cell), int(operand(bits))]))
        }))
    }
}

impl NameSupply<'_> {
    pub fn label(&mut self) -> CatchLabel {
        self.labels += 1;
        CatchLabel(u32::MAX - self.labels)
    }

    /// A new variable with the name and kind of this one.
    pub fn like(&mut self, var: Var) -> Var {
        let (name, kind) = (self.vars.name(var).clone(), self.vars.kind(var));
        self.vars.fresh(name, kind)
    }
}

impl MachineState {
    pub fn new(vars: &mut Vars) -> MachineState {
        MachineState {
            block: vars.fresh("machine", Kind::Any),
            slots: 1,
            ready: Register::new(vars, "ready"),
            waiting: Register::new(vars, "waiting"),
            flags: Register::new(vars, "flags"),
            back: vars.fresh("back", Kind::Any),
        }
    }

    pub fn slot(&mut self, kind: Kind) -> Slot {
        self.slots += 1;
        let index = self.slots - 1;
        Slot { index, kind }
    }

    pub fn load(&self, slot: Slot) -> CoreExpr {
        field(self.block, slot.index, slot.kind, Span::default())
    }

    pub fn is_load(&self, expr: &CoreExpr, slot: Slot) -> bool {
        matches!(expr, CoreExpr::Prim(Prim::Field(index, _), args, _)
            if *index == slot.index && matches!(args[0], CoreExpr::Var(var) if var == self.block))
    }

    pub fn store(&self, slot: Slot, value: CoreExpr) -> CoreExpr {
        let block = CoreExpr::Var(self.block);
        prim(Prim::SetField(slot.index, slot.kind), [block, value])
    }

    /// Whether a thread is at one of these sites.
    pub fn is_at(&self, sites: Mask) -> CoreExpr {
        self.is_either(sites, sites)
    }

    /// Whether one of the first sites is ready, or one of the second is waiting.
    pub fn is_either(&self, ready: Mask, waiting: Mask) -> CoreExpr {
        any_of(self.ready.among(ready).chain(self.waiting.among(waiting)))
    }

    /// Makes ready those of these sites that are waiting.
    pub fn release(&self, sites: Mask) -> CoreExpr {
        let moves = sites.words().map(|(word, bits)| {
            let (ready, waiting) = (self.ready.0[word], self.waiting.0[word]);
            let released = prim(Prim::And, [get(waiting), int(bits)]);
            put(ready, prim(Prim::Or, [get(ready), released]))
        });
        sequence(moves.chain([self.waiting.clear(sites)]))
    }
}

fn any_of(words: impl Iterator<Item = CoreExpr>) -> CoreExpr {
    let all = words.reduce(|a, b| prim(Prim::Or, [a, b]));
    all.map_or(int(0), |all| compare(Comparison::NotEqual, all, int(0)))
}

pub fn prim<const N: usize>(prim: Prim, operands: [CoreExpr; N]) -> CoreExpr {
    CoreExpr::Prim(prim, operands.into(), Span::default())
}

/// Of two words.
pub fn compare(comparison: Comparison, left: CoreExpr, right: CoreExpr) -> CoreExpr {
    prim(Prim::Compare(comparison, Compared::Int), [left, right])
}

pub fn both(left: CoreExpr, right: CoreExpr) -> CoreExpr {
    branch(left, right, int(0))
}

pub fn either(left: CoreExpr, right: CoreExpr) -> CoreExpr {
    branch(left, int(1), right)
}

pub fn only_if(test: CoreExpr, effect: CoreExpr) -> CoreExpr {
    branch(test, effect, CoreExpr::UNIT)
}

pub fn sequence(effects: impl IntoIterator<Item = CoreExpr>) -> CoreExpr {
    before(effects, CoreExpr::UNIT)
}

pub fn before(effects: impl IntoIterator<Item = CoreExpr>, last: CoreExpr) -> CoreExpr {
    scope(effects.into_iter().map(CoreBinding::Effect).collect(), last)
}

/// Binds a reference.
pub fn cell(var: Var, content: CoreExpr) -> CoreBinding {
    CoreBinding::Value(var, prim(Prim::Block(0, Mutability::Mutable), [content]))
}

/// The integer in a reference.
pub fn get(cell: Var) -> CoreExpr {
    field(cell, 0, Kind::Int, Span::default())
}

pub fn put(cell: Var, number: CoreExpr) -> CoreExpr {
    prim(Prim::SetField(0, Kind::Int), [CoreExpr::Var(cell), number])
}

/// The number of this instant.
pub fn now() -> CoreExpr {
    prim(Prim::Native("instant".into()), [CoreExpr::UNIT])
}
