//! Calls, raises and the checks that can fail.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, InstBuilder};

use super::Emitter;
use crate::abi::Kind;
use crate::flow::graph::{ArrayLayout, Atom, Callee, ExitKind, Op, Site, Val};
use crate::heap::Word;
use crate::native::glue::{self, Glue, TRUSTED, tail_signature};
use crate::native::image::LinkSymbol;
use crate::native::stack::Trap;
use crate::natives::Native;
use crate::runtime::{Place, Runtime};

#[derive(Clone, Copy)]
enum CallTarget {
    Direct(ir::FuncRef),
    Indirect(ir::SigRef, ir::Value),
}

/// Whether the native is on a side path of `emit`. Those take words, give `()` and cannot fail.
pub(super) fn is_aside(native: &str) -> bool {
    matches!(native, "step_wake_watchers" | "step_defer_emission")
}

impl Emitter<'_, '_, '_> {
    pub(super) fn call(&mut self, result: Val, callee: Callee, args: &[Atom]) {
        let (target, words) = self.target(callee, args);
        let word = self.collecting_call(target, &words);
        self.define_from_word(result, word);
    }

    pub(super) fn tail_call(&mut self, callee: Callee, args: &[Atom]) {
        match self.target(callee, args) {
            (CallTarget::Direct(function), words) => self.b.ins().return_call(function, &words),
            (CallTarget::Indirect(signature, code), words) => {
                self.b.ins().return_call_indirect(signature, code, &words)
            }
        };
    }

    pub(super) fn native(&mut self, result: Val, native: &Native, args: &[Atom]) {
        let is_raw = |index: usize| native.parameters[index] == Kind::Float;
        let boxed: Vec<Atom> = (0..args.len())
            .filter(|&i| !is_raw(i))
            .map(|i| args[i])
            .collect();
        let mut words = self.words(&boxed).into_iter();
        let operand = |index| {
            if is_raw(index) {
                Some(self.float(args[index]))
            } else {
                words.next()
            }
        };
        let operands: Vec<ir::Value> = (0..args.len()).filter_map(operand).collect();
        let code = self.b.ins().iconst(I64, (native.code)() as i64);
        let value = if native.lets_jobs_run() {
            let pausing = CallTarget::Direct(self.import(LinkSymbol::Glue(Glue::Pausing), 0));
            self.collecting_call(pausing, &[code, operands[0]])
        } else {
            glue::call_rust(
                self.b,
                code,
                &operands,
                if native.result == Kind::Float {
                    F64
                } else {
                    I64
                },
            )
        };
        if native.can_fail {
            let failed = self.b.ins().icmp_imm_u(IntCC::Equal, value, 0);
            self.fail_if(failed, Trap::Native);
        }
        self.define(result, value);
        if native.result == Kind::Any {
            self.roots.position += 1;
            self.poll();
        }
    }

    /// Calls it in a way that keeps every register: slowly, but at no cost to the loop around.
    pub(super) fn native_aside(&mut self, result: Val, native: &Native, args: &[Atom]) {
        let words = self.words(args);
        let code = self.b.ins().iconst(I64, (native.code)() as i64);
        let glue = self.import(LinkSymbol::Glue(Glue::Aside), 0);
        self.b
            .ins()
            .call(glue, &[code, words[0], words[words.len() - 1]]);
        let unit = self.word(Atom::UNIT);
        self.define(result, unit);
    }

    /// Whether objects may move while the operation runs.
    pub(super) fn may_collect(&self, op: &Op) -> bool {
        match op {
            Op::Native(name) => {
                let native = self.around.natives[name];
                native.result == Kind::Any || native.lets_jobs_run()
            }
            _ => matches!(
                op,
                Op::Call(_)
                    | Op::LoadElement(ArrayLayout::Either)
                    | Op::StoreElement(ArrayLayout::Either)
            ),
        }
    }

    pub(super) fn raise(&mut self, exception: Atom, again: bool, site: Site) {
        let Some(handler) = self.function.blocks[self.current.index()].handler else {
            let exception = self.word(exception);
            return self.fail(
                if again { Trap::Reraise } else { Trap::Raise },
                Some(exception),
                true,
            );
        };
        if !again {
            let place = site.map_or(Place::UNKNOWN, |span| self.around.code.add_place(span));
            let (place, runtime) = (
                self.b.ins().iconst(I64, i64::from(place.0)),
                self.b.ins().get_pinned_reg(I64),
            );
            self.b.ins().istore32(
                TRUSTED,
                place,
                runtime,
                offset_of!(Runtime, exceptions.raised_at) as i32,
            );
        }
        self.jump(handler, &[exception]);
    }

    pub(super) fn check(&mut self, op: &Op, args: &[Atom]) {
        let words = self.words(args);
        if *op != Op::CheckDivisor {
            let length = if *op == Op::CheckByte {
                Op::StringLength
            } else {
                Op::Size
            };
            let known = self.lengths.get(&args[0]).copied();
            let length = known.unwrap_or_else(|| self.measure(&length, &words));
            self.lengths.insert(args[0], length);
            let outside = self
                .b
                .ins()
                .icmp(IntCC::UnsignedGreaterThanOrEqual, words[1], length);
            self.fail_if(outside, Trap::Index);
        } else {
            let is_zero = self
                .b
                .ins()
                .icmp_imm_u(IntCC::Equal, words[0], Word::int(0).0 as i64);
            self.fail_if(is_zero, Trap::Division);
        }
    }

    /// Whatever could go on for ever starts with this check, so it can also be interrupted.
    pub(super) fn check_stack(&mut self) {
        let calls = self.function.blocks.iter().any(|block| {
            matches!(block.exit.kind, ExitKind::TailCall(_))
                || block
                    .insts
                    .iter()
                    .any(|inst| matches!(inst.op, Op::Call(_)))
        });
        if calls || self.function.is_step {
            let limit = self.runtime_field(offset_of!(Runtime, interrupts.stack_limit));
            let pointer = self.b.ins().get_stack_pointer(I64);
            let below = self.b.ins().icmp(IntCC::UnsignedLessThan, pointer, limit);
            self.stop_if(below);
        }
    }

    pub(super) fn check_interruption(&mut self) {
        let runtime = self.b.ins().get_pinned_reg(I64);
        let address = self
            .b
            .ins()
            .iadd_imm_u(runtime, offset_of!(Runtime, interrupts.stack_limit) as i64);
        // Atomic, or Cranelift would take it for a load that it has made already.
        let limit = self.b.ins().atomic_load(I64, TRUSTED, address);
        let interrupted = self.b.ins().icmp_imm_s(IntCC::SignedLessThan, limit, 0);
        self.stop_if(interrupted);
    }

    fn stop_if(&mut self, condition: ir::Value) {
        let usual = self.rarely(condition, &[]);
        self.fail(Trap::Limit, None, false);
        self.b.switch_to_block(usual);
    }

    fn fail_if(&mut self, condition: ir::Value, failure: Trap) {
        let usual = self.rarely(condition, &[]);
        self.aside(|this| this.fail(failure, None, true));
        self.b.switch_to_block(usual);
    }

    /// `catchable` says whether this function's own handler may be the one.
    fn fail(&mut self, failure: Trap, exception: Option<ir::Value>, catchable: bool) {
        let failure = self.b.ins().iconst(I64, failure as i64);
        let target = CallTarget::Direct(self.import(LinkSymbol::Glue(Glue::Fail), 0));
        let handler = if catchable { self.handler_edge() } else { None };
        self.invoke(target, &[failure, exception.unwrap_or(failure)], handler);
        self.unreachable();
    }

    fn target(&mut self, callee: Callee, args: &[Atom]) -> (CallTarget, Vec<ir::Value>) {
        let mut words = self.words(args);
        if let Callee::Known(id) = callee {
            return (
                CallTarget::Direct(self.import(LinkSymbol::Function(id), words.len())),
                words,
            );
        }
        let code = words.remove(words.len() - 1);
        (
            CallTarget::Indirect(self.b.import_signature(tail_signature(words.len())), code),
            words,
        )
    }

    fn collecting_call(&mut self, target: CallTarget, words: &[ir::Value]) -> ir::Value {
        let handler = self.handler_edge();
        self.lengths.clear();
        self.safepoint(|this| this.invoke(target, words, handler))
    }

    fn invoke(
        &mut self,
        target: CallTarget,
        words: &[ir::Value],
        handler: Option<ir::Block>,
    ) -> (ir::Inst, ir::Value) {
        let Some(handler) = handler else {
            let call = match target {
                CallTarget::Direct(function) => self.b.ins().call(function, words),
                CallTarget::Indirect(signature, code) => {
                    self.b.ins().call_indirect(signature, code, words)
                }
            };
            return (call, self.b.inst_results(call)[0]);
        };
        let next = self.b.create_block();
        let result = self.b.append_block_param(next, I64);
        let call = match target {
            CallTarget::Direct(function) => {
                let signature = self.b.func.dfg.ext_funcs[function].signature;
                let table = glue::exception_table(self.b, signature, next, handler);
                self.b.ins().try_call(function, words, table)
            }
            CallTarget::Indirect(signature, code) => {
                let table = glue::exception_table(self.b, signature, next, handler);
                self.b.ins().try_call_indirect(code, words, table)
            }
        };
        self.b.switch_to_block(next);
        (call, result)
    }

    /// `parameters` matters only for generated functions.
    pub(super) fn import(&mut self, symbol: LinkSymbol, parameters: usize) -> ir::FuncRef {
        *self
            .imports
            .entry((symbol, parameters))
            .or_insert_with(|| match symbol {
                LinkSymbol::Glue(glue) => symbol.import(self.b, glue.signature()),
                LinkSymbol::Function(_) => symbol.import(self.b, tail_signature(parameters)),
            })
    }

    pub(super) fn call_glue(&mut self, glue: Glue, argument: ir::Value) -> ir::Inst {
        let function = self.import(LinkSymbol::Glue(glue), 0);
        self.b.ins().call(function, &[argument])
    }
}
