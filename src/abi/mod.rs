//! What compiled code and the runtime agree on, whatever the back end.

pub mod format;
pub mod layout;
pub mod native;
pub mod prim;
pub mod time;

/// What the types say about a value. `Any` is always correct; the others make faster code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Kind {
    #[default]
    Any,
    /// Never a pointer: `int`, `char`, `bool`, `unit`, or a variant of constants only.
    Int,
    /// A `float`, and nothing else.
    Float,
}
