//! What earlier releases wrote and ran, kept in `tests/released`, whose README says how.

use std::path::Path;

use crate::support::{RML, Sandbox, check_all, execute, repository, same_text};

#[path = "../released/5413bef/host.rs"]
mod host_of_5413bef;

fn copy_of(release: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy(&repository("tests/released").join(release), "");
    sandbox
}

#[test]
#[cfg_attr(windows, ignore = "it needs a Unix shell")]
fn the_commands_of_each_release_give_what_they_gave() {
    let folders = repository("tests/released")
        .read_dir()
        .unwrap()
        .map(Result::unwrap);
    let releases = folders.filter(|entry| entry.path().is_dir());
    let mut commands = Vec::new();
    for release in releases.map(|entry| entry.file_name().into_string().unwrap()) {
        let text = format!("\n{}", copy_of(&release).read("commands.txt").trim_end());
        for entry in text.split("\n$ ").skip(1) {
            let (line, expected) = entry.split_once('\n').unwrap_or((entry, ""));
            commands.push((
                format!("{release}: {line}"),
                [&release, line, expected].map(String::from),
            ));
        }
    }
    assert!(commands.len() > 15);
    let path = format!(
        "{}:{}",
        Path::new(RML).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    check_all(&commands, |[release, line, expected]| {
        let sandbox = copy_of(release);
        let output = execute(
            sandbox.program("sh").args(["-c", line]).env("PATH", &path),
            "",
        );
        let status = match output.status {
            Some(0) => String::new(),
            status => format!("[exit status {}]", status.unwrap_or(-1)),
        };
        same_text(expected.trim_end(), (output.stdout + &status).trim_end())
    });
}

#[test]
fn a_host_written_for_a_release_compiles_and_runs() {
    assert!(host_of_5413bef::main().is_ok());
}

#[test]
fn sets_maps_and_tables_marshalled_by_ocaml_are_read_whole() {
    let sandbox = copy_of("5413bef");
    sandbox.copy(
        &repository("tests/released/ocaml.marshalled"),
        "ocaml.marshalled",
    );
    let read = |file| sandbox.command(["data.ml", "--", "read", file]);
    let expected = execute(&mut read("stored/data.marshalled"), "")
        .exits(0)
        .stdout;
    for switch in ["RML_NO_OPTIMISE", "RML_GC_STRESS"] {
        execute(read("ocaml.marshalled").env(switch, "1"), "")
            .exits(0)
            .prints(&expected);
    }
}

#[test]
fn a_regexp_marshalled_by_a_release_still_matches() {
    let program = r#"
        let regexp : Str.regexp = input_value (open_in_bin "regexp.marshalled")
        let () = print_int (Str.search_forward regexp "c abc" 0)
        let () = print_string (Str.matched_group 1 "c abc")"#;
    let sandbox = Sandbox::with(&[("read.ml", program)]);
    sandbox.copy(
        &repository("tests/released/regexp.marshalled"),
        "regexp.marshalled",
    );
    sandbox.rml(["run", "read.ml"]).exits(0).prints("2b");
}

#[test]
fn a_mailbox_and_a_channel_marshalled_by_a_release_still_work() {
    let program = r#"
        let file = open_in_bin "places.marshalled"
        let box : int Mailbox.t = input_value file
        let channel : int Event.channel = input_value file
        let process show event = let n = run Event.sync event in print_int n
        let () = Mailbox.post box 6; for _ = 1 to 3 do run show (Mailbox.take box) done
        let () = run show (Event.receive channel) || run Event.sync (Event.send channel 7)"#;
    let sandbox = Sandbox::with(&[("read.rml", program)]);
    let name = "places.marshalled";
    sandbox.copy(&repository("tests/released").join(name), name);
    sandbox.rml(["run", "read.rml"]).exits(0).prints("4567");
}
