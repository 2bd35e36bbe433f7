//! Real time, sockets and background jobs. Every server here listens on the loopback.

mod chat;
mod clocks;
mod jobs;
mod streams;

use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::process::{Child, Command};
use std::time::Duration;

use crate::support::{next_line, start};

/// Starts a server whose first line ends in its port.
fn serve(command: &mut Command) -> (Child, u16) {
    let mut child = start(command);
    let line = next_line(&mut child);
    let port = line
        .trim()
        .rsplit(':')
        .next()
        .and_then(|port| port.parse().ok());
    match port {
        Some(port) => (child, port),
        None => panic!("{line}{}", crate::support::finish(child).transcript()),
    }
}

struct Caller(BufReader<TcpStream>);

impl Caller {
    fn of(port: u16) -> Caller {
        let stream = TcpStream::connect(("127.0.0.1", port)).unwrap();
        stream
            .set_read_timeout(Some(Duration::from_secs(60)))
            .unwrap();
        Caller(BufReader::new(stream))
    }

    fn say(&mut self, text: &str) {
        self.0.get_mut().write_all(text.as_bytes()).unwrap();
    }

    /// Empty at the end.
    fn line(&mut self) -> String {
        let mut line = String::new();
        self.0.read_line(&mut line).unwrap();
        line.trim_end().to_string()
    }

    #[track_caller]
    fn hears(&mut self, lines: &[&str]) {
        lines.iter().for_each(|line| assert_eq!(self.line(), *line));
    }
}
