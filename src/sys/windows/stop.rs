//! Requests to stop, which come from the console.

use std::io;
use std::sync::mpsc;

use windows_sys::Win32::System::Threading::{GetCurrentProcess, TerminateProcess};

use super::{lock, signals};
use crate::sys::stop::StopCause;
pub use crate::sys::unsupported::stop::{end_if_terminated, hand_over};

pub fn requests() -> io::Result<impl Iterator<Item = StopCause> + Send> {
    let (sender, receiver) = mpsc::channel();
    *lock(&signals::LISTENER) = Some(sender);
    signals::catch_events();
    let cause = |is_closing| {
        if is_closing {
            StopCause::Terminate
        } else {
            StopCause::Interrupt
        }
    };
    Ok(receiver.into_iter().map(cause))
}

pub fn exit_at_once(status: i32) -> ! {
    // SAFETY: it takes no pointer.
    unsafe { TerminateProcess(GetCurrentProcess(), status as u32) };
    std::process::exit(status)
}
