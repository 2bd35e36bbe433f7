//! What people run: the command line, and the tools behind its commands.

pub mod bundle;
pub mod cli;
pub mod doc;
pub mod lsp;
pub mod repl;
pub mod test;
