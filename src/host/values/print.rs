//! Writes a value as a literal, on one line. Reading the literal gives the same value back.

use std::fmt::{self, Display, Formatter, Write};

use super::Value;

impl Display for Value {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Value::Unit => out.write_str("()"),
            Value::Bool(b) => write!(out, "{b}"),
            Value::Int(n) => write!(out, "{n}"),
            Value::Int32(n) => write!(out, "{n}l"),
            Value::Int64(n) => write!(out, "{n}L"),
            Value::NativeInt(n) => write!(out, "{n}n"),
            Value::Float(x) => out.write_str(&float(*x)),
            Value::Char(c) => quoted(out, '\'', &[*c]),
            Value::String(bytes) => quoted(out, '"', bytes),
            Value::Tuple(parts) => sequence(out, ["(", ", ", ")"], parts),
            Value::List(elements) => sequence(out, ["[", "; ", "]"], elements),
            Value::Array(elements) => sequence(out, ["[|", "; ", "|]"], elements),
            Value::Record(fields) => {
                let fields = fields
                    .iter()
                    .map(|(name, value)| format!("{name} = {value}"));
                sequence(out, ["{", "; ", "}"], fields)
            }
            Value::Variant(name, None) | Value::Opaque(name) => out.write_str(name),
            Value::Variant(name, Some(argument)) if needs_brackets(argument) => {
                write!(out, "{name} ({argument})")
            }
            Value::Variant(name, Some(argument)) => write!(out, "{name} {argument}"),
        }
    }
}

fn needs_brackets(argument: &Value) -> bool {
    match *argument {
        Value::Int(n) | Value::Int64(n) | Value::NativeInt(n) => n < 0,
        Value::Int32(n) => n < 0,
        Value::Float(x) => x.is_sign_negative() && x.is_finite(),
        Value::Variant(_, Some(_)) => true,
        Value::Opaque(ref text) => text.contains('('),
        _ => false,
    }
}

fn sequence(
    out: &mut Formatter<'_>,
    [open, between, close]: [&str; 3],
    items: impl IntoIterator<Item = impl Display>,
) -> fmt::Result {
    out.write_str(open)?;
    for (index, item) in items.into_iter().enumerate() {
        write!(out, "{}{item}", if index == 0 { "" } else { between })?;
    }
    out.write_str(close)
}

/// The fewest digits that read back as the same number.
fn float(x: f64) -> String {
    if !x.is_finite() {
        return (if x.is_nan() {
            "nan"
        } else if x > 0.0 {
            "infinity"
        } else {
            "neg_infinity"
        })
        .to_string();
    }
    let scientific = format!("{x:e}");
    let (digits, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    match exponent.parse::<i32>().unwrap_or(0) {
        -4..12 if x.fract() == 0.0 => format!("{x}."),
        -4..12 => format!("{x}"),
        exponent => format!("{digits}e{exponent:+03}"),
    }
}

/// Text stays as it is. Control characters and bytes that are not UTF-8 are escaped.
fn quoted(out: &mut Formatter<'_>, quote: char, bytes: &[u8]) -> fmt::Result {
    let escape = |out: &mut Formatter<'_>, bytes: &[u8]| {
        bytes.iter().try_for_each(|byte| write!(out, "\\{byte:03}"))
    };
    out.write_char(quote)?;
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '\n' => out.write_str("\\n"),
                '\t' => out.write_str("\\t"),
                '\r' => out.write_str("\\r"),
                '\u{8}' => out.write_str("\\b"),
                _ if c == '\\' || c == quote => write!(out, "\\{c}"),
                _ if c.is_control()
                    || matches!(c, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}') =>
                {
                    escape(out, c.encode_utf8(&mut [0; 4]).as_bytes())
                }
                _ => out.write_char(c),
            }?;
        }
        escape(out, chunk.invalid())?;
    }
    out.write_char(quote)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_look_as_in_a_toplevel() {
        let shown = [1.0, -0.0, 0.1, 1e12, 123456.5, 1.5e-7, f64::NEG_INFINITY].map(float);
        assert_eq!(
            shown,
            [
                "1.",
                "-0.",
                "0.1",
                "1e+12",
                "123456.5",
                "1.5e-07",
                "neg_infinity"
            ]
        );
    }

    #[test]
    fn only_what_is_not_text_is_escaped() {
        let string = Value::String(b"caf\xc3\xa9 \"'\n\xff\0".to_vec());
        assert_eq!(string.to_string(), r#""café \"'\n\255\000""#);
        assert_eq!(Value::Char(b'\'').to_string(), r"'\''");
    }
}
