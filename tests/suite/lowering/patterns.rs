//! Compiled matches choose the arm that trying each in turn would, and stay small.

use std::fmt::Write;

use super::core;
use crate::semantics::evaluate;

/// A pattern or, without `Any`, `Bind` and `Or`, a value of
/// `type t = A | B | C of char | D of t * t | E of string | F of t array`.
#[derive(Clone, PartialEq)]
enum Shape {
    Any,
    /// The one variable of an arm.
    Bind,
    Or(Vec<Shape>),
    Constant(&'static str),
    /// From the first character to the second.
    Char(char, char),
    Text(u8),
    Pair(Vec<Shape>),
    Array(Vec<Shape>),
}

use Shape::*;

#[test]
fn random_matches_choose_the_first_arm_that_fits() {
    let mut chosen = 0;
    for seed in 0..80 {
        let mut random = fastrand::Rng::with_seed(seed);
        let arms: Vec<(Shape, bool)> = (0..random.usize(1..30))
            .map(|_| (pair(&mut random, 3, true), random.u8(..5) == 0))
            .collect();
        let mut source = "type t = A | B | C of char | D of t * t | E of string | F of t array\nlet f p q = match p, q with\n".to_string();
        for (index, (pattern, is_guarded)) in arms.iter().enumerate() {
            let guard = if *is_guarded { "when x <> A" } else { "" };
            writeln!(source, "| {} {guard} -> {index}, x", &text(pattern)[2..]).unwrap();
        }
        source += "| _ -> -1, A\nlet t p q y = let n, x = f p q in Printf.printf \"%d %b\\n\" n (x = y)\n";
        let mut expected = String::new();
        for _ in 0..40 {
            let value = instance(&arms[random.usize(..arms.len())].0, &mut random);
            let fitting = arms
                .iter()
                .enumerate()
                .find_map(|(index, (pattern, is_guarded))| {
                    let bound = fit(pattern, &value)?.unwrap();
                    (!is_guarded || *bound != Constant("A")).then_some((index as i64, bound))
                });
            let (index, bound) = fitting.unwrap_or((-1, &Constant("A")));
            let Pair(parts) = &value else { unreachable!() };
            writeln!(
                source,
                "let () = t ({}) ({}) ({})",
                text(&parts[0]),
                text(&parts[1]),
                text(bound)
            )
            .unwrap();
            writeln!(expected, "{index} true").unwrap();
            chosen += usize::from(index > 2);
        }
        assert_eq!(evaluate(&source), expected, "seed {seed}:\n{source}");
    }
    assert!(chosen > 400, "later arms were chosen {chosen} times");
}

/// `None` if the pattern does not fit, else what it binds.
fn fit<'a>(pattern: &Shape, value: &'a Shape) -> Option<Option<&'a Shape>> {
    match (pattern, value) {
        (Any, _) => Some(None),
        (Bind, _) => Some(Some(value)),
        (Or(sides), _) => sides.iter().find_map(|side| fit(side, value)),
        (Char(low, high), Char(c, _)) => (low..=high).contains(&c).then_some(None),
        (Pair(parts), Pair(values)) | (Array(parts), Array(values))
            if parts.len() == values.len() =>
        {
            parts
                .iter()
                .zip(values)
                .try_fold(None, |bound, (part, value)| {
                    Some(bound.or(fit(part, value)?))
                })
        }
        _ => (pattern == value).then_some(None),
    }
}

fn pattern(random: &mut fastrand::Rng, depth: u32, binds: bool) -> Shape {
    match random.u8(if depth == 0 { 0..6 } else { 0..12 }) {
        0..6 if binds => Bind,
        0 | 1 => Any,
        2 => Constant("A"),
        3 => Constant("B"),
        4 => Char(random.char('a'..='c'), random.char('c'..='e')),
        5 => Text(random.u8(..12)),
        6..9 => Or((0..random.usize(2..5))
            .map(|_| pattern(random, depth - 1, binds))
            .collect()),
        9 => Array(
            (0..random.usize(1..3))
                .map(|index| pattern(random, depth - 1, binds && index == 0))
                .collect(),
        ),
        _ => pair(random, depth - 1, binds),
    }
}

fn pair(random: &mut fastrand::Rng, depth: u32, binds: bool) -> Shape {
    let is_left = random.bool();
    Pair(vec![
        pattern(random, depth, binds && is_left),
        pattern(random, depth, binds && !is_left),
    ])
}

/// A value that fits the pattern.
fn instance(shape: &Shape, random: &mut fastrand::Rng) -> Shape {
    match shape {
        Any | Bind => instance(&pattern(random, 1, false), random),
        Or(sides) => instance(&sides[random.usize(..sides.len())], random),
        Char(low, high) => [random.char(*low..=*high)].map(|c| Char(c, c))[0].clone(),
        Pair(parts) => Pair(parts.iter().map(|part| instance(part, random)).collect()),
        Array(parts) => Array(parts.iter().map(|part| instance(part, random)).collect()),
        Constant(_) | Text(_) => shape.clone(),
    }
}

fn text(shape: &Shape) -> String {
    let all = |parts: &[Shape], between| parts.iter().map(text).collect::<Vec<_>>().join(between);
    match shape {
        Any => "_".into(),
        Bind => "x".into(),
        Or(sides) => format!("({})", all(sides, " | ")),
        Constant(name) => name.to_string(),
        Char(low, high) if low == high => format!("C '{low}'"),
        Char(low, high) => format!("C ('{low}' .. '{high}')"),
        Text(n) => format!("E \"{n}\""),
        Pair(parts) => format!("D ({})", all(parts, ", ")),
        Array(parts) => format!("F [| {} |]", all(parts, "; ")),
    }
}

#[test]
fn many_strings_and_floats_are_searched() {
    let arms = |key: fn(i32) -> String| {
        (0..50)
            .map(|n| format!("| {} -> {n} ", key(n * 7 % 50)))
            .collect::<String>()
    };
    let source = format!(
        "let s = function {} | _ -> -1\nlet f = function {} | _ -> -1
         let () = List.iter (Printf.printf \"%d \") [s \"7\"; s \"43\"; s \"\"; s \"70\"; f (-25.); f (-0.); f 24.; f 0.5; f nan]",
        arms(|n| format!("\"{n}\"")),
        arms(|n| format!("{}.", n - 25)),
    );
    assert_eq!(evaluate(&source), "1 49 -1 -1 0 25 7 -1 -1 ");
}

#[test]
fn the_code_of_a_match_is_linear_in_its_patterns() {
    let row = |width: usize, cell: &dyn Fn(usize) -> String| {
        (0..width).map(cell).collect::<Vec<_>>().join(", ")
    };
    let diagonal = |n: usize| {
        let arm = |i: usize| {
            format!(
                "| {} -> {i}\n",
                row(2 * n, &|j| if j % n == i { "1" } else { "_" }.into())
            )
        };
        (0..n).map(arm).collect::<String>()
    };
    let alternatives = |n: usize| format!("| {} -> 1\n", row(n, &|_| "(1 | 2 | 3)".into()));
    let crossing = |n: usize| {
        (0..n)
            .map(|i| format!("| {i}, _ -> 1 | _, {i} -> 2\n"))
            .collect::<String>()
    };
    let guarded = |n: usize| {
        (0..n)
            .map(|i| format!("| {i}, y when y > {i} -> 1\n"))
            .collect::<String>()
    };
    for arms in [
        diagonal(40),
        alternatives(200),
        crossing(300),
        guarded(5000),
    ] {
        let lines = core(&format!("let f = function\n{arms}| _ -> 0\n"))
            .lines()
            .count();
        assert!(
            (40..5 * arms.len()).contains(&lines),
            "{lines} lines for {} bytes: {}",
            arms.len(),
            &arms[..200]
        );
    }
}
