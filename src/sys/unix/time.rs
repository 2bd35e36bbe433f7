//! Dates from the C library, which reads `TZ` and the system's zones, and processor time.

use std::ffi::c_int;
use std::io;

use rustix::time::{ClockId, clock_gettime};

use crate::sys::errors::PosixError;
use crate::sys::time::{Date, ProcessorUsage, Zone};

pub fn date_at(time: i64, zone: Zone) -> io::Result<Date> {
    let convert = match zone {
        Zone::Universal => libc::gmtime_r,
        Zone::Local => libc::localtime_r,
    };
    let mut date = blank_date();
    // SAFETY: both pointers are to live values.
    if unsafe { convert(&(time as libc::time_t), &mut date) }.is_null() {
        return Err(PosixError::EINVAL.into());
    }
    Ok(Date {
        second: date.tm_sec,
        minute: date.tm_min,
        hour: date.tm_hour,
        day: date.tm_mday,
        month: date.tm_mon,
        year: date.tm_year,
        day_of_week: date.tm_wday,
        day_of_year: date.tm_yday,
        is_summer: date.tm_isdst > 0,
    })
}

/// The time of a date in the local zone. Fields out of range carry over, and the last three are ignored.
pub fn local_time_of(date: Date) -> io::Result<f64> {
    let mut date = libc::tm {
        tm_sec: date.second,
        tm_min: date.minute,
        tm_hour: date.hour,
        tm_mday: date.day,
        tm_mon: date.month,
        tm_year: date.year,
        tm_isdst: -1,
        ..blank_date()
    };
    // SAFETY: the pointer is to a live value.
    match unsafe { libc::mktime(&mut date) } {
        -1 => Err(PosixError::ERANGE.into()),
        time => Ok(time as f64),
    }
}

/// All the processor time that this process has used, as precisely as the system knows it.
pub fn processor_seconds() -> io::Result<f64> {
    let time = clock_gettime(ClockId::ProcessCPUTime);
    Ok(time.tv_sec as f64 + time.tv_nsec as f64 / 1e9)
}

pub fn processor_usage() -> io::Result<ProcessorUsage> {
    Ok(ProcessorUsage {
        own: usage_of(libc::RUSAGE_SELF),
        children: usage_of(libc::RUSAGE_CHILDREN),
    })
}

pub(super) fn seconds_of(time: libc::timeval) -> f64 {
    time.tv_sec as f64 + time.tv_usec as f64 / 1e6
}

fn blank_date() -> libc::tm {
    // SAFETY: the structure holds integers and a pointer that may be null.
    unsafe { std::mem::zeroed() }
}

fn usage_of(whom: c_int) -> [f64; 2] {
    // SAFETY: the structure holds only integers, and the pointer to it is live.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(whom, &mut usage);
        usage
    };
    [usage.ru_utime, usage.ru_stime].map(seconds_of)
}
