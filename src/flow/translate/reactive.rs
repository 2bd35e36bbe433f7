//! The reactive constructs, as cuts and calls of the runtime's combinators.
//!
//! The branches of a `||` all return to one *join* frame, which counts them. A `||` in tail
//! position of such a branch adds to that count instead of making another frame, so recursion
//! through `||` runs in constant memory.

use super::builder::LabelId;
use super::{Dest, Stub, Translator};
use crate::abi::layout::{closure, frame, signal};
use crate::core::{
    Comparison, CoreConfig, CoreExpr, For, Mutability, ProcessPrim, Reactive, Selector, Try, Var,
};
use crate::flow::graph::{Atom, Atoms, Callee, ExitKind, IntOp, Object, Op, Repr, Test};
use crate::source::Span;

impl Translator<'_> {
    pub(super) fn reactive(&mut self, reactive: &Reactive, span: Span, dest: Dest) {
        self.at(span);
        match reactive {
            Reactive::Run(CoreExpr::Apply(callee, args, _)) => {
                self.application(callee, args, true, span, dest)
            }
            Reactive::Run(process) => self.application(process, &[], true, span, dest),
            Reactive::Pause => {
                self.with_frame(dest, |this, frame| this.hand_over("step_pause", &[], frame));
            }
            Reactive::Halt => {
                self.wait("step_halt", &[]);
                self.terminate(ExitKind::Unreachable, &[]);
            }
            Reactive::Loop(body) => self.while_loop(None, body, dest),
            Reactive::Par(operands) => self.par(operands, dest),
            Reactive::Dopar(l) => self.dopar(l, dest),
            Reactive::Present(config) => {
                self.unless_holds(config, "step_present", Atom::Int(1), dest)
            }
            Reactive::AwaitImmediate(config) => {
                self.unless_holds(config, "step_await_immediate", Atom::UNIT, dest);
            }
            Reactive::Await(config) => {
                let config = self.config(config);
                self.wait("step_await", &[config]);
                self.finish(Atom::UNIT, dest);
            }
            Reactive::AwaitValue(signal) => {
                self.wait_to("step_await_value", &[self.variable(*signal)], dest)
            }
            Reactive::Sample(signal) => {
                self.wait_to("step_sample", &[self.variable(*signal)], dest)
            }
            Reactive::AwaitSelect(config, select) => {
                let args = [self.config(config), self.selector(Some(select))];
                self.wait_to("step_await_select", &args, dest);
            }
            Reactive::Until {
                body,
                config,
                select,
                handler,
            } => {
                let args = [self.config(config), self.selector(select.as_ref())];
                let (value, aborted) =
                    self.scope("step_until", &args, |this, frame| this.start(body, frame));
                self.fork_on(
                    aborted,
                    |this| this.handle(handler, value, dest),
                    |this| this.finish(value, dest),
                );
            }
            Reactive::When(body, config) => self.when(body, config, dest),
            Reactive::Control(body, config, select) => {
                let args = [self.config(config), self.selector(select.as_ref())];
                let (value, _) =
                    self.scope("step_control", &args, |this, frame| this.start(body, frame));
                self.finish(value, dest);
            }
            Reactive::Primitive(prim, args) => {
                let args = self.operands(args);
                self.process_primitive(*prim, &args, dest);
            }
        }
    }

    fn process_primitive(&mut self, prim: ProcessPrim, args: &[Atom], dest: Dest) {
        let run_last = |this: &mut Self, frame| this.tail_call(&[args[args.len() - 1], frame]);
        match prim {
            ProcessPrim::Block => self.wait_to("step_block", args, dest),
            ProcessPrim::StandInLine => self.with_frame(dest, |this, frame| {
                this.hand_over("step_stand_in_line", args, frame)
            }),
            ProcessPrim::Sleep => self.wait_to("step_sleep", args, dest),
            ProcessPrim::Work => self.wait_to("step_work", args, dest),
            ProcessPrim::Cancel => self.wait_to("step_cancel", args, dest),
            ProcessPrim::RunNow => self.wait_to("step_run_now", args, dest),
            ProcessPrim::Settle => self.wait_to("step_settle", args, dest),
            ProcessPrim::Rest => self.wait_to("step_rest", args, dest),
            ProcessPrim::GiveWay => self.wait_to("step_give_way", args, dest),
            ProcessPrim::Protect => {
                let (value, _) = self.scope("step_protect", &args[..1], run_last);
                self.joined(|this, dest| this.apply(args[0], &[Atom::UNIT], false, dest));
                self.native("step_cleaned", &[]);
                self.finish(value, dest);
            }
            ProcessPrim::Escapable => {
                let (_, aborted) = self.scope("step_escapable", &[], run_last);
                self.finish(aborted, dest);
            }
            ProcessPrim::Escape => {
                self.native("step_escape", &[]);
                self.terminate(ExitKind::Unreachable, &[]);
            }
        }
    }

    /// A `try` around a process.
    pub(super) fn try_process(&mut self, t: &Try, process: &CoreExpr, dest: Dest) {
        let (value, raised) = self.scope("step_try", &[], |this, frame| this.start(process, frame));
        self.fork_on(
            raised,
            |this| this.handle(&t.on_raise, value, dest),
            |this| this.handle(&t.on_value, value, dest),
        );
    }

    fn handle(&mut self, (var, code): &(Var, CoreExpr), value: Atom, dest: Dest) {
        self.bind(*var, value);
        self.expr(code, dest);
    }

    fn when(&mut self, body: &CoreExpr, config: &CoreConfig, dest: Dest) {
        let (config, body) = (self.config(config), self.value(body));
        let value = self.cut(|this, frame| {
            let open = this.native("step_when", &[config, body, frame]);
            this.fork_on(open, |this| this.tail_call(&[body, frame]), Self::end_step);
        });
        self.native("step_leave", &[]);
        self.finish(value, dest);
    }

    /// Enters a scope and starts its body. Gives what follows its result, and whether it was aborted.
    fn scope(
        &mut self,
        enter: &str,
        args: &[Atom],
        body: impl FnOnce(&mut Self, Atom),
    ) -> (Atom, Atom) {
        let value = self.cut(|this, frame| {
            this.native(
                enter,
                &args.iter().copied().chain([frame]).collect::<Atoms>(),
            );
            body(this, frame);
        });
        (value, self.native("step_leave", &[]))
    }

    /// Runs a detached body in this branch. One that only runs another process needs no closure.
    fn start(&mut self, body: &CoreExpr, frame: Atom) {
        if let CoreExpr::Function(function) = body
            && let CoreExpr::Reactive(reactive, span) = &function.body
            && let Reactive::Run(CoreExpr::Apply(callee, args, _)) = &**reactive
        {
            let mut all = self.operands(args);
            all.insert(0, self.value(callee));
            all.push(frame);
            self.at(*span);
            return self.tail_call(&all);
        }
        let process = self.value(body);
        self.tail_call(&[process, frame]);
    }

    fn par(&mut self, operands: &[CoreExpr], dest: Dest) {
        let kept = usize::from(!self.world.settings.shuffle);
        self.with_join(Atom::Int(operands.len() as i64), dest, |this, join| {
            // Each new branch goes just to the right of this one.
            for operand in operands[kept..].iter().rev() {
                let process = this.value(operand);
                this.native("step_fork", &[process, join]);
            }
            if kept == 1 {
                this.start(&operands[0], join)
            } else {
                this.end_branch()
            }
        });
    }

    fn dopar(&mut self, l: &For, dest: Dest) {
        let (first, last) = (self.value(&l.first), self.value(&l.last));
        let (low, high, stride) = if l.upward {
            (first, last, 1)
        } else {
            (last, first, -1)
        };
        let (empty, some) = (self.label(), self.label());
        self.branch(Test::Word(Comparison::Greater), &[low, high], empty, some);
        self.place(empty, 0);
        self.finish(Atom::UNIT, dest);
        self.place(some, 0);
        let others = self.arithmetic(IntOp::Sub, high, low);
        let count = self.arithmetic(IntOp::Add, others, Atom::Int(1));
        self.at(l.span);
        self.with_join(count, dest, |this, join| {
            let body = this.value(&l.body);
            if this.world.settings.shuffle {
                let code = Atom::Code(this.world.stub(Stub::Iteration));
                let fields = [code, Atom::Int(1), body, join];
                let iteration = this.emit(Op::Alloc(Object::Closure), &fields, Repr::Any);
                this.native(
                    "step_fork_range",
                    &[iteration, first, Atom::Int(stride), count],
                );
                return this.end_branch();
            }
            this.native("step_check_room", &[others]);
            let step = this.world.stub(Stub::Iterations);
            let fields = [
                Atom::Code(step),
                join,
                body,
                first,
                Atom::Int(stride),
                others,
            ];
            let rest = this.emit(Op::Alloc(Object::Frame), &fields, Repr::Any);
            this.tail_call(&[rest, Atom::UNIT]);
        });
    }

    /// Resumes the frame that `dopar` makes: leaves the later iterations to a new branch, and runs one.
    pub(super) fn iterations(&mut self, rest: Atom) {
        const INDEX: usize = 3;
        const OTHERS: usize = 5;
        let [join, body] = [frame::PARENT, 2].map(|field| self.load(rest, field, Repr::Any));
        let [index, stride, others] = [INDEX, 4, OTHERS].map(|at| self.load(rest, at, Repr::Int));
        let fork = |this: &mut Self| {
            for (field, value, step) in [(INDEX, index, stride), (OTHERS, others, Atom::Int(-1))] {
                let next = this.arithmetic(IntOp::Add, value, step);
                this.effect(Op::Store(field), &[rest, next]);
            }
            this.native("step_fork_rest", &[rest, others]);
            Atom::UNIT
        };
        self.if_else(others, fork, |_| Atom::UNIT);
        let code = self.load(body, closure::FULL_CODE, Repr::Int);
        self.terminate(
            ExitKind::TailCall(Callee::Indirect),
            &[body, index, join, code],
        );
    }

    fn with_join(&mut self, count: Atom, dest: Dest, fork: impl FnOnce(&mut Self, Atom)) {
        let code = Atom::Code(self.world.stub(Stub::Join));
        self.with_frame(dest, |this, after| {
            let new = |this: &mut Self| {
                this.emit(Op::Alloc(Object::Frame), &[code, after, count], Repr::Any)
            };
            let join = if dest == Dest::Return {
                let its_code = this.load(after, frame::CODE, Repr::Int);
                let is_join = this.same(its_code, code);
                let reuse = |this: &mut Self| {
                    let added = this.arithmetic(IntOp::Sub, count, Atom::Int(1));
                    this.add_pending(after, added);
                    after
                };
                this.if_else(is_join, reuse, new)
            } else {
                new(this)
            };
            fork(this, join);
        });
    }

    /// Changes the number of branches that a join waits for, and gives the new number.
    pub(super) fn add_pending(&mut self, join: Atom, added: Atom) -> Atom {
        let pending = self.load(join, frame::PENDING, Repr::Int);
        let pending = self.arithmetic(IntOp::Add, pending, added);
        self.effect(Op::Store(frame::PENDING), &[join, pending]);
        pending
    }

    pub(super) fn end_branch(&mut self) {
        self.native("step_end_branch", &[]);
        self.end_step();
    }

    pub(super) fn end_step(&mut self) {
        self.terminate(ExitKind::Return, &[Atom::UNIT]);
    }

    /// Goes on with `result` if the configuration holds already, and otherwise waits.
    fn unless_holds(&mut self, config: &CoreConfig, native: &str, result: Atom, dest: Dest) {
        let (holds, absent) = (self.label(), self.label());
        self.test_config(config, holds, absent);
        self.place(holds, 0);
        self.finish(result, dest);
        self.place(absent, 0);
        let config = self.config(config);
        let outcome = self.wait(native, &[config]);
        self.finish(
            if result == Atom::UNIT {
                result
            } else {
                outcome
            },
            dest,
        );
    }

    fn test_config(&mut self, config: &CoreConfig, yes: LabelId, no: LabelId) {
        let middle = self.label();
        let (left, right, targets) = match config {
            CoreConfig::Signal(signal) => {
                let present = self.is_present(self.variable(*signal));
                return self.finish(present, Dest::Test(yes, no));
            }
            CoreConfig::And(left, right) => (left, right, (middle, no)),
            CoreConfig::Or(left, right) => (left, right, (yes, middle)),
        };
        self.test_config(left, targets.0, targets.1);
        self.place(middle, 0);
        self.test_config(right, yes, no);
    }

    fn config(&mut self, config: &CoreConfig) -> Atom {
        let (tag, left, right) = match config {
            CoreConfig::Signal(signal) => return self.variable(*signal),
            CoreConfig::And(left, right) => (signal::AND, left, right),
            CoreConfig::Or(left, right) => (signal::OR, left, right),
        };
        let sides = [self.config(left), self.config(right)];
        self.new_block(tag, Mutability::Immutable, &sides)
    }

    fn selector(&mut self, select: Option<&Selector>) -> Atom {
        select.map_or(Atom::UNIT, |select| self.closure(select, None, false))
    }

    fn wait_to(&mut self, native: &str, args: &[Atom], dest: Dest) {
        let value = self.wait(native, args);
        self.finish(value, dest);
    }

    /// Cuts even in tail position, so that the frame tells where the branch waits.
    fn wait(&mut self, native: &str, args: &[Atom]) -> Atom {
        self.cut(|this, frame| this.hand_over(native, args, frame))
    }

    fn hand_over(&mut self, native: &str, args: &[Atom], frame: Atom) {
        self.native(
            native,
            &args.iter().copied().chain([frame]).collect::<Atoms>(),
        );
        self.end_step();
    }

    /// Gives `work` a frame that goes on to the destination.
    pub(super) fn with_frame(&mut self, dest: Dest, work: impl FnOnce(&mut Self, Atom)) {
        if let (Dest::Return, Some(parent)) = (dest, self.parent) {
            return work(self, parent);
        }
        let value = self.cut(work);
        self.finish(value, dest);
    }

    /// Gives `work` a frame that goes on from here, and gives the value that it is resumed with.
    fn cut(&mut self, work: impl FnOnce(&mut Self, Atom)) -> Atom {
        if self.current.is_none() {
            return Atom::UNIT;
        }
        let (now, later, cells) = (self.block(), self.block(), self.cells.clone());
        self.terminate(ExitKind::Cut { now, later }, &[]);
        self.current = Some(now);
        let frame = self.param(now, Repr::Any);
        work(self, frame);
        (self.current, self.cells) = (Some(later), cells);
        self.param(later, Repr::Any)
    }
}
