//! There is no calendar, and no measure of processor time.

use std::io;

use crate::sys::refusal;
use crate::sys::time::{Date, ProcessorUsage, Zone};

pub fn date_at(_: i64, _: Zone) -> io::Result<Date> {
    Err(refusal("turn a time into a date"))
}

pub fn local_time_of(_: Date) -> io::Result<f64> {
    Err(refusal("turn a date into a time"))
}

pub fn processor_seconds() -> io::Result<f64> {
    Err(refusal("measure processor time"))
}

pub fn processor_usage() -> io::Result<ProcessorUsage> {
    Err(refusal("measure processor time"))
}
