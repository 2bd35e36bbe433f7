//! `run`: the body of a known process is copied in, and a tail call of one that is there is a jump.

use std::rc::Rc;
use std::sync::Arc;

use super::copy::Licence;
use super::expand::{CopyId, Expander, Expansion, Standin};
use super::plan::SegmentId;
use super::report::Obstacle;
use crate::core::build::scope;
use crate::core::{Constant, CoreBinding, CoreExpr, CoreFunction, Prim, Var};
use crate::source::Span;

/// How deep a recursion over constants is unrolled.
const DEEPEST: usize = 64;
/// How many copies a process gets in one tail position, when it is given different signals.
const MOST_VARIANTS: usize = 4;

/// The largest local function that is copied to each of its calls, whatever it uses.
const SMALL: usize = 24;

/// A process or a function that exists only at compile time, perhaps with some of its arguments.
#[derive(Clone)]
pub struct ProcessValue {
    function: Arc<CoreFunction>,
    /// The copy in which it was defined.
    around: CopyId,
    given: Vec<Standin>,
    /// The variable of the source that must hold it, if it turns out to be needed as a value.
    pub origin: Var,
}

/// A copy of a process's body.
pub struct BodyCopy {
    function: Arc<CoreFunction>,
    around: CopyId,
    next: SegmentId,
    /// `None` for each that the head takes as a parameter.
    args: Vec<Option<Standin>>,
    head: SegmentId,
    is_being_expanded: bool,
}

impl Expander<'_, '_> {
    pub fn run(&mut self, process: &CoreExpr, span: Span, next: SegmentId) -> Expansion<CoreExpr> {
        let (mut out, place) = (Vec::new(), self.user_place(span));
        let process = self.process_value(process, Var(0), &mut out);
        let process = process.filter(|known| known.given.len() == known.function.params.len());
        let process = process.ok_or(Obstacle::Unknown(place))?;
        let index = match self.instance_for(&process, next) {
            Some(index) => index,
            None if self.is_endless(&process) => return Err(Obstacle::Recursion(place)),
            None => self.instantiate(&process, next)?,
        };
        let BodyCopy { args, head, .. } = &self.instances[index];
        let (head, passed) = (*head, process.given.iter().zip(args));
        let passed: Vec<&Standin> = passed.filter(|a| a.1.is_none()).map(|a| a.0).collect();
        let passed = passed.into_iter().map(|arg| self.value_of(arg)).collect();
        Ok(scope(out, self.plan.jump(head, passed)))
    }

    /// Binds what takes no time. Signals and processes get no code unless they escape.
    pub fn plain_binding(&mut self, binding: &CoreBinding, out: &mut Vec<CoreBinding>) {
        let escapes = |var: &Var| self.findings.escaping.contains(var);
        match binding {
            CoreBinding::Value(var, CoreExpr::Prim(prim, args, _))
                if matches!(prim, Prim::PlainSignal | Prim::Signal { .. }) && !escapes(var) =>
            {
                self.declare_signal(*var, prim, args, out)
            }
            CoreBinding::Value(var, value) => {
                let meaning = self.evaluate(value, *var, out);
                self.meanings.insert((self.at.copy, *var), meaning);
            }
            CoreBinding::Effect(effect) => out.push(CoreBinding::Effect(self.plain(effect))),
            CoreBinding::Rec(group) if group.iter().all(|(v, f)| f.is_process && !escapes(v)) => {
                for (var, function) in group {
                    let process = Rc::new(ProcessValue::new(function, self.at.copy, *var));
                    (self.meanings).insert((self.at.copy, *var), Standin::Process(process));
                }
            }
            CoreBinding::Rec(_) => {
                let mut alone = scope(vec![binding.clone()], CoreExpr::UNIT);
                self.rewrite(&mut alone, Licence::Nothing);
                if let CoreExpr::Let(copied, _) = alone {
                    out.extend(copied);
                }
            }
        }
    }

    /// What `binder` is to stand for, after the bindings that compute it.
    pub fn evaluate(
        &mut self,
        expr: &CoreExpr,
        binder: Var,
        out: &mut Vec<CoreBinding>,
    ) -> Standin {
        if let Some(number) = self.number(expr) {
            return Standin::Constant(Constant::Int(number));
        }
        match expr {
            CoreExpr::Var(var) => return self.meaning(*var),
            CoreExpr::Const(constant) => return Standin::Constant(constant.clone()),
            _ if self.findings.escaping.contains(&binder) => {}
            CoreExpr::Function(function)
                if !function.is_process && self.is_worth_copying(function) =>
            {
                let function = ProcessValue::new(function, self.at.copy, binder);
                return Standin::Process(Rc::new(function));
            }
            _ => {
                if let Some(process) = self.process_value(expr, binder, out) {
                    return Standin::Process(Rc::new(process));
                }
            }
        }
        let var = self.names.like(binder);
        out.push(CoreBinding::Value(var, self.plain(expr)));
        Standin::Variable(var)
    }

    /// The same as a variable or a constant.
    pub fn operand(&mut self, expr: &CoreExpr, like: Var, out: &mut Vec<CoreBinding>) -> CoreExpr {
        let meaning = self.evaluate(expr, like, out);
        self.value_of(&meaning)
    }

    /// Evaluates arguments for these parameters, from right to left.
    pub fn arguments(
        &mut self,
        args: &[CoreExpr],
        params: &[Var],
        out: &mut Vec<CoreBinding>,
    ) -> Vec<Standin> {
        let pairs = args.iter().zip(params).rev();
        let given = pairs.map(|(arg, param)| self.evaluate(arg, *param, out));
        let mut given: Vec<Standin> = given.collect();
        given.reverse();
        given
    }

    /// Starts a copy of a body, in which its parameters mean these.
    pub fn open_copy(&mut self, around: CopyId, params: &[Var], given: Vec<Standin>) {
        self.at.copy = CopyId(self.copies.len());
        self.copies.push(around);
        let keys = params.iter().map(|param| (self.at.copy, *param));
        self.meanings.extend(keys.zip(given));
    }

    /// Whether a function is small, or would make a local signal escape.
    fn is_worth_copying(&self, function: &CoreFunction) -> bool {
        let (mut size, mut uses_signal) = (0, false);
        function.body.walk(&mut |_| size += 1);
        function.body.for_each_use(&mut |var| {
            uses_signal |= matches!(self.meaning(var), Standin::Signal(_) | Standin::Process(_))
        });
        size <= SMALL || uses_signal
    }

    /// Copies in a function that has no value, or a known one that is given a local signal.
    pub fn call(&mut self, callee: &CoreExpr, args: &[CoreExpr]) -> Option<CoreExpr> {
        let meaning = |expr: &CoreExpr| match expr {
            CoreExpr::Var(var) => Some(self.meaning(*var)),
            _ => None,
        };
        let is_signal = |arg| matches!(meaning(arg), Some(Standin::Signal(_)));
        let (function, around) = match meaning(callee)? {
            Standin::Process(known) => (known.function.clone(), known.around),
            Standin::Variable(var) if args.iter().any(is_signal) => {
                let (function, is_recursive) = self.definitions.functions.get(&var)?;
                (!is_recursive).then(|| (function.clone(), CopyId(0)))?
            }
            _ => return None,
        };
        if function.is_process || args.len() != function.params.len() {
            return None;
        }
        let mut out = Vec::new();
        let given = self.arguments(args, &function.params, &mut out);
        Some(scope(
            out,
            self.inline(&function, around, given, Licence::Everything),
        ))
    }

    /// It evaluates nothing unless the process is known.
    fn process_value(
        &mut self,
        expr: &CoreExpr,
        origin: Var,
        out: &mut Vec<CoreBinding>,
    ) -> Option<ProcessValue> {
        let (callee, args) = match expr {
            CoreExpr::Apply(callee, args, _) => (&**callee, &args[..]),
            _ => (expr, &[][..]),
        };
        let mut process = match callee {
            CoreExpr::Function(function) => ProcessValue::new(function, self.at.copy, origin),
            CoreExpr::Var(var) => self.known_process(&self.meaning(*var))?,
            _ => return None,
        };
        let function = process.function.clone();
        let params = function.params.get(process.given.len()..)?;
        if !function.is_process || args.len() > params.len() {
            return None;
        }
        process.given.extend(self.arguments(args, params, out));
        Some(ProcessValue { origin, ..process })
    }

    fn known_process(&self, meaning: &Standin) -> Option<ProcessValue> {
        match meaning {
            Standin::Process(process) => Some((**process).clone()),
            Standin::Variable(var) => {
                let (function, _) = self.definitions.functions.get(var)?;
                Some(ProcessValue::new(function, CopyId(0), *var))
            }
            _ => None,
        }
    }

    /// The copy to which this call can jump. A difference that it must overlook is a finding.
    fn instance_for(&mut self, process: &ProcessValue, next: SegmentId) -> Option<usize> {
        let mut variants = self.instances.iter().enumerate().filter(|(_, instance)| {
            instance.is_of(process) && instance.around == process.around && instance.next == next
        });
        let is_value = |meaning: &Standin| {
            matches!(meaning, Standin::Variable(_) | Standin::Constant(_))
                && (self.known_process(meaning)).is_none_or(|known| !known.function.is_process)
        };
        let fits = |(own, given): (&Option<Standin>, &Standin)| {
            (own.as_ref()).is_none_or(|own| own.is(given) || is_value(own) && is_value(given))
        };
        let fitting = (variants.clone())
            .find(|(_, instance)| instance.args.iter().zip(&process.given).all(fits));
        let (index, instance) = fitting.or_else(|| variants.nth(MOST_VARIANTS - 1))?;
        let args = instance.args.iter().zip(&process.given);
        for (param, (own, given)) in process.function.params.iter().zip(args) {
            if own.as_ref().is_some_and(|own| !own.is(given)) {
                self.findings.varying.insert(*param);
            }
        }
        Some(index)
    }

    /// Whether it is a recursion, not in tail position, that no constant can be expected to end.
    fn is_endless(&self, process: &ProcessValue) -> bool {
        let open = self.instances.iter().rev();
        let mut open = open.filter(|open| open.is_being_expanded && open.is_of(process));
        let is_news = |(own, given): (&Option<Standin>, &Standin)| {
            matches!(given, Standin::Constant(_) | Standin::Process(_))
                && own.as_ref().is_some_and(|own| !own.is(given))
        };
        open.next().is_some_and(|latest| {
            !latest.args.iter().zip(&process.given).any(is_news) || open.count() >= DEEPEST
        })
    }

    fn instantiate(&mut self, process: &ProcessValue, next: SegmentId) -> Expansion<usize> {
        let (function, outer) = (&process.function, self.at.copy);
        self.open_copy(process.around, &function.params, process.given.clone());
        let (mut args, mut params) = (Vec::new(), Vec::new());
        for (param, given) in function.params.iter().zip(&process.given) {
            let varies = self.findings.varying.contains(param);
            args.push((!varies).then(|| given.clone()));
            params.extend(varies.then(|| self.rebind(*param)));
        }
        let (index, head) = (self.instances.len(), self.segment(params));
        self.instances.push(BodyCopy {
            function: function.clone(),
            around: process.around,
            next,
            args,
            head,
            is_being_expanded: true,
        });
        self.fill(head, &function.body, next)?;
        (self.instances[index].is_being_expanded, self.at.copy) = (false, outer);
        Ok(index)
    }
}

impl ProcessValue {
    fn new(function: &Arc<CoreFunction>, around: CopyId, origin: Var) -> ProcessValue {
        ProcessValue {
            function: function.clone(),
            around,
            given: Vec::new(),
            origin,
        }
    }
}

impl BodyCopy {
    fn is_of(&self, process: &ProcessValue) -> bool {
        Arc::ptr_eq(&self.function, &process.function)
    }
}
