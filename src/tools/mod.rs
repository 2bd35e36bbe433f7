//! What people run: the command line, and the tools behind its commands.

pub mod bundle;
pub mod cli;
pub mod doc;
#[cfg(feature = "lsp")]
pub mod lsp;
pub mod repl;
pub mod test;
