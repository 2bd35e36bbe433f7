//! What Linux, macOS and Windows do in the same way.

pub mod stack;
#[cfg(feature = "window")]
pub mod window;

#[cfg(not(feature = "window"))]
pub use super::unsupported::window;
