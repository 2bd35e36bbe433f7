//! Statements, scopes, cases, loops and the reactive constructs.
//!
//! A `||` that does not fit on one line stands alone on its line, and its branches are indented
//! from it, so that each starts and ends where it seems to:
//!
//! ```text
//! signal s in
//!   await s;
//!   print_string "seen"
//! ||
//!   emit s
//! ```

use super::printer::{Gap, Pretty, SourcePrinter};
use crate::syntax::TokenKind as T;
use crate::syntax::ast::{Case, Config, ConfigKind, Expr, ExprKind, ForLoop, Handler};

/// A longer sequence never shares a line.
const MOST_STATEMENTS_ON_A_LINE: usize = 3;

impl<'a> SourcePrinter<'a> {
    /// An expression in a place where a `;` may end it.
    pub fn block(&mut self, expr: &'a Expr) -> Pretty<'a> {
        // The last branch of a `||` takes that `;` itself.
        if matches!(expr.kind, ExprKind::Par(_)) && !self.is_bracketed(self.at, expr) {
            return self.expr(expr);
        }
        self.expr(expr) + self.optional(Gap::None, T::Semi)
    }

    /// The body between two brackets or keywords. A `||` in it lines up with them.
    pub fn enclosed(&mut self, gap: Gap, body: &'a Expr) -> Pretty<'a> {
        let inside = match &body.kind {
            _ if self.is_bracketed(self.at, body) => self.gap(gap) + self.block(body),
            ExprKind::Par(branches) => return self.branches(gap, branches),
            ExprKind::Seq(statements) if statements.len() <= MOST_STATEMENTS_ON_A_LINE => {
                self.gap(gap)
                    + self.statements(Gap::Line, statements)
                    + self.optional(Gap::None, T::Semi)
            }
            _ => self.gap(gap) + self.block(body),
        };
        self.indent(2, inside)
    }

    /// A body that goes on the next line, indented, if it does not fit; a block opens on this one.
    pub fn hanging(
        &mut self,
        body: &'a Expr,
        print: fn(&mut Self, &'a Expr) -> Pretty<'a>,
    ) -> Pretty<'a> {
        if self.opens_block(self.at, body) {
            return self.gap(Gap::Space) + print(self, body);
        }
        let body = self.gap(Gap::Line) + print(self, body);
        self.indent(2, body)
    }

    /// What follows the `=` of a binding.
    pub fn value(&mut self, value: &'a Expr) -> Pretty<'a> {
        match self.peek() {
            T::Function | T::Fun | T::Proc => self.gap(Gap::Space) + self.block(value),
            T::Process if matches!(value.kind, ExprKind::Process(_)) => {
                self.gap(Gap::Space) + self.block(value)
            }
            _ => self.hanging(value, Self::block),
        }
    }

    /// An expression that starts with a keyword or is made of statements.
    pub fn construct(&mut self, expr: &'a Expr) -> Pretty<'a> {
        use ExprKind::*;
        match &expr.kind {
            Seq(statements) => self.statements(Gap::Hard, statements),
            Par(branches) => self.if_broken("  ") + self.branches(Gap::None, branches),
            Fun { body, .. } | Proc { body, .. } => self.function(body),
            Function(cases) if self.peek() == T::Fun => {
                self.token() + self.gap(Gap::Space) + self.case(&cases[0])
            }
            Function(cases) => {
                let (keyword, cases) = (self.token(), self.cases(cases));
                keyword + self.indent(2, cases)
            }
            Match(subject, cases) => self.header(subject) + self.cases(cases),
            Try(body, cases) => self.attempt(body, cases),
            If(..) | Present { .. } => self.conditional(expr),
            While(condition, body) => self.header(condition) + self.closed_body(body),
            For(each) => self.for_header(each) + self.closed_body(&each.body),
            Loop(body) => self.token() + self.closed_body(body),
            Await { config, .. } => self.wait(config),
            Until(body, handlers) => self.opened(body) + self.handlers(handlers),
            When(body, config) => {
                self.opened(body) + self.watched(config, None) + self.after(Gap::Space)
            }
            Control {
                body,
                config,
                guard,
            } => {
                self.opened(body) + self.watched(config, guard.as_deref()) + self.after(Gap::Space)
            }
            _ => self.scopes(expr),
        }
    }

    fn statements(&mut self, gap: Gap, statements: &'a [Expr]) -> Pretty<'a> {
        let mut doc = self.expr(&statements[0]);
        for statement in &statements[1..] {
            doc += self.token() + self.gap(gap) + self.expr(statement);
        }
        doc
    }

    fn branches(&mut self, first_gap: Gap, branches: &'a [Expr]) -> Pretty<'a> {
        let mut doc = self.nil();
        for (index, branch) in branches.iter().enumerate() {
            if index > 0 {
                doc += self.after(Gap::Line);
            }
            let branch =
                self.gap(if index == 0 { first_gap } else { Gap::Line }) + self.block(branch);
            doc += self.indent(2, branch);
        }
        doc
    }

    /// A run of `let … in`, `signal … in` and the like, one under the other, and their body.
    fn scopes(&mut self, mut expr: &'a Expr) -> Pretty<'a> {
        let (mut doc, end) = (self.nil(), expr.span.end);
        while let Some(body) = scope_body(expr) {
            doc += self.scope_head(expr, body) + self.gap(Gap::Hard);
            expr = body;
            if !matches!(self.peek(), T::Let | T::LetOp | T::Signal | T::Await) {
                break;
            }
        }
        doc += self.block(expr);
        // Each of the bodies may end with a `;` of its own.
        while self.peek() == T::Semi && self.token_at(self.at).start < end {
            doc += self.token();
        }
        doc
    }

    fn scope_head(&mut self, expr: &'a Expr, body: &Expr) -> Pretty<'a> {
        let head = match &expr.kind {
            ExprKind::Let { bindings, .. } => return self.bindings(bindings, true),
            ExprKind::LetOperator { bindings, .. } => {
                return self.bindings(bindings.iter().map(|each| &each.binding), true);
            }
            ExprKind::Signal(decl, _) => self.signals(decl),
            ExprKind::AwaitIn { config, guard, .. } => {
                self.wait(config) + self.guard(guard.as_deref())
            }
            ExprKind::Get {
                signal, pattern, ..
            } => {
                let signal = self.token() + self.gap(Gap::Space) + self.expr(signal) + self.token();
                signal + self.phrase(self.index_of(pattern.span.end)) + self.token()
            }
            _ => self.phrase(self.index_of(body.span.start) - 1),
        };
        (head + self.after(Gap::Line)).group()
    }

    /// `fun params -> body`
    fn function(&mut self, body: &'a Expr) -> Pretty<'a> {
        let start = self.index_of(body.span.start);
        // In `fun a b when g -> e`, the body is the case `b when g -> e`.
        if let ExprKind::Function(cases) = &body.kind
            && self.kind_at(start - 1) != T::Arrow
        {
            return self.phrase(start) + self.gap(Gap::Space) + self.case(&cases[0]);
        }
        let head = self.phrase(start - 1);
        self.indent(2, head) + self.after(Gap::Space) + self.hanging(body, Self::block)
    }

    /// `match e with`, `if e then` or `while e do`
    fn header(&mut self, subject: &'a Expr) -> Pretty<'a> {
        let keyword = self.token();
        let subject = self.gap(Gap::Line) + self.block(subject);
        (keyword + self.indent(2, subject) + self.after(Gap::Line)).group()
    }

    fn for_header(&mut self, each: &'a ForLoop) -> Pretty<'a> {
        let counter = self.token() + self.after(Gap::Space) + self.after(Gap::Space);
        let from = self.gap(Gap::Space) + self.block(&each.from);
        let to = self.after(Gap::Line) + self.gap(Gap::Space) + self.block(&each.to);
        (counter + self.indent(4, from + to) + self.after(Gap::Line)).group()
    }

    /// The body of a loop, and its `done` or `end`.
    fn closed_body(&mut self, body: &'a Expr) -> Pretty<'a> {
        self.enclosed(Gap::Line, body) + self.after(Gap::Line)
    }

    /// `do body until`, `try body with` and the like.
    fn opened(&mut self, body: &'a Expr) -> Pretty<'a> {
        self.token() + self.closed_body(body)
    }

    fn attempt(&mut self, body: &'a Expr, cases: &'a [Case]) -> Pretty<'a> {
        let [case] = cases else {
            return self.opened(body).group() + self.cases(cases);
        };
        self.opened(body) + self.gap(Gap::Space) + self.first_bar(false) + self.case(case)
    }

    /// One case a line, unless a single one fits on this line.
    fn cases(&mut self, cases: &'a [Case]) -> Pretty<'a> {
        self.alternatives(cases, Self::case)
    }

    fn alternatives<Arm>(
        &mut self,
        arms: &'a [Arm],
        print: fn(&mut Self, &'a Arm) -> Pretty<'a>,
    ) -> Pretty<'a> {
        let gap = if arms.len() == 1 {
            Gap::Line
        } else {
            Gap::Hard
        };
        let mut doc = self.gap(gap) + self.first_bar(true) + print(self, &arms[0]);
        for arm in &arms[1..] {
            doc += self.after(gap) + self.gap(Gap::Space) + print(self, arm);
        }
        doc
    }

    fn case(&mut self, case: &'a Case) -> Pretty<'a> {
        let pattern = self.phrase(self.index_of(case.pattern.span.end));
        let head = (pattern + self.guard(case.guard.as_ref())).group();
        head + (self.after(Gap::Space) + self.hanging(&case.body, Self::block)).group()
    }

    fn guard(&mut self, guard: Option<&'a Expr>) -> Pretty<'a> {
        let Some(guard) = guard else {
            return self.nil();
        };
        let (keyword, test) = (
            self.after(Gap::Line) + self.gap(Gap::Space),
            self.block(guard),
        );
        self.indent(2, keyword + self.indent(2, test))
    }

    /// `if` or `present`, with the whole chain of its `else if`.
    fn conditional(&mut self, mut expr: &'a Expr) -> Pretty<'a> {
        let mut doc = self.nil();
        loop {
            let (head, then, otherwise) = match &expr.kind {
                ExprKind::If(condition, then, otherwise) => {
                    (self.condition(condition), Some(then), otherwise)
                }
                ExprKind::Present {
                    config,
                    then,
                    otherwise,
                } => {
                    let head = self.token()
                        + self.watched(config, None)
                        + self.optional(Gap::Space, T::Then);
                    (head, then.as_ref(), otherwise)
                }
                _ => return doc,
            };
            let is_block = then.is_none_or(|then| self.opens_block(self.at, then));
            let then = then.map(|then| self.hanging(then, Self::expr));
            doc += (head + then).group();
            let Some(otherwise) = otherwise else {
                return doc;
            };
            doc += self.after(if is_block { Gap::Space } else { Gap::Line });
            let is_chained = matches!(otherwise.kind, ExprKind::If(..) | ExprKind::Present { .. })
                && matches!(self.peek(), T::If | T::Present);
            if !is_chained {
                return doc + self.hanging(otherwise, Self::expr).group();
            }
            doc += self.gap(Gap::Space);
            expr = otherwise;
        }
    }

    /// `if c then`
    fn condition(&mut self, condition: &'a Expr) -> Pretty<'a> {
        let keyword = self.token();
        let test = self.gap(Gap::Space) + self.block(condition);
        (keyword + self.indent(3, test) + self.after(Gap::Line)).group()
    }

    /// `await [immediate] [one] c`
    fn wait(&mut self, config: &'a Config) -> Pretty<'a> {
        let flags = self.token()
            + self.optional(Gap::Space, T::Immediate)
            + self.optional(Gap::Space, T::One);
        flags + self.watched(config, None)
    }

    /// What follows `until`, with the `done`.
    fn handlers(&mut self, handlers: &'a [Handler]) -> Pretty<'a> {
        let doc = match handlers {
            [only] => self.gap(Gap::Space) + self.first_bar(false) + self.handler(only),
            _ => self.alternatives(handlers, Self::handler),
        };
        (doc + self.after(Gap::Line)).group()
    }

    fn handler(&mut self, handler: &'a Handler) -> Pretty<'a> {
        let head = self.watched(&handler.config, handler.guard.as_ref());
        let body = handler
            .body
            .as_ref()
            .map(|body| self.after(Gap::Space) + self.hanging(body, Self::block));
        (head + body).group()
    }

    /// A space, then `c [when g]`.
    fn watched(&mut self, config: &'a Config, guard: Option<&'a Expr>) -> Pretty<'a> {
        let config = self.gap(Gap::Space) + self.config(config);
        (self.indent(2, config) + self.guard(guard)).group()
    }

    fn config(&mut self, config: &'a Config) -> Pretty<'a> {
        match &config.kind {
            ConfigKind::Signal(signal, pattern) => {
                let mut doc = self.glued(signal.span.start) + self.expr(signal);
                if let Some(pattern) = pattern {
                    doc += self.glued(pattern.span.start)
                        + self.phrase(self.index_of(pattern.span.end));
                }
                doc + self.glued(config.span.end)
            }
            ConfigKind::And(left, right) | ConfigKind::Or(left, right) => {
                let left = self.glued(left.span.start) + self.config(left);
                let right = self.after(Gap::Line) + self.gap(Gap::Space) + self.config(right);
                left + right + self.glued(config.span.end)
            }
        }
    }
}

/// What follows the `in` of a construct that has one.
pub fn scope_body(expr: &Expr) -> Option<&Expr> {
    use ExprKind::*;
    match &expr.kind {
        Let { body, .. } | LetOperator { body, .. } | Get { body, .. } | AwaitIn { body, .. } => {
            Some(body)
        }
        LetModule(_, body) | LetException(_, body) | Signal(_, body) => Some(body),
        Open(_, body) => Some(body),
        _ => None,
    }
}
