//! Patterns as conditions on *places*: the parts of the value that is matched.
//!
//! A place below a constructor is tied to that constructor, so it has one type wherever it is
//! tested. In a clause, the test that makes a place exist comes before the tests of that place.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Lowering;
use super::module::Exception;
use crate::core::build::{FIRST_ARGUMENT, constant};
use crate::core::{Constant, Element, Kind, Var};
use crate::types::typed::{Binder, Constructor, Literal, TypedPattern, TypedPatternKind};

/// Goals that must all hold, and the variables that are then bound.
#[derive(Default)]
pub struct Clause<'a> {
    pub goals: Vec<Goal<'a>>,
    pub binds: Vec<(&'a Binder, Kind, Subject)>,
}

pub enum Goal<'a> {
    Test(ClauseTest),
    /// The first alternative that holds counts. The size is that of all of them.
    Or(Vec<Clause<'a>>, usize),
}

pub struct ClauseTest {
    pub place: Subject,
    pub domain: Domain,
    pub key: Key,
}

/// The keys that a place may have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Domain {
    /// Constructors: so many integers from 0, and so many tags. Also booleans and characters.
    Variant {
        constants: u32,
        blocks: u32,
    },
    Unbounded,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    Int(i64),
    Tag(u32),
    /// The bits of a float that is not `-0.`.
    Float(u64),
    String(Arc<[u8]>),
    Int32(i32),
    Int64(i64),
    Exception(Exception),
    /// Holds of every value, and only makes sure that a lazy one is forced.
    Forced,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Subject(pub usize);

/// How the value of a place is got.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Access {
    Variable(Var),
    /// A tuple that is built only if a variable is bound to it.
    Tuple(Vec<Subject>),
    /// The key is that of the constructor, if there is one.
    Field(Subject, Option<Key>, u32, Kind),
    Length(Subject),
    /// An element of an array of this length, by its index.
    Element(Subject, usize, u32, Element),
    Forced(Subject),
    /// The value of a `Forced` place, apart from the test that forces it.
    Same(Subject),
    Presence(Var),
    Gathered(Var, Kind),
}

#[derive(Default)]
pub struct Places {
    pub accesses: Vec<Access>,
    known: FxHashMap<Access, Subject>,
}

pub const BOOLEAN: Domain = Domain::Variant {
    constants: 2,
    blocks: 0,
};
const CHARACTER: Domain = Domain::Variant {
    constants: 256,
    blocks: 0,
};
const LIST: Domain = Domain::Variant {
    constants: 1,
    blocks: 1,
};

impl Lowering<'_> {
    pub(super) fn clause<'a>(
        &self,
        pattern: &'a TypedPattern,
        at: Subject,
        places: &mut Places,
    ) -> Clause<'a> {
        let mut clause = Clause::default();
        self.extend(&mut clause, pattern, at, places);
        clause
    }

    /// The variables of a pattern.
    pub(super) fn binders<'a>(&self, pattern: &'a TypedPattern) -> Vec<(&'a Binder, Kind)> {
        let mut places = Places::default();
        let nowhere = places.at(Access::Variable(Var(0)));
        self.clause(pattern, nowhere, &mut places).binders()
    }

    /// Adds to `clause` that the value at `at` fits `pattern`.
    pub(super) fn extend<'a>(
        &self,
        clause: &mut Clause<'a>,
        pattern: &'a TypedPattern,
        at: Subject,
        places: &mut Places,
    ) {
        match &pattern.kind {
            TypedPatternKind::Any
            | TypedPatternKind::Error
            | TypedPatternKind::Literal(Literal::Unit) => {}
            TypedPatternKind::Var(binder) => clause.binds.push((binder, self.kind(pattern.ty), at)),
            TypedPatternKind::Alias(inner, binder) => {
                self.extend(clause, inner, at, places);
                clause.binds.push((binder, self.kind(pattern.ty), at));
            }
            TypedPatternKind::AliasArguments(inner, binder, _) => {
                self.extend(clause, inner, at, places);
                clause
                    .binds
                    .push((binder, Kind::Any, self.arguments_tuple(inner, at, places)));
            }
            TypedPatternKind::Literal(literal) => clause.test_literal(at, literal),
            TypedPatternKind::Range(low, high) => clause.choose((*low..=*high).map(|code| {
                let mut alternative = Clause::default();
                alternative.test_literal(at, &Literal::Char(code));
                alternative
            })),
            TypedPatternKind::Or(alternatives) => {
                clause.choose(
                    alternatives
                        .iter()
                        .map(|side| self.clause(side, at, places)),
                );
            }
            TypedPatternKind::Tuple(parts) => {
                for (index, part) in (0..).zip(parts) {
                    self.extend(
                        clause,
                        part,
                        places.field(at, None, index, self.kind(part.ty)),
                        places,
                    );
                }
            }
            TypedPatternKind::Record(fields) => {
                for (info, part) in fields {
                    let place =
                        places.field(at, Some(Key::Tag(info.tag)), info.index, self.kind(part.ty));
                    self.extend(clause, part, place, places);
                }
            }
            TypedPatternKind::Construct(constructor, parts) => {
                self.test_constructor(clause, constructor, at, places);
                for (place, part) in self
                    .argument_places(constructor, parts, at, places)
                    .into_iter()
                    .zip(parts)
                {
                    self.extend(clause, part, place, places);
                }
            }
            TypedPatternKind::List(elements) => self.extend_list(clause, elements, at, places),
            TypedPatternKind::Array(elements) => {
                let length = Key::Int(elements.len() as i64);
                clause.test(places.at(Access::Length(at)), Domain::Unbounded, length);
                for (index, element) in (0..).zip(elements) {
                    let access =
                        Access::Element(at, elements.len(), index, self.element(element.ty));
                    self.extend(clause, element, places.at(access), places);
                }
            }
            TypedPatternKind::Lazy(inner) => {
                let forced = places.at(Access::Forced(at));
                clause.test(
                    forced,
                    Domain::Variant {
                        constants: 1,
                        blocks: 0,
                    },
                    Key::Forced,
                );
                self.extend(clause, inner, places.at(Access::Same(forced)), places);
            }
        }
    }

    fn extend_list<'a>(
        &self,
        clause: &mut Clause<'a>,
        elements: &'a [TypedPattern],
        mut at: Subject,
        places: &mut Places,
    ) {
        let cons = || Some(Key::Tag(0));
        for element in elements {
            clause.test(at, LIST, Key::Tag(0));
            self.extend(
                clause,
                element,
                places.field(at, cons(), 0, self.kind(element.ty)),
                places,
            );
            at = places.field(at, cons(), 1, Kind::Any);
        }
        clause.test(at, LIST, Key::Int(0));
    }

    fn test_constructor(
        &self,
        clause: &mut Clause,
        constructor: &Constructor,
        at: Subject,
        places: &mut Places,
    ) {
        let (constants, blocks) = (constructor.info.constants, constructor.info.blocks);
        let key = self.key(constructor);
        if constructor.extension.is_some() {
            clause.test(places.field(at, None, 0, Kind::Int), Domain::Unbounded, key);
        } else if constants + blocks > 1 {
            clause.test(at, Domain::Variant { constants, blocks }, key);
        }
    }

    fn key(&self, constructor: &Constructor) -> Key {
        match &constructor.extension {
            Some(path) => Key::Exception(self.constructor(path)),
            None if constructor.info.args.is_empty() => Key::Int(i64::from(constructor.info.tag)),
            None => Key::Tag(constructor.info.tag),
        }
    }

    fn argument_places(
        &self,
        constructor: &Constructor,
        parts: &[TypedPattern],
        at: Subject,
        places: &mut Places,
    ) -> Vec<Subject> {
        if constructor.info.inline_record {
            return vec![at];
        }
        let first = if constructor.extension.is_some() {
            FIRST_ARGUMENT
        } else {
            0
        };
        let key = self.key(constructor);
        let place = |(index, part): (u32, &TypedPattern)| {
            places.field(at, Some(key.clone()), index, self.kind(part.ty))
        };
        (first..).zip(parts).map(place).collect()
    }

    /// The arguments of the one constructor that `pattern` matches, as a tuple.
    fn arguments_tuple(&self, pattern: &TypedPattern, at: Subject, places: &mut Places) -> Subject {
        match &pattern.kind {
            TypedPatternKind::Construct(constructor, parts) => {
                let parts = self.argument_places(constructor, parts, at, places);
                places.at(Access::Tuple(parts))
            }
            TypedPatternKind::Alias(inner, _) | TypedPatternKind::AliasArguments(inner, ..) => {
                self.arguments_tuple(inner, at, places)
            }
            TypedPatternKind::Or(sides) => self.arguments_tuple(&sides[0], at, places),
            _ => unreachable!("an alias of arguments is under a constructor"),
        }
    }
}

impl<'a> Clause<'a> {
    pub fn test(&mut self, place: Subject, domain: Domain, key: Key) {
        self.goals
            .push(Goal::Test(ClauseTest { place, domain, key }));
    }

    pub fn choose(&mut self, alternatives: impl IntoIterator<Item = Clause<'a>>) {
        let alternatives: Vec<_> = alternatives.into_iter().collect();
        let size = alternatives.iter().map(Clause::size).sum();
        self.goals.push(Goal::Or(alternatives, size));
    }

    fn test_literal(&mut self, place: Subject, literal: &Literal) {
        let domain = match literal {
            Literal::Bool(_) => BOOLEAN,
            Literal::Char(_) => CHARACTER,
            _ => Domain::Unbounded,
        };
        let key = match constant(literal) {
            Constant::Int(n) => Key::Int(n),
            Constant::Float(x) => Key::Float((x + 0.0).to_bits()),
            Constant::String(bytes) => Key::String(bytes),
            Constant::Int32(n) => Key::Int32(n),
            Constant::Int64(n) => Key::Int64(n),
        };
        self.test(place, domain, key);
    }

    pub fn size(&self) -> usize {
        1 + self.goals.iter().map(Goal::size).sum::<usize>()
    }

    /// The variables, in the order in which they are written.
    pub fn binders(&self) -> Vec<(&'a Binder, Kind)> {
        let mut all: Vec<_> = self
            .binds
            .iter()
            .map(|&(binder, kind, _)| (binder, kind))
            .collect();
        for goal in &self.goals {
            if let Goal::Or(alternatives, _) = goal {
                all.extend(alternatives[0].binders());
            }
        }
        all.sort_by_key(|(binder, _)| binder.span);
        all
    }
}

impl Goal<'_> {
    pub fn size(&self) -> usize {
        match self {
            Goal::Test(_) => 1,
            Goal::Or(_, size) => *size,
        }
    }
}

impl Places {
    pub fn variable(&mut self, var: Var) -> Subject {
        self.at(Access::Variable(var))
    }

    pub fn at(&mut self, access: Access) -> Subject {
        *self.known.entry(access).or_insert_with_key(|access| {
            self.accesses.push(access.clone());
            Subject(self.accesses.len() - 1)
        })
    }

    fn field(&mut self, of: Subject, key: Option<Key>, index: u32, kind: Kind) -> Subject {
        match &self.accesses[of.0] {
            Access::Tuple(parts) => parts[index as usize],
            _ => self.at(Access::Field(of, key, index, kind)),
        }
    }
}
