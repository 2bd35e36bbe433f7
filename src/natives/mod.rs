//! The functions written in Rust that `lib/` declares with `external`, each declared once.
//!
//! A native never collects and never calls back into the program, so it needs no roots.
//! Higher-order functions are written in rml.

#[macro_use]
mod declare;
pub mod arrays;
mod assets;
mod backlog;
mod compare;
pub mod files;
mod graphics;
pub mod hash;
mod io;
mod marshal;
mod math;
pub mod media;
mod messages;
pub mod numbers;
mod objects;
pub mod printf;
pub mod random;
mod scheduler;
mod sized;
pub mod strings;
pub mod system;
mod time;
mod unix;
mod waiting;

pub use declare::{Native, Parameter, Returned};

use crate::abi::Kind;
use crate::abi::native::NativeSignature;

const TABLES: &[&[Native]] = &[
    scheduler::NATIVES,
    messages::NATIVES,
    time::NATIVES,
    waiting::NATIVES,
    arrays::NATIVES,
    files::NATIVES,
    compare::NATIVES,
    hash::NATIVES,
    marshal::NATIVES,
    math::NATIVES,
    numbers::NATIVES,
    objects::NATIVES,
    printf::NATIVES,
    random::NATIVES,
    sized::NATIVES,
    strings::NATIVES,
    system::NATIVES,
    graphics::NATIVES,
    unix::NATIVES,
    unix::FILE_NATIVES,
    unix::SOCKET_NATIVES,
    unix::TIME_NATIVES,
    io::NATIVES,
    io::CHILD_NATIVES,
    io::NETWORK_NATIVES,
    media::IMAGE_NATIVES,
    media::FONT_NATIVES,
    media::SOUND_NATIVES,
    // One line for each file of natives.
];

pub fn find(name: &str) -> Option<&'static Native> {
    all().find(|native| native.name == name)
}

/// The `NativeTable` that the compiler is handed.
pub fn signature(name: &str) -> Option<&'static NativeSignature> {
    find(name).map(|native| &native.signature)
}

pub fn result_kind(name: &str) -> Kind {
    find(name).map_or(Kind::Any, |native| native.result)
}

pub fn all() -> impl Iterator<Item = &'static Native> {
    TABLES.iter().copied().flatten()
}
