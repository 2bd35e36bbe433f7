//! Which kinds of signal a program makes, so that an `emit` has code for no others.

use rustc_hash::FxHashMap;

use crate::abi::layout::signal::{GATHER_CALL, GATHER_LATEST, GATHER_LIST, GATHER_SUM, MEMORY};
use crate::core::{CoreExpr, CoreFunction, CorePhrase, Mutability, Prim, Var};

const GATHERS: [u32; 4] = [GATHER_SUM, GATHER_LIST, GATHER_LATEST, GATHER_CALL];

/// A set of the tags of signals, without their `PLAIN`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SignalKinds(u8);

impl SignalKinds {
    pub const ALL: SignalKinds = SignalKinds(u8::MAX);

    pub fn only(gather: u32, memory: bool) -> SignalKinds {
        SignalKinds(1 << (gather | if memory { MEMORY } else { 0 }))
    }

    /// At least those that these phrases make, if translation inlines.
    pub fn made_by(phrases: &[CorePhrase]) -> SignalKinds {
        let mut census = Census::default();
        for phrase in phrases {
            match phrase {
                CorePhrase::Let(var, value) => {
                    if let CoreExpr::Function(function) = value {
                        census.functions.insert(*var, function);
                    }
                    census.expr(value);
                }
                CorePhrase::Rec(group) => group.iter().for_each(|(_, f)| census.expr(&f.body)),
            }
        }
        census.found
    }

    #[must_use]
    pub fn without_gather(self, gather: u32) -> SignalKinds {
        SignalKinds(self.0 & !SignalKinds::gathering(gather).0)
    }

    /// The ways of gathering among them, in the order in which to test for them.
    pub fn gathers(self) -> Vec<u32> {
        let occurs = |&gather: &u32| self.0 & SignalKinds::gathering(gather).0 != 0;
        GATHERS.into_iter().filter(occurs).collect()
    }

    /// Whether they have a memory, if they all agree.
    pub fn memory(self) -> Option<bool> {
        let (with, without) = (self.0 >> MEMORY, self.0 & ((1 << MEMORY) - 1));
        (with == 0 || without == 0).then_some(with != 0)
    }

    fn gathering(gather: u32) -> SignalKinds {
        SignalKinds(SignalKinds::only(gather, false).0 | SignalKinds::only(gather, true).0)
    }
}

/// Recognises `(+)`, `fun x l -> x :: l` and `fun x _ -> x`, which `emit` applies without a call.
pub fn gather_of(function: &CoreFunction) -> u32 {
    let position = |expr: &CoreExpr| {
        (function.params.iter())
            .position(|param| matches!(expr, CoreExpr::Var(var) if var == param))
    };
    match &function.body {
        _ if function.params.len() != 2 || function.is_process => GATHER_CALL,
        CoreExpr::Prim(prim, args, _) => {
            let positions: Option<Vec<usize>> = args.iter().map(position).collect();
            match (prim, positions.as_deref()) {
                (Prim::Add, Some([0, 1] | [1, 0])) => GATHER_SUM,
                (Prim::Block(0, Mutability::Immutable), Some([0, 1])) => GATHER_LIST,
                _ => GATHER_CALL,
            }
        }
        body if position(body) == Some(0) => GATHER_LATEST,
        _ => GATHER_CALL,
    }
}

#[derive(Default)]
struct Census<'a> {
    /// Those defined at the top level so far.
    functions: FxHashMap<Var, &'a CoreFunction>,
    found: SignalKinds,
}

impl Census<'_> {
    fn expr(&mut self, expr: &CoreExpr) {
        match expr {
            CoreExpr::Prim(Prim::PlainSignal, ..) => self.add(GATHER_LIST, false),
            CoreExpr::Prim(Prim::Signal { memory }, args, _) => {
                let function = match &args[1] {
                    CoreExpr::Function(function) => Some(&**function),
                    CoreExpr::Var(var) => self.functions.get(var).copied(),
                    _ => None,
                };
                match function.map(gather_of) {
                    Some(gather) => self.add(gather, *memory),
                    None => GATHERS.iter().for_each(|&any| self.add(any, *memory)),
                }
            }
            _ => {}
        }
        expr.for_each_child(&mut |child| self.expr(child));
    }

    fn add(&mut self, gather: u32, memory: bool) {
        self.found.0 |= SignalKinds::only(gather, memory).0;
    }
}
