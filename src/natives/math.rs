//! Functions on floats. They are the C library's, as OCaml's are, so the last digits agree.

use std::num::FpCategory;

use crate::heap::Word;
use crate::sys::floats::{
    acosh, asinh, atanh, erf, erfc, fma, frexp, ldexp, modf, nextafter, round,
};

natives! {
    [Arguments]
    fn float_exp(_: &mut Runtime, x: f64) -> f64 { x.exp() }
    [Arguments]
    fn float_exp2(_: &mut Runtime, x: f64) -> f64 { x.exp2() }
    [Arguments]
    fn float_log(_: &mut Runtime, x: f64) -> f64 { x.ln() }
    [Arguments]
    fn float_log2(_: &mut Runtime, x: f64) -> f64 { x.log2() }
    [Arguments]
    fn float_log10(_: &mut Runtime, x: f64) -> f64 { x.log10() }
    [Arguments]
    fn float_expm1(_: &mut Runtime, x: f64) -> f64 { x.exp_m1() }
    [Arguments]
    fn float_log1p(_: &mut Runtime, x: f64) -> f64 { x.ln_1p() }
    [Arguments]
    fn float_cbrt(_: &mut Runtime, x: f64) -> f64 { x.cbrt() }
    [Arguments]
    fn float_cos(_: &mut Runtime, x: f64) -> f64 { x.cos() }
    [Arguments]
    fn float_sin(_: &mut Runtime, x: f64) -> f64 { x.sin() }
    [Arguments]
    fn float_tan(_: &mut Runtime, x: f64) -> f64 { x.tan() }
    [Arguments]
    fn float_acos(_: &mut Runtime, x: f64) -> f64 { x.acos() }
    [Arguments]
    fn float_asin(_: &mut Runtime, x: f64) -> f64 { x.asin() }
    [Arguments]
    fn float_atan(_: &mut Runtime, x: f64) -> f64 { x.atan() }
    [Arguments]
    fn float_cosh(_: &mut Runtime, x: f64) -> f64 { x.cosh() }
    [Arguments]
    fn float_sinh(_: &mut Runtime, x: f64) -> f64 { x.sinh() }
    [Arguments]
    fn float_tanh(_: &mut Runtime, x: f64) -> f64 { x.tanh() }
    [Arguments]
    fn float_ceil(_: &mut Runtime, x: f64) -> f64 { x.ceil() }
    [Arguments]
    fn float_floor(_: &mut Runtime, x: f64) -> f64 { x.floor() }
    [Arguments]
    fn float_trunc(_: &mut Runtime, x: f64) -> f64 { x.trunc() }
    [Arguments]
    fn float_round(_: &mut Runtime, x: f64) -> f64 { round(x) }
    [Arguments]
    fn float_acosh(_: &mut Runtime, x: f64) -> f64 { acosh(x) }
    [Arguments]
    fn float_asinh(_: &mut Runtime, x: f64) -> f64 { asinh(x) }
    [Arguments]
    fn float_atanh(_: &mut Runtime, x: f64) -> f64 { atanh(x) }
    [Arguments]
    fn float_erf(_: &mut Runtime, x: f64) -> f64 { erf(x) }
    [Arguments]
    fn float_erfc(_: &mut Runtime, x: f64) -> f64 { erfc(x) }
    [Arguments]
    fn float_pow(_: &mut Runtime, x: f64, y: f64) -> f64 { x.powf(y) }
    [Arguments]
    fn float_atan2(_: &mut Runtime, x: f64, y: f64) -> f64 { x.atan2(y) }
    [Arguments]
    fn float_hypot(_: &mut Runtime, x: f64, y: f64) -> f64 { x.hypot(y) }
    [Arguments]
    fn float_copysign(_: &mut Runtime, x: f64, y: f64) -> f64 { x.copysign(y) }
    [Arguments]
    fn float_fmod(_: &mut Runtime, x: f64, y: f64) -> f64 { x % y }
    [Arguments]
    fn float_nextafter(_: &mut Runtime, x: f64, y: f64) -> f64 { nextafter(x, y) }
    [Arguments]
    fn float_fma(_: &mut Runtime, x: f64, y: f64, z: f64) -> f64 { fma(x, y, z) }
    [Arguments]
    fn float_ldexp(_: &mut Runtime, x: f64, exponent: i64) -> f64 {
        ldexp(x, exponent.clamp(-10_000, 10_000) as i32)
    }
    [Arguments]
    fn float_frexp(rt: &mut Runtime, x: f64) -> Word {
        let mut exponent = 0;
        let fraction = rt.heap.float(frexp(x, &mut exponent));
        rt.heap.block(0, &[fraction, Word::int(exponent.into())])
    }
    [Arguments]
    fn float_modf(rt: &mut Runtime, x: f64) -> Word {
        let mut whole = 0.0;
        let parts = [rt.heap.float(modf(x, &mut whole)), rt.heap.float(whole)];
        rt.heap.block(0, &parts)
    }
    [Arguments]
    fn float_classify(_: &mut Runtime, x: f64) -> i64 {
        match x.classify() {
            FpCategory::Normal => 0,
            FpCategory::Subnormal => 1,
            FpCategory::Zero => 2,
            FpCategory::Infinite => 3,
            FpCategory::Nan => 4,
        }
    }
}
