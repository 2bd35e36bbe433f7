//! A JSON object for each instant, on a line of its own.

use std::io::{self, Write};

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::{Sample, TraceWriter};
use crate::host::driving::Reading;
use crate::host::values::Value;

pub struct Objects {
    pub names: Vec<String>,
}

#[derive(serde::Serialize)]
struct InstantObject<'a> {
    instant: i64,
    time: f64,
    signals: Present<'a>,
}

struct Present<'a>(&'a [String], &'a [Option<Reading>]);

struct Json<'a>(&'a Value);

impl TraceWriter for Objects {
    fn sample(&mut self, sample: Sample, out: &mut dyn Write) -> io::Result<()> {
        let signals = Present(&self.names, &sample.readings);
        serde_json::to_writer(
            &mut *out,
            &InstantObject {
                instant: sample.instant,
                time: sample.time,
                signals,
            },
        )?;
        writeln!(out)
    }
}

impl Serialize for Present<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let mut map = out.serialize_map(None)?;
        for (name, reading) in self.0.iter().zip(self.1) {
            match reading {
                Some(reading) if reading.is_plain => {
                    map.serialize_entry(
                        name,
                        &reading.values().into_iter().map(Json).collect::<Vec<_>>(),
                    )?;
                }
                Some(reading) => map.serialize_entry(name, &Json(&reading.gathered))?,
                None => {}
            }
        }
        map.end()
    }
}

impl Serialize for Json<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Value::Unit => out.serialize_unit(),
            &Value::Bool(b) => out.serialize_bool(b),
            &(Value::Int(n) | Value::Int64(n) | Value::NativeInt(n)) => out.serialize_i64(n),
            &Value::Int32(n) => out.serialize_i32(n),
            &Value::Float(x) if x.is_finite() => out.serialize_f64(x),
            &Value::Char(c) => out.serialize_char(c.into()),
            Value::String(bytes) => out.serialize_str(&String::from_utf8_lossy(bytes)),
            Value::Tuple(parts) | Value::List(parts) | Value::Array(parts) => {
                out.collect_seq(parts.iter().map(Json))
            }
            Value::Record(fields) => {
                out.collect_map(fields.iter().map(|(name, value)| (name, Json(value))))
            }
            Value::Variant(name, Some(argument)) => out.collect_map([(name, Json(argument))]),
            other => out.collect_str(other),
        }
    }
}
