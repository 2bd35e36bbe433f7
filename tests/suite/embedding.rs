//! The Rust API, as a host uses it.

use std::thread;
use std::time::Duration;

use rml::{Error, Machine, Value};

use crate::support::Sandbox;

const SUMMER: &str = "
signal add default 0 gather (+)
signal total default 0 gather (+)
let rec process sum sofar = await add(n) in emit total (sofar + n); run sum (sofar + n)
let () = run sum 0";

fn capturing(source: &str) -> Machine {
    Machine::builder().capture_output().compile(source).unwrap()
}

#[test]
fn values_of_every_kind_cross_both_ways() {
    let mut machine = capturing(
        "type shape = Dot | Line of float * float
         type item = { name : string; shapes : shape list; weight : int option }
         signal item : (item, _) event
         signal heavier
         let () = loop await one item(i) in Gc.full_major (); emit heavier { i with weight = Option.map succ i.weight } end",
    );
    let shapes = Value::List(vec![
        Value::constant("Dot"),
        Value::variant("Line", (0.5, 1e300)),
    ]);
    let item = |weight| {
        Value::record([
            ("name", "é".into()),
            ("shapes", shapes.clone()),
            ("weight", Some(weight).into()),
        ])
    };
    machine.emit("item", item(1)).unwrap();
    machine.react().unwrap();
    assert!(!machine.is_present("heavier").unwrap());
    machine.react().unwrap();
    machine.emit("heavier", item(9)).unwrap();
    assert_eq!(
        machine.read("heavier").unwrap(),
        Some(Value::List(vec![item(2)]))
    );
    assert_eq!(
        machine.signals().collect::<Vec<_>>(),
        [
            ("item", "item".to_string()),
            ("heavier", "item".to_string())
        ]
    );
}

#[test]
fn a_wrong_name_or_type_changes_nothing() {
    let mut machine = capturing(SUMMER);
    let wrong = [
        Value::from(1.0),
        Value::from(i64::MAX),
        Value::Opaque("<fun>".into()),
        vec![1].into(),
    ];
    for value in wrong {
        let error = machine.emit("add", value).unwrap_err();
        assert!(
            matches!(&error, Error::WrongType { expected, .. } if expected == "int"),
            "{error}"
        );
    }
    assert!(
        machine
            .emit("ad", 1)
            .unwrap_err()
            .to_string()
            .contains("`add`")
    );
    machine.run().unwrap();
    assert!(!machine.is_busy());
    machine.emit("add", 2).unwrap();
    assert!(machine.is_busy());
    machine.run().unwrap();
    assert!(matches!(
        machine.get::<String>("total"),
        Err(Error::WrongType { .. })
    ));
    assert_eq!(machine.get("total").unwrap(), Some(2_i64));
}

#[test]
fn hidden_types_cannot_be_forged() {
    let mut machine = capturing(
        "module M : sig type t type p = private A of int end = struct type t = int type p = A of int end
         signal hidden : (M.t, _) event
         signal guarded : (M.p, _) event
         signal format : ((int -> string, unit, string) format, _) event",
    );
    for (signal, value) in [
        ("hidden", 1.into()),
        ("guarded", Value::variant("A", 1)),
        ("format", "%s".into()),
    ] {
        assert!(
            matches!(machine.emit(signal, value), Err(Error::WrongType { .. })),
            "{signal}"
        );
    }
}

#[test]
fn a_cyclic_value_is_an_error() {
    let mut machine =
        capturing("type t = N of t ref | Z signal s let () = let r = ref Z in r := N r; emit s !r");
    machine.react().unwrap();
    assert!(matches!(machine.read("s"), Err(Error::TooLarge { .. })));
    assert!(machine.is_present("s").unwrap());
}

#[test]
fn an_exception_ends_the_program_and_not_the_host() {
    let mut machine = capturing(
        r#"signal s default 0 gather (fun n _ -> 1 / n)
           let () = run Process.protect (fun () -> print_string "closed") (process halt)"#,
    );
    machine.react().unwrap();
    for error in [
        machine.emit("s", 0).unwrap_err(),
        machine.react().unwrap_err(),
    ] {
        assert!(
            matches!(&error, Error::Uncaught { exception, .. } if exception == "Division_by_zero")
        );
        assert!(error.to_string().contains("main.rml:1:"), "{error}");
    }
    assert_eq!(machine.take_output(), "closed");
}

#[test]
fn runaway_programs_can_be_stopped() {
    let spin = "let () = while true do () done";
    let timed = Machine::builder()
        .instant_timeout(Duration::from_millis(20))
        .compile(spin);
    assert!(matches!(timed.unwrap().react(), Err(Error::Limit(_))));
    let greedy = Machine::builder()
        .max_memory(32 << 20)
        .compile("let l = ref [] let () = while true do l := 1 :: !l done");
    assert!(matches!(greedy.unwrap().react(), Err(Error::Limit(_))));
    let mut machine = Machine::compile(spin).unwrap();
    let interrupter = machine.interrupter();
    let running = thread::spawn(move || machine.react());
    interrupter.interrupt();
    assert!(matches!(running.join().unwrap(), Err(Error::Interrupted)));
}

#[test]
fn machines_are_independent_and_move_between_small_threads() {
    let deep = format!(
        "let deep = {}0{}\nlet rec down n = if n = 0 then deep else 1 + down (n - 1)\n",
        "(1 + ".repeat(2000),
        ")".repeat(2000)
    );
    let source = format!("{deep}let () = assert (down 500_000 = 502_000){SUMMER}");
    let small = || thread::Builder::new().stack_size(256 << 10);
    thread::scope(|scope| {
        let start = |_| {
            small()
                .spawn_scoped(scope, || Machine::compile(&source).unwrap())
                .unwrap()
        };
        let machines: Vec<_> = (0..4).map(start).collect();
        for (step, machine) in (1_i64..).zip(machines) {
            let mut machine = machine.join().unwrap();
            let work = move || {
                for _ in 0..1000 {
                    machine.emit("add", step).unwrap();
                    machine.react().unwrap();
                }
                assert_eq!(machine.get("total").unwrap(), Some(999 * step));
            };
            small().spawn_scoped(scope, work).unwrap();
        }
    });
}

#[test]
fn a_project_runs_with_its_modules_and_is_finished_on_drop() {
    let sandbox = Sandbox::with(&[
        ("rml.toml", "name = \"logger\"\nmain = \"main.rml\"\n"),
        (
            "log.ml",
            "let file = open_out Sys.argv.(1) let write = output_string file",
        ),
        (
            "main.rml",
            r#"let () = run Process.protect (fun () -> Log.write "closed") (process (Log.write "open "; halt))"#,
        ),
    ]);
    let mut machine = Machine::builder()
        .arguments([sandbox.path("log").to_str().unwrap()])
        .open(sandbox.root())
        .unwrap();
    machine.react().unwrap();
    drop(machine);
    assert_eq!(sandbox.read("log"), "open closed");
    assert!(matches!(
        Machine::open(sandbox.path("missing.rml")),
        Err(Error::Refused(_))
    ));
}

/// Other tests map memory too, so this one runs again in a process of its own.
#[test]
#[cfg(target_os = "linux")]
fn dropped_machines_give_their_memory_back() {
    const ALONE: &str = "RML_TEST_ALONE";
    if std::env::var_os(ALONE).is_none() {
        let sandbox = Sandbox::new();
        let mut command = sandbox.program(std::env::current_exe().unwrap());
        command.env(ALONE, "1");
        let output =
            crate::support::execute(command.arg("dropped_machines_give_their_memory_back"), "")
                .exits(0);
        return assert!(output.stdout.contains("1 passed"), "{}", output.stdout);
    }
    let source = "let big = Array.make 2_000_000 0 let () = Rml_async.exec (signal s in s) (fun () -> while true do Rml_async.yield () done) ()
                  let () = for _ = 1 to 10_000 dopar halt done; print_int big.(0)";
    let pages_after = |count| {
        for _ in 0..count {
            let mut machine = Machine::compile(source).unwrap();
            (0..2).for_each(|_| machine.react().unwrap());
        }
        let resident: i64 = std::fs::read_to_string("/proc/self/statm")
            .unwrap()
            .split(' ')
            .nth(1)
            .unwrap()
            .parse()
            .unwrap();
        (
            resident,
            std::fs::read_to_string("/proc/self/maps")
                .unwrap()
                .lines()
                .count(),
        )
    };
    let ((resident, mappings), (later_resident, later_mappings)) =
        (pages_after(3), pages_after(20));
    assert!(
        later_resident - resident < 2000,
        "{resident} pages, then {later_resident}"
    );
    assert!(
        later_mappings < mappings + 10,
        "{mappings} mappings, then {later_mappings}"
    );
}
