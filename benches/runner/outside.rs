//! A server on the loopback beside the same in tokio, reads that time out, and jobs that sleep.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

use crate::measure::{once, row, seconds, table, times};
use crate::{Bench, Result};

const CONNECTIONS: &str = "5000";
const ROUNDS: &str = "100";

/// Requests a second, the server's microseconds for each, its idle share of a core, and its bytes
/// for an idle connection.
type Figures = [f64; 4];

pub fn echo(bench: &Bench) -> Result<()> {
    let (crate_folder, target) = (
        Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/rivals/echo"),
        Path::new(env!("CARGO_TARGET_TMPDIR")).join("echo"),
    );
    once(
        Command::new("cargo")
            .args(["build", "--release"])
            .current_dir(crate_folder)
            .env("CARGO_TARGET_DIR", &target),
    )?;
    let (load, mut tokio) = (
        target.join("release/load"),
        Command::new(target.join("release/server")),
    );
    tokio.arg(CONNECTIONS);
    let servers = [bench.rml_run("echo", CONNECTIONS), tokio];
    let mut best = [[0.0; 4]; 2];
    for _ in 0..bench.options.repeat {
        for (best, server) in best.iter_mut().zip(&servers) {
            let figures = serve(server, &load)?;
            *best = if figures[0] > best[0] { figures } else { *best };
        }
    }
    table(
        "A line-echo server with 5,000 connections",
        &[
            "",
            "requests a second",
            "against tokio",
            "processor, µs each",
            "idle, % of a core",
            "bytes for an idle one",
        ],
    );
    for (name, [rate, cost, idle, bytes]) in ["rml", "tokio"].into_iter().zip(best) {
        let ratio = times(rate / best[1][0]);
        row(&[
            name,
            &format!("{rate:.0}"),
            &ratio,
            &format!("{cost:.1}"),
            &format!("{:.3}", idle * 100.0),
            &format!("{bytes:.0}"),
        ]);
    }
    Ok(())
}

pub fn timeouts(bench: &Bench) -> Result<()> {
    table("Reads that time out", &["timeouts", "s", "peak, MB"]);
    for count in ["100000", "1000000", "10000000"] {
        let run = bench.measure(&mut bench.rml_run("timeouts", count), count)?;
        row(&[
            count,
            &seconds(run.seconds),
            &format!("{:.0}", run.megabytes()),
        ]);
    }
    Ok(())
}

pub fn jobs(bench: &Bench) -> Result<()> {
    table(
        "Ten million instants while jobs sleep",
        &["jobs", "s", "peak, MB"],
    );
    for count in ["1", "1000", "100000"] {
        let run = bench.measure(
            &mut bench.rml_run("jobs", &format!("{count} 10000000")),
            "10000000",
        )?;
        row(&[
            count,
            &seconds(run.seconds),
            &format!("{:.0}", run.megabytes()),
        ]);
    }
    Ok(())
}

/// The same command, with room for a descriptor for each connection.
fn with_descriptors(command: &Command) -> Command {
    let mut shell = Command::new("sh");
    shell
        .args(["-c", "ulimit -n 8192 && exec \"$0\" \"$@\""])
        .arg(command.get_program())
        .args(command.get_args());
    shell
}

fn serve(server: &Command, load: &Path) -> Result<Figures> {
    let mut child = with_descriptors(server)
        .stdout(Stdio::piped())
        .spawn()
        .map_err(|error| error.to_string())?;
    let mut port = String::new();
    child
        .stdout
        .take()
        .map(|pipe| BufReader::new(pipe).read_line(&mut port));
    let run = once(&mut with_descriptors(Command::new(load).args([
        port.trim(),
        &child.id().to_string(),
        CONNECTIONS,
        ROUNDS,
    ])));
    child
        .kill()
        .and_then(|()| child.wait())
        .map_err(|error| error.to_string())?;
    let numbers: Vec<f64> = run?
        .output
        .split(' ')
        .filter_map(|word| word.parse().ok())
        .collect();
    numbers
        .try_into()
        .map_err(|_| "the load printed no figures".to_string())
}
