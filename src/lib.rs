//! ReactiveML compiled to native code. `docs/architecture.md` maps the folders.
//!
//! To run a program inside a Rust application, start from [`Machine`]. The items at the root are
//! the whole API.
//!
//! | feature | default | adds |
//! |---|---|---|
//! | `cli` | yes | the `rml` command |
//! | `lsp` | yes | `rml lsp` |
//! | `window` | yes | a window for `Graphics`, which otherwise draws in memory |
//! | `internals` | | the stages of the compiler, for rml's own tests and fuzzers |

// Only the commands use all of the compiler. With them, nothing may be unused.
#![cfg_attr(not(feature = "lsp"), allow(dead_code, unused_imports))]

// First, since the host declares natives with its macro too.
#[macro_use]
mod natives;

mod abi;
mod analysis;
mod backend;
mod core;
mod eval;
mod flow;
mod format;
mod graphics;
mod heap;
mod host;
#[cfg(feature = "internals")]
pub mod internals;
mod native;
mod project;
mod runtime;
mod source;
mod syntax;
mod sys;
#[cfg(feature = "cli")]
mod tools;
mod types;
mod verify;

pub use host::embed::{Builder, Error, Interrupter, Machine, Usage};
pub use host::values::Value;
/// The `rml` command, for `src/main.rs`.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use tools::cli::main as command_line;

/// Runs the example of the manual's page on embedding.
#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct Embedding;
