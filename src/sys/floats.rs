//! What the C library does with floats. OCaml uses the same functions, so the last digits agree.
//!
//! Text is read and written in the locale of the thread, so a program runs under a [`PlainLocale`].

pub use super::system::floats::{
    PlainLocale, acosh, asinh, atanh, erf, erfc, format, frexp, ldexp, modf, nextafter, parse,
};

/// C's `%f`, `%e` and `%g`.
#[derive(Clone, Copy)]
pub enum Notation {
    Fixed,
    Exponent,
    Shorter,
}
