//! Any bytes are refused by `Marshal`, or give a value that the heap can hold and write again.

#![no_main]

use std::cell::RefCell;

use libfuzzer_sys::fuzz_target;
use rml::{Machine, Value};

const PROGRAM: &str = r#"
signal data default "" gather (fun data _ -> data)

(* Few changes to the bytes would keep the lengths in the header right. *)
let with_header body =
  let header = Bytes.make 20 '\000' in
  Bytes.set_int32_be header 0 0x8495A6BEl;
  Bytes.set_int32_be header 4 (Int32.of_int (String.length body));
  Bytes.set_int32_be header 8 (Int32.of_int (String.length body));
  Bytes.to_string header ^ body

let check data =
  match (Marshal.from_string data 0 : Obj.t) with
  | exception (Failure _ | Invalid_argument _ | End_of_file | Out_of_memory) -> ()
  | value ->
    Gc.minor ();
    ignore (Sys.opaque_identity (Hashtbl.hash value));
    let written = Marshal.to_string value [] in
    assert (Marshal.to_string (Marshal.from_string written 0 : Obj.t) [] = written)

let () = loop await data(bytes) in check bytes; check (with_header bytes) end
"#;

thread_local! {
    static MACHINE: RefCell<Machine> =
        RefCell::new(Machine::builder().max_memory(200 << 20).compile(PROGRAM).unwrap());
}

fuzz_target!(|bytes: &[u8]| MACHINE.with_borrow_mut(|machine| {
    machine.emit("data", Value::String(bytes.to_vec())).unwrap();
    machine.react().and_then(|()| machine.react()).unwrap();
}));
