//! Comparisons, specialised by what the types or the operands themselves reveal.

use super::{Known, Translator};
use crate::core::{Compared, Comparison, Mutability};
use crate::flow::graph::{Atom, IntOp, Op, Repr, Test};

/// Larger tuples are left to the runtime.
const MOST_PARTS: usize = 4;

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
                let in_full = |this: &mut Self, both| this.compare_in_full(how, both);
                let by_parts =
                    |this: &mut Self, pairs: &[[Atom; 2]]| this.compare_parts(how, pairs);
                self.tuples(left, right, by_parts, in_full)
                    .unwrap_or_else(|| {
                        let both_ints = self.test(Test::AreInts, &[left, right]);
                        self.if_else(both_ints, on_words, |this| in_full(this, [left, right]))
                    })
            }
        }
    }

    fn compare_in_full(&mut self, how: Comparison, [left, right]: [Atom; 2]) -> Atom {
        match how {
            Comparison::Equal | Comparison::NotEqual => self.ask("equal", how, left, right),
            Comparison::Less => self.native("less", &[left, right]),
            Comparison::LessEqual => self.native("less_equal", &[left, right]),
            Comparison::Greater => self.native("less", &[right, left]),
            Comparison::GreaterEqual => self.native("less_equal", &[right, left]),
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
                let in_full = |this: &mut Self, both: [Atom; 2]| this.native("compare", &both);
                self.tuples(left, right, Self::order_parts, in_full)
                    .unwrap_or_else(|| {
                        let both_ints = self.test(Test::AreInts, &[left, right]);
                        self.if_else(both_ints, on_words, |this| in_full(this, [left, right]))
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

    /// Compares two tuples that were just built by their parts, if those turn out to be numbers.
    /// Otherwise it builds them anew, so that the usual path does not.
    fn tuples(
        &mut self,
        left: Atom,
        right: Atom,
        by_parts: impl FnOnce(&mut Self, &[[Atom; 2]]) -> Atom,
        in_full: impl FnOnce(&mut Self, [Atom; 2]) -> Atom,
    ) -> Option<Atom> {
        let (Known::Block(tag, a), Known::Block(other, b)) =
            (self.known(left)?, self.known(right)?)
        else {
            return None;
        };
        let (tag, is_alike) = (*tag, tag == other && a.len() == b.len());
        let is_number = |&part: &Atom| {
            self.repr(part) != Repr::Bits && self.decide(Test::AreInts, &[part]) != Some(false)
        };
        if !is_alike || !(1..=MOST_PARTS).contains(&a.len()) || !a.iter().chain(b).all(is_number) {
            return None;
        }
        let sides = [a.clone(), b.clone()];
        let pairs: Vec<[Atom; 2]> = a.iter().zip(b).map(|(&a, &b)| [a, b]).collect();
        let words = pairs
            .iter()
            .filter(|&&pair| self.kind_of_parts(pair) == Compared::Int);
        let words: Vec<Atom> = words.flatten().copied().collect();
        let are_ints = self.test(Test::AreInts, &words);
        Some(self.if_else(
            are_ints,
            |this| by_parts(this, &pairs),
            |this| {
                let built = sides.map(|parts| this.new_block(tag, Mutability::Immutable, &parts));
                in_full(this, built)
            },
        ))
    }

    /// A nan differs from everything, and so decides the comparison as it should.
    fn compare_parts(&mut self, how: Comparison, pairs: &[[Atom; 2]]) -> Atom {
        let ([left, right], at) = (pairs[0], self.kind_of_parts(pairs[0]));
        let first = |this: &mut Self| this.compare(how, at, left, right);
        if pairs.len() == 1 {
            return first(self);
        }
        let differ = self.compare(Comparison::NotEqual, at, left, right);
        self.if_else(differ, first, |this| this.compare_parts(how, &pairs[1..]))
    }

    fn order_parts(&mut self, pairs: &[[Atom; 2]]) -> Atom {
        let first = self.order(self.kind_of_parts(pairs[0]), pairs[0][0], pairs[0][1]);
        if pairs.len() == 1 {
            return first;
        }
        self.if_else(first, |_| first, |this| this.order_parts(&pairs[1..]))
    }

    fn kind_of_parts(&self, pair: [Atom; 2]) -> Compared {
        if pair.iter().any(|&part| self.repr(part) == Repr::Float) {
            Compared::Float
        } else {
            Compared::Int
        }
    }
}
