//! Source files, places in them, and messages about those places.
//!
//! The text of a file in [`Sources`] is always UTF-8 with LF line ends, whatever was on disk, and
//! every [`Span`] is a range of bytes in that text. Nothing here does I/O.

mod codes;
mod decode;
mod diagnostic;
mod files;
mod render;
mod span;
pub mod suggest;

#[cfg(feature = "internals")]
pub use codes::Class;
pub use codes::{Code, Level};
pub use decode::{decode, encode_like};
pub use diagnostic::{Diagnostic, Label, Severity};
pub use files::{Location, SourceFile, Sources, WithSlashes};
pub use span::{FileId, Span};
