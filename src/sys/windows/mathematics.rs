//! Functions on floats. Those that have one right answer are the crate libm's, since MinGW's C
//! library gets some of them wrong.

pub use libm::{acosh, asinh, atanh, erf, erfc, fma, ldexp, nextafter, round};

pub fn frexp(x: f64, exponent: &mut i32) -> f64 {
    let fraction;
    (fraction, *exponent) = libm::frexp(x);
    fraction
}

pub fn modf(x: f64, whole: &mut f64) -> f64 {
    let fraction;
    (fraction, *whole) = libm::modf(x);
    fraction
}
