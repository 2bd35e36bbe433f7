//! Linux.

pub mod stack;
pub mod stop;
pub mod wait;
