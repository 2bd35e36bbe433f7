//! Runs a process and takes its wall time and peak memory; prints tables.

use std::collections::BTreeMap;
use std::io::{Read, Seek};
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::{Bench, Result};

#[derive(Clone, Debug)]
pub struct Measure {
    pub seconds: f64,
    pub peak_bytes: f64,
    /// Standard output, without the spaces around it.
    pub output: String,
}

impl Measure {
    pub fn megabytes(&self) -> f64 {
        self.peak_bytes / f64::from(1 << 20)
    }
}

impl Bench {
    /// The fastest of the repeated runs, each of which must print `expected`.
    pub fn measure(&self, command: &mut Command, expected: &str) -> Result<Measure> {
        best_of(self.options.repeat, || checked(command, expected))
    }

    /// The fastest of the repeated runs of each contender, or its first failure. They take turns,
    /// in an order that is reversed at each round, so that a slow spell of the machine falls on all.
    pub fn in_turns(&self, contenders: &mut [Contender]) -> Vec<Result<Measure>> {
        let mut runs: Vec<Result<Vec<Measure>>> = vec![Ok(Vec::new()); contenders.len()];
        let mut turns: Vec<_> = contenders.iter_mut().zip(&mut runs).collect();
        for _ in 0..self.options.repeat {
            for (contender, runs) in &mut turns {
                let Ok(earlier) = runs else { continue };
                match contender.run() {
                    Ok(run) => earlier.push(run),
                    Err(error) => **runs = Err(error),
                }
            }
            turns.reverse();
        }
        runs.into_iter().map(|runs| fastest(runs?)).collect()
    }

    /// As `in_turns`, where all must succeed.
    pub fn all_in_turns(&self, mut contenders: Vec<Contender>) -> Result<Vec<Measure>> {
        self.in_turns(&mut contenders).into_iter().collect()
    }
}

/// One side of a comparison.
pub struct Contender {
    pub command: Command,
    /// What it must print, if that is known.
    pub expected: Option<&'static str>,
}

impl Contender {
    fn run(&mut self) -> Result<Measure> {
        match self.expected {
            Some(expected) => checked(&mut self.command, expected),
            None => once(&mut self.command),
        }
    }
}

/// One run, which must print `expected`.
pub fn checked(command: &mut Command, expected: &str) -> Result<Measure> {
    let run = once(command)?;
    if run.output != expected {
        return Err(format!(
            "{command:?} printed `{}`, not `{expected}`",
            run.output
        ));
    }
    Ok(run)
}

/// The fastest of `count` runs, all of which must succeed.
pub fn best_of(count: u32, mut run: impl FnMut() -> Result<Measure>) -> Result<Measure> {
    fastest((0..count).map(|_| run()).collect::<Result<Vec<_>>>()?)
}

pub fn fastest(runs: impl IntoIterator<Item = Measure>) -> Result<Measure> {
    let best = runs
        .into_iter()
        .min_by(|a, b| a.seconds.total_cmp(&b.seconds));
    best.ok_or_else(|| "nothing was run".to_string())
}

pub fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

/// The geometric mean in which each program counts once, by the geometric mean of its own runs.
/// Also gives the number of programs.
pub fn mean_of_programs(ratios: &[(&str, f64)]) -> (usize, f64) {
    let mut programs: BTreeMap<&str, Vec<f64>> = BTreeMap::new();
    for &(program, ratio) in ratios {
        programs.entry(program).or_default().push(ratio);
    }
    let means: Vec<f64> = programs.values().map(|runs| geometric_mean(runs)).collect();
    (means.len(), geometric_mean(&means))
}

/// One run, which must succeed.
pub fn once(command: &mut Command) -> Result<Measure> {
    let run = |command: &mut Command| {
        let (mut stdout, mut stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
        command
            .stdin(Stdio::null())
            .stdout(stdout.try_clone()?)
            .stderr(stderr.try_clone()?);
        let start = Instant::now();
        let (status, peak_bytes) = wait(command.spawn()?)?;
        let seconds = start.elapsed().as_secs_f64();
        let (shown, mut text) = (
            if status == 0 {
                &mut stdout
            } else {
                &mut stderr
            },
            Vec::new(),
        );
        shown.rewind()?;
        shown.read_to_end(&mut text)?;
        let output = String::from_utf8_lossy(&text).trim().to_string();
        std::io::Result::Ok((
            status,
            Measure {
                seconds,
                peak_bytes,
                output,
            },
        ))
    };
    match run(command) {
        Ok((0, measure)) => Ok(measure),
        Ok((_, measure)) => Err(format!("{command:?} failed\n{}", measure.output)),
        Err(error) => Err(format!("{command:?}: {error}")),
    }
}

/// The wait status and the peak resident size, which `Child::wait` does not give.
#[cfg(unix)]
#[allow(unsafe_code)]
fn wait(child: std::process::Child) -> std::io::Result<(i32, f64)> {
    let mut status = 0;
    // SAFETY: `rusage` holds only integers, so all zeros is a value of it.
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    // SAFETY: both pointers are to live locals, and nothing else waits for this child.
    if unsafe { libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage) } < 0 {
        return Err(std::io::Error::last_os_error());
    }
    let unit = if cfg!(target_os = "macos") {
        1.0
    } else {
        1024.0
    };
    Ok((status, usage.ru_maxrss as f64 * unit))
}

#[cfg(not(unix))]
fn wait(mut child: std::process::Child) -> std::io::Result<(i32, f64)> {
    Ok((child.wait()?.code().unwrap_or(1), f64::NAN))
}

/// Starts a table in Markdown. Rows are printed as they are measured, so widths are fixed.
pub fn table(title: &str, columns: &[&str]) {
    println!("\n## {title}\n");
    row(columns);
    let rule = |index| {
        if index == 0 {
            "-".repeat(32)
        } else {
            "-".repeat(11) + ":"
        }
    };
    row(&(0..columns.len()).map(rule).collect::<Vec<_>>());
}

pub fn row(cells: &[impl AsRef<str>]) {
    let rest = cells[1..]
        .iter()
        .map(|cell| format!(" {:>12} |", cell.as_ref()));
    println!("| {:32} |{}", cells[0].as_ref(), rest.collect::<String>());
}

pub fn seconds(seconds: f64) -> String {
    format!("{seconds:.3}")
}

pub fn megabytes(run: &Measure) -> String {
    format!("{:.0}", run.megabytes())
}

/// Says in the output itself what a table lacks, so that a copy of it cannot mislead.
pub fn notice(text: &str) {
    println!("\nnote: {text}");
}

pub fn times(ratio: f64) -> String {
    format!("{ratio:.2}×")
}
