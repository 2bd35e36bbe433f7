//! `--save-input`: a line for each instant, from which `--input` repeats the run.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::{Interface, PortId};
use crate::abi::time::Ticks;
use crate::host::Engine;
use crate::host::engine::ClockMove;
use crate::host::values::{self, CopyLimits};
use crate::runtime::{CONTROL_SIGNALS, Gesture};

pub struct SavedInput {
    file: BufWriter<File>,
    /// The clock in the last instant.
    clock: Ticks,
    /// The parts of the open instant's line.
    time: Option<String>,
    pub emissions: String,
}

impl SavedInput {
    pub fn create(path: &Path) -> io::Result<SavedInput> {
        Ok(SavedInput {
            file: BufWriter::new(File::create(path)?),
            clock: Ticks::ZERO,
            time: None,
            emissions: String::new(),
        })
    }

    /// Comes before an instant runs.
    pub fn begin(&mut self, engine: &mut Engine) -> io::Result<()> {
        if engine.instant() == 0 {
            engine.take_gestures();
            let options = engine.options();
            let flags = [
                ("seed", options.seed),
                ("shuffle", options.shuffle.map(u64::cast_signed)),
            ];
            for (flag, seed) in flags
                .into_iter()
                .filter_map(|(flag, seed)| Some((flag, seed?)))
            {
                writeln!(self.file, "# Replay this with --{flag} {seed}")?;
            }
            writeln!(self.file, "@seed {}", engine.entropy(None))?;
        }
        self.time = engine
            .take_clock_move(self.clock)
            .map(|change| match change {
                ClockMove::To(time) => format!("@{}", time.text()),
                ClockMove::ToNextTimer => "@next".to_owned(),
            });
        self.clock = engine.clock();
        Ok(())
    }

    /// Comes after it, however it ended. What the user did is written out at once, in case the
    /// process is killed.
    pub fn end(&mut self, engine: &mut Engine, interface: &Interface) -> io::Result<()> {
        let mut emissions = vec![std::mem::take(&mut self.emissions).trim().to_owned()];
        emissions.extend(
            engine
                .take_gestures()
                .iter()
                .filter_map(|gesture| emission(gesture, engine, interface)),
        );
        emissions.retain(|emission| !emission.is_empty());
        let line = format!(
            "{} {}",
            self.time.take().unwrap_or_default(),
            emissions.join("; ")
        );
        writeln!(self.file, "{}", line.trim())?;
        if emissions.is_empty() {
            Ok(())
        } else {
            self.flush()
        }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

fn emission(gesture: &Gesture, engine: &mut Engine, interface: &Interface) -> Option<String> {
    let name = CONTROL_SIGNALS[gesture.signal()];
    let port: PortId = interface.find(name).ok()?;
    let (value, _) = engine.with_values(|heap| {
        values::read(
            &interface.typing(),
            &interface.sides(port).0,
            gesture.value(heap),
            CopyLimits::WHOLE,
        )
    });
    Some(format!("{name} {value}"))
}
