//! Limits of time and memory hold in natives too, and a program cannot harm its host.

use std::thread;

use rml::{Error, Machine};

use super::shell;
use crate::support::{Sandbox, check_all, execute, has_tools, run_with};

const PRELUDE: &str = "
type tree = Leaf | Node of tree * tree
let rec ones = 1 :: ones and others = 1 :: 1 :: others and words = \"word\" :: words
let rec knot = Node (knot, Leaf) and loop_of_two = Node (Node (loop_of_two, Leaf), Leaf)
let rec doubled n = if n = 0 then Leaf else let half = doubled (n - 1) in Node (half, half)
let large c = String.make 40_000_000 c
";

/// Each would take for ever, or far more than 100 MB.
const RUNAWAYS: [&str; 27] = [
    "ones = others",
    "compare ones others",
    "knot = loop_of_two",
    "doubled 90 = doubled 90",
    "List.mem ones [others]",
    "Array.of_list ones",
    "Array.concat (List.init 1000 (let a = Array.make 1_000_000 0 in fun _ -> a))",
    "Array.make_matrix 100_000 100_000 0",
    "List.length ones",
    "List.rev ones",
    "String.concat \"\" words",
    "String.concat \"\" (List.init 1000 (let s = large 'a' in fun _ -> s))",
    "String.split_on_char ',' (large ',')",
    "String.escaped (large '\\000')",
    "Printf.sprintf \"%S\" (large '\\000')",
    "Printf.sprintf \"%*d\" 4_000_000_000 1",
    "Printf.sprintf \"%.*f\" 1_000_000_000 1.",
    "Bytes.create 4_000_000_000",
    "Marshal.to_string (doubled 90) [Marshal.No_sharing]",
    "Marshal.to_string ones [Marshal.No_sharing]",
    "Str.global_replace (Str.regexp \"a\") (large 'b') (String.make 1000 'a')",
    "Str.string_match (Str.regexp \"\\\\(a*\\\\)*\\\\(a*\\\\)*\\\\1\\\\2b\") (String.make 5000 'a') 0",
    "Graphics.open_graph \" 16000x16000\"",
    "Graphics.open_graph \"\"; Graphics.fill_poly (Array.make 2_000_000 (1, 1))",
    "Graphics.open_graph \"\"; while true do Graphics.moveto 0 0; Graphics.draw_string (String.make 9_000_000 'a') done",
    "Sys.command \"exec sleep 100\"",
    "really_input_string (open_in \"/dev/zero\") 4_000_000_000",
];

#[test]
fn what_runs_long_or_allocates_much_obeys_the_limits() {
    let cases = RUNAWAYS.map(|code| (code.to_string(), code));
    check_all(&cases, |code| {
        let source = format!("{PRELUDE}let () = ignore (Sys.opaque_identity ({code}))");
        let sandbox = Sandbox::with(&[("main.ml", &source)]);
        // The process would die here, without a word, if it took five times what it is given.
        let output = shell(
            &sandbox,
            "ulimit -d 1000000; $RML run main.ml --headless --max-memory 100M --instant-timeout 1",
        );
        let reasons = [
            "[memory-limit]",
            "[instant-timeout]",
            "exception Out_of_memory",
        ];
        let is_explained = reasons.iter().any(|reason| output.stderr.contains(reason));
        if output.status == Some(2) && is_explained {
            Ok(())
        } else {
            Err(output.transcript())
        }
    });
}

#[test]
fn branches_and_stacks_count_as_memory() {
    let watch = r#"let () = at_exit (fun () ->
        let status = open_in "/proc/self/status" in
        let rec peak () = try Scanf.sscanf (input_line status) "VmHWM: %d" Fun.id with Scanf.Scan_failure _ -> peak () in
        print_int (peak () / 1024))"#;
    for greedy in [
        "signal s let rec process more () = await s || (pause; run more ()) let () = run more () || loop pause end || (await s; emit s)",
        "let rec process more () = signal s in do run more () until s done let () = run more ()",
        "let () = for _ = 1 to 100_000_000 dopar loop pause end done",
        "let rec down n = 1 + down (n + 1) let _ = down 0",
    ] {
        let output = run_with(
            &format!("{watch}\n{greedy}"),
            "--max-memory 200M --allow reactivity",
        )
        .exits(2);
        let megabytes: u32 = output
            .stdout
            .parse()
            .unwrap_or_else(|_| panic!("{}", output.transcript()));
        assert!(megabytes < 270, "{megabytes} MB for {greedy}");
    }
}

#[test]
fn a_small_limit_on_data_is_enough() {
    let sandbox = Sandbox::with(&[(
        "main.rml",
        "let () = print_int (List.length (List.init 1_000_000 Fun.id))",
    )]);
    for limit in ["-d 524288", "-d 4000000", "-v 1000000"] {
        shell(&sandbox, &format!("ulimit {limit}; $RML main.rml"))
            .exits(0)
            .prints("1000000");
    }
}

#[test]
fn a_deep_value_is_read_on_a_small_thread() {
    let source = "type t = End | In of t
        signal deep
        let rec nest n = if n = 0 then End else In (nest (n - 1))
        let () = emit deep (nest 480); pause; emit deep (nest 1_000_000); halt";
    let mut machine = Machine::compile(source).unwrap();
    let read = move || {
        machine.react().unwrap();
        let value = machine.read("deep").unwrap().unwrap();
        machine.react().unwrap();
        (value, machine.read("deep"))
    };
    let (value, deeper) = thread::Builder::new()
        .stack_size(128 << 10)
        .spawn(read)
        .unwrap()
        .join()
        .unwrap();
    assert_eq!(value.to_string().matches("In").count(), 480);
    assert!(matches!(deeper, Err(Error::TooLarge { .. })));
}

/// The locale is the whole process's, so this test runs itself again in a process of its own.
#[test]
#[allow(unsafe_code)]
fn floats_ignore_the_hosts_locale() {
    if std::env::var_os("RML_TEST_LOCALE").is_some() {
        // SAFETY: the name ends in a zero byte, and no other test runs in this process.
        assert!(!unsafe { libc::setlocale(libc::LC_NUMERIC, c"comma".as_ptr()) }.is_null());
        let source = r#"let () = print_float 3.5; Printf.printf " %.1f %g %e" 3.5 (float_of_string "3.5") 3.5"#;
        let mut machine = Machine::builder().capture_output().compile(source).unwrap();
        machine.run().unwrap();
        return assert_eq!(machine.take_output(), "3.5 3.5 3.5 3.500000e+00");
    }
    if !has_tools(&["localedef"]) {
        return;
    }
    let numbers =
        "LC_NUMERIC\ndecimal_point \"<U002C>\"\nthousands_sep \"\"\ngrouping -1\nEND LC_NUMERIC\n";
    let letters = "<code_set_name> ANSI_X3.4-1968\nCHARMAP\n<U0000>..<U007F> \\x00\nEND CHARMAP\n";
    let sandbox = Sandbox::with(&[("numbers", numbers), ("letters", letters)]);
    // It fails for want of the other categories, and writes this one all the same.
    shell(
        &sandbox,
        "localedef --force -f ./letters -i ./numbers ./comma",
    );
    let mut again = sandbox.program(std::env::current_exe().unwrap());
    again
        .arg("floats_ignore_the_hosts_locale")
        .env("RML_TEST_LOCALE", "1")
        .env("LOCPATH", sandbox.root());
    assert!(execute(&mut again, "").exits(0).stdout.contains("1 passed"));
}
