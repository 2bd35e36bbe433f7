//! What the optimiser is told: which passes to run, and whether to check their work.

use std::fmt;
use std::str::FromStr;

use crate::core::{CoreExpr, Kind, Vars};

/// How an optimiser compiles all its batches.
#[derive(Clone, Copy)]
pub struct Settings {
    pub passes: Passes,
    /// Checks the graphs after each pass. A build with debug assertions always does.
    pub verify: bool,
    /// Leaves it to the scheduler which operand of a `||` starts first.
    pub shuffle: bool,
    pub tampering: Option<Tampering>,
    /// The kind of a native's result.
    pub native_result: fn(&str) -> Kind,
}

/// Changes each expression of the core once machines are made. A test plants a fault with it, to
/// show that generated programs would find one.
pub type Tampering = fn(&Vars, &mut CoreExpr);

/// Something that makes or changes flow graphs. They are ordered as they run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Pass {
    /// Static scheduling, on the core.
    Machine,
    Translate,
    /// The inlining and folding that translation does on its way.
    Inline,
    Prune,
    Close,
    Unpack,
    Cut,
    Splice,
    Dissolve,
    Reuse,
    Choose,
    Hoist,
    Pair,
    Follow,
}

impl Pass {
    /// The passes that only make the code faster.
    pub const OPTIONAL: [Pass; 10] = [
        Pass::Machine,
        Pass::Inline,
        Pass::Unpack,
        Pass::Splice,
        Pass::Dissolve,
        Pass::Reuse,
        Pass::Choose,
        Pass::Hoist,
        Pass::Pair,
        Pass::Follow,
    ];
    /// The passes without which a back end cannot take the graphs.
    pub const REQUIRED: [Pass; 4] = [Pass::Translate, Pass::Prune, Pass::Close, Pass::Cut];

    pub fn name(self) -> &'static str {
        match self {
            Pass::Machine => "machine",
            Pass::Translate => "translate",
            Pass::Inline => "inline",
            Pass::Prune => "prune",
            Pass::Close => "close",
            Pass::Unpack => "unpack",
            Pass::Cut => "cut",
            Pass::Splice => "splice",
            Pass::Dissolve => "dissolve",
            Pass::Reuse => "reuse",
            Pass::Choose => "choose",
            Pass::Hoist => "hoist",
            Pass::Pair => "pair",
            Pass::Follow => "follow",
        }
    }
}

impl fmt::Display for Pass {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}

/// Reads the name of a pass to turn off, so a required one is refused.
impl FromStr for Pass {
    type Err = String;

    fn from_str(name: &str) -> Result<Pass, String> {
        let is_named = |pass: &Pass| pass.name() == name;
        Pass::OPTIONAL.into_iter().find(is_named).ok_or_else(|| {
            let problem = if Pass::REQUIRED.iter().any(is_named) {
                format!("no program can be compiled without `{name}`")
            } else {
                format!("there is no pass `{name}`")
            };
            let optional = Pass::OPTIONAL.map(Pass::name).join(", ");
            format!("{problem}; these can be turned off: {optional}")
        })
    }
}

/// The passes to run. The required ones are always among them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Passes {
    /// A bit for each pass that is turned off.
    off: u16,
}

impl Passes {
    pub const ALL: Passes = Passes { off: 0 };
    /// None of the optional passes.
    pub const NONE: Passes = {
        let (mut passes, mut index) = (Passes::ALL, 0);
        while index < Pass::OPTIONAL.len() {
            passes.off |= 1 << Pass::OPTIONAL[index] as u16;
            index += 1;
        }
        passes
    };

    /// The same set if the pass is required.
    #[must_use]
    pub fn without(self, pass: Pass) -> Passes {
        Passes {
            off: self.off | ((1 << pass as u16) & Passes::NONE.off),
        }
    }

    pub fn contains(self, pass: Pass) -> bool {
        self.off & (1 << pass as u16) == 0
    }
}
