//! All that differs between systems and processors. It knows nothing of heap values, the runtime
//! or the compiler, and no other folder names a system, a processor or a crate that is tied to one.
//!
//! The files beside this one are the interface. Each holds the types and the logic that are the
//! same everywhere, and takes the rest from the file of the same name in the system's folder:
//! `unix/`, whose comments say what each function must do, `windows/`, or else `unsupported/`, which
//! refuses. The first two take some of their files from `common/`.
//!
//! **A port to a system** adds a folder, selects it below as `system`, and lists its crates under
//! its target in Cargo.toml. It may borrow any file from `unsupported/` until it has its own.
//!
//! | file | supplies | needed for |
//! |---|---|---|
//! | `memory` | reserved addresses, executable pages, a container's limit | any run |
//! | `stack` | stacks with a guard page, coroutines | any run |
//! | `files` | opening, the standard streams, permissions, names as bytes | any input or output |
//! | `mathematics` | the C library's functions | floats |
//! | `wait` | waiting for a few descriptors or for some time | sampling, inputs, blocking calls |
//! | `poller` | waiting for many descriptors, and being woken | jobs, `Io`, the wall clock |
//! | `children` | child processes whose end can be polled for | `Io` |
//! | `stop` | Ctrl-C, and requests to terminate | the `rml` command |
//! | `replace` | replacing a file whole | the commands that write files |
//! | `signals` | the system's signals | `Sys.signal` |
//! | `process` | the executable, the shell, the user's folders | `rml build`, `Sys` |
//! | `errors`, `descriptors`, `sockets`, `time` | error numbers, POSIX's calls, dates | `Unix` |
//! | `window` | a window and its events | `Graphics` on a display |
//!
//! `speaker/` has each system's way to play sound, and `payload` its way to pack a program in an
//! executable.
//!
//! **A port to a processor** adds a file to `processor/` with the items of `x86_64.rs`, and selects
//! it in `processor/mod.rs`: Cranelift's settings, the C calling convention, how far a call reaches,
//! relocations, flushing the instruction cache, the jump to an exception's handler,
//! and prefetching.
#![allow(unsafe_code)]

pub mod children;
pub mod code;
pub mod descriptors;
pub mod errors;
pub mod files;
pub mod floats;
pub mod memory;
#[cfg(feature = "cli")]
pub mod payload;
pub mod poller;
pub mod process;
pub mod processor;
pub mod signals;
pub mod sockets;
pub mod speaker;
pub mod stack;
#[cfg(feature = "cli")]
pub mod stop;
pub mod time;
pub mod wait;
pub mod window;

#[cfg(any(target_os = "linux", target_os = "macos", windows))]
mod common;
#[cfg(any(target_os = "linux", target_os = "macos"))]
mod unix;
// It is compiled everywhere, so that a system can borrow the parts that it lacks.
#[allow(dead_code, unused_imports)]
mod unsupported;
#[cfg(windows)]
mod windows;

use std::io;

pub use stack::on_large_stack;
#[cfg(any(target_os = "linux", target_os = "macos"))]
use unix as system;
#[cfg(not(any(target_os = "linux", target_os = "macos", windows)))]
use unsupported as system;
#[cfg(windows)]
use windows as system;

/// The number by which the system knows an open file or socket.
pub type Descriptor = i32;

/// The error for an `action`, such as "open a file", that this system or processor lacks.
fn refusal(action: &str) -> io::Error {
    let message = format!("rml cannot {action} on this system");
    io::Error::new(io::ErrorKind::Unsupported, message)
}
