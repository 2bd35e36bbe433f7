//! What the tests and the fuzzers use beyond the API. Nothing here is stable, and nothing here
//! gives a value of the heap.

pub use crate::abi::format::{FormatNeed, needs as format_needs};
pub use crate::eval::{Ending, Horizon, Stuck};
pub use crate::flow::Tampering;
pub use crate::format::format_source;
pub use crate::host::disk::Disk;
pub use crate::host::embed::emit_line;
pub use crate::natives::signature as native_signature;
pub use crate::project::{Compilation, Library, MemoryFiles, Overlay, Program, Project, Refusal};
pub use crate::runtime::Options;
pub use crate::source::{Class, Code, Diagnostic, FileId, Sources, Span, decode, encode_like};
pub use crate::sys::files::write_atomically;
pub use crate::sys::on_large_stack;
pub use crate::verify::differential::{Observation, RunMode, Series};
pub use crate::verify::generate::{INSTANTS, Profile, generate};

pub mod core {
    pub use crate::core::{CoreExpr, Prim, ProcessPrim, Reactive, Vars};
}

pub mod syntax {
    pub use crate::syntax::*;
}
