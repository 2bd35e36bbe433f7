//! Expressions, patterns and types as S-expressions.

use super::{Sexp, item, node};
use crate::syntax::ast::*;

pub fn name(name: &Name) -> Sexp {
    node(&name.text)
}

pub fn expr(e: &Expr) -> Sexp {
    use ExprKind::*;
    match &e.kind {
        Literal(value) => literal(value),
        Var(path) => node(path),
        Construct(path, argument) => node(path).each(argument.as_deref(), expr),
        Tuple(parts) => node("tuple").each(parts, expr),
        List(parts) if parts.is_empty() => node("[]"),
        List(parts) => node("list").each(parts, expr),
        Array(parts) if parts.is_empty() => node("[||]"),
        Array(parts) => node("array").each(parts, expr),
        Cons(head, tail) => over("::", [head, tail]),
        Record { base, fields } => node("record")
            .each(base, |base| over("with", [base]))
            .each(fields, |field| node(&field.label).child(expr(&field.value))),
        Field(record, label) => over("field", [record]).child(node(label)),
        SetField(record, label, value) => over("set-field", [record])
            .child(node(label))
            .child(expr(value)),
        Index(kind, base, index) => over(&format!("{}-get", indexed(*kind)), [base, index]),
        SetIndex(kind, base, index, value) => {
            over(&format!("{}-set", indexed(*kind)), [base, index, value])
        }
        Apply(function, arguments) => over("apply", [function]).each(arguments, |argument| {
            labelled(&argument.label, expr(&argument.value))
        }),
        Infix(left, operator, right) => over(&operator.text, [left, right]),
        Prefix(operator, operand) => over(&operator.text, [operand]),
        Function(cases) => node("function").each(cases, case),
        Match(subject, cases) => over("match", [subject]).each(cases, case),
        Try(body, cases) => over("try", [body]).each(cases, case),
        If(condition, then, otherwise) => {
            over("if", [condition, then].into_iter().chain(otherwise))
        }
        Seq(parts) => node("seq").each(parts, expr),
        While(condition, body) => over("while", [condition, body]),
        For(each) => node(if each.parallel { "for-dopar" } else { "for" })
            .child(name(&each.var))
            .flag(each.direction == Direction::Down, "downto")
            .each([&each.from, &each.to, &each.body], expr),
        Constraint(inner, annotation) => over(":", [inner]).child(ty(annotation)),
        Coerce { expr, from, to } => over(":>", [expr]).each(from.as_deref(), ty).child(ty(to)),
        Assert(inner) => over("assert", [inner]),
        Lazy(inner) => over("lazy", [inner]),
        Unreachable => node("."),
        Error => node("<error>"),
        other => binder(other),
    }
}

fn binder(kind: &ExprKind) -> Sexp {
    use ExprKind::*;
    let (head, body) = match kind {
        Fun {
            params,
            result,
            body,
        } => (
            node("fun")
                .each(params, param)
                .each(result.as_deref(), annotation),
            body,
        ),
        Proc { params, body } => (node("proc").each(params, param), body),
        Let {
            recursive,
            bindings,
            body,
        } => (
            node("let").flag(*recursive, "rec").each(bindings, binding),
            body,
        ),
        LetOperator { bindings, body } => {
            let each = |each: &OperatorBinding| name(&each.operator).child(binding(&each.binding));
            (node("let-operator").each(bindings, each), body)
        }
        LetModule(module, body) => (node("let").child(item::module_binding(module)), body),
        LetException(decl, body) => (node("let-exception").child(item::constructor(decl)), body),
        Open(module, body) => (node("open").child(item::module_expr(module)), body),
        Signal(decl, body) => (signals(decl), body),
        Get {
            signal,
            pattern: value,
            body,
        } => (over("get", [signal]).child(pattern(value)), body),
        other => return reactive(other),
    };
    head.child(expr(body))
}

fn reactive(kind: &ExprKind) -> Sexp {
    use ExprKind::*;
    match kind {
        Process(body) => over("process", [body]),
        Run(process) => over("run", [process]),
        Pause => node("pause"),
        Halt => node("halt"),
        Nothing => node("nothing"),
        Loop(body) => over("loop", [body]),
        Par(branches) => node("par").each(branches, expr),
        Emit(signal, value) => over("emit", [signal].into_iter().chain(value)),
        Query(SignalQuery::PreStatus, signal) => over("pre", [signal]),
        Query(SignalQuery::PreValue, signal) => over("pre?", [signal]),
        Query(SignalQuery::Last, signal) => over("last?", [signal]),
        Query(SignalQuery::Default, signal) => over("default?", [signal]),
        Present {
            config: event,
            then,
            otherwise,
        } => node("present")
            .child(config(event))
            .each(then, |then| over("then", [then]))
            .each(otherwise, |otherwise| over("else", [otherwise])),
        Await {
            immediate,
            config: event,
        } => node("await")
            .flag(*immediate, "immediate")
            .child(config(event)),
        AwaitIn {
            immediate,
            one,
            config: event,
            guard: test,
            body,
        } => node("await-in")
            .flag(*immediate, "immediate")
            .flag(*one, "one")
            .child(config(event))
            .each(test.as_deref(), guard)
            .child(expr(body)),
        Until(body, handlers) => over("do-until", [body]).each(handlers, |handler| {
            let head = node("handler").child(config(&handler.config));
            head.each(&handler.guard, guard).each(&handler.body, expr)
        }),
        When(body, event) => over("do-when", [body]).child(config(event)),
        Control {
            body,
            config: event,
            guard: test,
        } => over("control", [body])
            .child(config(event))
            .each(test.as_deref(), guard),
        _ => unreachable!("`expr` and `binder` print the other expressions"),
    }
}

fn over<'a>(head: &str, operands: impl IntoIterator<Item = &'a Box<Expr>>) -> Sexp {
    node(head).each(operands, |operand| expr(operand))
}

fn indexed(kind: IndexKind) -> &'static str {
    match kind {
        IndexKind::Array => "array",
        IndexKind::String => "string",
    }
}

fn guard(test: &Expr) -> Sexp {
    node("when").child(expr(test))
}

fn annotation(result: &TypeExpr) -> Sexp {
    node(":").child(ty(result))
}

fn case(case: &Case) -> Sexp {
    node("case")
        .child(pattern(&case.pattern))
        .each(&case.guard, guard)
        .child(expr(&case.body))
}

fn config(event: &Config) -> Sexp {
    match &event.kind {
        ConfigKind::Signal(signal, None) => expr(signal),
        ConfigKind::Signal(signal, Some(value)) => over("value", [signal]).child(pattern(value)),
        ConfigKind::And(a, b) => node("/\\").child(config(a)).child(config(b)),
        ConfigKind::Or(a, b) => node("\\/").child(config(a)).child(config(b)),
    }
}

pub fn signals(decl: &SignalDecl) -> Sexp {
    let head = node("signal").each(&decl.signals, |(signal, t)| {
        name(signal).each(t, annotation)
    });
    let Some(gather) = &decl.gather else {
        return head;
    };
    head.child(node(if gather.memory { "memory" } else { "default" }).child(expr(&gather.initial)))
        .child(node("gather").child(expr(&gather.function)))
}

pub fn binding(binding: &Binding) -> Sexp {
    let head = node(if binding.process {
        "define-process"
    } else {
        "define"
    })
    .child(pattern(&binding.pattern))
    .each(&binding.params, param)
    .each(&binding.annotation, annotation);
    head.child(expr(&binding.body))
        .each(&binding.attributes, item::attribute)
}

fn param(param: &Param) -> Sexp {
    match &param.kind {
        ParamKind::Types(names) => node("type").each(names, name),
        ParamKind::Value {
            label,
            pattern: value,
            default,
        } => labelled(label, pattern(value)).each(default.as_deref(), expr),
    }
}

fn labelled(label: &ArgLabel, value: Sexp) -> Sexp {
    match label {
        ArgLabel::None => value,
        ArgLabel::Labelled(label) => node(format!("~{}", label.text)).child(value),
        ArgLabel::Optional(label) => node(format!("?{}", label.text)).child(value),
    }
}

fn literal(value: &Literal) -> Sexp {
    node(value.to_string())
}

fn pattern(p: &Pattern) -> Sexp {
    use PatternKind::*;
    match &p.kind {
        Any => node("_"),
        Var(variable) => name(variable),
        Literal(value) => literal(value),
        Range(first, last) => {
            node("range").each([first, last], |c| node(format!("'{}'", c.escape_ascii())))
        }
        Tuple(parts) => node("tuple").each(parts, pattern),
        Construct(path, argument) => node(path).each(argument.as_deref(), pattern),
        List(parts) if parts.is_empty() => node("[]"),
        List(parts) => node("list").each(parts, pattern),
        Cons(head, tail) => node("::").child(pattern(head)).child(pattern(tail)),
        Array(parts) if parts.is_empty() => node("[||]"),
        Array(parts) => node("array").each(parts, pattern),
        Record { fields, open } => node("record")
            .each(fields, |field| {
                node(&field.label).child(pattern(&field.value))
            })
            .flag(*open, "_"),
        Or(parts) => node("|").each(parts, pattern),
        Alias(inner, alias) => node("as").child(pattern(inner)).child(name(alias)),
        Constraint(inner, annotation) => node(":").child(pattern(inner)).child(ty(annotation)),
        Lazy(inner) => node("lazy").child(pattern(inner)),
        Exception(inner) => node("exception").child(pattern(inner)),
        Open(path, inner) => node("open").child(node(path)).child(pattern(inner)),
        Error => node("<error>"),
    }
}

pub fn type_variable(name: &Name) -> Sexp {
    node(format!("'{}", name.text))
}

pub fn ty(t: &TypeExpr) -> Sexp {
    match &t.kind {
        TypeKind::Any => node("_"),
        TypeKind::Var(name) => type_variable(name),
        TypeKind::Arrow(label, from, to) => {
            node("->").child(labelled(label, ty(from))).child(ty(to))
        }
        TypeKind::Tuple(parts) => node("*").each(parts, ty),
        TypeKind::Constr(path, arguments) => node(path).each(arguments, ty),
        TypeKind::Alias(inner, alias) => node("as").child(ty(inner)).child(type_variable(alias)),
        TypeKind::Poly(names, body) => node("forall").each(names, type_variable).child(ty(body)),
        TypeKind::LocallyAbstract(names, body) => node("type").each(names, name).child(ty(body)),
        TypeKind::Error => node("<error>"),
    }
}
