//! Frames a second of moving sprites with transparency, beside pygame's software surfaces.
//!
//! A rate comes from the difference between a long run and a run of one frame, so starting counts
//! for neither. The runs take turns. Both must leave the sprites in the same places, and a frame of
//! the same mean colour but for rounding.

use std::process::Command;

use crate::measure::{Measure, fastest, once, row, table, times};
use crate::rivals::rival;
use crate::{Bench, Result, source};

const SPRITES: &str = "2000";
const FRAMES: u32 = 2000;

/// A name, and the command without its numbers of sprites and frames, which come before the rest.
type Contender = (&'static str, fn(&Bench) -> Command, &'static [&'static str]);

const CONTENDERS: [Contender; 3] = [
    ("rml", rml, &[]),
    ("pygame", pygame, &[]),
    ("pygame, drawing only", pygame, &["still"]),
];

pub fn run(bench: &Bench) -> Result<()> {
    let is_installed = once(python().args(["-c", "import pygame"])).is_ok();
    let contenders = &CONTENDERS[..if is_installed { 3 } else { 1 }];
    let mut runs: Vec<[Vec<Measure>; 2]> = vec![Default::default(); contenders.len()];
    for _ in 0..bench.options.repeat {
        for ((_, command, rest), runs) in contenders.iter().zip(&mut runs) {
            for (frames, runs) in [1, 1 + FRAMES].iter().zip(runs) {
                let sizes = [SPRITES, &frames.to_string()];
                runs.push(once(command(bench).args(sizes).args(*rest))?);
            }
        }
    }
    if let [[ours_short, ours], [_, theirs], [_, still]] = &runs[..] {
        check_alike(&ours[0].output, &theirs[0].output)?;
        check_alike(&ours_short[0].output, &still[0].output)?;
    }
    table(
        "2,000 sprites of 32×32 at 800×600",
        &["", "frames/s", "rml's speed-up"],
    );
    let mut own_rate = None;
    for ((name, ..), [short, long]) in contenders.iter().zip(runs) {
        let rate = f64::from(FRAMES) / (fastest(long)?.seconds - fastest(short)?.seconds);
        let speed_up = times(*own_rate.get_or_insert(rate) / rate);
        row(&[name.to_string(), format!("{rate:.0}"), speed_up]);
    }
    if !is_installed {
        row(&["pygame", "not installed", ""]);
    }
    Ok(())
}

fn rml(bench: &Bench) -> Command {
    let mut command = Command::new(&bench.rml);
    command.arg("run").arg(source("sprites"));
    command.args(["--headless", "--"]);
    command
}

fn pygame(_: &Bench) -> Command {
    let mut command = python();
    command.arg(rival("sprites.py"));
    command
}

fn python() -> Command {
    Command::new(std::env::var_os("PYTHON").unwrap_or("python3".into()))
}

fn check_alike(ours: &str, theirs: &str) -> Result<()> {
    let numbers = |text: &str| -> Vec<i64> { text.split(' ').flat_map(str::parse).collect() };
    let (a, b) = (numbers(ours), numbers(theirs));
    let is_near = |at: usize| (a[at] - b[at]).abs() <= 1;
    if a.len() == 4 && b.len() == 4 && a[0] == b[0] && (1..4).all(is_near) {
        return Ok(());
    }
    Err(format!("rml printed `{ours}`, and pygame `{theirs}`"))
}
