//! Comparisons, specialised by what the types or the operands themselves reveal.

use super::{Known, Translator};
use crate::core::{Compared, Comparison};
use crate::flow::graph::{Atom, IntOp, Op, Repr, Test};

impl Translator<'_> {
    pub(super) fn test(&mut self, test: Test, args: &[Atom]) -> Atom {
        if let Some(holds) = self.decide(test, args) {
            return Atom::Int(holds.into());
        }
        let result = self.emit(Op::Test(test), args, Repr::Int);
        self.learn(result, Known::Test(test, args.into()))
    }

    pub(super) fn same(&mut self, left: Atom, right: Atom) -> Atom {
        self.test(Test::Word(Comparison::Equal), &[left, right])
    }

    /// The outcome of the test, if it is certain.
    pub(super) fn decide(&self, test: Test, args: &[Atom]) -> Option<bool> {
        let is_object = |atom: Atom| {
            matches!(atom, Atom::Static(_))
                || matches!(
                    self.known(atom),
                    Some(Known::Block(..) | Known::Function(_))
                )
        };
        match (test, args) {
            (Test::Word(comparison), [Atom::Int(a), Atom::Int(b)]) => Some(match comparison {
                Comparison::Equal => a == b,
                Comparison::NotEqual => a != b,
                Comparison::Less => a < b,
                Comparison::LessEqual => a <= b,
                Comparison::Greater => a > b,
                Comparison::GreaterEqual => a >= b,
            }),
            (Test::Word(Comparison::Equal), &[a, Atom::Int(_)]) if is_object(a) => Some(false),
            (Test::Word(Comparison::NotEqual), &[a, Atom::Int(_)]) if is_object(a) => Some(true),
            (Test::AreInts, _) if args.iter().all(|&arg| self.repr(arg) == Repr::Int) => Some(true),
            (Test::AreInts, _) if args.iter().any(|&arg| is_object(arg)) => Some(false),
            _ => None,
        }
    }

    pub(super) fn compare(
        &mut self,
        how: Comparison,
        at: Compared,
        left: Atom,
        right: Atom,
    ) -> Atom {
        let is_equality = matches!(how, Comparison::Equal | Comparison::NotEqual);
        let on_words = |this: &mut Self| this.test(Test::Word(how), &[left, right]);
        match self.refine(at, left, right) {
            // Physical equality comes here too, and boxing one float twice would defeat it.
            Compared::Int if left == right && is_equality => {
                Atom::Int((how == Comparison::Equal).into())
            }
            Compared::Int => on_words(self),
            Compared::Float => self.test(Test::Float(how), &[left, right]),
            Compared::Sized => self.compare_sized(how, left, right),
            Compared::String if is_equality => self.ask("string_equal", how, left, right),
            Compared::String => {
                let order = self.native("string_compare", &[left, right]);
                self.test(Test::Word(how), &[order, Atom::Int(0)])
            }
            Compared::Any
                if is_equality && [left, right].iter().any(|&a| self.repr(a) == Repr::Int) =>
            {
                on_words(self)
            }
            Compared::Any => {
                if let Some(pairs) = self.integer_tuples(left, right) {
                    return self.lexicographic(how, &pairs);
                }
                let both_ints = self.test(Test::AreInts, &[left, right]);
                self.if_else(both_ints, on_words, |this| match how {
                    Comparison::Equal | Comparison::NotEqual => this.ask("equal", how, left, right),
                    Comparison::Less => this.native("less", &[left, right]),
                    Comparison::LessEqual => this.native("less_equal", &[left, right]),
                    Comparison::Greater => this.native("less", &[right, left]),
                    Comparison::GreaterEqual => this.native("less_equal", &[right, left]),
                })
            }
        }
    }

    pub(super) fn order(&mut self, at: Compared, left: Atom, right: Atom) -> Atom {
        let on_words = |this: &mut Self| this.sign(Test::Word, left, right);
        match self.refine(at, left, right) {
            Compared::Int => on_words(self),
            Compared::Float => {
                // A nan is equal to itself and below every other float.
                let is_number =
                    [left, right].map(|x| self.test(Test::Float(Comparison::Equal), &[x, x]));
                let correction = self.arithmetic(IntOp::Sub, is_number[0], is_number[1]);
                let sign = self.sign(Test::Float, left, right);
                self.arithmetic(IntOp::Add, sign, correction)
            }
            Compared::Sized => self.order_sized(left, right),
            Compared::String => self.native("string_compare", &[left, right]),
            Compared::Any => {
                let both_ints = self.test(Test::AreInts, &[left, right]);
                self.if_else(both_ints, on_words, |this| {
                    this.native("compare", &[left, right])
                })
            }
        }
    }

    fn refine(&self, at: Compared, left: Atom, right: Atom) -> Compared {
        match (at, self.repr(left), self.repr(right)) {
            (Compared::Any, Repr::Int, Repr::Int) => Compared::Int,
            (Compared::Any, Repr::Float, _) | (Compared::Any, _, Repr::Float) => Compared::Float,
            _ => at,
        }
    }

    pub(super) fn sign(&mut self, test: fn(Comparison) -> Test, left: Atom, right: Atom) -> Atom {
        let greater = self.test(test(Comparison::Greater), &[left, right]);
        let less = self.test(test(Comparison::Less), &[left, right]);
        self.arithmetic(IntOp::Sub, greater, less)
    }

    /// Equality or inequality through a native that tests equality.
    fn ask(&mut self, native: &str, how: Comparison, left: Atom, right: Atom) -> Atom {
        let equal = self.native(native, &[left, right]);
        self.test(Test::Word(how), &[equal, Atom::Int(1)])
    }

    /// The components side by side, if both are tuples of integers that were just built.
    fn integer_tuples(&self, left: Atom, right: Atom) -> Option<Vec<[Atom; 2]>> {
        let (Known::Block(tag, a), Known::Block(other, b)) =
            (self.known(left)?, self.known(right)?)
        else {
            return None;
        };
        let alike = tag == other && a.len() == b.len() && (1..=4).contains(&a.len());
        let integers = a
            .iter()
            .chain(b)
            .all(|&field| self.repr(field) == Repr::Int);
        (alike && integers).then(|| a.iter().zip(b).map(|(&a, &b)| [a, b]).collect())
    }

    fn lexicographic(&mut self, how: Comparison, pairs: &[[Atom; 2]]) -> Atom {
        let first = |this: &mut Self| this.test(Test::Word(how), &pairs[0]);
        if pairs.len() == 1 {
            return first(self);
        }
        let differ = self.test(Test::Word(Comparison::NotEqual), &pairs[0]);
        self.if_else(differ, first, |this| this.lexicographic(how, &pairs[1..]))
    }
}
