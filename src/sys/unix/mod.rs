//! Linux and macOS. What only one of them has is in the file of its name, and is used as `flavour`.

#[cfg(target_os = "linux")]
mod cgroups;
pub mod children;
pub mod descriptors;
pub mod errors;
pub mod files;
#[cfg(target_os = "linux")]
mod linux;
#[cfg(target_os = "macos")]
mod macos;
pub mod mathematics;
pub mod memory;
pub mod poller;
pub mod process;
pub mod replace;
pub mod signals;
pub mod sockets;
#[cfg(feature = "cli")]
pub mod stop;
pub mod time;
pub mod wait;

#[cfg(target_os = "linux")]
use linux as flavour;
#[cfg(target_os = "macos")]
use macos as flavour;

pub use super::common::{stack, window};
