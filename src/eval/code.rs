//! The program as the evaluator reads it: the phrases that matter, and their variables.

use rustc_hash::FxHashSet;

use crate::abi::native::{Effects, Reach};
use crate::core::{CoreExpr, CorePhrase, Prim, Var};
use crate::natives;
use crate::source::Sources;

pub struct EvalCode<'p> {
    pub(crate) sources: &'p Sources,
    /// The phrases that have an effect, and the definitions that those use.
    pub(crate) phrases: Vec<&'p CorePhrase>,
    globals: FxHashSet<Var>,
    /// The globals whose values may differ from one state to another.
    pub(crate) varying: Vec<Var>,
    /// The top-level signals that the outside sees.
    pub(crate) ports: Vec<Var>,
    /// `Sys.argv`.
    pub arguments: Vec<Vec<u8>>,
}

impl<'p> EvalCode<'p> {
    /// `processes` are the variables that may be run after the phrases.
    pub fn new(
        sources: &'p Sources,
        phrases: &'p [CorePhrase],
        processes: &[Var],
        ports: Vec<Var>,
    ) -> EvalCode<'p> {
        let mut used: FxHashSet<Var> = processes.iter().chain(&ports).copied().collect();
        let mut code = EvalCode {
            sources,
            phrases: Vec::new(),
            globals: FxHashSet::default(),
            varying: Vec::new(),
            ports,
            arguments: vec![b"rml".to_vec()],
        };
        for phrase in phrases.iter().rev() {
            match phrase {
                CorePhrase::Let(var, value) if used.contains(var) || !is_pure(value, sources) => {
                    if used.contains(var)
                        && !matches!(value, CoreExpr::Function(_) | CoreExpr::Const(_))
                    {
                        code.varying.push(*var);
                    }
                    code.globals.insert(*var);
                    mentions(value, &mut used);
                }
                CorePhrase::Rec(group) if group.iter().any(|(var, _)| used.contains(var)) => {
                    for (var, function) in group {
                        code.globals.insert(*var);
                        mentions(&function.body, &mut used);
                    }
                }
                _ => continue,
            }
            code.phrases.push(phrase);
        }
        code.phrases.reverse();
        code
    }

    pub(crate) fn is_global(&self, var: Var) -> bool {
        self.globals.contains(&var)
    }
}

/// Adds the variables that occur in `expr`. A variable is bound once in a program, so those of
/// them that an environment holds are the free ones.
pub(crate) fn mentions(expr: &CoreExpr, vars: &mut FxHashSet<Var>) {
    match expr {
        CoreExpr::Var(var) => _ = vars.insert(*var),
        CoreExpr::Reactive(reactive, _) => {
            reactive.for_each_signal(&mut |signal| _ = vars.insert(signal))
        }
        _ => {}
    }
    expr.for_each_child(&mut |child| mentions(child, vars));
}

/// A native that a library module calls for one of its values, as for `Sys.argv`, only reads.
fn is_pure(expr: &CoreExpr, sources: &Sources) -> bool {
    match expr {
        CoreExpr::Var(_) | CoreExpr::Const(_) | CoreExpr::Function(_) => true,
        CoreExpr::Prim(prim, operands, span) => {
            let only_reads = match prim {
                Prim::Block(..) | Prim::FreshException | Prim::Identity => true,
                Prim::Native(name) => only_looks(name) && sources.is_library(span.file),
                _ => false,
            };
            only_reads && operands.iter().all(|operand| is_pure(operand, sources))
        }
        _ => false,
    }
}

/// Whether a native looks outside the program, and neither fails nor changes anything.
fn only_looks(name: &str) -> bool {
    natives::find(name).is_some_and(|native| native.effects == Effects::within(Reach::Environment))
}
