//! All that differs between systems and processors.
#![allow(unsafe_code)]

pub mod code;
pub mod files;
pub mod memory;
pub mod process;
pub mod processor;
pub mod stack;
#[cfg(feature = "cli")]
pub mod stop;
pub mod wait;
pub mod window;

#[cfg(target_os = "linux")]
mod linux;
// It is compiled everywhere, so that a system can borrow the parts that it lacks.
#[allow(dead_code)]
mod unsupported;

use std::io;

#[cfg(target_os = "linux")]
use linux as system;
pub use stack::on_large_stack;
#[cfg(not(target_os = "linux"))]
use unsupported as system;

/// The number by which the system knows an open file or socket.
pub type Descriptor = i32;

/// The error for an `action`, such as "open a file", that this system or processor lacks.
fn refusal(action: &str) -> io::Error {
    let message = format!("rml cannot {action} on this system");
    io::Error::new(io::ErrorKind::Unsupported, message)
}
