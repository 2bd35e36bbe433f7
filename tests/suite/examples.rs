//! The programs of `examples/`.

use std::fs;

use crate::support::{Sandbox, execute, files_in, repository};

/// Those that take no option and end by themselves.
const RECORDED: [&str; 9] = [
    "edge",
    "switch",
    "suspend_resume",
    "sieve",
    "job_server",
    "scope_extrusion",
    "buffered_channel",
    "two_counters",
    "mm1_queue",
];

fn recorded(name: &str) -> String {
    fs::read_to_string(repository(format!("examples/{name}.out"))).unwrap()
}

#[test]
fn they_print_their_recorded_output() {
    for name in RECORDED {
        let output = Sandbox::new().rml([repository(format!("examples/{name}.rml"))]);
        assert_eq!(output.prints(&recorded(name)).stderr, "");
    }
}

#[test]
fn every_recorded_output_is_compared() {
    for file in files_in(&repository("examples"), &["out"]) {
        let name = file.file_stem().unwrap().to_str().unwrap();
        assert!(RECORDED.contains(&name) || name == "lamp", "{name}");
    }
}

#[test]
fn the_lamp_follows_its_input_file() {
    let options = ["--input", "lamp.input", "--watch", "lamp,report"];
    let mut command = Sandbox::new().command(["run", "lamp.rml"]);
    let output = execute(
        command.args(options).current_dir(repository("examples")),
        "",
    );
    output.prints(&recorded("lamp"));
}

#[test]
fn the_repository_is_a_project_that_runs_one() {
    let mut command = Sandbox::new().command(["run"]);
    execute(command.current_dir(repository("")), "").prints(&recorded("sieve"));
}

#[test]
fn none_has_a_warning() {
    let mut command = Sandbox::new().command(["check", "--deny-warnings"]);
    command.args(files_in(&repository("examples"), &["rml"]));
    execute(command.current_dir(repository("")), "").exits(0);
}

#[test]
fn the_arcade_game_passes_its_recorded_test_and_is_built_with_its_assets() {
    let (game, empty) = (repository("examples/meteors"), Sandbox::new());
    empty
        .rml(["check".as_ref(), "--deny-warnings".as_ref(), game.as_path()])
        .exits(0);
    empty.rml(["test".as_ref(), game.as_path()]).exits(0);
    empty.copy(&game.join("tests/played.input"), "played.input");
    let build = [
        "build",
        game.to_str().unwrap(),
        "--headless",
        "--input",
        "played.input",
        "-o",
        "game.exe",
    ];
    empty.rml(build).exits(0);
    execute(&mut empty.program(empty.path("game.exe")), "")
        .prints(&recorded("meteors/tests/played"));
}
