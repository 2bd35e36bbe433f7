//! The middle of the compiler: from the core to flow graphs, which any back end can take.

pub mod graph;
mod optimiser;
pub mod order;
mod passes;
mod print;
mod settings;
mod translate;
mod verify;

pub use optimiser::{Batch, Load, Optimiser};
pub use print::dump_steps;
pub use settings::{Pass, Passes, Settings};
pub use verify::BrokenGraph;
