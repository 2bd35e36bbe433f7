//! A walk over the whole syntax tree, in the order of the text.
//!
//! A pass overrides the methods for the nodes that it cares about, and calls the `walk_` function
//! of the same name to go below them.

use super::ast::*;

/// What a path names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PathKind {
    Value,
    Constructor,
    Field,
    Type,
    Module,
    ModuleType,
}

pub trait Visitor<'a>: Sized {
    /// Called for each use of a name, and not for its declaration.
    fn path(&mut self, _path: &'a Path, _namespace: PathKind) {}

    fn item(&mut self, item: &'a Item) {
        walk_item(self, item);
    }

    fn sig_item(&mut self, item: &'a SigItem) {
        walk_sig_item(self, item);
    }

    fn module_binding(&mut self, binding: &'a ModuleBinding) {
        walk_module_binding(self, binding);
    }

    fn module_decl(&mut self, decl: &'a ModuleDecl) {
        walk_module_decl(self, decl);
    }

    fn functor_param(&mut self, param: &'a FunctorParam) {
        if let FunctorParam::Named(_, ty) = param {
            self.module_type(ty);
        }
    }

    fn module_expr(&mut self, module: &'a ModuleExpr) {
        walk_module_expr(self, module);
    }

    fn module_type(&mut self, ty: &'a ModuleTypeExpr) {
        walk_module_type(self, ty);
    }

    fn ty(&mut self, ty: &'a TypeExpr) {
        walk_type(self, ty);
    }

    fn pattern(&mut self, pattern: &'a Pattern) {
        walk_pattern(self, pattern);
    }

    fn expr(&mut self, expr: &'a Expr) {
        walk_expr(self, expr);
    }
}

pub fn walk_item<'a>(v: &mut impl Visitor<'a>, item: &'a Item) {
    match &item.kind {
        ItemKind::Let { bindings, .. } => bindings.iter().for_each(|b| binding(v, b)),
        ItemKind::Expr(expr) => v.expr(expr),
        ItemKind::Signal(decl) => signals(v, decl),
        ItemKind::Type(group) => type_decls(v, &group.decls),
        ItemKind::TypeExtension(extension) => type_extension(v, extension),
        ItemKind::Exception(exception) => extension(v, exception),
        ItemKind::External(external) => v.ty(&external.ty),
        ItemKind::Module(binding) => v.module_binding(binding),
        ItemKind::RecursiveModules(bindings) => bindings.iter().for_each(|b| v.module_binding(b)),
        ItemKind::ModuleType(decl) => decl.ty.iter().for_each(|ty| v.module_type(ty)),
        ItemKind::Open(module) | ItemKind::Include(module) => v.module_expr(module),
        ItemKind::Attribute(_) | ItemKind::Error => {}
    }
}

pub fn walk_sig_item<'a>(v: &mut impl Visitor<'a>, item: &'a SigItem) {
    use SigItemKind::*;
    match &item.kind {
        Value { ty, .. } => v.ty(ty),
        External(external) => v.ty(&external.ty),
        Type(TypeGroup { decls, .. }) | TypeSubstitution(decls) => type_decls(v, decls),
        TypeExtension(extension) => type_extension(v, extension),
        Exception(exception) => extension(v, exception),
        Module(decl) => v.module_decl(decl),
        RecursiveModules(decls) => decls.iter().for_each(|decl| v.module_decl(decl)),
        ModuleAlias { target, .. } | Open(target) => v.path(target, PathKind::Module),
        ModuleType(decl) => decl.ty.iter().for_each(|ty| v.module_type(ty)),
        Include(ty) => v.module_type(ty),
        Attribute(_) | Error => {}
    }
}

pub fn walk_module_binding<'a>(v: &mut impl Visitor<'a>, binding: &'a ModuleBinding) {
    binding
        .params
        .iter()
        .for_each(|param| v.functor_param(param));
    binding.constraint.iter().for_each(|ty| v.module_type(ty));
    v.module_expr(&binding.body);
}

pub fn walk_module_decl<'a>(v: &mut impl Visitor<'a>, decl: &'a ModuleDecl) {
    decl.params.iter().for_each(|param| v.functor_param(param));
    v.module_type(&decl.ty);
}

pub fn walk_module_expr<'a>(v: &mut impl Visitor<'a>, module: &'a ModuleExpr) {
    match &module.kind {
        ModuleExprKind::Path(path) => v.path(path, PathKind::Module),
        ModuleExprKind::Struct(items) => items.iter().for_each(|item| v.item(item)),
        ModuleExprKind::Functor(params, body) => {
            params.iter().for_each(|param| v.functor_param(param));
            v.module_expr(body);
        }
        ModuleExprKind::Apply(functor, argument) => {
            [functor]
                .into_iter()
                .chain(argument)
                .for_each(|module| v.module_expr(module));
        }
        ModuleExprKind::Constraint(module, ty) => {
            v.module_expr(module);
            v.module_type(ty);
        }
        ModuleExprKind::Error => {}
    }
}

pub fn walk_module_type<'a>(v: &mut impl Visitor<'a>, ty: &'a ModuleTypeExpr) {
    match &ty.kind {
        ModuleTypeKind::Path(path) => v.path(path, PathKind::ModuleType),
        ModuleTypeKind::Signature(items) => items.iter().for_each(|item| v.sig_item(item)),
        ModuleTypeKind::Functor(params, result) => {
            params.iter().for_each(|param| v.functor_param(param));
            v.module_type(result);
        }
        ModuleTypeKind::With(base, constraints) => {
            v.module_type(base);
            for constraint in constraints {
                match constraint {
                    WithConstraint::Type { ty, .. } => v.ty(ty),
                    WithConstraint::Module { target, .. } => v.path(target, PathKind::Module),
                }
            }
        }
        ModuleTypeKind::TypeOf(module) => v.module_expr(module),
        ModuleTypeKind::Error => {}
    }
}

pub fn walk_type<'a>(v: &mut impl Visitor<'a>, ty: &'a TypeExpr) {
    use TypeKind::*;
    match &ty.kind {
        Any | Var(_) | Error => {}
        Arrow(_, argument, result) => [argument, result].into_iter().for_each(|ty| v.ty(ty)),
        Tuple(parts) => parts.iter().for_each(|ty| v.ty(ty)),
        Constr(path, arguments) => {
            arguments.iter().for_each(|ty| v.ty(ty));
            v.path(path, PathKind::Type);
        }
        Alias(inner, _) | Poly(_, inner) | LocallyAbstract(_, inner) => v.ty(inner),
    }
}

pub fn walk_pattern<'a>(v: &mut impl Visitor<'a>, pattern: &'a Pattern) {
    use PatternKind::*;
    match &pattern.kind {
        Any | Var(_) | Literal(_) | Range(..) | Error => {}
        Tuple(parts) | List(parts) | Array(parts) | Or(parts) => {
            parts.iter().for_each(|part| v.pattern(part));
        }
        Construct(path, argument) => {
            v.path(path, PathKind::Constructor);
            argument.iter().for_each(|argument| v.pattern(argument));
        }
        Cons(head, tail) => [head, tail].into_iter().for_each(|part| v.pattern(part)),
        Record { fields, .. } => fields.iter().for_each(|field| {
            v.path(&field.label, PathKind::Field);
            v.pattern(&field.value);
        }),
        Alias(inner, _) | Lazy(inner) | Exception(inner) => v.pattern(inner),
        Constraint(inner, ty) => {
            v.pattern(inner);
            v.ty(ty);
        }
        Open(path, inner) => {
            v.path(path, PathKind::Module);
            v.pattern(inner);
        }
    }
}

pub fn walk_expr<'a>(v: &mut impl Visitor<'a>, expr: &'a Expr) {
    use ExprKind::*;
    match &expr.kind {
        Literal(_) | Unreachable | Pause | Halt | Nothing | Error => {}
        Var(path) => v.path(path, PathKind::Value),
        Construct(path, argument) => {
            v.path(path, PathKind::Constructor);
            each(v, argument);
        }
        Tuple(parts) | List(parts) | Array(parts) | Seq(parts) | Par(parts) => {
            parts.iter().for_each(|part| v.expr(part));
        }
        Prefix(_, e) | Assert(e) | Lazy(e) | Process(e) | Run(e) | Loop(e) | Query(_, e) => {
            v.expr(e)
        }
        Cons(a, b) | Index(_, a, b) | Infix(a, _, b) | While(a, b) => each(v, [a, b]),
        SetIndex(_, a, b, c) => each(v, [a, b, c]),
        If(a, b, c) => each(v, [a, b].into_iter().chain(c)),
        Emit(signal, value) => each(v, [signal].into_iter().chain(value)),
        Record { base, fields } => {
            each(v, base);
            for field in fields {
                v.path(&field.label, PathKind::Field);
                v.expr(&field.value);
            }
        }
        Field(record, label) => {
            v.expr(record);
            v.path(label, PathKind::Field);
        }
        SetField(record, label, value) => {
            v.expr(record);
            v.path(label, PathKind::Field);
            v.expr(value);
        }
        Apply(function, arguments) => {
            v.expr(function);
            arguments
                .iter()
                .for_each(|argument| v.expr(&argument.value));
        }
        For(each) => [&each.from, &each.to, &each.body]
            .into_iter()
            .for_each(|e| v.expr(e)),
        Constraint(inner, ty) => {
            v.expr(inner);
            v.ty(ty);
        }
        Coerce { expr, from, to } => {
            v.expr(expr);
            from.iter().chain([to]).for_each(|ty| v.ty(ty));
        }
        Function(arms) => cases(v, arms),
        Match(subject, arms) | Try(subject, arms) => {
            v.expr(subject);
            cases(v, arms);
        }
        Fun { body, .. }
        | Proc { body, .. }
        | Let { body, .. }
        | LetOperator { body, .. }
        | LetModule(_, body)
        | LetException(_, body)
        | Open(_, body)
        | Signal(_, body)
        | Get { body, .. } => {
            binder(v, &expr.kind);
            v.expr(body);
        }
        Present { .. } | Await { .. } | AwaitIn { .. } | Until(..) | When(..) | Control { .. } => {
            watcher(v, &expr.kind);
        }
    }
}

/// What a construct binds for its body.
fn binder<'a>(v: &mut impl Visitor<'a>, kind: &'a ExprKind) {
    match kind {
        ExprKind::Fun {
            params: list,
            result,
            ..
        } => {
            params(v, list);
            result.iter().for_each(|ty| v.ty(ty));
        }
        ExprKind::Proc { params: list, .. } => params(v, list),
        ExprKind::Let { bindings, .. } => bindings.iter().for_each(|b| binding(v, b)),
        ExprKind::LetOperator { bindings, .. } => {
            bindings.iter().for_each(|b| binding(v, &b.binding))
        }
        ExprKind::LetModule(binding, _) => v.module_binding(binding),
        ExprKind::LetException(decl, _) => constructor(v, decl),
        ExprKind::Open(module, _) => v.module_expr(module),
        ExprKind::Signal(decl, _) => signals(v, decl),
        ExprKind::Get {
            signal, pattern, ..
        } => {
            v.expr(signal);
            v.pattern(pattern);
        }
        _ => {}
    }
}

/// The constructs that hold an event configuration.
fn watcher<'a>(v: &mut impl Visitor<'a>, kind: &'a ExprKind) {
    match kind {
        ExprKind::Present {
            config: c,
            then,
            otherwise,
        } => {
            config(v, c);
            each(v, then.iter().chain(otherwise));
        }
        ExprKind::Await { config: c, .. } => config(v, c),
        ExprKind::AwaitIn {
            config: c,
            guard,
            body,
            ..
        } => {
            config(v, c);
            each(v, guard.iter().chain([body]));
        }
        ExprKind::Until(body, handlers) => {
            v.expr(body);
            for handler in handlers {
                config(v, &handler.config);
                handler
                    .guard
                    .iter()
                    .chain(&handler.body)
                    .for_each(|e| v.expr(e));
            }
        }
        ExprKind::When(body, c) => {
            v.expr(body);
            config(v, c);
        }
        ExprKind::Control {
            body,
            config: c,
            guard,
        } => {
            v.expr(body);
            config(v, c);
            each(v, guard);
        }
        _ => {}
    }
}

fn each<'a>(v: &mut impl Visitor<'a>, exprs: impl IntoIterator<Item = &'a Box<Expr>>) {
    exprs.into_iter().for_each(|expr| v.expr(expr));
}

fn config<'a>(v: &mut impl Visitor<'a>, c: &'a Config) {
    match &c.kind {
        ConfigKind::Signal(signal, pattern) => {
            v.expr(signal);
            pattern.iter().for_each(|pattern| v.pattern(pattern));
        }
        ConfigKind::And(a, b) | ConfigKind::Or(a, b) => {
            [a, b].into_iter().for_each(|c| config(v, c))
        }
    }
}

fn cases<'a>(v: &mut impl Visitor<'a>, cases: &'a [Case]) {
    for case in cases {
        v.pattern(&case.pattern);
        case.guard
            .iter()
            .chain([&case.body])
            .for_each(|expr| v.expr(expr));
    }
}

fn binding<'a>(v: &mut impl Visitor<'a>, binding: &'a Binding) {
    v.pattern(&binding.pattern);
    params(v, &binding.params);
    binding.annotation.iter().for_each(|ty| v.ty(ty));
    v.expr(&binding.body);
}

fn params<'a>(v: &mut impl Visitor<'a>, params: &'a [Param]) {
    for param in params {
        if let ParamKind::Value {
            pattern, default, ..
        } = &param.kind
        {
            v.pattern(pattern);
            each(v, default);
        }
    }
}

fn signals<'a>(v: &mut impl Visitor<'a>, decl: &'a SignalDecl) {
    decl.signals
        .iter()
        .flat_map(|(_, ty)| ty)
        .for_each(|ty| v.ty(ty));
    if let Some(gather) = &decl.gather {
        v.expr(&gather.initial);
        v.expr(&gather.function);
    }
}

fn type_decls<'a>(v: &mut impl Visitor<'a>, decls: &'a [TypeDefinition]) {
    for decl in decls {
        decl.manifest.iter().for_each(|ty| v.ty(ty));
        match &decl.kind {
            TypeDeclKind::Variant(constructors) => {
                constructors.iter().for_each(|c| constructor(v, c))
            }
            TypeDeclKind::Record(fields) => fields.iter().for_each(|field| v.ty(&field.ty)),
            TypeDeclKind::Abstract | TypeDeclKind::Extensible => {}
        }
    }
}

fn constructor<'a>(v: &mut impl Visitor<'a>, decl: &'a ConstructorDecl) {
    match &decl.args {
        ConstructorArgs::Tuple(types) => types.iter().for_each(|ty| v.ty(ty)),
        ConstructorArgs::Record(fields) => fields.iter().for_each(|field| v.ty(&field.ty)),
    }
}

fn type_extension<'a>(v: &mut impl Visitor<'a>, decl: &'a TypeExtension) {
    v.path(&decl.path, PathKind::Type);
    decl.constructors
        .iter()
        .for_each(|constructor| extension(v, constructor));
}

fn extension<'a>(v: &mut impl Visitor<'a>, decl: &'a ExtensionConstructor) {
    match decl {
        ExtensionConstructor::New(decl) => constructor(v, decl),
        ExtensionConstructor::Rebind { target, .. } => v.path(target, PathKind::Constructor),
    }
}
