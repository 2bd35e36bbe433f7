//! The table of codes: each entry has a snapshot, and its examples are true.

use std::collections::BTreeSet;
use std::fs;
use std::io::{BufRead, BufReader};

use rml::internals::{Class, Code};

use crate::support::{Output, Sandbox, finish, repository, start, with_source};

#[test]
#[cfg_attr(windows, ignore = "it needs a Unix shell")]
fn every_code_has_a_snapshot() {
    for code in Code::all() {
        let (files, output) = provoke(code);
        let heading = if code.class == Class::Note {
            "note: ".to_string()
        } else {
            format!("[{}]: ", code.name)
        };
        assert!(
            output.stderr.contains(&heading),
            "no {} in\n{}",
            code.name,
            output.stderr
        );
        let says_instantaneous = output.stderr.contains("instantaneous");
        assert!(code.level().is_none() || says_instantaneous == (code.name == "reactivity"));
        let short = files
            .iter()
            .map(|(name, text)| (*name, if text.len() > 1000 { "(long)\n" } else { text }));
        let shown = with_source(&short.collect::<Vec<_>>(), &output);
        insta::assert_snapshot!(code.name, shown);
    }
}

#[test]
fn the_corrections_in_explanations_are_clean() {
    for code in Code::all() {
        if let Some(correction) = examples(code).get(1) {
            let output = run_example(code, correction).exits(0);
            assert_eq!(output.stderr, "", "in the explanation of {}", code.name);
        }
    }
}

#[test]
fn no_two_codes_share_a_name() {
    let names: BTreeSet<&str> = Code::all().map(|code| code.name).collect();
    assert_eq!(names.len(), Code::all().count());
}

#[test]
fn the_manual_lists_every_code() {
    let page = fs::read_to_string(repository("docs/checking.md")).unwrap();
    let missing: Vec<&str> = Code::all()
        .map(|code| code.name)
        .filter(|name| !page.contains(&format!("`{name}`")))
        .collect();
    assert!(missing.is_empty(), "docs/checking.md lacks {missing:?}");
}

#[test]
fn explain_prints_an_entry_or_suggests_one() {
    let sandbox = Sandbox::new();
    insta::assert_snapshot!(
        sandbox
            .rml(["check", "--explain", "growth"])
            .exits(0)
            .stdout
    );
    sandbox
        .rml(["check", "--explain", "take-time"])
        .exits(64)
        .says("did you mean `takes-time`?");
}

/// The indented blocks of an explanation.
fn examples(code: Code) -> Vec<String> {
    let blocks = code
        .explanation
        .split("\n\n")
        .filter(|block| block.starts_with("    "));
    blocks
        .map(|block| {
            block
                .lines()
                .map(|line| format!("{}\n", &line[4..]))
                .collect()
        })
        .collect()
}

fn run_example(code: Code, source: &str) -> Output {
    let mut args = vec![
        if matches!(code.name, "uncaught-exception" | "waiting" | "not-run") {
            "run"
        } else {
            "check"
        },
        "main.rml",
    ];
    args.extend(code.level().iter().flat_map(|_| ["--warn", code.name]));
    Sandbox::with(&[("main.rml", source)]).rml(args)
}

/// Files that give a code, and the result: its own example, unless it needs more than one file.
fn provoke(code: Code) -> (Vec<(&'static str, String)>, Output) {
    let main = |text: &str| vec![("main.rml", format!("{text}\n"))];
    let with =
        |name, text: &str, source| [vec![(name, format!("{text}\n"))], main(source)].concat();
    let string_of = |size: usize| format!("let s=\"{}\"", "x".repeat(size));
    let (files, command) = match code.name {
        "too-deep" => (main(&"(\n".repeat(100_000)), "check main.rml"),
        "too-large" => (
            main(&format!("\n{}", string_of(16 << 20))),
            "check main.rml",
        ),
        "cannot-format" => (
            main(&format!("\n{}", string_of((16 << 20) - 10))),
            "fmt main.rml",
        ),
        "functor-too-large" => {
            let double = |n| format!("module F{} (X : S) = F{n} (F{n} (X))\n", n + 1);
            let text = format!(
                "module type S = sig val n : int exception E end\n\
                 module F0 (X : S) = struct exception E = X.E let n = try X.n + 1 with E -> 0 end\n\
                 {}module M = F22 (struct exception E let n = 0 end)\nlet () = print_int M.n",
                (0..22).map(double).collect::<String>()
            );
            (main(&text), "run main.rml")
        }
        "no-project" => (Vec::new(), "check"),
        "manifest" => (with("rml.toml", "mian = \"main.rml\"", ""), "check"),
        "unreadable-file" => (main(""), "check mian.rml"),
        "module-cycle" => (
            with("other.rml", "let b = Main.a", "let a = Other.b"),
            "check main.rml",
        ),
        "main-process" => (
            main("let process blink n = pause"),
            "run main.rml --main blink",
        ),
        "bad-input" => (
            with("in.txt", "buton", "signal button\nlet () = await button"),
            "run main.rml --input in.txt",
        ),
        "bad-directive" => (main("#stpe 3;;"), "repl main.rml"),
        "memory-limit" => (
            main("let all = ref []\nlet () = while true do all := 0 :: !all done"),
            "run main.rml --max-memory 50M",
        ),
        "instant-timeout" => (
            main("let rec spin () = spin ()\nlet () = spin ()"),
            "run main.rml --instant-timeout 0.05",
        ),
        "cannot-write" => (
            main("let () = Graphics.open_graph \" 9x9\"; Sys.rmdir \"out\""),
            "run main.rml --headless --record out/a.png",
        ),
        "long-trace" => (
            main("signal s\nlet () = loop emit s; pause; pause end"),
            "run main.rml -n 20000 --trace t.svg",
        ),
        "search-limit" => (
            main("let n = ref 0\nlet () = loop incr n; pause end"),
            "explore main.rml --max-states 10",
        ),
        "missing-native" => (main("let () = ignore (read_line ())"), "explore main.rml"),
        "interrupted" => {
            return interrupt(main(
                "let () = print_string \"ready\\n\"; ignore (read_line ())",
            ));
        }
        _ => {
            let example = examples(code).into_iter().next();
            let example = example.unwrap_or_else(|| panic!("{} has no example", code.name));
            let output = run_example(code, &example);
            return (vec![("main.rml", example)], output);
        }
    };
    let sandbox = Sandbox::new();
    files
        .iter()
        .for_each(|(name, text)| sandbox.write(name, text));
    if code.name == "cannot-write" {
        fs::create_dir(sandbox.path("out")).unwrap();
    }
    let mut output = sandbox.rml(command.split(' '));
    output.stderr = output
        .stderr
        .replace(sandbox.root().to_str().unwrap(), "FOLDER");
    (files, output)
}

fn interrupt(files: Vec<(&'static str, String)>) -> (Vec<(&'static str, String)>, Output) {
    let sandbox = Sandbox::with(&[(files[0].0, &files[0].1)]);
    let mut child = start(&mut sandbox.command(["run", files[0].0]));
    BufReader::new(child.stdout.as_mut().unwrap())
        .read_line(&mut String::new())
        .unwrap();
    let signal = format!("kill -INT {}", child.id());
    sandbox
        .program("sh")
        .args(["-c", &signal])
        .status()
        .unwrap();
    (files, finish(child).exits(130))
}
