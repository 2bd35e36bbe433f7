//! Child processes whose end can be polled for, and that are killed with all that they start.

pub use super::system::children::ChildProcess;
