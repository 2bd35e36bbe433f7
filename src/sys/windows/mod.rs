//! Windows. The files of the same names in `unix/` say what each function must do.
//!
//! A descriptor is the value of a handle, except that 0, 1 and 2 are the standard streams. Only
//! sockets can be polled, so pipes, the console and processes are looked at again and again.

pub mod children;
mod console;
pub mod descriptors;
pub mod errors;
pub mod files;
pub mod growth;
mod handles;
pub mod mathematics;
pub mod memory;
pub mod poller;
pub mod process;
mod quoting;
pub mod replace;
pub mod signals;
pub mod sockets;
#[cfg(feature = "cli")]
pub mod stop;
pub mod time;
pub mod wait;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use super::common::{stack, window};

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
