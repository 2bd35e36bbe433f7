//! Starting a program and driving it from outside.
//!
//! An input goes from a line of text or a Rust value (`driving`, `embed`) to a typed value in the
//! heap (`values`), then through its port into the open instant (`engine`). Nothing above this
//! folder touches a runtime.

pub mod disk;
pub mod driving;
pub mod embed;
mod engine;
pub mod outcome;
pub mod values;

pub use engine::{Engine, Lowered, Moment, Outcome, RunStatistics, Setup};
