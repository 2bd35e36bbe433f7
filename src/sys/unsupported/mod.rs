//! A system that rml has not been ported to. Programs can be checked and formatted, and not run.
//!
//! Each operation fails with an error of kind `Unsupported` that names it. One that cannot fail
//! gives the answer that asks least of the system. Nothing here panics.

pub mod descriptors;
pub mod errors;
pub mod files;
pub mod floats;
pub mod memory;
pub mod process;
pub mod sockets;
pub mod stack;
pub mod stop;
pub mod time;
pub mod wait;
pub mod window;
