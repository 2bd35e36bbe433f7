//! The table of all diagnostic codes, with what `rml check --explain` prints.
//!
//! A code never changes its meaning. A diagnostic can only carry a [`Code`] from this table, and
//! the tests hold that every code has a snapshot. They also try the examples: the first indented
//! block of an explanation gives its code, and a second one is clean.

/// Makes each entry a constant of [`Code`], and lists them in `CODES`.
macro_rules! codes {
    ($($constant:ident = $entry:expr;)*) => {
        impl Code {
            $(pub const $constant: Code = Code(&$entry);)*
        }

        pub const CODES: &[Code] = &[$(Code::$constant),*];
    };
}

mod running;
mod syntax;
mod types;
mod warnings;

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;

use crate::source::suggest::suggestion;

/// What kind of problem a diagnostic reports, such as [`Code::TAKES_TIME`].
#[derive(Clone, Copy)]
pub struct Code(&'static CodeEntry);

/// All that is known of a code. It displays as `--explain` prints it.
pub struct CodeEntry {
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
    pub fn all() -> impl Iterator<Item = Code> {
        [warnings::CODES, syntax::CODES, types::CODES, running::CODES]
            .into_iter()
            .flatten()
            .copied()
    }

    /// The code of this name, or else a line of help.
    pub fn find(name: &str) -> Result<Code, String> {
        Code::named(name).ok_or_else(|| {
            let names: Vec<&str> = Code::all().map(|code| code.name).collect();
            suggestion(name, "codes", &names)
        })
    }

    /// The level of a warning when nothing sets it.
    pub fn level(self) -> Option<Level> {
        match self.class {
            Class::Warning(level) => Some(level),
            Class::Error | Class::Note => None,
        }
    }

    fn named(name: &str) -> Option<Code> {
        Code::all().find(|code| code.name == name)
    }
}

impl Deref for Code {
    type Target = CodeEntry;

    fn deref(&self) -> &CodeEntry {
        self.0
    }
}

// A constant may be at several addresses, so a code is known by its name.
impl PartialEq for Code {
    fn eq(&self, other: &Code) -> bool {
        self.name == other.name
    }
}

impl Eq for Code {}

impl Hash for Code {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.name.hash(hasher);
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.fmt(f)
    }
}

impl fmt::Display for CodeEntry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let CodeEntry { name, summary, .. } = self;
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
        match self.class {
            Class::Error | Class::Note => Ok(()),
            Class::Warning(Level::Allow) => writeln!(
                f,
                "\nOff by default. Turn it on with `--warn {name}`, or with `{name} = \"warn\"`\nunder `[lints]` in rml.toml."
            ),
            Class::Warning(_) => writeln!(
                f,
                "\nOn by default. Turn it off with `--allow {name}`, or with `[@@allow {name}]`\nafter a definition."
            ),
        }
    }
}

const fn error(name: &'static str, summary: &'static str, explanation: &'static str) -> CodeEntry {
    CodeEntry {
        name,
        class: Class::Error,
        summary,
        explanation,
    }
}
