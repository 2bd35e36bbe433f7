//! The other files that a file may need, found before any name is resolved.
//!
//! A module name counts unless the file itself binds it at that place. A name that an `open` of
//! another file brings into scope cannot be told from a file's name here, so it is listed too.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::*;
use super::visit::{self, PathKind, Visitor};

/// The first use of each module name that the implementation does not bind, in order.
pub fn structure_dependencies(items: &Structure) -> Vec<Name> {
    let mut finder = DependencyFinder::default();
    items.iter().for_each(|item| finder.item(item));
    finder.found
}

/// The first use of each module name that the interface does not bind, in order.
pub fn signature_dependencies(items: &SigItems) -> Vec<Name> {
    let mut finder = DependencyFinder::default();
    items.iter().for_each(|item| finder.sig_item(item));
    finder.found
}

#[derive(Default)]
struct DependencyFinder<'a> {
    found: Vec<Name>,
    seen: FxHashSet<&'a str>,
    /// The names in scope, innermost last.
    scope: Vec<&'a str>,
    /// For each name in scope, the items of each module that bears it, where they are in sight.
    bound: FxHashMap<&'a str, Vec<&'a [Item]>>,
}

impl<'a> DependencyFinder<'a> {
    fn bind(&mut self, name: &'a Name, items: &'a [Item]) {
        self.scope.push(&name.text);
        self.bound.entry(&name.text).or_default().push(items);
    }

    fn scoped(&mut self, visit: impl FnOnce(&mut Self)) {
        let outer = self.scope.len();
        visit(self);
        for name in self.scope.drain(outer..) {
            self.bound.get_mut(name).and_then(Vec::pop);
        }
    }

    fn lookup(&self, name: &Name) -> Option<&'a [Item]> {
        self.bound.get(&*name.text)?.last().copied()
    }

    /// The items of a module of this file; none if they are written elsewhere.
    fn items_of(&self, module: &'a ModuleExpr) -> &'a [Item] {
        match &module.kind {
            ModuleExprKind::Struct(items) => items,
            ModuleExprKind::Constraint(inner, _)
            | ModuleExprKind::Functor(_, inner)
            | ModuleExprKind::Apply(inner, _) => self.items_of(inner),
            ModuleExprKind::Path(path) => {
                let outermost = self.lookup(path.first()).unwrap_or_default();
                path.modules
                    .iter()
                    .chain([&path.name])
                    .skip(1)
                    .fold(outermost, |items, name| {
                        let inner = submodules(items).rfind(|inner| inner.name.text == name.text);
                        inner.map_or(&[], written_items)
                    })
            }
            ModuleExprKind::Error => &[],
        }
    }

    fn open(&mut self, module: &'a ModuleExpr) {
        for inner in submodules(self.items_of(module)) {
            self.bind(&inner.name, written_items(inner));
        }
    }
}

fn submodules(items: &[Item]) -> impl DoubleEndedIterator<Item = &ModuleBinding> {
    items.iter().flat_map(|item| match &item.kind {
        ItemKind::Module(binding) => std::slice::from_ref(binding),
        ItemKind::RecursiveModules(bindings) => bindings,
        _ => &[],
    })
}

fn written_items(binding: &ModuleBinding) -> &[Item] {
    match &binding.body.kind {
        ModuleExprKind::Struct(items) => items,
        _ => &[],
    }
}

impl<'a> Visitor<'a> for DependencyFinder<'a> {
    fn path(&mut self, path: &'a Path, namespace: PathKind) {
        let last = (namespace == PathKind::Module).then_some(&path.name);
        // `Stdlib.List` is the library's file `List`.
        let files = if &*path.first().text == "Stdlib" {
            2
        } else {
            1
        };
        if self.lookup(path.first()).is_none() {
            let named = path.modules.iter().chain(last).take(files);
            self.found
                .extend(named.filter(|name| self.seen.insert(&name.text)).cloned());
        }
        for (_, argument) in &path.applications {
            self.path(argument, PathKind::Module);
        }
    }

    fn item(&mut self, item: &'a Item) {
        if let ItemKind::RecursiveModules(bindings) = &item.kind {
            bindings
                .iter()
                .for_each(|binding| self.bind(&binding.name, &[]));
        }
        visit::walk_item(self, item);
        if let ItemKind::Open(module) | ItemKind::Include(module) = &item.kind {
            self.open(module);
        }
    }

    fn sig_item(&mut self, item: &'a SigItem) {
        if let SigItemKind::RecursiveModules(decls) = &item.kind {
            decls.iter().for_each(|decl| self.bind(&decl.name, &[]));
        }
        visit::walk_sig_item(self, item);
        if let SigItemKind::ModuleAlias { name, .. } = &item.kind {
            self.bind(name, &[]);
        }
    }

    fn module_binding(&mut self, binding: &'a ModuleBinding) {
        self.scoped(|finder| visit::walk_module_binding(finder, binding));
        self.bind(&binding.name, self.items_of(&binding.body));
    }

    fn module_decl(&mut self, decl: &'a ModuleDecl) {
        self.scoped(|finder| visit::walk_module_decl(finder, decl));
        self.bind(&decl.name, &[]);
    }

    fn functor_param(&mut self, param: &'a FunctorParam) {
        if let FunctorParam::Named(name, ty) = param {
            self.module_type(ty);
            self.bind(name, &[]);
        }
    }

    fn module_expr(&mut self, module: &'a ModuleExpr) {
        self.scoped(|finder| visit::walk_module_expr(finder, module));
    }

    fn module_type(&mut self, ty: &'a ModuleTypeExpr) {
        self.scoped(|finder| visit::walk_module_type(finder, ty));
    }

    fn expr(&mut self, expr: &'a Expr) {
        match &expr.kind {
            ExprKind::LetModule(..) => self.scoped(|finder| visit::walk_expr(finder, expr)),
            ExprKind::Open(module, body) => self.scoped(|finder| {
                finder.module_expr(module);
                finder.open(module);
                finder.expr(body);
            }),
            _ => visit::walk_expr(self, expr),
        }
    }
}
