//! The running process and its surroundings.

pub use super::system::process::{
    FAMILY, host_name, own_executable, start_in_shell, state_folder, tie_to_this_thread,
};
