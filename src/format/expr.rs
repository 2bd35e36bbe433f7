//! Brackets, data, operators and applications.

use super::blocks::scope_body;
use super::printer::{Gap, Pretty, SourcePrinter};
use crate::syntax::TokenKind as T;
use crate::syntax::ast::{ArgLabel, Argument, Expr, ExprKind, Field};

impl<'a> SourcePrinter<'a> {
    /// An expression with the brackets that the source puts around it.
    pub fn expr(&mut self, expr: &'a Expr) -> Pretty<'a> {
        self.depth += 1;
        let doc = if self.is_bracketed(self.at, expr) {
            self.bracketed(expr)
        } else {
            self.bare(expr)
        };
        self.depth -= 1;
        doc.group()
    }

    /// Whether the token at `index`, where `expr` is still to be printed, is a bracket around it.
    pub fn is_bracketed(&self, index: usize, expr: &Expr) -> bool {
        let token = self.token_at(index);
        let is_name = self.skip(index) == index + 3 && {
            let inside = self.kind_at(index + 1);
            inside.is_operator() || inside == T::ColonColon
        };
        matches!(token.kind, T::LParen | T::Begin)
            && self.skip(index) > index + 2
            && !is_name
            && leftmost(expr).is_none_or(|first| first.span.start > token.start)
    }

    fn bracketed(&mut self, expr: &'a Expr) -> Pretty<'a> {
        if self.opens_block(self.at, expr) {
            let gap = if self.peek() == T::Begin {
                Gap::Line
            } else {
                Gap::Soft
            };
            return self.token() + self.enclosed(gap, expr) + self.after(gap);
        }
        let is_function = matches!(
            expr.kind,
            ExprKind::Fun { .. } | ExprKind::Proc { .. } | ExprKind::Function(_)
        );
        let open = self.token();
        let inside = self.gap(Gap::None) + self.block(expr);
        open + self.indent(if is_function { 0 } else { 1 }, inside) + self.after(Gap::None)
    }

    /// Whether the token at `index` is a bracket around `expr` that ends its line when broken.
    pub fn opens_block(&self, index: usize, expr: &Expr) -> bool {
        let is_block = match expr.kind {
            ExprKind::Seq(_) | ExprKind::Par(_) => true,
            ExprKind::Open(..) => self.kind_at(index + 1) == T::Let,
            _ => scope_body(expr).is_some(),
        };
        self.is_bracketed(index, expr) && (is_block || self.kind_at(index) == T::Begin)
    }

    fn bare(&mut self, expr: &'a Expr) -> Pretty<'a> {
        use ExprKind::*;
        match &expr.kind {
            Literal(_) | Var(_) | Construct(_, None) => self.leaf(expr.span.end),
            Construct(_, Some(argument)) => self.leaf(argument.span.start) + self.operand(argument),
            Tuple(parts) => self.separated(parts),
            List(parts) | Array(parts) => self.collection(|p| p.separated(parts)),
            Record { base, fields } => self.collection(|p| p.record(base.as_deref(), fields)),
            Field(record, label) => self.expr(record) + self.glued(label.name.span.end),
            SetField(record, label, value) => {
                self.expr(record) + self.glued(label.name.span.end) + self.assigned(value)
            }
            Index(_, base, index) => self.indexed(base, index),
            SetIndex(_, base, index, value) => self.indexed(base, index) + self.assigned(value),
            Apply(function, arguments) => self.application(function, arguments),
            Infix(left, operator, right) if &*operator.text == ":=" => {
                self.expr(left) + self.assigned(right)
            }
            Infix(..) | Cons(..) => self.operation(expr),
            Prefix(_, operand) => self.token() + self.gap(Gap::None) + self.expr(operand),
            Constraint(inner, ty)
            | Coerce {
                expr: inner,
                to: ty,
                ..
            } => {
                let inner = self.block(inner);
                let ty = self.after(Gap::Line)
                    + self.gap(Gap::Space)
                    + self.phrase(self.index_of(ty.span.end));
                inner + self.indent(2, ty)
            }
            Open(_, body) if self.peek() != T::Let => self.glued(body.span.start) + self.expr(body),
            Assert(operand) | Lazy(operand) | Process(operand) => {
                self.token() + self.operand(operand)
            }
            Run(process) => self.token() + self.gap(Gap::Space) + self.expr(process),
            Emit(signal, value) => {
                let head = self.token() + self.gap(Gap::Space) + self.expr(signal);
                head + value.as_deref().map(|value| self.operand(value))
            }
            Query(_, signal) => {
                self.token()
                    + self.gap(Gap::Space)
                    + self.glued(signal.span.start)
                    + self.expr(signal)
            }
            Unreachable | Pause | Halt | Nothing | Error => self.token(),
            _ => self.construct(expr),
        }
    }

    /// A name or a literal, which ends at `offset` or with the brackets around it.
    fn leaf(&mut self, offset: u32) -> Pretty<'a> {
        let end = self.index_of(offset);
        let stop = self
            .outermost(end)
            .find(|&index| self.kind_at(index).is_closer() || self.kind_at(index) == T::Semi);
        if matches!(self.peek(), T::Minus | T::Plus | T::SumOp) {
            return self.token() + self.phrase(stop.unwrap_or(end));
        }
        self.phrase(stop.unwrap_or(end))
    }

    /// The tokens up to `offset`, with no space between them.
    pub fn glued(&mut self, offset: u32) -> Pretty<'a> {
        let mut doc = self.nil();
        while self.token_at(self.at).start < offset {
            doc += self.token();
        }
        doc
    }

    /// The operand of a constructor or a keyword.
    fn operand(&mut self, operand: &'a Expr) -> Pretty<'a> {
        self.hanging(operand, Self::expr)
    }

    /// `:= value` or `<- value`
    fn assigned(&mut self, value: &'a Expr) -> Pretty<'a> {
        self.after(Gap::Space) + self.operand(value)
    }

    fn indexed(&mut self, base: &'a Expr, index: &'a Expr) -> Pretty<'a> {
        let head = self.expr(base) + self.token() + self.token();
        let index = self.gap(Gap::None) + self.block(index);
        head + self.indent(2, index) + self.token()
    }

    /// `[…]`, `[| … |]` or `{ … }`
    fn collection(&mut self, contents: impl FnOnce(&mut Self) -> Pretty<'a>) -> Pretty<'a> {
        if self.skip(self.at) == self.at + 2 {
            return self.token() + self.token();
        }
        let gap = if self.peek() == T::LBracket {
            Gap::None
        } else {
            Gap::Space
        };
        let width = self.text_at(self.at).len() + usize::from(gap == Gap::Space);
        let open = self.token();
        let inside = self.gap(gap) + contents(self) + self.optional(Gap::None, T::Semi);
        open + self.indent(width as isize, inside) + self.after(gap)
    }

    /// `a, b` or `a; b`: one a line if they do not fit, unless they are all small.
    fn separated(&mut self, parts: &'a [Expr]) -> Pretty<'a> {
        let fills = parts.iter().all(is_small);
        let mut doc = self.nil();
        for (index, part) in parts.iter().enumerate() {
            if index > 0 {
                doc += self.token();
            }
            let part = self.gap(Gap::Line) + self.expr(part);
            doc += if fills { part.group() } else { part };
        }
        doc
    }

    fn record(&mut self, base: Option<&'a Expr>, fields: &'a [Field<Expr>]) -> Pretty<'a> {
        let mut doc = self.nil() + base.map(|base| self.expr(base) + self.after(Gap::Space));
        for (index, field) in fields.iter().enumerate() {
            if index > 0 {
                doc += self.token();
            }
            doc += self.gap(Gap::Line);
            let value = self.written_value(&field.value);
            doc += if value.span.start < field.label.name.span.end {
                self.phrase(self.index_of(value.span.end))
            } else {
                let label = self.phrase(self.index_of(value.span.start) - 1);
                (label + self.assigned(value)).group()
            };
        }
        doc
    }

    /// Small arguments fill their lines. A function that comes last starts on the line of the call.
    fn application(&mut self, function: &'a Expr, arguments: &'a [Argument]) -> Pretty<'a> {
        let is_function = |e: &Expr| {
            matches!(
                e.kind,
                ExprKind::Fun { .. }
                    | ExprKind::Proc { .. }
                    | ExprKind::Function(_)
                    | ExprKind::Process(_)
            )
        };
        let (ordinary, last) = match arguments.split_last() {
            Some((last, others))
                if is_function(&last.value) && others.iter().all(|a| is_small(&a.value)) =>
            {
                (others, Some(last))
            }
            _ => (arguments, None),
        };
        let fills = ordinary
            .iter()
            .all(|argument| !is_function(&argument.value));
        let mut doc = self.expr(function);
        for argument in ordinary {
            let argument = self.gap(Gap::Line) + self.argument(argument);
            doc += self.indent(2, if fills { argument.group() } else { argument });
        }
        doc + last.map(|last| self.gap(Gap::Space) + self.argument(last))
    }

    fn argument(&mut self, Argument { label, value }: &'a Argument) -> Pretty<'a> {
        match label {
            ArgLabel::None => self.expr(value),
            ArgLabel::Labelled(name) | ArgLabel::Optional(name)
                if name.span.start == value.span.start =>
            {
                self.phrase(self.skip(self.at + 1))
            }
            _ => self.glued(value.span.start) + self.expr(value),
        }
    }

    /// A chain of operators of one level. A broken line starts with its operator.
    fn operation(&mut self, expr: &'a Expr) -> Pretty<'a> {
        let mut operands = Vec::new();
        let level = self.level(expr);
        self.gather_operands(expr, level, &mut operands);
        let mut doc = self.expr(operands[0]);
        for operand in &operands[1..] {
            let is_step = matches!(level, Some(T::Or | T::AmpAmp)) || self.text_at(self.at) == "|>";
            let is_continuation = self.kind_at(self.at + 1) == T::Fun;
            let gap = if is_continuation {
                Gap::Space
            } else {
                Gap::Line
            };
            let operator = self.after(gap) + self.gap(Gap::Space);
            let operand = self.expr(operand);
            let link = operator + self.indent(if is_continuation { 0 } else { 2 }, operand);
            doc += if is_step { link } else { link.group() };
        }
        doc
    }

    fn gather_operands(&self, expr: &'a Expr, level: Option<T>, operands: &mut Vec<&'a Expr>) {
        let (ExprKind::Infix(left, _, right) | ExprKind::Cons(left, right)) = &expr.kind else {
            return;
        };
        for side in [left, right] {
            let is_bare = leftmost(side).is_some_and(|first| first.span.start == side.span.start);
            if is_bare && self.level(side) == level {
                self.gather_operands(side, level, operands);
            } else {
                operands.push(side);
            }
        }
    }

    /// A token that stands for all the operators that bind like that of `expr`.
    fn level(&self, expr: &Expr) -> Option<T> {
        let (ExprKind::Infix(left, ..) | ExprKind::Cons(left, _)) = &expr.kind else {
            return None;
        };
        Some(match self.kind_at(self.index_of(left.span.end)) {
            T::BarBar => T::Or,
            T::Amp => T::AmpAmp,
            T::Equal | T::Less | T::Greater => T::CompareOp,
            T::Plus | T::Minus => T::SumOp,
            T::Star => T::ProductOp,
            other => other,
        })
    }
}

/// The part of `expr` that comes first in the text, if it does not start with a token of its own.
fn leftmost(expr: &Expr) -> Option<&Expr> {
    use ExprKind::*;
    match &expr.kind {
        Tuple(parts) | Seq(parts) | Par(parts) => parts.first(),
        Cons(first, _) | Field(first, _) | SetField(first, ..) | Index(_, first, _) => Some(first),
        SetIndex(_, first, ..) | Apply(first, _) | Infix(first, ..) => Some(first),
        Constraint(first, _) | Coerce { expr: first, .. } => Some(first),
        _ => None,
    }
}

/// A name, a literal or little more.
fn is_small(expr: &Expr) -> bool {
    use ExprKind::*;
    match &expr.kind {
        Literal(_) | Var(_) | Construct(_, None) => true,
        Prefix(_, inner) | Field(inner, _) => matches!(inner.kind, Var(_)),
        _ => false,
    }
}
