//! Checking that a module has what a signature asks for.

use std::ops::Range;

use super::copy::TypeCopier;
use super::same_decl::DeclDifference;
use crate::source::{Code, Diagnostic, Span};
use crate::types::lookup::nearest;
use crate::types::typer::Typer;
use crate::types::unify::ClashKind;
use crate::types::{
    Entry, FunctorType, ModuleType, ModuleTypeInfo, Signature, TypeCon, TypeId, ValueInfo,
};

/// The two ends of a match, for messages.
#[derive(Clone, Copy)]
pub(super) struct MatchEnds {
    pub module: Span,
    pub signature: Span,
    /// What asks, such as "the interface".
    pub asker: &'static str,
}

/// Whether the signature's types stay equal to the module's after the match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Links {
    Keep,
    Drop,
}

impl MatchEnds {
    pub fn argument(module: Span, signature: Span) -> MatchEnds {
        MatchEnds {
            module,
            signature,
            asker: "the functor's parameter",
        }
    }
}

impl Typer<'_> {
    /// Matches `actual` with `wanted`, whose own types are those from `first` on.
    pub(super) fn match_module(
        &mut self,
        actual: &ModuleType,
        wanted: &ModuleType,
        first: TypeCon,
        site: MatchEnds,
        links: Links,
    ) -> bool {
        self.match_range(actual, wanted, &(first..self.types.next_con()), site, links)
    }

    fn match_range(
        &mut self,
        actual: &ModuleType,
        wanted: &ModuleType,
        own: &Range<TypeCon>,
        site: MatchEnds,
        links: Links,
    ) -> bool {
        let errors = self.diagnostics.len();
        let mut linked = Vec::new();
        self.link(actual, wanted, own, &mut linked);
        self.compare(actual, wanted, site);
        if links == Links::Drop {
            linked
                .into_iter()
                .for_each(|con| self.types.decl_mut(con).link = None);
        }
        errors == self.diagnostics.len()
    }

    /// Links each own type of `wanted` to that of `actual`, or else to the error type.
    fn link(
        &mut self,
        actual: &ModuleType,
        wanted: &ModuleType,
        own: &Range<TypeCon>,
        linked: &mut Vec<TypeCon>,
    ) {
        let ModuleType::Signature(wanted) = wanted else {
            return;
        };
        let entries: Vec<&Entry> = wanted
            .visible(self.types)
            .filter(|entry| matches!(entry, Entry::Type(..) | Entry::Module(_)))
            .collect();
        for entry in entries {
            let found = match actual {
                ModuleType::Signature(actual) => {
                    actual.find(entry.namespace(), entry.name(self.types))
                }
                _ => None,
            };
            match (found, entry) {
                (found, &Entry::Type(con, _))
                    if own.contains(&con) && self.types.decl(con).link.is_none() =>
                {
                    let params = self.types.decl(con).params.clone();
                    let link = match found {
                        Some(&Entry::Type(target, _))
                            if self.types.decl(target).params.len() == params.len() =>
                        {
                            self.types.con(target, &params)
                        }
                        _ => TypeId::ERROR,
                    };
                    self.types.decl_mut(con).link = Some(link);
                    linked.push(con);
                }
                (_, Entry::Module(wanted)) if wanted.alias.is_some() => {}
                (Some(Entry::Module(actual)), Entry::Module(wanted)) => {
                    self.link(&actual.ty, &wanted.ty, own, linked)
                }
                (_, Entry::Module(wanted)) => {
                    self.link(&ModuleType::Error, &wanted.ty, own, linked)
                }
                _ => {}
            }
        }
    }

    fn compare(&mut self, actual: &ModuleType, wanted: &ModuleType, site: MatchEnds) {
        let problem = match (actual, wanted) {
            _ if self.gives_up(site.module) => return,
            (ModuleType::Error, _) | (_, ModuleType::Error) => return,
            (ModuleType::Signature(actual), ModuleType::Signature(wanted)) => {
                return self.compare_signatures(actual, wanted, site);
            }
            (ModuleType::Functor(actual), ModuleType::Functor(wanted))
                if actual.param.is_some() == wanted.param.is_some() =>
            {
                return self.compare_functors(actual, wanted, site);
            }
            (ModuleType::Functor(_), ModuleType::Functor(_)) => {
                "a functor with another kind of parameter"
            }
            (_, ModuleType::Functor(_)) => "a functor",
            _ => "a structure, not a functor",
        };
        let error = Diagnostic::error(
            Code::SIGNATURE_MISMATCH,
            format!("{} asks for {problem}", site.asker),
        );
        self.report(
            error
                .primary(site.module, "this module does not fit")
                .secondary(site.signature, "asked for here"),
        );
    }

    /// Applies `actual` to the parameter of `wanted`, and matches the results.
    fn compare_functors(&mut self, actual: &FunctorType, wanted: &FunctorType, site: MatchEnds) {
        if std::ptr::eq(actual, wanted) {
            return;
        }
        self.deeper(|this| {
            let start = this.types.next_con();
            let wanted = this.fresh_functor(wanted);
            let middle = this.types.next_con();
            let actual = this.fresh_functor(actual);
            if let (Some(given), Some(needed)) = (&wanted.param, &actual.param)
                && !this.match_module(
                    &given.ty,
                    &needed.ty,
                    middle,
                    MatchEnds::argument(given.span, needed.span),
                    Links::Keep,
                )
            {
                return;
            }
            this.match_range(
                &actual.result,
                &wanted.result,
                &(start..middle),
                site,
                Links::Keep,
            );
        });
    }

    fn fresh_functor(&mut self, functor: &FunctorType) -> FunctorType {
        TypeCopier::instantiating(self.types, &functor.bound, &self.scope.place).functor(functor)
    }

    fn compare_signatures(&mut self, actual: &Signature, wanted: &Signature, site: MatchEnds) {
        if std::ptr::eq(actual, wanted) {
            return;
        }
        let entries: Vec<&Entry> = wanted.visible(self.types).collect();
        let mut missing = Vec::new();
        for entry in entries {
            let Some(found) = actual.find(entry.namespace(), entry.name(self.types)) else {
                missing.push(entry);
                continue;
            };
            self.observe_match(found, entry);
            let difference = match (found, entry) {
                (Entry::Value(actual), Entry::Value(wanted)) => {
                    self.compare_values(actual, wanted, site);
                    Ok(())
                }
                (Entry::Module(actual), Entry::Module(wanted)) => {
                    self.compare(
                        &actual.ty,
                        &wanted.ty,
                        MatchEnds {
                            module: actual.span,
                            signature: wanted.span,
                            ..site
                        },
                    );
                    Ok(())
                }
                (Entry::Type(actual, _), Entry::Type(wanted, _)) => {
                    self.compare_types(*actual, *wanted)
                }
                (Entry::Extension(actual), Entry::Extension(wanted)) => {
                    self.compare_extensions(actual, wanted)
                }
                (Entry::ModuleType(actual), Entry::ModuleType(wanted)) => {
                    self.compare_module_types(actual, wanted, site)
                }
                _ => Ok(()),
            };
            if let Err(reason) = difference {
                let error = self.mismatched_entry(
                    found.span(self.types),
                    entry,
                    site,
                    ("defined here".into(), "declared here".into()),
                );
                self.report(error.note(reason));
            }
        }
        self.report_missing(actual, &missing, site);
    }

    fn mismatched_entry(
        &self,
        found: Span,
        wanted: &Entry,
        site: MatchEnds,
        labels: (String, String),
    ) -> Diagnostic {
        let message = format!(
            "the {} `{}` does not match {}",
            noun(wanted),
            wanted.name(self.types),
            site.asker
        );
        let error = Diagnostic::error(Code::SIGNATURE_MISMATCH, message);
        // A definition that the library holds is of no use as the place of the error.
        let error = if found.file == site.module.file {
            error.primary(found, labels.0)
        } else {
            error
                .primary(site.module, "in this module")
                .secondary(found, labels.0)
        };
        error.secondary(wanted.span(self.types), labels.1)
    }

    fn report_missing(&mut self, actual: &Signature, missing: &[&Entry], site: MatchEnds) {
        let Some((wanted, others)) = missing.split_first().filter(|_| !actual.incomplete) else {
            return;
        };
        let (name, declared) = (wanted.name(self.types), wanted.span(self.types));
        let error = Diagnostic::error(
            Code::SIGNATURE_MISMATCH,
            format!(
                "{} asks for the {} `{name}`, which is missing",
                site.asker,
                noun(wanted)
            ),
        );
        let lacks = format!("this module does not define `{name}`");
        let mut error = if site.module.start == site.module.end {
            error
                .primary(declared, "declared here")
                .secondary(site.module, lacks)
        } else {
            error
                .primary(site.module, lacks)
                .secondary(declared, "declared here")
        };
        if !others.is_empty() {
            let names: Vec<&str> = others
                .iter()
                .map(|entry| &**entry.name(self.types))
                .collect();
            error = error.note(format!("also missing: `{}`", names.join("`, `")));
        }
        let defined = actual
            .entries
            .iter()
            .filter(|entry| entry.namespace() == wanted.namespace());
        let near = nearest(name, defined.map(|entry| entry.name(self.types).clone()));
        error.help.extend(
            near.map(|near| format!("the module defines `{near}`: is one of the two misspelt?")),
        );
        self.report(error);
    }

    fn compare_values(
        &mut self,
        actual: &ValueInfo,
        wanted: &std::sync::Arc<ValueInfo>,
        site: MatchEnds,
    ) {
        let Err(clash) = self.types.is_as_general(actual.ty, wanted.ty) else {
            return;
        };
        let is_less_general = self.types.overlap(actual.ty, wanted.ty);
        let mut printer = self.printer();
        let (got, asked) = (printer.ty(actual.ty), printer.scheme(wanted.ty));
        let labels = (
            format!("this has type `{got}`"),
            format!("declared as `{asked}`"),
        );
        let error = self.mismatched_entry(actual.span, &Entry::Value(wanted.clone()), site, labels);
        let error = match clash.kind {
            ClashKind::Escape(_) => error
                .note("the definition is computed once, so it has one type")
                .help("make it a function, or declare the type that it is used at"),
            _ if is_less_general => {
                error.note("the definition is less general than the declaration")
            }
            _ => self.explain_clash(error, &mut printer, clash, (&got, &asked)),
        };
        self.report(error);
    }

    /// Two definitions of a module type agree when each matches the other.
    fn compare_module_types(
        &mut self,
        a: &ModuleTypeInfo,
        b: &ModuleTypeInfo,
        site: MatchEnds,
    ) -> DeclDifference {
        let errors = self.diagnostics.len();
        let [a, b] = [a, b].map(|info| {
            let start = self.types.next_con();
            (
                self.instantiate_module_type(info),
                start..self.types.next_con(),
            )
        });
        if self.match_range(&a.0, &b.0, &b.1, site, Links::Drop)
            && self.match_range(&b.0, &a.0, &a.1, site, Links::Drop)
        {
            return Ok(());
        }
        self.diagnostics.truncate(errors + 1);
        let first = self
            .diagnostics
            .pop()
            .map(|error| error.message.replace(site.asker, "one of the two"));
        Err(format!(
            "the two definitions must be the same, but {}",
            first.unwrap_or_default()
        ))
    }
}

fn noun(entry: &Entry) -> &'static str {
    match entry {
        Entry::Extension(info) if info.owner == TypeCon::EXN => "exception",
        _ => entry.namespace().noun(),
    }
}
