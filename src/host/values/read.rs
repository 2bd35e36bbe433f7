//! Copies a value out of the heap. Limits make the copy finite even when the value is cyclic.

use std::sync::Arc;

use super::{TypeForm, Typed, Typing, Value};
use crate::heap::Word;
use crate::runtime::describe_exception;
use crate::types::{ConstructorInfo, TypeCon};

/// How much of a value is copied. The rest becomes `...`.
#[derive(Clone, Copy, Debug)]
pub struct CopyLimits {
    pub depth: usize,
    pub parts: usize,
}

impl CopyLimits {
    /// Enough for a person to read.
    pub const GLANCE: CopyLimits = CopyLimits {
        depth: 100,
        parts: 300,
    };
    /// As much as is safe on a thread with a small stack.
    pub const WHOLE: CopyLimits = CopyLimits {
        depth: 500,
        parts: 1 << 22,
    };
}

/// The value of that type, and whether all of it was within the limits.
pub fn read(typing: &Typing<'_>, ty: &Typed, word: Word, limits: CopyLimits) -> (Value, bool) {
    let mut reader = HeapReader {
        typing,
        left: limits,
        whole: true,
    };
    (reader.value(ty, word), reader.whole)
}

struct HeapReader<'a> {
    typing: &'a Typing<'a>,
    left: CopyLimits,
    whole: bool,
}

impl HeapReader<'_> {
    fn value(&mut self, ty: &Typed, word: Word) -> Value {
        if self.left.depth == 0 || self.left.parts == 0 {
            self.whole = false;
            return opaque("...");
        }
        self.left.parts -= 1;
        self.left.depth -= 1;
        let value = self.contents(ty, word);
        self.left.depth += 1;
        value
    }

    fn contents(&mut self, ty: &Typed, word: Word) -> Value {
        match self.typing.form(ty) {
            TypeForm::Predefined(con) => predefined(con, word),
            TypeForm::List(element) => {
                Value::List(self.elements(word.elements(), |this, word| this.value(&element, word)))
            }
            TypeForm::Array(element) => {
                Value::Array(self.elements(0..word.size(), |this, index| {
                    this.part(&element, word, index)
                }))
            }
            TypeForm::Tuple(types) => self.tuple(&types, word),
            TypeForm::Variant(_, constructors, arguments) => {
                self.variant(constructors, &arguments, word)
            }
            TypeForm::Record(_, fields, arguments) => {
                let fields = fields.iter().map(|field| {
                    let ty = self.typing.within(field.record, &arguments, field.ty);
                    (
                        field.name.to_string(),
                        self.part(&ty, word, field.index as usize),
                    )
                });
                Value::Record(fields.collect())
            }
            TypeForm::Signal(..) => opaque("<signal>"),
            TypeForm::Function => opaque("<fun>"),
            TypeForm::Abstract => opaque("<abstr>"),
            TypeForm::Variable(_) => opaque("<poly>"),
        }
    }

    /// A field of a record or an element of an array.
    fn part(&mut self, ty: &Typed, object: Word, index: usize) -> Value {
        if !object.is_flat() {
            return self.value(ty, object.field(index));
        }
        // The number may have no word of its own. Any float shows whether it is to be seen.
        match self.value(ty, Word::ZERO_FLOAT) {
            Value::Float(_) => Value::Float(object.number(index)),
            hidden => hidden,
        }
    }

    fn elements<T>(
        &mut self,
        items: impl Iterator<Item = T>,
        read: impl Fn(&mut Self, T) -> Value,
    ) -> Vec<Value> {
        let mut values = Vec::new();
        for item in items {
            let is_last = self.left.parts == 0 || self.left.depth == 0;
            values.push(read(self, item));
            if is_last {
                break;
            }
        }
        values
    }

    fn tuple(&mut self, types: &[Typed], word: Word) -> Value {
        let parts = types.iter().zip(word.fields());
        Value::Tuple(parts.map(|(ty, part)| self.value(ty, part)).collect())
    }

    fn variant(&mut self, all: &[Arc<ConstructorInfo>], arguments: &[Typed], word: Word) -> Value {
        let tag = if word.is_object() {
            word.tag().into()
        } else {
            word.as_int()
        };
        let found = all
            .iter()
            .find(|c| c.args.is_empty() == word.is_int() && i64::from(c.tag) == tag);
        let Some(constructor) = found else {
            return opaque("<unknown constructor>");
        };
        let within = |&ty| self.typing.within(constructor.result, arguments, ty);
        let types: Vec<Typed> = constructor.args.iter().map(within).collect();
        let argument = match &types[..] {
            [] => None,
            [record] if constructor.inline_record => Some(self.value(record, word)),
            [only] => Some(self.value(only, word.field(0))),
            several => Some(self.tuple(several, word)),
        };
        Value::Variant(constructor.name.to_string(), argument.map(Box::new))
    }
}

fn predefined(con: TypeCon, word: Word) -> Value {
    match con {
        TypeCon::UNIT => Value::Unit,
        TypeCon::BOOL => Value::Bool(word.as_bool()),
        TypeCon::INT => Value::Int(word.as_int()),
        TypeCon::CHAR => Value::Char(word.as_int() as u8),
        TypeCon::FLOAT => Value::Float(word.as_float()),
        TypeCon::STRING | TypeCon::BYTES | TypeCon::FORMAT6 => Value::String(word.to_bytes()),
        TypeCon::INT32 => Value::Int32(word.as_sized_int() as i32),
        TypeCon::INT64 => Value::Int64(word.as_sized_int()),
        TypeCon::NATIVEINT => Value::NativeInt(word.as_sized_int()),
        TypeCon::EXN => Value::Opaque(describe_exception(word)),
        TypeCon::LAZY => opaque("<lazy>"),
        TypeCon::PROCESS => opaque("<process>"),
        _ => opaque("<abstr>"),
    }
}

fn opaque(text: &str) -> Value {
    Value::Opaque(text.to_string())
}
