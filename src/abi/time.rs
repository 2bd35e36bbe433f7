//! The model's time, in which sums are exact.
//!
//! It counts ticks of 10⁻²² s, so every decimal that a program is likely to write is a whole number
//! of them. From 10¹⁶ s on it is a float again, so that no duration is too long.

use std::time::Duration;

const PER_NANOSECOND: u128 = 10_u128.pow(13);
const PER_SECOND: u128 = 10_u128.pow(22);
/// The odd factor of `PER_SECOND`, whose other one is 2²².
const ODD_FACTOR: u64 = 5_u64.pow(22);
const RECIPROCAL: u64 = ((1 << 115) / ODD_FACTOR as u128) as u64;
const EXACT_SECONDS: f64 = 1e16;
/// From here to its double, the floats are the whole numbers, and their bits count them.
const UNIT_STEPS: f64 = (1_u64 << 52) as f64;
/// Above this are the bits of a float, which keep its order.
const EXACT: u128 = 10_u128.pow(38);

/// A length of time, or the moment that long after the start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ticks(pub u128);

impl Ticks {
    pub const ZERO: Ticks = Ticks(0);
    pub const NEVER: Ticks = Ticks(u128::MAX);

    /// The decimal of up to nine places that this float stands for, if there is one, or else the
    /// nearest tick. What is negative or nan counts as 0.
    #[inline(always)]
    pub fn of_seconds(seconds: f64) -> Ticks {
        let rounded = seconds + UNIT_STEPS;
        let whole = rounded.to_bits().wrapping_sub(UNIT_STEPS.to_bits());
        if whole < 1 << 52 && rounded - UNIT_STEPS == seconds {
            return Ticks(u128::from(whole) * PER_SECOND);
        }
        if !(seconds > 0.0 && seconds < 1e6) {
            return Ticks::of_unusual(seconds);
        }
        let nanoseconds = (seconds * 1e9 + 0.5) as i64;
        if nanoseconds as f64 / 1e9 == seconds {
            Ticks::of_nanoseconds(nanoseconds as u64)
        } else {
            Ticks::nearest(seconds)
        }
    }

    pub fn of_nanoseconds(count: u64) -> Ticks {
        Ticks(u128::from(count) * PER_NANOSECOND)
    }

    pub fn of_duration(span: Duration) -> Ticks {
        Ticks::of_nanoseconds(span.as_nanos().try_into().unwrap_or(u64::MAX))
    }

    /// The nearest float.
    #[inline]
    pub fn seconds(self) -> f64 {
        if !(1..EXACT).contains(&self.0) {
            return self.unusual_seconds();
        }
        // Multiplying by the reciprocal falls short by under 2, which seldom changes the rounding.
        let (high, low) = ((self.0 >> 64) as u64, self.0 as u64);
        let (zeros, leading) = match high.leading_zeros() {
            64 => (64 + low.leading_zeros(), low << low.leading_zeros()),
            zeros => (zeros, high << zeros | low >> 1 >> (63 - zeros)),
        };
        let least = ((u128::from(leading) * u128::from(RECIPROCAL)) >> 65) as i64;
        // It has 62 or 63 bits, of which a float keeps 53.
        let half = 256 << (least >> 62);
        let quotient = if (least + 2 - half) & (2 * half - 1) > 2 {
            least
        } else {
            divide(self.0 << zeros)
        };
        quotient as f64 * f64::from_bits(u64::from(1023 + 14 - 22 - zeros) << 52)
    }

    /// Rounded up. `None` if no run lasts that long.
    pub fn duration(self) -> Option<Duration> {
        u64::try_from(self.0.div_ceil(PER_NANOSECOND))
            .ok()
            .map(Duration::from_nanos)
    }

    /// Seconds, in a form that [`Ticks::of_text`] reads back exactly.
    pub fn text(self) -> String {
        if self.0 >= EXACT {
            return format!("{:e}", self.seconds());
        }
        let text = format!("{}.{:022}", self.0 / PER_SECOND, self.0 % PER_SECOND);
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    }

    pub fn of_text(text: &str) -> Option<Ticks> {
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let seconds = text
            .parse()
            .ok()
            .filter(|seconds: &f64| *seconds >= 0.0 && seconds.is_finite())?;
        let exact = format!("{whole}{fraction:0<22}").parse().ok();
        Some(
            exact
                .filter(|count| *count < EXACT && fraction.len() <= 22)
                .map_or_else(|| Ticks::of_seconds(seconds), Ticks),
        )
    }

    pub fn is_whole_nanoseconds(self) -> bool {
        self.0.is_multiple_of(PER_NANOSECOND)
    }

    /// How long after `other` this is, or before it, to the nearest nanosecond.
    pub fn nanoseconds_from(self, other: Ticks) -> i64 {
        let gap = self.since(other).max(other.since(self)).0;
        let count = (gap.saturating_add(PER_NANOSECOND / 2) / PER_NANOSECOND)
            .try_into()
            .unwrap_or(i64::MAX);
        if self < other { -count } else { count }
    }

    #[inline]
    #[must_use]
    pub fn plus(self, span: Ticks) -> Ticks {
        match self.0.saturating_add(span.0) {
            sum @ ..EXACT => Ticks(sum),
            _ => self.plus_as_floats(span),
        }
    }

    /// 0 unless this is the later one.
    #[must_use]
    pub fn since(self, earlier: Ticks) -> Ticks {
        match self.0 {
            count @ ..EXACT => Ticks(count.saturating_sub(earlier.0)),
            _ => Ticks::of_seconds(self.seconds() - earlier.seconds()),
        }
    }

    #[must_use]
    pub fn times(self, count: u128) -> Ticks {
        match self.0.saturating_mul(count) {
            product @ ..EXACT => Ticks(product),
            _ => Ticks::of_unusual(self.seconds() * count as f64),
        }
    }

    /// How many periods it takes to last this long. The period is not 0.
    pub fn periods(self, period: Ticks) -> u128 {
        let (whole, rest) = (self.0 / period.0, self.0 % period.0);
        whole + u128::from(rest > 0 && self > period.times(whole).with_slack())
    }

    /// The first moment after `now` that is one or more whole periods after this one.
    #[must_use]
    pub fn next_turn(self, period: Ticks, now: Ticks) -> Ticks {
        match now.since(self).0.checked_div(period.0) {
            Some(missed) if now.0 < EXACT => self.plus(period.times(missed + 1)),
            _ => now.plus(period),
        }
    }

    /// The latest deadline that counts as due at this time, which comes from outside the program.
    /// A timer of `0.1 +. 0.2` does not miss the time 0.3 for its rounding error.
    #[must_use]
    pub fn with_slack(self) -> Ticks {
        match self.0 {
            count @ ..EXACT => Ticks(count + (count >> 50).min(PER_NANOSECOND / 2)),
            _ => self,
        }
    }

    #[cold]
    fn plus_as_floats(self, span: Ticks) -> Ticks {
        Ticks::of_unusual(self.seconds() + span.seconds()).max(self)
    }

    fn unusual_seconds(self) -> f64 {
        match self {
            Ticks::NEVER => f64::INFINITY,
            Ticks(count) => f64::from_bits(count.saturating_sub(EXACT) as u64),
        }
    }

    fn of_unusual(seconds: f64) -> Ticks {
        match seconds {
            f64::INFINITY => Ticks::NEVER,
            EXACT_SECONDS.. => Ticks(EXACT + u128::from(seconds.to_bits())),
            1e6.. => Ticks::of_long(seconds),
            _ => Ticks::ZERO,
        }
    }

    /// So large a float may stand for several decimals, and the shortest is meant.
    fn of_long(seconds: f64) -> Ticks {
        let whole = seconds as i64;
        let fraction = seconds - whole as f64;
        let mut scale = 1.0;
        for places in 0..=9 {
            let digits = (fraction * scale + 0.5) as i64;
            if whole as f64 + digits as f64 / scale == seconds {
                let nanoseconds = digits as u64 * 10_u64.pow(9 - places);
                let whole = u128::from(whole as u64) * PER_SECOND;
                return Ticks(whole + Ticks::of_nanoseconds(nanoseconds).0);
            }
            scale *= 10.0;
        }
        Ticks::nearest(seconds)
    }

    #[inline(always)]
    fn nearest(seconds: f64) -> Ticks {
        let bits = seconds.to_bits();
        let scaled = u128::from(bits & ((1 << 52) - 1) | 1 << 52) * u128::from(ODD_FACTOR);
        match (bits >> 52) as i32 - 1075 + 22 {
            up @ 0.. => Ticks(scaled << up),
            down @ -120..0 => Ticks(((scaled >> (-down - 1)) + 1) >> 1),
            _ => Ticks::ZERO,
        }
    }
}

/// The quotient by `ODD_FACTOR` × 2¹⁴, made odd if anything is lost, so that it is rounded only once.
#[cold]
fn divide(count: u128) -> i64 {
    let divisor = u128::from(ODD_FACTOR) << 14;
    (count / divisor) as i64 | i64::from(!count.is_multiple_of(divisor))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(ticks: u128) -> f64 {
        format!("{}.{:022}", ticks / PER_SECOND, ticks % PER_SECOND)
            .parse()
            .unwrap()
    }

    #[test]
    fn seconds_are_the_nearest_float() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..100_000 {
            let ticks = random.u128(..EXACT) >> random.u32(..127);
            assert_eq!(Ticks(ticks).seconds(), written(ticks), "{ticks}");
        }
    }

    #[test]
    fn a_decimal_of_fifteen_digits_and_nine_places_is_itself() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..100_000 {
            let digits = random.u128(..10_u128.pow(random.clone().u32(1..=15)));
            let ticks = digits * 10_u128.pow(22 - random.u32(..=9));
            assert_eq!(Ticks::of_seconds(written(ticks)), Ticks(ticks));
        }
    }

    #[test]
    fn a_whole_number_is_itself() {
        for power in 0..54 {
            for whole in [(1_u64 << power) - 1, 1 << power] {
                let ticks = Ticks(u128::from(whole) * PER_SECOND);
                assert_eq!(Ticks::of_seconds(whole as f64), ticks);
                assert_eq!(Ticks::of_seconds(-(whole as f64)), Ticks::ZERO);
                assert_eq!(ticks.seconds(), whole as f64);
            }
        }
    }

    #[test]
    fn any_float_above_a_microsecond_comes_back() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..100_000 {
            let seconds = (1.0 + random.f64()) * 2_f64.powi(random.i32(-19..70));
            assert_eq!(Ticks::of_seconds(seconds).seconds(), seconds);
        }
    }

    #[test]
    fn the_smallest_step_counts_beside_the_longest_time() {
        let (long, short) = (Ticks::of_seconds(1e15), Ticks::of_seconds(1e-15));
        assert_eq!(long.plus(short).since(long).seconds(), 1e-15);
        assert_eq!(Ticks::of_seconds(1e300).plus(long).seconds(), 1e300);
        assert_eq!(Ticks::of_seconds(f64::MAX).times(2), Ticks::NEVER);
    }
}
