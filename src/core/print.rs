//! The core as text, for `rml dump core`.
//!
//! Local variables and exits are numbered within their top-level definition, and only where two
//! share a name. So the text is the same on every run, and an edit to one definition changes only
//! that definition's lines.

use std::fmt::Write;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::core::*;

/// Prints the phrases, a paragraph each. Variables that they do not bind keep their plain names.
pub fn phrases(vars: &Vars, phrases: &[CorePhrase]) -> String {
    let mut printer = CorePrinter {
        vars,
        out: String::new(),
        depth: 0,
        numbers: FxHashMap::default(),
        globals: FxHashMap::default(),
        locals: FxHashMap::default(),
        exits: FxHashMap::default(),
    };
    for (index, phrase) in phrases.iter().enumerate() {
        if index > 0 {
            printer.text("\n");
        }
        printer.phrase(phrase);
    }
    printer.out
}

struct CorePrinter<'a> {
    vars: &'a Vars,
    out: String,
    depth: usize,
    /// The rank of each variable among those of its name.
    numbers: FxHashMap<Var, usize>,
    globals: FxHashMap<&'a str, usize>,
    locals: FxHashMap<&'a str, usize>,
    exits: FxHashMap<CatchLabel, usize>,
}

impl CorePrinter<'_> {
    fn phrase(&mut self, phrase: &CorePhrase) {
        self.locals.clear();
        self.exits.clear();
        match phrase {
            CorePhrase::Let(var, value) => {
                self.number_global(*var);
                self.definition("let ", *var, value);
            }
            CorePhrase::Rec(group) => {
                group.iter().for_each(|(var, _)| self.number_global(*var));
                self.group(group);
            }
        }
        self.text("\n");
    }

    fn definition(&mut self, keyword: &str, var: Var, value: &CoreExpr) {
        self.text(keyword);
        self.binder(var);
        self.text(" =");
        if let CoreExpr::Function(function) = value {
            self.text(" ");
            self.function(function);
        } else {
            self.body(value);
        }
    }

    fn group(&mut self, group: &[(Var, Arc<CoreFunction>)]) {
        group.iter().for_each(|(var, _)| self.number_local(*var));
        for (index, (var, function)) in group.iter().enumerate() {
            if index > 0 {
                self.line();
            }
            self.text(if index == 0 { "let rec " } else { "and " });
            self.binder(*var);
            self.text(" = ");
            self.function(function);
        }
    }

    fn function(&mut self, function: &CoreFunction) {
        self.text(if function.is_process {
            "process"
        } else {
            "fun"
        });
        self.binders(&function.params);
        self.text(" ->");
        self.body(&function.body);
    }

    fn expr(&mut self, expr: &CoreExpr) {
        match expr {
            CoreExpr::Var(var) => self.var(*var),
            CoreExpr::Const(constant) => self.constant(constant),
            CoreExpr::Let(bindings, body) => {
                bindings.iter().for_each(|binding| self.binding(binding));
                self.expr(body);
            }
            CoreExpr::Function(function) => self.function(function),
            CoreExpr::Apply(callee, args, _) => {
                self.operand(callee);
                self.operands(args);
            }
            CoreExpr::Prim(prim, args, _) => {
                self.text(&prim_name(prim));
                self.operands(args);
            }
            CoreExpr::If(test, yes, no) => {
                self.text("if ");
                self.operand(test);
                self.clause("then", yes);
                self.clause("else", no);
            }
            CoreExpr::Switch(switch) => self.switch(switch),
            CoreExpr::Catch(catch) => self.catch(catch),
            CoreExpr::Exit(exit, args) => {
                self.text("exit ");
                self.exit(*exit);
                self.operands(args);
            }
            CoreExpr::Try(attempt) => {
                self.text("try");
                self.body(&attempt.body);
                self.handler("value", &attempt.on_value);
                self.handler("exception", &attempt.on_raise);
            }
            CoreExpr::While(test, body, _) => {
                self.text("while ");
                self.operand(test);
                self.text(" do");
                self.body(body);
            }
            CoreExpr::For(counted) => self.counted(counted, " do"),
            CoreExpr::Reactive(reactive, _) => self.reactive(reactive),
        }
    }

    fn binding(&mut self, binding: &CoreBinding) {
        match binding {
            CoreBinding::Value(var, value) => self.definition("let ", *var, value),
            CoreBinding::Effect(effect) => {
                self.text("do");
                self.body(effect);
            }
            CoreBinding::Rec(group) => self.group(group),
        }
        self.line();
    }

    fn switch(&mut self, switch: &Switch) {
        self.text("switch ");
        self.operand(&switch.on);
        for (key, case) in &switch.cases {
            self.clause(&format!("| {key} ->"), case);
        }
        if let Some(default) = &switch.default {
            self.clause("| _ ->", default);
        }
    }

    fn catch(&mut self, catch: &Catch) {
        self.text("catch");
        self.body(&catch.body);
        for (exit, params, code) in &catch.handlers {
            self.line();
            self.text("with ");
            self.exit(*exit);
            self.binders(params);
            self.text(" ->");
            self.body(code);
        }
    }

    fn counted(&mut self, counted: &For, keyword: &str) {
        self.text("for ");
        self.binder(counted.index);
        self.text(" = ");
        self.operand(&counted.first);
        self.text(if counted.upward { " to " } else { " downto " });
        self.operand(&counted.last);
        self.text(keyword);
        self.body(&counted.body);
    }

    fn reactive(&mut self, reactive: &Reactive) {
        match reactive {
            Reactive::Run(process) => {
                self.text("run ");
                self.operand(process);
            }
            Reactive::Pause => self.text("pause"),
            Reactive::Halt => self.text("halt"),
            Reactive::Loop(body) => {
                self.text("loop");
                self.body(body);
            }
            Reactive::Par(branches) => {
                self.text("par");
                branches.iter().for_each(|branch| self.clause("||", branch));
            }
            Reactive::Dopar(counted) => self.counted(counted, " dopar"),
            Reactive::Present(config) => self.watch("present ", config, None),
            Reactive::Await(config) => self.watch("await ", config, None),
            Reactive::AwaitImmediate(config) => self.watch("await_immediate ", config, None),
            Reactive::AwaitValue(s) => self.watch("await_value ", &CoreConfig::Signal(*s), None),
            Reactive::AwaitSelect(config, select) => self.watch("await ", config, Some(select)),
            Reactive::Sample(s) => self.watch("sample ", &CoreConfig::Signal(*s), None),
            Reactive::Until {
                body,
                config,
                select,
                handler,
            } => {
                self.guarded(body, "until ", config, select.as_ref());
                self.handler("preempted", handler);
            }
            Reactive::When(body, config) => self.guarded(body, "when ", config, None),
            Reactive::Control(body, config, select) => {
                self.guarded(body, "control ", config, select.as_ref());
            }
            Reactive::Primitive(prim, args) => {
                self.text(&format!("%{prim:?}").to_lowercase());
                self.operands(args);
            }
        }
    }

    fn guarded(
        &mut self,
        body: &CoreExpr,
        keyword: &str,
        config: &CoreConfig,
        select: Option<&Selector>,
    ) {
        self.watch(keyword, config, select);
        self.clause("body", body);
    }

    fn watch(&mut self, keyword: &str, config: &CoreConfig, select: Option<&Selector>) {
        self.text(keyword);
        self.config(config);
        if let Some(select) = select {
            self.clause("select", &select.body);
        }
    }

    fn config(&mut self, config: &CoreConfig) {
        let (left, operator, right) = match config {
            CoreConfig::Signal(signal) => return self.var(*signal),
            CoreConfig::And(left, right) => (left, " /\\ ", right),
            CoreConfig::Or(left, right) => (left, " \\/ ", right),
        };
        self.text("(");
        self.config(left);
        self.text(operator);
        self.config(right);
        self.text(")");
    }

    fn handler(&mut self, keyword: &str, (var, code): &(Var, CoreExpr)) {
        self.line();
        self.text(keyword);
        self.binders(&[*var]);
        self.text(" ->");
        self.body(code);
    }

    fn clause(&mut self, keyword: &str, body: &CoreExpr) {
        self.line();
        self.text(keyword);
        self.body(body);
    }

    /// Prints on the same line what takes one line, and indents the rest below.
    fn body(&mut self, body: &CoreExpr) {
        self.depth += 1;
        if takes_lines(body) {
            self.line()
        } else {
            self.text(" ")
        }
        self.expr(body);
        self.depth -= 1;
    }

    fn operands(&mut self, operands: &[CoreExpr]) {
        for operand in operands {
            self.text(" ");
            self.operand(operand);
        }
    }

    fn operand(&mut self, operand: &CoreExpr) {
        if matches!(operand, CoreExpr::Var(_) | CoreExpr::Const(_)) {
            return self.expr(operand);
        }
        self.text("(");
        self.depth += usize::from(takes_lines(operand));
        self.expr(operand);
        self.depth -= usize::from(takes_lines(operand));
        self.text(")");
    }

    fn constant(&mut self, constant: &Constant) {
        let _ = match constant {
            Constant::Int(n) => write!(self.out, "{n}"),
            Constant::Float(x) => write!(self.out, "{x:?}"),
            Constant::String(bytes) => write!(self.out, "\"{}\"", bytes.escape_ascii()),
            Constant::Int32(n) => write!(self.out, "{n}l"),
            Constant::Int64(n) => write!(self.out, "{n}L"),
        };
    }

    fn binders(&mut self, vars: &[Var]) {
        for var in vars {
            self.text(" ");
            self.binder(*var);
        }
    }

    fn binder(&mut self, var: Var) {
        self.number_local(var);
        self.var(var);
        self.text(kind_suffix(self.vars.kind(var)));
    }

    fn number_global(&mut self, var: Var) {
        let count = self.globals.entry(self.vars.name(var)).or_default();
        *count += 1;
        self.numbers.insert(var, *count);
    }

    fn number_local(&mut self, var: Var) {
        let name = &**self.vars.name(var);
        self.numbers.entry(var).or_insert_with(|| {
            let shadowed = || self.globals.get(name).copied().unwrap_or(0);
            let count = self.locals.entry(name).or_insert_with(shadowed);
            *count += 1;
            *count
        });
    }

    fn var(&mut self, var: Var) {
        let name = &**self.vars.name(var);
        let _ = match self.numbers.get(&var) {
            Some(number @ 2..) if name != "_" => write!(self.out, "{name}/{number}"),
            _ => write!(self.out, "{name}"),
        };
    }

    fn exit(&mut self, exit: CatchLabel) {
        let next = self.exits.len() + 1;
        let _ = write!(self.out, "#{}", self.exits.entry(exit).or_insert(next));
    }

    fn line(&mut self) {
        /// Deeper code is not indented further, so that the text stays linear in the program.
        const DEEPEST: usize = 60;
        self.out.push('\n');
        self.out
            .extend(std::iter::repeat_n("  ", self.depth.min(DEEPEST)));
    }

    fn text(&mut self, text: &str) {
        self.out.push_str(text);
    }
}

fn takes_lines(expr: &CoreExpr) -> bool {
    match expr {
        CoreExpr::Var(_)
        | CoreExpr::Const(_)
        | CoreExpr::Apply(..)
        | CoreExpr::Prim(..)
        | CoreExpr::Exit(..) => false,
        CoreExpr::Reactive(reactive, _) => matches!(
            **reactive,
            Reactive::Loop(_)
                | Reactive::Par(_)
                | Reactive::Dopar(_)
                | Reactive::AwaitSelect(..)
                | Reactive::Until { .. }
                | Reactive::When(..)
                | Reactive::Control(..)
        ),
        _ => true,
    }
}

fn kind_suffix(kind: Kind) -> &'static str {
    match kind {
        Kind::Any => "",
        Kind::Int => ":int",
        Kind::Float => ":float",
    }
}

fn prim_name(prim: &Prim) -> String {
    let at = |compared: &Compared| match compared {
        Compared::Any => "",
        Compared::Int => ":int",
        Compared::Float => ":float",
        Compared::Sized => ":sized",
        Compared::String => ":string",
    };
    let safety = |checked: &bool| if *checked { "" } else { "unsafe_" };
    match prim {
        Prim::Compare(comparison, compared) => format!("%{}{}", snake(comparison), at(compared)),
        Prim::Order(compared) => format!("%compare{}", at(compared)),
        Prim::Block(FLOATS_TAG, Mutability::Immutable) => "%block[floats]".into(),
        Prim::Block(FLOATS_TAG, Mutability::Mutable) => "%mutable[floats]".into(),
        Prim::FloatField(index) => format!("%float_field[{index}]"),
        Prim::SetFloatField(index) => format!("%set_float_field[{index}]"),
        Prim::Block(tag, Mutability::Immutable) => format!("%block[{tag}]"),
        Prim::Block(tag, Mutability::Mutable) => format!("%mutable[{tag}]"),
        Prim::Field(index, kind) => format!("%field[{index}]{}", kind_suffix(*kind)),
        Prim::SetField(index, kind) => format!("%set_field[{index}]{}", kind_suffix(*kind)),
        Prim::Offset(amount) => format!("%offset[{amount}]"),
        Prim::ArrayGet { checked, element } => {
            format!(
                "%array_{}get{}",
                safety(checked),
                kind_suffix(element.kind())
            )
        }
        Prim::ArraySet { checked, element } => {
            format!(
                "%array_{}set{}",
                safety(checked),
                kind_suffix(element.kind())
            )
        }
        Prim::StringGet { checked } => format!("%string_{}get", safety(checked)),
        Prim::StringSet { checked } => format!("%string_{}set", safety(checked)),
        Prim::Signal { memory: true } => "%memory_signal".into(),
        Prim::Signal { memory: false } => "%signal".into(),
        Prim::Native(name) => format!("@{name}"),
        plain => format!("%{}", snake(plain)),
    }
}

/// The name of a variant without data, in snake case.
fn snake(variant: &impl std::fmt::Debug) -> String {
    let mut name = String::new();
    for letter in format!("{variant:?}").chars() {
        if letter.is_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}
