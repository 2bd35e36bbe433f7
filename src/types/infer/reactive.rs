//! Processes and the constructs that take time.

use super::pattern::Binders;
use super::signal::Reads;
use super::{Expected, FAILED, Inferred, TimeContext, Why};
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::ast::{self, ExprKind as Ast, SignalQuery};
use crate::types::print::count;
use crate::types::typed::{TypedConfig, TypedExpr, TypedExprKind, TypedHandler};
use crate::types::typer::Typer;
use crate::types::{TypeCon, TypeId};

impl Typer<'_> {
    pub(super) fn reactive(&mut self, expr: &ast::Expr, expected: Expected<'_>) -> Inferred {
        if let Some((verb, label)) = time_taken(&expr.kind) {
            self.takes_time(header(expr), verb, label);
        }
        match &expr.kind {
            Ast::Process(body) => self.process(body, expected),
            Ast::Run(process) => self.run(process),
            Ast::Pause => (TypedExprKind::Pause, TypeId::UNIT),
            Ast::Halt => (TypedExprKind::Halt, expected.ty),
            Ast::Nothing => (TypedExprKind::Nothing, TypeId::UNIT),
            Ast::Loop(body) => (
                TypedExprKind::Loop(Box::new(self.infer(body))),
                TypeId::UNIT,
            ),
            Ast::Par(branches) => self.parallel(branches, expr.span, expected),
            Ast::Signal(decl, body) => self.with_locals(|this| {
                let signals = this.signals(decl);
                signals
                    .iter()
                    .for_each(|signal| this.bind_local(&signal.binder, signal.ty));
                (
                    TypedExprKind::Signal(signals, Box::new(this.expr(body, expected))),
                    expected.ty,
                )
            }),
            Ast::Emit(signal, value) => self.emit(signal, value.as_deref(), expr.span),
            Ast::Query(query, signal) => {
                let (signal, _, gathered) = self.signal(signal);
                (
                    TypedExprKind::Query(*query, signal),
                    if *query == SignalQuery::PreStatus {
                        TypeId::BOOL
                    } else {
                        gathered
                    },
                )
            }
            Ast::Get {
                signal,
                pattern,
                body,
            } => self.with_locals(|this| this.get(signal, pattern, body, expected)),
            Ast::Present {
                config,
                then,
                otherwise,
            } => self.present(config, then.as_deref(), otherwise.as_deref(), expected),
            Ast::Await { immediate, config } => {
                let config = self.status_config(config, "an `await` without `in`");
                (
                    TypedExprKind::Await {
                        immediate: *immediate,
                        config,
                    },
                    TypeId::UNIT,
                )
            }
            Ast::AwaitIn {
                immediate,
                one,
                config,
                guard,
                body,
            } => self.with_locals(|this| {
                this.await_in((*immediate, *one), config, guard.as_deref(), body, expected)
            }),
            Ast::Until(body, handlers) => self.until(body, handlers, expected),
            Ast::When(body, config) => {
                let body = Box::new(self.expr(body, expected));
                (
                    TypedExprKind::When(body, self.status_config(config, "`do … when`")),
                    expected.ty,
                )
            }
            Ast::Control {
                body,
                config,
                guard,
            } => self.with_locals(|this| this.control(body, config, guard.as_deref(), expected)),
            _ => FAILED,
        }
    }

    pub(super) fn process(&mut self, body: &ast::Expr, expected: Expected<'_>) -> Inferred {
        let (ty, args) = self.shape(TypeCon::PROCESS, expected.ty);
        let body = self.in_context(TimeContext::Process, |this| {
            this.expr(body, expected.part(args[0]))
        });
        (TypedExprKind::Process(Box::new(body)), ty)
    }

    fn run(&mut self, process: &ast::Expr) -> Inferred {
        let process = Box::new(self.free_operand("the operand of `run`", process));
        let (ty, args) = self.shape(TypeCon::PROCESS, process.ty);
        if ty == process.ty {
            return (TypedExprKind::Run(process), args[0]);
        }
        let label = format!("this has type `{}`", self.show(process.ty));
        let (missing, result) = self.parameters(process.ty);
        let error = if !missing.is_empty() && self.types.head_con(result) == Some(TypeCon::PROCESS)
        {
            Diagnostic::error(
                Code::NOT_A_PROCESS,
                format!(
                    "this process needs {} before it can run",
                    count(missing.len(), "more argument")
                ),
            )
        } else {
            Diagnostic::error(Code::NOT_A_PROCESS, "only a process can be run")
                .help("call a function without `run`, or define it with `let process`")
        };
        self.report(error.primary(process.span, label));
        (TypedExprKind::Run(process), TypeId::ERROR)
    }

    /// Its operands tell whether a `||` was meant as "or", so they are checked first.
    fn parallel(&mut self, written: &[ast::Expr], span: Span, expected: Expected<'_>) -> Inferred {
        let branches: Vec<TypedExpr> = self.in_context(TimeContext::Process, |this| {
            written.iter().map(|branch| this.infer(branch)).collect()
        });
        let has = |con| {
            branches
                .iter()
                .any(|branch| self.types.head_con(branch.ty) == Some(con))
        };
        let (has_bool, has_unit) = (has(TypeCon::BOOL), has(TypeCon::UNIT));
        let wants_bool = self.types.head_con(expected.ty) == Some(TypeCon::BOOL);
        let operator = match written {
            [first, second, ..] if first.span.end <= second.span.start => {
                // With a space on each side the gap is the operator's width plus two.
                let margin = u32::from(second.span.start - first.span.end == 4);
                Span::new(
                    span.file,
                    first.span.end + margin,
                    second.span.start - margin,
                )
            }
            _ => span,
        };
        let is_allowed = matches!(self.context, TimeContext::Process);
        if wants_bool && !has_unit || has_bool && !is_allowed {
            let error = Diagnostic::error(
                Code::PARALLEL_OR,
                "`||` is parallel composition, not boolean \"or\"",
            );
            self.report(
                error
                    .primary(operator, "this runs both sides and gives `()`")
                    .help("write `or` in place of `||`"),
            );
            return (TypedExprKind::Par(branches), TypeId::ERROR);
        }
        if has_bool {
            self.boolean_par = Some(operator);
        }
        let Some(mut error) = self.timing_error(
            operator,
            "run branches in parallel",
            "this is parallel composition",
        ) else {
            return (TypedExprKind::Par(branches), TypeId::UNIT);
        };
        if !has_unit {
            error
                .help
                .insert(0, "for boolean \"or\", write `or` in place of `||`".into());
        }
        self.report(error);
        (TypedExprKind::Par(branches), TypeId::ERROR)
    }

    fn get(
        &mut self,
        signal: &ast::Expr,
        pattern: &ast::Pattern,
        body: &ast::Expr,
        expected: Expected<'_>,
    ) -> Inferred {
        let mut binders = Binders::default();
        let (signal, _, gathered) = self.signal(signal);
        let pattern = self.signal_pattern(pattern, &signal, gathered, &mut binders);
        self.bind_all(&binders);
        let body = Box::new(self.expr(body, expected));
        (
            TypedExprKind::Get {
                signal,
                pattern,
                body,
            },
            expected.ty,
        )
    }

    fn await_in(
        &mut self,
        (immediate, one): (bool, bool),
        config: &ast::Config,
        guard: Option<&ast::Expr>,
        body: &ast::Expr,
        expected: Expected<'_>,
    ) -> Inferred {
        let config = self.bound_config(config, if one { Reads::One } else { Reads::Gathered });
        let guard = guard.map(|guard| Box::new(self.guard(guard)));
        if one {
            self.check_await_one(&config, guard.as_deref(), immediate);
        }
        let body = Box::new(self.expr(body, expected));
        (
            TypedExprKind::AwaitIn {
                immediate,
                one,
                config,
                guard,
                body,
            },
            expected.ty,
        )
    }

    fn control(
        &mut self,
        body: &ast::Expr,
        config: &ast::Config,
        guard: Option<&ast::Expr>,
        expected: Expected<'_>,
    ) -> Inferred {
        let body = Box::new(self.expr(body, expected));
        let config = self.bound_config(config, Reads::Gathered);
        let guard = guard.map(|guard| Box::new(self.guard(guard)));
        (
            TypedExprKind::Control {
                body,
                config,
                guard,
            },
            expected.ty,
        )
    }

    /// A configuration of `construct`, which binds nothing.
    fn status_config(&mut self, config: &ast::Config, construct: &'static str) -> Box<TypedConfig> {
        self.with_locals(|this| this.bound_config(config, Reads::Status(construct)))
    }

    fn present(
        &mut self,
        config: &ast::Config,
        then: Option<&ast::Expr>,
        otherwise: Option<&ast::Expr>,
        mut expected: Expected<'_>,
    ) -> Inferred {
        if then.is_none() || otherwise.is_none() {
            expected = Expected::rule(TypeId::UNIT, "the missing branch of a `present` gives `()`");
        }
        self.with_locals(|this| {
            let config = this.bound_config(config, Reads::Status("`present`"));
            let [then, otherwise] = [then, otherwise].map(|side| {
                side.map(|side| Box::new(this.branch(side, &mut expected, "this branch")))
            });
            (
                TypedExprKind::Present {
                    config,
                    then,
                    otherwise,
                },
                expected.ty,
            )
        })
    }

    fn until(
        &mut self,
        body: &ast::Expr,
        written: &[ast::Handler],
        mut expected: Expected<'_>,
    ) -> Inferred {
        if let Some(bare) = written.iter().find(|handler| handler.body.is_none()) {
            expected = Expected::new(
                TypeId::UNIT,
                Why::Because(
                    bare.config.span,
                    "without `-> value`, this preemption gives `()`",
                ),
            );
        }
        let body = Box::new(self.branch(body, &mut expected, "the body"));
        let handlers = written.iter().map(|handler| {
            self.with_locals(|this| TypedHandler {
                config: *this.bound_config(&handler.config, Reads::Gathered),
                guard: handler.guard.as_ref().map(|guard| this.guard(guard)),
                body: handler
                    .body
                    .as_ref()
                    .map(|body| this.branch(body, &mut expected, "this handler")),
            })
        });
        (TypedExprKind::Until(body, handlers.collect()), expected.ty)
    }
}

/// For a construct that only a process may hold: what it does, and how to say so at its place.
fn time_taken(kind: &Ast) -> Option<(&'static str, &'static str)> {
    Some(match kind {
        Ast::Pause => ("pause", "this waits for the next instant"),
        Ast::Halt => ("halt", "this waits for ever"),
        Ast::Nothing => (
            "use `nothing`",
            "this is the empty process; the plain value is `()`",
        ),
        Ast::Run(_) => ("run a process", "this may take several instants"),
        Ast::Loop(_) => ("use `loop`", "this repeats from instant to instant"),
        Ast::Present { .. } => (
            "test a signal's presence",
            "absence is known only at the end of the instant",
        ),
        Ast::Await { .. } | Ast::AwaitIn { .. } => {
            ("await a signal", "this waits until the signal comes")
        }
        Ast::Get { .. } => (
            "read a signal's value",
            "the value is known only at the end of the instant",
        ),
        Ast::Until(..) => (
            "use `do … until`",
            "this watches a signal from instant to instant",
        ),
        Ast::When(..) => ("use `do … when`", "this waits while the signal is absent"),
        Ast::Control { .. } => (
            "use `control`",
            "this watches a signal from instant to instant",
        ),
        _ => return None,
    })
}

/// The part of a reactive construct to point at, without a body that may be long.
fn header(expr: &ast::Expr) -> Span {
    match &expr.kind {
        Ast::Present { config, .. } | Ast::AwaitIn { config, .. } => {
            expr.span.at_start().to(config.span)
        }
        Ast::Get { pattern, .. } => expr.span.at_start().to(pattern.span),
        _ => expr.span,
    }
}
