//! The typed tree as text: a node a line with its type, and its parts indented below it.
//!
//! Names are those of the source and type variables are named afresh in each item, so an edit to
//! one definition changes only that definition's lines.

use std::fmt::Write;

use super::TypePrinter;
use super::signature::value_name;
use crate::types::typed::{
    Direction, IndexKind, ResolvedPath, SignalQuery, TypedBinding, TypedCase, TypedConfig,
    TypedConfigKind, TypedExpr, TypedExprKind, TypedItemKind, TypedModule, TypedPattern,
    TypedPatternKind, TypedSignal, TypedStructure,
};
use crate::types::{ArrowLabel, Checker, TypeId, Unit};

/// Lines are indented no further than this, which keeps the text linear in the tree.
const MAX_INDENT: usize = 100;

struct Dumper<'a> {
    checker: &'a Checker,
    printer: TypePrinter<'a>,
    out: String,
    depth: usize,
}

pub fn dump(checker: &Checker, unit: &Unit) -> String {
    let mut printer = TypePrinter::new(&checker.types, &unit.scope.place);
    printer.numbers_homonyms = false;
    let mut dumper = Dumper {
        checker,
        printer,
        out: String::new(),
        depth: 0,
    };
    dumper.structure(&unit.structure);
    dumper.out
}

impl Dumper<'_> {
    fn structure(&mut self, structure: &TypedStructure) {
        for item in &structure.items {
            self.printer.forget_variables();
            self.printer.weak.clear();
            match &item.kind {
                TypedItemKind::Let {
                    recursive,
                    bindings,
                } => self.bindings(*recursive, bindings),
                TypedItemKind::Expr(expr) => self.expr(expr),
                TypedItemKind::Signal(signals) => self.signals(signals),
                TypedItemKind::External {
                    binder,
                    ty,
                    primitive,
                    ..
                } => self.typed(
                    &format!("external {} {primitive:?}", value_name(&binder.name)),
                    *ty,
                    |_| {},
                ),
                TypedItemKind::Exception(decl) => self.exception(decl),
                TypedItemKind::Module(binder, module) => self
                    .node(&format!("module {}", binder.name), |this| {
                        this.module(module)
                    }),
                TypedItemKind::Attribute(attribute) => {
                    self.node(&format!("attribute {}", attribute.name.text), |_| {})
                }
            }
        }
    }

    fn exception(&mut self, decl: &crate::types::typed::ExceptionDecl) {
        let text = match &decl.alias {
            Some(target) => format!("{} = {}", decl.binder.name, self.path(target)),
            None => self.printer.constructor(&decl.info),
        };
        self.node(&format!("exception {text}"), |_| {});
    }

    fn module(&mut self, module: &TypedModule) {
        match module {
            TypedModule::Path(path) => self.node(&self.path(path), |_| {}),
            TypedModule::Struct(structure) => self.node("struct", |this| this.structure(structure)),
            TypedModule::Functor(param, body) => self.node(
                &format!(
                    "functor ({})",
                    param.as_ref().map_or("", |binder| &binder.name)
                ),
                |this| this.module(body),
            ),
            TypedModule::Apply(functor, argument) => self.node("apply", |this| {
                [functor]
                    .into_iter()
                    .chain(argument)
                    .for_each(|part| this.module(part))
            }),
            TypedModule::Error => self.node("error", |_| {}),
        }
    }

    fn bindings(&mut self, recursive: bool, bindings: &[TypedBinding]) {
        for (at, binding) in bindings.iter().enumerate() {
            let keyword = if at > 0 {
                "and"
            } else if recursive {
                "let rec"
            } else {
                "let"
            };
            self.node(keyword, |this| {
                this.pattern(&binding.pattern);
                this.expr(&binding.value);
            });
        }
    }

    fn signals(&mut self, signals: &[TypedSignal]) {
        for signal in signals {
            self.typed(
                &format!("signal {}", signal.binder.name),
                signal.ty,
                |this| {
                    let Some(gather) = &signal.gather else { return };
                    this.node(if gather.memory { "memory" } else { "default" }, |this| {
                        this.expr(&gather.initial)
                    });
                    this.node("gather", |this| this.expr(&gather.function));
                },
            );
        }
    }

    /// What a `let` or its like binds comes first, then its body at the same depth.
    fn expr(&mut self, mut expr: &TypedExpr) {
        loop {
            match &expr.kind {
                TypedExprKind::Let {
                    recursive,
                    bindings,
                    ..
                } => self.bindings(*recursive, bindings),
                TypedExprKind::Signal(signals, _) => self.signals(signals),
                TypedExprKind::LetException(decl, _) => self.exception(decl),
                TypedExprKind::LetModule(binder, module, _) => self
                    .node(&format!("module {}", binder.name), |this| {
                        this.module(module)
                    }),
                _ => return self.typed(&self.title(&expr.kind), expr.ty, |this| this.parts(expr)),
            }
            self.node("in", |_| {});
            let mut body = expr;
            expr.for_each_child(&mut |child| body = child);
            expr = body;
        }
    }

    fn parts(&mut self, expr: &TypedExpr) {
        match &expr.kind {
            TypedExprKind::Record { base, fields } => {
                self.optional("base", base.as_deref());
                fields.iter().for_each(|(info, value)| {
                    self.optional(&format!("field {}", info.name), value.as_ref())
                });
            }
            TypedExprKind::Apply(function, args) => {
                self.expr(function);
                args.iter().for_each(|arg| match arg {
                    Some(arg) => self.expr(arg),
                    None => self.node("skipped", |_| {}),
                });
            }
            TypedExprKind::Function(params, body) => {
                for param in params {
                    let title = match &param.label {
                        ArrowLabel::None => "parameter".into(),
                        ArrowLabel::Labelled(name) => format!("parameter ~{name}"),
                        ArrowLabel::Optional(name) => format!("parameter ?{name}"),
                    };
                    self.node(&title, |this| {
                        this.pattern(&param.pattern);
                        this.optional("default", param.default.as_deref());
                    });
                }
                self.expr(body);
            }
            TypedExprKind::Cases(cases) => self.cases("case", cases),
            TypedExprKind::Match {
                scrutinee,
                cases,
                handlers,
            } => {
                self.expr(scrutinee);
                self.cases("case", cases);
                self.cases("handler", handlers);
            }
            TypedExprKind::Try(body, handlers) => {
                self.expr(body);
                self.cases("handler", handlers);
            }
            _ => self.reactive_parts(expr),
        }
    }

    fn reactive_parts(&mut self, expr: &TypedExpr) {
        match &expr.kind {
            TypedExprKind::Get {
                signal,
                pattern,
                body,
            } => {
                self.expr(signal);
                self.pattern(pattern);
                self.expr(body);
            }
            TypedExprKind::Present {
                config,
                then,
                otherwise,
            } => {
                self.config(config);
                self.optional("then", then.as_deref());
                self.optional("else", otherwise.as_deref());
            }
            TypedExprKind::Await { config, .. } => self.config(config),
            TypedExprKind::AwaitIn {
                config,
                guard,
                body,
                ..
            }
            | TypedExprKind::Control {
                config,
                guard,
                body,
            } => self.guarded(config, guard.as_deref(), Some(body)),
            TypedExprKind::When(body, config) => self.guarded(config, None, Some(body)),
            TypedExprKind::Until(body, handlers) => {
                self.expr(body);
                handlers.iter().for_each(|handler| {
                    self.node("handler", |this| {
                        this.guarded(
                            &handler.config,
                            handler.guard.as_ref(),
                            handler.body.as_ref(),
                        )
                    })
                });
            }
            _ => expr.for_each_child(&mut |child| self.expr(child)),
        }
    }

    fn title(&self, kind: &TypedExprKind) -> String {
        use TypedExprKind::*;
        let word = match kind {
            Literal(value) => return value.to_string(),
            Var { path, .. } => return format!("value {}", self.path(path)),
            Construct(constructor, _) => return format!("constructor {}", constructor.info.name),
            Field(_, info) => return format!("get {}", info.name),
            SetField(_, info, _) => return format!("set {}", info.name),
            For(counted) => {
                let direction = if counted.direction == Direction::Up {
                    "to"
                } else {
                    "downto"
                };
                return format!(
                    "for {} {direction} {}",
                    counted.var.name,
                    if counted.parallel { "dopar" } else { "do" }
                );
            }
            Tuple(_) => "tuple",
            List(_) => "list",
            Array(_) => "array",
            Record { .. } => "record",
            Index(IndexKind::Array, ..) => "get .()",
            Index(..) => "get .[]",
            SetIndex(IndexKind::Array, ..) => "set .()",
            SetIndex(..) => "set .[]",
            Apply(..) => "apply",
            Function(..) => "fun",
            Cases(_) => "function",
            Match { .. } => "match",
            Try(..) => "try",
            If(..) => "if",
            Seq(_) => "sequence",
            While(..) => "while",
            Assert(_) => "assert",
            Lazy(_) => "lazy",
            _ => reactive_title(kind),
        };
        word.into()
    }

    fn cases(&mut self, title: &str, cases: &[TypedCase]) {
        for case in cases {
            self.node(title, |this| {
                this.pattern(&case.pattern);
                this.optional("when", case.guard.as_deref());
                this.expr(&case.body);
            });
        }
    }

    fn guarded(
        &mut self,
        config: &TypedConfig,
        guard: Option<&TypedExpr>,
        body: Option<&TypedExpr>,
    ) {
        self.config(config);
        self.optional("when", guard);
        body.into_iter().for_each(|body| self.expr(body));
    }

    fn config(&mut self, config: &TypedConfig) {
        match &config.kind {
            TypedConfigKind::Signal(signal, pattern) => self.node("on", |this| {
                this.expr(signal);
                pattern.iter().for_each(|pattern| this.pattern(pattern));
            }),
            TypedConfigKind::And(left, right) => self.node("both", |this| {
                [left, right].into_iter().for_each(|side| this.config(side))
            }),
            TypedConfigKind::Or(left, right) => self.node("either", |this| {
                [left, right].into_iter().for_each(|side| this.config(side))
            }),
        }
    }

    fn pattern(&mut self, pattern: &TypedPattern) {
        use TypedPatternKind::*;
        let (title, parts): (String, Vec<&TypedPattern>) = match &pattern.kind {
            Any => ("_".into(), Vec::new()),
            Var(binder) => (format!("bind {}", value_name(&binder.name)), Vec::new()),
            Literal(value) => (value.to_string(), Vec::new()),
            Range(low, high) => (
                format!("'{}' .. '{}'", low.escape_ascii(), high.escape_ascii()),
                Vec::new(),
            ),
            Tuple(parts) => ("tuple".into(), parts.iter().collect()),
            Construct(constructor, args) => (
                format!("constructor {}", constructor.info.name),
                args.iter().collect(),
            ),
            List(parts) => ("list".into(), parts.iter().collect()),
            Array(parts) => ("array".into(), parts.iter().collect()),
            Record(fields) => (
                fields
                    .iter()
                    .fold("record".into(), |title: String, (info, _)| {
                        title + " " + &info.name
                    }),
                fields.iter().map(|(_, field)| field).collect(),
            ),
            Or(sides) => ("or".into(), sides.iter().collect()),
            Alias(inner, binder) => (format!("bind {} to", binder.name), vec![inner]),
            AliasArguments(inner, binder, _) => (
                format!("bind {} to the arguments of", binder.name),
                vec![inner],
            ),
            Lazy(inner) => ("lazy".into(), vec![inner]),
            Error => ("error".into(), Vec::new()),
        };
        self.typed(&title, pattern.ty, |this| {
            parts.into_iter().for_each(|part| this.pattern(part))
        });
    }

    fn path(&self, path: &ResolvedPath) -> String {
        let names = [self.checker.name_of(path.root)]
            .into_iter()
            .chain(&path.fields);
        names
            .map(|name| value_name(name))
            .collect::<Vec<_>>()
            .join(".")
    }

    fn optional(&mut self, title: &str, expr: Option<&TypedExpr>) {
        if let Some(expr) = expr {
            self.node(title, |this| this.expr(expr));
        }
    }

    fn typed(&mut self, title: &str, ty: TypeId, parts: impl FnOnce(&mut Self)) {
        let line = format!("{title} : {}", self.printer.ty(ty));
        self.node(&line, parts);
    }

    fn node(&mut self, line: &str, parts: impl FnOnce(&mut Self)) {
        let _ = writeln!(
            self.out,
            "{:indent$}{line}",
            "",
            indent = 2 * self.depth.min(MAX_INDENT)
        );
        self.depth += 1;
        parts(self);
        self.depth -= 1;
    }
}

fn reactive_title(kind: &TypedExprKind) -> &'static str {
    use TypedExprKind::*;
    match kind {
        Process(_) => "process",
        Run(_) => "run",
        Pause => "pause",
        Halt => "halt",
        Nothing => "nothing",
        Loop(_) => "loop",
        Par(_) => "parallel",
        Emit(..) => "emit",
        Query(SignalQuery::PreStatus, _) => "pre",
        Query(SignalQuery::PreValue, _) => "pre ?",
        Query(SignalQuery::Last, _) => "last ?",
        Query(SignalQuery::Default, _) => "default ?",
        Get { .. } => "let <>",
        Present { .. } => "present",
        Await {
            immediate: true, ..
        } => "await immediate",
        AwaitIn {
            immediate: true, ..
        } => "await immediate one",
        AwaitIn { one: true, .. } => "await one",
        Await { .. } | AwaitIn { .. } => "await",
        Until(..) => "do until",
        When(..) => "do when",
        Control { .. } => "control",
        _ => "error",
    }
}
