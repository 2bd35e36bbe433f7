//! Lint levels set in the source: `[@@allow unused]` after a definition, `[@@@deny reactivity]`
//! for the rest of a structure. The innermost attribute wins, and any wins over the project's level.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Lints;
use crate::source::{Code, Diagnostic, FileId, Level, Span};
use crate::types::typed::{Attribute, TypedBinding, TypedItemKind, TypedStructure};
use crate::types::walk::{self, TypedVisitor};

/// For each code, the places from which its level changes. `None` is the project's level.
#[derive(Default)]
pub struct Overrides(FxHashMap<Code, BTreeMap<(FileId, u32), Option<Level>>>);

/// OCaml's numbers for the warnings that both languages have.
const OCAML_NUMBERS: [(&str, Code); 5] = [
    ("5", Code::DISCARDED),
    ("8", Code::INEXHAUSTIVE),
    ("10", Code::DISCARDED),
    ("11", Code::UNREACHABLE),
    ("26", Code::UNUSED),
];

impl Overrides {
    pub fn read(&mut self, structure: &TypedStructure, found: &mut Vec<Diagnostic>) {
        let mut reader = AttributeReader {
            overrides: self,
            found,
        };
        reader.structure(structure);
    }

    /// The level that attributes give to this diagnostic.
    pub fn level(&self, diagnostic: &Diagnostic) -> Option<Level> {
        let span = diagnostic.span()?;
        self.level_at(diagnostic.code, span.file, span.start)
    }

    /// Whether an attribute has mentioned this code.
    pub fn mention(&self, code: Code) -> bool {
        self.0.contains_key(&code)
    }

    fn level_at(&self, code: Code, file: FileId, offset: u32) -> Option<Level> {
        let mut changes = self.0.get(&code)?.range((file, 0)..=(file, offset));
        *changes.next_back()?.1
    }

    /// Outer spans must be set before those within them.
    fn set(&mut self, code: Code, level: Level, span: Span) {
        let after = self.level_at(code, span.file, span.end);
        let changes = self.0.entry(code).or_default();
        changes.insert((span.file, span.start), Some(level));
        changes.insert((span.file, span.end), after);
    }
}

struct AttributeReader<'a> {
    overrides: &'a mut Overrides,
    found: &'a mut Vec<Diagnostic>,
}

impl TypedVisitor<'_> for AttributeReader<'_> {
    fn structure(&mut self, structure: &TypedStructure) {
        let Some(last) = structure.items.last() else {
            return;
        };
        for item in &structure.items {
            if let TypedItemKind::Attribute(attribute) = &item.kind {
                self.attribute(attribute, item.span.to(last.span));
            }
            for attribute in &item.attributes {
                self.attribute(attribute, item.span);
            }
            self.item(item);
        }
    }

    fn binding(&mut self, binding: &TypedBinding) {
        for attribute in &binding.attributes {
            self.attribute(attribute, binding.span);
        }
        walk::binding(self, binding);
    }
}

impl AttributeReader<'_> {
    fn attribute(&mut self, attribute: &Attribute, span: Span) {
        let name = &*attribute.name.text;
        if matches!(name, "warning" | "ocaml.warning") {
            for argument in &attribute.arguments {
                self.ocaml_warnings(&argument.text, span);
            }
        }
        let Ok(level) = Level::parse(name) else {
            return;
        };
        if attribute.arguments.is_empty() {
            let warning = Diagnostic::warning(Code::ATTRIBUTE, "this attribute names no warning");
            let help = format!("add a code, as in `[@@{name} unused]`");
            self.found.push(
                warning
                    .primary(attribute.span, "it has no effect")
                    .help(help),
            );
        }
        for argument in &attribute.arguments {
            match Lints::warning_code(&argument.text) {
                Ok(code) => self.overrides.set(code, level, span),
                Err(help) => {
                    let message = format!("there is no warning `{}`", argument.text);
                    let warning = Diagnostic::warning(Code::ATTRIBUTE, message);
                    self.found.push(
                        warning
                            .primary(argument.span, "this has no effect")
                            .help(help),
                    );
                }
            }
        }
    }

    /// Honours the warnings that a text such as `-8-26` or `-a` turns off.
    fn ocaml_warnings(&mut self, text: &str, span: Span) {
        for after_minus in text.split('-').skip(1) {
            let off = after_minus.split(['+', '@']).next().unwrap_or_default();
            for (number, code) in OCAML_NUMBERS {
                if off == number || off == "a" {
                    self.overrides.set(code, Level::Allow, span);
                }
            }
        }
    }
}
