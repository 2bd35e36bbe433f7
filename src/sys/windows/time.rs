//! Dates from jiff, which reads `TZ` or asks the system for its zone, and processor time.

use std::io;

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp, civil};
use windows_sys::Win32::Foundation::FILETIME;
use windows_sys::Win32::System::Threading::{GetCurrentProcess, GetProcessTimes};

use super::errors::succeeded;
use crate::sys::errors::PosixError;
use crate::sys::time::{Date, ProcessorUsage, Zone};

pub fn date_at(time: i64, zone: Zone) -> io::Result<Date> {
    let time = Timestamp::from_second(time).map_err(|_| PosixError::EINVAL)?;
    let zone = match zone {
        Zone::Universal => TimeZone::UTC,
        Zone::Local => TimeZone::system(),
    };
    let date = zone.to_datetime(time);
    Ok(Date {
        second: date.second().into(),
        minute: date.minute().into(),
        hour: date.hour().into(),
        day: date.day().into(),
        month: i32::from(date.month()) - 1,
        year: i32::from(date.year()) - 1900,
        day_of_week: date.weekday().to_sunday_zero_offset().into(),
        day_of_year: i32::from(date.day_of_year()) - 1,
        is_summer: zone.to_offset_info(time).dst().is_dst(),
    })
}

pub fn local_time_of(date: Date) -> io::Result<f64> {
    let months = (i64::from(date.year) + 1900) * 12 + i64::from(date.month);
    let hours = (i64::from(date.day) - 1) * 24 + i64::from(date.hour);
    let seconds = (hours * 60 + i64::from(date.minute)) * 60 + i64::from(date.second);
    let time = || {
        let month = civil::Date::new(
            months.div_euclid(12).try_into().ok()?,
            months.rem_euclid(12) as i8 + 1,
            1,
        )
        .ok()?;
        let date = month
            .at(0, 0, 0, 0)
            .checked_add(SignedDuration::from_secs(seconds))
            .ok()?;
        TimeZone::system().to_timestamp(date).ok()
    };
    Ok(time().ok_or(PosixError::ERANGE)?.as_second() as f64)
}

pub fn processor_seconds() -> io::Result<f64> {
    Ok(processor_usage()?.own.iter().sum())
}

/// Windows keeps no total for a process's children.
pub fn processor_usage() -> io::Result<ProcessorUsage> {
    let [mut start, mut end, mut system, mut user] = [FILETIME::default(); 4];
    // SAFETY: the pointers are to live values.
    succeeded(unsafe {
        GetProcessTimes(
            GetCurrentProcess(),
            &mut start,
            &mut end,
            &mut system,
            &mut user,
        )
    })?;
    let seconds = |time: FILETIME| {
        (u64::from(time.dwHighDateTime) << 32 | u64::from(time.dwLowDateTime)) as f64 / 1e7
    };
    Ok(ProcessorUsage {
        own: [user, system].map(seconds),
        children: [0.0; 2],
    })
}
