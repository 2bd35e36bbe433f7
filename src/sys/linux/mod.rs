//! Linux.

pub mod children;
pub mod container;
pub mod descriptors;
pub mod errors;
pub mod files;
pub mod floats;
pub mod memory;
pub mod poller;
pub mod process;
pub mod replace;
pub mod signals;
pub mod sockets;
pub mod stack;
#[cfg(feature = "cli")]
pub mod stop;
pub mod time;
pub mod wait;
#[cfg(feature = "window")]
pub mod window;
#[cfg(feature = "window")]
mod x11;

#[cfg(not(feature = "window"))]
pub use super::unsupported::window;
