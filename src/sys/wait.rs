//! Waiting for input, or for time to pass.

pub use super::system::wait::until_ready;
