//! Static scheduling: which `||` become machines, that they cost what they should, and that the
//! generated programs would show a mistake in them.

use rml::internals::core::{CoreExpr, Prim, ProcessPrim, Reactive, Vars};
use rml::internals::{INSTANTS, Options, Profile, RunMode, Series, Tampering};
use rml::internals::{generate, on_large_stack};

use crate::support::{Output, Sandbox, check_all, run_with};

fn rml(source: &str, words: &str) -> Output {
    Sandbox::with(&[("main.rml", source)]).rml(words.split(' '))
}

fn schedule(source: &str) -> String {
    rml(source, "dump schedule main.rml").exits(0).stdout
}

/// The first number on that line of `--stats`.
fn statistic(source: &str, name: &str) -> f64 {
    let text = run_with(source, "--stats").exits(0).stderr;
    let line = text.lines().find(|line| line.starts_with(name)).unwrap();
    line.split_whitespace().nth(1).unwrap().parse().unwrap()
}

fn agrees_as_a_machine(source: &str) {
    assert!(schedule(source).contains(": compiled"), "{source}");
    rml(source, "selftest main.rml -n 400").exits(0);
}

#[test]
fn the_dump_says_what_became_of_each_par() {
    let source = "\
signal go
let process relay a b = loop await a; emit b () end
let process own = signal a, b in run relay a b || run relay b a || emit a ()
let process listening = signal a, b in let wake () = emit b () in run relay go a || (await b || wake ())
let process given p = run p || pause
let rec process growing = pause || (pause; run growing)
let process counted = pause || for _ = 1 to 3 dopar pause done
let process guarded = pause || try pause with Exit -> ()
let process timed = pause || run Time.delay 1.
let process exposed a b = await a || await b
let () = run given (process ()) || pause
";
    insta::assert_snapshot!(schedule(source));
}

#[test]
fn stats_has_the_same_lines_unless_the_pass_is_off() {
    let source = "let () = pause || pause";
    let line = "main.rml:1:10: compiled, with 2 branches and 0 local signals\n";
    run_with(source, "--stats")
        .says("machines     1 of 1 `||`\n")
        .says(line);
    for options in ["--stats --no-pass machine", "--stats --shuffle 1"] {
        assert!(
            !run_with(source, options)
                .exits(0)
                .stderr
                .contains("machines")
        );
    }
}

#[test]
fn a_hook_keeps_dynamic_what_it_could_wake() {
    let source = "signal s
let hook = Hook.create ()
let () =
  for _ = 1 to 1 dopar run Hook.next hook; emit s () done
  || for _ = 1 to 1 dopar pause; run Hook.fire hook (); print_string \"b\" done
  || for _ = 1 to 1 dopar
       signal t, u in (await immediate s; print_string \"a\") || (await t; print_string \"c\") || (emit t (); emit u ())
     done";
    assert!(schedule(source).contains("which a hook may emit"));
    run_with(source, "").prints("abc");
}

#[test]
fn a_machine_takes_one_step_an_instant_and_none_while_it_waits() {
    let program = |work: &str| {
        format!(
            "signal go, noise
let process relay a b = loop await immediate a; emit b (); pause end
let process unit = signal a, b, c, d in run relay b c || run relay a b || {work}
let () = for _ = 1 to 100 dopar run unit done
  || (for _ = 1 to 1000 do emit noise (); pause done; emit go (); pause; exit 0)"
        )
    };
    let steps = |work| statistic(&program(work), "steps");
    assert!(steps("loop emit a (); pause end") < 102_000.0);
    for waiting in [
        "run relay go a",
        "do (await go) when noise done",
        "do (await noise) when go done",
        "(emit c () || control loop await noise end with c done)",
    ] {
        assert!(steps(waiting) < 2_000.0, "{waiting}");
    }
}

#[test]
fn the_note_names_each_thread_that_waits_even_once_it_is_freed() {
    let source = "let process stuck = signal a, b in
  await a
  || (await immediate b || halt)
  || do pause when a done
let () = for _ = 1 to 50_000 dopar run stuck done || (pause; Gc.full_major ())";
    let dynamic = run_with(source, "--no-pass machine").exits(0).stderr;
    assert!(
        dynamic.contains("50000") || dynamic.contains("50,000"),
        "{dynamic}"
    );
    assert_eq!(run_with(source, "").exits(0).stderr, dynamic);
}

#[test]
fn a_machine_may_have_more_sites_than_a_word_has_bits() {
    for stages in [20, 35, 60] {
        agrees_as_a_machine(&format!(
            "let process stage n a b = loop present a then (print_int n; emit b (); pause) end
let rec process chain n a b =
  if n = 0 then run stage n a b else signal mid in run stage n mid b || run chain (n - 1) a mid
let () = signal a, b, stop in
  loop do run chain {stages} a b until stop done end
  || loop emit a (); pause; pause; await b; emit stop () end
  || loop pause; pause; pause; emit a () end"
        ));
    }
}

#[test]
fn machines_stop_growing_when_processes_keep_doubling() {
    let growth = |levels: usize| {
        let mut source = "let process p0 s = loop await s; print_int 0 end\n".to_string();
        for level in 1..=levels {
            let lower = level - 1;
            source += &format!("let process p{level} s = run p{lower} s || run p{lower} s\n");
        }
        source +=
            &format!("let () = if Array.length Sys.argv > 5 then signal s in run p{levels} s");
        let size = |words| rml(&source, words).exits(0).stdout.len() as i64;
        size("dump optimised main.rml") - size("dump optimised main.rml --no-pass machine")
    };
    assert!(growth(5) > 3 * growth(3));
    assert!(growth(30) < 2 * growth(10));
}

#[test]
fn a_thread_keeps_nothing_that_it_has_done_with() {
    let source = "type cell = { mutable next : cell option }
let newest = ref { next = None }
let rec process follow cell = pause; run follow (match cell.next with Some next -> next | None -> cell)
let () =
  let early = !newest in
  (let first = !newest in pause; run follow first)
  || run follow early
  || (for _ = 1 to 300_000 do
        let cell = { next = None } in !newest.next <- Some cell; newest := cell; pause
      done;
      Gc.full_major (); print_string (string_of_bool ((Gc.stat ()).live_words < 50_000)); exit 0)";
    assert!(schedule(source).contains(": compiled"));
    run_with(source, "").prints("true");
}

#[test]
fn most_generated_programs_have_a_machine() {
    let has_machine = |series: &mut Series, seed| {
        let text = generate(seed, Profile::Full).to_string();
        series.compile(&text).unwrap().schedule().counts().0 > 0
    };
    let count = on_large_stack(|| {
        let series = &mut Series::default();
        (0..400).filter(|seed| has_machine(series, *seed)).count()
    });
    assert!(count > 200, "{count}");
}

/// Drops the assignments of that reference of a machine's, whose new value is made by `made_by`.
fn forget(vars: &Vars, expr: &mut CoreExpr, name: &str, made_by: Option<Prim>) {
    if let CoreExpr::Prim(Prim::SetField(..), args, _) = expr
        && matches!(args[0], CoreExpr::Var(var) if &**vars.name(var) == name)
        && made_by.is_none_or(|made_by| matches!(&args[1], CoreExpr::Prim(p, ..) if *p == made_by))
    {
        *expr = CoreExpr::UNIT;
    }
}

fn replace_wait(expr: &mut CoreExpr, wait: ProcessPrim, by: Reactive) {
    if let CoreExpr::Reactive(reactive, _) = expr
        && matches!(**reactive, Reactive::Primitive(own, _) if own == wait)
    {
        **reactive = by;
    }
}

const FAULTS: [(&str, Tampering); 8] = [
    ("the scan never goes back", |vars, expr| {
        forget(vars, expr, "back", None)
    }),
    ("flags are never cleared", |vars, expr| {
        forget(vars, expr, "flags", Some(Prim::And))
    }),
    ("a control never toggles", |vars, expr| {
        forget(vars, expr, "flags", Some(Prim::Xor))
    }),
    ("sites go on waiting", |vars, expr| {
        forget(vars, expr, "waiting", Some(Prim::And))
    }),
    ("it decides too early", |vars, expr| {
        forget(vars, expr, "unsettled", None)
    }),
    ("outside signals are not watched", |vars, expr| {
        forget(vars, expr, "watched", None)
    }),
    ("it never gives way", |_, expr| {
        if matches!(expr, CoreExpr::Prim(Prim::Native(name), ..) if &**name == "step_is_overtaken")
        {
            *expr = CoreExpr::UNIT;
        }
    }),
    ("it keeps the run alive", |_, expr| {
        replace_wait(expr, ProcessPrim::Rest, Reactive::Pause)
    }),
];

#[test]
fn generated_programs_find_each_planted_fault() {
    let faults = FAULTS.map(|(name, fault)| (name.to_string(), fault));
    check_all(&faults, |fault| {
        let modes = [RunMode {
            tampering: Some(*fault),
            ..RunMode::default()
        }];
        let options = Options {
            instants: Some(INSTANTS),
            instant_timeout: Some(1.0),
            ..Options::default()
        };
        let is_found = on_large_stack(|| {
            let mut series = Series::default();
            (0..300).any(|seed| {
                let text = generate(seed, Profile::Full).to_string();
                let program = series.compile(&text).unwrap();
                program.schedule().counts().0 > 0
                    && matches!(program.disagreement(&modes, &options, 300_000), Ok(Some(_)))
            })
        });
        is_found.then_some(()).ok_or("it was not found".into())
    });
}

#[test]
fn a_machine_gives_way_to_whatever_it_wakes_on_its_left() {
    agrees_as_a_machine(
        "let box = Mailbox.create ()
let process listen name = loop let n = run Event.sync (Mailbox.take box) in print_string name; print_int n end
let process talk =
  for i = 1 to 4 do Mailbox.post box i; print_string \"a\"; pause done
  || for i = 5 to 7 do print_string \"b\"; Mailbox.post box i; Process.spawn (process (print_string \"s\")); pause done
  || for _ = 1 to 5 do print_string \"c\"; pause done
let () = run listen \"left\" || run talk || run listen \"right\"",
    );
}

#[test]
fn a_wait_that_is_never_reached_may_use_what_is_never_bound() {
    for rest in [
        "let x = (loop pause end; 1) in pause; print_int x",
        "halt; let x = last ?s in let f () = x in pause; print_int (f ())",
        "halt; for i = 1 to 2 do do pause until s(n) when n > i done done",
    ] {
        agrees_as_a_machine(&format!(
            "let () = signal s default 0 gather (+) in ({rest}) || (emit s 1; print_int 2)"
        ));
    }
}
