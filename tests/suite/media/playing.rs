//! Sounds as processes, heard through `--sound` and through ALSA.

use super::{mix_in, run_in};
use crate::support::Sandbox;

/// `steps` holds each of its levels for 10 ms. A level is in units of a 16-bit sample.
const HELPERS: &str = "
let steps levels =
  Sound.of_samples 48000 (Array.concat (List.map (fun n -> Array.make 480 (float n /. 32768.)) levels))
let process after ms bell = run Time.delay (float ms /. 1000.); emit bell ()
signal s default () gather (fun () () -> ())
";

/// Each stretch of equal frames, as `level:milliseconds`, with `left/right` if those differ.
fn heard(statements: &str, options: &str) -> String {
    let frames = mix_in(
        &Sandbox::new(),
        &format!("{HELPERS} let () = {statements}"),
        options,
    );
    let stretches = frames.chunk_by(|a, b| a == b).map(|stretch| {
        let ([left, right], length) = (stretch[0], stretch.len() as f64 / 48.0);
        if left == right {
            format!("{left}:{length}")
        } else {
            format!("{left}/{right}:{length}")
        }
    });
    stretches.collect::<Vec<_>>().join(" ")
}

#[test]
fn sounds_follow_each_other_and_add_up() {
    let statements = "run Sound.play (steps [1; 2]); run Time.delay 0.005;
        (run Sound.play (steps [10; 30000]) || run Sound.play (steps [20; 30000; -5])); run Time.delay 0.001";
    assert_eq!(
        heard(statements, ""),
        "1:10 2:10 0:5 30:10 32767:10 -5:10 0:1"
    );
}

#[test]
fn a_sound_stops_when_its_branch_is_preempted_or_aborted() {
    let preempted =
        "run after 15 s || (do run Sound.play (steps [1; 2; 3]) until s done; run Time.delay 0.02)";
    assert_eq!(heard(preempted, ""), "1:10 2:5 0:20");
    let timed_out =
        "let _ = run Time.within 0.012 (Sound.repeat (steps [1; 2])) in run Time.delay 0.02";
    assert_eq!(heard(timed_out, ""), "1:10 2:2 0:20");
}

#[test]
fn a_suspended_sound_is_silent_and_then_goes_on() {
    let controlled =
        "(run after 15 s; run after 40 s) || control run Sound.play (steps [1; 2; 3]) with s done";
    assert_eq!(heard(controlled, ""), "1:10 2:5 0:40 2:5 3:10");
    let gated = "(emit s (); pause; pause; pause; emit s (); pause; emit s ())
        || do run Sound.play (steps [1; 2]) when s done";
    assert_eq!(heard(gated, "--sampling 0.01"), "1:10 0:20 2:10");
}

#[test]
fn a_repeated_sound_has_no_gap_and_can_be_suspended() {
    let repeated = "run Sound.repeat (steps [1; 2])";
    assert_eq!(
        heard(repeated, "--until-time 0.05"),
        "1:10 2:10 1:10 2:10 1:10"
    );
    let paused =
        "(run after 1500 s; run after 2000 s) || control run Sound.repeat (steps [7]) with s done";
    assert_eq!(heard(paused, "--until-time 6"), "7:1500 0:2000 7:2500");
}

#[test]
fn a_started_sound_outlives_its_branch() {
    let statements = "run after 5 s || do Sound.start (steps [1; 2]); halt until s done";
    assert_eq!(heard(statements, ""), "1:10 2:10");
    assert_eq!(
        heard(
            "Sound.start (steps [1; 2]); run Time.delay 0.003; exit 0",
            ""
        ),
        "1:3"
    );
}

#[test]
fn volumes_multiply_and_a_pan_takes_from_one_side() {
    let statements = "Sound.start ~volume:0.5 ~pan:0.5 (steps [800; 800]); run Time.delay 0.005; Sound.set_volume 2.";
    assert_eq!(heard(statements, ""), "200/400:5 400/800:15");
    for call in [
        "start ~volume:nan (steps [])",
        "start ~pan:2. (steps [])",
        "set_volume (-1.)",
    ] {
        let source = format!("{HELPERS} let () = Sound.{call}");
        run_in(&Sandbox::new(), &source, "")
            .exits(2)
            .says("Invalid_argument");
    }
}

#[test]
fn voices_beyond_the_most_take_their_time_unheard() {
    let statements =
        "for _ = 1 to 256 do Sound.start (steps [1]) done; Sound.start (steps [1000; 1000])";
    assert_eq!(heard(statements, ""), "256:10 0:10");
}

#[test]
fn the_file_lasts_as_long_as_the_run_or_says_why_not() {
    assert_eq!(heard("run Time.delay 0.25", ""), "0:250");
    let sandbox = Sandbox::new();
    run_in(&sandbox, "let () = ()", "--sound absent/a.wav")
        .exits(2)
        .says("cannot save");
    run_in(&sandbox, "let () = ()", "--sound a.ogg")
        .exits(64)
        .says("ends in .wav");
}

#[test]
fn the_clock_is_real_unless_nobody_is_there() {
    let source = format!(
        "{HELPERS} let () = run Sound.play (steps [1]); print_string (string_of_bool (Time.now () = 0.01))"
    );
    let sandbox = Sandbox::with(&[("main.rml", &source)]);
    let run = |options: &str| sandbox.rml(format!("run main.rml {options}").split(' '));
    run("--sound a.wav").prints("false");
    run("--headless").prints("true");
    run("--sound a.wav --clock model").prints("true");
    run("--sound a.wav --sampling 0.01").prints("true");
}

#[test]
fn the_evaluator_plays_sounds_silently_and_refuses_files() {
    let source = "let beep n = Sound.of_samples 1000 (Array.make n 0.5)
        let () = (run Sound.play (beep 20); print_string \"long\") || (run Sound.play (beep 9); print_string \"short\")";
    let sandbox = Sandbox::with(&[
        ("main.rml", source),
        ("load.rml", "let _ = Image.load \"a\""),
    ]);
    let output = sandbox.rml(["explore", "main.rml"]).exits(0);
    assert!(
        output.stdout.contains("shortlong"),
        "{}",
        output.transcript()
    );
    sandbox.rml(["explore", "load.rml"]).says("image_load");
}

/// ALSA is told to write to a file what it would play, so no real device is touched.
#[test]
#[cfg(all(target_os = "linux", feature = "window"))]
fn alsa_gets_the_samples_or_its_absence_is_noted() {
    let source =
        format!("{HELPERS} let () = run Sound.play ~pan:1. (steps [5; 6]); print_string \"done\"");
    let to_file =
        r#"pcm.default { type file; file "heard.raw"; format raw; slave.pcm { type null } }"#;
    let sandbox = Sandbox::with(&[
        ("main.rml", &source),
        ("file.conf", to_file),
        ("none.conf", ""),
    ]);
    let run = |settings: &str, options: &[&str]| {
        let mut command = sandbox.command([&["run", "main.rml"], options].concat());
        crate::support::execute(command.env("ALSA_CONFIG_PATH", sandbox.path(settings)), "")
            .prints("done")
            .stderr
    };
    let note =
        "note: there is no sound device, so nothing is heard (`--sound FILE.wav` saves it)\n";
    assert_eq!(run("none.conf", &[]), note);
    assert_eq!(
        run("file.conf", &["--headless"]) + &run("file.conf", &["--sound", "a.wav"]),
        ""
    );
    assert!(!sandbox.path("heard.raw").exists());
    if run("file.conf", &[]) == note {
        assert!(
            std::env::var_os("CI").is_none(),
            "libasound is not installed, and CI skips no test"
        );
        return;
    }
    let mut frames = super::frames_of(&std::fs::read(sandbox.path("heard.raw")).unwrap());
    frames.retain(|frame| *frame != [0, 0]);
    assert_eq!(frames, [[[0, 5]; 480], [[0, 6]; 480]].concat());
}
