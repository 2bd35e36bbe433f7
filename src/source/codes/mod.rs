//! The table of all diagnostic codes, with what `rml check --explain` prints.
//!
//! A code never changes its meaning. The tests hold that every code in the source is in this
//! table, and that every code in the table has a snapshot. They also try the examples: the first
//! indented block of an explanation gives its code, and a second one is clean.

mod running;
mod syntax;
mod types;
mod warnings;

use std::fmt;

use crate::source::suggest::suggestion;

#[derive(Debug)]
pub struct Code {
    pub name: &'static str,
    pub class: Class,
    /// One line, with no full stop.
    pub summary: &'static str,
    pub explanation: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Error,
    /// With its level when nothing sets it.
    Warning(Level),
    /// A remark after a run, which is no fault of the program.
    Note,
}

/// What becomes of a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Allow,
    Warn,
    Deny,
}

impl Level {
    pub fn parse(text: &str) -> Result<Level, String> {
        match text {
            "allow" => Ok(Level::Allow),
            "warn" => Ok(Level::Warn),
            "deny" => Ok(Level::Deny),
            _ => Err("expected \"allow\", \"warn\" or \"deny\"".to_string()),
        }
    }
}

impl Code {
    pub fn all() -> impl Iterator<Item = &'static Code> {
        [warnings::CODES, syntax::CODES, types::CODES, running::CODES]
            .into_iter()
            .flatten()
    }

    /// The code of this name, or else a line of help.
    pub fn find(name: &str) -> Result<&'static Code, String> {
        Code::named(name).ok_or_else(|| {
            let names: Vec<&str> = Code::all().map(|code| code.name).collect();
            suggestion(name, "codes", &names)
        })
    }

    /// The level of a warning when nothing sets it.
    pub fn level(&self) -> Option<Level> {
        match self.class {
            Class::Warning(level) => Some(level),
            Class::Error | Class::Note => None,
        }
    }

    pub fn named(name: &str) -> Option<&'static Code> {
        Code::all().find(|code| code.name == name)
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Code { name, summary, .. } = self;
        let severity = match self.class {
            Class::Error => "error",
            Class::Warning(_) => "warning",
            Class::Note => "note",
        };
        writeln!(
            f,
            "{severity}[{name}]: {summary}\n\n{}",
            self.explanation.trim()
        )?;
        match self.level() {
            None => Ok(()),
            Some(Level::Allow) => writeln!(
                f,
                "\nOff by default. Turn it on with `--warn {name}`, or with `{name} = \"warn\"`\nunder `[lints]` in rml.toml."
            ),
            Some(_) => writeln!(
                f,
                "\nOn by default. Turn it off with `--allow {name}`, or with `[@@allow {name}]`\nafter a definition."
            ),
        }
    }
}

const fn error(name: &'static str, summary: &'static str, explanation: &'static str) -> Code {
    Code {
        name,
        class: Class::Error,
        summary,
        explanation,
    }
}
