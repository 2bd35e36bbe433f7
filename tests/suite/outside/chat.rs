//! `examples/chat.rml`, with clients that stall, stop in the middle of a line, or vanish.

use std::net::TcpStream;
use std::process::Child;

use super::{Caller, serve};
use crate::support::{Sandbox, repository, stop_server};

fn chat(patience: &str) -> (Child, u16) {
    let example = repository("examples/chat.rml");
    serve(&mut Sandbox::new().command([example.to_str().unwrap(), "0", patience]))
}

fn join(port: u16, id: u32, others: &mut [&mut Caller]) -> Caller {
    let mut client = Caller::of(port);
    client.hears(&[&format!("* you are {id}")]);
    others
        .iter_mut()
        .for_each(|other| other.hears(&[&format!("* {id} has come")]));
    client
}

fn stop(server: Child) {
    if let Some(output) = stop_server(server) {
        assert_eq!(output.prints("stopped\n").stderr, "");
    }
}

#[test]
fn it_is_short() {
    assert!(
        std::fs::read_to_string(repository("examples/chat.rml"))
            .unwrap()
            .lines()
            .count()
            < 80
    );
}

#[test]
fn half_a_line_a_long_one_and_a_reset_harm_nobody_else() {
    let (server, port) = chat("300");
    let mut first = join(port, 1, &mut []);
    let mut second = join(port, 2, &mut [&mut first]);
    second.say("half a");
    first.say("hello\r\n");
    second.hears(&["1: hello"]);
    second.say(" line\n");
    first.hears(&["2: half a line"]);
    // It goes with a line unread, which resets its connection.
    let vanishing = TcpStream::connect(("127.0.0.1", port)).unwrap();
    vanishing.peek(&mut [0]).unwrap();
    drop(vanishing);
    first.hears(&["* 3 has come", "* 3 has left"]);
    second.say(&"x".repeat(5000));
    second.hears(&[
        "* 3 has come",
        "* 3 has left",
        "* read: the line is longer than 4096 bytes",
        "",
    ]);
    first.hears(&["* 2 has left"]);
    stop(server);
    if cfg!(unix) {
        first.hears(&["* the server is stopping", ""]);
    }
}

#[test]
fn a_client_that_never_reads_is_dropped_and_the_others_miss_nothing() {
    let (server, port) = chat("300");
    let mut talker = join(port, 1, &mut []);
    let mut reader = join(port, 2, &mut [&mut talker]);
    let _stalled = join(port, 3, &mut [&mut talker, &mut reader]);
    let mut is_dropped = false;
    for number in 0..100_000 {
        let line = format!("{number:4000}");
        talker.say(&format!("{line}\n"));
        let mut heard = reader.line();
        if heard == "* 3 has left" {
            (is_dropped, heard) = (true, reader.line());
        }
        assert_eq!(heard, format!("1: {line}"));
        if is_dropped {
            break;
        }
    }
    assert!(is_dropped);
    stop(server);
}

#[test]
fn an_idle_client_is_sent_away() {
    let (server, port) = chat("0.2");
    let mut idle = join(port, 1, &mut []);
    idle.say("no line end");
    idle.hears(&["* idle for too long", ""]);
    stop(server);
}
