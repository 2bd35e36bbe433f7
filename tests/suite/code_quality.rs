//! What the optimiser leaves of branches, loops, references and signals.

use crate::support::{Sandbox, run_source, run_with};

/// The optimised graph of `f`, which the definitions are to define.
fn graph(definitions: &str) -> String {
    let source = format!("{definitions}\nlet _ = Hashtbl.hash f");
    let sandbox = Sandbox::with(&[("main.rml", &source)]);
    let dump = sandbox.rml(["dump", "optimised", "main.rml"]).exits(0);
    let mut graphs = dump.stdout.split("\n\n");
    let found = graphs.find(|graph| graph.starts_with("function f\n"));
    found.unwrap().to_string()
}

/// Whether the text occurs in the graph, and only in its first block.
fn is_only_at_entry(graph: &str, text: &str) -> bool {
    let (entry, rest) = graph.split_once("\n  b1(").unwrap();
    entry.contains(text) && !rest.contains(text)
}

#[test]
fn a_small_choice_has_no_branch() {
    for body in [
        "Bool.to_int (a = b) + 1",
        "max 0 (min a (b - 1))",
        "abs (a - b)",
        "if a < b then a + 1 else if a = b then 0 else b",
        "truncate (2. *. min (float a) (float b))",
        "let n = ref a in if a > 0 && b > 0 then incr n; !n",
    ] {
        let graph = graph(&format!("let f (a : int) b = {body}"));
        assert!(!graph.contains(" if "), "{body}\n{graph}");
    }
}

#[test]
fn a_branch_stays_if_a_choice_would_be_wrong_or_slower() {
    for body in [
        "if n = 0 then 0 else 7 / n",
        "if n < 0 then 0 else Array.unsafe_get a n",
        // A descent, a test that changes once, and a running maximum of floats.
        "let i = ref 0 in while !i < n do i := if a.(!i) > 0 then 2 * !i else !i + 1 done; !i",
        "for i = 0 to 99 do a.(i) <- if i = n then 0 else i done; 0",
        "let m = ref 0. in for i = 0 to 99 do m := max !m (float a.(i)) done; truncate !m",
    ] {
        let graph = graph(&format!("let f (a : int array) n = {body}"));
        assert!(!graph.contains("choose"), "{body}\n{graph}");
    }
    let count = "let n = ref 0 in for i = 0 to 99 do if a.(i) > 0 then incr n done; !n";
    assert!(graph(&format!("let f a = {count}")).contains("choose"));
}

#[test]
fn the_past_of_a_signal_is_read_without_a_branch() {
    let graph = graph("let f s = (pre s, pre ?s, last ?s)");
    assert!(!graph.contains(" if "), "{graph}");
}

#[test]
fn an_emission_gathers_only_as_the_signals_of_the_program_do() {
    let with = |others: &str| {
        graph(&format!(
            "signal sum default 0 gather (+)\n{others}\nlet f s = emit s (Array.length Sys.argv)"
        ))
    };
    let ways = |graph: String| (graph.contains("alloc"), graph.contains("call"));
    assert_eq!(ways(with("")), (false, false));
    assert_eq!(ways(with("signal list")), (true, false));
    assert_eq!(ways(with("signal top default 0 gather max")), (false, true));
}

#[test]
fn a_signal_is_six_words_and_a_pure_emission_none() {
    let source = "let words work =
  let before = Gc.minor_words () in
  for _ = 1 to 1000 do work () done;
  print_int (truncate (Gc.minor_words () -. before) / 1000)
let kept = ref (signal s in s)
let () =
  words (fun () -> kept := (signal s in s));
  words (fun () -> kept := (signal s default [] gather (fun x l -> l @ [x]) in s));
  words (fun () -> kept := (signal s in s); emit !kept ())";
    run_source(source).prints("676");
}

#[test]
fn local_references_and_records_are_not_built() {
    for body in [
        "let n = ref 0 and x = ref 0. in
         (try List.iter print_int l; incr n; x := 2.; print_int (1 / !n) with _ -> decr n);
         float !n +. !x",
        "let x = ref 0. in List.iter (fun n -> x := !x +. float n) l; !x",
        "let c = { n = 0; x = 0. } in
         List.iter (fun n -> c.n <- c.n + n; c.x <- c.x +. 1.) l; float c.n /. c.x",
    ] {
        let graph = graph(&format!(
            "type c = {{ mutable n : int; mutable x : float }}\nlet f l = {body}"
        ));
        assert!(!graph.contains("alloc"), "{body}\n{graph}");
    }
}

#[test]
fn tuples_of_numbers_are_compared_in_place() {
    let graph =
        graph("let f (a : int) (x : float) = ((a, x) < (1, 2.)) = (compare (x, a) (0., 0) = 0)");
    assert!(!graph.contains("alloc"), "{graph}");
}

#[test]
fn what_a_loop_never_changes_is_read_before_it() {
    let graph = graph(
        "let table = Array.make 9 0.
let f (rows : int array array) (scale : int ref) n =
  for i = 0 to 8 do table.(i) <- float (i * !scale * (100 / n) + rows.(n).(0)) done",
    );
    for moved in [
        "@Main.table",
        "load.0",
        "int.div",
        "check_divisor",
        "load_element",
    ] {
        assert!(is_only_at_entry(&graph, moved), "{moved}\n{graph}");
    }
}

#[test]
fn a_partial_application_at_the_top_level_is_inlined() {
    let graph = graph(
        "let apply g k x = g (x + k)
let double = apply (fun n -> 2 * n) (Array.length Sys.argv)
let f x = double x + 1",
    );
    assert!(!graph.contains("call"), "{graph}");
}

#[test]
fn every_kind_of_loop_can_be_interrupted() {
    let nest = "for _ = 1 to 999 do ".repeat(5) + "a.(0) <- 1" + &" done".repeat(5);
    for endless in [
        "for i = 1 to max_int do a.(0) <- i done",
        "for i = max_int downto 0 do a.(i land 1) <- 1 done",
        "for i = 0 to max_int do if i < 9 then a.(i) <- 1 done",
        "for i = 0 to max_int do try a.(i) <- 1 with _ -> () done",
        "while true do for i = 0 to 8 do a.(i) <- i done done",
        "let rec go i = if i = 1 then go (i + 1) else go (i - 1) in go 1",
        &nest,
    ] {
        let source = format!("let a = Array.make 9 0\nlet () = {endless}");
        run_with(&source, "--instant-timeout 0.05")
            .exits(2)
            .says("main.rml:2");
    }
}
