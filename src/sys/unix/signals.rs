//! A signal's action, and which have arrived. Numbers are those of `Sys`: negative for the signals
//! that it names, and the system's own for the others.

use std::collections::BTreeMap;
use std::ffi::c_int;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use crate::sys::signals::Disposition;

/// The signals -1, -2 and so on.
const NAMED: [c_int; 28] = {
    use libc::*;

    use super::flavour::SIGPOLL;
    [
        SIGABRT, SIGALRM, SIGFPE, SIGHUP, SIGILL, SIGINT, SIGKILL, SIGPIPE, SIGQUIT, SIGSEGV,
        SIGTERM, SIGUSR1, SIGUSR2, SIGCHLD, SIGCONT, SIGSTOP, SIGTSTP, SIGTTIN, SIGTTOU, SIGVTALRM,
        SIGPROF, SIGBUS, SIGPOLL, SIGSYS, SIGTRAP, SIGURG, SIGXCPU, SIGXFSZ,
    ]
};
/// Returning from one of these would only repeat the fault.
const FAULTS: [c_int; 4] = [libc::SIGFPE, libc::SIGILL, libc::SIGSEGV, libc::SIGBUS];

/// A bit for each signal, from 1.
static ARRIVED: AtomicU64 = AtomicU64::new(0);
/// The actions that the program has replaced.
static USUAL: Mutex<BTreeMap<c_int, libc::sigaction>> = Mutex::new(BTreeMap::new());

/// Gives the number under which the signal will arrive. One that cannot be caught is left alone.
pub fn set(number: i64, disposition: Disposition) -> i64 {
    extern "C" fn note(signal: c_int) {
        ARRIVED.fetch_or(1 << (signal - 1), Ordering::Relaxed);
    }
    let named = usize::try_from(-1 - number)
        .ok()
        .and_then(|index| NAMED.get(index).copied());
    let signal = named.or(number.try_into().ok());
    let Some(signal) =
        signal.filter(|signal| (1..=64).contains(signal) && !FAULTS.contains(signal))
    else {
        return number;
    };
    let mut usual = USUAL.lock().unwrap_or_else(PoisonError::into_inner);
    let mut action = *usual.entry(signal).or_insert_with(|| action_of(signal));
    match disposition {
        Disposition::Usual => {}
        // Ignoring this one would lose the status of each command.
        Disposition::Ignore if signal == libc::SIGCHLD => {}
        Disposition::Ignore => (action.sa_sigaction, action.sa_flags) = (libc::SIG_IGN, 0),
        Disposition::Note => {
            (action.sa_sigaction, action.sa_flags) = (note as *const () as usize, libc::SA_RESTART)
        }
    }
    // SAFETY: the action is an earlier one, or its handler only sets a bit. A refusal changes nothing.
    unsafe { libc::sigaction(signal, &action, std::ptr::null_mut()) };
    number_of(signal)
}

#[inline]
pub fn has_arrived() -> bool {
    ARRIVED.load(Ordering::Relaxed) != 0
}

/// One that has arrived since it was last taken.
pub fn take_arrived() -> Option<i64> {
    let without_lowest = |bits: u64| (bits != 0).then(|| bits & (bits - 1));
    let bits = ARRIVED
        .fetch_update(Ordering::Relaxed, Ordering::Relaxed, without_lowest)
        .ok()?;
    Some(number_of(bits.trailing_zeros() as c_int + 1))
}

pub(super) fn action_of(signal: c_int) -> libc::sigaction {
    // SAFETY: zeros are the default action, which the call only overwrites.
    unsafe {
        let mut action = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action);
        action
    }
}

fn number_of(signal: c_int) -> i64 {
    let index = NAMED.iter().position(|named| *named == signal);
    index.map_or(signal.into(), |index| -1 - index as i64)
}
