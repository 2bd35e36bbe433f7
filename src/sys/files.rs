//! Files, where the standard library has no portable way.

pub use super::system::files::{descriptor_of, duplicate, is_executable, make_executable};

#[derive(Clone, Copy)]
pub enum StandardStream {
    Input,
    Output,
    Error,
}
