//! Signals: their declarations, emissions, and the configurations that watch them.

use super::pattern::Binders;
use super::{Expected, Inferred, Why};
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::ast::{self, Literal};
use crate::types::typed::{
    TypedConfig, TypedConfigKind, TypedExpr, TypedExprKind, TypedGather, TypedPattern,
    TypedPatternKind, TypedSignal,
};
use crate::types::typer::Typer;
use crate::types::{Type, TypeCon, TypeId};

/// What the pattern of a signal in a configuration matches.
#[derive(Clone, Copy)]
pub(super) enum Reads {
    /// The construct, named here, takes no patterns.
    Status(&'static str),
    Gathered,
    One,
}

impl Typer<'_> {
    /// Checks the signals of one declaration, without binding them.
    pub fn signals(&mut self, decl: &ast::SignalDecl) -> Vec<TypedSignal> {
        let declare = |(name, annotation): &(ast::Name, Option<ast::TypeExpr>)| {
            let emitted = self.types.fresh();
            let gathered = if decl.gather.is_some() {
                self.types.fresh()
            } else {
                self.types.con(TypeCon::LIST, &[emitted])
            };
            let ty = self.types.con(TypeCon::EVENT, &[emitted, gathered]);
            let mut why = Why::Unknown;
            if let Some(written) = annotation {
                let rule = match decl.gather {
                    Some(_) => "a signal has a type `('emitted, 'gathered) event`",
                    None => "a signal without `gather` has a type `('a, 'a list) event`",
                };
                let declared = self.annotation(written);
                self.expect(written.span, declared, Expected::rule(ty, rule));
                why = Why::Annotation(written.span);
            }
            let gather = decl
                .gather
                .as_deref()
                .map(|gather| Box::new(self.gather(gather, emitted, Expected::new(gathered, why))));
            TypedSignal {
                binder: self.binder(name),
                ty,
                gather,
            }
        };
        decl.signals.iter().map(declare).collect()
    }

    fn gather(
        &mut self,
        written: &ast::Gather,
        emitted: TypeId,
        gathered: Expected<'_>,
    ) -> TypedGather {
        let initial = self.operand("the default of a signal", &written.initial, gathered);
        let step = self.types.arrow(gathered.ty, gathered.ty);
        let why = Why::Because(
            initial.span,
            "the gather function adds an emitted value to a value like this",
        );
        let expected = Expected::new(self.types.arrow(emitted, step), why);
        let function = self.instantly("a gather function", |this| {
            this.argument(&written.function, expected)
        });
        TypedGather {
            memory: written.memory,
            initial,
            function,
        }
    }

    /// Checks an expression that must be a signal. Gives its emitted and gathered types too.
    pub(super) fn signal(&mut self, signal: &ast::Expr) -> (Box<TypedExpr>, TypeId, TypeId) {
        let signal = Box::new(self.free_operand("a signal", signal));
        let (ty, args) = self.shape(TypeCon::EVENT, signal.ty);
        if ty == signal.ty {
            self.gathered.push(args[1]);
            return (signal, args[0], args[1]);
        }
        let mut error = Diagnostic::error(Code::NOT_A_SIGNAL, "a signal is expected here").primary(
            signal.span,
            format!("this has type `{}`", self.show(signal.ty)),
        );
        match self.types.head(signal.ty) {
            Type::Con(TypeCon::BOOL, _) => error = error.help("test a boolean with `if`"),
            Type::Tuple(_) => {
                error = error.help("a value follows its signal without a comma: `emit s v`")
            }
            Type::Con(TypeCon::PROCESS, _) => {
                error = error.help("`run` starts a process and waits for its end")
            }
            _ => {}
        }
        self.report(error);
        (signal, TypeId::ERROR, TypeId::ERROR)
    }

    pub(super) fn emit(
        &mut self,
        signal: &ast::Expr,
        value: Option<&ast::Expr>,
        span: Span,
    ) -> Inferred {
        let (signal, emitted, _) = self.signal(signal);
        let expected = Expected::new(emitted, Why::Like(signal.span, "what this signal carries"));
        let value = value.map(|value| Box::new(self.operand("an emitted value", value, expected)));
        if value.is_none() && self.types.unify(TypeId::UNIT, emitted).is_err() {
            let error = Diagnostic::error(Code::EMIT_WITHOUT_VALUE, "this `emit` lacks its value")
                .primary(span, "without a value it emits `()`");
            let error = error.secondary(
                signal.span,
                format!("this signal carries `{}`", self.show(emitted)),
            );
            self.report(error.help("write the value after the signal, as in `emit s v`"));
        }
        (TypedExprKind::Emit(signal, value), TypeId::UNIT)
    }

    /// Checks a configuration and binds its variables.
    pub(super) fn bound_config(&mut self, config: &ast::Config, reads: Reads) -> Box<TypedConfig> {
        let mut binders = Binders::default();
        let config = self.config(config, reads, &mut binders);
        self.bind_all(&binders);
        config
    }

    fn config(
        &mut self,
        config: &ast::Config,
        reads: Reads,
        binders: &mut Binders,
    ) -> Box<TypedConfig> {
        let kind = match &config.kind {
            ast::ConfigKind::Signal(signal, pattern) => {
                self.config_signal(signal, pattern.as_deref(), reads, binders)
            }
            ast::ConfigKind::And(left, right) => TypedConfigKind::And(
                self.config(left, reads, binders),
                self.config(right, reads, binders),
            ),
            ast::ConfigKind::Or(left, right) => {
                let mut sides =
                    self.alternatives(&[left, right], binders, |this, side, binders| {
                        (this.config(side, reads, binders), side.span)
                    });
                let right = sides.remove(1);
                TypedConfigKind::Or(sides.remove(0), right)
            }
        };
        Box::new(TypedConfig {
            kind,
            span: config.span,
        })
    }

    fn config_signal(
        &mut self,
        signal: &ast::Expr,
        pattern: Option<&ast::Pattern>,
        reads: Reads,
        binders: &mut Binders,
    ) -> TypedConfigKind {
        let (signal, emitted, gathered) = self.signal(signal);
        let Some(pattern) = pattern else {
            return TypedConfigKind::Signal(signal, None);
        };
        let matched = match reads {
            Reads::Gathered => gathered,
            Reads::One => {
                let list = self.types.con(TypeCon::LIST, &[emitted]);
                let plain = self.types.con(TypeCon::EVENT, &[emitted, list]);
                self.expect(
                    signal.span,
                    signal.ty,
                    Expected::rule(
                        plain,
                        "`await one` picks from the list that a signal without `gather` collects",
                    ),
                );
                emitted
            }
            Reads::Status(construct) => {
                let error = Diagnostic::error(
                    Code::MISPLACED_PATTERN,
                    format!("{construct} cannot read the value of a signal"),
                );
                let error = error.primary(
                    pattern.span,
                    "the value is known only at the end of the instant",
                );
                self.report(error.help("write `await s(x) in …` to read it"));
                TypeId::ERROR
            }
        };
        let pattern = self.signal_pattern(pattern, &signal, matched, binders);
        TypedConfigKind::Signal(signal, Some(pattern))
    }

    pub(super) fn signal_pattern(
        &mut self,
        pattern: &ast::Pattern,
        signal: &TypedExpr,
        matched: TypeId,
        binders: &mut Binders,
    ) -> Box<TypedPattern> {
        let errors = self.diagnostics.len();
        let pattern = self.pattern(
            pattern,
            Expected::new(matched, Why::Like(signal.span, "the value of this signal")),
            binders,
        );
        let misses_list = self.types.head_con(matched) == Some(TypeCon::LIST)
            && self.types.head_con(pattern.ty) != Some(TypeCon::LIST);
        if let Some(error) = self.diagnostics[errors..]
            .last_mut()
            .filter(|error| misses_list && error.code == Code::TYPE_MISMATCH)
        {
            let help = "a signal gives the list of all values emitted in the instant; \
                        `await one s(…)` matches one of them";
            error.help.push(help.into());
        }
        Box::new(pattern)
    }

    pub(super) fn check_await_one(
        &mut self,
        config: &TypedConfig,
        guard: Option<&TypedExpr>,
        immediate: bool,
    ) {
        let TypedConfigKind::Signal(_, Some(pattern)) = &config.kind else {
            return self.error(
                Code::MISPLACED_PATTERN,
                config.span,
                "`await one` takes one signal and a pattern",
                "write `s(x)` here",
            );
        };
        let failing = guard
            .map(|guard| guard.span)
            .or(can_fail(pattern).then_some(pattern.span));
        if let Some(span) = failing.filter(|_| immediate) {
            let error = Diagnostic::error(
                Code::MISPLACED_PATTERN,
                "`await immediate one` must accept every value",
            )
            .primary(span, "this can refuse one");
            self.report(error.help("bind a variable and `match` on it, or drop `immediate`"));
        }
    }
}

fn can_fail(pattern: &TypedPattern) -> bool {
    match &pattern.kind {
        TypedPatternKind::Any
        | TypedPatternKind::Var(_)
        | TypedPatternKind::Literal(Literal::Unit)
        | TypedPatternKind::Error => false,
        TypedPatternKind::Literal(_)
        | TypedPatternKind::Range(..)
        | TypedPatternKind::List(_)
        | TypedPatternKind::Array(_) => true,
        TypedPatternKind::Tuple(parts) => parts.iter().any(can_fail),
        TypedPatternKind::Construct(constructor, args) => {
            constructor.info.constants + constructor.info.blocks != 1 || args.iter().any(can_fail)
        }
        TypedPatternKind::Record(fields) => fields.iter().any(|(_, field)| can_fail(field)),
        TypedPatternKind::Or(sides) => sides.iter().all(can_fail),
        TypedPatternKind::Alias(inner, _)
        | TypedPatternKind::AliasArguments(inner, ..)
        | TypedPatternKind::Lazy(inner) => can_fail(inner),
    }
}
