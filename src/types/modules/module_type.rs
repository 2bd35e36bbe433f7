//! Module types and interfaces, as they are written.

use std::sync::Arc;

use super::copy::TypeCopier;
use super::matching::{Links, MatchEnds};
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::ast::{self, Doc, ModuleTypeKind, Name, SigItemKind};
use crate::types::scope::Origin;
use crate::types::typed::Symbol;
use crate::types::typer::Typer;
use crate::types::{Entry, ModuleInfo, ModuleType, ModuleTypeInfo, Signature, TypeCon, ValueInfo};

impl Typer<'_> {
    /// Checks a unit's interface, and its implementation, which starts at `start`, against it.
    pub fn interface(
        &mut self,
        items: &[ast::SigItem],
        implementation: Option<&Arc<Signature>>,
        start: Span,
    ) -> Arc<Signature> {
        let first = self.types.next_con();
        let signature = self.signature(items);
        if let Some(actual) = implementation {
            let site = MatchEnds {
                module: start,
                signature: start,
                asker: "the interface",
            };
            let [actual, wanted] =
                [actual, &signature].map(|one| ModuleType::Signature(one.clone()));
            self.match_module(&actual, &wanted, first, site, Links::Drop);
        } else if let Some(entry) = needs_implementation(&signature) {
            let error = Diagnostic::error(
                Code::SIGNATURE_MISMATCH,
                format!(
                    "`{}` is declared but has no implementation",
                    entry.name(self.types)
                ),
            );
            let error = error.primary(
                entry.span(self.types),
                "an interface on its own can only declare types",
            );
            self.report(error.help("add a `.rml` or `.ml` file of the same name"));
        }
        signature
    }

    /// The types that the result declares are new, and the latest in the table.
    pub(super) fn module_type(&mut self, written: &ast::ModuleTypeExpr) -> ModuleType {
        match &written.kind {
            _ if self.gives_up(written.span) => ModuleType::Error,
            ModuleTypeKind::Path(path) => self
                .find_module_type(path)
                .map_or(ModuleType::Error, |info| {
                    self.instantiate_module_type(&info)
                }),
            ModuleTypeKind::Signature(items) => {
                ModuleType::Signature(self.scoped(|this| this.signature(items)))
            }
            ModuleTypeKind::Functor(params, result) => self.functor_type(params, result),
            ModuleTypeKind::With(base, constraints) => {
                let first = self.types.next_con();
                let base = self.module_type(base);
                constraints.iter().fold(base, |ty, constraint| {
                    self.constrain(&ty, constraint, first)
                        .unwrap_or(ModuleType::Error)
                })
            }
            ModuleTypeKind::TypeOf(module) => self.type_of_module(module),
            ModuleTypeKind::Error => ModuleType::Error,
        }
    }

    pub(super) fn instantiate_module_type(&mut self, info: &ModuleTypeInfo) -> ModuleType {
        TypeCopier::instantiating(self.types, &info.bound, &self.scope.place).module_type(&info.ty)
    }

    fn functor_type(
        &mut self,
        params: &[ast::FunctorParam],
        result: &ast::ModuleTypeExpr,
    ) -> ModuleType {
        self.with_parameters(params, &mut Vec::new(), |this| {
            ((), this.module_type(result))
        })
        .1
    }

    pub(super) fn module_type_decl(&mut self, decl: &ast::ModuleTypeDecl, doc: &Doc) -> Entry {
        let Name { text, span } = &decl.name;
        let (ty, bound) = self.inside(text, |this| {
            this.binding_types(|this| {
                decl.ty
                    .as_ref()
                    .map(|written| this.module_type(written))
                    .unwrap_or_else(|| {
                        this.error(
                            Code::UNSUPPORTED,
                            *span,
                            "abstract module types are not supported",
                            "give this a definition",
                        );
                        ModuleType::Error
                    })
            })
        });
        Entry::ModuleType(Arc::new(ModuleTypeInfo {
            bound,
            name: text.clone(),
            ty,
            span: *span,
            doc: doc.clone(),
        }))
    }

    /// Refuses `module rec`, and gives the names types that raise no more errors.
    pub(super) fn recursive_modules<'n>(
        &mut self,
        names: impl Iterator<Item = &'n Name>,
    ) -> Vec<Entry> {
        let entries: Vec<Entry> = names
            .map(|name| {
                Entry::Module(Arc::new(ModuleInfo::new(
                    name.text.clone(),
                    ModuleType::Error,
                    name.span,
                )))
            })
            .collect();
        if let Some(first) = entries.first() {
            let error = Diagnostic::error(Code::UNSUPPORTED, "recursive modules are not supported")
                .primary(first.span(self.types), "");
            let help = "define the types together with `type … and …`, \
                        and the functions with `let rec … and …`";
            self.report(error.help(help));
        }
        entries
    }

    fn signature(&mut self, items: &[ast::SigItem]) -> Arc<Signature> {
        let mut entries = Vec::with_capacity(items.len());
        let mut incomplete = false;
        for item in items {
            let Some(new) = self.signature_item(item) else {
                (incomplete, self.scope.incomplete) = (true, true);
                continue;
            };
            for entry in new {
                // No type can mention a value.
                if matches!(entry, Entry::Value(_)) {
                    self.observe_entry(&entry);
                } else {
                    self.bind(&entry, &Origin::NOWHERE);
                }
                entries.push(entry);
            }
        }
        Arc::new(Signature::new(entries, incomplete, self.types))
    }

    /// None if a mistake hides what the item declares.
    fn signature_item(&mut self, item: &ast::SigItem) -> Option<Vec<Entry>> {
        let module = |name: &Name, ty, alias| {
            Entry::Module(Arc::new(ModuleInfo {
                doc: item.doc.clone(),
                alias,
                ..ModuleInfo::new(name.text.clone(), ty, name.span)
            }))
        };
        Some(match &item.kind {
            SigItemKind::Value { name, ty }
            | SigItemKind::External(ast::External { name, ty, .. }) => {
                vec![Entry::Value(Arc::new(ValueInfo {
                    name: name.text.clone(),
                    ty: self.declared_scheme(ty),
                    span: name.span,
                    doc: item.doc.clone(),
                    hides_nothing: item
                        .attributes
                        .iter()
                        .any(|attribute| &*attribute.name.text == "hides_nothing"),
                }))]
            }
            SigItemKind::Type(group) => self.type_group(&group.decls, group.recursive, &item.doc),
            SigItemKind::TypeSubstitution(decls) => {
                for entry in self.type_group(decls, false, &None) {
                    if let Entry::Type(con, _) = entry {
                        self.types.decl_mut(con).transparent = true;
                    }
                    self.bind(&entry, &Origin::NOWHERE);
                }
                Vec::new()
            }
            SigItemKind::TypeExtension(extension) => self
                .type_extension(extension)?
                .into_iter()
                .map(|decl| Entry::Extension(decl.info))
                .collect(),
            SigItemKind::Exception(written) => {
                vec![Entry::Extension(self.exception(written, &item.doc)?.info)]
            }
            SigItemKind::Module(decl) => vec![module(
                &decl.name,
                self.inside(&decl.name.text, |this| {
                    this.functor_type(&decl.params, &decl.ty)
                }),
                None,
            )],
            SigItemKind::RecursiveModules(decls) => {
                self.recursive_modules(decls.iter().map(|decl| &decl.name))
            }
            SigItemKind::ModuleAlias { name, target } => {
                let ty = self
                    .find_module(target)
                    .map_or(ModuleType::Error, |(found, _)| found.ty);
                vec![module(name, ty, Some(target.to_string().into()))]
            }
            SigItemKind::ModuleType(decl) => vec![self.module_type_decl(decl, &item.doc)],
            SigItemKind::Open(path) => {
                self.open_path(path);
                Vec::new()
            }
            SigItemKind::Include(written) => {
                let ty = self.module_type(written);
                self.members_of(&ty, written.span)
                    .filter(|signature| !signature.incomplete)?
                    .entries
                    .clone()
            }
            SigItemKind::Attribute(_) => Vec::new(),
            SigItemKind::Error => return None,
        })
    }

    /// The types of a named module are made anew, so that another module can have this type.
    fn type_of_module(&mut self, written: &ast::ModuleExpr) -> ModuleType {
        let ty = self.module(written).1.ty;
        if matches!(written.kind, ast::ModuleExprKind::Struct(_)) {
            return ty;
        }
        let mut declared = Vec::new();
        self.types_within(&ty, &self.scope.place, &mut declared);
        declared.sort();
        declared.dedup_by_key(|(con, _)| *con);
        TypeCopier::new(self.types, declared).module_type(&ty)
    }

    /// Every type that `ty` declares, with its modules if `ty` were the type of `place`.
    fn types_within(
        &self,
        ty: &ModuleType,
        place: &Arc<[Symbol]>,
        declared: &mut Vec<(TypeCon, Arc<[Symbol]>)>,
    ) {
        let unmoved = |con: &TypeCon| (*con, self.types.decl(*con).modules.clone());
        let entries = match ty {
            ModuleType::Signature(signature) => signature.entries.as_slice(),
            ModuleType::Functor(functor) => {
                return declared.extend(functor.bound.cons.iter().map(unmoved));
            }
            ModuleType::Error => return,
        };
        for entry in entries {
            match entry {
                Entry::Type(con, _) => {
                    let records = self
                        .types
                        .constructors(*con)
                        .iter()
                        .filter_map(|info| self.types.inline_record(info));
                    declared.extend(records.chain([*con]).map(|con| (con, place.clone())));
                }
                Entry::Module(info) if info.alias.is_none() => self.types_within(
                    &info.ty,
                    &place.iter().chain([&info.name]).cloned().collect(),
                    declared,
                ),
                Entry::ModuleType(info) => declared.extend(info.bound.cons.iter().map(unmoved)),
                _ => {}
            }
        }
    }
}

/// The first entry that stands for something at run time.
fn needs_implementation(signature: &Signature) -> Option<&Entry> {
    signature.entries.iter().find(|entry| match entry {
        Entry::Value(_) | Entry::Extension(_) => true,
        Entry::Module(info) => match &info.ty {
            ModuleType::Signature(inner) => {
                info.alias.is_some() || needs_implementation(inner).is_some()
            }
            _ => true,
        },
        Entry::Type(..) | Entry::ModuleType(_) => false,
    })
}
