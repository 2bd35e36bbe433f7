//! `assets` in `rml.toml`: a program reads the same from any folder, and once it is built.

use super::sample;
use crate::support::{Output, Sandbox, execute};

const MANIFEST: &str = r#"assets = ["art", 'data\levels/', "./notes.txt"]
[run]
headless = true"#;

const READER: &str = r#"
let line name = let file = open_in name in let text = input_line file in close_in file; text
let listing name = String.concat "," (Array.to_list (Sys.readdir name))
let () =
  let font = Image.load_font "art/a.ttf" and file = Unix.openfile "notes.txt" [Unix.O_RDONLY] 0 in
  Printf.printf "%d %g %b\n" (Image.width (Image.load "art/é.jpg")) (Sound.duration (Sound.load "./art/a.ogg"))
    (Image.width (Image.text font 20 0 "abc") > 20);
  Printf.printf "%s %d %d\n" (line "art/../data/levels/1.txt") (Unix.read file (Bytes.create 99) 0 99)
    (in_channel_length (open_in "art/a.ogg"));
  List.iter (fun name -> print_char (if not (Sys.file_exists name) then '-' else if Sys.is_directory name then 'd' else 'f'))
    ["data"; "data/levels/"; "data/levels/1.txt"; "data/private.txt"; "art/.hidden"; "artist.txt"; "art/no"; ""];
  Printf.printf "\n%s %s %s [%s]\n" (listing ".") (listing "art") (listing "data") (listing "art/empty")
"#;

fn project(main: &str) -> Sandbox {
    let sandbox = Sandbox::with(&[
        ("rml.toml", MANIFEST),
        ("main.rml", main),
        ("notes.txt", "packed"),
        ("artist.txt", ""),
        ("art/.hidden", ""),
        ("data/levels/1.txt", "first\0\n"),
        ("data/private.txt", ""),
    ]);
    sandbox.write("art/é.jpg", sample("quarters.jpg"));
    sandbox.write("art/a.ogg", sample("tones.ogg"));
    sandbox.write("art/a.ttf", dejavu::sans::extra_light());
    std::fs::create_dir(sandbox.path("art/empty")).unwrap();
    sandbox
}

/// Runs the project from an empty folder, then builds it and runs that there, with the project gone.
fn run_then_build(project: Sandbox) -> [Output; 2] {
    let (elsewhere, shelf) = (Sandbox::new(), Sandbox::new());
    let from_source = elsewhere.rml(["run".as_ref(), project.root()]);
    let game = shelf.path("game.exe");
    project
        .rml(["build".as_ref(), "-o".as_ref(), game.as_path()])
        .exits(0);
    drop(project);
    [from_source, execute(&mut Sandbox::new().program(game), "")]
}

#[test]
fn a_program_sees_its_assets_and_no_other_file_of_its_project() {
    let length = sample("tones.ogg").len();
    for output in run_then_build(project(READER)) {
        output.prints(&format!(
            "48 0.5 true\nfirst\0 6 {length}\nddf-----\nart,data,notes.txt a.ogg,a.ttf,empty,é.jpg levels []\n"
        ));
    }
}

#[test]
fn writing_goes_to_the_current_folder_and_an_asset_wins_a_read() {
    let main = r#"
      let write name = let file = open_out name in output_string file "written"; close_out file
      let () = Sys.mkdir "art" 0o777; write "notes.txt"; write "art/new"; Sys.rename "art/new" "art/saved";
        List.iter (fun name -> print_endline (input_line (open_in name)))
          ["notes.txt"; "art/saved"; Filename.concat (Sys.getcwd ()) "notes.txt"];
        print_int (Array.length (Sys.readdir "art"));
        Sys.chdir "art"; print_string (input_line (open_in "notes.txt"))"#;
    for output in run_then_build(project(main)) {
        output.prints("packed\nwritten\nwritten\n5packed");
    }
}

#[test]
fn a_test_sees_the_assets() {
    let sandbox = project("");
    let test = r#"let () = Sys.chdir "tests"; print_endline (input_line (open_in "notes.txt"))"#;
    sandbox.write("tests/reads.rml", test);
    sandbox.write("tests/reads.out", "packed\n");
    let output = Sandbox::new()
        .rml(["test".as_ref(), sandbox.root()])
        .exits(0);
    assert!(
        output.stdout.contains("1 passed"),
        "{}",
        output.transcript()
    );
}

#[test]
fn an_executable_is_not_packed_into_the_next() {
    let sandbox = project("");
    let build = || {
        sandbox.rml(["build", "-o", "art/game.exe"]).exits(0);
        sandbox.path("art/game.exe").metadata().unwrap().len()
    };
    assert_eq!(build(), build());
}

#[test]
fn a_wrong_asset_is_located() {
    let manifest = "assets = [\n\"absent\",\n\"../up\",\n\"/etc\",\n\".\",\n3]";
    let output = Sandbox::with(&[("rml.toml", manifest), ("main.rml", "")])
        .rml(["build"])
        .exits(1);
    let expected = [
        "there is no file or folder `absent`",
        "`../up` is not inside the project's folder",
        "`/etc` is not inside",
        "`.` is not inside",
        "expected a string",
    ];
    for (line, message) in (2..).zip(expected) {
        output
            .clone()
            .says(message)
            .says(&format!("rml.toml:{line}:1"));
    }
}

#[test]
#[cfg(unix)]
fn a_link_is_followed_unless_it_loops_or_dangles() {
    let link = |target: &str| {
        let sandbox = project(r#"let () = print_string (input_line (open_in "art/link"))"#);
        std::os::unix::fs::symlink(target, sandbox.path("art/link")).unwrap();
        sandbox
    };
    for output in run_then_build(link("../notes.txt")) {
        output.prints("packed");
    }
    for target in ["..", "absent"] {
        link(target)
            .rml(["build"])
            .exits(1)
            .says("cannot pack the asset `art/link`");
    }
}
