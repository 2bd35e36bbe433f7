//! `rml selftest`
//!
//! Wrong machine code can crash or hang, so programs run in workers: copies of this executable that
//! name each seed before they try it. A failure is shrunk with a process for each candidate.

use std::io::{self, BufRead, BufReader, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use super::{Progress, counted, give_up};
use crate::eval::Stuck;
use crate::host::disk;
use crate::natives;
use crate::project::settings::parse_count;
use crate::runtime::Options;
use crate::sys::process::tie_to_this_thread;
use crate::tools::cli::{Exit, PassOptions, Reporter, Status, fail, print};
use crate::verify::differential::{RunMode, Series};
use crate::verify::generate::{INSTANTS, Profile, generate};

/// The reductions allowed to a generated program. The few that need more are skipped.
const GENERATED_FUEL: u64 = 300_000;
const FILE_FUEL: u64 = 500_000_000;
/// A worker that says nothing for this long is taken to hang.
const PATIENCE: Duration = Duration::from_secs(60);
const SEEDS_PER_WORKER: u64 = 500;
/// How a worker ends when its program cannot be compared.
const UNUSABLE: Status = Status(3);

/// Test the compiler: compare native code with the semantics on generated programs
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rml selftest                              try the seeds 0 to 299
  rml selftest --count 100000 --jobs 8      the long run
  rml selftest --from 4711 --show           print one generated program
  rml selftest blink.rml -n 50              compare them on a program of your own

Exit status: 0 they always agree; 1 they do not.")]
pub struct SelftestArgs {
    /// Compare them on this program instead
    path: Option<PathBuf>,

    /// Stop that program after N instants
    #[arg(long, short = 'n', value_name = "N", value_parser = parse_count, requires = "path")]
    instants: Option<u64>,

    /// The first seed
    #[arg(long, value_name = "SEED", value_parser = parse_count, default_value = "0")]
    from: u64,

    /// How many programs to try
    #[arg(long, value_name = "N", value_parser = parse_count, default_value = "300")]
    count: u64,

    /// How many to try at a time
    #[arg(long, short = 'j', value_name = "N", default_value = "1", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: u16,

    /// Stop after this many differences
    #[arg(long, value_name = "N", value_parser = parse_count, default_value = "1")]
    max_failures: u64,

    /// Run each program in one of the four modes, by turns, rather than in all
    #[arg(long)]
    one_mode: bool,

    #[command(flatten)]
    passes: PassOptions,

    /// Print the program of the first seed, and stop
    #[arg(long)]
    show: bool,

    /// Try the seeds in this process
    #[arg(long, hide = true)]
    worker: bool,

    /// Try this text in this process, as the program of the first seed
    #[arg(long, hide = true, allow_hyphen_values = true)]
    candidate: Option<String>,
}

#[derive(Default)]
struct Tally {
    claimed: AtomicU64,
    tried: AtomicU64,
    skipped: AtomicU64,
    failures: AtomicU64,
}

pub fn execute(args: SelftestArgs) -> Exit {
    let series = &mut Series::default();
    match (&args.path, &args.candidate) {
        _ if args.show => print(&generate(args.from, Profile::Full).to_string()),
        (Some(path), _) => compare_file(path, args.instants, &args.all_modes()),
        (_, Some(text)) => compare_generated(series, text, &args.modes(args.from)),
        _ if args.worker => {
            (args.from..args.from.saturating_add(args.count)).try_for_each(|seed| {
                print(&format!("seed {seed}\n"))?;
                compare_generated(
                    series,
                    &generate(seed, Profile::Full).to_string(),
                    &args.modes(seed),
                )
            })
        }
        _ => supervise(&args),
    }
}

fn compare_file(path: &Path, instants: Option<u64>, modes: &[RunMode]) -> Exit {
    let reporter = Reporter::default();
    let program = disk::locate(Some(path)).and_then(|project| project.compile(natives::signature));
    let program = program.map_err(|refusal| reporter.refuse(&refusal))?;
    match program.disagreement(
        modes,
        &Options {
            instants,
            ..Options::default()
        },
        FILE_FUEL,
    ) {
        Ok(None) => print("native code agrees with the evaluator in all four modes\n"),
        Ok(Some(found)) => print(&found.to_string()).and(Err(Status::REFUSED)),
        Err(stuck) => Err(give_up(&stuck, &program.compilation.sources, reporter)),
    }
}

fn compare_generated(series: &mut Series, text: &str, modes: &[RunMode]) -> Exit {
    let program = series.compile(text);
    let program = program.or_else(|refusal| print(&refusal.to_string()).and(Err(UNUSABLE)))?;
    let options = Options {
        instants: Some(INSTANTS),
        instant_timeout: Some(5.0),
        ..Options::default()
    };
    match program.disagreement(modes, &options, GENERATED_FUEL) {
        Ok(None) => Ok(()),
        Ok(Some(found)) => print(&found.to_string()).and(Err(Status::REFUSED)),
        Err(Stuck::OutOfFuel) => print("skipped\n"),
        Err(stuck) => {
            print(&format!("the evaluator is stuck: {stuck:?}\n")).and(Err(Status::REFUSED))
        }
    }
}

fn supervise(args: &SelftestArgs) -> Exit {
    let (tally, start) = (Tally::default(), Instant::now());
    let outcome: io::Result<()> = std::thread::scope(|scope| {
        let jobs: Vec<_> = (0..args.jobs)
            .map(|job| (job, &tally))
            .map(|(job, tally)| scope.spawn(move || args.work(tally, job == 0)))
            .collect();
        jobs.into_iter()
            .try_for_each(|job| job.join().unwrap_or(Ok(())))
    });
    outcome.map_err(|error| fail(Status::RUN_FAILED, format!("cannot run a worker: {error}")))?;
    let [tried, skipped, failures] =
        [tally.tried, tally.skipped, tally.failures].map(|count| count.into_inner() as usize);
    let (programs, differences) = (
        counted(tried - skipped, "program"),
        counted(failures, "difference"),
    );
    print(&format!(
        "{programs} compared, {skipped} skipped as too long, {differences}\n"
    ))?;
    writeln!(io::stderr(), "took {:.1} s", start.elapsed().as_secs_f64()).ok();
    if failures > 0 {
        Err(Status::REFUSED)
    } else {
        Ok(())
    }
}

impl SelftestArgs {
    fn all_modes(&self) -> [RunMode; 4] {
        RunMode::ALL.map(|mode| RunMode {
            passes: self.passes.taken_from(mode.passes),
            ..mode
        })
    }

    fn modes(&self, seed: u64) -> Vec<RunMode> {
        let modes = self.all_modes();
        if self.one_mode {
            vec![modes[(seed % 4) as usize]]
        } else {
            modes.to_vec()
        }
    }

    fn work(&self, tally: &Tally, shows_progress: bool) -> io::Result<()> {
        let progress = Progress::new(shows_progress);
        let batch = self
            .count
            .div_ceil(self.jobs.into())
            .clamp(1, SEEDS_PER_WORKER);
        let mut seeds = 0..0;
        while tally.failures.load(Relaxed) < self.max_failures.max(1) {
            if seeds.is_empty() {
                let first = tally.claimed.fetch_add(batch, Relaxed);
                if first >= self.count {
                    break;
                }
                seeds = self.from.saturating_add(first)
                    ..self.from.saturating_add(self.count.min(first + batch));
            }
            seeds.start = match self.first_failure(seeds.clone(), tally, &progress)? {
                Some((seed, report)) => {
                    tally.failures.fetch_add(1, Relaxed);
                    print(&self.shrunk(seed, report)).ok();
                    seed + 1
                }
                None => seeds.end,
            };
        }
        Ok(())
    }

    fn first_failure(
        &self,
        seeds: Range<u64>,
        tally: &Tally,
        progress: &Progress,
    ) -> io::Result<Option<(u64, String)>> {
        let (mut seed, mut report) = (seeds.start, String::new());
        let status = self.run_worker(
            seed,
            &["--worker", "--count", &(seeds.end - seed).to_string()],
            |line| {
                if let Some(next) = line
                    .strip_prefix("seed ")
                    .and_then(|next| next.parse().ok())
                {
                    seed = next;
                    let tried = tally.tried.fetch_add(1, Relaxed);
                    progress.show(|| format!("{tried} of {} programs", self.count));
                } else if line == "skipped" {
                    tally.skipped.fetch_add(1, Relaxed);
                } else {
                    report += &format!("{line}\n");
                }
            },
        )?;
        Ok((!status.success()).then(|| (seed, with_status(report, status))))
    }

    fn shrunk(&self, seed: u64, mut report: String) -> String {
        let program = generate(seed, Profile::Full).shrink(|text| {
            let mut said = String::new();
            let status = self.run_worker(seed, &["--candidate", text], |line| {
                said += &format!("{line}\n")
            });
            let failure = status
                .ok()
                .filter(|status| !status.success() && status.code() != Some(UNUSABLE.0));
            failure
                .map(|status| report = with_status(said, status))
                .is_some()
        });
        format!("seed {seed}: {report}\n{program}\n")
    }

    /// Passes on each line that the worker prints.
    fn run_worker(
        &self,
        seed: u64,
        words: &[&str],
        mut hear: impl FnMut(String),
    ) -> io::Result<ExitStatus> {
        let (reader, writer) = io::pipe()?;
        let mut command = Command::new(std::env::current_exe()?);
        tie_to_this_thread(&mut command);
        let mut child = command
            .args(["selftest", "--from", &seed.to_string()])
            .args(self.one_mode.then_some("--one-mode"))
            .args(
                self.passes
                    .no_pass
                    .iter()
                    .map(|pass| format!("--no-pass={pass}")),
            )
            .args(words)
            .stdin(Stdio::null())
            .stdout(writer.try_clone()?)
            .stderr(writer)
            .spawn()?;
        // It holds the pipe's writing end.
        drop(command);
        let (sender, lines) = channel();
        std::thread::spawn(move || {
            BufReader::new(reader)
                .lines()
                .map_while(Result::ok)
                .try_for_each(|line| sender.send(line))
        });
        loop {
            match lines.recv_timeout(PATIENCE) {
                Ok(line) => hear(line),
                Err(RecvTimeoutError::Timeout) => child.kill()?,
                Err(RecvTimeoutError::Disconnected) => return child.wait(),
            }
        }
    }
}

fn with_status(report: String, status: ExitStatus) -> String {
    match status.code() {
        Some(_) => report,
        None => format!("the worker crashed or hung ({status})\n{report}"),
    }
}
