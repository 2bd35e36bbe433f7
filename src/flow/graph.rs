//! Flow graphs: functions as basic blocks in static single assignment form.
//!
//! Every operand is an [`Atom`] in `args`, so passes can treat operations alike. Floats are
//! converted implicitly: an operation that wants a number accepts a float value and the reverse.
//! The targets of `Branch`, `Switch` and `Cut` have no other predecessor.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::core::{Comparison, Kind};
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
    Static(StaticId),
    Global(GlobalId),
    /// The address of a function.
    Code(FunId),
}

pub type Atoms = SmallVec<[Atom; 3]>;

/// What the functions of a program share.
#[derive(Default)]
pub struct Tables {
    /// For each value. A `Float` is unboxed, and only an `Any` can be a pointer.
    pub kinds: Vec<Kind>,
    pub globals: Vec<Kind>,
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

#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    /// The operand, as the result's kind.
    Copy,
    Int(IntOp),
    Float(FloatOp),
    /// Two floats side by side, and one of them. A pair has the kind `Float`, but only these and
    /// `Op::Float` take one, and it is never a parameter.
    Pair,
    Lane(u8),
    Sized(SizedOp),
    FloatOfInt,
    IntOfFloat,
    Test(Test),
    /// The third operand if the first two are the same word, else the fourth. Never pointers.
    Choose,
    Tag,
    Size,
    StringLength,
    Alloc(Object),
    /// Becomes an `Alloc` once the function's free values are known.
    Closure(FunId),
    Load(usize),
    Store(usize),
    /// The same, in an object that [is flat](Object::is_flat).
    LoadFloat(usize),
    StoreFloat(usize),
    LoadElement(ArrayLayout),
    StoreElement(ArrayLayout),
    LoadByte,
    StoreByte,
    /// Operands: an array or a string, and an index.
    CheckElement,
    CheckByte,
    CheckDivisor,
    SetGlobal(GlobalId),
    /// The number of this instant.
    Now,
    /// The same, or a number that no signal has while emissions are put off.
    Emitting,
    Native(Arc<str>),
    Call(Callee),
    /// An `Unknown` call with too few arguments, which therefore has no effect.
    Partial,
}

/// What an array holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ArrayLayout {
    Words,
    Floats,
    /// Its header tells which.
    Either,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IntOp {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FloatOp {
    Add,
    Sub,
    Mul,
    Div,
    Neg,
    Abs,
    Sqrt,
}

/// On the bits of a sized integer, extended by its sign. They have the kind `Float`, which stands
/// for any 64 bits that the collector must not see.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SizedOp {
    Arithmetic(IntOp),
    /// Keeps the low 32 bits.
    Narrow,
    OfInt,
    ToInt,
    ToFloat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    Word(Comparison),
    Float(Comparison),
    Sized(Comparison),
    /// Whether all the operands are integers.
    AreInts,
    /// Whether an index is at least 0 and less than a length.
    Below,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callee {
    Known(FunId),
    /// The first operand is a closure of any arity, or a frame. Gone after closure conversion.
    Unknown,
    /// The last operand is the address of the code.
    Indirect,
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

impl Tables {
    pub fn fresh(&mut self, kind: Kind) -> Val {
        self.kinds.push(kind);
        Val(self.kinds.len() as u32 - 1)
    }

    pub fn kind(&self, atom: Atom) -> Kind {
        match atom {
            Atom::Val(val) => self.kinds[val.0 as usize],
            Atom::Global(global) => self.globals[global.0 as usize],
            Atom::Int(_) | Atom::Code(_) => Kind::Int,
            Atom::Float(_) => Kind::Float,
            Atom::Static(_) => Kind::Any,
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
        matches!(self, Object::Floats | Object::Int32 | Object::Int64)
    }
}

impl Op {
    /// Whether it must be kept when its result is not used.
    pub fn has_effect(&self) -> bool {
        matches!(
            self,
            Op::Store(_)
                | Op::StoreFloat(_)
                | Op::StoreElement(_)
                | Op::StoreByte
                | Op::CheckElement
                | Op::CheckByte
                | Op::CheckDivisor
                | Op::SetGlobal(_)
                | Op::Native(_)
                | Op::Call(_)
        )
    }

    /// Whether this store may change what `read` gives. Objects have no inner pointers, and code
    /// that has read an object as an array does not then write it as a record, or the reverse.
    pub fn may_change(&self, read: &Op) -> bool {
        match (self, read) {
            (Op::Store(a), Op::Load(b)) | (Op::StoreFloat(a), Op::LoadFloat(b)) => a == b,
            (Op::StoreElement(a), Op::LoadElement(b)) => {
                a == b || [a, b].contains(&&ArrayLayout::Either)
            }
            (Op::StoreByte, Op::LoadByte) => true,
            _ => false,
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
        let mut all: SmallVec<[BlockId; 3]> = match &self.exit.kind {
            ExitKind::Jump(target) => [*target].into_iter().collect(),
            ExitKind::Branch(_, targets) => targets.iter().copied().collect(),
            ExitKind::Switch(cases, other) => {
                cases.iter().map(|case| case.1).chain([*other]).collect()
            }
            ExitKind::Cut { now, later } => [*now, *later].into_iter().collect(),
            _ => SmallVec::new(),
        };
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
    pub fn add(&mut self, tables: &mut Tables, op: Op, args: &[Atom], kind: Kind) -> Atom {
        let result = tables.fresh(kind);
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
