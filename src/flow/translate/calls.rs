//! Closures and calls: known calls are made directly, inlined, or turned into jumps.

use std::sync::Arc;

use super::control::LoopHead;
use super::{Denotation, Dest, Known, KnownFunction, Source, Translator, World};
use crate::core::{CoreExpr, CoreFunction, Prim, Var};
use crate::flow::graph::{Atom, Atoms, BlockId, Callee, ExitKind, FunId, Function, Op, Repr};
use crate::flow::translate::recursion::Recursion;
use crate::source::Span;

/// The largest body that is inlined: always; when it is given a known function, or the constructor
/// that it matches on; at its only use.
const SMALL: usize = 16;
const HIGHER_ORDER: usize = 60;
const SINGLE_USE: usize = 200;
/// A recursive function up to this size is inlined once into itself, which halves its calls.
const UNROLLED: usize = 24;
const DEEPEST: usize = 10;

/// A function whose tail calls to itself are jumps.
pub(super) struct Loop {
    head: LoopHead,
    /// For each parameter, its value if the loop never changes it.
    fixed: Vec<Option<Atom>>,
}

impl World {
    pub(super) fn add_lambda(
        &mut self,
        code: &Arc<CoreFunction>,
        scope: super::Activation,
        own: Option<(Var, bool)>,
        single_use: bool,
    ) -> FunId {
        let recursion = own.map(|(var, _)| Recursion::of(var, code));
        let single_use = match (own, &recursion) {
            (Some((var, _)), Some(recursion)) => {
                self.facts.uses(var) as usize == recursion.tail_calls + 1
            }
            _ => single_use,
        };
        let id = self.tables.add_function(code.name.clone());
        self.sources.insert(
            id,
            Source::Core(KnownFunction {
                code: code.clone(),
                scope,
                own,
                recursion,
                single_use,
            }),
        );
        id
    }
}

impl Translator<'_> {
    pub(super) fn whole_function(mut self, lambda: &KnownFunction) -> Function {
        self.at(lambda.code.span);
        let site = self.site;
        // A machine is as large as many processes, which would each have had their own.
        self.fuel = self
            .fuel
            .max(self.world.facts.size(&lambda.code).min(4 * self.fuel));
        self.param(BlockId::ENTRY, Repr::Any);
        let vars = self.context.vars;
        let params = lambda.code.params.iter();
        let args: Atoms = params
            .map(|&param| self.param(BlockId::ENTRY, vars.kind(param).into()))
            .collect();
        self.parent = lambda
            .code
            .is_process
            .then(|| self.param(BlockId::ENTRY, Repr::Any));
        self.scope = self.world.activation(lambda.scope);
        self.own_loop = self.bind_parameters(lambda, &args);
        self.expr(&lambda.code.body, Dest::Return);
        self.into_function(site)
    }

    pub(super) fn closure(
        &mut self,
        code: &Arc<CoreFunction>,
        own: Option<(Var, bool)>,
        single_use: bool,
    ) -> Atom {
        let id = self.world.add_lambda(code, self.scope, own, single_use);
        let closure = self.emit(Op::Closure(id), &[], Repr::Any);
        self.learn(closure, Known::Function(id))
    }

    /// `callee args`, or `run callee args`.
    pub(super) fn application(
        &mut self,
        callee: &CoreExpr,
        args: &[CoreExpr],
        run: bool,
        span: Span,
        dest: Dest,
    ) {
        let args = self.operands(args);
        if let CoreExpr::Var(var) = callee
            && let Denotation::Loop(index) = self.lookup(*var)
        {
            self.at(span);
            return self.repeat(index, &args);
        }
        let callee = self.value(callee);
        self.at(span);
        self.apply(callee, &args, run, dest);
    }

    pub(super) fn apply(&mut self, callee: Atom, args: &[Atom], run: bool, dest: Dest) {
        let (id, transparent) = match self.known(callee) {
            Some(&Known::Function(id)) => (id, true),
            Some(&Known::Opaque(id)) => (id, false),
            Some(Known::Partial(given)) => {
                let all: Atoms = given.iter().chain(args).copied().collect();
                return self.apply(all[0], &all[1..], run, dest);
            }
            _ => return self.call(Callee::Unknown, callee, args, run, dest),
        };
        let (arity, given) = (self.world.arity(id), args.len() + usize::from(run));
        if given < arity {
            let all: Atoms = [callee].iter().chain(args).copied().collect();
            let partial = self.emit(Op::Partial, &all, Repr::Any);
            self.learn(partial, Known::Partial(all));
            self.finish(partial, dest);
        } else if given > arity {
            let result = self.joined(|this, dest| this.apply(callee, &args[..arity], false, dest));
            self.apply(result, &args[arity..], run, dest);
        } else if let Some(index) = self.restarts(id, args, dest) {
            self.repeat(index, args);
        } else if let Some(lambda) = self.choose_to_unroll(id) {
            self.inline(&lambda, args, dest);
        } else if let Some(lambda) = transparent
            .then(|| self.choose_to_inline(id, args))
            .flatten()
        {
            self.inline(&lambda, args, dest);
        } else {
            self.call(Callee::Known(id), callee, args, run, dest);
        }
    }

    fn call(&mut self, target: Callee, closure: Atom, args: &[Atom], run: bool, dest: Dest) {
        let mut all: Atoms = [closure].iter().chain(args).copied().collect();
        if run {
            self.with_frame(dest, |this, frame| {
                all.push(frame);
                this.terminate(ExitKind::TailCall(target), &all);
            });
        } else if dest == Dest::Return && self.parent.is_none() {
            self.terminate(ExitKind::TailCall(target), &all);
        } else {
            let result = self.emit(Op::Call(target), &all, Repr::Any);
            self.finish(result, dest);
        }
    }

    /// Jumps to a closure or a frame, the first of `all`, without inlining it.
    pub(super) fn tail_call(&mut self, all: &[Atom]) {
        match self.known(all[0]) {
            Some(&(Known::Function(id) | Known::Opaque(id)))
                if self.world.arity(id) + 1 == all.len() =>
            {
                self.terminate(ExitKind::TailCall(Callee::Known(id)), all);
            }
            _ => self.terminate(ExitKind::TailCall(Callee::Unknown), all),
        }
    }

    /// The loop to repeat, if this is a tail call of the function being built.
    fn restarts(&self, id: FunId, args: &[Atom], dest: Dest) -> Option<usize> {
        let index = self
            .own_loop
            .filter(|_| id == self.id && dest == Dest::Return)?;
        let mut fixed = self.loops[index].fixed.iter().zip(args);
        fixed
            .all(|(fixed, arg)| fixed.is_none_or(|fixed| fixed == *arg))
            .then_some(index)
    }

    fn repeat(&mut self, index: usize, args: &[Atom]) {
        let Loop { head, fixed } = &self.loops[index];
        let changed: Atoms = args
            .iter()
            .zip(fixed)
            .filter(|a| a.1.is_none())
            .map(|a| *a.0)
            .collect();
        self.loop_back(&head.without_cells(), &changed);
    }

    /// The function being built, as if it were not recursive, so that its own calls stay calls.
    fn choose_to_unroll(&self, id: FunId) -> Option<KnownFunction> {
        let Source::Core(lambda) = self.world.sources.get(&id).filter(|_| id == self.id)? else {
            return None;
        };
        let is_small = self.depth == 0 && self.world.facts.size(&lambda.code) <= UNROLLED;
        let only_descends = lambda
            .recursion
            .as_ref()
            .is_some_and(|recursion| recursion.tail_calls == 0);
        (is_small && only_descends && !lambda.code.is_process).then(|| KnownFunction {
            recursion: None,
            ..lambda.clone()
        })
    }

    fn choose_to_inline(&mut self, id: FunId, args: &[Atom]) -> Option<KnownFunction> {
        let given_function = args
            .iter()
            .any(|&arg| matches!(self.known(arg), Some(Known::Function(_))));
        let shrinks = given_function || self.knows_its_case(id, args);
        let Some(Source::Core(lambda)) = self.world.sources.get_mut(&id) else {
            return None;
        };
        let is_loop = lambda
            .recursion
            .as_ref()
            .is_some_and(|recursion| recursion.tail_calls > 0);
        let recursive = lambda
            .recursion
            .as_ref()
            .is_some_and(|recursion| recursion.escapes)
            || lambda.own.is_some_and(|(var, mutual)| {
                // A loop that is entered with a float keeps it unboxed, so its type must not change.
                mutual || self.context.vars.polymorphic.contains(&var)
            });
        let size = self.world.facts.size(&lambda.code);
        let largest = match (lambda.single_use, shrinks) {
            (true, _) => SINGLE_USE,
            (false, true) => HIGHER_ORDER,
            (false, false) if is_loop => SMALL / 2,
            (false, false) => SMALL,
        };
        // The very smallest bodies are no larger than a call.
        let cost = size.saturating_sub(2);
        if recursive || id == self.id || self.depth >= DEEPEST || size > largest || cost > self.fuel
        {
            return None;
        }
        self.fuel -= cost;
        lambda.single_use = false;
        Some(lambda.clone())
    }

    /// Whether the function only matches on a parameter whose constructor is known, so that one of its
    /// cases is all that would be inlined.
    fn knows_its_case(&self, id: FunId, args: &[Atom]) -> bool {
        if let Some(Source::Core(lambda)) = self.world.sources.get(&id)
            && let CoreExpr::Switch(switch) = &lambda.code.body
            && let CoreExpr::Prim(Prim::Tag, operands, _) = &switch.on
            && let [CoreExpr::Var(matched)] = &operands[..]
            && let Some(index) = lambda.code.params.iter().position(|param| param == matched)
        {
            let is_loop = (lambda.recursion.as_ref()).is_some_and(|own| own.tail_calls > 0);
            return !is_loop && matches!(self.known(args[index]), Some(Known::Block(..)));
        }
        false
    }

    fn inline(&mut self, lambda: &KnownFunction, args: &[Atom], dest: Dest) {
        let (scope, site) = (self.scope, self.site);
        self.scope = self.world.activation(lambda.scope);
        self.depth += 1;
        if let (Some(index), Some((own, _))) = (self.bind_parameters(lambda, args), lambda.own) {
            self.world
                .bindings
                .insert((self.scope, own), Denotation::Loop(index));
        }
        self.expr(&lambda.code.body, dest);
        self.depth -= 1;
        (self.scope, self.site) = (scope, site);
    }

    /// Opens a loop if the function has tail calls to itself, and gives its index.
    fn bind_parameters(&mut self, lambda: &KnownFunction, args: &[Atom]) -> Option<usize> {
        let params = &lambda.code.params;
        let loops = |recursion: &&Recursion| recursion.tail_calls > 0 && self.world.simplifies();
        let Some(recursion) = lambda.recursion.as_ref().filter(loops) else {
            params
                .iter()
                .zip(args)
                .for_each(|(&param, &arg)| self.bind(param, arg));
            return None;
        };
        let mut fixed = Vec::new();
        let mut changing = (Vec::new(), Vec::new());
        for ((&param, &arg), &invariant) in params.iter().zip(args).zip(&recursion.invariant) {
            if invariant {
                self.bind(param, arg);
            } else {
                changing.0.push(param);
                changing.1.push((arg, self.context.vars.kind(param).into()));
            }
            fixed.push(invariant.then(|| self.variable(param)));
        }
        let (head, values) = self.loop_head([], &changing.1);
        changing
            .0
            .into_iter()
            .zip(values)
            .for_each(|(param, value)| self.bind(param, value));
        self.loops.push(Loop { head, fixed });
        Some(self.loops.len() - 1)
    }
}
