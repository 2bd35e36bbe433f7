//! The passes around translation, a file for each. The optimiser runs them in order.

pub(super) mod census;
pub(super) mod choose;
pub(super) mod close;
pub(super) mod cut;
pub(super) mod dissolve;
pub(super) mod follow;
pub(super) mod hoist;
pub(super) mod pair;
pub(super) mod prepare;
pub(super) mod prune;
pub(super) mod reuse;
pub(super) mod splice;
pub(super) mod unpack;
mod waits;
