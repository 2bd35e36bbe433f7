//! Starting a program and driving it.

pub mod driving;
pub mod embed;
mod engine;
pub mod outcome;
pub mod values;

pub use engine::{Engine, Outcome, RunStatistics};
