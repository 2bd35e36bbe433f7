//! Structures, and the definitions that an expression makes locally.

use std::sync::Arc;

use crate::syntax::ast::{self, Doc, ItemKind as Ast, Name};
use crate::types::infer::Expected;
use crate::types::scope::Origin;
use crate::types::typed::{
    Binder, ExceptionDecl, Export, ResolvedPath, TypedExprKind, TypedItem, TypedItemKind,
    TypedModule, TypedStructure,
};
use crate::types::typer::{TypeVars, Typer};
use crate::types::{Entry, ModuleType, Signature, Type, TypeId, ValueInfo};

/// A structure so far.
#[derive(Default)]
struct PartialStructure {
    items: Vec<TypedItem>,
    entries: Vec<Entry>,
    /// One for each entry.
    origins: Vec<Origin>,
    incomplete: bool,
}

impl Typer<'_> {
    /// Checks the items, and leaves their names in scope.
    pub fn structure(&mut self, items: &[ast::Item]) -> (TypedStructure, Arc<Signature>) {
        let mut members = PartialStructure::default();
        for item in items {
            self.boolean_par = None;
            let kinds = self.item(item, &mut members).unwrap_or_else(|| {
                (members.incomplete, self.scope.incomplete) = (true, true);
                Vec::new()
            });
            members
                .items
                .extend(kinds.into_iter().map(|kind| TypedItem {
                    kind,
                    span: item.span,
                    attributes: item.attributes.clone(),
                }));
        }
        let signature = Signature::new(members.entries, members.incomplete, self.types);
        let mut exports = Vec::with_capacity(members.origins.len());
        for (at, (entry, origin)) in signature.entries.iter().zip(&members.origins).enumerate() {
            let (namespace, name) = (entry.namespace(), entry.name(self.types));
            if !matches!(entry, Entry::Type(..) | Entry::ModuleType(_))
                && signature.position(namespace, name) == Some(at)
            {
                exports.push(Export {
                    namespace,
                    name: name.clone(),
                    path: origin.path(name),
                });
            }
        }
        (
            TypedStructure {
                items: members.items,
                exports,
            },
            Arc::new(signature),
        )
    }

    /// None if a mistake hides what the item defines.
    fn item(
        &mut self,
        item: &ast::Item,
        members: &mut PartialStructure,
    ) -> Option<Vec<TypedItemKind>> {
        let mut static_entries = Vec::new();
        let mut kinds = Vec::new();
        match &item.kind {
            Ast::Let {
                recursive,
                bindings,
            } => kinds.push(self.let_item(*recursive, bindings, members)),
            Ast::Expr(expr) => kinds.push(TypedItemKind::Expr(
                self.phrase(1, |this| this.phrase_expr(expr)),
            )),
            Ast::Signal(decl) => {
                let signals = self.phrase(0, |this| this.signals(decl));
                signals.iter().for_each(|signal| {
                    self.define_value(&signal.binder, signal.ty, &item.doc, members)
                });
                kinds.push(TypedItemKind::Signal(signals));
            }
            Ast::External(external) => kinds.push(self.external(external, &item.doc, members)),
            Ast::Type(group) => {
                static_entries = self.type_group(&group.decls, group.recursive, &item.doc)
            }
            Ast::TypeExtension(extension) => kinds.extend(
                self.type_extension(extension)?
                    .into_iter()
                    .map(|decl| self.define_extension(decl, members)),
            ),
            Ast::Exception(written) => kinds.extend(
                self.exception(written, &item.doc)
                    .map(|decl| self.define_extension(decl, members)),
            ),
            Ast::Module(binding) => {
                let (binder, module, entry) = self.module_binding(binding, &item.doc);
                if &*binder.name != "_" {
                    self.define(entry, Origin::Binder(binder.id), members);
                }
                kinds.push(TypedItemKind::Module(binder, module));
            }
            Ast::RecursiveModules(bindings) => {
                static_entries =
                    self.recursive_modules(bindings.iter().map(|binding| &binding.name))
            }
            Ast::ModuleType(decl) => static_entries.push(self.module_type_decl(decl, &item.doc)),
            Ast::Open(written) => kinds.extend(
                self.open_module(written)
                    .map(|(binder, module)| TypedItemKind::Module(binder, module)),
            ),
            Ast::Include(written) => kinds.extend(self.include(written, members)?),
            Ast::Attribute(attribute) => kinds.push(TypedItemKind::Attribute(attribute.clone())),
            Ast::Error => return None,
        }
        for entry in static_entries {
            let origin = if let Entry::Module(info) = &entry {
                Origin::Binder(self.program.fresh_id(&info.name))
            } else {
                Origin::NOWHERE
            };
            self.define(entry, origin, members);
        }
        Some(kinds)
    }

    /// Checks the expressions of one item. The type variables that it names are `depth` levels in.
    fn phrase<T>(&mut self, depth: u32, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.in_expression, true);
        let result = self.with_type_vars(
            TypeVars {
                named: Vec::new(),
                level: Some(self.types.level + depth),
            },
            check,
        );
        self.in_expression = outer;
        result
    }

    fn let_item(
        &mut self,
        recursive: bool,
        written: &[ast::Binding],
        members: &mut PartialStructure,
    ) -> TypedItemKind {
        let (bindings, bound) = self.phrase(1, |this| this.bindings(recursive, written));
        for (binder, ty) in bound {
            let owner =
                written.get(written.partition_point(|binding| binding.span.end < binder.span.end));
            self.define_value(
                &binder,
                ty,
                owner.map_or(&None, |binding| &binding.doc),
                members,
            );
        }
        TypedItemKind::Let {
            recursive,
            bindings,
        }
    }

    fn external(
        &mut self,
        external: &ast::External,
        doc: &Doc,
        members: &mut PartialStructure,
    ) -> TypedItemKind {
        let (binder, ty) = (
            self.binder(&external.name),
            self.declared_scheme(&external.ty),
        );
        self.define_value(&binder, ty, doc, members);
        let results = std::iter::successors(Some(ty), |&ty| match self.types.get(ty) {
            Type::Arrow(_, _, result) => Some(*result),
            _ => None,
        });
        TypedItemKind::External {
            binder,
            ty,
            primitive: external.primitive.text.clone(),
            arity: results.count() - 1,
        }
    }

    fn define(&mut self, entry: Entry, origin: Origin, members: &mut PartialStructure) {
        self.bind(&entry, &origin);
        members.entries.push(entry);
        members.origins.push(origin);
    }

    fn define_value(
        &mut self,
        binder: &Binder,
        ty: TypeId,
        doc: &Doc,
        members: &mut PartialStructure,
    ) {
        let info = ValueInfo {
            name: binder.name.clone(),
            ty,
            span: binder.span,
            doc: doc.clone(),
            hides_nothing: false,
        };
        self.define(
            Entry::Value(Arc::new(info)),
            Origin::Binder(binder.id),
            members,
        );
    }

    fn define_extension(
        &mut self,
        decl: ExceptionDecl,
        members: &mut PartialStructure,
    ) -> TypedItemKind {
        self.define(
            Entry::Extension(decl.info.clone()),
            Origin::Binder(decl.binder.id),
            members,
        );
        TypedItemKind::Exception(decl)
    }

    fn include(
        &mut self,
        written: &ast::ModuleExpr,
        members: &mut PartialStructure,
    ) -> Option<Option<TypedItemKind>> {
        let (ty, path, named) = self.module_with_path(written);
        let signature = self.members_of(&ty, written.span)?;
        let origin = Origin::Member(Arc::new(path));
        let entries: Vec<&Entry> = signature.visible(self.types).collect();
        self.types.copied_entries += entries.len();
        entries
            .into_iter()
            .for_each(|entry| self.define(entry.clone(), origin.clone(), members));
        (!signature.incomplete)
            .then(|| named.map(|(binder, module)| TypedItemKind::Module(binder, module)))
    }

    /// Opens a module. If it is not a path, gives the definition of the name that it now has.
    fn open_module(&mut self, written: &ast::ModuleExpr) -> Option<(Binder, TypedModule)> {
        let (ty, path, named) = self.module_with_path(written);
        self.open(&ty, path, written.span);
        named
    }

    pub fn open_path(&mut self, path: &ast::Path) {
        match self.find_module(path) {
            Some((module, place)) => self.open(&module.ty, place, path.span()),
            None => self.scope.incomplete = true,
        }
    }

    fn module_with_path(
        &mut self,
        written: &ast::ModuleExpr,
    ) -> (ModuleType, ResolvedPath, Option<(Binder, TypedModule)>) {
        match self.module(written) {
            (TypedModule::Path(path), module) => (module.ty, path, None),
            (typed, module) => {
                let binder = self.binder(&Name::new("_module", written.span.at_start()));
                (
                    module.ty,
                    ResolvedPath::local(binder.id),
                    Some((binder, typed)),
                )
            }
        }
    }

    pub fn let_module(
        &mut self,
        binding: &ast::ModuleBinding,
        body: &ast::Expr,
        expected: Expected<'_>,
    ) -> TypedExprKind {
        self.local_scope(|this| {
            let (binder, module, entry) =
                this.instantly("a local module", |this| this.module_binding(binding, &None));
            this.bind(&entry, &Origin::Binder(binder.id));
            TypedExprKind::LetModule(
                binder,
                Box::new(module),
                Box::new(this.expr(body, expected)),
            )
        })
    }

    pub fn local_open(
        &mut self,
        written: &ast::ModuleExpr,
        body: &ast::Expr,
        expected: Expected<'_>,
    ) -> TypedExprKind {
        self.local_scope(|this| {
            let named = this.instantly("a local module", |this| this.open_module(written));
            let body = this.expr(body, expected);
            match named {
                Some((binder, module)) => {
                    TypedExprKind::LetModule(binder, Box::new(module), Box::new(body))
                }
                None => body.kind,
            }
        })
    }

    pub fn let_exception(
        &mut self,
        written: &ast::ConstructorDecl,
        body: &ast::Expr,
        expected: Expected<'_>,
    ) -> TypedExprKind {
        self.local_scope(|this| {
            let decl = this.new_exception(written, &None);
            this.bind(
                &Entry::Extension(decl.info.clone()),
                &Origin::Binder(decl.binder.id),
            );
            TypedExprKind::LetException(Box::new(decl), Box::new(this.expr(body, expected)))
        })
    }

    /// One level further in, so that a type declared by `check` cannot leave it.
    fn local_scope<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.scoped(|this| this.deeper(check))
    }
}
