//! Graphics without a window: recordings, waiting for input, and the examples that draw.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::BufReader;

use crate::support::{Sandbox, repository, run_source};

const WHITE: [u8; 3] = [255, 255, 255];
const RED: [u8; 3] = [255, 0, 0];

#[test]
fn a_png_holds_what_was_last_shown() {
    let sandbox = record(
        r#"open_graph " 4x3"; auto_synchronize false;
        set_color red; plot 1 0; synchronize ();
        plot 2 2; close_graph ()"#,
        "out.png",
    );
    let mut expected = vec![WHITE; 12];
    expected[9] = RED;
    assert_eq!(read_png(&sandbox), expected);
}

#[test]
fn a_gif_has_a_frame_for_each_synchronize_and_merges_repeats() {
    let sandbox = record(
        r#"open_graph " 3x1"; auto_synchronize false; set_color red;
        for x = 0 to 2 do clear_graph (); plot x 0; synchronize () done;
        synchronize ()"#,
        "out.gif",
    );
    let frames = [
        (4, vec![RED, WHITE, WHITE]),
        (4, vec![WHITE, RED, WHITE]),
        (8, vec![WHITE, WHITE, RED]),
    ];
    assert_eq!(read_gif(&sandbox), frames);
}

#[test]
fn direct_drawing_makes_a_frame_for_each_instant() {
    let sandbox = record(
        r#"open_graph " 3x1"; set_color red; plot 0 0; plot 1 0; pause; pause; plot 2 0"#,
        "out.gif",
    );
    assert_eq!(
        read_gif(&sandbox),
        [(8, vec![RED, RED, WHITE]), (4, vec![RED; 3])]
    );
}

#[test]
fn a_gif_lasts_as_long_as_its_run() {
    let delays = |body: &str, options: &str| {
        let source = format!("open Graphics let () = open_graph \" 99x1\"; {body}");
        let sandbox = Sandbox::with(&[("main.rml", &source)]);
        let words = format!("run main.rml --headless --record out.gif {options}");
        sandbox.rml(words.split_whitespace()).exits(0);
        read_gif(&sandbox)
            .into_iter()
            .map(|(delay, _)| delay)
            .collect::<Vec<u16>>()
    };
    let wait = |count: u32| format!("for _ = 1 to {count} do pause done");
    let late = format!("{}; plot 0 0; {}; plot 1 0; {}", wait(3), wait(10), wait(4));
    assert_eq!(delays(&late, ""), [12, 40, 20]);
    assert_eq!(
        delays(&format!("plot 0 0; {}", wait(19_999)), ""),
        [40_000, 40_000]
    );
    let fast = delays(
        "for x = 0 to 98 do plot x 0; pause done",
        "--sampling 0.003",
    );
    assert_eq!(fast.iter().sum::<u16>(), 30);
    assert!(fast.iter().all(|delay| (2..=3).contains(delay)), "{fast:?}");
}

#[test]
fn files_go_where_they_were_named_though_the_program_moves() {
    let source =
        r#"signal s let () = Sys.mkdir "in" 0o777; Sys.chdir "in"; Graphics.open_graph " 1x1""#;
    let sandbox = Sandbox::with(&[("main.rml", source)]);
    sandbox
        .rml("run main.rml --headless --record out.png --trace t.svg".split(' '))
        .exits(0);
    assert_eq!(read_png(&sandbox), [WHITE]);
    assert!(sandbox.read("t.svg").contains("</svg>"));
}

#[test]
fn a_gif_approximates_more_than_256_colours() {
    let sandbox = record(
        r#"open_graph " 1024x1"; for x = 0 to 1023 do set_color (rgb (x / 4) (x mod 4) 0); plot x 0 done"#,
        "out.gif",
    );
    let (_, pixels) = &read_gif(&sandbox)[0];
    assert!(pixels[0][0] < 64 && pixels[1023][0] > 192, "{pixels:?}");
}

#[test]
fn a_recording_that_cannot_be_saved_is_reported() {
    for file in ["missing/out.png", "missing/out.gif"] {
        let sandbox = Sandbox::with(&[("main.rml", r#"let () = Graphics.open_graph """#)]);
        let output = sandbox.rml(["run", "main.rml", "--headless", "--record", file]);
        output.exits(2).says(file);
    }
}

#[test]
fn a_missing_display_is_mentioned_once() {
    let output =
        run_source(r#"open Graphics let () = open_graph ""; close_graph (); open_graph """#);
    assert_eq!(output.exits(0).stderr.matches("no display").count(), 1);
}

#[test]
fn waiting_for_input_without_a_window_ends_the_run() {
    for wait in [
        "ignore (read_key ())",
        "while not (key_pressed ()) do () done",
    ] {
        let source = format!(
            r#"open Graphics
            let () = open_graph ""; at_exit (fun () -> print_string "end"); {wait}; print_string "key""#
        );
        run_source(&source).prints("end").says("waits for a key");
    }
}

#[test]
fn a_job_that_waits_for_a_key_holds_nothing_up() {
    let source = r#"
        let () = Graphics.open_graph ""
        let () = Process.spawn (process (let key = run Rml_async.proc_of_fun Graphics.read_key () in print_char key))
        let () = for i = 1 to 5 do print_int i; pause done"#;
    run_source(source).prints("12345");
}

#[test]
fn the_examples_draw_and_never_warn() {
    for example in ["fredkin.rml", "planets.rml", "boids.rml", "manet"] {
        let (sandbox, path) = (Sandbox::new(), repository("examples").join(example));
        let arguments = [
            "run",
            path.to_str().unwrap(),
            "--headless",
            "-n",
            "12",
            "--record",
            "out.png",
        ];
        assert_eq!(sandbox.rml(arguments).exits(0).stderr, "", "{example}");
        assert!(
            BTreeSet::from_iter(read_png(&sandbox)).len() > 3,
            "{example}"
        );
    }
}

/// Runs the statements, with `Graphics` open.
fn record(statements: &str, file: &str) -> Sandbox {
    let sandbox = Sandbox::with(&[("main.rml", &format!("open Graphics let () = {statements}"))]);
    let output = sandbox.rml(["run", "main.rml", "--headless", "--record", file]);
    assert_eq!(output.exits(0).stderr, "");
    sandbox
}

fn read_png(sandbox: &Sandbox) -> Vec<[u8; 3]> {
    let file = BufReader::new(File::open(sandbox.path("out.png")).unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut bytes).unwrap();
    bytes.as_chunks().0.to_vec()
}

/// The delay and the whole picture of each frame, for a film one pixel high.
fn read_gif(sandbox: &Sandbox) -> Vec<(u16, Vec<[u8; 3]>)> {
    let mut decoder = gif::Decoder::new(File::open(sandbox.path("out.gif")).unwrap()).unwrap();
    let (mut picture, mut frames) = (vec![[0; 3]; decoder.width().into()], Vec::new());
    while let Some(frame) = decoder.read_next_frame().unwrap() {
        let palette: &[[u8; 3]] = frame.palette.as_ref().unwrap().as_chunks().0;
        for (pixel, &index) in picture[frame.left.into()..]
            .iter_mut()
            .zip(frame.buffer.iter())
        {
            *pixel = palette[usize::from(index)];
        }
        frames.push((frame.delay, picture.clone()));
    }
    frames
}
