//! `rml dump` as a whole: what makes its output fit for snapshots.

use crate::support::Sandbox;

const BEFORE: &str = "let twice x = x + x\n";
const EDITED: &str = "let process first s = await s(l) in pause; emit s (twice (List.length l))\n";
const AFTER: &str = "\
let pick = function [] -> 0 | x :: _ -> x
let process both s t = do run first s until t done || (pause; emit t (pick [1]))
";

fn dump(stage: &str, source: &str) -> String {
    Sandbox::with(&[("main.rml", source)])
        .rml(["dump", stage, "main.rml"])
        .exits(0)
        .stdout
}

#[test]
fn steps() {
    let source = [BEFORE, EDITED, AFTER].concat();
    insta::assert_snapshot!(format!("{source}\n{}", dump("steps", &source)));
}

#[test]
fn optimised() {
    let source = "\
let rec sum total = function [] -> total | x :: l -> sum (total +. x) l
let scale = ref 3L
let process show l =
  let n = Int64.mul !scale 7L in
  loop print_int (truncate (sum 0. l) + Int64.to_int n); pause end
let () = run show [1.5; 2.5]
";
    insta::assert_snapshot!(format!("{source}\n{}", dump("optimised", source)));
}

#[test]
fn tokens_have_places_only_on_request() {
    let source = "let s = \"a\nb\" (* é *) x\n\n  + 1\n";
    let sandbox = Sandbox::with(&[("main.rml", source)]);
    let placed = "\
1:1     keyword    let
1:5     name       s
1:7     operator   =
1:9     string     \"a\\nb\"
2:4     comment    (* é *)
2:12    name       x

4:3     operator   +
4:5     int        1
";
    sandbox
        .rml(["dump", "tokens", "main.rml", "--places"])
        .prints(placed);
    let plain: String = placed
        .split_inclusive('\n')
        .map(|line| line.get(8..).unwrap_or(line))
        .collect();
    sandbox.rml(["dump", "tokens", "main.rml"]).prints(&plain);
}

#[test]
fn a_flag_that_the_stage_would_ignore_is_refused() {
    let sandbox = Sandbox::with(&[("main.rml", BEFORE)]);
    (sandbox.rml(["dump", "syntax", "main.rml", "--places"]))
        .exits(64)
        .says("only for the stage `tokens`");
    (sandbox.rml(["dump", "steps", "main.rml", "--no-pass", "pair"]))
        .exits(64)
        .says("only for the stages");
}

#[test]
fn an_edit_changes_only_the_lines_of_its_definition() {
    let edit = EDITED.replace("pause;", "let k y = y in\n  (pause || pause); k ();");
    for stage in ["tokens", "syntax", "typed", "core", "steps"] {
        let [old, new] =
            [EDITED, &edit].map(|middle| dump(stage, &[BEFORE, middle, AFTER].concat()));
        let position = |dump: &str, name| dump.find(name).unwrap();
        assert_ne!(old, new, "{stage}");
        assert_eq!(
            old[..position(&old, "first")],
            new[..position(&new, "first")],
            "{stage}"
        );
        assert_eq!(
            old[position(&old, "pick")..],
            new[position(&new, "pick")..],
            "{stage}"
        );
    }
}

#[test]
fn asm_has_the_programs_functions() {
    let source = "let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)\nlet () = print_int (fib 20)";
    let assembly = dump("asm", source);
    assert!(
        assembly.contains("fib:\n") && assembly.contains("ret"),
        "{assembly}"
    );
}
