//! Text that the library takes for a format of some type can be used at that type.

#![no_main]

use std::cell::RefCell;

use libfuzzer_sys::fuzz_target;
use rml::{Machine, Value};

const PROGRAM: &str = r#"
signal text default "" gather (fun text _ -> text)

let attempt text like use =
  try ignore (Sys.opaque_identity (use (Scanf.format_from_string text like)))
  with Scanf.Scan_failure _ | Failure _ | Invalid_argument _ | End_of_file | Out_of_memory -> ()

let is_text s = assert (Obj.tag (Obj.repr (s : string)) = Obj.string_tag)
let is_int n = assert (Obj.is_int (Obj.repr (n : int)))
let is_float x = assert (Obj.tag (Obj.repr (x : float)) = Obj.double_tag)

let check text =
  attempt text "" (fun format -> is_text (Printf.sprintf format));
  attempt text "%d%s" (fun format -> is_text (Printf.sprintf format 7 "s"));
  attempt text "%f%c%Ld" (fun format -> is_text (Printf.sprintf format 0.5 'c' 7L));
  attempt text "%d%d%b" (fun format -> is_text (Format.asprintf format 3 4 true));
  attempt text "%a%t" (fun format -> is_text (Format.asprintf format Format.pp_print_int 1 ignore));
  attempt text "%(%d%)%s" (fun format -> is_text (Printf.sprintf format "%x" 1 "s"));
  List.iter (fun input ->
      attempt text "%d%s" (fun format -> Scanf.sscanf input format (fun n s -> is_int n; is_text s));
      attempt text "%s%f" (fun format -> Scanf.sscanf input format (fun s x -> is_text s; is_float x)))
    ["12 34.5 six"; "\"a\" 1e3"; text]

let () = loop await text(t) in check t end
"#;

thread_local! {
    static MACHINE: RefCell<Option<Machine>> = const { RefCell::new(None) };
}

fuzz_target!(|bytes: &[u8]| MACHINE.with_borrow_mut(|slot| {
    let start = || Machine::builder().max_memory(50 << 20).compile(PROGRAM).unwrap();
    let machine = slot.get_or_insert_with(start);
    machine.emit("text", Value::String(bytes.to_vec())).unwrap();
    match machine.react().and_then(|()| machine.react()) {
        // A width may ask for any amount of memory.
        Err(rml::Error::Limit(_)) => *slot = None,
        outcome => outcome.unwrap(),
    }
}));
