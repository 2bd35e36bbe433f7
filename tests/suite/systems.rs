//! What a user does on any system, with that system's own paths, line ends and shell.

use crate::support::{RML, Sandbox, execute, run_source};

#[test]
fn a_new_project_is_tested_formatted_and_built_under_its_full_path_and_with_crlf() {
    let sandbox = Sandbox::new();
    let project = sandbox.path("a folder").join("blink");
    let on_project = |command: &str| sandbox.rml([command.as_ref(), project.as_path()]);
    on_project("new").exits(0);
    let failing = "a folder/blink/tests/wrong.rml";
    sandbox.write(
        failing,
        "let text = \"two\nlines\"\nlet () = print_string text; failwith \"stop\"\n",
    );
    sandbox
        .rml(["test".as_ref(), "--update".as_ref(), project.as_os_str()])
        .exits(0);
    let mut folders = vec![project.clone()];
    while let Some(folder) = folders.pop() {
        for path in std::fs::read_dir(folder)
            .unwrap()
            .map(|entry| entry.unwrap().path())
        {
            if path.is_dir() {
                folders.push(path);
            } else {
                let text = sandbox.read(&path);
                assert!(
                    !text.contains(['\r', '\\'])
                        || path.extension().is_some_and(|end| end == "rml"),
                    "{text}"
                );
                sandbox.write(&path, text.replace('\n', "\r\n"));
            }
        }
    }
    on_project("test").exits(0);
    on_project("fmt").exits(0);
    on_project("test").exits(0);

    let printed = sandbox
        .rml(["run".as_ref(), "-n5".as_ref(), project.as_os_str()])
        .exits(0)
        .stdout;
    assert_ne!(printed, "");
    for _ in 0..2 {
        sandbox
            .rml(["build".as_ref(), "-n5".as_ref(), project.as_os_str()])
            .exits(0);
    }
    let built = sandbox.path(format!("blink{}", std::env::consts::EXE_SUFFIX));
    execute(&mut sandbox.program(built), "").prints(&printed);
}

#[test]
fn a_message_names_a_file_with_slashes() {
    let sandbox = Sandbox::with(&[
        ("src/main.rml", "let x = Other.y"),
        ("src/other.ml", "let y = 1 + true"),
    ]);
    let main = std::path::Path::new("src").join("main.rml");
    sandbox
        .rml(["check".as_ref(), main.as_path()])
        .exits(1)
        .says("src/other.ml:1:13");
}

#[test]
fn file_names_follow_the_system() {
    let source = r#"open Filename
        let () = List.iter (fun name -> Printf.printf "%s|%s|%b|%s\n" (dirname name) (basename name) (is_relative name) (concat name "x"))
          [{|C:\a\b.c|}; {|C:\|}; {|C:b|}; {|a\b/|}];
        print_string Sys.os_type"#;
    run_source(source).prints(if cfg!(windows) {
        "C:\\a|b.c|false|C:\\a\\b.c/x\nC:\\|\\|false|C:\\x\nC:.|b|false|C:b/x\na|b|true|a\\b/x\nWin32"
    } else {
        ".|C:\\a\\b.c|true|C:\\a\\b.c/x\n.|C:\\|true|C:\\/x\n.|C:b|true|C:b/x\n.|a\\b|true|a\\b/x\nUnix"
    });
}

#[test]
fn a_quoted_command_gets_its_words_as_text() {
    let source = r#"let () = exit (Sys.command (Filename.quote_command Sys.argv.(1) ~stdout:"the out"
        ["run"; "echo.ml"; "--"; "a b"; {|"q" & echo no|}; {|end\|}; "$HOME"; "it's"]))"#;
    let echo =
        "let () = Array.iteri (fun i word -> if i > 0 then print_endline word) Sys.argv; exit 3";
    let sandbox = Sandbox::with(&[("main.ml", source), ("echo.ml", echo)]);
    sandbox.rml(["run", "main.ml", "--", &full_path()]).exits(3);
    assert_eq!(
        sandbox.read("the out"),
        "a b\n\"q\" & echo no\nend\\\n$HOME\nit's\n"
    );
}

#[test]
fn errors_have_the_same_names_and_words_everywhere() {
    let source = r#"let attempt act = try act () with
          | Sys_error reason -> print_endline reason
          | Unix.Unix_error (error, call, _) -> print_endline (call ^ ": " ^ Unix.error_message error)
        let () =
          attempt (fun () -> ignore (open_in "no/such"));
          Sys.mkdir "folder" 0o777; close_out (open_out "folder/file");
          attempt (fun () -> Sys.mkdir "folder" 0o777);
          attempt (fun () -> Unix.rmdir "folder");
          attempt (fun () -> ignore (open_out "folder"));
          let reader, _ = Unix.pipe () in
          attempt (fun () -> Unix.listen reader 1);
          Unix.close reader;
          attempt (fun () -> Unix.close reader)"#;
    run_source(source).prints(
        "no/such: No such file or directory\nfolder: File exists\nrmdir: Directory not empty\nfolder: Is a directory\n\
         listen: Socket operation on non-socket\nclose: Bad file descriptor\n",
    );
}

#[test]
fn a_child_is_fed_read_and_ended_with_all_that_it_starts() {
    let source = r#"let rml = Sys.argv.(1)
        let () =
          let large = String.make 500_000 'x' in
          let status, text = run Io.command ~input:large rml ["copy.ml"] in
          Printf.printf "%d %b\n" status (text = large);
          (try let _ = run Io.command "no-such-program" [] in () with Io.Error why -> print_endline why);
          let status = run Io.with_child rml ["sleep.ml"] (proc child -> Io.terminate child; run Event.sync (Io.exited child)) in
          Printf.printf "%d\n" status;
          let listener = Io.listen 0 in
          let peer = run Io.with_child rml ["parent.ml"; "--"; rml; string_of_int (Io.port listener)]
            (proc _ -> run Event.sync (Io.accept listener)) in
          let rest = try run Event.sync (Io.read_line peer) with Io.Error _ -> None in
          print_endline (if rest = None then "killed" else "alive")"#;
    let sandbox = Sandbox::with(&[
        ("main.rml", source),
        (
            "copy.ml",
            "let () = try while true do print_char (input_char stdin) done with End_of_file -> exit 3",
        ),
        ("sleep.ml", "let () = Unix.sleep 1000"),
        (
            "parent.ml",
            r#"let _ = Sys.command (Filename.quote_command Sys.argv.(1) ["call.ml"; "--"; Sys.argv.(2)])"#,
        ),
        (
            "call.ml",
            "open Unix let () = connect (socket PF_INET SOCK_STREAM 0) \
          (ADDR_INET (inet_addr_loopback, int_of_string Sys.argv.(1))); sleep 1000",
        ),
    ]);
    sandbox
        .rml(["run", "main.rml", "--", &full_path()])
        .prints("3 true\nstart no-such-program: No such file or directory\n143\nkilled\n");
}

#[test]
fn an_uncaught_error_of_unix_is_named() {
    run_source("let () = Unix.rmdir \"nowhere\"")
        .exits(2)
        .says("Unix.Unix_error(Unix.ENOENT, \"rmdir\", \"nowhere\")");
}

#[cfg(windows)]
#[test]
fn what_windows_lacks_is_refused_by_name() {
    run_source("let _ = Unix.socket PF_UNIX SOCK_STREAM 0")
        .exits(2)
        .says("Unix.EAFNOSUPPORT");
}

/// With its drive, which a shell of Windows needs.
fn full_path() -> String {
    std::path::absolute(RML).unwrap().display().to_string()
}
