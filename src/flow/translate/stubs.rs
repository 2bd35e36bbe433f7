//! Small functions that no source defines, each made once when first needed.

use super::{Source, Translator, World};
use crate::abi::layout::{closure, frame};
use crate::flow::graph::{
    Atom, Atoms, BlockId, Callee, ExitKind, FunId, Function, Object, Op, Repr,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::flow) enum Stub {
    /// Gives one argument to a closure of this arity, making a closure for the others.
    Curry(usize),
    /// The code of the closure that `Curry` makes.
    Curried(usize),
    /// Gives this many arguments, one at a time, to a closure of another arity.
    Apply(usize),
    /// The code of the frame that the branches of a `||` return to.
    Join,
    /// The code of a closure that starts one iteration of a `dopar`, in a shuffled run.
    Iteration,
    /// The code of a frame that starts those that are left, one after the other.
    Iterations,
    Emit,
    /// `Emit` on a pair.
    EmitPair,
    EndBranch,
    EndTopLevel,
}

impl Stub {
    /// How many arguments it takes after its closure.
    pub(super) fn arity(self) -> usize {
        match self {
            Stub::Curried(arity) => arity - 1,
            Stub::Apply(count) => count,
            Stub::Emit => 2,
            _ => 1,
        }
    }
}

impl World {
    pub(in crate::flow) fn stub(&mut self, stub: Stub) -> FunId {
        *self.stubs.entry(stub).or_insert_with(|| {
            let name: String = format!("%{stub:?}")
                .chars()
                .filter(|c| !"()".contains(*c))
                .collect();
            let id = self.tables.add_function(name.to_lowercase().into());
            self.sources.insert(id, Source::Stub(stub));
            id
        })
    }
}

impl Translator<'_> {
    pub(super) fn whole_stub(mut self, stub: Stub) -> Function {
        let all: Atoms = (0..=stub.arity())
            .map(|_| self.param(BlockId::ENTRY, Repr::Any))
            .collect();
        match stub {
            Stub::Curry(arity) => self.curry(arity, &all),
            Stub::Curried(arity) => self.call_captured(
                arity - 1,
                |first| [first].iter().chain(&all[1..]).copied().collect(),
                all[0],
            ),
            Stub::Iteration => {
                self.call_captured(1, |join| [all[1], join].into_iter().collect(), all[0])
            }
            Stub::Apply(count) => {
                let call =
                    |callee, &arg| self.emit(Op::Call(Callee::Unknown), &[callee, arg], Repr::Any);
                let last = all[1..count].iter().fold(all[0], call);
                self.tail_call(&[last, all[count]]);
            }
            Stub::Iterations => self.iterations(all[0]),
            Stub::Join => self.join(all[0]),
            Stub::Emit => {
                self.emit_with(all[1], all[2], None);
                self.end_step();
            }
            Stub::EmitPair => {
                let [signal, value] = [0, 1].map(|field| self.load(all[1], field, Repr::Any));
                self.emit_with(signal, value, None);
                self.end_step();
            }
            Stub::EndBranch => self.end_branch(),
            Stub::EndTopLevel => {
                self.native("step_end_top_level", &[]);
                self.end_step();
            }
        }
        self.into_function(None)
    }

    fn curry(&mut self, arity: usize, closure_and_argument: &[Atom]) {
        let code = self.world.stub(Stub::Curried(arity));
        let mut fields = self.world.closure_header(code, arity - 1);
        fields.extend(closure_and_argument);
        let rest = self.emit(Op::Alloc(Object::Closure), &fields, Repr::Any);
        self.terminate(ExitKind::Return, &[rest]);
    }

    /// `own` has this arity and captures a closure and one value. Calls that closure with all its
    /// arguments, which `arguments` makes from the value.
    fn call_captured(&mut self, arity: usize, arguments: impl FnOnce(Atom) -> Atoms, own: Atom) {
        let first = closure::first_captured(arity);
        let (callee, value) = (
            self.load(own, first, Repr::Any),
            self.load(own, first + 1, Repr::Any),
        );
        let mut all = arguments(value);
        all.insert(0, callee);
        all.push(self.load(callee, closure::FULL_CODE, Repr::Int));
        self.terminate(ExitKind::TailCall(Callee::Indirect), &all);
    }

    fn join(&mut self, join: Atom) {
        let pending = self.add_pending(join, Atom::Int(-1));
        let go_on = |this: &mut Self| {
            let after = this.load(join, frame::PARENT, Repr::Any);
            this.tail_call(&[after, Atom::UNIT]);
        };
        self.fork_on(pending, Self::end_branch, go_on);
    }
}
