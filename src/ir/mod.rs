//! The middle of the compiler: from the typed tree to flow graphs of native steps.

mod close;
pub mod core;
mod cut;
pub mod flow;
pub mod graph;
pub mod layout;
pub mod lower;
mod optimiser;
mod pair;
mod prepare;
pub mod prim;
pub mod print;
mod prune;
mod recursion;
mod reuse;
mod splice;
mod steps;
mod translate;
mod unpack;

pub use optimiser::{Batch, Load, Optimiser};
pub use steps::dump_steps;
pub use translate::Settings;
