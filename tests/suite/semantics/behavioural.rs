//! Each instant of native code satisfies the behavioural rules of the ReactiveML paper.
//!
//! Those rules do not compute a reaction: given all that is emitted in an instant, they say what
//! the program emits and becomes. So the signals of each instant are read from a native run, and
//! checked to be the least solution.

use std::fmt;

use rml::internals::Options;

use super::compile;

const SIGNALS: usize = 4;
const INSTANTS: usize = 10;

/// For each signal, the sorted values emitted on it.
type Signals = [Vec<usize>; SIGNALS];

#[derive(Clone)]
enum Kernel {
    Nothing,
    Pause,
    Emit(usize, usize),
    /// Emits on the second signal, in the next instant, how many values the first had.
    Count(usize, usize),
    Seq(Box<[Kernel; 2]>),
    Par(Box<[Kernel; 2]>),
    Present(usize, Box<[Kernel; 2]>),
    Loop(Box<Kernel>),
    Until(Box<Kernel>, usize),
    When(Box<Kernel>, usize),
}

use Kernel::*;

#[test]
fn each_instant_is_the_least_solution_of_the_rules() {
    let mut emissions = 0;
    for seed in 0..80 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut term = Par(Box::new([draw(&mut random, 25), draw(&mut random, 25)]));
        let source = watched(&term);
        let options = Options {
            instants: Some(INSTANTS as u64 + 1),
            shuffle: (seed % 2 == 1).then_some(seed),
            ..Options::default()
        };
        let output = String::from_utf8(compile(&source).run_captured(options).output).unwrap();
        assert_eq!(output.lines().count(), INSTANTS, "{source}");
        for (instant, line) in output.lines().enumerate() {
            let seen = parse(line);
            assert_eq!(
                least_solution(&term),
                seen,
                "instant {instant} of\n{source}"
            );
            let (emitted, next) = reaction(&term, &seen);
            assert_eq!(emitted, seen, "instant {instant} of\n{source}");
            emissions += emitted.iter().map(Vec::len).sum::<usize>();
            term = next;
        }
    }
    assert!(emissions > 800, "only {emissions} emissions were checked");
}

fn least_solution(term: &Kernel) -> Signals {
    let mut assumed = Signals::default();
    loop {
        let (emitted, _) = reaction(term, &assumed);
        if emitted == assumed {
            return assumed;
        }
        assumed = emitted;
    }
}

fn reaction(term: &Kernel, signals: &Signals) -> (Signals, Kernel) {
    let mut emitted = Signals::default();
    let next = react(term, signals, &mut emitted).unwrap_or(Nothing);
    emitted.iter_mut().for_each(|values| values.sort_unstable());
    (emitted, next)
}

/// What remains of the term, or `None` if it ends in this instant.
fn react(term: &Kernel, signals: &Signals, emitted: &mut Signals) -> Option<Kernel> {
    let is_present = |signal: &usize| !signals[*signal].is_empty();
    let mut step = |term: &Kernel| react(term, signals, emitted);
    match term {
        Nothing => None,
        Pause => Some(Nothing),
        Emit(signal, value) => {
            emitted[*signal].push(*value);
            None
        }
        Count(from, to) => Some(Emit(*to, signals[*from].len())),
        Seq(parts) => step(&parts[0])
            .map(|rest| Seq(Box::new([rest, parts[1].clone()])))
            .or_else(|| step(&parts[1])),
        Par(parts) => match [step(&parts[0]), step(&parts[1])] {
            [None, None] => None,
            rests => Some(Par(Box::new(rests.map(|rest| rest.unwrap_or(Nothing))))),
        },
        Present(signal, branches) if is_present(signal) => step(&branches[0]),
        Present(_, branches) => Some(branches[1].clone()),
        Loop(body) => Some(Seq(Box::new([
            step(body).expect("a loop pauses"),
            term.clone(),
        ]))),
        Until(body, signal) => step(body).map(|rest| {
            if is_present(signal) {
                Nothing
            } else {
                Until(Box::new(rest), *signal)
            }
        }),
        When(body, signal) if is_present(signal) => {
            step(body).map(|rest| When(Box::new(rest), *signal))
        }
        When(..) => Some(term.clone()),
    }
}

fn draw(random: &mut fastrand::Rng, size: usize) -> Kernel {
    let signal = random.usize(..SIGNALS);
    if size <= 1 {
        return match random.u8(..6) {
            0 => Pause,
            1 => Count(signal, random.usize(..SIGNALS)),
            _ => Emit(signal, random.usize(..10)),
        };
    }
    let (form, left) = (random.u8(..12), random.usize(1..size));
    let mut two = || Box::new([draw(random, left), draw(random, size - left)]);
    match form {
        0..3 => Seq(two()),
        3..6 => Par(two()),
        6..8 => Present(signal, two()),
        8 | 9 => Loop(Box::new(Seq(Box::new([draw(random, size - 1), Pause])))),
        10 => Until(Box::new(draw(random, size - 1)), signal),
        _ => When(Box::new(draw(random, size - 1)), signal),
    }
}

/// The term beside a branch that prints the signals of each instant in the next.
fn watched(term: &Kernel) -> String {
    format!(
        "signal s0, s1, s2, s3
         let show s = List.iter (fun n -> print_int n; print_char ' ') (pre ?s); print_char ';'
         let () = {term} || loop pause; List.iter show [s0; s1; s2; s3]; print_newline () end"
    )
}

fn parse(line: &str) -> Signals {
    let mut parts = line.split(';');
    std::array::from_fn(|_| {
        let mut values: Vec<usize> = parts
            .next()
            .unwrap()
            .split_whitespace()
            .map(|n| n.parse().unwrap())
            .collect();
        values.sort_unstable();
        values
    })
}

impl fmt::Display for Kernel {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Nothing => write!(out, "()"),
            Pause => write!(out, "pause"),
            Emit(signal, value) => write!(out, "(emit s{signal} {value})"),
            Count(from, to) => write!(out, "(let s{from}<x> in emit s{to} (List.length x))"),
            Seq(parts) => write!(out, "({}; {})", parts[0], parts[1]),
            Par(parts) => write!(out, "({} || {})", parts[0], parts[1]),
            Present(signal, parts) => write!(
                out,
                "(present s{signal} then {} else {})",
                parts[0], parts[1]
            ),
            Loop(body) => write!(out, "loop {body} end"),
            Until(body, signal) => write!(out, "(do {body} until s{signal} done)"),
            When(body, signal) => write!(out, "(do {body} when s{signal} done)"),
        }
    }
}
