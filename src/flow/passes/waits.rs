//! Which ways of waiting on a channel or a mailbox a whole program can come to.
//!
//! The library asks through natives, which become constants. So a program that makes no choice and
//! suspends nothing is compiled without the code for offers, and never tests for one.

use crate::core::{CoreExpr, Prim, Reactive};

#[derive(Clone, Copy, Default)]
pub struct WaitsInUse {
    /// Whether there is a `when` or a `control`.
    gates: bool,
    /// Whether a definition that is used says `needs_offers ()`.
    choices: bool,
}

impl WaitsInUse {
    /// For a program to which more may be added.
    pub const ALL: WaitsInUse = WaitsInUse {
        gates: true,
        choices: true,
    };

    /// Every expression of the program is shown before any question is answered.
    pub fn note(&mut self, expr: &CoreExpr) {
        match expr {
            CoreExpr::Reactive(reactive, _) => {
                self.gates |= matches!(**reactive, Reactive::When(..) | Reactive::Control(..));
            }
            CoreExpr::Prim(Prim::Native(name), ..) => self.choices |= &**name == "needs_offers",
            _ => {}
        }
    }

    /// What a call of that native gives, if it is one of these.
    pub fn answer(self, native: &str) -> Option<bool> {
        match native {
            "has_lines" => Some(true),
            "has_gates" => Some(self.gates),
            "has_offers" => Some(self.gates || self.choices),
            "needs_offers" => Some(false),
            _ => None,
        }
    }
}
