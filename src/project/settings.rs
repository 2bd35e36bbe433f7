//! How to run a program. The command line and the `[run]` table of `rml.toml` share these names.

use std::ffi::OsString;
use std::path::PathBuf;

#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(
    feature = "cli",
    derive(clap::Args, serde::Serialize, serde::Deserialize)
)]
#[cfg_attr(feature = "cli", command(next_help_heading = "Running", about = None, long_about = None))]
pub struct RunSettings {
    /// Run the process P after the top-level phrases
    #[cfg_attr(feature = "cli", arg(long, short = 's', value_name = "P"))]
    pub main: Option<String>,

    /// Stop after N instants, those of the top-level phrases included
    #[cfg_attr(feature = "cli", arg(long, short = 'n', value_name = "N", value_parser = parse_count))]
    pub instants: Option<u64>,

    /// Run one instant every S seconds, without drift
    #[cfg_attr(feature = "cli", arg(long, value_name = "S", value_parser = parse_period))]
    pub sampling: Option<f64>,

    /// Stop when the model's clock would pass T seconds
    #[cfg_attr(feature = "cli", arg(long, value_name = "T", value_parser = parse_time))]
    pub until_time: Option<f64>,

    /// Whether time jumps to the next timer, or is real [default: wall if the program uses Io, Keyboard, Mouse or Sound]
    #[cfg_attr(feature = "cli", arg(long, value_name = "model|wall", value_parser = parse_clock))]
    pub clock: Option<ClockKind>,

    /// Seed Random, and make Random.self_init repeatable
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", value_parser = parse_seed, allow_negative_numbers = true))]
    pub seed: Option<u64>,

    /// Run ready branches and enabled choices in a random order drawn from N
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", value_parser = parse_seed, allow_negative_numbers = true))]
    pub shuffle: Option<u64>,

    /// Emit top-level signals from FILE (- for stdin), a line per instant: `button; speed 3`
    #[cfg_attr(feature = "cli", arg(long, value_name = "FILE"))]
    pub input: Option<PathBuf>,

    /// Write each instant's time and inputs, keys and mouse included, for --input to replay
    #[cfg_attr(feature = "cli", arg(long, value_name = "FILE"))]
    pub save_input: Option<PathBuf>,

    /// Print a line per instant with those of these top-level signals that are present
    #[cfg_attr(feature = "cli", arg(long, value_name = "S,T", value_delimiter = ','))]
    pub watch: Vec<String>,

    /// Write the top-level signals to a .vcd, .svg or .jsonl file
    #[cfg_attr(feature = "cli", arg(long, value_name = "FILE"))]
    pub trace: Option<PathBuf>,

    /// Open no window and no sound device
    #[cfg_attr(feature = "cli", arg(long))]
    pub headless: bool,

    /// Save the drawing: its last frame as .png, or all frames as .gif
    #[cfg_attr(feature = "cli", arg(long, value_name = "FILE", value_parser = parse_recording))]
    pub record: Option<PathBuf>,

    /// Save the sound as a .wav file, instead of playing it
    #[cfg_attr(feature = "cli", arg(long, value_name = "FILE", value_parser = parse_soundtrack))]
    pub sound: Option<PathBuf>,

    /// End with an error when its data, branches and stacks pass SIZE, such as 512M or 2G
    #[cfg_attr(feature = "cli", arg(long, value_name = "SIZE", value_parser = parse_size))]
    pub max_memory: Option<u64>,

    /// End with an error when one instant lasts over S seconds
    #[cfg_attr(feature = "cli", arg(long, value_name = "S", value_parser = parse_period))]
    pub instant_timeout: Option<f64>,

    /// Report instants, steps, branches, collections and times on stderr
    #[cfg_attr(feature = "cli", arg(long))]
    pub stats: bool,

    /// The program's arguments, for Sys.argv
    #[cfg_attr(feature = "cli", arg(last = true, value_name = "ARGS", help_heading = None::<&str>))]
    pub args: Vec<OsString>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub enum ClockKind {
    Model,
    Wall,
}

impl RunSettings {
    /// These settings, with `defaults` for those that are not given.
    #[must_use]
    pub fn or(self, defaults: &RunSettings) -> RunSettings {
        fn list<T>(given: Vec<T>, default: Vec<T>) -> Vec<T> {
            if given.is_empty() { default } else { given }
        }
        let defaults = defaults.clone();
        RunSettings {
            main: self.main.or(defaults.main),
            instants: self.instants.or(defaults.instants),
            sampling: self.sampling.or(defaults.sampling),
            until_time: self.until_time.or(defaults.until_time),
            clock: self.clock.or(defaults.clock),
            seed: self.seed.or(defaults.seed),
            shuffle: self.shuffle.or(defaults.shuffle),
            input: self.input.or(defaults.input),
            save_input: self.save_input.or(defaults.save_input),
            watch: list(self.watch, defaults.watch),
            trace: self.trace.or(defaults.trace),
            headless: self.headless || defaults.headless,
            record: self.record.or(defaults.record),
            sound: self.sound.or(defaults.sound),
            max_memory: self.max_memory.or(defaults.max_memory),
            instant_timeout: self.instant_timeout.or(defaults.instant_timeout),
            stats: self.stats || defaults.stats,
            args: list(self.args, defaults.args),
        }
    }
}

pub fn parse_count(text: &str) -> Result<u64, String> {
    let number = text.trim().replace('_', "").parse();
    number.map_err(|_| "expected a whole number from 0, such as 100".to_string())
}

pub fn parse_clock(text: &str) -> Result<ClockKind, String> {
    match &*text.trim().to_ascii_lowercase() {
        "model" => Ok(ClockKind::Model),
        "wall" => Ok(ClockKind::Wall),
        _ => Err("expected `model` or `wall`".to_string()),
    }
}

/// Any 64 bits, written with or without a sign.
pub fn parse_seed(text: &str) -> Result<u64, String> {
    let signed = text.trim().parse().map(i64::cast_unsigned);
    signed
        .or_else(|_| parse_count(text))
        .map_err(|_| "expected a whole number".to_string())
}

/// Seconds from 0, with an optional unit: `0.5`, `0.5s`, `500ms`.
pub fn parse_time(text: &str) -> Result<f64, String> {
    let text = text.trim();
    let (number, per_second) = match text.strip_suffix("ms") {
        Some(number) => (number, 1000.0),
        None => (text.strip_suffix('s').unwrap_or(text), 1.0),
    };
    match number.trim().parse::<f64>() {
        Ok(number) if number >= 0.0 && number.is_finite() => Ok(number / per_second),
        _ => Err("expected a number of seconds, such as 2, 0.05 or 50ms".to_string()),
    }
}

/// A stretch of real time.
pub fn parse_period(text: &str) -> Result<f64, String> {
    const A_YEAR: f64 = 365.0 * 86400.0;
    let seconds = parse_time(text)?;
    if seconds > 0.0 && seconds <= A_YEAR {
        return Ok(seconds);
    }
    Err("expected more than 0 seconds and at most a year".to_string())
}

/// Bytes, with an optional unit in powers of 1024: `64M`, `1.5GB`, `200 MiB`.
pub fn parse_size(text: &str) -> Result<u64, String> {
    let text = text.trim().to_ascii_uppercase();
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let prefix = unit
        .strip_suffix("IB")
        .or(unit.strip_suffix('B'))
        .unwrap_or(unit);
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|known| *known == prefix);
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number > 0.0 => {
            Ok((number * 1024f64.powi(power as i32)) as u64)
        }
        _ => Err("expected a size, such as 512M or 2G".to_string()),
    }
}

pub fn parse_recording(text: &str) -> Result<PathBuf, String> {
    let lower = text.to_ascii_lowercase();
    if lower.ends_with(".png") || lower.ends_with(".gif") {
        return Ok(text.into());
    }
    Err("expected a name that ends in .png or .gif".to_string())
}

pub fn parse_soundtrack(text: &str) -> Result<PathBuf, String> {
    if text.to_ascii_lowercase().ends_with(".wav") {
        return Ok(text.into());
    }
    Err("expected a name that ends in .wav".to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_units() {
        assert_eq!(parse_size("4096"), Ok(4096));
        assert_eq!(parse_size("64m"), Ok(64 << 20));
        assert_eq!(parse_size("1.5GB"), Ok(3 << 29));
        assert_eq!(parse_size("200 MiB"), Ok(200 << 20));
        for wrong in ["", "M", "-1G", "0", "12 parsecs", "1,5G"] {
            assert!(parse_size(wrong).is_err(), "{wrong}");
        }
    }

    #[test]
    fn times_take_units() {
        assert_eq!(parse_time("0"), Ok(0.0));
        assert_eq!(parse_period("50ms"), Ok(0.05));
        assert_eq!(parse_period("2s"), Ok(2.0));
        for wrong in ["0", "-1", "nan", "inf", "1e300", "0,5"] {
            assert!(parse_period(wrong).is_err(), "{wrong}");
        }
    }
}
