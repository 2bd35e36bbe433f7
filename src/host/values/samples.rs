//! Values to try at a type: all of them if they are few, or else the program's constants and their
//! neighbours, since those are where its behaviour changes.

use super::literal::constant;
use super::{TypeForm, Typed, Typing, Value};
use crate::types::TypeCon;
use crate::types::typed::{
    TypedExpr, TypedExprKind, TypedPattern, TypedPatternKind, TypedStructure,
};
use crate::types::walk::{self, TypedVisitor};

/// A finite type with more values than this is sampled too.
const MOST_VALUES: usize = 1024;
/// The most combinations of samples. Beyond, each part varies alone.
const MOST_COMBINATIONS: usize = 128;
/// How many types deep a value is built.
const DEPTH: usize = 5;

/// The literals of some modules, in the order written.
#[derive(Default)]
pub struct WrittenConstants(Vec<Value>);

pub struct Samples {
    pub values: Vec<Value>,
    /// Whether the type has no others.
    pub is_complete: bool,
}

impl WrittenConstants {
    pub fn of<'t>(modules: impl Iterator<Item = &'t TypedStructure>) -> WrittenConstants {
        let mut constants = WrittenConstants::default();
        modules.for_each(|module| constants.structure(module));
        constants
    }

    /// Sorted, without repeats.
    pub fn floats(&self) -> Vec<f64> {
        let each = self.0.iter().filter_map(|value| match value {
            Value::Float(x) if x.is_finite() => Some(*x),
            _ => None,
        });
        let mut all: Vec<f64> = each.collect();
        all.sort_by(f64::total_cmp);
        all.dedup();
        all
    }

    pub fn samples(&self, typing: &Typing<'_>, ty: &Typed) -> Samples {
        let mut samples = self.at_depth(typing, ty, DEPTH);
        samples.is_complete &= samples.values.len() <= MOST_VALUES;
        samples.values.truncate(MOST_VALUES);
        samples
    }

    fn at_depth(&self, typing: &Typing<'_>, ty: &Typed, depth: usize) -> Samples {
        let Some(below) = depth.checked_sub(1) else {
            return Samples::some(Vec::new());
        };
        let each = |types: &[Typed]| {
            product(
                types
                    .iter()
                    .map(|ty| self.at_depth(typing, ty, below))
                    .collect(),
            )
        };
        match typing.form(ty) {
            TypeForm::Predefined(con) => self.predefined(con),
            TypeForm::List(element) => {
                sequences(self.at_depth(typing, &element, below), Value::List)
            }
            TypeForm::Array(element) => {
                sequences(self.at_depth(typing, &element, below), Value::Array)
            }
            TypeForm::Tuple(parts) => each(&parts).with(Value::Tuple),
            TypeForm::Record(_, fields, arguments) => {
                let types: Vec<Typed> = fields
                    .iter()
                    .map(|field| typing.within(field.record, &arguments, field.ty))
                    .collect();
                each(&types).with(|values| {
                    Value::Record(
                        fields
                            .iter()
                            .map(|field| field.name.to_string())
                            .zip(values)
                            .collect(),
                    )
                })
            }
            TypeForm::Variant(_, constructors, arguments) => {
                let mut all = Samples::all(Vec::new());
                for constructor in constructors {
                    let types: Vec<Typed> = constructor
                        .args
                        .iter()
                        .map(|ty| typing.within(constructor.result, &arguments, *ty))
                        .collect();
                    let some = each(&types).with(|mut values| {
                        let argument = if values.len() > 1 {
                            Some(Value::Tuple(values))
                        } else {
                            values.pop()
                        };
                        Value::Variant(constructor.name.to_string(), argument.map(Box::new))
                    });
                    all.values.extend(some.values);
                    all.is_complete &= some.is_complete;
                }
                all
            }
            TypeForm::Variable(_) => Samples::some(vec![Value::Unit]),
            TypeForm::Signal(..) | TypeForm::Function | TypeForm::Abstract => {
                Samples::some(Vec::new())
            }
        }
    }

    fn predefined(&self, con: TypeCon) -> Samples {
        match con {
            TypeCon::UNIT => Samples::all(vec![Value::Unit]),
            TypeCon::BOOL => Samples::all(vec![Value::Bool(false), Value::Bool(true)]),
            TypeCon::CHAR => {
                Samples::all((b' '..=u8::MAX).chain(0..b' ').map(Value::Char).collect())
            }
            TypeCon::INT => self.integers(Value::Int),
            TypeCon::INT32 => self.integers(|n| Value::Int32(n as i32)),
            TypeCon::INT64 => self.integers(Value::Int64),
            TypeCon::NATIVEINT => self.integers(Value::NativeInt),
            TypeCon::FLOAT => Samples::some(
                self.floats_and_between()
                    .into_iter()
                    .map(Value::Float)
                    .collect(),
            ),
            TypeCon::STRING | TypeCon::BYTES => {
                let texts = self.0.iter().filter_map(|value| match value {
                    Value::String(text) => Some(text.clone()),
                    _ => None,
                });
                let mut texts: Vec<Vec<u8>> = texts.chain([Vec::new()]).collect();
                texts.sort();
                texts.dedup();
                let beyond = [&texts[texts.len() - 1][..], b"x"].concat();
                Samples::some(
                    texts
                        .into_iter()
                        .chain([beyond])
                        .map(Value::String)
                        .collect(),
                )
            }
            _ => Samples::some(Vec::new()),
        }
    }

    /// Those nearest to zero first.
    fn integers(&self, value: fn(i64) -> Value) -> Samples {
        let written = self.0.iter().filter_map(|constant| {
            let n = match *constant {
                Value::Int(n) | Value::Int64(n) | Value::NativeInt(n) => n,
                Value::Int32(n) => n.into(),
                _ => return None,
            };
            (value(n) == *constant).then_some(n)
        });
        let near = written
            .chain([0])
            .flat_map(|n| [n.saturating_sub(1), n, n.saturating_add(1)]);
        let mut all: Vec<i64> = near.collect();
        all.sort_by_key(|n| (n.unsigned_abs(), *n < 0));
        all.dedup();
        Samples::some(all.into_iter().map(value).collect())
    }

    fn floats_and_between(&self) -> Vec<f64> {
        let mut written = self.floats();
        if let Err(place) = written.binary_search_by(|x| x.total_cmp(&0.0)) {
            written.insert(place, 0.0);
        }
        let between = written.windows(2).map(|pair| pair[0].midpoint(pair[1]));
        let beyond = [written[written.len() - 1] + 1.0, written[0] - 1.0];
        written
            .iter()
            .copied()
            .chain(between)
            .chain(beyond)
            .collect()
    }
}

impl TypedVisitor<'_> for WrittenConstants {
    fn expr(&mut self, expr: &TypedExpr) {
        if let TypedExprKind::Literal(literal) = &expr.kind {
            self.0.push(constant(literal));
        }
        walk::expr(self, expr);
    }

    fn pattern(&mut self, pattern: &TypedPattern) {
        use TypedPatternKind as P;
        match &pattern.kind {
            P::Literal(literal) => self.0.push(constant(literal)),
            P::Tuple(parts)
            | P::Construct(_, parts)
            | P::List(parts)
            | P::Array(parts)
            | P::Or(parts) => parts.iter().for_each(|part| self.pattern(part)),
            P::Record(fields) => fields.iter().for_each(|(_, part)| self.pattern(part)),
            P::Alias(inner, _) | P::AliasArguments(inner, ..) | P::Lazy(inner) => {
                self.pattern(inner)
            }
            P::Any | P::Var(_) | P::Range(..) | P::Error => {}
        }
    }
}

impl Samples {
    fn all(values: Vec<Value>) -> Samples {
        Samples {
            values,
            is_complete: true,
        }
    }

    fn some(values: Vec<Value>) -> Samples {
        Samples {
            values,
            is_complete: false,
        }
    }
}

/// A value for each of several parts, in many ways.
struct Combinations {
    rows: Vec<Vec<Value>>,
    is_complete: bool,
}

impl Combinations {
    fn with(self, build: impl Fn(Vec<Value>) -> Value) -> Samples {
        Samples {
            values: self.rows.into_iter().map(build).collect(),
            is_complete: self.is_complete,
        }
    }
}

fn product(parts: Vec<Samples>) -> Combinations {
    let is_complete = parts.iter().all(|part| part.is_complete);
    let count = parts.iter().fold(1, |count: usize, part| {
        count.saturating_mul(part.values.len())
    });
    if count
        <= if is_complete {
            MOST_VALUES
        } else {
            MOST_COMBINATIONS
        }
    {
        let rows = parts
            .iter()
            .fold(vec![Vec::new()], |rows: Vec<Vec<Value>>, part| {
                let longer = |row: &Vec<Value>| {
                    part.values
                        .iter()
                        .map(|value| [&row[..], std::slice::from_ref(value)].concat())
                        .collect::<Vec<_>>()
                };
                rows.iter().flat_map(longer).collect()
            });
        return Combinations { rows, is_complete };
    }
    let first: Vec<Value> = parts.iter().map(|part| part.values[0].clone()).collect();
    let mut rows = vec![first.clone()];
    for (position, part) in parts.into_iter().enumerate() {
        for value in part.values.into_iter().skip(1).take(MOST_COMBINATIONS) {
            let mut row = first.clone();
            row[position] = value;
            rows.push(row);
        }
    }
    Combinations {
        rows,
        is_complete: false,
    }
}

/// With no element, with each one alone, and with two.
fn sequences(elements: Samples, build: fn(Vec<Value>) -> Value) -> Samples {
    let alone = elements.values.iter().map(|element| vec![element.clone()]);
    let two = elements
        .values
        .first()
        .zip(elements.values.last())
        .map(|(a, b)| vec![a.clone(), b.clone()]);
    Samples::some(
        [Vec::new()]
            .into_iter()
            .chain(alone)
            .chain(two)
            .map(build)
            .collect(),
    )
}
