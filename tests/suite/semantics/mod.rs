//! The evaluator, native code against it, and the commands that search its states.

mod automaton;
mod behavioural;
mod differential;
mod equiv;
mod explore;
mod messages;
mod theorems;
mod verdicts;

use rml::internals::{Horizon, Program, Project, on_large_stack};

use crate::support::{Output, Sandbox};

pub fn compile(source: &str) -> Program {
    let compiled = Project::of_text("main.rml", source).compile(rml::internals::native_signature);
    compiled.unwrap_or_else(|refusal| panic!("{source}\n{refusal}"))
}

/// What the program prints on the evaluator.
pub fn evaluate(source: &str) -> String {
    let behaviour = on_large_stack(|| compile(source).evaluate(Horizon::default(), 100_000_000));
    String::from_utf8(behaviour.unwrap().output).unwrap()
}

/// Runs `rml` with these words, beside a `main.rml` that holds `source`.
fn rml(source: &str, words: &str) -> Output {
    Sandbox::with(&[("main.rml", source)]).rml(words.split(' '))
}
