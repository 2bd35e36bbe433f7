//! From flow graphs to machine code in memory.
//!
//! Generated functions use Cranelift's tail-call convention and keep frame pointers. A pinned
//! register holds the address of the runtime. The collector and the exception mechanism both walk
//! the frame pointers, and look each return address up in the runtime's code map.
#![allow(unsafe_code)]

mod compiler;
mod constants;
mod emit;
mod glue;
mod image;
mod stack;

pub use compiler::backend;
