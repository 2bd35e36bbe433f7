//! Intervals for the numbers that a delay is computed from.

/// The least and the greatest value of a number.
#[derive(Clone, Copy, PartialEq)]
pub struct Interval {
    pub low: f64,
    high: f64,
}

impl Interval {
    /// A number of which nothing is known is assumed not to be negative, as a duration must be.
    pub const UNKNOWN: Interval = Interval {
        low: 0.0,
        high: f64::INFINITY,
    };

    pub fn exactly(value: f64) -> Interval {
        Interval {
            low: value,
            high: value,
        }
    }

    pub fn either(self, other: Interval) -> Interval {
        Interval {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
        }
    }

    /// Whether this number is at most the other, without assuming that anything is not negative.
    pub fn is_surely_at_most(self, other: Interval) -> bool {
        self.high <= other.low && other.high.is_finite()
    }

    /// The result of the library's function of this name.
    pub fn apply((unit, name): (&str, &str), arguments: &[Interval]) -> Interval {
        match (name, arguments) {
            _ if !matches!(unit, "Stdlib" | "Float" | "Int") => Interval::UNKNOWN,
            ("float_of_int" | "of_int" | "~+." | "float", [a]) => *a,
            ("~-." | "~-" | "neg", [a]) => Interval {
                low: -a.high,
                high: -a.low,
            },
            ("sqrt", [a]) if a.low >= 0.0 => Interval {
                low: a.low.sqrt(),
                high: a.high.sqrt(),
            },
            ("abs_float" | "abs", [a]) if a.low >= 0.0 => *a,
            ("+." | "+" | "add", [a, b]) => a.corners(*b, |a, b| a + b),
            ("-." | "-" | "sub", [a, b]) => a.corners(*b, |a, b| a - b),
            ("*." | "*" | "mul", [a, b]) => a.corners(*b, |a, b| a * b),
            ("/.", [a, b]) if b.low >= 0.0 => a.corners(*b, |a, b| a / b),
            ("**" | "pow", [a, b]) if a.low >= 0.0 && b.low == b.high => a.corners(*b, f64::powf),
            ("max", [a, b]) => a.corners(*b, f64::max),
            ("min", [a, b]) => a.corners(*b, f64::min),
            _ => Interval::UNKNOWN,
        }
    }

    /// The range of an operation that is monotonic in each operand. A corner such as `0 * inf`
    /// lies between the others.
    fn corners(self, other: Interval, operation: fn(f64, f64) -> f64) -> Interval {
        let pairs = [self.low, self.high]
            .into_iter()
            .flat_map(|a| [(a, other.low), (a, other.high)]);
        let values = pairs
            .map(|(a, b)| operation(a, b))
            .filter(|value| !value.is_nan());
        values
            .map(Interval::exactly)
            .reduce(Interval::either)
            .unwrap_or(Interval::UNKNOWN)
    }
}
