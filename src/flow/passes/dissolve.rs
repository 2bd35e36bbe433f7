//! Keeps in registers the fields of a mutable block that is only read and written where it is made.
//!
//! Translation does that for a reference that no closure mentions. This pass comes after inlining,
//! so it also finds the total that a function given to `List.iter` adds to, and records.

use std::convert::Infallible;

use rustc_hash::{FxHashMap, FxHashSet};

use super::prune;
use crate::flow::graph::{
    Atom, Atoms, Block, ExitKind, Function, Inst, Object, Op, Repr, Tables, Val,
};
use crate::flow::order;

const MOST_FIELDS: usize = 8;
/// In one function. Each may add parameters to every block.
const MOST_BLOCKS: usize = 16;

/// A block that need not exist.
struct LocalBlock {
    is_flat: bool,
    initial: Atoms,
    /// For each field that is ever written, how to hold it.
    written: Vec<Option<Repr>>,
}

/// What the fields of each such block hold at some point.
type Contents = FxHashMap<Val, Atoms>;

/// The function is closed, and its blocks are in reverse postorder.
pub fn dissolve(tables: &mut Tables, function: &mut Function) {
    let blocks = &mut function.blocks;
    let mut locals = local_blocks(tables, blocks);
    if locals.is_empty() {
        return;
    }
    let mut live = order::live_in(blocks, |val| locals.contains_key(&val));
    // A handler takes no parameter but the exception.
    for handler in blocks.iter().filter_map(|block| block.handler) {
        (live[handler.index()].iter()).for_each(|val| _ = locals.remove(val));
    }
    (live.iter_mut()).for_each(|live| live.retain(|val| locals.contains_key(val)));

    let predecessors = order::predecessors(blocks);
    let mut at_end: Vec<Contents> = Vec::new();
    let mut renamed = FxHashMap::default();
    for (index, block) in blocks.iter_mut().enumerate() {
        let mut contents = Contents::default();
        for &val in &live[index] {
            let fields = match predecessors[index][..] {
                [only] => at_end[only.index()][&val].clone(),
                _ => locals[&val].take_as_parameters(tables, block),
            };
            contents.insert(val, fields);
        }
        let stays = |inst: &mut Inst| replace(tables, inst, &locals, &mut contents, &mut renamed);
        block.insts.retain_mut(stays);
        if let ExitKind::Jump(target) = block.exit.kind
            && predecessors[target.index()].len() > 1
        {
            for val in &live[target.index()] {
                let fields = contents[val].iter().zip(&locals[val].written);
                let written = fields.filter_map(|(&field, repr)| repr.map(|_| field));
                block.exit.args.extend(written);
            }
        }
        at_end.push(contents);
    }
    for atom in blocks.iter_mut().flat_map(Block::operands_mut) {
        *atom = renamed.get(atom).copied().unwrap_or(*atom);
    }
    let Ok(_) = prune::prune(function, |_| Ok::<_, Infallible>(Vec::new()));
}

fn local_blocks(tables: &Tables, blocks: &[Block]) -> FxHashMap<Val, LocalBlock> {
    let mut locals: FxHashMap<Val, LocalBlock> = FxHashMap::default();
    for block in blocks {
        for inst in &block.insts {
            let object = inst.args.first().and_then(|first| first.val());
            let local = object.and_then(|object| locals.get_mut(&object));
            let is_access = local.is_some_and(|local| local.note_access(tables, inst));
            let others = inst.args[usize::from(is_access)..].iter();
            (others.filter_map(|arg| arg.val())).for_each(|val| _ = locals.remove(&val));
            if let Op::Alloc(object @ (Object::Block(_) | Object::Floats)) = inst.op
                && inst.args.len() <= MOST_FIELDS
            {
                let local = LocalBlock {
                    is_flat: object.is_flat(),
                    initial: inst.args.clone(),
                    written: vec![None; inst.args.len()],
                };
                locals.insert(inst.result, local);
            }
        }
        let leaving = block.exit.args.iter().filter_map(|arg| arg.val());
        leaving.for_each(|val| _ = locals.remove(&val));
    }
    let mut order: Vec<Val> = locals.keys().copied().collect();
    order.sort_unstable();
    let kept: FxHashSet<Val> = order.into_iter().take(MOST_BLOCKS).collect();
    locals.retain(|val, _| kept.contains(val));
    locals
}

impl LocalBlock {
    /// Whether the instruction, whose first operand is this block, reads or writes a field. In a
    /// branch that is never taken, inlined code may name one that it does not have.
    fn note_access(&mut self, tables: &Tables, inst: &Inst) -> bool {
        let field = match (&inst.op, self.is_flat) {
            (&(Op::Load(field) | Op::Store(field)), false) => field,
            (&(Op::LoadFloat(field) | Op::StoreFloat(field)), true) => field,
            _ => return false,
        };
        let value = inst.args.get(1).copied();
        let moved = tables.repr(value.unwrap_or(Atom::Val(inst.result)));
        if field >= self.initial.len() || moved == Repr::Bits {
            return false;
        }
        if value.is_some() {
            let so_far = self.written[field].unwrap_or(tables.repr(self.initial[field]));
            self.written[field] = Some(match so_far {
                _ if self.is_flat => Repr::Float,
                Repr::Int if moved != Repr::Int => Repr::Any,
                _ => so_far,
            });
        }
        true
    }

    /// Gives a block where paths meet a parameter for each field that is written.
    fn take_as_parameters(&self, tables: &mut Tables, block: &mut Block) -> Atoms {
        let field = |(&initial, written): (&Atom, &Option<Repr>)| {
            written.map_or(initial, |repr| {
                block.params.push(tables.fresh(repr));
                Atom::Val(block.params[block.params.len() - 1])
            })
        };
        self.initial.iter().zip(&self.written).map(field).collect()
    }
}

/// Does to `contents` what the instruction does to a local block. Says whether it is still needed.
fn replace(
    tables: &Tables,
    inst: &mut Inst,
    locals: &FxHashMap<Val, LocalBlock>,
    contents: &mut Contents,
    renamed: &mut FxHashMap<Atom, Atom>,
) -> bool {
    if locals.contains_key(&inst.result) {
        contents.insert(inst.result, inst.args.clone());
        return false;
    }
    let object = inst.args.first().and_then(|first| first.val());
    match (
        &inst.op,
        object.and_then(|object| contents.get_mut(&object)),
    ) {
        (&(Op::Store(field) | Op::StoreFloat(field)), Some(fields)) => {
            fields[field] = inst.args[1];
            false
        }
        (&(Op::Load(field) | Op::LoadFloat(field)), Some(fields)) => {
            let held = renamed.get(&fields[field]).unwrap_or(&fields[field]);
            (inst.op, inst.args[0]) = (Op::Copy, *held);
            if tables.repr(*held) == tables.repr(Atom::Val(inst.result)) {
                renamed.insert(Atom::Val(inst.result), *held);
            }
            true
        }
        _ => true,
    }
}
