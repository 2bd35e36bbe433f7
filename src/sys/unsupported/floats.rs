//! There is no C library. These functions cannot fail, so they refuse by giving "not a number".
//!
//! Only a running program calls them, and none can start without memory and a stack.

use std::ffi::CStr;

pub use self::{
    unknown as acosh, unknown as asinh, unknown as atanh, unknown as erf, unknown as erfc,
    unknown_with as nextafter, unknown_with as ldexp, unknown_with as frexp, unknown_with as modf,
};
use crate::sys::floats::Notation;

pub fn unknown(_: f64) -> f64 {
    f64::NAN
}

pub fn unknown_with<T>(_: f64, _: T) -> f64 {
    f64::NAN
}

pub fn parse(_: &CStr) -> Option<f64> {
    None
}

pub fn format(_: f64, _: Notation, _: usize) -> Vec<u8> {
    b"nan".to_vec()
}

pub struct PlainLocale;

impl PlainLocale {
    pub fn enter() -> PlainLocale {
        PlainLocale
    }
}
