//! Checks a value against a type while copying it into the heap. Nothing here collects.

use std::sync::Arc;

use super::{TypeForm, Typed, Typing, Value};
use crate::heap::{Heap, Word};
use crate::types::{ConstructorInfo, FLOATS_TAG, FieldInfo, TypeCon, TypeId};

/// The heap's copy of the value, or the reason why it does not have that type.
pub fn write(
    typing: &Typing<'_>,
    ty: &Typed,
    value: &Value,
    heap: &mut Heap,
) -> Result<Word, String> {
    HeapWriter { typing, heap }.value(ty, value)
}

struct HeapWriter<'a> {
    typing: &'a Typing<'a>,
    heap: &'a mut Heap,
}

impl HeapWriter<'_> {
    fn value(&mut self, ty: &Typed, value: &Value) -> Result<Word, String> {
        let types = self.typing.types;
        match (self.typing.form(ty), value) {
            (TypeForm::Predefined(con), _) => self
                .predefined(con, value)
                .ok_or_else(|| self.mismatch(ty, value)),
            (TypeForm::Variable(variable), _) => {
                let open = || {
                    format!(
                        "nothing in the program fixes the type of {}: annotate the signal",
                        brief(value)
                    )
                };
                let settled = predefined_type(value).ok_or_else(open)?;
                self.typing.settled.borrow_mut().push((variable, settled));
                self.value(ty, value)
            }
            (TypeForm::List(element), Value::List(values)) => {
                let words = self.all(std::iter::repeat(&element), values)?;
                Ok(self.heap.list(&words))
            }
            (TypeForm::Array(element), Value::Array(values)) => {
                let words = self.all(std::iter::repeat(&element), values)?;
                Ok(self.heap.array_of(&words))
            }
            (TypeForm::Tuple(parts), Value::Tuple(values)) if parts.len() == values.len() => {
                self.block(0, parts.iter(), values)
            }
            (TypeForm::Variant(con, ..) | TypeForm::Record(con, ..), _)
                if types.decl(con).private =>
            {
                Err(format!(
                    "the type `{}` is private",
                    self.typing.describe(ty)
                ))
            }
            (TypeForm::Variant(_, all, arguments), Value::Variant(name, argument)) => {
                let constructor = find_constructor(all, name)?;
                self.variant(constructor, &arguments, argument.as_deref())
            }
            (TypeForm::Record(_, fields, arguments), Value::Record(given)) => {
                self.record(fields, &arguments, given)
            }
            (TypeForm::Function | TypeForm::Signal(..) | TypeForm::Abstract, _) => Err(format!(
                "the type `{}` has no literals",
                self.typing.describe(ty)
            )),
            _ => Err(self.mismatch(ty, value)),
        }
    }

    fn predefined(&mut self, con: TypeCon, value: &Value) -> Option<Word> {
        Some(match (con, value) {
            (TypeCon::UNIT, Value::Unit) => Word::UNIT,
            (TypeCon::BOOL, &Value::Bool(b)) => Word::bool(b),
            (TypeCon::INT, &Value::Int(n)) if Word::int(n).as_int() == n => Word::int(n),
            (TypeCon::CHAR, &Value::Char(c)) => Word::int(c.into()),
            (TypeCon::FLOAT, &Value::Float(x)) => self.heap.float(x),
            (TypeCon::STRING | TypeCon::BYTES, Value::String(bytes)) => self.heap.string(bytes),
            (TypeCon::INT32, &Value::Int32(n)) => self.heap.int32(n),
            (TypeCon::INT64, &Value::Int64(n)) | (TypeCon::NATIVEINT, &Value::NativeInt(n)) => {
                self.heap.int64(n)
            }
            _ => return None,
        })
    }

    fn variant(
        &mut self,
        constructor: &ConstructorInfo,
        arguments: &[Typed],
        given: Option<&Value>,
    ) -> Result<Word, String> {
        let within = |&ty| self.typing.within(constructor.result, arguments, ty);
        let types: Vec<Typed> = constructor.args.iter().map(within).collect();
        let (name, tag) = (&constructor.name, constructor.tag);
        match (&types[..], given) {
            ([], None) => Ok(Word::int(tag.into())),
            ([], Some(_)) => Err(format!("`{name}` takes no argument")),
            ([record], Some(value)) if constructor.inline_record => self.value(record, value),
            ([_], Some(value)) => self.block(tag, types.iter(), std::slice::from_ref(value)),
            (_, Some(Value::Tuple(values))) if values.len() == types.len() => {
                self.block(tag, types.iter(), values)
            }
            _ => {
                let expected: Vec<String> =
                    types.iter().map(|ty| self.typing.describe(ty)).collect();
                Err(format!(
                    "`{name}` takes an argument of type `{}`",
                    expected.join(" * ")
                ))
            }
        }
    }

    fn record(
        &mut self,
        fields: &[Arc<FieldInfo>],
        arguments: &[Typed],
        given: &[(String, Value)],
    ) -> Result<Word, String> {
        let is_unknown = |name: &str| fields.iter().all(|field| *field.name != *name);
        if let Some((name, _)) = given.iter().find(|(name, _)| is_unknown(name)) {
            return Err(format!("there is no field `{name}`"));
        }
        let mut words = Vec::new();
        for field in fields {
            let name = &*field.name;
            let mut found = given.iter().filter(|(label, _)| label == name);
            let ty = self.typing.within(field.record, arguments, field.ty);
            words.push(match (found.next(), found.next()) {
                _ if !field.quantified.is_empty() => {
                    Err(format!("the field `{name}` is polymorphic"))
                }
                (Some((_, value)), None) => self.value(&ty, value),
                (Some(_), Some(_)) => Err(format!("the field `{name}` is given twice")),
                (None, _) => Err(format!("the field `{name}` is missing")),
            }?);
        }
        Ok(match fields.first().map_or(0, |field| field.tag) {
            FLOATS_TAG => self.heap.array_of(&words),
            tag => self.heap.block(tag, &words),
        })
    }

    fn block<'t>(
        &mut self,
        tag: u32,
        types: impl Iterator<Item = &'t Typed>,
        values: &[Value],
    ) -> Result<Word, String> {
        let words = self.all(types, values)?;
        Ok(self.heap.block(tag, &words))
    }

    fn all<'t>(
        &mut self,
        types: impl Iterator<Item = &'t Typed>,
        values: &[Value],
    ) -> Result<Vec<Word>, String> {
        types
            .zip(values)
            .map(|(ty, value)| self.value(ty, value))
            .collect()
    }

    fn mismatch(&self, ty: &Typed, value: &Value) -> String {
        let problem = format!(
            "{} does not have the type `{}`",
            brief(value),
            self.typing.describe(ty)
        );
        match (self.typing.form(ty), value) {
            (TypeForm::Predefined(TypeCon::FLOAT), Value::Int(n)) => {
                format!("{problem}: write `{n}.`")
            }
            (TypeForm::Predefined(TypeCon::INT), Value::Int(_)) => {
                format!("{problem}, which has 63 bits")
            }
            _ => problem,
        }
    }
}

fn find_constructor<'a>(
    all: &'a [Arc<ConstructorInfo>],
    name: &str,
) -> Result<&'a ConstructorInfo, String> {
    let found = all.iter().find(|constructor| *constructor.name == *name);
    found.map(Arc::as_ref).ok_or_else(|| {
        let names: Vec<&str> = all.iter().map(|constructor| &*constructor.name).collect();
        format!(
            "`{name}` is not among the constructors {}",
            names.join(", ")
        )
    })
}

fn predefined_type(value: &Value) -> Option<TypeId> {
    Some(match value {
        Value::Unit => TypeId::UNIT,
        Value::Bool(_) => TypeId::BOOL,
        Value::Int(_) => TypeId::INT,
        Value::Int32(_) => TypeId::INT32,
        Value::Int64(_) => TypeId::INT64,
        Value::NativeInt(_) => TypeId::NATIVEINT,
        Value::Float(_) => TypeId::FLOAT,
        Value::Char(_) => TypeId::CHAR,
        Value::String(_) => TypeId::STRING,
        _ => return None,
    })
}

/// The start of the value, quoted for a message.
fn brief(value: &Value) -> String {
    let text = value.to_string();
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}
