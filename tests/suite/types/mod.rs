//! The type checker: what it accepts, the types that it infers, and what it says of the rest.
//!
//! A `.txt` file here holds small programs with a line `--` between them.

mod limits;
mod units;

use std::fmt::Write;

use rml::internals::{Compilation, Diagnostic, Project, on_large_stack};

use crate::support::Sandbox;

/// Checks `source` as the file `name`, within this process.
fn check(name: &str, source: &str) -> Compilation {
    on_large_stack(|| Project::of_text(name, source).check(rml::internals::native_signature))
}

fn errors(compilation: &Compilation) -> Vec<&Diagnostic> {
    compilation
        .diagnostics
        .iter()
        .filter(|one| one.is_error())
        .collect()
}

/// The signature of an accepted program, or else the first line of each error.
fn verdict(name: &str, source: &str) -> String {
    let compilation = check(name, source);
    let errors = errors(&compilation);
    if errors.is_empty() {
        let unit = &compilation.modules.last().expect("the main module").unit;
        let signature = compilation.checker.show_unit(unit);
        let values = signature.lines().filter(|line| line.starts_with("val "));
        return values.fold("accepted\n".into(), |text, line| text + line + "\n");
    }
    errors.iter().fold(String::new(), |text, error| {
        text + &format!("error[{}]: {}\n", error.code.name, error.message)
    })
}

/// Each program, followed by what `judge` makes of it.
fn transcript(programs: &str, judge: impl Fn(&str) -> String) -> String {
    let mut text = String::new();
    for program in programs.split("\n--\n") {
        let program = format!("{}\n", program.trim_end());
        writeln!(text, "{program}=>\n{}\n", judge(&program).trim_end()).unwrap();
    }
    text
}

fn messages(source: &str) -> String {
    let output = Sandbox::with(&[("main.rml", source)])
        .rml(["check", "main.rml"])
        .exits(1);
    output
        .stderr
        .lines()
        .fold(String::new(), |text, line| text + line.trim_end() + "\n")
}

macro_rules! snapshots {
    ($($test:ident: $file:literal, $judge:expr;)*) => {$(
        #[test]
        fn $test() {
            insta::assert_snapshot!(transcript(include_str!($file), $judge));
        }
    )*};
}

snapshots! {
    polymorphism: "programs/polymorphism.txt", |source| verdict("main.ml", source);
    data: "programs/data.txt", |source| verdict("main.ml", source);
    labels: "programs/labels.txt", |source| verdict("main.ml", source);
    formats: "programs/formats.txt", |source| verdict("main.ml", source);
    modules: "programs/modules.txt", |source| verdict("main.ml", source);
    processes: "programs/reactive.txt", |source| verdict("main.rml", source);
    mismatch_messages: "messages/mismatches.txt", messages;
    name_messages: "messages/names.txt", messages;
    data_messages: "messages/data.txt", messages;
    module_messages: "messages/modules.txt", messages;
    reactive_messages: "messages/reactive.txt", messages;
}
