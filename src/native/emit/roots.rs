//! Where each value that may be a pointer is: in a register, in its stack slot, or in both.
//!
//! The collector sees only stack slots. Before a call the live values are saved, if they were not
//! yet; after it they are loaded again when next used. An allocation saves them only on its rare
//! path. The first edge into a block settles where its live values are, and later edges comply.

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, InstBuilder, StackSlotData, StackSlotKind, UserStackMapEntry};
use rustc_hash::FxHashMap;

use super::{Emitter, block_args};
use crate::flow::graph::{Atom, BlockId, ExitKind, Function, Op, Repr, Tables, Val};
use crate::flow::order;

/// With more values than this in registers, an allocation saves them for good, so that its rare
/// path stays short.
const MOST_IN_REGISTERS: usize = 10;

pub(super) struct StackRoots {
    /// The index of the instruction being translated.
    pub position: usize,
    homes: FxHashMap<Val, Home>,
    slots: FxHashMap<Val, ir::StackSlot>,
    /// In this block; `usize::MAX` for a value that outlives it.
    last_use: FxHashMap<Val, usize>,
    live_in: Vec<Vec<Val>>,
    arrivals: Vec<Arrival>,
    /// For each block that an edge has reached, the homes of its live values.
    entries: Vec<Option<Vec<Home>>>,
}

#[derive(Clone, Copy)]
struct Home {
    register: Option<ir::Value>,
    saved: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Arrival {
    Single,
    Join,
    /// The head of a loop that makes calls: values had better be saved once, before it.
    CallingLoop,
    Handler,
}

impl StackRoots {
    pub fn new(function: &Function, tables: &Tables) -> StackRoots {
        let blocks = &function.blocks;
        let mut calls_before = vec![0];
        for block in blocks {
            let calls = block
                .insts
                .iter()
                .filter(|inst| matches!(inst.op, Op::Call(_)))
                .count();
            calls_before.push(calls_before[calls_before.len() - 1] + calls);
        }
        let arrival = |(index, from): (usize, &Vec<BlockId>)| match from[..] {
            [.., last]
                if last.index() >= index
                    && calls_before[last.index() + 1] > calls_before[index] =>
            {
                Arrival::CallingLoop
            }
            [] | [_] => Arrival::Single,
            _ => Arrival::Join,
        };
        let mut arrivals: Vec<Arrival> = order::predecessors(blocks)
            .iter()
            .enumerate()
            .map(arrival)
            .collect();
        for handler in blocks.iter().filter_map(|block| block.handler) {
            arrivals[handler.index()] = Arrival::Handler;
        }
        let (homes, slots, last_use) = Default::default();
        let live_in = order::live_in(blocks, |val| tables.repr(Atom::Val(val)) == Repr::Any);
        StackRoots {
            position: 0,
            homes,
            slots,
            last_use,
            live_in,
            arrivals,
            entries: vec![None; blocks.len()],
        }
    }
}

impl Emitter<'_, '_, '_> {
    pub(super) fn define(&mut self, val: Val, value: ir::Value) {
        if self.repr(Atom::Val(val)) == Repr::Any {
            self.roots.homes.insert(
                val,
                Home {
                    register: Some(value),
                    saved: false,
                },
            );
        } else {
            self.plain.insert(val, value);
        }
    }

    pub(super) fn pointer(&mut self, val: Val) -> ir::Value {
        self.roots.homes[&val].register.unwrap_or_else(|| {
            let value = self.reload(val);
            self.roots.homes.insert(
                val,
                Home {
                    register: Some(value),
                    saved: true,
                },
            );
            value
        })
    }

    /// Starts on the block, unless no edge turned out to lead there.
    pub(super) fn enter_block(&mut self, id: BlockId) -> bool {
        let block = &self.function.blocks[id.index()];
        let roots = &mut self.roots;
        roots.position = 0;
        roots.last_use.clear();
        let operands = block
            .insts
            .iter()
            .map(|inst| &inst.args)
            .chain([&block.exit.args]);
        for (index, args) in operands.enumerate() {
            roots.last_use.extend(
                args.iter()
                    .filter_map(|arg| arg.val())
                    .map(|val| (val, index)),
            );
        }
        for next in block.successors() {
            roots.last_use.extend(
                roots.live_in[next.index()]
                    .iter()
                    .map(|&val| (val, usize::MAX)),
            );
        }
        if id == BlockId::ENTRY {
            return true;
        }
        let Some(entry) = &roots.entries[id.index()] else {
            return false;
        };
        roots.homes.clear();
        roots.homes.extend(
            roots.live_in[id.index()]
                .iter()
                .copied()
                .zip(entry.iter().copied()),
        );
        let label = self.blocks[id.index()];
        self.b.switch_to_block(label);
        if matches!(block.exit.kind, ExitKind::Raise { .. }) && block.handler.is_none() {
            self.b.set_cold_block(label);
        }
        for (index, &param) in block.params.iter().enumerate() {
            self.define(param, self.b.block_params(label)[index]);
        }
        if self.roots.arrivals[id.index()] == Arrival::Handler {
            // Natives allocate the exceptions that they raise.
            self.poll();
        }
        true
    }

    pub(super) fn jump(&mut self, target: BlockId, args: &[Atom]) {
        let (label, values) = self.edge(target, args);
        self.b.ins().jump(label, &block_args(&values));
    }

    /// Prepares to go to the block, and gives it with all that it takes.
    pub(super) fn edge(&mut self, target: BlockId, args: &[Atom]) -> (ir::Block, Vec<ir::Value>) {
        let params = &self.function.blocks[target.index()].params;
        let boxed: Vec<Atom> = args
            .iter()
            .zip(params)
            .filter(|a| !self.is_unboxed(*a.1))
            .map(|a| *a.0)
            .collect();
        let mut words = self.words(&boxed).into_iter();
        let mut values: Vec<ir::Value> = Vec::new();
        for (&arg, &param) in args.iter().zip(params) {
            values.extend(if self.is_unboxed(param) {
                Some(self.float(arg))
            } else {
                words.next()
            });
        }
        let label = self.settle(target);
        values.extend(self.comply(target));
        (label, values)
    }

    /// Saves what the block's handler needs, and gives the handler.
    pub(super) fn handler_edge(&mut self) -> Option<ir::Block> {
        let handler = self.function.blocks[self.current.index()].handler?;
        let label = self.settle(handler);
        self.comply(handler);
        Some(label)
    }

    /// On the first edge into a block, decides its parameters and the homes of its live values.
    pub(super) fn settle(&mut self, target: BlockId) -> ir::Block {
        let (index, label) = (target.index(), self.blocks[target.index()]);
        if self.roots.entries[index].is_none() {
            for &param in &self.function.blocks[index].params {
                self.b
                    .append_block_param(label, if self.is_unboxed(param) { F64 } else { I64 });
            }
            let arrival = self.roots.arrivals[index];
            let home = |val: &Val| match (arrival, self.roots.homes[val]) {
                (Arrival::CallingLoop | Arrival::Handler, _) => Home {
                    register: None,
                    saved: true,
                },
                (
                    Arrival::Join,
                    Home {
                        register: Some(_),
                        saved,
                    },
                ) => Home {
                    register: Some(self.b.append_block_param(label, I64)),
                    saved,
                },
                (_, home) => home,
            };
            self.roots.entries[index] = Some(self.roots.live_in[index].iter().map(home).collect());
        }
        label
    }

    /// Puts the live values where the block expects them, and gives those that it takes as parameters.
    fn comply(&mut self, target: BlockId) -> Vec<ir::Value> {
        let mut passed = Vec::new();
        if self.roots.arrivals[target.index()] != Arrival::Single {
            let wanted = self.roots.entries[target.index()]
                .clone()
                .unwrap_or_default();
            for (index, home) in wanted.into_iter().enumerate() {
                let val = self.roots.live_in[target.index()][index];
                if home.saved {
                    self.save(val);
                }
                passed.extend(home.register.map(|_| self.pointer(val)));
            }
        }
        passed
    }

    /// Makes a call during which objects may move. The instruction's operands are already read.
    pub(super) fn safepoint(
        &mut self,
        call: impl FnOnce(&mut Self) -> (ir::Inst, ir::Value),
    ) -> ir::Value {
        let live = self.live_from(self.roots.position + 1);
        live.iter().for_each(|&val| self.save(val));
        let (call, result) = call(self);
        self.map_stack(call, &live);
        self.roots
            .homes
            .values_mut()
            .for_each(|home| home.register = None);
        self.reserved = None;
        result
    }

    /// If the condition holds, makes a call during which objects may move, before the instruction
    /// has read its operands. Gives `usual` if not, and else what `call` gave beside the call.
    pub(super) fn rare_safepoint(
        &mut self,
        condition: ir::Value,
        usual: &[ir::Value],
        call: impl FnOnce(&mut Self) -> (ir::Inst, Vec<ir::Value>),
    ) -> Vec<ir::Value> {
        let live = self.live_from(self.roots.position);
        let held = |val: &Val| Some((*val, self.roots.homes[val].register?));
        let mut held: Vec<(Val, ir::Value)> = live.iter().filter_map(held).collect();
        if held.len() > MOST_IN_REGISTERS {
            held.drain(..).for_each(|(val, _)| self.save(val));
            self.roots
                .homes
                .values_mut()
                .for_each(|home| home.register = None);
        }
        let passed: Vec<ir::Value> = held
            .iter()
            .map(|held| held.1)
            .chain(usual.iter().copied())
            .collect();
        let next = self.rarely(condition, &passed);
        self.aside(|this| held.iter().for_each(|held| this.save(held.0)));
        let (call, results) = call(self);
        self.map_stack(call, &live);
        let passed: Vec<ir::Value> = held
            .iter()
            .map(|held| self.reload(held.0))
            .chain(results)
            .collect();
        let mut merged = self.rejoin(next, &passed);
        for ((val, _), value) in held.iter().zip(merged.drain(..held.len())) {
            self.roots
                .homes
                .entry(*val)
                .and_modify(|home| home.register = Some(value));
        }
        self.reserved = None;
        merged
    }

    /// Generates a side path, whose saves and loads the main path cannot count on.
    pub(super) fn aside(&mut self, work: impl FnOnce(&mut Self)) {
        self.live_from(self.roots.position);
        let homes = self.roots.homes.clone();
        work(self);
        self.roots.homes = homes;
    }

    /// Forgets the values that no instruction from this one on uses, and gives the others.
    fn live_from(&mut self, position: usize) -> Vec<Val> {
        let StackRoots {
            homes, last_use, ..
        } = &mut self.roots;
        homes.retain(|val, _| last_use.get(val).is_some_and(|&last| last >= position));
        let mut live: Vec<Val> = homes.keys().copied().collect();
        live.sort_unstable();
        live
    }

    fn map_stack(&mut self, call: ir::Inst, live: &[Val]) {
        for &val in live {
            let entry = UserStackMapEntry {
                ty: I64,
                slot: self.slot(val),
                offset: 0,
            };
            self.b.func.dfg.append_user_stack_map_entry(call, entry);
        }
    }

    fn save(&mut self, val: Val) {
        if let Home {
            register: Some(value),
            saved: false,
        } = self.roots.homes[&val]
        {
            let slot = self.slot(val);
            self.b.ins().stack_store(I64, value, slot, 0);
            self.roots.homes.insert(
                val,
                Home {
                    register: Some(value),
                    saved: true,
                },
            );
        }
    }

    fn reload(&mut self, val: Val) -> ir::Value {
        let slot = self.slot(val);
        self.b.ins().stack_load(I64, I64, slot, 0)
    }

    fn slot(&mut self, val: Val) -> ir::StackSlot {
        let word = StackSlotData::new(StackSlotKind::ExplicitSlot, 8, 3);
        *self
            .roots
            .slots
            .entry(val)
            .or_insert_with(|| self.b.create_sized_stack_slot(word))
    }
}
