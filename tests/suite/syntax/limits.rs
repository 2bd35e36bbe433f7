//! Very large and very deep programs.

use rml::internals::on_large_stack;
use rml::internals::syntax::{MAX_FILE_SIZE, MAX_NESTING};

use super::parse;

fn codes(text: &str) -> Vec<&'static str> {
    on_large_stack(|| parse("a.rml", text).codes)
}

#[test]
fn long_flat_programs_are_parsed_and_formatted() {
    let programs = [
        format!("let l = [{}]", "1 + 1; ".repeat(100_000)),
        format!("let f = function {}", "| 1 -> r.x ".repeat(5_000)),
        format!("let f = function 0 {} -> 1", "| 1 ".repeat(30_000)),
        format!("let process p = pause {}", "|| run q ".repeat(5_000)),
        format!("let () = {}", "f x; ".repeat(30_000)),
        format!("let x = {} x", "let x = 1 in ".repeat(10_000)),
        format!("let x = {} x", "if a then b else ".repeat(10_000)),
        format!("let x = {}1{}", "(".repeat(10_000), ")".repeat(10_000)),
        format!("type t = A {}", "| B of int ".repeat(30_000)),
    ];
    for program in programs {
        on_large_stack(|| super::format::assert_stable("a.rml", &program));
    }
}

#[test]
fn every_way_to_nest_has_the_same_limit() {
    let ways = [
        ("let x = ", "("),
        ("let x = ", "[|"),
        ("let x = ", "begin "),
        ("let x = ", "{"),
        ("let x = ", "{ a = "),
        ("let x = ", "M.("),
        ("let x = ", "! "),
        ("let x = ", "- "),
        ("let x = ", "loop "),
        ("let x = ", "fun x -> "),
        ("let x = ", "let x = "),
        ("let x = ", "run "),
        ("let x = ", "1 + "),
        ("let x = ", "1 :: "),
        ("let x = r", ".x"),
        ("let x = await ", "("),
        ("let x = await ", "s \\/ "),
        ("let ", "("),
        ("let ", "Some "),
        ("let ", "x :: "),
        ("let x", " as x"),
        ("type t = ", "("),
        ("type t = ", "int -> "),
        ("type t = int", " list"),
        ("type t = ", "F("),
        ("", "module M = struct "),
        ("module M = F", " (X)"),
        ("module M = ", "F ("),
        ("module type S = ", "sig module M : "),
        ("module type S = ", "S -> "),
    ];
    for (start, level) in ways {
        let program = start.to_owned() + &level.repeat(MAX_NESTING as usize + 10);
        assert_eq!(codes(&program).last(), Some(&"too-deep"), "{start}{level}");
    }
}

#[test]
fn chains_inside_brackets_add_up() {
    let chain = format!("{})", " + 1".repeat(MAX_NESTING as usize / 2));
    assert_eq!(
        codes(&format!("let x = (((1{}", chain.repeat(3))),
        ["too-deep"]
    );
}

#[test]
fn a_deep_program_gets_a_short_message() {
    let program = format!("let x = {}1{}", "(".repeat(100_000), ")".repeat(100_000));
    insta::assert_snapshot!(on_large_stack(|| parse("a.rml", &program).errors));
}

#[test]
fn a_huge_file_is_refused() {
    insta::assert_snapshot!(parse("a.rml", &"\n".repeat(MAX_FILE_SIZE + 1)).errors);
}

#[test]
fn a_file_that_is_no_program_gets_a_bounded_number_of_errors() {
    assert_eq!(codes(&"let x = )\n".repeat(10_000)).len(), 100);
    assert_eq!(codes(&"\u{1} ".repeat(10_000)).len(), 50);
}
