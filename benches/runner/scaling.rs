//! How memory and time grow with the number of branches.

use std::process::Command;

use crate::baseline::Trial;
use crate::measure::{checked, megabytes, once, row, seconds, table, times};
use crate::{Bench, Result};

const MILLION: u32 = 1_000_000;

/// How long `idle` runs, and what its branches wait under.
const INSTANTS: u32 = MILLION;
const GUARDS: [&str; 4] = ["nothing", "until", "when", "control"];

/// The growth of peak memory from no waiting branch to a million, and to ten million.
pub fn memory(bench: &Bench) -> Result<()> {
    table(
        "Branches that each wait on their own signal",
        &["", "branches", "peak, MB", "bytes each"],
    );
    let ours = |count: &str| Ok(bench.rml_run("waiting", count));
    growth(bench, "rml", &[MILLION, 10 * MILLION], ours)?;
    match &bench.peer {
        Some(peer) => growth(bench, "rmlc", &[MILLION], |count| {
            peer.plain("waiting", count)
        }),
        None => Ok(()),
    }
}

fn growth(
    bench: &Bench,
    name: &str,
    counts: &[u32],
    waiting: impl Fn(&str) -> Result<Command>,
) -> Result<()> {
    let measure = |count: &str| bench.measure(&mut waiting(count)?, count);
    let none = measure("0")?;
    for &count in counts {
        let all = measure(&count.to_string())?;
        let each = (all.peak_bytes - none.peak_bytes) / f64::from(count);
        row(&[
            name,
            &count.to_string(),
            &megabytes(&all),
            &format!("{each:.0}"),
        ]);
    }
    Ok(())
}

/// The least time of each of two sizes. They take turns, so that a slow spell of the machine does
/// not fall on one side of their ratio.
fn in_turns<T: Copy>(
    bench: &Bench,
    sizes: [T; 2],
    time: impl Fn(T) -> Result<f64>,
) -> Result<[f64; 2]> {
    let mut best = [f64::INFINITY; 2];
    for _ in 0..bench.options.repeat * 3 {
        for (best, size) in best.iter_mut().zip(sizes) {
            *best = best.min(time(size)?);
        }
    }
    Ok(best)
}

/// The program times its own instants, to leave out the creation of the waiting branches.
pub fn idle(bench: &Bench) -> Result<()> {
    let columns = ["waiting under", "1,000, ns", "1,000,000, ns", "ratio"];
    table(
        "An instant with 10 branches at work and others waiting",
        &columns,
    );
    let nanoseconds = |guard: &str, waiting: u32| {
        let output =
            once(&mut bench.rml_run("idle", &format!("{guard} {waiting} {INSTANTS}")))?.output;
        let time = output.strip_prefix(&format!("{waiting} {} ", 10 * INSTANTS));
        let time = time.and_then(|time| time.parse::<f64>().ok());
        let time = time.ok_or(format!("idle {guard} {waiting} printed `{output}`"))?;
        Ok(time * 1e9 / f64::from(INSTANTS))
    };
    for guard in GUARDS {
        let [few, many] = in_turns(bench, [1000, MILLION], |count| nanoseconds(guard, count))?;
        row(&[
            guard,
            &format!("{few:.0}"),
            &format!("{many:.0}"),
            &times(many / few),
        ]);
    }
    Ok(())
}

/// A run with a known number of branches: that number, its arguments and its output.
type Size = (u64, String, u64);

pub fn branches(bench: &Bench) -> Result<()> {
    table(
        "Ten times the branches",
        &["program", "branches", "s", "branches", "s", "per tenfold"],
    );
    for (name, program, [small, large]) in sizes() {
        let time = |(_, args, output): &Size| {
            let measure = checked(&mut bench.rml_run(program, args), &output.to_string());
            measure.map(|measure| measure.seconds)
        };
        let [short, long] = in_turns(bench, [&small, &large], time)?;
        // The trees of `fork_join` grow elevenfold rather than tenfold.
        let ratio = long / short * 10.0 * small.0 as f64 / large.0 as f64;
        row(&[
            name,
            &small.0.to_string(),
            &seconds(short),
            &large.0.to_string(),
            &seconds(long),
            &times(ratio),
        ]);
    }
    Ok(())
}

/// Ten times the waiters, for ten times the instants. The released commit is too slow to compare with.
pub fn waiters(bench: &Bench) -> Result<()> {
    table(
        "Ten times the waiters and the instants",
        &["waiters", "100,000, s", "1,000,000, s", "ratio", "peak, MB"],
    );
    let suspended =
        ["signal", "when", "channel", "mailbox", "hook"].map(|kind| ("suspended", kind));
    let forgotten =
        ["either", "until", "when", "channel", "mailbox", "hook"].map(|kind| ("forgotten", kind));
    for (program, kind) in suspended.into_iter().chain(forgotten) {
        let measure = |count: u32| {
            checked(
                &mut bench.rml_run(program, &format!("{kind} {count}")),
                &count.to_string(),
            )
        };
        let [short, long] = in_turns(bench, [MILLION / 10, MILLION], |count| {
            Ok(measure(count)?.seconds)
        })?;
        let peak = format!("{:.0}", measure(MILLION)?.megabytes());
        row(&[
            &format!("{program}, {kind}"),
            &seconds(short),
            &seconds(long),
            &times(long / short),
            &peak,
        ]);
    }
    Ok(())
}

/// What these sections run, for a comparison with a baseline: a million waiting branches, and the
/// larger size of the others.
pub fn trials() -> Vec<Trial> {
    let memory = Trial::run(&["memory"], "waiting", "1000000", "1000000");
    let idle = GUARDS.map(|guard| {
        let (args, output) = (
            format!("{guard} {MILLION} {INSTANTS}"),
            format!("{MILLION} {}", 10 * INSTANTS),
        );
        Trial::run(&["idle"], "idle", &args, &output).printing_its_time()
    });
    let scaling = sizes().map(|(_, program, [_, (_, args, output)])| {
        Trial::run(&["scaling"], program, &args, &output.to_string())
    });
    [memory].into_iter().chain(idle).chain(scaling).collect()
}

/// The title of each row of `scaling`, its program, and its two sizes.
fn sizes() -> [(&'static str, &'static str, [Size; 2]); 4] {
    let nested = |side, depth| (depth, format!("{side} {depth} 20"), depth * 20);
    [
        ("tickers", "tickers", [100_000, 1_000_000].map(tickers)),
        ("fork_join", "fork_join", [23, 28].map(fork_join)),
        (
            "nested to the right",
            "nested",
            [100_000, 1_000_000].map(|n| nested("right", n)),
        ),
        (
            "nested to the left",
            "nested",
            [100_000, 1_000_000].map(|n| nested("left", n)),
        ),
    ]
}

fn tickers(count: u64) -> Size {
    let last_state = |first| {
        (1..=100)
            .rev()
            .fold(first, |state, left| (state * 31 + left) & 0xffff)
    };
    (
        count,
        format!("{count} 100"),
        (1..=count).map(last_state).sum(),
    )
}

fn fork_join(depth: u64) -> Size {
    let (leaves, _) = (0..depth).fold((1, 1), |(a, b), _| (b, a + b));
    (leaves, format!("{depth} 50"), leaves * 50)
}
