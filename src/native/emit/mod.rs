//! One flow graph to one Cranelift function.

mod branches;
mod calls;
mod division;
mod flat;
mod memory;
mod nest;
mod numbers;
mod roots;
mod sized;
mod turns;

use std::io;
use std::mem::offset_of;
use std::sync::Arc;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder};
use cranelift_frontend::{FunctionBuilder, Switch};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::division::find_divisors;
use super::constants::Constants;
use super::glue::TRUSTED;
use super::image::LinkSymbol;
use crate::flow::graph::{
    Atom, BlockExit, BlockId, ExitKind, Function, GlobalId, Inst, IntOp, Op, Repr, Site, Tables,
    Val,
};
use crate::heap::Word;
use crate::natives::Native;
use crate::runtime::{CodeMap, Runtime};

/// A switch with no more cases than this is a row of comparisons.
const SHORT_SWITCH: usize = 3;

/// For reading a constant, or a global that the collector never moves. Cranelift then reads it before
/// the loops around its use, and no earlier. A global is set by then, since no loop spans two phrases.
const UNCHANGING: ir::MemFlagsData = TRUSTED.with_readonly().with_can_move();

/// What code may refer to outside itself.
pub(super) struct Surroundings<'a> {
    pub tables: &'a Tables,
    pub constants: &'a mut Constants,
    pub code: &'a mut CodeMap,
    pub natives: FxHashMap<Arc<str>, &'static Native>,
    /// The globals that the batch divides by.
    pub divisors: FxHashSet<GlobalId>,
    /// The addresses of the first global and of the nursery.
    pub globals: usize,
    pub nursery: usize,
}

struct Emitter<'a, 'b, 'c> {
    b: &'a mut FunctionBuilder<'b>,
    around: &'a mut Surroundings<'c>,
    function: &'a Function,
    blocks: Vec<ir::Block>,
    current: BlockId,
    nest: nest::LoopNest,
    /// The operands of the function's integer divisions.
    divided: FxHashSet<&'a [Atom]>,
    /// The values that the collector need not know.
    plain: FxHashMap<Val, ir::Value>,
    roots: roots::StackRoots,
    /// Nursery space that was taken for the next allocations of this block: its start and size.
    reserved: Option<(ir::Value, usize)>,
    /// Whether this block has looked at the nursery's limit.
    polled: bool,
    /// The lengths that this block has checked an index against, by their array or string.
    lengths: FxHashMap<Atom, ir::Value>,
    float_bias: Option<ir::Value>,
    imports: FxHashMap<(LinkSymbol, usize), ir::FuncRef>,
}

/// The natives that the functions call, checked against the way they are called.
pub(super) fn find_natives(
    functions: &[Function],
    find: fn(&str) -> Option<&'static Native>,
) -> io::Result<FxHashMap<Arc<str>, &'static Native>> {
    let mut natives = FxHashMap::default();
    for inst in functions
        .iter()
        .flat_map(|function| &function.blocks)
        .flat_map(|block| &block.insts)
    {
        let Op::Native(name) = &inst.op else { continue };
        let native = natives.get(name).copied().or_else(|| find(name));
        let native = native
            .filter(|native| native.parameters.len() == inst.args.len())
            .ok_or_else(|| {
                io::Error::other(format!(
                    "there is no native `{name}` of {} arguments",
                    inst.args.len()
                ))
            })?;
        natives.insert(name.clone(), native);
    }
    Ok(natives)
}

/// The function's blocks are in reverse postorder.
pub(super) fn function(
    b: &mut FunctionBuilder<'_>,
    around: &mut Surroundings<'_>,
    function: &Function,
) {
    let blocks = function.blocks.iter().map(|_| b.create_block()).collect();
    let roots = roots::StackRoots::new(function, around.tables);
    let (plain, imports) = Default::default();
    let current = BlockId::ENTRY;
    let insts = function.blocks.iter().flat_map(|block| &block.insts);
    let divisions = insts.filter(|inst| inst.op == Op::Int(IntOp::Div));
    let mut emitter = Emitter {
        b,
        around,
        function,
        blocks,
        current,
        nest: nest::LoopNest::of(&function.blocks),
        divided: divisions.map(|inst| &inst.args[..]).collect(),
        plain,
        roots,
        reserved: None,
        polled: false,
        lengths: FxHashMap::default(),
        float_bias: None,
        imports,
    };
    emitter.prologue();
    for id in (0..function.blocks.len() as u32).map(BlockId) {
        emitter.block(id);
    }
}

impl Emitter<'_, '_, '_> {
    fn prologue(&mut self) {
        let entry = self.b.create_block();
        self.b.append_block_params_for_function_params(entry);
        self.b.switch_to_block(entry);
        self.at(self.function.site);
        self.check_stack();
        self.load_float_bias();
        let words = self.b.block_params(entry).to_vec();
        for (&param, word) in self.function.blocks[0].params.iter().zip(words) {
            self.define_from_word(param, word);
        }
    }

    fn block(&mut self, id: BlockId) {
        let block = &self.function.blocks[id.index()];
        (self.current, self.reserved, self.polled) = (id, None, false);
        self.lengths.clear();
        if !self.enter_block(id) {
            return;
        }
        for (index, inst) in block.insts.iter().enumerate() {
            self.roots.position = index;
            self.at(inst.site);
            self.inst(inst);
        }
        self.roots.position = block.insts.len();
        self.at(block.exit.site);
        self.exit(&block.exit);
    }

    fn inst(&mut self, inst: &Inst) {
        let (result, args) = (inst.result, &inst.args[..]);
        let value = match inst.op {
            Op::Copy if self.is_unboxed(result) => self.float(args[0]),
            Op::Copy => self.words(args)[0],
            Op::Int(op) => self.int_arithmetic(op, args[0], args[1]),
            Op::Float(op) => self.float_arithmetic(op, args),
            Op::Sized(op) => self.sized(op, args),
            Op::Pair => self.pair(args[0], args[1]),
            Op::Lane(lane) => {
                let both = self.float(args[0]);
                self.b.ins().extractlane(both, lane)
            }
            Op::FloatOfInt | Op::IntOfFloat => self.convert(&inst.op, args[0]),
            Op::Test(test) => {
                let holds = self.test(test, args);
                let bit = self.b.ins().uextend(I64, holds);
                self.tag(bit)
            }
            Op::Choose(test) => self.choose(test, result, args),
            Op::Now => self.runtime_field(offset_of!(Runtime, scheduler.now)),
            Op::Stirred => self.runtime_field(offset_of!(Runtime, scheduler.stirred)),
            Op::Emitting => self.runtime_field(offset_of!(Runtime, scheduler.emitting)),
            Op::CheckElement | Op::CheckByte | Op::CheckDivisor => {
                return self.check(&inst.op, args);
            }
            Op::Follow => self.follow(args[0]),
            Op::Native(ref name) if &**name == "step_pause" => {
                return self.pause(result, self.around.natives[name], args[0]);
            }
            Op::Native(ref name)
                if self.nest.is_in_sweep(self.current) && calls::is_aside(name) =>
            {
                return self.native_aside(result, self.around.natives[name], args);
            }
            Op::Native(ref name) => return self.native(result, self.around.natives[name], args),
            Op::Call(callee) => return self.call(result, callee, args),
            _ => return self.memory(inst),
        };
        if matches!(inst.op, Op::Int(_) | Op::Choose(_)) && self.nest.outlasts_a_nest(result) {
            self.pin(value);
        }
        self.define(result, value);
    }

    /// Has the value computed here. Cranelift puts arithmetic off until its first use, and then
    /// lifts what involves a constant out of one loop at most.
    fn pin(&mut self, value: ir::Value) {
        let word = ir::StackSlotData::new(ir::StackSlotKind::ExplicitSlot, 8, 3);
        let slot = self.b.create_sized_stack_slot(word);
        self.b.ins().stack_store(I64, value, slot, 0);
    }

    fn exit(&mut self, exit: &BlockExit) {
        match &exit.kind {
            ExitKind::Jump(target) => {
                self.before_jump(*target, exit);
                self.jump(*target, &exit.args);
            }
            ExitKind::Branch(test, sides) => self.branch(*test, &exit.args, *sides),
            ExitKind::Switch(cases, other) => self.switch(exit.args[0], cases, *other),
            ExitKind::Return => {
                let value = self.words(&exit.args);
                self.b.ins().return_(&value);
            }
            ExitKind::TailCall(callee) => self.tail_call(*callee, &exit.args),
            ExitKind::Raise { again } => self.raise(exit.args[0], *again, exit.site),
            ExitKind::Cut { .. } => unreachable!("processes were cut into steps"),
            ExitKind::Unreachable => self.unreachable(),
        }
    }

    fn switch(&mut self, on: Atom, cases: &[(i64, BlockId)], other: BlockId) {
        let (word, other) = (self.word(on), self.settle(other));
        let key = self.untag(word);
        let mut switch = Switch::new();
        for &(case, target) in cases {
            let target = self.settle(target);
            if cases.len() > SHORT_SWITCH {
                switch.set_entry((case as u64).into(), target);
                continue;
            }
            let matches = self
                .b
                .ins()
                .icmp_imm_s(IntCC::Equal, word, Word::int(case).0 as i64);
            let next = self.b.create_block();
            self.b.ins().brif(matches, target, &[], next, &[]);
            self.b.switch_to_block(next);
        }
        switch.emit(self.b, key, other);
    }

    fn at(&mut self, site: Site) {
        let place = site.map(|span| self.around.code.add_place(span));
        self.b.set_srcloc(
            place.map_or_else(ir::SourceLoc::default, |place| ir::SourceLoc::new(place.0)),
        );
    }

    fn repr(&self, atom: Atom) -> Repr {
        self.around.tables.repr(atom)
    }

    /// Whether the value is in a floating-point register. That is also where `Bits` are kept.
    fn is_unboxed(&self, val: Val) -> bool {
        !self.repr(Atom::Val(val)).is_word()
    }

    fn words(&mut self, atoms: &[Atom]) -> Vec<ir::Value> {
        self.prepare_to_box(atoms);
        atoms.iter().map(|&atom| self.word(atom)).collect()
    }

    /// Boxing never collects, so a block that may box polls first.
    fn prepare_to_box(&mut self, atoms: &[Atom]) {
        if !self.polled
            && atoms
                .iter()
                .filter_map(|atom| atom.val())
                .any(|val| self.is_unboxed(val))
        {
            self.poll();
        }
    }

    fn word(&mut self, atom: Atom) -> ir::Value {
        match atom {
            Atom::Val(val) if self.is_unboxed(val) => self.box_float(self.plain[&val]),
            Atom::Val(val) => self
                .plain
                .get(&val)
                .copied()
                .unwrap_or_else(|| self.pointer(val)),
            Atom::Global(id) => {
                let is_pointer = self.repr(atom) != Repr::Int;
                let (address, flags) = (
                    self.global_address(id),
                    if is_pointer { TRUSTED } else { UNCHANGING },
                );
                self.b.ins().load(I64, flags, address, 0)
            }
            Atom::Code(id) => {
                // Only the address is taken, so any signature will do.
                let function = self.import(LinkSymbol::Function(id), 2);
                self.b.ins().func_addr(I64, function)
            }
            Atom::Int(_) | Atom::Float(_) | Atom::Bits(_) | Atom::Static(_) => {
                let constant = self.around.constants.value(self.around.tables, atom);
                self.b
                    .ins()
                    .iconst(I64, constant.map_or(0, |value| value.0 as i64))
            }
        }
    }

    fn define_from_word(&mut self, val: Val, word: ir::Value) {
        let value = if self.is_unboxed(val) {
            self.unbox_float(word)
        } else {
            word
        };
        self.define(val, value);
    }

    fn runtime_field(&mut self, offset: usize) -> ir::Value {
        let runtime = self.b.ins().get_pinned_reg(I64);
        self.b.ins().load(I64, TRUSTED, runtime, offset as i32)
    }

    /// Branches to a rarely run block if the condition holds, and gives the block for the
    /// usual case, to which `passed` goes.
    fn rarely(&mut self, condition: ir::Value, passed: &[ir::Value]) -> ir::Block {
        let (rare, usual) = (self.b.create_block(), self.b.create_block());
        self.b.set_cold_block(rare);
        for &value in passed {
            self.b
                .append_block_param(usual, self.b.func.dfg.value_type(value));
        }
        self.b
            .ins()
            .brif(condition, rare, &[], usual, &block_args(passed));
        self.b.switch_to_block(rare);
        usual
    }

    /// Ends a rare block by joining the usual one, and gives what was passed on either path.
    fn rejoin(&mut self, usual: ir::Block, passed: &[ir::Value]) -> Vec<ir::Value> {
        self.b.ins().jump(usual, &block_args(passed));
        self.b.switch_to_block(usual);
        self.b.block_params(usual).to_vec()
    }

    fn unreachable(&mut self) {
        self.b.ins().trap(ir::TrapCode::unwrap_user(1));
    }
}

fn block_args(values: &[ir::Value]) -> Vec<ir::BlockArg> {
    values.iter().copied().map(ir::BlockArg::Value).collect()
}
