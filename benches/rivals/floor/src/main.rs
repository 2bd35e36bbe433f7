//! The floors: every workload in plain Rust, with arrays and no processes. Arguments: name, then
//! its sizes.

mod agents;
mod events;
mod messages;
mod synchronous;

pub fn next(seed: usize) -> usize {
    (seed * 1103515245 + 12345) & 0x7fffffff
}

fn main() {
    let args: Vec<String> = std::env::args().collect();
    let n = |i: usize| args[i + 2].parse::<usize>().unwrap();
    let pair = |(a, b): (usize, usize)| format!("{a} {b}");
    println!(
        "{}",
        match &*args[1] {
            "flocking" => agents::flocking(n(0), n(1) as f64, n(2)).to_string(),
            "schelling" => agents::schelling(n(0), n(1), n(2)).to_string(),
            "wolfsheep" => pair(agents::wolfsheep(n(0), n(1), n(2), n(3))),
            "pingpong" => messages::pingpong(n(0)).to_string(),
            "threadring" => messages::threadring(n(0), n(1)).to_string(),
            "counting" => messages::counting(n(0)).to_string(),
            "forkjoin" => messages::forkjoin(n(0), n(1)).to_string(),
            "philosophers" => messages::philosophers(n(0), n(1)).to_string(),
            "skynet" => messages::skynet(n(0), n(1)).to_string(),
            "mm1" => events::mm1(n(0)).to_string(),
            "phold" => pair(events::phold(n(0), n(1))),
            "controllers" => synchronous::controllers(n(0), n(1)).to_string(),
            "fredkin" => synchronous::fredkin(n(0), n(1), n(2)).to_string(),
            "ring" => synchronous::ring(n(0), n(1)).to_string(),
            "tickers" => synchronous::tickers(n(0), n(1)).to_string(),
            "network" => pair(synchronous::network(n(0), n(1))),
            "sieve" => synchronous::sieve(n(0)).to_string(),
            other => panic!("no workload {other}"),
        }
    )
}
