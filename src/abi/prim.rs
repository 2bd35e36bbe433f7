//! The primitive operations of the core, and the `%names` by which the library reaches them.

use super::native::{Effects, Failing, Makes, NativeTable, Positions, Reach};
use std::sync::Arc;

use super::Kind;

#[derive(Clone, Debug, PartialEq)]
pub enum Prim {
    /// Gives its operand, about which nothing may then be assumed (`Obj.magic`).
    Identity,
    Not,
    Neg,
    Add,
    Sub,
    Mul,
    /// `Div` and `Mod` raise `Division_by_zero`.
    Div,
    Mod,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
    FloatNeg,
    FloatAbs,
    FloatSqrt,
    FloatAdd,
    FloatSub,
    FloatMul,
    FloatDiv,
    FloatOfInt,
    IntOfFloat,
    /// `==` and `!=` are `Equal` and `NotEqual` at `Compared::Int`.
    Compare(Comparison, Compared),
    /// `compare`: -1, 0 or 1.
    Order(Compared),
    IsInt,
    /// The constructor tag of a block.
    Tag,
    /// A tuple, record, constructor or array with the operands as fields.
    Block(u32, Mutability),
    Field(u32, Kind),
    SetField(u32, Kind),
    /// The same, in a block that has `FLOATS_TAG`.
    FloatField(u32),
    SetFloatField(u32),
    /// `incr` and `decr`: adds the amount to field 0.
    Offset(i64),
    ArrayLength,
    /// When `checked`, these raise `Invalid_argument "index out of bounds"`.
    ArrayGet {
        checked: bool,
        element: Element,
    },
    ArraySet {
        checked: bool,
        element: Element,
    },
    /// Strings and bytes are the same at run time.
    StringLength,
    StringGet {
        checked: bool,
    },
    StringSet {
        checked: bool,
    },
    Raise,
    /// Raises again what a handler did not match, keeping the place of the first raise.
    Reraise,
    /// A new identity for an exception constructor, above those of [`Predefined`]. No operand.
    FreshException,
    /// A signal that gathers a list. No operand.
    PlainSignal,
    /// Operands: default, gather function.
    Signal {
        memory: bool,
    },
    /// Operands: signal, value.
    Emit,
    IsPresent,
    /// What a present signal has gathered so far.
    SignalValue,
    Pre,
    PreValue,
    Last,
    Default,
    /// A function of `natives`.
    Native(Arc<str>),
}

/// What the types say about the elements of an array, and so about its layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Element {
    Int,
    Float,
    /// Known not to be floats.
    Other,
    /// The array's header tells.
    Unknown,
}

impl Element {
    pub fn kind(self) -> Kind {
        match self {
            Element::Int => Kind::Int,
            Element::Float => Kind::Float,
            Element::Other | Element::Unknown => Kind::Any,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mutability {
    Immutable,
    Mutable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

/// The type at which two values are compared; `Any` is the structural comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compared {
    Any,
    Int,
    Float,
    /// `int32`, `int64` or `nativeint`.
    Sized,
    String,
}

/// The scheduler's operations that can block. An `external` that names one has a process as its
/// result. A *ticket* is what the native `ticket ()` gave the branch that then blocks; it is
/// valid until that `Block` ends or is aborted. The other natives on tickets are `wake` (makes the
/// branch ready if it is not, and cancels its deadline), `nudge` (the same, but the deadline
/// stays) and `status` (0 can run now, 1 suspended, 2 its deadline has expired).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProcessPrim {
    /// `(int -> unit) -> moment -> bool process`: waits to be woken, or for the clock to reach the
    /// deadline (`()` for none), and says whether the deadline expired. If the branch is
    /// aborted before it runs again, the function is called with 0 before any clean-up of that
    /// abortion, and with 1 at the branch's place among the clean-ups.
    Block,
    /// `place -> int -> 'a -> 'b process`: waits in the line of a channel or a mailbox, to send the
    /// value if the number is 1, and to receive if it is -1. Gives what its partner brings. The
    /// evaluator has no lines, and the library makes offers there instead.
    StandInLine,
    /// `float -> unit process`: waits that many seconds.
    Sleep,
    /// The same, without counting the time for which the branch is suspended.
    Work,
    /// `ticket list -> unit process`: wakes these branches, and goes on once they and all that
    /// they wake or start have blocked.
    RunNow,
    /// `(unit -> unit) -> 'a process -> 'a process`: `Process.protect`.
    Protect,
    /// `unit process -> bool process`: runs the process and gives `false`, or gives `true` at
    /// once when a branch of it runs `Escape`. An exception from a clean-up passes on.
    Escapable,
    /// `unit -> 'a process`: aborts the nearest enclosing `Escapable`.
    Escape,
    /// `scope -> unit process`: aborts the `Escapable` at whose start the native `scope ()` gave
    /// this, and which has not ended. A caller outside it goes on at once, and gets the exception of
    /// a clean-up; what follows the `Escapable` only becomes ready.
    Cancel,
    /// The rest have no `%name`: only a machine, which is made from a `||`, uses them. This one
    /// takes a configuration or `()`. It gives `true` as soon as that holds, or else `false` at the
    /// end of this instant, among the decisions. The branch must then pause or rest.
    Settle,
    /// Takes the same, and goes on when one of its signals is next emitted.
    Rest,
    /// Lets the ready branches that are further left run first.
    GiveWay,
}

/// The `%names` that decide what is evaluated, and so are no operation on values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ControlPrim {
    /// `&&` and `||`, which may leave out their second operand.
    ShortCircuit,
    Apply,
    ReverseApply,
    /// `Lazy.force`.
    Force,
}

/// The exceptions that every program knows. The discriminant is the constructor's identity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Predefined {
    OutOfMemory,
    SysError,
    Failure,
    InvalidArgument,
    EndOfFile,
    DivisionByZero,
    NotFound,
    MatchFailure,
    StackOverflow,
    SysBlockedIo,
    AssertFailure,
    UndefinedRecursiveModule,
    /// `Time.Zeno`, which the scheduler raises.
    Zeno,
}

impl Predefined {
    pub const ALL: [(Predefined, &'static str); 13] = [
        (Predefined::OutOfMemory, "Out_of_memory"),
        (Predefined::SysError, "Sys_error"),
        (Predefined::Failure, "Failure"),
        (Predefined::InvalidArgument, "Invalid_argument"),
        (Predefined::EndOfFile, "End_of_file"),
        (Predefined::DivisionByZero, "Division_by_zero"),
        (Predefined::NotFound, "Not_found"),
        (Predefined::MatchFailure, "Match_failure"),
        (Predefined::StackOverflow, "Stack_overflow"),
        (Predefined::SysBlockedIo, "Sys_blocked_io"),
        (Predefined::AssertFailure, "Assert_failure"),
        (
            Predefined::UndefinedRecursiveModule,
            "Undefined_recursive_module",
        ),
        (Predefined::Zeno, "Time.Zeno"),
    ];

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub fn from_name(name: &str) -> Option<Predefined> {
        Self::ALL
            .iter()
            .find(|entry| entry.1 == name)
            .map(|entry| entry.0)
    }
}

impl Prim {
    /// The primitive behind `external … = "name"`, at its most general type. Lowering itself
    /// expands `%and`, `%or`, `%apply`, `%revapply`, `%ignore` and `%retype`, and the names of
    /// [`ProcessPrim`].
    pub fn from_name(name: &str) -> Option<Prim> {
        let Some(name) = name.strip_prefix('%') else {
            return Some(Prim::Native(name.into()));
        };
        let (kind, element) = (Kind::Any, Element::Unknown);
        Some(match name {
            "identity" | "retype" => Prim::Identity,
            "not" => Prim::Not,
            "neg" => Prim::Neg,
            "add" => Prim::Add,
            "sub" => Prim::Sub,
            "mul" => Prim::Mul,
            "div" => Prim::Div,
            "mod" => Prim::Mod,
            "land" => Prim::And,
            "lor" => Prim::Or,
            "lxor" => Prim::Xor,
            "lsl" => Prim::ShiftLeft,
            "lsr" => Prim::ShiftRight,
            "asr" => Prim::ShiftRightSigned,
            "float_neg" => Prim::FloatNeg,
            "float_abs" => Prim::FloatAbs,
            "float_sqrt" => Prim::FloatSqrt,
            "float_add" => Prim::FloatAdd,
            "float_sub" => Prim::FloatSub,
            "float_mul" => Prim::FloatMul,
            "float_div" => Prim::FloatDiv,
            "float_of_int" => Prim::FloatOfInt,
            "int_of_float" => Prim::IntOfFloat,
            "equal" => Prim::Compare(Comparison::Equal, Compared::Any),
            "not_equal" => Prim::Compare(Comparison::NotEqual, Compared::Any),
            "less" => Prim::Compare(Comparison::Less, Compared::Any),
            "less_equal" => Prim::Compare(Comparison::LessEqual, Compared::Any),
            "greater" => Prim::Compare(Comparison::Greater, Compared::Any),
            "greater_equal" => Prim::Compare(Comparison::GreaterEqual, Compared::Any),
            "same" => Prim::Compare(Comparison::Equal, Compared::Int),
            "not_same" => Prim::Compare(Comparison::NotEqual, Compared::Int),
            "compare" => Prim::Order(Compared::Any),
            "is_int" => Prim::IsInt,
            "ref" => Prim::Block(0, Mutability::Mutable),
            "field0" => Prim::Field(0, kind),
            "field1" => Prim::Field(1, kind),
            "set_field0" => Prim::SetField(0, kind),
            "incr" => Prim::Offset(1),
            "decr" => Prim::Offset(-1),
            "array_length" => Prim::ArrayLength,
            "array_get" => Prim::ArrayGet {
                checked: true,
                element,
            },
            "array_set" => Prim::ArraySet {
                checked: true,
                element,
            },
            "array_unsafe_get" => Prim::ArrayGet {
                checked: false,
                element,
            },
            "array_unsafe_set" => Prim::ArraySet {
                checked: false,
                element,
            },
            "string_length" => Prim::StringLength,
            "string_get" => Prim::StringGet { checked: true },
            "string_set" => Prim::StringSet { checked: true },
            "string_unsafe_get" => Prim::StringGet { checked: false },
            "string_unsafe_set" => Prim::StringSet { checked: false },
            "raise" => Prim::Raise,
            "reraise" => Prim::Reraise,
            _ => return None,
        })
    }

    /// What the operation can do. It is `None` for a native that the table does not have.
    pub fn effects(&self, natives: NativeTable) -> Option<Effects> {
        use Prim as P;
        let (computes, on_heap) = (
            Effects::within(Reach::Arguments),
            Effects::within(Reach::Heap),
        );
        let bounds = |checked: bool| {
            if checked {
                Failing::ByAccident
            } else {
                Failing::Never
            }
        };
        Some(match *self {
            P::Native(ref name) => natives(name)?.effects,
            P::Not
            | P::Neg
            | P::Add
            | P::Sub
            | P::Mul
            | P::And
            | P::Or
            | P::Xor
            | P::ShiftLeft
            | P::ShiftRight
            | P::ShiftRightSigned
            | P::FloatNeg
            | P::FloatAbs
            | P::FloatSqrt
            | P::FloatAdd
            | P::FloatSub
            | P::FloatMul
            | P::FloatDiv
            | P::FloatOfInt
            | P::IntOfFloat
            | P::IsInt
            | P::Tag
            | P::ArrayLength
            | P::StringLength
            | P::FloatField(_) => computes,
            P::Div | P::Mod => Effects {
                failure: Failing::ByAccident,
                ..computes
            },
            P::StringGet { checked } => Effects {
                failure: bounds(checked),
                ..computes
            },
            P::Identity | P::Field(..) | P::Block(_, Mutability::Immutable) => on_heap,
            P::Compare(..) | P::Order(_) => Effects {
                failure: Failing::ByAccident,
                ..on_heap
            },
            P::Block(_, Mutability::Mutable) => Effects {
                makes: Makes::State,
                ..on_heap
            },
            P::SetField(..) | P::SetFloatField(_) | P::Offset(_) => Effects {
                changes: Positions::FIRST,
                ..on_heap
            },
            P::ArrayGet { checked, .. } => Effects {
                failure: bounds(checked),
                ..on_heap
            },
            P::ArraySet { checked, .. } | P::StringSet { checked } => Effects {
                failure: bounds(checked),
                changes: Positions::FIRST,
                ..on_heap
            },
            P::Raise | P::Reraise => Effects {
                failure: Failing::AlwaysRaises,
                ..on_heap
            },
            P::FreshException
            | P::PlainSignal
            | P::Signal { .. }
            | P::Emit
            | P::IsPresent
            | P::SignalValue
            | P::Pre
            | P::PreValue
            | P::Last
            | P::Default => Effects::within(Reach::Runtime),
        })
    }
}

impl ProcessPrim {
    pub fn from_name(name: &str) -> Option<ProcessPrim> {
        Some(match name {
            "%block" => ProcessPrim::Block,
            "%stand_in_line" => ProcessPrim::StandInLine,
            "%sleep" => ProcessPrim::Sleep,
            "%work" => ProcessPrim::Work,
            "%cancel" => ProcessPrim::Cancel,
            "%run_now" => ProcessPrim::RunNow,
            "%protect" => ProcessPrim::Protect,
            "%escapable" => ProcessPrim::Escapable,
            "%escape" => ProcessPrim::Escape,
            _ => return None,
        })
    }
}

impl ControlPrim {
    pub fn from_name(name: &str) -> Option<ControlPrim> {
        Some(match name {
            "%and" | "%or" => ControlPrim::ShortCircuit,
            "%apply" => ControlPrim::Apply,
            "%revapply" => ControlPrim::ReverseApply,
            "%lazy_force" => ControlPrim::Force,
            _ => return None,
        })
    }
}
