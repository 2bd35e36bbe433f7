//! `rml automaton`

use std::fmt::Write;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::extent::{extent, left_out, restrictions};
use super::inputs::InputOptions;
use super::observe::{deeds, observe};
use super::{BoundOptions, ProgramArguments, compile, counted, describe_ending, give_up, seconds};
use crate::tools::cli::{Exit, SourceOptions, print};
use crate::verify::search::{Automaton, Guard, Presence, Transition, Trigger, automaton};

/// Print the minimal Mealy machine of a finite-state process
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rml automaton abro.rml abro | dot -Tsvg > abro.svg     draw it with Graphviz
  rml automaton abro.rml abro --format json              print it for a program to read

Exit status: 0 the machine was built; 2 a limit was hit first.")]
pub struct AutomatonArgs {
    /// A source file or a project folder
    path: PathBuf,

    /// A top-level process
    #[arg(value_name = "P")]
    process: String,

    /// How to print the machine
    #[arg(long, default_value = "dot")]
    format: AutomatonFormat,

    #[command(flatten)]
    inputs: InputOptions,

    #[command(flatten)]
    bounds: BoundOptions,

    #[command(flatten)]
    source: SourceOptions,

    #[command(flatten)]
    arguments: ProgramArguments,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum AutomatonFormat {
    Dot,
    Json,
}

pub fn execute(args: AutomatonArgs) -> Exit {
    let (project, reporter) = (args.source.project(Some(&args.path))?, args.source.reporter);
    let program = compile(&project, reporter)?;
    let machine = observe(
        program,
        &[&args.process],
        &args.inputs,
        args.arguments.of(&project),
        reporter,
        |observer| {
            let built = args
                .bounds
                .search(reporter, |limits| automaton(observer, limits));
            built.map_err(|stuck| give_up(&stuck, &program.compilation.sources, reporter))
        },
    )?;
    print(&match args.format {
        AutomatonFormat::Dot => dot(&args, &machine),
        AutomatonFormat::Json => json(&args, &machine),
    })
}

fn dot(args: &AutomatonArgs, machine: &Automaton) -> String {
    let extent = extent(&restrictions(&machine.coverage, &args.bounds));
    let mut text = format!(
        "// {}, {} ({extent})\n",
        counted(machine.states, "state"),
        counted(machine.edges.len(), "transition")
    );
    if machine.has_choices {
        text += "// there are choices, so some inputs have several transitions\n";
    }
    for remark in left_out(&machine.coverage) {
        let _ = writeln!(text, "// {remark}");
    }
    let _ = writeln!(
        text,
        "digraph {} {{\n  rankdir=LR;\n  node [shape=circle];\n  0 [style=bold];",
        dot_string(&args.process)
    );
    for edge in &machine.edges {
        let _ = writeln!(
            text,
            "  {} -> {} [label={}];",
            edge.from,
            edge.to,
            dot_string(&label(edge))
        );
    }
    text + "}\n"
}

/// Such as `a !r / o`.
fn label(edge: &Transition) -> String {
    let literal = |(name, presence): &(String, Presence)| match presence {
        Presence::Absent => format!("!{name}"),
        Presence::Present => name.clone(),
        Presence::Among(values) => format!("{name}={}", values.join(",")),
    };
    let guard = |guard: &Guard| guard.iter().map(literal).collect::<Vec<_>>().join(" ");
    let trigger = match &edge.trigger {
        Trigger::Instant(guards) if guards[0].is_empty() => "*".into(),
        Trigger::Instant(guards) => guards.iter().map(guard).collect::<Vec<_>>().join(" | "),
        Trigger::Elapse(step) => format!("+{}", seconds(*step)),
    };
    let outputs = [edge.reaction.emitted.clone(), deeds(&edge.reaction)].concat();
    if outputs.is_empty() {
        trigger
    } else {
        format!("{trigger} / {}", outputs.join(", "))
    }
}

/// Graphviz reads backslashes and HTML entities inside quotes.
fn dot_string(text: &str) -> String {
    format!(
        "\"{}\"",
        text.replace('\\', r"\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
            .replace('\n', r"\n")
    )
}

fn json(args: &AutomatonArgs, machine: &Automaton) -> String {
    let restrictions = restrictions(&machine.coverage, &args.bounds);
    let mut head = json!({
        "process": args.process,
        "exact": restrictions.is_empty(),
        "deterministic": !machine.has_choices,
        "inputs": machine.inputs,
        "initial": 0,
        "states": (0..machine.states).collect::<Vec<_>>(),
    });
    if !restrictions.is_empty() {
        head["restrictions"] = json!(restrictions);
    }
    let members = head
        .as_object()
        .into_iter()
        .flatten()
        .map(|(name, value)| format!("  \"{name}\": {value},\n"));
    let transitions: Vec<String> = machine
        .edges
        .iter()
        .map(|edge| format!("    {}", transition(edge)))
        .collect();
    format!(
        "{{\n{}  \"transitions\": [\n{}\n  ]\n}}\n",
        members.collect::<String>(),
        transitions.join(",\n")
    )
}

fn transition(edge: &Transition) -> Value {
    let reaction = &edge.reaction;
    let mut object = json!({ "from": edge.from, "to": edge.to, "emit": reaction.emitted });
    let member = |(name, presence): &(String, Presence)| match presence {
        Presence::Among(values) => (name.clone(), json!(values)),
        _ => (name.clone(), json!(matches!(presence, Presence::Present))),
    };
    let as_object = |guard: &Guard| guard.iter().map(member).collect::<Value>();
    match &edge.trigger {
        Trigger::Instant(guards) => object["when"] = guards.iter().map(as_object).collect(),
        Trigger::Elapse(step) => object["after"] = json!(seconds(*step)),
    }
    let printed =
        (!reaction.printed.is_empty()).then(|| String::from_utf8_lossy(&reaction.printed).into());
    let ending = reaction.ending.as_ref().map(describe_ending);
    for (name, text) in [
        ("print", printed),
        ("result", reaction.result.clone()),
        ("ending", ending),
    ] {
        if let Some(text) = text {
            object[name] = json!(text);
        }
    }
    object
}
