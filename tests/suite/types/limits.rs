//! Programs whose types grow exponentially are refused, and merely long ones are checked.

use super::{check, errors};

/// `first`, then `next(n)` for each `n` from 1 to `count`.
fn chain(first: &str, count: usize, next: impl Fn(usize) -> String) -> String {
    (1..=count).fold(format!("{first}\n"), |text, n| text + &next(n) + "\n")
}

fn error_codes(source: &str) -> Vec<&'static str> {
    errors(&check("main.rml", source))
        .iter()
        .map(|error| error.code.name)
        .collect()
}

#[track_caller]
fn is_too_large(source: &str) {
    let codes = error_codes(source);
    assert!(
        !codes.is_empty() && codes.iter().all(|&code| code == "type-too-large"),
        "{codes:?}"
    );
}

#[test]
fn a_type_that_doubles_at_each_let_is_refused_once() {
    let source = chain("let x0 = 1", 30, |n| {
        format!("let x{n} = (x{0}, x{0})", n - 1)
    });
    assert_eq!(error_codes(&source), ["type-too-large"]);
}

#[test]
fn a_type_that_squares_at_each_let_is_refused() {
    is_too_large(&chain("let f0 x = (x, x)", 30, |n| {
        format!("let f{n} x = f{0} (f{0} x)", n - 1)
    }));
}

#[test]
fn a_type_that_doubles_its_variables_is_refused() {
    is_too_large(&chain("let f0 x = x", 30, |n| {
        format!("let f{n} = (f{0}, f{0})", n - 1)
    }));
}

#[test]
fn abbreviations_that_square_are_refused_when_compared() {
    let family = |t: &str| {
        chain(&format!("type 'a {t}0 = 'a * 'a"), 30, |n| {
            format!("type 'a {t}{n} = 'a {t}{0} {t}{0}", n - 1)
        })
    };
    is_too_large(&(family("t") + &family("u") + "let f (x : int t30) : int u30 = x"));
}

#[test]
fn abbreviations_that_double_are_compared_once_each() {
    let family = |t: &str| {
        chain(&format!("type {t}0 = int"), 60, |n| {
            format!("type {t}{n} = {t}{0} * {t}{0}", n - 1)
        })
    };
    assert!(error_codes(&(family("t") + &family("u") + "let f (x : t60) : u60 = x")).is_empty());
}

#[test]
fn a_module_type_that_doubles_is_refused() {
    is_too_large(&chain("module type S0 = sig type t end", 40, |n| {
        format!(
            "module type S{n} = sig module A : S{0} module B : S{0} end",
            n - 1
        )
    }));
}

#[test]
fn long_constructs_are_checked() {
    let list = chain("let l = [", 100_000, |n| format!("Some {n};")) + "]";
    let variant = chain("type t =", 5_000, |n| format!("| C{n} of int"));
    let arms = chain("let f = function", 5_000, |n| {
        format!("| C{n} x -> x + {n}")
    });
    let branches = chain("let process p s = pause", 5_000, |n| {
        format!("|| emit s {n}")
    });
    assert!(error_codes(&[list, variant, arms, branches].join("\n")).is_empty());
}

#[test]
fn abbreviations_that_vanish_are_expanded_once_each() {
    let types = chain("type 'a t0 = 'a", 60, |n| {
        format!("type 'a t{n} = 'a t{0} t{0}", n - 1)
    });
    assert!(error_codes(&(types + "let f (x : int t60) = x + 1")).is_empty());
}
