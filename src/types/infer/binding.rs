//! `let`: where types become polymorphic.

use super::expansive::is_value;
use super::function::Lambda;
use super::pattern::Binders;
use super::{Expected, Inferred, Why};
use crate::source::{Code, Diagnostic};
use crate::syntax::ast::{self, Name, TypeKind};
use crate::types::typed::{
    Binder, Symbol, TypedBinding, TypedExpr, TypedExprKind, TypedPattern, TypedPatternKind,
};
use crate::types::typer::Typer;
use crate::types::{MAX_TYPE_DEPTH, MAX_TYPE_SIZE, TypeId};

/// The left side of a binding, and the variables that its annotation quantifies.
struct BindingHead<'e> {
    pattern: TypedPattern,
    expected: Expected<'e>,
    quantified: Vec<TypeId>,
}

impl Typer<'_> {
    pub(super) fn let_in(
        &mut self,
        recursive: bool,
        bindings: &[ast::Binding],
        body: &ast::Expr,
        expected: Expected<'_>,
    ) -> Inferred {
        let (bindings, bound) = self.bindings(recursive, bindings);
        let body = Box::new(self.with_locals(|this| {
            bound
                .iter()
                .for_each(|(binder, ty)| this.bind_local(binder, *ty));
            this.expr(body, expected)
        }));
        (
            TypedExprKind::Let {
                recursive,
                bindings,
                body,
            },
            expected.ty,
        )
    }

    /// Checks the bindings of one `let`. Gives the names that they bind with their type schemes.
    pub fn bindings(
        &mut self,
        recursive: bool,
        written: &[ast::Binding],
    ) -> (Vec<TypedBinding>, Vec<(Binder, TypeId)>) {
        let mut binders = Binders::default();
        let height = self.locals.height();
        self.types.level += 1;
        let heads: Vec<BindingHead> = written
            .iter()
            .map(|binding| self.head(binding, recursive, &mut binders))
            .collect();
        self.check_binders(&binders);
        if recursive {
            binders
                .list
                .iter()
                .for_each(|(binder, ty)| self.bind_local(binder, *ty));
        }
        let bindings: Vec<TypedBinding> = written
            .iter()
            .zip(heads)
            .map(|(binding, head)| self.binding(binding, head, recursive))
            .collect();
        self.types.level -= 1;
        self.locals.truncate(height);
        if recursive {
            self.check_recursion(&bindings);
        }
        for binding in bindings.iter().filter(|binding| !binding.is_pure) {
            self.types.weaken(binding.pattern.ty);
        }
        self.generalize_all(&mut binders);
        (bindings, binders.list)
    }

    /// Checks an expression at top level, as `let _ = expr` would.
    pub fn phrase_expr(&mut self, expr: &ast::Expr) -> TypedExpr {
        let typed = self.deeper(|this| this.infer(expr));
        if !is_value(&typed) {
            self.types.weaken(typed.ty);
        }
        self.types.generalize(typed.ty);
        typed
    }

    pub(super) fn generalize_all(&mut self, binders: &mut Binders) {
        for (binder, ty) in &mut binders.list {
            if !self.types.generalize(*ty) {
                *ty = TypeId::ERROR;
                // What is built from it tends to outgrow the limit again.
                if self
                    .diagnostics
                    .iter()
                    .rev()
                    .any(|error| error.code == Code::TYPE_TOO_LARGE)
                {
                    continue;
                }
                let error = Diagnostic::error(
                    Code::TYPE_TOO_LARGE,
                    format!("the type of `{}` is too large", binder.name),
                );
                let limits =
                    format!("a type may have {MAX_TYPE_SIZE} parts, nested {MAX_TYPE_DEPTH} deep");
                self.report(
                    error
                        .primary(binder.span, "")
                        .note(limits)
                        .help("declare a record or a variant for the part that repeats"),
                );
            }
        }
    }

    fn head<'e>(
        &mut self,
        binding: &'e ast::Binding,
        recursive: bool,
        binders: &mut Binders,
    ) -> BindingHead<'e> {
        let (expected, quantified) = match &binding.annotation {
            Some(written) if binding.params.is_empty() => {
                let (ty, quantified) = self.polymorphic_annotation(written);
                (Expected::new(ty, Why::Annotation(written.span)), quantified)
            }
            _ => {
                let ty = if recursive {
                    self.outline(&binding.params, binding.process, &binding.body)
                } else {
                    self.types.fresh()
                };
                let reason = match binding.pattern.kind {
                    ast::PatternKind::Var(_) => "the recursive uses of this name",
                    _ => "this pattern",
                };
                let is_silent =
                    !recursive && matches!(binding.pattern.kind, ast::PatternKind::Var(_));
                (
                    Expected::new(
                        ty,
                        if is_silent {
                            Why::Unknown
                        } else {
                            Why::Like(binding.pattern.span, reason)
                        },
                    ),
                    Vec::new(),
                )
            }
        };
        let is_variable = matches!(binding.pattern.kind, ast::PatternKind::Var(_));
        let matched = if quantified.is_empty() || is_variable {
            expected
        } else {
            expected.part(TypeId::ERROR)
        };
        let pattern = self.pattern(&binding.pattern, matched, binders);
        if (recursive || !quantified.is_empty())
            && !matches!(
                pattern.kind,
                TypedPatternKind::Var(_) | TypedPatternKind::Error
            )
        {
            let what = if recursive {
                "`let rec`"
            } else {
                "a polymorphic annotation"
            };
            self.error(
                Code::LET_REC,
                pattern.span,
                format!("{what} needs a name on the left of `=`"),
                "this is a pattern",
            );
        }
        BindingHead {
            pattern,
            expected,
            quantified,
        }
    }

    fn binding(
        &mut self,
        written: &ast::Binding,
        head: BindingHead<'_>,
        recursive: bool,
    ) -> TypedBinding {
        let name = match &written.pattern.kind {
            ast::PatternKind::Var(name) => Some(name),
            _ => None,
        };
        let height = self.defining.len();
        self.defining.extend(name.filter(|_| !recursive).cloned());
        let check = |this: &mut Self| match &written.annotation {
            Some(ast::TypeExpr {
                kind: TypeKind::Poly(names, _),
                ..
            }) => {
                let names = names
                    .iter()
                    .map(|name| Some(format!("'{}", name.text).into()))
                    .collect();
                this.polymorphic(
                    head.expected,
                    &head.quantified,
                    names,
                    |this, expected, _| this.right_side(written, name, expected),
                )
            }
            Some(ast::TypeExpr {
                kind: TypeKind::LocallyAbstract(names, _),
                ..
            }) => this.scoped(|this| {
                let texts = names.iter().map(|name| Some(name.text.clone())).collect();
                this.polymorphic(
                    head.expected,
                    &head.quantified,
                    texts,
                    |this, expected, vars| {
                        names
                            .iter()
                            .zip(vars)
                            .for_each(|(name, &var)| this.name_type(name, var));
                        this.right_side(written, name, expected)
                    },
                )
            }),
            _ => this.right_side(written, name, head.expected),
        };
        let value = if recursive {
            self.instantly("a recursive definition", check)
        } else {
            check(self)
        };
        self.defining.truncate(height);
        TypedBinding {
            pattern: head.pattern,
            is_pure: is_value(&value),
            is_quantified: !head.quantified.is_empty(),
            value,
            span: written.span,
            attributes: written.attributes.clone(),
        }
    }

    pub(super) fn right_side(
        &mut self,
        binding: &ast::Binding,
        name: Option<&Name>,
        expected: Expected<'_>,
    ) -> TypedExpr {
        let ast::Binding {
            params,
            process,
            body,
            ..
        } = binding;
        if params.is_empty()
            && !process
            && !matches!(
                body.kind,
                ast::ExprKind::Fun { .. } | ast::ExprKind::Function(_)
            )
        {
            return if binding.annotation.is_some() {
                self.argument(body, expected)
            } else {
                self.expr(body, expected)
            };
        }
        let result = binding.annotation.as_ref().filter(|_| !params.is_empty());
        let inferred = self.function(
            Lambda {
                name,
                params,
                result,
                process: *process,
                body,
            },
            expected,
        );
        let span = params
            .first()
            .map_or(body.span, |first| first.span.to(body.span));
        self.conclude(inferred, span, expected)
    }

    /// Checks an expression that must have the expected type whatever the variables `quantified`
    /// stand for. `check` gets the type with rigid variables, called `names`, in their place.
    pub(super) fn polymorphic(
        &mut self,
        expected: Expected<'_>,
        quantified: &[TypeId],
        names: Vec<Option<Symbol>>,
        check: impl FnOnce(&mut Self, Expected<'_>, &[TypeId]) -> TypedExpr,
    ) -> TypedExpr {
        self.types.level += 1;
        let vars: Vec<TypeId> = names
            .into_iter()
            .map(|name| self.types.rigid(name))
            .collect();
        let ty = self.types.substitute(expected.ty, quantified, &vars);
        let value = check(self, expected.part(ty), &vars);
        self.types.level -= 1;
        if !is_value(&value) {
            self.types.weaken(ty);
        }
        if vars.iter().any(|&var| {
            self.types
                .var_state(var)
                .is_some_and(|state| state.level <= self.types.level)
        }) {
            let error = Diagnostic::error(
                Code::NOT_POLYMORPHIC,
                "this expression cannot be polymorphic",
            );
            let error = error.primary(
                value.span,
                "it is computed once, and could store a value of one type",
            );
            self.report(error.help("make it a function, as in `fun x -> … x`"));
        }
        self.types.generalize(ty);
        value
    }
}
