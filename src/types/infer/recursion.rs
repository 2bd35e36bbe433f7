//! The right sides that `let rec` allows: none may look at a name of the group before it exists.
//!
//! This follows Reynaud, Scherer and Yallop, "A practical mode system for recursive definitions".
//! Each use of a variable has a [`Demand`]. A right side whose size is known beforehand may store or
//! capture the names of its group. Any other may not mention them.

use rustc_hash::FxHashMap;

use crate::source::{Code, Diagnostic, Span};
use crate::types::typed::{Id, TypedBinding, TypedExpr, TypedExprKind, TypedPatternKind};
use crate::types::typer::Typer;

/// How much an expression needs of a variable, from the least to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Demand {
    /// Only when a function is called, a process run or a lazy value forced.
    Delayed,
    /// Its address is stored in a block.
    Stored,
    /// It is the result.
    Returned,
    Inspected,
}

/// The most demanding use of each variable.
#[derive(Default)]
struct Demands(FxHashMap<Id, (Demand, Span)>);

impl Typer<'_> {
    pub(super) fn check_recursion(&mut self, bindings: &[TypedBinding]) {
        let mut values = bindings
            .iter()
            .filter(|binding| !is_closure(&binding.value))
            .peekable();
        if values.peek().is_none() {
            return;
        }
        let mut group = FxHashMap::default();
        for binding in bindings {
            binding
                .pattern
                .for_each_binder(&mut |binder, _| group.extend([(binder.id, binder)]));
        }
        for binding in values {
            let mut uses = Demands::default();
            uses.walk(&binding.value, Demand::Returned);
            let sized = has_known_size(&binding.value);
            let too_early = uses
                .0
                .iter()
                .filter(|(_, (mode, _))| !sized || *mode > Demand::Stored);
            let offences = too_early.filter_map(|(id, (_, span))| Some((*group.get(id)?, *span)));
            if let Some((binder, span)) = offences.min_by_key(|(_, span)| *span) {
                let error = Diagnostic::error(
                    Code::LET_REC,
                    format!(
                        "`{}` is used before its definition is complete",
                        binder.name
                    ),
                );
                let error = error
                    .primary(span, "used here")
                    .secondary(binding.pattern.span, "while this is being computed");
                let help = "define a function, a process, a lazy value, \
                            or data that only stores the recursive names";
                self.report(error.help(help));
            }
        }
    }
}

fn is_closure(expr: &TypedExpr) -> bool {
    matches!(
        expr.kind,
        TypedExprKind::Function(..) | TypedExprKind::Cases(_) | TypedExprKind::Process(_)
    )
}

fn has_known_size(expr: &TypedExpr) -> bool {
    use TypedExprKind::*;
    match &expr.kind {
        Let { body, .. } | LetModule(_, _, body) | LetException(_, body) | Signal(_, body) => {
            has_known_size(body)
        }
        Seq(steps) => steps.last().is_some_and(has_known_size),
        Construct(constructor, args) if constructor.info.inline_record => {
            args.iter().all(has_known_size)
        }
        Construct(..)
        | Tuple(_)
        | List(_)
        | Array(_)
        | Record { .. }
        | Lazy(_)
        | Literal(_)
        | Error => true,
        _ => is_closure(expr),
    }
}

impl Demand {
    /// The mode of a use that has mode `inner` within an expression of this mode.
    fn compose(self, inner: Demand) -> Demand {
        match (self, inner) {
            (Demand::Delayed | Demand::Inspected, _) | (_, Demand::Returned) => self,
            _ => inner,
        }
    }
}

impl Demands {
    fn walk(&mut self, expr: &TypedExpr, mode: Demand) {
        use TypedExprKind::*;
        let [first, middle, last] = match &expr.kind {
            Var { path, .. } => {
                let known = self.0.entry(path.root).or_insert((mode, expr.span));
                *known = (*known).max((mode, expr.span));
                return;
            }
            Let {
                recursive,
                bindings,
                body,
            } => return self.walk_let(*recursive, bindings, body, mode),
            Seq(_) => [Demand::Stored, Demand::Stored, Demand::Returned],
            If(..) => [Demand::Inspected, Demand::Returned, Demand::Returned],
            Record { base: Some(_), .. } => [Demand::Inspected, Demand::Stored, Demand::Stored],
            LetModule(..) | LetException(..) | Signal(..) => {
                [Demand::Inspected, Demand::Inspected, Demand::Returned]
            }
            Construct(constructor, _) if constructor.info.inline_record => [Demand::Returned; 3],
            Function(..) | Cases(_) | Process(_) | Lazy(_) => [Demand::Delayed; 3],
            Construct(..) | Tuple(_) | List(_) | Array(_) | Record { .. } => [Demand::Stored; 3],
            _ => [Demand::Inspected; 3],
        };
        let mut children = Vec::new();
        expr.for_each_child(&mut |child| children.push(child));
        for (at, child) in children.iter().enumerate() {
            let inner = if at + 1 == children.len() {
                last
            } else if at == 0 {
                first
            } else {
                middle
            };
            self.walk(child, mode.compose(inner));
        }
    }

    /// A value that a `let` names is needed as much as its name is.
    fn walk_let(
        &mut self,
        recursive: bool,
        bindings: &[TypedBinding],
        body: &TypedExpr,
        mode: Demand,
    ) {
        self.walk(body, mode);
        let needs = bindings.iter().map(|binding| match &binding.pattern.kind {
            TypedPatternKind::Var(binder) => self
                .0
                .get(&binder.id)
                .map_or(Demand::Delayed, |(mode, _)| *mode),
            TypedPatternKind::Any => Demand::Delayed,
            _ => mode.compose(Demand::Inspected),
        });
        let needs: Vec<Demand> = needs
            .map(|need| need.max(mode.compose(Demand::Stored)))
            .collect();
        // Within an inner recursive group, each may reach any other.
        let shared = needs.iter().copied().max().filter(|_| recursive);
        for (binding, need) in bindings.iter().zip(needs) {
            self.walk(&binding.value, shared.unwrap_or(need));
        }
    }
}
