//! Requests from outside that the process stop: Ctrl-C, or the same signal from another program.

pub use super::system::stop::{exit_at_once, requests};
