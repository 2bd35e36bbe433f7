//! Conversions between [`Value`] and Rust's types. One that fails gives back what did not fit.

use super::Value;

impl Value {
    /// A constructor without an argument, such as `Red`.
    pub fn constant(name: &str) -> Value {
        Value::Variant(name.to_string(), None)
    }

    /// A constructor with its argument, such as `Move (1, 2)`.
    pub fn variant(name: &str, argument: impl Into<Value>) -> Value {
        Value::Variant(name.to_string(), Some(Box::new(argument.into())))
    }

    /// A record. The fields may come in any order.
    pub fn record<'a>(fields: impl IntoIterator<Item = (&'a str, Value)>) -> Value {
        Value::Record(
            fields
                .into_iter()
                .map(|(name, value)| (name.to_string(), value))
                .collect(),
        )
    }

    /// The field of that name, if this is a record that has one.
    pub fn field(&self, name: &str) -> Option<&Value> {
        let Value::Record(fields) = self else {
            return None;
        };
        fields
            .iter()
            .find(|field| field.0 == name)
            .map(|field| &field.1)
    }
}

macro_rules! scalars {
    ($($rust:ty => $variant:ident),*) => {$(
        impl From<$rust> for Value {
            fn from(content: $rust) -> Value {
                Value::$variant(content)
            }
        }

        impl TryFrom<Value> for $rust {
            type Error = Value;

            fn try_from(value: Value) -> Result<$rust, Value> {
                match value {
                    Value::$variant(content) => Ok(content),
                    other => Err(other),
                }
            }
        }
    )*};
}

scalars!(bool => Bool, i64 => Int, f64 => Float);

macro_rules! tuples {
    ($(($($part:ident: $rust:ident),*))*) => {$(
        impl<$($rust: Into<Value>),*> From<($($rust),*)> for Value {
            fn from(($($part),*): ($($rust),*)) -> Value {
                Value::Tuple(vec![$($part.into()),*])
            }
        }

        impl<$($rust: TryFrom<Value, Error = Value>),*> TryFrom<Value> for ($($rust),*) {
            type Error = Value;

            fn try_from(value: Value) -> Result<Self, Value> {
                let Value::Tuple(parts) = value else { return Err(value) };
                let [$($part),*] = parts.try_into().map_err(Value::Tuple)?;
                Ok(($($rust::try_from($part)?),*))
            }
        }
    )*};
}

tuples!((a: A, b: B) (a: A, b: B, c: C) (a: A, b: B, c: C, d: D));

impl From<()> for Value {
    fn from((): ()) -> Value {
        Value::Unit
    }
}

impl TryFrom<Value> for () {
    type Error = Value;

    fn try_from(value: Value) -> Result<(), Value> {
        if value == Value::Unit {
            Ok(())
        } else {
            Err(value)
        }
    }
}

/// An `int`, since that is what a bare Rust literal means. An `int32` is [`Value::Int32`].
impl From<i32> for Value {
    fn from(n: i32) -> Value {
        Value::Int(n.into())
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Value {
        Value::String(text.into())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Value {
        Value::String(text.into())
    }
}

impl TryFrom<Value> for String {
    type Error = Value;

    fn try_from(value: Value) -> Result<String, Value> {
        let Value::String(bytes) = value else {
            return Err(value);
        };
        String::from_utf8(bytes).map_err(|error| Value::String(error.into_bytes()))
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(elements: Vec<T>) -> Value {
        Value::List(elements.into_iter().map(T::into).collect())
    }
}

impl<T: TryFrom<Value, Error = Value>> TryFrom<Value> for Vec<T> {
    type Error = Value;

    fn try_from(value: Value) -> Result<Vec<T>, Value> {
        let (Value::List(elements) | Value::Array(elements)) = value else {
            return Err(value);
        };
        elements.into_iter().map(T::try_from).collect()
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(option: Option<T>) -> Value {
        option.map_or_else(
            || Value::constant("None"),
            |content| Value::variant("Some", content),
        )
    }
}
