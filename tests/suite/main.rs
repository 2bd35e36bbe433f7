//! The integration tests: one binary, with a module per topic.

mod abortion;
mod cases;
mod checking;
mod compatibility;
mod doc;
mod docs;
mod driving;
mod dumps;
mod embedding;
mod everyday;
mod examples;
mod files;
mod generated_parser;
mod graphics;
mod harness;
mod large;
mod layers;
mod library;
mod lowering;
mod lsp;
mod manifest;
mod media;
mod modules;
mod optimising;
mod outside;
mod published;
mod repl;
mod replay;
mod running;
mod safety;
mod semantics;
pub mod support;
mod syntax;
mod systems;
mod types;
#[cfg(target_os = "linux")]
mod window;
