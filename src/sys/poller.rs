//! Sleeping until one of many descriptors is ready.

pub use super::system::poller::{PollEvents, Poller};

/// Whether something is so of reading, and of writing.
pub type Directions = [bool; 2];
