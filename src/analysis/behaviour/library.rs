//! What the library's values do.
//!
//! The library's code is never read. A value's shape comes from its declared type, which already
//! says how processes flow through `List.map` or `Hashtbl.add`. What it does with time and memory
//! is listed here by name. A process that is not listed runs the processes that it is given, and
//! blocks if it is given none.

use rustc_hash::FxHashMap;

use super::graph::{Awaited, BehaviourGraph, BehaviourId, BehaviourKind, Blocking};
use super::relevance::{Depth, is_event};
use super::shape::{ShapeForm, ShapeId, ShapeSlot};
use crate::analysis::LintContext;
use crate::source::Span;
use crate::types::typed::Symbol;
use crate::types::{Type, TypeCon, TypeId};

/// A value of a library's interface.
pub struct LibraryValue {
    /// The compilation unit, even for a value of a module within it.
    pub unit: Symbol,
    pub name: Symbol,
    pub ty: TypeId,
}

/// One use of a library value.
pub struct Use<'a> {
    pub graph: &'a mut BehaviourGraph,
    pub context: LintContext<'a>,
    pub depth: Depth,
    pub value: &'a LibraryValue,
    pub span: Span,
    /// What is known of the first argument, if it is a channel or a duration.
    pub is_private: bool,
    pub has_least_delay: bool,
}

/// How the names of functions that raise in ordinary use start.
const RAISING: [&str; 19] = [
    "input",
    "really_input",
    "read",
    "open_",
    "find",
    "assoc",
    "assq",
    "hd",
    "tl",
    "nth",
    "pop",
    "take",
    "peek",
    "top",
    "index",
    "rindex",
    "choose",
    "min_",
    "max_",
];

/// How the names of the functions that change a container start.
const CHANGING: [&str; 12] = [
    "add",
    "push",
    "pop",
    "take",
    "remove",
    "replace",
    "clear",
    "reset",
    "truncate",
    "transfer",
    "drop",
    "filter_map_inplace",
];

impl LibraryValue {
    pub fn key(&self) -> (&str, &str) {
        (&self.unit, &self.name)
    }

    /// Whether a call returns, and whether it raises.
    pub fn outcome(&self) -> BehaviourId {
        match self.key() {
            ("Stdlib", "raise" | "raise_notrace" | "failwith" | "invalid_arg") => {
                BehaviourId::RAISE
            }
            ("Stdlib", "exit") => BehaviourId::EXIT,
            (_, name) if name.ends_with("_opt") => BehaviourId::SKIP,
            ("Mailbox", _) | ("Event", _) => BehaviourId::SKIP,
            ("Scanf" | "Stream" | "Lazy", _) | ("Option", "get") | ("Sys", "getenv") => {
                BehaviourId::MAY_RAISE
            }
            (_, name)
                if name.ends_with("of_string")
                    || RAISING.iter().any(|start| name.starts_with(start)) =>
            {
                BehaviourId::MAY_RAISE
            }
            _ => BehaviourId::SKIP,
        }
    }

    /// Whether a call makes a new channel, or a new mutable value.
    pub fn creates(&self) -> bool {
        matches!(
            &*self.name,
            "ref" | "create" | "make" | "init" | "new_channel"
        )
    }
}

impl Use<'_> {
    pub fn shape(mut self) -> ShapeId {
        let whole = self.translate(self.value.ty, &mut FxHashMap::default());
        let (mut params, mut rows, mut result) = (Vec::new(), Vec::new(), whole);
        while let ShapeForm::Function(arrow) = self.graph.shape(result).form {
            params.push(arrow.param);
            rows.push(arrow.row);
            result = arrow.result;
        }
        let given: Vec<BehaviourId> = params
            .iter()
            .filter_map(|param| self.process_in(*param))
            .collect();
        if let ShapeForm::Process(_, row) = self.graph.shape(result).form {
            let behaviour = self.behaviour(&params, &given);
            self.graph.flow(behaviour, row);
            if self.depth == Depth::Memory && self.value.key() != ("Process", "protect") {
                let calls = self.calls(&params);
                let whole = self.graph.seq(&[calls, behaviour]);
                self.graph.nodes[row.index()].children[0] = whole;
            }
        } else if let Some(last) = rows.pop() {
            let effect = self.call(&params, result, &given);
            self.graph.flow(effect, last);
        }
        rows.into_iter()
            .for_each(|row| self.graph.flow(BehaviourId::SKIP, row));
        whole
    }

    /// The behaviour of the process or the event that the value gives.
    fn behaviour(&mut self, params: &[ShapeId], given: &[BehaviourId]) -> BehaviourId {
        let timer = Awaited::Timer {
            has_least_delay: self.has_least_delay,
        };
        match (self.value.key(), given) {
            (("Event", "always" | "poll") | ("Hook", "fire"), _) => BehaviourId::SKIP,
            (("Event", "never"), _) => self.wait(Awaited::Forever),
            (("Time", "delay" | "after"), _) => self.wait(timer),
            (("Event" | "Time", name), [_, ..]) if name != "within" => self.graph.seq(given),
            (("Time", _), &[body]) => self.preempt(body, timer),
            (("Process", "race"), &[body]) => self.node(BehaviourKind::Preempt, [body]),
            (("Rml_process_manager", "killable" | "resetable"), &[body]) => {
                self.preempt(body, Awaited::AfterSignal)
            }
            (("Process", "protect"), &[body]) => {
                let clean_up = self.calls(params);
                self.node(BehaviourKind::Protect, [body, clean_up])
            }
            (("Hook", "every"), &[body]) => {
                let fire = self.wait(Awaited::Partner);
                let round = self.graph.seq(&[fire, body]);
                self.node(BehaviourKind::Loop, [round])
            }
            (("Rml_list", name), &[body]) => {
                let each = if name.starts_with("par_") {
                    BehaviourKind::Replicate
                } else {
                    BehaviourKind::Repeat { checked: false }
                };
                let some = self.node(each, [body]);
                self.graph.choice(&[BehaviourId::SKIP, some])
            }
            (_, []) => self.wait(Awaited::Partner),
            _ => {
                let body = self.graph.choice(given);
                self.node(BehaviourKind::Suspend, [body])
            }
        }
    }

    /// What a function that gives no process does when it has all its arguments.
    fn call(&mut self, params: &[ShapeId], result: ShapeId, given: &[BehaviourId]) -> BehaviourId {
        if let (("Process", "spawn"), &[body]) = (self.value.key(), given) {
            return self.node(BehaviourKind::Spawn, [body]);
        }
        let touch = match self.depth {
            Depth::Memory => self.touch(params, result),
            Depth::Processes => None,
        };
        let touch = touch.map_or(BehaviourId::SKIP, |(kind, subject)| {
            self.graph.leaf(kind, subject, self.span)
        });
        let calls = self.calls(params);
        self.graph.seq(&[touch, calls, self.value.outcome()])
    }

    /// What a call does to a variable or a file.
    fn touch(&self, params: &[ShapeId], result: ShapeId) -> Option<(BehaviourKind, ShapeId)> {
        let access = |writes| BehaviourKind::Access { field: 0, writes };
        let first = *params.first()?;
        match self.value.key() {
            ("Stdlib", "!") => Some((access(false), first)),
            ("Stdlib", ":=" | "incr" | "decr") => Some((access(true), first)),
            ("Stdlib" | "In_channel" | "Out_channel" | "Unix" | "Scanf", name)
                if name.starts_with("open") =>
            {
                Some((BehaviourKind::Open, result))
            }
            ("Stdlib" | "In_channel" | "Out_channel" | "Unix" | "Scanf", name)
                if name.starts_with("close") =>
            {
                Some((BehaviourKind::Close, first))
            }
            ("Hashtbl" | "Queue" | "Stack" | "Buffer", name) => {
                let writes = CHANGING.iter().any(|start| name.starts_with(start));
                Some((access(writes), *params.get(self.container_position()?)?))
            }
            _ => None,
        }
    }

    /// Which parameter has the type `t` of the value's own module.
    fn container_position(&self) -> Option<usize> {
        let types = self.context.types;
        let (mut ty, mut position) = (self.value.ty, 0);
        while let Type::Arrow(_, param, result) = types.get(ty) {
            if let Type::Con(con, _) = types.get(*param)
                && &*types.decl(*con).name == "t"
                && types.decl(*con).modules.first() == Some(&self.value.unit)
            {
                return Some(position);
            }
            (ty, position) = (*result, position + 1);
        }
        None
    }

    /// Calls to the functions among the parameters, which may also not happen.
    fn calls(&mut self, params: &[ShapeId]) -> BehaviourId {
        let mut rows = vec![BehaviourId::SKIP];
        for mut function in params.iter().copied() {
            while let ShapeForm::Function(arrow) = self.graph.shape(function).form {
                rows.push(arrow.row);
                function = arrow.result;
            }
        }
        self.graph.choice(&rows)
    }

    /// The row of the process that a parameter is, gives or lists.
    fn process_in(&self, shape: ShapeId) -> Option<BehaviourId> {
        match &self.graph.shape(shape).form {
            ShapeForm::Process(_, row) => Some(*row),
            ShapeForm::Function(arrow) => self.process_in(arrow.result),
            ShapeForm::Data(slots) => {
                let (_, element) = slots
                    .iter()
                    .find(|(slot, _)| *slot == ShapeSlot::Param(0))?;
                self.process_in(*element)
            }
            _ => None,
        }
    }

    fn translate(&mut self, ty: TypeId, variables: &mut FxHashMap<TypeId, ShapeId>) -> ShapeId {
        let types = self.context.types;
        match types.get(ty) {
            Type::Var(_) => *variables
                .entry(types.resolve(ty))
                .or_insert_with(|| self.graph.unknown()),
            Type::Arrow(_, param, result) => {
                let (param, result) = (
                    self.translate(*param, variables),
                    self.translate(*result, variables),
                );
                self.graph.function(param, result, None)
            }
            Type::Tuple(parts) => {
                let parts: Vec<ShapeId> = parts
                    .iter()
                    .map(|part| self.translate(*part, variables))
                    .collect();
                self.graph.data(parts)
            }
            Type::Con(con, args) if *con > TypeCon::NATIVEINT && *con != TypeCon::FORMAT6 => {
                let args: Vec<ShapeId> = args
                    .iter()
                    .map(|arg| self.translate(*arg, variables))
                    .collect();
                let decl = types.decl(*con);
                if *con == TypeCon::PROCESS || is_event(self.context, *con) {
                    self.graph.process(args[0], None)
                } else if let Some(manifest) = decl.manifest {
                    let params = decl.params.iter().map(|param| types.resolve(*param));
                    self.translate(manifest, &mut params.zip(args).collect())
                } else {
                    self.graph.data(args)
                }
            }
            Type::Con(..) | Type::Error => ShapeId::PLAIN,
        }
    }

    fn preempt(&mut self, body: BehaviourId, by: Awaited) -> BehaviourId {
        let wait = self.wait(by);
        self.node(BehaviourKind::Preempt, [body, wait])
    }

    fn wait(&mut self, on: Awaited) -> BehaviourId {
        self.node(
            BehaviourKind::Wait(Blocking {
                on,
                is_private: self.is_private,
            }),
            [],
        )
    }

    fn node<const N: usize>(
        &mut self,
        kind: BehaviourKind,
        children: [BehaviourId; N],
    ) -> BehaviourId {
        self.graph.node(kind, children, self.span)
    }
}
