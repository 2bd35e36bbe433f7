//! What the compiler knows of a native: a function written in Rust that `lib/` calls.
//!
//! Each native declares its effects beside its body, in the `natives!` macro. The analyses and the
//! evaluator go by that declaration, and never by the native's name.

use super::Kind;

/// Finds a native by name. The stages that come before `natives` are handed this as a value.
pub type NativeTable = fn(&str) -> Option<&'static NativeSignature>;

pub struct NativeSignature {
    pub name: &'static str,
    /// A `Float` is passed unboxed, in a floating-point register.
    pub parameters: &'static [Kind],
    pub result: Kind,
    /// Whether a result of 0 means that it failed.
    pub can_fail: bool,
    pub effects: Effects,
}

impl NativeSignature {
    /// Whether a background job yields in it, so that the rest of the program may collect.
    pub fn lets_jobs_run(&self) -> bool {
        self.effects.waits
    }
}

/// What a call of a native or of a primitive can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effects {
    pub reach: Reach,
    pub failure: Failing,
    /// Whether it waits for the outside world, and a background job yields meanwhile.
    pub waits: bool,
    pub makes: Makes,
    /// The arguments that it changes in place.
    pub changes: Positions,
    /// The files that it closes.
    pub closes: Positions,
    /// The processes that it starts in branches of their own.
    pub spawns: Positions,
}

/// What a call depends on or acts on. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    /// The contents of its arguments: given copies of them, it does the same.
    Arguments,
    /// The seed that the run was given.
    Seed,
    /// Its very arguments: it keeps or gives back their parts, or sees what they share and which
    /// are functions.
    Heap,
    /// The runtime: the scheduler, the collector, the ports.
    Runtime,
    /// What is outside the program, which it only looks at.
    Environment,
    /// What is outside the program, which it may change.
    World,
}

/// How a call can fail to return.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failing {
    Never,
    /// Only by an accident that any code can meet, and that a program does not plan for: memory
    /// runs out, a write fails, an index or a divisor is wrong, the run is stopped.
    ByAccident,
    /// With `Invalid_argument`, if one of these arguments is out of range. Also by accident.
    Checks(Positions),
    /// With an exception that is one of its answers, such as `Not_found`.
    Raises,
    /// It raises its first argument.
    AlwaysRaises,
    /// It ends the run.
    Exits,
}

/// What the result of a call is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Makes {
    Value,
    /// A new mutable value.
    State,
    /// A file that has to be closed.
    File,
}

/// A set of parameters, numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Positions(u8);

impl Effects {
    /// A call that always returns, and changes no argument.
    pub const fn within(reach: Reach) -> Effects {
        Effects {
            reach,
            failure: Failing::Never,
            waits: false,
            makes: Makes::Value,
            changes: Positions::NONE,
            closes: Positions::NONE,
            spawns: Positions::NONE,
        }
    }
}

impl Positions {
    pub const NONE: Positions = Positions(0);
    pub const FIRST: Positions = Positions(1);

    /// The places of the `wanted` names among the `parameters`. It is meant for constants, in which
    /// a name that no parameter has is an error at compile time.
    pub const fn named(wanted: &[&str], parameters: &[&str]) -> Positions {
        let [name, others @ ..] = wanted else {
            return Positions::NONE;
        };
        let mut position = 0;
        while !name.eq_ignore_ascii_case(parameters[position]) {
            position += 1;
        }
        Positions(1 << position | Positions::named(others, parameters).0)
    }

    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn iter(self) -> impl Iterator<Item = usize> {
        (0..u8::BITS as usize).filter(move |position| self.0 >> position & 1 != 0)
    }
}
