//! There is no C library. These functions cannot fail, so they refuse by giving "not a number".
//!
//! Only a running program calls them, and none can start without memory and a stack.

pub use self::{
    unknown as acosh, unknown as asinh, unknown as atanh, unknown as erf, unknown as erfc,
    unknown as round, unknown_with as nextafter, unknown_with as ldexp, unknown_with as frexp,
    unknown_with as modf,
};

pub fn unknown(_: f64) -> f64 {
    f64::NAN
}

pub fn unknown_with<T>(_: f64, _: T) -> f64 {
    f64::NAN
}

pub fn fma(_: f64, _: f64, _: f64) -> f64 {
    f64::NAN
}
