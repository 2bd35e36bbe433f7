//! Flow graphs: functions as basic blocks in static single assignment form.
//!
//! Every operand is an [`Atom`] in `args`, so passes can treat operations alike. The header of
//! [`crate::flow`] lists what holds of a graph.

mod op;

use std::sync::Arc;

use smallvec::SmallVec;

pub use self::op::{ArrayLayout, Callee, FloatOp, IntOp, Op, SizedOp, Test};
use crate::core::Kind;
use crate::source::Span;

/// Numbered across the whole program, so that a closure can name its creator's values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Val(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BlockId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StaticId(pub u32);

/// A root that holds a top-level variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GlobalId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    Val(Val),
    Int(i64),
    /// The bits of the number.
    Float(u64),
    /// A sized integer, as a [`Repr::Bits`].
    Bits(i64),
    Static(StaticId),
    Global(GlobalId),
    /// The address of a function.
    Code(FunId),
}

pub type Atoms = SmallVec<[Atom; 3]>;

/// How a value is held. The first three are values of the program, and an operation that wants one
/// of them accepts the others: the back end boxes or unboxes the float.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Repr {
    /// A word that may be a pointer. The collector sees no other values.
    Any,
    /// A word that is never a pointer into the heap.
    Int,
    /// An unboxed float.
    Float,
    /// An unboxed `int32`, `int64` or `nativeint`, extended by its sign to 64 bits. Where it must be
    /// a word, in a frame, a closure or a call, it travels as the float that has the same bits.
    Bits,
    /// Two floats side by side. Never a parameter, and never in memory.
    Pair,
}

/// What the functions of a program share.
#[derive(Default)]
pub struct Tables {
    /// For each value.
    pub reprs: Vec<Repr>,
    /// For each global, what its word holds.
    pub globals: Vec<Repr>,
    pub statics: Vec<Static>,
    /// For each function.
    pub names: Vec<Arc<str>>,
}

#[derive(Clone, Debug)]
pub enum Static {
    String(Arc<[u8]>),
    Int32(i32),
    Int64(i64),
    Object(Object, Vec<Atom>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Object {
    Block(u32),
    Floats,
    Int32,
    Int64,
    Closure,
    Frame,
    Signal(u32),
}

#[derive(Clone, Debug)]
pub struct Function {
    pub id: FunId,
    /// Block 0 is the entry. Its parameters are the closure or frame, the arguments, and for a
    /// process the frame to return to.
    pub blocks: Vec<Block>,
    pub site: Site,
    /// Whether the scheduler may resume a frame here.
    pub is_step: bool,
}

/// A place in the user's code; `None` within the library.
pub type Site = Option<Span>;

#[derive(Clone, Debug)]
pub struct Block {
    pub params: Vec<Val>,
    pub insts: Vec<Inst>,
    pub exit: BlockExit,
    /// Receives, as its one parameter, what is raised in this block.
    pub handler: Option<BlockId>,
}

#[derive(Clone, Debug)]
pub struct Inst {
    pub result: Val,
    pub op: Op,
    pub args: Atoms,
    pub site: Site,
}

#[derive(Clone, Debug)]
pub struct BlockExit {
    /// For a jump backwards: whether it is taken too few times in a row to delay an interruption.
    pub is_bounded: bool,
    pub kind: ExitKind,
    pub args: Atoms,
    pub site: Site,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExitKind {
    Jump(BlockId),
    Branch(Test, [BlockId; 2]),
    Switch(Vec<(i64, BlockId)>, BlockId),
    Return,
    TailCall(Callee),
    Raise {
        again: bool,
    },
    /// Gives `now` a frame that continues at `later` with the value it is resumed with. What
    /// follows `now` hands that frame to a process or to the scheduler, and has no other cut.
    Cut {
        now: BlockId,
        later: BlockId,
    },
    Unreachable,
}

impl Atom {
    pub const UNIT: Atom = Atom::Int(0);

    pub fn val(self) -> Option<Val> {
        if let Atom::Val(val) = self {
            Some(val)
        } else {
            None
        }
    }
}

impl Repr {
    /// Whether it is a word as it stands, without boxing.
    pub fn is_word(self) -> bool {
        matches!(self, Repr::Any | Repr::Int)
    }
}

impl From<Kind> for Repr {
    fn from(kind: Kind) -> Repr {
        match kind {
            Kind::Any => Repr::Any,
            Kind::Int => Repr::Int,
            Kind::Float => Repr::Float,
        }
    }
}

impl Tables {
    pub fn fresh(&mut self, repr: Repr) -> Val {
        self.reprs.push(repr);
        Val(self.reprs.len() as u32 - 1)
    }

    pub fn repr(&self, atom: Atom) -> Repr {
        match atom {
            Atom::Val(val) => self.reprs[val.0 as usize],
            Atom::Global(global) => self.globals[global.0 as usize],
            Atom::Int(_) | Atom::Code(_) => Repr::Int,
            Atom::Float(_) => Repr::Float,
            Atom::Bits(_) => Repr::Bits,
            Atom::Static(_) => Repr::Any,
        }
    }

    pub fn add_static(&mut self, constant: Static) -> StaticId {
        self.statics.push(constant);
        StaticId(self.statics.len() as u32 - 1)
    }

    pub fn add_function(&mut self, name: Arc<str>) -> FunId {
        self.names.push(name);
        FunId(self.names.len() as u32 - 1)
    }
}

impl Object {
    /// Whether its fields are plain numbers.
    pub fn is_flat(self) -> bool {
        self.flat_fields().is_some()
    }

    /// How its fields are held, if they are plain numbers.
    pub fn flat_fields(self) -> Option<Repr> {
        match self {
            Object::Floats => Some(Repr::Float),
            Object::Int32 | Object::Int64 => Some(Repr::Bits),
            _ => None,
        }
    }
}

impl Inst {
    /// An instruction that has no place in the user's code.
    pub fn new(result: Val, op: Op, args: &[Atom]) -> Inst {
        Inst {
            result,
            op,
            args: args.into(),
            site: None,
        }
    }
}

impl BlockExit {
    pub fn new(kind: ExitKind, args: &[Atom], site: Site) -> BlockExit {
        BlockExit {
            is_bounded: false,
            kind,
            args: args.into(),
            site,
        }
    }

    pub fn targets(&self) -> SmallVec<[BlockId; 3]> {
        match &self.kind {
            ExitKind::Jump(target) => [*target].into_iter().collect(),
            ExitKind::Branch(_, targets) => targets.iter().copied().collect(),
            ExitKind::Switch(cases, other) => {
                cases.iter().map(|case| case.1).chain([*other]).collect()
            }
            ExitKind::Cut { now, later } => [*now, *later].into_iter().collect(),
            _ => SmallVec::new(),
        }
    }

    pub fn targets_mut(&mut self) -> SmallVec<[&mut BlockId; 2]> {
        match &mut self.kind {
            ExitKind::Jump(target) => [target].into_iter().collect(),
            ExitKind::Branch(_, targets) => targets.iter_mut().collect(),
            ExitKind::Switch(cases, other) => cases
                .iter_mut()
                .map(|case| &mut case.1)
                .chain([other])
                .collect(),
            ExitKind::Cut { now, later } => [now, later].into(),
            _ => SmallVec::new(),
        }
    }
}

impl Block {
    pub fn new(params: Vec<Val>, handler: Option<BlockId>) -> Block {
        let exit = BlockExit::new(ExitKind::Unreachable, &[], None);
        Block {
            params,
            insts: Vec::new(),
            exit,
            handler,
        }
    }

    /// The targets of the exit, then the handler.
    pub fn successors(&self) -> SmallVec<[BlockId; 3]> {
        let mut all = self.exit.targets();
        all.extend(self.handler);
        all
    }

    pub fn operands(&self) -> impl Iterator<Item = Atom> {
        self.insts
            .iter()
            .flat_map(|inst| &inst.args)
            .chain(&self.exit.args)
            .copied()
    }

    pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Atom> {
        let insts = self.insts.iter_mut();
        insts
            .flat_map(|inst| &mut inst.args)
            .chain(&mut self.exit.args)
    }

    /// Appends an instruction, and gives its result.
    pub fn add(&mut self, tables: &mut Tables, op: Op, args: &[Atom], repr: Repr) -> Atom {
        let result = tables.fresh(repr);
        self.insts.push(Inst::new(result, op, args));
        Atom::Val(result)
    }

    pub fn definitions(&self) -> impl Iterator<Item = Val> {
        self.params
            .iter()
            .copied()
            .chain(self.insts.iter().map(|inst| inst.result))
    }
}

impl BlockId {
    pub const ENTRY: BlockId = BlockId(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}
