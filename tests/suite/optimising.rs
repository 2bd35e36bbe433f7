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
    sandbox.rml(["dump", "asm", "main.rml"]).stdout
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
    assert!(!assembly(&fold("sqrt (s +. x)")).contains("sqrtpd"));
}

#[test]
fn a_paired_loop_can_be_interrupted() {
    let source = "let () = let s = ref 0. and i = ref 1 in
while !i <> 0 do s := !s +. 1. /. float !i; incr i done; print_float !s";
    assert!(assembly(source).contains("divpd"));
    let sandbox = Sandbox::with(&[("main.rml", source)]);
    let output = sandbox.rml(["run", "main.rml", "--instant-timeout", "0.1"]);
    output.says("main.rml:2");
}

#[test]
fn a_signature_cannot_hide_that_a_record_is_all_floats() {
    let source = "module M : sig type t type r = { x : t } end =
  struct type t = float type r = { x : t } end";
    run_source(source).exits(1).says("laid out differently");
}
