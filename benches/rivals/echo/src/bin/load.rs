//! `load PORT PID CONNECTIONS ROUNDS`: sends a line on each connection, then checks each answer.
//!
//! Prints the requests a second, the server's microseconds for each, its share of a core while all
//! the connections are idle, and its bytes for each of those. It blocks rather than polls, which
//! costs it less than either server spends.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

const IDLE: Duration = Duration::from_secs(3);

/// Of all its threads.
fn processor_seconds(pid: usize) -> f64 {
    let threads = std::fs::read_dir(format!("/proc/{pid}/task")).unwrap();
    let stats = threads
        .filter_map(|thread| std::fs::read_to_string(thread.ok()?.path().join("schedstat")).ok());
    stats
        .map(|text| text.split(' ').next().unwrap().parse::<f64>().unwrap() / 1e9)
        .sum()
}

fn resident_bytes(pid: usize) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{pid}/status")).unwrap();
    let line = status
        .lines()
        .find(|line| line.starts_with("VmRSS"))
        .unwrap();
    line.split_whitespace()
        .nth(1)
        .unwrap()
        .parse::<f64>()
        .unwrap()
        * 1024.0
}

fn round(peers: &mut [TcpStream], number: usize) {
    let line = format!("request {number:23}\n");
    peers
        .iter_mut()
        .for_each(|peer| peer.write_all(line.as_bytes()).unwrap());
    for peer in peers {
        let mut answer = [0; 32];
        peer.read_exact(&mut answer).unwrap();
        assert_eq!(answer, line.as_bytes());
    }
}

fn main() {
    let numbers: Vec<usize> = std::env::args()
        .skip(1)
        .map(|word| word.parse().unwrap())
        .collect();
    let [port, pid, count, rounds] = numbers[..] else {
        panic!("usage: load PORT PID CONNECTIONS ROUNDS");
    };
    let before = resident_bytes(pid);
    let connect = |_| {
        let peer = TcpStream::connect(("127.0.0.1", port as u16)).unwrap();
        peer.set_nodelay(true)
            .and(peer.set_read_timeout(Some(Duration::from_secs(30))))
            .unwrap();
        peer
    };
    let mut peers: Vec<TcpStream> = (0..count).map(connect).collect();
    round(&mut peers, 0);
    std::thread::sleep(IDLE / 10);
    let resting = processor_seconds(pid);
    std::thread::sleep(IDLE);
    let (busy, bytes, start) = (
        processor_seconds(pid),
        resident_bytes(pid) - before,
        Instant::now(),
    );
    (1..=rounds).for_each(|number| round(&mut peers, number));
    let requests = (count * rounds) as f64;
    println!(
        "{} {} {} {}",
        requests / start.elapsed().as_secs_f64(),
        (processor_seconds(pid) - busy) * 1e6 / requests,
        (busy - resting) / IDLE.as_secs_f64(),
        bytes / count as f64
    );
}
