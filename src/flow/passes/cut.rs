//! Cutting a process into steps, which are ordinary functions.
//!
//! A step starts at the entry, after a cut, or where paths from different steps meet. So each step
//! has one way in, and stays in single assignment form. What is live at the start of a step is in
//! the process's frame. The first step makes the frame when it needs one, and the others update it
//! in place, clearing what has died.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::abi::layout::frame;
use crate::flow::graph::{
    Atom, Block, BlockId, Callee, ExitKind, FunId, Function, Inst, Object, Op, Repr, Site, Tables,
    Val,
};
use crate::flow::order;

/// The function's steps, itself first. Its blocks are in reverse postorder.
pub fn cut(tables: &mut Tables, mut function: Function) -> Vec<Function> {
    let mut sites: FxHashMap<BlockId, Site> = FxHashMap::default();
    for block in &function.blocks {
        if let ExitKind::Cut { later, .. } = block.exit.kind {
            sites.insert(later, block.exit.site);
        }
    }
    if sites.is_empty() {
        return vec![function];
    }
    let owners = owners(&function.blocks, &sites);
    let roots = (1..owners.len() as u32)
        .map(BlockId)
        .filter(|&id| owners[id.index()] == id);
    let roots: Vec<BlockId> = roots.collect();
    let mut cutter = Cutter::new(tables, &function, &roots);
    for (block, &owner) in function.blocks.iter_mut().zip(&owners) {
        cutter.rewrite_exit(block, owner);
    }
    let blocks = order::reorder(&mut function.blocks, BlockId::ENTRY);
    let mut steps = vec![Function { blocks, ..function }];
    for root in roots {
        let blocks = cutter.with_entry(&mut function.blocks, root);
        let site = sites.get(&root).copied();
        let id = cutter.steps[&root].id;
        steps.push(Function {
            id,
            blocks,
            site: site.unwrap_or(function.site),
            is_step: site.is_some(),
        });
    }
    steps
}

/// For each block, the block at which its step starts.
fn owners(blocks: &[Block], after_cuts: &FxHashMap<BlockId, Site>) -> Vec<BlockId> {
    let predecessors = order::predecessors(blocks);
    let mut is_root: Vec<bool> = (0..blocks.len() as u32)
        .map(|i| after_cuts.contains_key(&BlockId(i)))
        .collect();
    loop {
        let mut owners: Vec<BlockId> = Vec::new();
        for (index, from) in predecessors.iter().enumerate() {
            let mut earlier = from.iter().filter_map(|block| owners.get(block.index()));
            let first = earlier.next().copied();
            let shared =
                first.filter(|first| !is_root[index] && earlier.all(|owner| owner == first));
            owners.push(shared.unwrap_or(BlockId(index as u32)));
        }
        let mut settled = true;
        for (index, from) in predecessors.iter().enumerate() {
            if owners[index].index() != index
                && from.iter().any(|b| owners[b.index()] != owners[index])
            {
                (is_root[index], settled) = (true, false);
            }
        }
        if settled {
            return owners;
        }
    }
}

struct Step {
    id: FunId,
    frame: Val,
    /// The values in the frame when the step starts, in increasing order.
    saved: Vec<Val>,
}

struct Cutter<'a> {
    tables: &'a mut Tables,
    steps: FxHashMap<BlockId, Step>,
    fields: FxHashMap<Val, usize>,
    size: usize,
    parent: Val,
}

impl<'a> Cutter<'a> {
    fn new(tables: &'a mut Tables, function: &Function, roots: &[BlockId]) -> Cutter<'a> {
        let mut live = order::live_in(&function.blocks, |_| true);
        let params = &function.blocks[0].params;
        let parent = params[params.len() - 1];
        let name = tables.names[function.id.0 as usize].clone();
        let mut steps = FxHashMap::default();
        for (&root, number) in roots.iter().zip(1..) {
            let id = tables.add_function(format!("{name}/{number}").into());
            let saved = std::mem::take(&mut live[root.index()]);
            steps.insert(
                root,
                Step {
                    id,
                    frame: tables.fresh(Repr::Any),
                    saved,
                },
            );
        }
        let fields = assign_fields(
            roots.iter().map(|root| &steps[root].saved[..]).collect(),
            parent,
        );
        let size = fields.values().max().map_or(0, |last| last + 1);
        Cutter {
            tables,
            steps,
            fields,
            size,
            parent,
        }
    }

    /// Makes an exit that leaves the step save the frame first.
    fn rewrite_exit(&mut self, block: &mut Block, owner: BlockId) {
        match block.exit.kind {
            ExitKind::Cut { now, later } => {
                let code = Atom::Code(self.steps[&later].id);
                let frame = self.save(&mut block.insts, owner, later, Some(code));
                block.exit.args.push(frame);
                block.exit.kind = ExitKind::Jump(now);
            }
            ExitKind::Jump(target) if self.steps.contains_key(&target) => {
                let frame = self.save(&mut block.insts, owner, target, None);
                block.exit.args.insert(0, frame);
                block.exit.kind = ExitKind::TailCall(Callee::Known(self.steps[&target].id));
            }
            _ => {}
        }
    }

    /// Brings the frame from its state at the start of one step to that of another.
    fn save(
        &mut self,
        insts: &mut Vec<Inst>,
        from: BlockId,
        to: BlockId,
        code: Option<Atom>,
    ) -> Atom {
        let needed = &self.steps[&to].saved;
        let Some(step) = self.steps.get(&from) else {
            let mut args = vec![Atom::UNIT; self.size];
            (args[frame::CODE], args[frame::PARENT]) =
                (code.unwrap_or(Atom::UNIT), Atom::Val(self.parent));
            needed
                .iter()
                .for_each(|val| args[self.fields[val]] = Atom::Val(*val));
            let result = self.tables.fresh(Repr::Any);
            insts.push(Inst {
                result,
                op: Op::Alloc(Object::Frame),
                args: args.into(),
                site: None,
            });
            return Atom::Val(result);
        };
        let taken: FxHashSet<usize> = needed
            .iter()
            .map(|val| self.fields[val])
            .chain([frame::PARENT])
            .collect();
        let dead = (step.saved.iter())
            .filter(|&&val| {
                self.tables.repr(Atom::Val(val)) == Repr::Any && !taken.contains(&self.fields[&val])
            })
            .map(|val| (self.fields[val], Atom::UNIT));
        let new = (needed.iter())
            .filter(|val| step.saved.binary_search(val).is_err())
            .map(|val| (self.fields[val], Atom::Val(*val)));
        let stores: Vec<(usize, Atom)> = dead
            .chain(new)
            .chain(code.map(|code| (frame::CODE, code)))
            .collect();
        for (field, value) in stores {
            let (result, args) = (self.tables.fresh(Repr::Int), [Atom::Val(step.frame), value]);
            insts.push(Inst {
                result,
                op: Op::Store(field),
                args: args[..].into(),
                site: None,
            });
        }
        Atom::Val(step.frame)
    }

    /// Takes out the blocks of a step. Each reads from the frame the saved values that it uses.
    fn with_entry(&mut self, all: &mut [Block], root: BlockId) -> Vec<Block> {
        let mut blocks = order::reorder(all, root);
        let step = &self.steps[&root];
        let used: FxHashSet<Val> = blocks
            .iter()
            .flat_map(Block::operands)
            .filter_map(Atom::val)
            .collect();
        let load = |&result: &Val| {
            let args = [Atom::Val(step.frame)][..].into();
            Inst {
                result,
                op: Op::Load(self.fields[&result]),
                args,
                site: None,
            }
        };
        blocks[0].insts.splice(
            ..0,
            step.saved.iter().filter(|val| used.contains(val)).map(load),
        );
        blocks[0].params.insert(0, step.frame);
        blocks
    }
}

/// Gives each saved value a field, which values that are never saved together may share.
fn assign_fields(saved: Vec<&[Val]>, parent: Val) -> FxHashMap<Val, usize> {
    let mut fields = FxHashMap::from_iter([(parent, frame::PARENT)]);
    let mut steps_of: FxHashMap<Val, Vec<usize>> = FxHashMap::default();
    for (step, vals) in saved.iter().enumerate() {
        vals.iter()
            .for_each(|&val| steps_of.entry(val).or_default().push(step));
    }
    let mut taken: FxHashSet<(usize, usize)> = FxHashSet::default();
    // For each step, a field below which all are taken.
    let mut lowest = vec![frame::PARENT + 1; saved.len()];
    for &val in saved.into_iter().flatten() {
        fields.entry(val).or_insert_with(|| {
            let steps = &steps_of[&val];
            let mut field = steps.iter().map(|&step| lowest[step]).max().unwrap_or(0);
            while steps.iter().any(|&step| taken.contains(&(step, field))) {
                field += 1;
            }
            for &step in steps {
                taken.insert((step, field));
                while taken.contains(&(step, lowest[step])) {
                    lowest[step] += 1;
                }
            }
            field
        });
    }
    fields
}
