//! What is reported when a pass leaves a graph that breaks a rule.

use std::fmt;

use super::Pass;

/// A fault of the compiler: a pass left a graph that later passes or a back end cannot take.
#[derive(Clone, Debug)]
pub struct BrokenGraph {
    pub pass: Pass,
}

impl fmt::Display for BrokenGraph {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "the pass `{}` broke a flow graph", self.pass)
    }
}

impl std::error::Error for BrokenGraph {}
