//! The two kinds of exception that behaviours tell apart.
//!
//! Much of the library refuses a bad argument with `Invalid_argument`. Few handlers catch that, so
//! such a *refusal* counts only under one that can. Any other exception is taken to be caught by
//! any handler.

use std::ops::BitOr;

use crate::abi::prim::Predefined;
use crate::types::typed::{Constructor, TypedCase, TypedPattern, TypedPatternKind};

/// The kinds of exception that something may raise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Raised(pub(super) u8);

impl Raised {
    pub const NOTHING: Raised = Raised(0);
    pub const OTHER: Raised = Raised(1);
    pub const REFUSAL: Raised = Raised(2);
    /// How many different sets there are.
    pub(super) const COUNT: u32 = 4;

    /// Those that some handlers catch, and those that they let through.
    pub fn split(self, catches_refusals: bool) -> (Raised, Raised) {
        let passing = if catches_refusals {
            0
        } else {
            self.0 & Raised::REFUSAL.0
        };
        (Raised(self.0 & !passing), Raised(passing))
    }
}

impl BitOr for Raised {
    type Output = Raised;

    fn bitor(self, other: Raised) -> Raised {
        Raised(self.0 | other.0)
    }
}

/// Whether this is `Invalid_argument`.
pub fn is_refusal(constructor: &Constructor) -> bool {
    let name = constructor
        .extension
        .as_ref()
        .and_then(|path| path.root.predefined_exception());
    name == Some(Predefined::InvalidArgument.name())
}

pub fn catches_refusals(handlers: &[TypedCase]) -> bool {
    handlers.iter().any(|case| admits_refusal(&case.pattern))
}

fn admits_refusal(pattern: &TypedPattern) -> bool {
    match &pattern.kind {
        TypedPatternKind::Construct(constructor, _) => is_refusal(constructor),
        TypedPatternKind::Or(sides) => sides.iter().any(admits_refusal),
        TypedPatternKind::Alias(inner, _) | TypedPatternKind::AliasArguments(inner, ..) => {
            admits_refusal(inner)
        }
        _ => true,
    }
}
