//! The integration tests: one binary, with a module per topic.

mod abortion;
mod cases;
mod checking;
mod doc;
mod docs;
mod driving;
mod dumps;
mod embedding;
mod everyday;
mod examples;
mod generated_parser;
mod graphics;
mod large;
mod library;
mod lowering;
mod lsp;
mod manifest;
mod modules;
mod optimising;
mod published;
mod repl;
mod running;
mod semantics;
pub mod support;
mod syntax;
mod types;
mod window;
