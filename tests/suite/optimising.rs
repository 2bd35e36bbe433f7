//! That the optimisations apply. The cases and the generated programs show that they change nothing.

use crate::support::{Sandbox, run_source};

/// Checks that `work`, a function of an array of 10,000 floats, allocates next to nothing.
fn allocates_nothing(work: &str) {
    let source = format!(
        "{work}
let () =
  let a = Array.init 10_000 (fun i -> 1e-200 *. float i) in
  let before = Gc.minor_words () in
  let result = work a in
  let words = Gc.minor_words () -. before in
  print_string (if result > 0. && words < 100. then \"nothing\" else string_of_float words)"
    );
    run_source(&source).prints("nothing");
}

fn assembly(source: &str) -> String {
    let sandbox = Sandbox::with(&[("main.rml", source)]);
    sandbox.rml(["dump", "asm", "main.rml"]).exits(0).stdout
}

#[test]
fn floats_of_any_size_are_stored_without_a_box() {
    allocates_nothing(
        "type cell = { mutable sum : float }
let cell = { sum = 0. }
let work a = for i = 0 to 9_999 do a.(i) <- a.(i) *. 2.; cell.sum <- cell.sum +. a.(i) done; cell.sum",
    );
}

#[test]
fn the_accumulator_of_a_fold_is_not_built() {
    allocates_nothing(
        "type v = { x : float; y : float }
let work a =
  let step (v, n) x = if x = 0. then (v, n) else ({ x = v.x +. x; y = v.y -. x }, n + 1) in
  let v, n = Array.fold_left step ({ x = 0.; y = 0. }, 0) a in
  v.x *. float n",
    );
}

#[test]
fn sized_integers_stay_in_registers() {
    allocates_nothing(
        "let mix z = Int64.mul (Int64.logxor z (Int64.shift_right_logical z 30)) 0xbf58476d1ce4e5b9L
let work a =
  let long = Array.fold_left (fun h x -> mix (Int64.add h (Int64.bits_of_float x))) 1L a in
  let short = ref 1l in
  for i = 1 to 10_000 do short := Int32.add (Int32.mul !short 31l) (Int32.of_int i) done;
  abs_float (Int64.to_float long) +. abs_float (Int32.to_float !short)",
    );
}

#[test]
fn two_turns_share_a_square_root_unless_one_needs_the_other() {
    let fold = |step: &str| {
        format!("let () = print_float (List.fold_left (fun s x -> {step}) 0. (List.init 9 float))")
    };
    assert!(assembly(&fold("s +. sqrt x")).contains("sqrtpd"));
    let dependent = assembly(&fold("sqrt (s +. x)"));
    assert!(dependent.contains("sqrtsd") && !dependent.contains("sqrtpd"));
}

#[test]
fn a_paired_loop_can_be_interrupted() {
    let source = "let () = let s = ref 0. and i = ref 1 in
while !i <> 0 do s := !s +. 1. /. float !i; incr i done; print_float !s";
    assert!(assembly(source).contains("divpd"));
    let sandbox = Sandbox::with(&[("main.rml", source)]);
    let output = sandbox.rml(["run", "main.rml", "--instant-timeout", "0.1"]);
    output.exits(2).says("main.rml:2");
}

#[test]
fn a_signature_cannot_hide_that_a_record_is_all_floats() {
    let source = "module M : sig type t type r = { x : t } end =
  struct type t = float type r = { x : t } end";
    run_source(source).exits(1).says("laid out differently");
}

/// Gives each optional pass something to do.
const FOR_EVERY_PASS: &str = "\
type c = { mutable n : int }
let norms a =
  let s = ref 0. in
  for i = 0 to Array.length a - 1 do s := !s +. sqrt a.(i) done;
  !s
let rec count l (n, m) = match l with [] -> n + m | x :: l -> count l (n + 1, m + x)
let total = ref 0
let peak l =
  let most = ref 0 in
  List.iter (fun x -> most := max !most x) l;
  for i = 1 to !most do total := !total + i done
let process tick c = loop c.n <- c.n + 1; print_int (c.n * c.n); pause end
let process wait n = for _ = 1 to n do pause done
let () =
  run wait (Array.length Sys.argv);
  print_float (norms (Array.init 7 (fun i -> float (i * i))));
  print_int (count [1; 2; 3] (0, 0));
  peak (List.init 3 succ);
  signal stop in
  do run tick { n = 0 } until stop done || (pause; pause; emit stop ())
";

const OPTIONAL: [&str; 10] = [
    "machine", "inline", "unpack", "splice", "dissolve", "reuse", "choose", "hoist", "pair",
    "follow",
];

#[test]
fn each_pass_can_be_turned_off_alone() {
    let sandbox = Sandbox::with(&[("main.rml", FOR_EVERY_PASS)]);
    let dump = |words: &str| {
        sandbox
            .rml(format!("dump {words} main.rml").split(' '))
            .exits(0)
            .stdout
    };
    let mut seen = vec![dump("optimised")];
    assert_eq!(dump("optimised"), seen[0]);
    for pass in OPTIONAL {
        let without = dump(&format!("optimised --no-pass {pass}"));
        assert!(!seen.contains(&without), "without {pass}");
        seen.push(without);
    }
    let without_two = dump("optimised --no-pass reuse --no-pass pair");
    assert!(!seen.contains(&without_two));
    assert_eq!(without_two, dump("optimised --no-pass pair,reuse"));
    assert!(dump("asm").contains("sqrtpd") && !dump("asm --no-pass pair").contains("sqrtpd"));
}

#[test]
fn no_pass_changes_what_a_program_prints() {
    let sandbox = Sandbox::with(&[("main.rml", FOR_EVERY_PASS)]);
    sandbox.rml(["run", "main.rml"]).prints("21.9149");
    for pass in OPTIONAL {
        sandbox
            .rml(["run", "main.rml", "--no-pass", pass])
            .prints("21.9149");
        (sandbox.rml(["selftest", "--count", "4", "--one-mode", "--no-pass", pass]))
            .prints("4 programs compared, 0 skipped as too long, 0 differences\n");
    }
}

#[test]
fn only_an_optional_pass_can_be_turned_off() {
    let (sandbox, listed) = (Sandbox::new(), OPTIONAL.join(", "));
    for command in ["dump optimised", "selftest", "run"] {
        let rml = |flags: &str| sandbox.rml(format!("{command} {flags}").split(' '));
        assert!(rml("--help").exits(0).stdout.contains(&listed), "{command}");
        (rml("--no-pass fast")
            .exits(64)
            .says("there is no pass `fast`"))
        .says(&listed);
        rml("--no-pass cut")
            .exits(64)
            .says("no program can be compiled without `cut`");
    }
}

/// Inlining puts the argument of one exception where that of another is read.
#[test]
fn sized_integers_and_other_values_meet_in_dead_branches() {
    let source = "exception Long of int64 exception Two of (int * int) exception Real of float
let f = function Long n -> Int64.to_int n | Two (a, b) -> a + b | Real x -> truncate x | _ -> 0
let process p n =
  let m = Int64.add n 1L in
  pause;
  print_int (f (Long m) + f (Two (Int64.to_int m, 1)) + f (Real (Int64.float_of_bits m)))
let () = run p (Int64.of_int (Array.length Sys.argv))";
    run_source(source).prints("5");
}
