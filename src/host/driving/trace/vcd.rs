//! A value change dump (IEEE 1364), in which one unit of time is one instant.
//!
//! Each signal is a wire that is high while it is present. One that carries data also has a
//! variable that holds its latest value. What is not a number or a boolean is a `string` variable,
//! an extension of the format that waveform viewers read.

use std::io::{self, Write};

use super::{Sample, TraceWriter};
use crate::host::driving::Interface;
use crate::host::values::Value;
use crate::types::TypeCon;

pub struct Dump {
    clock: VcdVariable,
    /// Presence, and the value if there is one.
    signals: Vec<(VcdVariable, Option<VcdVariable>)>,
    instants: i64,
}

struct VcdVariable {
    code: String,
    kind: VariableKind,
    /// As last written.
    state: String,
}

#[derive(Clone, Copy)]
enum VariableKind {
    Bit,
    Integer,
    Real,
    Text,
}

impl Dump {
    pub fn start(interface: &Interface, out: &mut dyn Write) -> io::Result<Dump> {
        writeln!(out, "$version rml {} $end", env!("CARGO_PKG_VERSION"))?;
        writeln!(out, "$comment One unit of time is one instant. $end")?;
        writeln!(out, "$timescale 1 s $end\n$scope module program $end")?;
        let mut taken: Vec<String> = interface
            .ports()
            .map(|port| word(interface.name(port)))
            .collect();
        let mut unused = |mut name: String| {
            while taken.contains(&name) {
                name.push('_');
            }
            taken.push(name.clone());
            name
        };
        let mut signals = Vec::new();
        for (index, port) in interface.ports().enumerate() {
            let name = word(interface.name(port));
            let presence = VcdVariable::declare(2 * index + 1, VariableKind::Bit, &name, out)?;
            let value = VariableKind::of_type(interface.scalar_type(port)).map(|kind| {
                VcdVariable::declare(2 * index + 2, kind, &unused(format!("{name}_value")), out)
            });
            signals.push((presence, value.transpose()?));
        }
        let clock = VcdVariable::declare(
            0,
            VariableKind::Real,
            &unused("model_time".to_string()),
            out,
        )?;
        writeln!(out, "$upscope $end\n$enddefinitions $end")?;
        Ok(Dump {
            clock,
            signals,
            instants: 0,
        })
    }
}

impl TraceWriter for Dump {
    fn sample(&mut self, sample: Sample, out: &mut dyn Write) -> io::Result<()> {
        let mut changes = String::new();
        for ((presence, variable), reading) in self.signals.iter_mut().zip(&sample.readings) {
            presence.set(Some(&Value::Bool(reading.is_some())), &mut changes);
            if let Some(variable) = variable
                .as_mut()
                .filter(|variable| reading.is_some() || variable.state.is_empty())
            {
                variable.set(
                    reading.as_ref().and_then(|reading| reading.values().pop()),
                    &mut changes,
                );
            }
        }
        self.clock
            .set(Some(&Value::Float(sample.time)), &mut changes);
        let is_first = std::mem::replace(&mut self.instants, sample.instant + 1) == 0;
        match changes.as_str() {
            _ if is_first => write!(out, "#{}\n$dumpvars\n{changes}$end\n", sample.instant),
            "" => Ok(()),
            _ => write!(out, "#{}\n{changes}", sample.instant),
        }
    }

    /// The last instant needs an end to have a width.
    fn finish(&mut self, out: &mut dyn Write) -> io::Result<Option<String>> {
        writeln!(out, "#{}", self.instants).map(|()| None)
    }
}

impl VariableKind {
    /// `None` for a signal without data.
    fn of_type(scalar: Option<TypeCon>) -> Option<VariableKind> {
        Some(match scalar {
            Some(TypeCon::UNIT) => return None,
            Some(TypeCon::BOOL) => VariableKind::Bit,
            Some(TypeCon::INT | TypeCon::INT32 | TypeCon::INT64 | TypeCon::NATIVEINT) => {
                VariableKind::Integer
            }
            Some(TypeCon::FLOAT) => VariableKind::Real,
            _ => VariableKind::Text,
        })
    }
}

impl VcdVariable {
    fn declare(
        number: usize,
        kind: VariableKind,
        name: &str,
        out: &mut dyn Write,
    ) -> io::Result<VcdVariable> {
        // Letters only, so that a code is never taken for a keyword or a time.
        let digits = std::iter::successors(Some(number), |&rest| (rest >= 26).then_some(rest / 26));
        let code: String = digits
            .map(|rest| char::from(b'A' + (rest % 26) as u8))
            .collect();
        let declared = match kind {
            VariableKind::Bit => "wire 1",
            VariableKind::Integer => "integer 64",
            VariableKind::Real => "real 64",
            VariableKind::Text => "string 1",
        };
        writeln!(out, "$var {declared} {code} {name} $end")?;
        Ok(VcdVariable {
            code,
            kind,
            state: String::new(),
        })
    }

    /// Notes the change, if it is one. `None` is unknown.
    fn set(&mut self, value: Option<&Value>, changes: &mut String) {
        let state = match (self.kind, value) {
            // A signal that gathers its own list, of which the first element is shown.
            (
                VariableKind::Bit | VariableKind::Integer | VariableKind::Real,
                Some(Value::List(all)),
            ) => {
                return self.set(all.first(), changes);
            }
            (VariableKind::Bit, Some(&Value::Bool(b))) => u8::from(b).to_string(),
            (VariableKind::Bit, _) => "x".to_string(),
            (
                VariableKind::Integer,
                Some(&(Value::Int(n) | Value::Int64(n) | Value::NativeInt(n))),
            ) => {
                format!("b{n:b} ")
            }
            (VariableKind::Integer, Some(&Value::Int32(n))) => format!("b{:b} ", i64::from(n)),
            (VariableKind::Integer, _) => "bx ".to_string(),
            (VariableKind::Real, Some(Value::Float(x))) => format!("r{x:?} "),
            (VariableKind::Text, Some(value)) => format!("s{} ", word(&value.to_string())),
            (VariableKind::Real | VariableKind::Text, _) => return,
        };
        if state != self.state {
            changes.extend([&state, &self.code, "\n"]);
            self.state = state;
        }
    }
}

/// The text as one word of printable ASCII, with octal escapes.
fn word(text: &str) -> String {
    let escaped = |byte: u8| match byte {
        b'!'..=b'~' if byte != b'\\' && byte != b'$' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    text.bytes().map(escaped).collect()
}
