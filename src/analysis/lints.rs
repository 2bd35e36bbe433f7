//! Which warnings are shown, and which count as errors.

use rustc_hash::FxHashMap;

use crate::source::suggest::suggestion;
use crate::source::{Code, Diagnostic, Level, Severity};

/// The levels that a manifest and the command line ask for.
#[derive(Clone, Debug, Default)]
pub struct Lints {
    levels: FxHashMap<Code, Level>,
    pub deny_warnings: bool,
    /// Whether the signals that the program never emits are present one at a time.
    pub one_input_per_instant: bool,
}

impl Lints {
    /// The code of the warning of this name, or else a line of help. The note `waiting` has a level
    /// too.
    pub fn warning_code(name: &str) -> Result<Code, String> {
        match Code::find(name) {
            Ok(code) if code.level().is_some() || code == Code::WAITING => Ok(code),
            Ok(_) => Err(format!("`{name}` is not a warning, so it has no level")),
            Err(_) => {
                let warnings = Code::all().filter(|code| code.level().is_some());
                let names: Vec<&str> = warnings.map(|code| code.name).collect();
                Err(suggestion(name, "warnings", &names))
            }
        }
    }

    pub fn set(&mut self, code: Code, level: Level) {
        self.levels.insert(code, level);
    }

    pub fn level(&self, code: Code) -> Level {
        let asked = self.levels.get(&code).copied();
        asked.or(code.level()).unwrap_or(Level::Warn)
    }

    /// The diagnostic as the user should see it, if at all. An attribute may have set a `local` level.
    pub(super) fn apply(
        &self,
        local: Option<Level>,
        mut diagnostic: Diagnostic,
    ) -> Option<Diagnostic> {
        if !diagnostic.is_error() {
            match local.unwrap_or_else(|| self.level(diagnostic.code)) {
                Level::Allow => return None,
                Level::Warn if !self.deny_warnings => {}
                Level::Warn | Level::Deny => diagnostic.severity = Severity::Error,
            }
        }
        Some(diagnostic)
    }
}
