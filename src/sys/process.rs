//! The running process and its surroundings.

pub use super::system::process::{own_executable, state_folder};
