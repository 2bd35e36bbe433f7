//! `Io` against peers that are not written in rml. `tests/cases/io` has the rest.

use std::io::{Read, Write};
use std::net::{TcpListener, UdpSocket};

use rml::Machine;

use super::{Caller, serve};
#[cfg(unix)]
use crate::support::{RML, finish, next_line, send_signal};
use crate::support::{Sandbox, execute, run_with, stop_server};

const ECHO: &str = "let listener = Io.listen 0
    let () = Printf.printf \"%d\\n%!\" (Io.port listener)
    let rec process echo peer =
      let line = run Event.sync (Io.read_line peer) in
      match line with Some text -> run Io.write peer (text ^ \"\\n\"); run echo peer | None -> ()
    let process admit g =
      try let peer = run Event.sync (Io.accept listener) in ignore (Task.start g (Io.using peer (echo peer)))
      with Io.Error why -> Printf.printf \"%s\\n%!\" why
    let () = run Process.race [Task.group (proc g -> loop run admit g end); Event.sync Io.stop_requested]";

#[cfg(unix)]
#[test]
fn a_server_outlasts_a_lack_of_descriptors() {
    let sandbox = Sandbox::with(&[("main.rml", ECHO)]);
    let (mut server, port) =
        serve(
            sandbox
                .program("sh")
                .args(["-c", "ulimit -n 24; exec \"$0\" main.rml", RML]),
        );
    let mut clients: Vec<Caller> = (0..40).map(|_| Caller::of(port)).collect();
    assert_eq!(next_line(&mut server), "accept: Too many open files\n");
    for mut client in clients.drain(..) {
        client.say("served\n");
        client.hears(&["served"]);
    }
    send_signal(&server, libc::SIGINT);
    assert_eq!(finish(server).exits(0).stderr, "");
}

#[test]
fn a_slow_reader_slows_its_writer_and_nobody_else() {
    let sandbox = Sandbox::with(&[("main.rml", ECHO)]);
    let (server, port) = serve(&mut sandbox.command(["main.rml", "--max-memory", "30M"]));
    let (mut flooder, line) = (Caller::of(port), "x".repeat(999) + "\n");
    let mut stream = flooder.0.get_ref().try_clone().unwrap();
    let flood = std::thread::spawn(move || {
        (0..100_000).for_each(|_| stream.write_all(line.as_bytes()).unwrap())
    });
    let mut other = Caller::of(port);
    for _ in 0..2000 {
        other.say("still here\n");
        other.hears(&["still here"]);
    }
    assert!(!flood.is_finished());
    let echoed = std::io::copy(
        &mut flooder.0.by_ref().take(100_000_000),
        &mut std::io::sink(),
    );
    assert_eq!(echoed.unwrap(), 100_000_000);
    stop_server(server).map(|output| output.exits(0));
}

#[cfg(unix)]
#[test]
fn a_peer_that_is_never_slow_lets_timers_expire() {
    let source = "let zeros = Io.of_descriptor (Unix.openfile \"/dev/zero\" [O_RDWR] 0)
        let empty = Io.of_descriptor (Unix.openfile \"/dev/null\" [] 0)
        let () = run Process.race [
          process (loop let _ = run Event.sync (Io.read zeros 999) in () end);
          process (loop let _ = run Event.sync (Io.read_line empty) in () end);
          process (loop run Io.write zeros \"y\" end);
          Time.delay 0.1]";
    assert_eq!(run_with(source, "--instant-timeout 20").exits(0).stderr, "");
}

#[test]
fn a_million_timeouts_leave_nothing_behind() {
    let source = "let pipes = Array.init 100 (fun _ -> fst (Io.pipe ()))
        let () = for i = 0 to 99 dopar for _ = 1 to 10_000 do
          let _ = run Time.within 1e-6 (Event.sync (Io.read_line pipes.(i))) in () done done";
    assert_eq!(run_with(source, "--max-memory 16M").exits(0).stderr, "");
}

#[cfg(unix)]
#[test]
fn only_the_first_request_to_stop_is_the_programs() {
    let source = "let () = at_exit (fun () -> print_string \"bye\"); 
        ((run Event.sync Io.stop_requested; print_endline \"heard\"; run Time.delay 1000.) || print_endline \"1\")";
    let sandbox = Sandbox::with(&[("main.rml", source)]);
    let (mut server, _) = serve(&mut sandbox.command(["main.rml"]));
    send_signal(&server, libc::SIGTERM);
    assert_eq!(next_line(&mut server), "heard\n");
    // One that follows at once is taken for the same request.
    while server.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(500));
        if server.try_wait().unwrap().is_none() {
            send_signal(&server, libc::SIGTERM);
        }
    }
    assert_eq!(finish(server).says("[signal: 15 ").stdout, "bye");
}

#[test]
fn tcp_and_udp_work_over_ipv6() {
    let Ok(socket) = UdpSocket::bind("[::1]:0") else {
        return eprintln!("skipped: this machine has no IPv6");
    };
    let source = format!(
        "let () =
           let listener = Io.listen ~host:\"::1\" 0 in
           let client = run Io.connect \"::1\" (Io.port listener) in
           run Io.send (Io.bind ~host:\"::1\" 0) (\"::1\", {}) (fst (Io.peer client))",
        socket.local_addr().unwrap().port()
    );
    run_with(&source, "").exits(0);
    let mut datagram = [0; 9];
    let count = socket.recv(&mut datagram).unwrap();
    assert_eq!(&datagram[..count], b"::1");
}

#[test]
fn a_host_runs_a_program_that_talks_and_gets_its_descriptors_back() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let source = format!(
        "let () = let peer = run Io.connect \"127.0.0.1\" {} in
           let line = run Time.within 60. (Event.sync (Io.read_line peer)) in
           run Io.write peer (Option.get (Option.get line))",
        listener.local_addr().unwrap().port()
    );
    let host = std::thread::spawn(move || Machine::compile(&source).unwrap().run());
    let (mut peer, mut answer) = (listener.accept().unwrap().0, String::new());
    peer.write_all(b"back\n").unwrap();
    peer.read_to_string(&mut answer).unwrap();
    assert_eq!((&*answer, host.join().unwrap().is_ok()), ("back", true));
}

#[test]
#[cfg_attr(windows, ignore = "it needs a Unix shell")]
fn the_toplevel_waits_in_real_time_and_the_evaluator_refuses_by_name() {
    let phrase = "let r = run Time.within 60. (Io.command \"sh\" [\"-c\"; \"sleep 0.1; echo hi\"])";
    let sandbox = Sandbox::with(&[("main.rml", phrase)]);
    let session = execute(&mut sandbox.command(["repl"]), phrase).exits(0);
    assert!(
        session.stdout.contains("Some (0, \"hi\\n\")"),
        "{}",
        session.transcript()
    );
    sandbox
        .rml(["explore", "main.rml"])
        .exits(2)
        .says("lacks the native `io_start_child`");
}
