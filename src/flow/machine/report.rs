//! What became of each `||` of the user's, for `rml dump schedule` and `rml run --stats`.

use super::expand::Expanded;
use crate::core::Vars;
use crate::source::{Sources, Span};

/// Why some code cannot be a machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Unknown(Span),
    Recursion(Span),
    Dopar(Span),
    Try(Span),
    Scheduler(Span),
    /// It waits for this many outside signals.
    Outside(usize),
    /// A hook's handlers, and what they wake, run before branches that are further left.
    Hooks,
    TooLarge,
    /// It has no `||`, or is only a part of a `match`.
    Alone,
}

/// The fate of each `||`. One whose process is copied into machines may have several.
#[derive(Clone, Debug, Default)]
pub struct ParReport {
    fates: Vec<(Span, ParFate)>,
}

#[derive(Clone, Debug)]
enum ParFate {
    Machine {
        threads: usize,
        locals: usize,
        outside: Vec<String>,
    },
    /// It is a part of the machine that is there.
    Within(Span),
    Dynamic(Obstacle),
}

impl ParReport {
    pub(super) fn accept(&mut self, machine: &Expanded, vars: &Vars, sources: &Sources) {
        let mut own = machine.pars.iter().copied();
        let mut own = own.by_ref().filter(|span| !sources.is_library(span.file));
        let Some(outermost) = own.next() else { return };
        let outside = machine
            .outside
            .iter()
            .map(|var| vars.name(*var).to_string());
        let fate = ParFate::Machine {
            threads: machine.threads,
            locals: machine.locals,
            outside: outside.collect(),
        };
        self.fates.push((outermost, fate));
        (self.fates).extend(own.map(|span| (span, ParFate::Within(outermost))));
    }

    pub(super) fn refuse(&mut self, par: Span, obstacle: Obstacle) {
        self.fates.push((par, ParFate::Dynamic(obstacle)));
    }

    /// How many `||` are compiled somewhere, and how many there are.
    pub fn counts(&self) -> (usize, usize) {
        let pars = self.by_par();
        let is_compiled = |(_, fate): &&(Span, ParFate)| !matches!(fate, ParFate::Dynamic(_));
        let compiled = pars.iter().filter(|fates| fates.iter().any(is_compiled));
        (compiled.count(), pars.len())
    }

    /// A line for each `||`, in source order.
    pub fn describe(&self, sources: &Sources) -> String {
        let mut text = String::new();
        for fates in self.by_par() {
            let said = |wanted: fn(&ParFate) -> bool| {
                let latest = fates.iter().rev().find(|(_, fate)| wanted(fate));
                latest.map(|(_, fate)| fate.describe(sources))
            };
            let compiled = said(|fate| matches!(fate, ParFate::Machine { .. }))
                .or_else(|| said(|fate| matches!(fate, ParFate::Within(_))));
            let verdict = match (compiled, said(|fate| matches!(fate, ParFate::Dynamic(_)))) {
                (Some(compiled), Some(dynamic)) => format!("{compiled}; elsewhere {dynamic}"),
                (compiled, dynamic) => compiled.or(dynamic).unwrap_or_default(),
            };
            text += &format!("{}: {verdict}\n", sources.describe(fates[0].0));
        }
        text
    }

    fn by_par(&self) -> Vec<Vec<&(Span, ParFate)>> {
        let mut sorted: Vec<&(Span, ParFate)> = self.fates.iter().collect();
        sorted.sort_by_key(|(span, _)| (span.file, span.start, std::cmp::Reverse(span.end)));
        let groups = sorted.chunk_by(|a, b| a.0 == b.0);
        groups.map(<[_]>::to_vec).collect()
    }
}

impl ParFate {
    fn describe(&self, sources: &Sources) -> String {
        match self {
            ParFate::Machine {
                threads,
                locals,
                outside,
            } => {
                let plural = if *locals == 1 { "" } else { "s" };
                let text =
                    format!("compiled, with {threads} branches and {locals} local signal{plural}");
                match &outside[..] {
                    [] => text,
                    names => format!("{text}, waiting for {}", names.join(", ")),
                }
            }
            ParFate::Within(machine) => format!("compiled within {}", sources.describe(*machine)),
            ParFate::Dynamic(obstacle) => format!("dynamic, since {}", obstacle.describe(sources)),
        }
    }
}

impl Obstacle {
    fn describe(self, sources: &Sources) -> String {
        let at = |what: &str, span: Span| format!("{what} at {}", sources.describe(span));
        match self {
            Obstacle::Unknown(span) => at("it runs a process that is not known", span),
            Obstacle::Recursion(span) => at("its branches or scopes multiply by recursion", span),
            Obstacle::Dopar(span) => at("it has a `dopar`", span),
            Obstacle::Try(span) => at("it has a `try` that takes time", span),
            Obstacle::Scheduler(span) => {
                at("it uses a timer, an event, a task or a clean-up", span)
            }
            Obstacle::Outside(1) => "it is too small to gain, with an outside signal".into(),
            Obstacle::Outside(count) => {
                format!("it is too small to gain, with {count} outside signals")
            }
            Obstacle::Hooks => {
                "it reacts at once to an outside signal, which a hook may emit".into()
            }
            Obstacle::TooLarge | Obstacle::Alone => "it is too large".into(),
        }
    }
}
