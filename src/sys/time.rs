//! Dates, time zones and processor time. A time is in seconds since the start of 1970 in UTC.

pub use super::system::time::{date_at, local_time_of, processor_seconds, processor_usage};

/// The fields of C's `struct tm`, counted in the same way.
#[derive(Clone, Copy, Default)]
pub struct Date {
    pub second: i32,
    pub minute: i32,
    pub hour: i32,
    /// From 1.
    pub day: i32,
    /// From 0.
    pub month: i32,
    /// From 1900.
    pub year: i32,
    /// From 0, on Sunday.
    pub day_of_week: i32,
    /// From 0.
    pub day_of_year: i32,
    pub is_summer: bool,
}

#[derive(Clone, Copy)]
pub enum Zone {
    Universal,
    Local,
}

/// Seconds of processor time, each as a pair: in the program itself, and in the system on its behalf.
#[derive(Clone, Copy, Default)]
pub struct ProcessorUsage {
    pub own: [f64; 2],
    /// Of the child processes that have ended.
    pub children: [f64; 2],
}
