//! Linux.

pub mod files;
pub mod memory;
pub mod process;
pub mod stack;
pub mod stop;
pub mod wait;
pub mod window;
mod x11;
