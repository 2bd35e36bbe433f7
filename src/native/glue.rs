//! The few hand-made functions between generated code and Rust.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, AbiParam, BlockArg, InstBuilder, MemFlagsData, Signature};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::FunctionBuilder;

use super::image::LinkSymbol;
use super::stack;
use crate::heap::{Heap, NURSERY_RANGE, Word};
use crate::runtime::Runtime;
use crate::sys::processor::{C_CONVENTION, ENTRY_CONVENTION};

pub(super) const TRUSTED: MemFlagsData = MemFlagsData::trusted();

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Glue {
    /// `runtime::Hooks::enter`.
    Enter,
    /// Takes a `stack::Trap` and an exception, and does not return.
    Fail,
    /// Calls a native of one argument that may let a collection happen.
    Pausing,
    /// The rest keep every register, so that a rare call costs nothing where it is not made.
    /// Takes the number of bytes wanted.
    Collect,
    /// Takes a float, and leaves its box in `Edge::boxed`.
    BoxFloat,
    /// Takes the address of an old field that is about to be given a young value.
    Remember,
    MakeRoomToRemember,
    /// Calls a native of one or two words that gives nothing.
    Aside,
}

impl Glue {
    pub const ALL: [Glue; 8] = [
        Glue::Enter,
        Glue::Fail,
        Glue::Pausing,
        Glue::Collect,
        Glue::BoxFloat,
        Glue::Remember,
        Glue::MakeRoomToRemember,
        Glue::Aside,
    ];

    pub fn signature(self) -> Signature {
        match self {
            Glue::Enter => signature(ENTRY_CONVENTION, &[I64; 3], Some(I64)),
            Glue::Fail | Glue::Pausing => signature(CallConv::Tail, &[I64; 2], Some(I64)),
            Glue::Collect | Glue::Remember => signature(CallConv::PreserveAll, &[I64], None),
            Glue::Aside => signature(CallConv::PreserveAll, &[I64; 3], None),
            Glue::BoxFloat => signature(CallConv::PreserveAll, &[F64], None),
            Glue::MakeRoomToRemember => signature(CallConv::PreserveAll, &[], None),
        }
    }

    pub fn build(self, b: &mut FunctionBuilder<'_>, nursery: usize) {
        let entry = b.create_block();
        b.append_block_params_for_function_params(entry);
        b.switch_to_block(entry);
        let args = b.block_params(entry).to_vec();
        let (code, args) = match self {
            Glue::Enter => return enter(b, &args),
            Glue::Remember => return remember(b, args[0], nursery),
            Glue::Pausing | Glue::Aside => (args[0], &args[1..]),
            Glue::Fail => (address(b, stack::fail as *const ()), &args[..]),
            Glue::Collect => (address(b, stack::collect as *const ()), &args[..]),
            Glue::BoxFloat => (address(b, box_float as *const ()), &args[..]),
            Glue::MakeRoomToRemember => (address(b, make_room as *const ()), &args[..]),
        };
        let (runtime, frame) = (b.ins().get_pinned_reg(I64), b.ins().get_frame_pointer(I64));
        b.ins().store(
            TRUSTED,
            frame,
            runtime,
            offset_of!(Runtime, edge.frame_pointer) as i32,
        );
        let result = call_rust(b, code, args, I64);
        let returned = b.func.signature.returns.len();
        b.ins().return_(&[result][..returned]);
    }
}

/// The convention of generated functions.
pub(super) fn tail_signature(parameters: usize) -> Signature {
    signature(CallConv::Tail, &vec![I64; parameters], Some(I64))
}

/// Calls a function that takes the runtime and then `args`.
pub(super) fn call_rust(
    b: &mut FunctionBuilder<'_>,
    code: ir::Value,
    args: &[ir::Value],
    result: ir::Type,
) -> ir::Value {
    let mut all = vec![b.ins().get_pinned_reg(I64)];
    all.extend(args);
    let types: Vec<ir::Type> = all.iter().map(|&arg| b.func.dfg.value_type(arg)).collect();
    let signature = b.import_signature(signature(C_CONVENTION, &types, Some(result)));
    let call = b.ins().call_indirect(signature, code, &all);
    b.inst_results(call)[0]
}

/// The nursery is aligned to its size, so a shift tells whether an address is in it.
pub(super) fn is_young(b: &mut FunctionBuilder<'_>, word: ir::Value, nursery: usize) -> ir::Value {
    let region = b.ins().ushr_imm_u(word, i64::from(NURSERY_RANGE.ilog2()));
    b.ins()
        .icmp_imm_u(IntCC::Equal, region, (nursery / NURSERY_RANGE) as i64)
}

/// An exception table whose normal edge passes on the result, and whose handler the exception.
pub(super) fn exception_table(
    b: &mut FunctionBuilder<'_>,
    signature: ir::SigRef,
    normal: ir::Block,
    handler: ir::Block,
) -> ir::ExceptionTable {
    let dfg = &mut b.func.dfg;
    let normal = ir::BlockCall::new(normal, [BlockArg::TryCallRet(0)], &mut dfg.value_lists);
    let handler = ir::BlockCall::new(handler, [BlockArg::TryCallExn(0)], &mut dfg.value_lists);
    let items = [ir::ExceptionTableItem::Default(handler)];
    dfg.exception_tables
        .push(ir::ExceptionTableData::new(signature, normal, items))
}

fn signature(call_conv: CallConv, params: &[ir::Type], result: Option<ir::Type>) -> Signature {
    let params = params.iter().copied().map(AbiParam::new).collect();
    Signature {
        params,
        returns: result.into_iter().map(AbiParam::new).collect(),
        call_conv,
    }
}

fn address(b: &mut FunctionBuilder<'_>, function: *const ()) -> ir::Value {
    b.ins().iconst(I64, function as i64)
}

fn enter(b: &mut FunctionBuilder<'_>, args: &[ir::Value]) {
    let outer = b.ins().get_pinned_reg(I64);
    b.ins().set_pinned_reg(args[0]);
    let [next, call, returned, raised, done] = [(); 5].map(|()| b.create_block());
    let [callee, argument] = [(); 2].map(|()| b.append_block_param(call, I64));
    let [value, _, result] = [returned, raised, done].map(|block| b.append_block_param(block, I64));
    let takes_turns = b
        .ins()
        .icmp_imm_u(IntCC::Equal, args[1], Word::UNIT.0 as i64);
    let given = [args[1], args[2]].map(BlockArg::Value);
    b.ins().brif(takes_turns, next, &[], call, &given);

    b.switch_to_block(next);
    let code = address(b, next_frame as *const ());
    let (frame, runtime) = (call_rust(b, code, &[], I64), b.ins().get_pinned_reg(I64));
    let resumed_with = offset_of!(Runtime, edge.resumed_with) as i32;
    let given = [frame, b.ins().load(I64, TRUSTED, runtime, resumed_with)].map(BlockArg::Value);
    b.ins().brif(frame, call, &given, done, &[args[1].into()]);

    b.switch_to_block(call);
    let code = b.ins().load(I64, TRUSTED, callee, 8);
    let signature = b.import_signature(tail_signature(2));
    let table = exception_table(b, signature, returned, raised);
    b.ins().try_call_indirect(code, &[callee, argument], table);

    b.switch_to_block(returned);
    b.ins().brif(takes_turns, next, &[], done, &[value.into()]);

    b.switch_to_block(raised);
    let nothing = b.ins().iconst(I64, 0);
    b.ins().jump(done, &[nothing.into()]);

    b.switch_to_block(done);
    b.ins().set_pinned_reg(outer);
    b.ins().return_(&[result]);
}

fn remember(b: &mut FunctionBuilder<'_>, slot: ir::Value, nursery: usize) {
    const TOP: i32 = offset_of!(Heap, remembered.top) as i32;
    const END: i32 = offset_of!(Heap, remembered.end) as i32;
    let [maybe_known, new, full, done] = [(); 4].map(|()| b.create_block());
    let before = b.ins().load(I64, TRUSTED, slot, 0);
    let was_young = is_young(b, before, nursery);
    b.ins().brif(was_young, maybe_known, &[], new, &[]);

    b.switch_to_block(maybe_known);
    let is_number = b.ins().band_imm_u(before, 3);
    b.ins().brif(is_number, new, &[], done, &[]);

    b.switch_to_block(new);
    let heap = b.ins().get_pinned_reg(I64);
    let (top, end) = (
        b.ins().load(I64, TRUSTED, heap, TOP),
        b.ins().load(I64, TRUSTED, heap, END),
    );
    b.ins().store(TRUSTED, slot, top, 0);
    let top = b.ins().iadd_imm_u(top, 8);
    b.ins().store(TRUSTED, top, heap, TOP);
    let is_full = b.ins().icmp(IntCC::Equal, top, end);
    b.ins().brif(is_full, full, &[], done, &[]);

    b.switch_to_block(full);
    b.set_cold_block(full);
    let make_room =
        LinkSymbol::Glue(Glue::MakeRoomToRemember).import(b, Glue::MakeRoomToRemember.signature());
    b.ins().call(make_room, &[]);
    b.ins().jump(done, &[]);

    b.switch_to_block(done);
    b.ins().return_(&[]);
}

extern "C" fn next_frame(runtime: &mut Runtime) -> u64 {
    runtime.next_frame().map_or(0, |frame| frame.0)
}

extern "C" fn box_float(runtime: &mut Runtime, number: f64) -> Word {
    runtime.edge.boxed = runtime.heap.float(number);
    runtime.edge.boxed
}

extern "C" fn make_room(runtime: &mut Runtime) {
    runtime.heap.make_room_to_remember();
}
