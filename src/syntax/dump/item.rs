//! Items, declarations and modules as S-expressions.

use super::expr::{binding, expr, name, signals, ty, type_variable};
use super::{Sexp, node};
use crate::syntax::ast::*;

pub fn item(item: &Item) -> Sexp {
    let head = match &item.kind {
        ItemKind::Let {
            recursive,
            bindings,
        } => node("let").flag(*recursive, "rec").each(bindings, binding),
        ItemKind::Type(group) => type_group(group),
        ItemKind::Expr(value) => node("eval").child(expr(value)),
        ItemKind::Signal(decl) => signals(decl),
        ItemKind::TypeExtension(decl) => type_extension(decl),
        ItemKind::Exception(decl) => node("exception").child(extension(decl)),
        ItemKind::External(decl) => external(decl),
        ItemKind::Module(module) => module_binding(module),
        ItemKind::RecursiveModules(modules) => node("rec").each(modules, module_binding),
        ItemKind::ModuleType(decl) => module_type_decl(decl),
        ItemKind::Open(module) => node("open").child(module_expr(module)),
        ItemKind::Include(module) => node("include").child(module_expr(module)),
        ItemKind::Attribute(floating) => attribute(floating),
        ItemKind::Error => node("<error>"),
    };
    head.each(&item.attributes, attribute)
}

pub fn sig_item(item: &SigItem) -> Sexp {
    use SigItemKind::*;
    let head = match &item.kind {
        Type(group) => type_group(group),
        Value { name: value, ty: t } => node("val").child(name(value)).child(ty(t)),
        External(decl) => external(decl),
        TypeSubstitution(decls) => node("type:=").each(decls, type_decl),
        TypeExtension(decl) => type_extension(decl),
        Exception(decl) => node("exception").child(extension(decl)),
        Module(decl) => module_decl(decl),
        RecursiveModules(decls) => node("rec").each(decls, module_decl),
        ModuleAlias {
            name: alias,
            target,
        } => node("alias").child(name(alias)).child(node(target)),
        ModuleType(decl) => module_type_decl(decl),
        Open(path) => node("open").child(node(path)),
        Include(included) => node("include").child(module_type(included)),
        Attribute(floating) => attribute(floating),
        Error => node("<error>"),
    };
    head.each(&item.attributes, attribute)
}

pub fn attribute(attribute: &Attribute) -> Sexp {
    node(format!("@{}", attribute.name.text)).each(&attribute.arguments, name)
}

fn external(decl: &External) -> Sexp {
    node("external")
        .child(name(&decl.name))
        .child(name(&decl.primitive))
        .child(ty(&decl.ty))
}

fn type_group(group: &TypeGroup) -> Sexp {
    node("type")
        .flag(!group.recursive, "nonrec")
        .each(&group.decls, type_decl)
}

fn type_decl(decl: &TypeDefinition) -> Sexp {
    let head = name(&decl.name)
        .each(&decl.params, type_param)
        .each(&decl.manifest, |manifest| node("=").child(ty(manifest)))
        .flag(decl.private, "private");
    match &decl.kind {
        TypeDeclKind::Abstract => head,
        TypeDeclKind::Variant(constructors) => {
            head.child(node("variant").each(constructors, constructor))
        }
        TypeDeclKind::Record(fields) => head.child(record(fields)),
        TypeDeclKind::Extensible => head.child(node("..")),
    }
}

fn type_param(param: &TypeParam) -> Sexp {
    match param.variance {
        None => type_variable(&param.name),
        Some(VarianceMark::Covariant) => node("+").child(type_variable(&param.name)),
        Some(VarianceMark::Contravariant) => node("-").child(type_variable(&param.name)),
    }
}

pub fn constructor(decl: &ConstructorDecl) -> Sexp {
    match &decl.args {
        ConstructorArgs::Tuple(types) => name(&decl.name).each(types, ty),
        ConstructorArgs::Record(fields) => name(&decl.name).child(record(fields)),
    }
}

fn record(fields: &[FieldDecl]) -> Sexp {
    node("record").each(fields, |field| {
        name(&field.name)
            .flag(field.mutable, "mutable")
            .child(ty(&field.ty))
    })
}

fn type_extension(decl: &TypeExtension) -> Sexp {
    let head = node("type+=")
        .child(node(&decl.path))
        .each(&decl.params, type_param);
    head.each(&decl.constructors, extension)
}

fn extension(decl: &ExtensionConstructor) -> Sexp {
    match decl {
        ExtensionConstructor::New(decl) => constructor(decl),
        ExtensionConstructor::Rebind { name: new, target } => {
            node("=").child(name(new)).child(node(target))
        }
    }
}

pub fn module_binding(module: &ModuleBinding) -> Sexp {
    node("module")
        .child(name(&module.name))
        .each(&module.params, functor_param)
        .each(&module.constraint, |constraint| {
            node(":").child(module_type(constraint))
        })
        .child(module_expr(&module.body))
}

fn module_decl(decl: &ModuleDecl) -> Sexp {
    let head = node("module")
        .child(name(&decl.name))
        .each(&decl.params, functor_param);
    head.child(module_type(&decl.ty))
}

fn module_type_decl(decl: &ModuleTypeDecl) -> Sexp {
    node("module-type")
        .child(name(&decl.name))
        .each(&decl.ty, module_type)
}

fn functor_param(param: &FunctorParam) -> Sexp {
    match param {
        FunctorParam::Unit(_) => node("()"),
        FunctorParam::Named(param, ty) => name(param).child(module_type(ty)),
    }
}

pub fn module_expr(module: &ModuleExpr) -> Sexp {
    use ModuleExprKind::*;
    match &module.kind {
        Path(path) => node(path),
        Struct(items) => node("struct").each(items, item),
        Functor(params, body) => node("functor")
            .each(params, functor_param)
            .child(module_expr(body)),
        Apply(functor, argument) => node("apply")
            .child(module_expr(functor))
            .each(argument.as_deref(), module_expr),
        Constraint(inner, ty) => node(":").child(module_expr(inner)).child(module_type(ty)),
        Error => node("<error>"),
    }
}

fn module_type(t: &ModuleTypeExpr) -> Sexp {
    use ModuleTypeKind::*;
    match &t.kind {
        Path(path) => node(path),
        Signature(items) => node("sig").each(items, sig_item),
        Functor(params, result) => node("functor")
            .each(params, functor_param)
            .child(module_type(result)),
        With(base, constraints) => node("with")
            .child(module_type(base))
            .each(constraints, constraint),
        TypeOf(module) => node("type-of").child(module_expr(module)),
        Error => node("<error>"),
    }
}

fn constraint(constraint: &WithConstraint) -> Sexp {
    let sign = |destructive: &bool| if *destructive { ":=" } else { "=" };
    match constraint {
        WithConstraint::Type {
            params,
            path,
            ty: t,
            destructive,
        } => {
            let head = node(format!("type{}", sign(destructive))).child(node(path));
            head.each(params, type_param).child(ty(t))
        }
        WithConstraint::Module {
            path,
            target,
            destructive,
        } => node(format!("module{}", sign(destructive)))
            .child(node(path))
            .child(node(target)),
    }
}
