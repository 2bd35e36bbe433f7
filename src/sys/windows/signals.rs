//! The console's events. Ctrl-C is `Sys.sigint`, and the console's closing is `Sys.sigterm`. No
//! other signal ever arrives.

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};
use std::sync::mpsc::Sender;
use std::sync::{Mutex, Once};
use std::time::Duration;

use windows_sys::Win32::System::Console::{CTRL_BREAK_EVENT, CTRL_C_EVENT, SetConsoleCtrlHandler};

use super::lock;
use crate::sys::signals::Disposition;

/// The numbers that `Sys` has for the two, and those of C.
const NUMBERS: [i64; 2] = [-6, -11];
const C_NUMBERS: [i64; 2] = [2, 15];

static DISPOSITIONS: Mutex<[Disposition; 2]> = Mutex::new([Disposition::Usual; 2]);
/// A bit for each.
static ARRIVED: AtomicU8 = AtomicU8::new(0);
/// Where an event goes that the program leaves to rml, with whether the console is closing.
pub(super) static LISTENER: Mutex<Option<Sender<bool>>> = Mutex::new(None);

pub fn set(number: i64, disposition: Disposition) -> i64 {
    let Some(index) = (0..2).find(|&index| [NUMBERS[index], C_NUMBERS[index]].contains(&number))
    else {
        return number;
    };
    lock(&DISPOSITIONS)[index] = disposition;
    catch_events();
    NUMBERS[index]
}

#[inline]
pub fn has_arrived() -> bool {
    ARRIVED.load(Relaxed) != 0
}

pub fn take_arrived() -> Option<i64> {
    let index = (0..2).find(|index| ARRIVED.fetch_and(!(1 << index), Relaxed) & 1 << index != 0)?;
    Some(NUMBERS[index])
}

pub(super) fn catch_events() {
    static CAUGHT: Once = Once::new();
    // SAFETY: the handler is a function, which the system calls on a new thread.
    CAUGHT.call_once(|| _ = unsafe { SetConsoleCtrlHandler(Some(on_event), 1) });
}

extern "system" fn on_event(event: u32) -> i32 {
    let is_closing = !matches!(event, CTRL_C_EVENT | CTRL_BREAK_EVENT);
    let disposition = lock(&DISPOSITIONS)[usize::from(is_closing)];
    let is_handled = match disposition {
        Disposition::Usual => lock(&LISTENER)
            .as_ref()
            .is_some_and(|listener| listener.send(is_closing).is_ok()),
        Disposition::Ignore => true,
        Disposition::Note => {
            ARRIVED.fetch_or(1 << u8::from(is_closing), Relaxed);
            true
        }
    };
    // The process is ended as soon as this returns, or a few seconds from now.
    if is_closing && is_handled {
        std::thread::sleep(Duration::MAX);
    }
    is_handled.into()
}
