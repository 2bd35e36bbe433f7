//! Moves before a loop the reads, checks and divisions that are the same in all its turns.
//!
//! Cranelift does that for some arithmetic, and for nothing that reads memory or may fail. Most such
//! instructions are safe only where they stand, so they move only from the head of the loop, which
//! runs whenever the loop is entered.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::flow::graph::{Atom, Block, Function, Inst, IntOp, Op, Repr, Tables, Test, Val};
use crate::flow::loops::{self, GraphLoop};

/// More would only push other values out of the registers.
const MOST_GLOBALS: usize = 6;

/// The function's blocks are in reverse postorder.
pub fn hoist(tables: &mut Tables, function: &mut Function) {
    let blocks = &mut function.blocks;
    let own = Atom::Val(blocks[0].params[0]);
    for found in loops::find(blocks) {
        let (&[entry], Some(mut body)) = (&found.entries[..], LoopBody::of(blocks, &found)) else {
            continue;
        };
        let can_fail_early = [entry, found.head].map(|id| blocks[id.index()].handler) == [None; 2];
        let mut moved = body.take_from_head(&mut blocks[found.head.index()], can_fail_early);
        for id in &found.blocks[1..] {
            let is_safe = |inst: &Inst| match inst.op {
                // The function's own closure has its fields wherever they are read.
                Op::Load(_) => inst.args[0] == own,
                Op::Int(IntOp::Div | IntOp::Mod) => false,
                Op::Int(_) | Op::Choose(Test::Word(_)) => {
                    inst.args.iter().all(|&arg| tables.repr(arg) == Repr::Int)
                }
                _ => matches!(inst.op, Op::Now | Op::Emitting),
            };
            let insts = &mut blocks[id.index()].insts;
            moved.extend(insts.extract_if(.., |inst| is_safe(inst) && body.releases(inst)));
        }
        if found.is_innermost {
            moved.extend(copy_globals(tables, blocks, &found));
        }
        blocks[entry.index()].insts.extend(moved);
    }
}

/// What the turns of a loop may change.
#[derive(Default)]
struct LoopBody {
    defined: FxHashSet<Val>,
    /// One of each kind.
    stores: Vec<Op>,
    calls_natives: bool,
    /// Whether one of those is not the scheduler's, and so may wait while instants pass.
    may_wait: bool,
}

impl LoopBody {
    /// Nothing for a loop that makes calls, across which little stays in a register.
    fn of(blocks: &[Block], found: &GraphLoop) -> Option<LoopBody> {
        let mut body = LoopBody::default();
        for block in found.blocks.iter().map(|id| &blocks[id.index()]) {
            body.defined.extend(block.definitions());
            for Inst { op, .. } in &block.insts {
                match op {
                    Op::Call(_) => return None,
                    Op::Native(name) => {
                        body.calls_natives = true;
                        body.may_wait |= !name.starts_with("step_");
                    }
                    _ if op.has_effect() && !body.stores.contains(op) => {
                        body.stores.push(op.clone());
                    }
                    _ => {}
                }
            }
        }
        Some(body)
    }

    fn take_from_head(&mut self, head: &mut Block, can_fail_early: bool) -> Vec<Inst> {
        // Whether no store or check has stayed so far, and the divisors whose check has.
        let (mut is_first, mut doubtful) = (true, Vec::new());
        let moves = |inst: &mut Inst| {
            let is_safe = match inst.op {
                Op::CheckElement | Op::CheckByte | Op::CheckDivisor => is_first && can_fail_early,
                Op::LoadElement(_) | Op::LoadByte | Op::Sized(_) => is_first,
                Op::Int(IntOp::Div | IntOp::Mod) => !doubtful.contains(&inst.args[1]),
                _ => true,
            };
            let moves = is_safe && self.releases(inst);
            is_first &= moves || !inst.op.has_effect();
            if !moves && inst.op == Op::CheckDivisor {
                doubtful.push(inst.args[0]);
            }
            moves
        };
        head.insts.extract_if(.., moves).collect()
    }

    /// Whether the instruction does the same in each turn. If so, it no longer counts as inside.
    fn releases(&mut self, inst: &Inst) -> bool {
        let is_steady = match inst.op {
            Op::Now | Op::Emitting => !self.may_wait,
            Op::Load(_) | Op::LoadFloat(_) | Op::LoadElement(_) | Op::LoadByte => {
                !self.calls_natives && !self.stores.iter().any(|store| store.may_change(&inst.op))
            }
            Op::Tag | Op::Size | Op::StringLength => true,
            Op::CheckElement | Op::CheckByte | Op::CheckDivisor => true,
            Op::Copy | Op::Int(_) | Op::Float(_) | Op::Sized(_) => true,
            Op::FloatOfInt | Op::IntOfFloat | Op::Test(_) | Op::Choose(_) => true,
            _ => false,
        };
        let mut operands = inst.args.iter().filter_map(|arg| arg.val());
        is_steady
            && !operands.any(|val| self.defined.contains(&val))
            && self.defined.remove(&inst.result)
    }
}

/// Makes the loop use copies of the globals that may be pointers, and gives the instructions that
/// make them. The back end reads such a global anew at each use, in case the object has moved.
fn copy_globals(tables: &mut Tables, blocks: &mut [Block], found: &GraphLoop) -> Vec<Inst> {
    let (mut copies, mut insts) = (FxHashMap::default(), Vec::new());
    for id in &found.blocks {
        for atom in blocks[id.index()].operands_mut() {
            if matches!(atom, Atom::Global(_))
                && tables.repr(*atom) == Repr::Any
                && insts.len() < MOST_GLOBALS
            {
                copies.entry(*atom).or_insert_with(|| {
                    let copy = tables.fresh(Repr::Any);
                    insts.push(Inst::new(copy, Op::Copy, &[*atom]));
                    Atom::Val(copy)
                });
            }
            *atom = copies.get(atom).copied().unwrap_or(*atom);
        }
    }
    insts
}
