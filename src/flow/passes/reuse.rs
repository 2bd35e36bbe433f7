//! Drops a read or a check that every path has just made, and reads of what was just stored.
//!
//! Cranelift forgets what memory holds at each store and each loop, and cannot merge the branches
//! that check an index or decode a float.

use rustc_hash::FxHashMap;

use crate::flow::graph::{ArrayLayout, Atom, Atoms, Function, Inst, Op, Tables};
use crate::flow::order;

/// Remembering more would only keep more registers busy.
const MOST_KNOWN: usize = 32;

/// What an operation on these operands gave.
#[derive(Clone, PartialEq)]
struct Fact {
    op: Op,
    args: Atoms,
    result: Atom,
}

/// The function's blocks are in reverse postorder.
pub fn reuse(tables: &Tables, function: &mut Function) {
    let predecessors = order::predecessors(&function.blocks);
    let handlers: Vec<_> = function.blocks.iter().map(|block| block.handler).collect();
    let mut at_end: Vec<Vec<Fact>> = Vec::new();
    let mut renamed: FxHashMap<Atom, Atom> = FxHashMap::default();
    for (index, (block, from)) in function.blocks.iter_mut().zip(&predecessors).enumerate() {
        let is_handler = from
            .iter()
            .any(|id| handlers[id.index()].is_some_and(|to| to.index() == index));
        let mut earlier = from
            .iter()
            .filter_map(|id| at_end.get(id.index()))
            .filter(|_| !is_handler);
        let mut known = earlier.next().cloned().unwrap_or_default();
        earlier.for_each(|other| known.retain(|fact| other.contains(fact)));
        if from.iter().any(|id| id.index() >= index) {
            known.retain(Fact::is_lasting);
        }
        block.insts.retain_mut(|inst| {
            rename(&mut inst.args, &renamed);
            let result = Atom::Val(inst.result);
            let suits = |fact: &&Fact| {
                fact.op == inst.op
                    && fact.args == inst.args
                    && tables.repr(fact.result) == tables.repr(result)
            };
            let Some(fact) = known.iter().find(suits) else {
                learn(tables, &mut known, inst);
                return true;
            };
            renamed.insert(result, fact.result);
            false
        });
        rename(&mut block.exit.args, &renamed);
        at_end.push(known);
    }
}

fn rename(atoms: &mut [Atom], renamed: &FxHashMap<Atom, Atom>) {
    for atom in atoms {
        *atom = renamed.get(atom).copied().unwrap_or(*atom);
    }
}

fn learn(tables: &Tables, known: &mut Vec<Fact>, inst: &Inst) {
    let mut add = |op: Op, args: &[Atom], result: Atom| {
        if inst.op.has_effect() {
            known.retain(|fact| !inst.op.may_change(&fact.op));
        }
        if known.len() == MOST_KNOWN {
            known.remove(0);
        }
        known.push(Fact {
            op,
            args: args.into(),
            result,
        });
    };
    let (args, result) = (&inst.args[..], Atom::Val(inst.result));
    match (&inst.op, args) {
        (&Op::Store(field), &[object, value]) => add(Op::Load(field), &[object], value),
        (&Op::StoreFloat(field), &[object, value]) => add(Op::LoadFloat(field), &[object], value),
        (&Op::StoreElement(layout), &[array, index, value]) => {
            add(Op::LoadElement(layout), &[array, index], value)
        }
        (
            Op::Load(_)
            | Op::LoadFloat(_)
            | Op::LoadElement(ArrayLayout::Words | ArrayLayout::Floats),
            _,
        )
        | (Op::Int(_) | Op::CheckElement | Op::CheckByte | Op::CheckDivisor, _) => {
            add(inst.op.clone(), args, result)
        }
        (Op::Copy, _) if !tables.repr(result).is_word() => add(Op::Copy, args, result),
        (Op::Native(_) | Op::Call(_), _) => known.retain(Fact::is_lasting),
        _ => {}
    }
}

impl Fact {
    /// Whether it holds whatever is done, and takes no register to remember.
    fn is_lasting(&self) -> bool {
        matches!(self.op, Op::CheckElement | Op::CheckByte | Op::CheckDivisor)
    }
}
