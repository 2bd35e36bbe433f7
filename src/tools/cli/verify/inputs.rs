//! `--inputs` and `--values`: which signals the outside emits, and with what.

use super::super::{Status, fail};
use crate::eval::port::{InputValue, PortRole};
use crate::eval::with_heap;
use crate::host::values::{
    self, Samples, TypeForm, Typed, Typing, Value, WrittenConstants, from_literal,
};
use crate::project::{Global, Program};
use crate::source::suggest::suggestion;
use crate::source::{Diagnostic, Sources};
use crate::syntax::{Dialect, parse_expression};
use crate::types::TypeCon;
use crate::verify::search::ObservedPort;

#[derive(clap::Args)]
#[command(next_help_heading = "Inputs", about = None, long_about = None)]
pub struct InputOptions {
    /// The signals that the outside may emit [default: the top-level signals of type unit, and
    /// those that the processes read and do not emit]
    #[arg(long, value_name = "S,T", value_delimiter = ',')]
    inputs: Option<Vec<String>>,

    /// The values to try on an input; may be repeated [default: all those of a small type, or else
    /// the program's constants and their neighbours]
    #[arg(long, value_name = "NAME=V1,V2…", value_parser = parse_values)]
    values: Vec<(String, Vec<Value>)>,
}

impl InputOptions {
    /// Refuses a name that is not that of a top-level signal.
    pub fn check(&self, program: &Program, signals: &[Global]) -> Result<(), Status> {
        let valued = self.values.iter().map(|(name, _)| &**name);
        let mut names = self.named().into_iter().flatten().chain(valued);
        let Some(name) =
            names.find(|name| !program.global(name).is_some_and(|global| global.is_signal))
        else {
            return Ok(());
        };
        let known: Vec<&str> = signals.iter().map(|signal| &*signal.name).collect();
        let help = suggestion(name, "top-level signals", &known);
        Err(refuse(
            name,
            &format!("it is not a top-level signal\nhelp: {help}"),
        ))
    }

    /// The signal as the outside can emit it, as yet without a printer.
    pub fn port<'a>(
        &self,
        program: &Program,
        signal: &Global,
        constants: &WrittenConstants,
    ) -> Result<ObservedPort<'a>, Status> {
        let types = &program.compilation.checker.types;
        let typing = Typing {
            types,
            settled: &Default::default(),
        };
        let TypeForm::Signal(emitted, _) = typing.form(&signal.ty.into()) else {
            unreachable!("the global is a signal");
        };
        let is_it = |name: &str| {
            program
                .global(name)
                .is_some_and(|global| global.var == signal.var)
        };
        let given = self.values.iter().filter(|(name, _)| is_it(name));
        let given: Vec<Value> = given
            .flat_map(|(_, values)| values.iter().cloned())
            .collect();
        let is_named = !given.is_empty() || self.named().is_some_and(|mut names| names.any(is_it));
        let mut samples = constants.samples(&typing, &emitted);
        if !given.is_empty() {
            let is_complete =
                samples.is_complete && samples.values.iter().all(|value| given.contains(value));
            samples = Samples {
                values: given.clone(),
                is_complete,
            };
        }
        let mut values = Vec::new();
        for value in &samples.values {
            match copy(&typing, &emitted, value) {
                Ok(copy) => values.push((value.to_string(), copy)),
                Err(reason) if !given.is_empty() => return Err(refuse(&signal.name, &reason)),
                // As with a private type, no input file could give it either.
                Err(_) => {}
            }
        }
        if is_named && values.is_empty() {
            return Err(refuse(
                &signal.name,
                &format!("the type `{}` has no literals", typing.describe(&emitted)),
            ));
        }
        let carries_data = !matches!(
            typing.form(&emitted),
            TypeForm::Variable(_) | TypeForm::Predefined(TypeCon::UNIT)
        );
        Ok(ObservedPort {
            name: signal.name.to_string(),
            role: match self.inputs {
                _ if is_named => PortRole::Input,
                Some(_) => PortRole::Output,
                None if carries_data => PortRole::Candidate,
                None => PortRole::Input,
            },
            values,
            has_all_values: samples.is_complete,
            carries_data,
            printer: None,
        })
    }

    fn named(&self) -> Option<impl Iterator<Item = &str>> {
        let names = self.inputs.as_ref()?.iter().map(|name| name.trim());
        Some(names.filter(|name| !name.is_empty()))
    }
}

fn copy(typing: &Typing<'_>, ty: &Typed, value: &Value) -> Result<InputValue, String> {
    with_heap(|heap| values::write(typing, ty, value, heap).map(InputValue::of))
        .unwrap_or_else(|_| Err("there is no memory for its values".into()))
}

fn refuse(name: &str, reason: &str) -> Status {
    fail(
        Status::USAGE,
        format!("`{name}` cannot be an input: {reason}"),
    )
}

/// The values are read as the parts of a tuple, so one that is a tuple needs its brackets.
fn parse_values(text: &str) -> Result<(String, Vec<Value>), &'static str> {
    const EXPECTED: &str =
        "expected a signal and literals, such as temp=10,20 or 'move=(0,1),(1,0)'";
    let (name, list) = text.split_once('=').ok_or(EXPECTED)?;
    let mut sources = Sources::new();
    let file = sources.add("", format!("(), {list}"));
    let parsed = parse_expression(&sources, file, Dialect::Rml);
    match from_literal(&parsed.tree) {
        Ok(Value::Tuple(values)) if !parsed.diagnostics.iter().any(Diagnostic::is_error) => {
            Ok((name.trim().to_string(), values[1..].to_vec()))
        }
        _ => Err(EXPECTED),
    }
}
