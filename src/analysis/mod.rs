//! Warnings: what a well-typed program probably did not mean.
//!
//! Every pass reads the typed tree and changes nothing, so no warning can affect a program's types
//! or its run. A module with errors gets no warnings, and neither does the library.

mod attributes;
mod behaviour;
mod discarded;
mod lints;
mod matches;
mod processes;
mod unused;

use attributes::Overrides;
pub use lints::Lints;
use processes::Processes;

use crate::abi::native::NativeTable;
use crate::source::{Code, Diagnostic, Level, Sources};
use crate::types::typed::TypedStructure;
use crate::types::{Types, Unit};

/// What is remembered from one module to the next.
pub struct Analyser {
    overrides: Overrides,
    processes: Processes,
}

#[derive(Clone, Copy)]
pub struct LintContext<'a> {
    pub types: &'a Types,
    pub sources: &'a Sources,
    pub lints: &'a Lints,
}

impl Analyser {
    pub fn new(natives: NativeTable) -> Analyser {
        Analyser {
            overrides: Overrides::default(),
            processes: Processes::new(natives),
        }
    }

    /// Adds a unit's warnings to what earlier stages `found` in it, and gives them all in source
    /// order with lint levels applied. Call it once for each unit, after those `earlier` that it uses.
    pub fn unit<'a>(
        &mut self,
        context: LintContext<'_>,
        unit: &Unit,
        earlier: impl Iterator<Item = &'a Unit>,
        mut found: Vec<Diagnostic>,
    ) -> Vec<Diagnostic> {
        if !unit.is_library && !found.iter().any(Diagnostic::is_error) {
            self.local_warnings(context, &unit.structure, &mut found);
            let is_on = |code: Code| is_on(context, &self.overrides, code);
            self.processes.unit(context, unit, earlier, is_on);
            self.processes.check(context, is_on, &mut found);
        }
        self.finish(context, found)
    }

    /// The warnings of a well-typed phrase that continues the units and phrases seen so far.
    pub fn phrase<'a>(
        &mut self,
        context: LintContext<'_>,
        phrase: &TypedStructure,
        earlier: impl Iterator<Item = &'a Unit>,
    ) -> Vec<Diagnostic> {
        let mut found = Vec::new();
        self.local_warnings(context, phrase, &mut found);
        let is_on = |code: Code| is_on(context, &self.overrides, code);
        self.processes.phrase(context, phrase, earlier, is_on);
        self.processes.check(context, is_on, &mut found);
        self.finish(context, found)
    }

    fn local_warnings(
        &mut self,
        context: LintContext<'_>,
        tree: &TypedStructure,
        found: &mut Vec<Diagnostic>,
    ) {
        self.overrides.read(tree, found);
        matches::check(context, tree, found);
        unused::check(tree, found);
        discarded::check(context, tree, found);
    }

    fn finish(&self, context: LintContext<'_>, mut found: Vec<Diagnostic>) -> Vec<Diagnostic> {
        found.sort_by_key(|diagnostic| diagnostic.span().map(|span| (span.file, span.start)));
        let levelled = found.into_iter().filter_map(|diagnostic| {
            let local = self.overrides.level(&diagnostic);
            context.lints.apply(local, diagnostic)
        });
        levelled.collect()
    }
}

/// Whether a warning may be shown somewhere, and so is worth looking for.
fn is_on(context: LintContext<'_>, overrides: &Overrides, code: Code) -> bool {
    context.lints.level(code) != Level::Allow || overrides.mention(code)
}
