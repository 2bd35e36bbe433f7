//! Snapshot tests of a project.

pub mod case;
mod child;
