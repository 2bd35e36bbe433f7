//! Files, pipes and sockets that a program holds by number, and closes itself.
//!
//! Any number may be passed: one that names nothing open gives an error.

pub use super::system::descriptors::{
    close, is_blocking, is_ready, is_terminal, open, pipe, read, read_at_once, set_blocking,
    set_inherited, write, write_at_once,
};

#[derive(Clone, Copy)]
pub enum Readiness {
    Readable,
    Writable,
    /// A socket has received out-of-band data.
    Urgent,
}
