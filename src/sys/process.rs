//! The running process and its surroundings.

pub use super::system::process::{host_name, own_executable, run_in_shell, state_folder};
