//! Background jobs by the hundred thousand. `benches` has their times.

use crate::support::run_with;

#[test]
fn a_hundred_thousand_wait_at_once_and_keep_their_values() {
    let source = "let reader, writer = Unix.pipe () and waiting = ref 0 and sum = ref 0
        let rec nest n = if n = 0 then (incr waiting; ignore (Unix.select [reader] [] [] (-1.)); 0)
          else let kept = [|n; n|] in let below = nest (n - 1) in below + kept.(1)
        let () =
          (for i = 1 to 100_000 dopar let part = run Rml_async.proc_of_fun nest (i mod 4) in sum := !sum + part done
          || (while !waiting < 100_000 do pause done;
              Gc.compact ();
              (* At a step for each job, these instants would not end in time. *)
              for _ = 1 to 1_000_000 do ignore (Sys.opaque_identity (Array.make 9 0)); pause done;
              Unix.close writer));
          print_int !sum";
    run_with(source, "--max-memory 400M").prints("250000");
}

#[test]
fn jobs_that_share_a_stack_survive_collections_and_exceptions() {
    let source = "let rec dig n = if n = 0 then failwith (string_of_float 0.5) else
          let mine = string_of_int n in
          Rml_async.yield ();
          try dig (n - 1) with Failure below -> Rml_async.yield (); if n mod 9 = 0 then Gc.minor (); failwith (below ^ mine)
        let expected n = \"0.5\" ^ String.concat \"\" (List.init n (fun i -> string_of_int (i + 1)))
        let () =
          for n = 1 to 60 dopar
            try run Rml_async.proc_of_fun dig n with Failure text -> if n mod 7 = 0 then Gc.full_major (); assert (text = expected n)
          done;
          print_string \"whole\"";
    run_with(source, "").prints("whole");
}

#[test]
fn a_wait_with_a_time_limit_runs_no_instants() {
    let source = "let process waiter limit =
          let s = Unix.socket PF_INET SOCK_DGRAM 0 in
          Unix.bind s (ADDR_INET (Unix.inet_addr_loopback, 0));
          Unix.setsockopt_float s SO_RCVTIMEO limit;
          try let _ = run Rml_async.proc_of_fun (Unix.recv s (Bytes.create 9) 0 9) [] in ()
          with Unix.Unix_error (EAGAIN, _, _) -> print_int (Process.instant ()); exit 0
        let () = for _ = 1 to 100 dopar run waiter 60. done || run waiter 0.3";
    assert!(run_with(source, "").exits(0).stdout.parse::<u32>().unwrap() <= 4);
}

#[test]
fn one_byte_wakes_one_reader_and_closing_fails_the_other() {
    let source = "let reader, writer = Unix.pipe ()
        let process read = try let n = run Rml_async.proc_of_fun (Unix.read reader (Bytes.create 1) 0) 1 in print_int n; pause; Unix.close reader
          with Unix.Unix_error (EBADF, \"read\", _) -> print_string \" closed\"
        let () = run read || run read || (pause; pause; ignore (Unix.write_substring writer \"x\" 0 1))";
    run_with(source, "").prints("1 closed");
}

#[test]
fn a_job_connects_and_sends_more_than_fits_while_another_receives() {
    let source = "open Unix
        let listener = socket PF_INET SOCK_STREAM 0 and n = 20_000_000
        let () = bind listener (ADDR_INET (inet_addr_loopback, 0)); listen listener 1
        let client () = let s = socket PF_INET SOCK_STREAM 0 in connect s (getsockname listener); send s (Bytes.create n) 0 n []
        let rec drain s k = if k < n then drain s (k + recv s (Bytes.create 65536) 0 65536 []) else k
        let () =
          let a = run Rml_async.proc_of_fun client () and b = run Rml_async.proc_of_fun (fun () -> drain (fst (accept listener)) 0) () in
          print_int (a + b)";
    run_with(source, "").prints("40000000");
}
