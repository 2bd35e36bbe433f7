//! A system that rml has not been ported to. Programs can be checked and formatted, and not run.
//!
//! Each operation fails with an error of kind `Unsupported` that names it. One that cannot fail
//! gives the answer that asks least of the system. Nothing here panics.

pub mod files;
pub mod memory;
pub mod process;
pub mod stack;
pub mod stop;
pub mod wait;
pub mod window;
