//! The C library's functions on floats.

use std::ffi::CStr;
use std::sync::LazyLock;

use crate::sys::floats::Notation;

// SAFETY: these are the C standard's signatures, and the functions accept every argument.
unsafe extern "C" {
    pub safe fn acosh(x: f64) -> f64;
    pub safe fn asinh(x: f64) -> f64;
    pub safe fn atanh(x: f64) -> f64;
    pub safe fn erf(x: f64) -> f64;
    pub safe fn erfc(x: f64) -> f64;
    pub safe fn nextafter(x: f64, towards: f64) -> f64;
    pub safe fn ldexp(x: f64, exponent: i32) -> f64;
    pub safe fn frexp(x: f64, exponent: &mut i32) -> f64;
    pub safe fn modf(x: f64, whole: &mut f64) -> f64;
}

/// While it lives, this thread reads and writes numbers and messages in the "C" locale, whatever
/// the application around it has chosen.
pub struct PlainLocale(libc::locale_t);

impl PlainLocale {
    pub fn enter() -> PlainLocale {
        // SAFETY: the name is a C string. The locale is never freed, and a null one changes nothing.
        static PLAIN: LazyLock<usize> = LazyLock::new(|| unsafe {
            libc::newlocale(libc::LC_ALL_MASK, c"C".as_ptr(), std::ptr::null_mut())
        } as usize);
        // SAFETY: as above.
        PlainLocale(unsafe { libc::uselocale(*PLAIN as libc::locale_t) })
    }
}

impl Drop for PlainLocale {
    fn drop(&mut self) {
        // SAFETY: this thread was using that locale before.
        unsafe { libc::uselocale(self.0) };
    }
}

/// The number, if `strtod` reads the whole text.
pub fn parse(text: &CStr) -> Option<f64> {
    let mut end = std::ptr::null_mut();
    // SAFETY: the text ends with a zero byte, and `end` is a place for a pointer.
    let x = unsafe { libc::strtod(text.as_ptr(), &mut end) };
    (end.addr() - text.as_ptr().addr() == text.count_bytes()).then_some(x)
}

/// What `printf` writes.
pub fn format(x: f64, notation: Notation, precision: usize) -> Vec<u8> {
    let format = match notation {
        Notation::Fixed => c"%.*f",
        Notation::Exponent => c"%.*e",
        Notation::Shorter => c"%.*g",
    };
    let precision = precision.min(1 << 30);
    // A float has at most 309 digits before its point.
    let mut text = vec![0u8; precision + 320];
    // SAFETY: at most `text.len()` bytes are written, and each format takes an int and a double.
    let length = unsafe {
        libc::snprintf(
            text.as_mut_ptr().cast(),
            text.len(),
            format.as_ptr(),
            precision as i32,
            x,
        )
    };
    text.truncate(usize::try_from(length).unwrap_or(0));
    text
}
