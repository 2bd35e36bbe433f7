//! ReactiveML compiled to native code. `docs/architecture.md` maps the folders.
//!
//! To run a program inside a Rust application, start from [`Machine`]. The items at the root are
//! the whole API. The hidden modules are open only to the binary, the tests and the fuzzers: they
//! change freely, and trust their callers with raw values.

// First, since the host declares natives with its macro too.
#[doc(hidden)]
#[macro_use]
pub mod natives;

#[doc(hidden)]
pub mod abi;
#[doc(hidden)]
pub mod analysis;
#[doc(hidden)]
pub mod backend;
#[doc(hidden)]
pub mod core;
#[doc(hidden)]
pub mod eval;
#[doc(hidden)]
pub mod flow;
#[doc(hidden)]
pub mod format;
#[doc(hidden)]
pub mod graphics;
#[doc(hidden)]
pub mod heap;
#[doc(hidden)]
pub mod host;
#[doc(hidden)]
pub mod native;
#[doc(hidden)]
pub mod project;
#[doc(hidden)]
pub mod runtime;
#[doc(hidden)]
pub mod source;
#[doc(hidden)]
pub mod syntax;
#[doc(hidden)]
pub mod sys;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod tools;
#[doc(hidden)]
pub mod types;
#[doc(hidden)]
pub mod verify;

pub use host::embed::{Builder, Error, Interrupter, Machine, Usage};
pub use host::values::Value;

/// Runs the example of the manual's page on embedding.
#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct Embedding;
