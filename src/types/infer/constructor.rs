//! Constructors in expressions and patterns.
//!
//! In a `.rml` file the arguments of `C of a * b` may also be given or bound as one tuple. The
//! value is flat all the same, so the tuple is taken apart or made anew.

use super::pattern::Binders;
use super::{Expected, FAILED, Inferred, Why};
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::ast::{self, Name};
use crate::types::lookup::{Qualifier, did_you_mean};
use crate::types::print::count;
use crate::types::typed::{
    Constructor, ResolvedPath, TypedCase, TypedExpr, TypedExprKind, TypedPattern, TypedPatternKind,
};
use crate::types::typer::Typer;
use crate::types::{ConstructorInfo, DeclKind, Namespace, Type, TypeCon, TypeId, TypeList, Types};

impl Typer<'_> {
    pub(super) fn construct(
        &mut self,
        path: &ast::Path,
        arg: Option<&ast::Expr>,
        span: Span,
        expected: Expected<'_>,
    ) -> Inferred {
        let Some(constructor) = self.find_constructor(path, expected.ty) else {
            return self.failed_construct(arg);
        };
        let info = constructor.info.clone();
        if constructor.extension.is_none() {
            self.check_public(info.owner, span, "built");
        }
        let (ty, types) = self.constructor_instance(&info, expected.ty);
        let why = self.argument_reason(&info, path, expected);
        let written = match (arg, types.len()) {
            (None, _) => &[],
            (
                Some(ast::Expr {
                    kind: ast::ExprKind::Tuple(parts),
                    ..
                }),
                0 | 2..,
            ) => parts.as_slice(),
            (Some(arg), 2..) if self.is_reactive => {
                let tuple = Expected::new(self.types.tuple(&types), why);
                let tuple = self.operand("an argument of a constructor", arg, tuple);
                return (self.unpack(constructor, tuple, &types, ty, span), ty);
            }
            (Some(arg), _) => std::slice::from_ref(arg),
        };
        if written.len() != types.len() {
            self.report_arity(&info, written.len(), span);
            return self.failed_construct(arg);
        }
        let args = self.instantly("an argument of a constructor", |this| {
            written
                .iter()
                .zip(types)
                .map(|(arg, ty)| this.argument(arg, Expected::new(ty, why)))
                .collect()
        });
        (TypedExprKind::Construct(constructor, args), ty)
    }

    fn failed_construct(&mut self, arg: Option<&ast::Expr>) -> Inferred {
        if let Some(arg) = arg {
            self.operand(
                "an argument of a constructor",
                arg,
                Expected::new(TypeId::ERROR, Why::Unknown),
            );
        }
        FAILED
    }

    /// The declaration decides the types of the arguments, unless they are all its parameters.
    fn argument_reason<'e>(
        &self,
        info: &ConstructorInfo,
        path: &'e ast::Path,
        expected: Expected<'e>,
    ) -> Why<'e> {
        let is_parametric = info.args.iter().all(|&arg| self.types.is_generic(arg));
        if is_parametric {
            expected.why
        } else {
            Why::Argument(path.name.span, Some(&path.name.text))
        }
    }

    /// `match tuple with (a, b) -> C (a, b)`
    fn unpack(
        &mut self,
        constructor: Constructor,
        tuple: TypedExpr,
        types: &[TypeId],
        result: TypeId,
        span: Span,
    ) -> TypedExprKind {
        let place = tuple.span;
        let (parts, args) = types
            .iter()
            .map(|&ty| {
                let binder = self.binder(&Name::new("_part", place));
                let var = TypedExprKind::Var {
                    path: ResolvedPath::local(binder.id),
                    definition: place,
                };
                (
                    TypedPattern {
                        kind: TypedPatternKind::Var(binder),
                        ty,
                        span: place,
                    },
                    TypedExpr {
                        kind: var,
                        ty,
                        span: place,
                    },
                )
            })
            .unzip();
        let pattern = TypedPattern {
            kind: TypedPatternKind::Tuple(parts),
            ty: tuple.ty,
            span: place,
        };
        let body = TypedExpr {
            kind: TypedExprKind::Construct(constructor, args),
            ty: result,
            span,
        };
        TypedExprKind::Match {
            scrutinee: Box::new(tuple),
            cases: vec![TypedCase {
                pattern,
                guard: None,
                body,
            }],
            handlers: Vec::new(),
        }
    }

    pub(super) fn cons(
        &mut self,
        head: &ast::Expr,
        tail: &ast::Expr,
        expected: Expected<'_>,
    ) -> Inferred {
        let (ty, args) = self.shape(TypeCon::LIST, expected.ty);
        let mut element = expected.part(args[0]);
        let args = self.instantly("an element", |this| {
            let head = this.branch(head, &mut element, "this element");
            vec![head, this.expr(tail, element.part(ty))]
        });
        (
            TypedExprKind::Construct(Constructor::predefined(self.types, TypeCon::LIST, 1), args),
            ty,
        )
    }

    pub(super) fn constructor_pattern(
        &mut self,
        path: &ast::Path,
        arg: Option<&ast::Pattern>,
        span: Span,
        expected: Expected<'_>,
        binders: &mut Binders,
    ) -> (TypedPatternKind, TypeId) {
        let Some(constructor) = self.find_constructor(path, expected.ty) else {
            return self.failed_pattern(arg, binders);
        };
        let (ty, types) = self.constructor_instance(&constructor.info, expected.ty);
        let why = self.argument_reason(&constructor.info, path, expected);
        let written = match (arg.map(|arg| (arg, &arg.kind)), types.len()) {
            (None, _) => &[],
            (Some((any, ast::PatternKind::Any)), _) => {
                return (wildcards(constructor, &types, any.span), ty);
            }
            (Some((_, ast::PatternKind::Tuple(parts))), 0 | 2..) => parts.as_slice(),
            (Some((arg, _)), 2..) if self.is_reactive => {
                let tuple = Expected::new(self.types.tuple(&types), why);
                let tuple = self.pattern(arg, tuple, binders);
                return (spread(&constructor, tuple, &types, ty).kind, ty);
            }
            (Some((arg, _)), _) => std::slice::from_ref(arg),
        };
        if written.len() != types.len() {
            self.report_arity(&constructor.info, written.len(), span);
            return self.failed_pattern(arg, binders);
        }
        let args = written
            .iter()
            .zip(types)
            .map(|(arg, ty)| self.pattern(arg, Expected::new(ty, why), binders));
        (TypedPatternKind::Construct(constructor, args.collect()), ty)
    }

    /// The type that a constructor makes, if possible `expected`, and those of its arguments.
    pub(super) fn constructor_instance(
        &mut self,
        info: &ConstructorInfo,
        expected: TypeId,
    ) -> (TypeId, TypeList) {
        let (ty, args) = self.shape(info.owner, expected);
        let params = self.types.get(info.result).children();
        (
            ty,
            info.args
                .iter()
                .map(|&arg| self.types.substitute(arg, &params, &args))
                .collect(),
        )
    }

    /// The constructor of that name in the expected type, or else the latest of that name.
    pub fn find_constructor(&mut self, path: &ast::Path, expected: TypeId) -> Option<Constructor> {
        let name = &path.name.text;
        let qualifier = self.qualifier(path)?;
        self.observe_cursor(Namespace::Constructor, name, &qualifier, Some(expected));
        let owner = self.defining_con(expected);
        let of_owner = owner.and_then(|owner| {
            let declared = || {
                self.types
                    .constructors(owner)
                    .iter()
                    .find(|info| info.name == *name)
                    .cloned()
            };
            let declared = || {
                declared()
                    .filter(|_| path.modules.is_empty())
                    .map(|info| Constructor {
                        info,
                        extension: None,
                    })
            };
            self.constructor_where(&qualifier, name, |found| found.info.owner == owner)
                .or_else(declared)
        });
        let found = of_owner.or_else(|| self.constructor_where(&qualifier, name, |_| true));
        match &found {
            Some(found) => self.refer(Namespace::Constructor, path.name.span, found.info.span),
            None => self.unknown_member(Namespace::Constructor, path, &qualifier, expected),
        }
        found
    }

    /// The first type constructor in the expansion of `ty` that has constructors or fields.
    pub fn defining_con(&mut self, ty: TypeId) -> Option<TypeCon> {
        let ty = self.types.expand_to_definition(ty);
        match *self.types.get(ty) {
            Type::Con(con, _) if !matches!(self.types.decl(con).kind, DeclKind::Abstract) => {
                Some(con)
            }
            _ => None,
        }
    }

    /// Reports a constructor or a field that neither the scope nor the type `known` has.
    pub(super) fn unknown_member(
        &mut self,
        namespace: Namespace,
        path: &ast::Path,
        qualifier: &Qualifier,
        known: TypeId,
    ) {
        let name = &path.name;
        // The type that an earlier error hides may have been one that has this member.
        let has_it = |con| {
            self.member_names(TypeCon(con), namespace)
                .contains(&name.text)
        };
        if self.types.is_error(known)
            && (self.has_many_errors() || (0..self.types.next_con().0).any(has_it))
        {
            return;
        }
        match self.defining_con(known) {
            Some(owner)
                if path.modules.is_empty() && !self.member_names(owner, namespace).is_empty() =>
            {
                self.not_a_member(namespace, name, owner)
            }
            _ => self.record_use(namespace, path, qualifier, None),
        }
    }

    pub(super) fn not_a_member(&mut self, namespace: Namespace, name: &Name, owner: TypeCon) {
        if &*name.text == "_" {
            return;
        }
        let message = format!(
            "the type `{}` has no {} `{}`",
            self.printer().con(owner),
            namespace.noun(),
            name.text
        );
        let mut error =
            Diagnostic::error(Code::UNKNOWN_NAME, message).primary(name.span, "not found");
        if !owner.is_predefined() {
            error = error.secondary(self.types.decl(owner).span, "the type is defined here");
        }
        error.help.extend(did_you_mean(
            &name.text,
            self.member_names(owner, namespace),
        ));
        self.report(error);
    }

    /// Refuses to have a value of a private type `done` at `span`.
    pub fn check_public(&mut self, con: TypeCon, span: Span, done: &str) {
        let decl = self.types.decl(con);
        if decl.private {
            let message = format!(
                "a value of the private type `{}` cannot be {done} here",
                self.printer().con(con)
            );
            let error = Diagnostic::error(Code::PRIVATE_TYPE, message)
                .primary(span, "")
                .secondary(decl.span, "declared private here");
            self.report(error.help("use a function of the module that defines it"));
        }
    }

    fn report_arity(&mut self, info: &ConstructorInfo, given: usize, span: Span) {
        let message = format!(
            "the constructor `{}` takes {}",
            info.name,
            count(info.arity(), "argument")
        );
        let given = if given == 0 {
            "none".into()
        } else {
            given.to_string()
        };
        let mut error =
            Diagnostic::error(Code::ARITY, message).primary(span, format!("this gives it {given}"));
        if info.span != Span::default() {
            error = error.secondary(info.span, "declared here");
        }
        self.report(error);
    }
}

impl Constructor {
    /// The constructor at `index` in `list` or `option`.
    pub fn predefined(types: &Types, con: TypeCon, index: usize) -> Constructor {
        Constructor {
            info: types.constructors(con)[index].clone(),
            extension: None,
        }
    }
}

pub(super) fn none(types: &Types, ty: TypeId, span: Span) -> TypedExpr {
    TypedExpr {
        kind: TypedExprKind::Construct(
            Constructor::predefined(types, TypeCon::OPTION, 0),
            Vec::new(),
        ),
        ty,
        span,
    }
}

pub(super) fn some(types: &Types, value: TypedExpr, ty: TypeId) -> TypedExpr {
    let span = value.span;
    TypedExpr {
        kind: TypedExprKind::Construct(
            Constructor::predefined(types, TypeCon::OPTION, 1),
            vec![value],
        ),
        ty,
        span,
    }
}

fn wildcards(constructor: Constructor, types: &[TypeId], span: Span) -> TypedPatternKind {
    TypedPatternKind::Construct(
        constructor,
        types
            .iter()
            .map(|&ty| TypedPattern {
                kind: TypedPatternKind::Any,
                ty,
                span,
            })
            .collect(),
    )
}

/// The pattern for values of type `ty` made by `constructor` whose arguments match `tuple`.
fn spread(
    constructor: &Constructor,
    tuple: TypedPattern,
    types: &[TypeId],
    ty: TypeId,
) -> TypedPattern {
    let span = tuple.span;
    let any = || wildcards(constructor.clone(), types, span);
    let kind = match tuple.kind {
        TypedPatternKind::Any => any(),
        TypedPatternKind::Tuple(parts) if parts.len() == types.len() => {
            TypedPatternKind::Construct(constructor.clone(), parts)
        }
        TypedPatternKind::Var(binder) => TypedPatternKind::AliasArguments(
            Box::new(TypedPattern {
                kind: any(),
                ty,
                span,
            }),
            binder,
            tuple.ty,
        ),
        TypedPatternKind::Alias(inner, binder) => TypedPatternKind::AliasArguments(
            Box::new(spread(constructor, *inner, types, ty)),
            binder,
            tuple.ty,
        ),
        TypedPatternKind::Or(sides) => TypedPatternKind::Or(
            sides
                .into_iter()
                .map(|side| spread(constructor, side, types, ty))
                .collect(),
        ),
        _ => TypedPatternKind::Error,
    };
    TypedPattern { kind, ty, span }
}
