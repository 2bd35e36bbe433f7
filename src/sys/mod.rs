//! All that differs between systems and processors.
#![allow(unsafe_code)]

pub mod memory;
mod stack;

pub use stack::on_large_stack;
