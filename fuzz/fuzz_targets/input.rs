//! Any line of `--input` is refused with a message, or emits values of the signals' types.

#![no_main]

use std::cell::RefCell;

use libfuzzer_sys::fuzz_target;
use rml::Machine;
use rml::internals::{decode, emit_line, on_large_stack};

const PROGRAM: &str = r#"
type t = A | B of int * float | C of { x : t; y : string } | D of t list
type r = { u : float; v : float }
signal a
signal n default 0 gather (+)
signal t : (t, t list) event
signal r : (r * char * bool, (r * char * bool) list) event
signal s : ((int64 * int32 option) array, (int64 * int32 option) array list) event

let rec size = function
  | A -> 1
  | B (n, x) -> n + truncate x
  | C { x; y } -> size x + String.length y
  | D all -> List.fold_left (fun sum t -> sum + size t) 0 all

let () =
  loop await a end
  || loop await t(all) in ignore (Sys.opaque_identity (size (D all))) end
  || loop await r(all) in List.iter (fun ({ u; v }, c, b) -> ignore (Printf.sprintf "%g%c%b" (u +. v) c b)) all end
  || loop await s(all) in List.iter (Array.iter (fun (l, o) -> ignore (Int64.to_string l, Option.map Int32.to_string o))) all end
"#;

thread_local! {
    static MACHINE: RefCell<Machine> = RefCell::new(Machine::compile(PROGRAM).unwrap());
}

fuzz_target!(|bytes: &[u8]| MACHINE.with_borrow_mut(|machine| {
    for line in decode(bytes).lines() {
        match on_large_stack(|| emit_line(machine, line)) {
            Ok(()) => machine.react().and_then(|()| machine.react()).unwrap(),
            Err(message) => assert!(message.starts_with("error["), "{message}"),
        }
    }
}));
