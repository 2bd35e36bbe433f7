//! Intervals for the numbers that a delay is computed from.

use crate::abi::prim::Prim;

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

    pub fn is_surely_below(self, other: Interval) -> bool {
        self.is_surely_at_most(other) && self.high < other.low
    }

    pub fn apply(operation: Arithmetic, arguments: &[Interval]) -> Interval {
        use Arithmetic as A;
        match (operation, arguments) {
            (A::Same, [a]) => *a,
            (A::Negate, [a]) => Interval {
                low: -a.high,
                high: -a.low,
            },
            (A::SquareRoot, [a]) if a.low >= 0.0 => Interval {
                low: a.low.sqrt(),
                high: a.high.sqrt(),
            },
            (A::Absolute, [a]) if a.low >= 0.0 => *a,
            (A::Add, [a, b]) => a.corners(*b, |a, b| a + b),
            (A::Subtract, [a, b]) => a.corners(*b, |a, b| a - b),
            (A::Multiply, [a, b]) => a.corners(*b, |a, b| a * b),
            (A::Divide, [a, b]) if b.low >= 0.0 => a.corners(*b, |a, b| a / b),
            (A::Power, [a, b]) if a.low >= 0.0 && b.low == b.high => a.corners(*b, f64::powf),
            (A::Maximum, [a, b]) => a.corners(*b, f64::max),
            (A::Minimum, [a, b]) => a.corners(*b, f64::min),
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

/// An operation on numbers whose result can be bounded.
#[derive(Clone, Copy)]
pub enum Arithmetic {
    Same,
    Negate,
    SquareRoot,
    Absolute,
    Add,
    Subtract,
    Multiply,
    /// Of floats: that of integers rounds.
    Divide,
    Power,
    Maximum,
    Minimum,
}

impl Arithmetic {
    pub fn of(prim: &Prim) -> Option<Arithmetic> {
        Some(match prim {
            Prim::Identity | Prim::FloatOfInt => Arithmetic::Same,
            Prim::Neg | Prim::FloatNeg => Arithmetic::Negate,
            Prim::FloatSqrt => Arithmetic::SquareRoot,
            Prim::FloatAbs => Arithmetic::Absolute,
            Prim::Add | Prim::FloatAdd => Arithmetic::Add,
            Prim::Sub | Prim::FloatSub => Arithmetic::Subtract,
            Prim::Mul | Prim::FloatMul => Arithmetic::Multiply,
            Prim::FloatDiv => Arithmetic::Divide,
            _ => return None,
        })
    }

    /// The operation that `[@@computes word]` states.
    pub fn named(word: &str) -> Option<Arithmetic> {
        Some(match word {
            "absolute" => Arithmetic::Absolute,
            "power" => Arithmetic::Power,
            "maximum" => Arithmetic::Maximum,
            "minimum" => Arithmetic::Minimum,
            _ => return None,
        })
    }
}
