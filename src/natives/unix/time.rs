//! The wall clock, dates and processor time.

#![allow(unsafe_code)]

use std::ffi::c_int;
use std::io;
use std::time::{SystemTime, UNIX_EPOCH};

use super::{SystemAnswer, answer};
use crate::heap::{Heap, Word};

natives! {
    [Environment]
    fn unix_gettimeofday(_: &mut Runtime, _: ()) -> f64 {
        SystemTime::now()
            .duration_since(UNIX_EPOCH)
            .unwrap_or_default()
            .as_secs_f64()
    }

    [Environment]
    fn unix_times(rt: &mut Runtime, _: ()) -> Word {
        let times = [libc::RUSAGE_SELF, libc::RUSAGE_CHILDREN].map(processor_seconds);
        rt.heap.floats(times.as_flattened().iter().copied())
    }

    [Environment]
    fn unix_date_of_time(rt: &mut Runtime, is_local: bool, seconds: f64) -> Word {
        let convert = if is_local {
            libc::localtime_r
        } else {
            libc::gmtime_r
        };
        let mut date = blank_date();
        // SAFETY: both pointers are to live values.
        let failed =
            seconds.is_nan() || unsafe { convert(&(seconds as libc::time_t), &mut date) }.is_null();
        answer(
            rt,
            if failed {
                Err(io::Error::from_raw_os_error(libc::EINVAL))
            } else {
                Ok(date)
            },
        )
    }

    [Environment]
    fn unix_time_of_date(rt: &mut Runtime, fields: Word) -> Word {
        let [tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year] =
            std::array::from_fn(|index| fields.field(index).as_int() as c_int);
        let mut date = libc::tm {
            tm_sec,
            tm_min,
            tm_hour,
            tm_mday,
            tm_mon,
            tm_year,
            tm_isdst: -1,
            ..blank_date()
        };
        // SAFETY: the pointer is to a live value.
        let seconds = unsafe { libc::mktime(&mut date) };
        answer(
            rt,
            if seconds == -1 {
                Err(io::Error::from_raw_os_error(libc::ERANGE))
            } else {
                Ok(seconds as f64)
            },
        )
    }
}

impl SystemAnswer for libc::tm {
    fn into_value(self, heap: &mut Heap) -> Word {
        let libc::tm {
            tm_sec,
            tm_min,
            tm_hour,
            tm_mday,
            tm_mon,
            tm_year,
            tm_wday,
            tm_yday,
            ..
        } = self;
        let is_summer = (self.tm_isdst > 0).into();
        let fields = [
            tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year, tm_wday, tm_yday, is_summer,
        ];
        heap.block(0, &fields.map(|field| Word::int(field.into())))
    }
}

pub(super) fn seconds_of(time: libc::timeval) -> f64 {
    time.tv_sec as f64 + time.tv_usec as f64 / 1e6
}

fn blank_date() -> libc::tm {
    // SAFETY: the structure holds integers and a pointer that may be null.
    unsafe { std::mem::zeroed() }
}

/// In the program, and in the system.
fn processor_seconds(whose: c_int) -> [f64; 2] {
    // SAFETY: the structure holds only integers, and the pointer to it is live.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(whose, &mut usage);
        usage
    };
    [usage.ru_utime, usage.ru_stime].map(seconds_of)
}
