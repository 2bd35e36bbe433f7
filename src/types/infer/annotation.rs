//! From types as they are written to types in the table.

use super::{Expected, Why};
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::ast::{self, Name, TypeKind};
use crate::types::lookup::did_you_mean;
use crate::types::print::count;
use crate::types::store::GENERIC;
use crate::types::typer::{TypeVars, Typer};
use crate::types::{ArrowLabel, Entry, Type, TypeCon, TypeDecl, TypeId, TypeList};

impl Typer<'_> {
    pub fn annotation(&mut self, written: &ast::TypeExpr) -> TypeId {
        match &written.kind {
            TypeKind::Any => match self.type_vars.level {
                Some(GENERIC) => self.types.var_at(GENERIC),
                Some(_) => self.types.fresh(),
                None => self.undeclared_variable("_", written.span),
            },
            TypeKind::Var(name) => self.named_variable(name),
            TypeKind::Arrow(label, param, result) => {
                let (label, mut param) = (ArrowLabel::from(label), self.annotation(param));
                if label.is_optional() {
                    param = self.types.con(TypeCon::OPTION, &[param]);
                }
                let result = self.annotation(result);
                self.types.add(Type::Arrow(label, param, result))
            }
            TypeKind::Tuple(parts) => {
                let parts = parts.iter().map(|part| self.annotation(part)).collect();
                self.types.add(Type::Tuple(parts))
            }
            TypeKind::Constr(path, args) => self.applied_type(path, args, written.span),
            TypeKind::Alias(inner, name) => self.aliased_type(inner, name),
            TypeKind::Poly(..) | TypeKind::LocallyAbstract(..) => {
                let label = "allowed only on a whole definition or a record field";
                self.error(
                    Code::UNSUPPORTED,
                    written.span,
                    "a polymorphic type cannot be written here",
                    label,
                );
                TypeId::ERROR
            }
            TypeKind::Error => TypeId::ERROR,
        }
    }

    /// The type in `val x : t`, where every variable is quantified.
    pub fn declared_scheme(&mut self, written: &ast::TypeExpr) -> TypeId {
        let vars = TypeVars {
            named: Vec::new(),
            level: Some(GENERIC),
        };
        self.with_type_vars(vars, |this| this.polymorphic_annotation(written).0)
    }

    /// A type that may start with `'a 'b.` or `type a b.`, and the generic variables of those.
    pub fn polymorphic_annotation(&mut self, written: &ast::TypeExpr) -> (TypeId, Vec<TypeId>) {
        let (TypeKind::Poly(names, body) | TypeKind::LocallyAbstract(names, body)) = &written.kind
        else {
            return (self.annotation(written), Vec::new());
        };
        let quantified: Vec<TypeId> = names.iter().map(|_| self.types.var_at(GENERIC)).collect();
        if matches!(written.kind, TypeKind::LocallyAbstract(..)) {
            let ty = self.scoped(|this| {
                names
                    .iter()
                    .zip(&quantified)
                    .for_each(|(name, &var)| this.name_type(name, var));
                this.annotation(body)
            });
            return (ty, quantified);
        }
        let start = self.type_vars.named.len();
        let named = names
            .iter()
            .map(|name| name.text.clone())
            .zip(quantified.iter().copied());
        self.type_vars.named.extend(named);
        let ty = self.annotation(body);
        self.type_vars.named.drain(start..start + names.len());
        (ty, quantified)
    }

    /// Lets `name` stand for the variable `var`, as `(type a)` does.
    pub fn name_type(&mut self, name: &Name, var: TypeId) {
        let con = self.types.declare(TypeDecl {
            manifest: Some(var),
            transparent: true,
            span: name.span,
            ..TypeDecl::new(name.text.clone(), self.scope.place.clone(), Vec::new())
        });
        self.observe_entry(&Entry::Type(con, false));
        self.scope.types.insert(name.text.clone(), con);
    }

    fn known_variable(&self, name: &Name) -> Option<TypeId> {
        self.type_vars
            .named
            .iter()
            .rfind(|(known, _)| *known == name.text)
            .map(|(_, ty)| *ty)
    }

    fn named_variable(&mut self, name: &Name) -> TypeId {
        if let Some(ty) = self.known_variable(name) {
            return ty;
        }
        let ty = match self.type_vars.level {
            Some(level) => self.types.var_at(level),
            None => self.undeclared_variable(&format!("'{}", name.text), name.span),
        };
        self.type_vars.named.push((name.text.clone(), ty));
        ty
    }

    fn undeclared_variable(&mut self, name: &str, span: Span) -> TypeId {
        let known = self
            .type_vars
            .named
            .iter()
            .map(|(known, _)| format!("'{known}").into());
        let help = did_you_mean(name, known).unwrap_or(
            "a type definition lists its variables before its name, as in `type 'a t = …`".into(),
        );
        let error = Diagnostic::error(
            Code::UNKNOWN_NAME,
            format!("unknown type variable `{name}`"),
        );
        self.report(
            error
                .primary(span, "not a parameter of this definition")
                .help(help),
        );
        TypeId::ERROR
    }

    fn aliased_type(&mut self, inner: &ast::TypeExpr, name: &Name) -> TypeId {
        let ty = self.annotation(inner);
        match (self.known_variable(name), self.type_vars.level) {
            (_, Some(level)) if level != GENERIC => {
                let var = self.named_variable(name);
                self.expect(
                    inner.span,
                    ty,
                    Expected::new(var, Why::Annotation(name.span)),
                );
            }
            (None, _) => self.type_vars.named.push((name.text.clone(), ty)),
            (Some(_), _) => self.error(
                Code::UNSUPPORTED,
                name.span,
                "recursive and constrained types are not supported",
                "this variable is already in use",
            ),
        }
        ty
    }

    fn applied_type(&mut self, path: &ast::Path, written: &[ast::TypeExpr], span: Span) -> TypeId {
        let mut args: TypeList = written.iter().map(|arg| self.annotation(arg)).collect();
        let Some(con) = self.find_type(path) else {
            return TypeId::ERROR;
        };
        let arity = self.types.decl(con).params.len();
        if let [
            only @ ast::TypeExpr {
                kind: TypeKind::Any,
                ..
            },
        ] = written
        {
            args.extend((1..arity).map(|_| self.annotation(only)));
        }
        if args.len() != arity {
            let message = format!("the type `{path}` takes {}", count(arity, "argument"));
            let mut error = Diagnostic::error(Code::ARITY, message)
                .primary(span, format!("this gives it {}", args.len()));
            if con == TypeCon::EVENT {
                error = error.help(
                    "write `('emitted, 'gathered) event`; \
                     a plain signal of `int` is `(int, int list) event`",
                );
            }
            self.report(error);
            return TypeId::ERROR;
        }
        let ty = self.types.con(con, &args);
        let expanded = self
            .types
            .decl(con)
            .transparent
            .then(|| self.types.expand_once(ty));
        expanded.flatten().unwrap_or(ty)
    }
}
