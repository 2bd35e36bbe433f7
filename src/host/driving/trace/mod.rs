//! `--trace`: the history of all top-level signals, as a file.

mod jsonl;
mod svg;
mod vcd;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::{Interface, Reading};

/// The signals in one instant.
pub struct Sample {
    pub instant: i64,
    /// What the model's clock said.
    pub time: f64,
    /// One for each signal of the interface; `None` if it was absent.
    pub readings: Vec<Option<Reading>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TraceFormat {
    Vcd,
    Svg,
    Jsonl,
}

pub struct TraceFile {
    out: BufWriter<File>,
    writer: Box<dyn TraceWriter>,
}

trait TraceWriter {
    fn sample(&mut self, sample: Sample, out: &mut dyn Write) -> io::Result<()>;

    /// Gives a remark for the user, if something was left out.
    fn finish(&mut self, _out: &mut dyn Write) -> io::Result<Option<String>> {
        Ok(None)
    }
}

impl TraceFormat {
    pub fn of_path(path: &Path) -> Option<TraceFormat> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "vcd" => Some(TraceFormat::Vcd),
            "svg" => Some(TraceFormat::Svg),
            "jsonl" => Some(TraceFormat::Jsonl),
            _ => None,
        }
    }
}

impl TraceFile {
    pub fn create(
        path: &Path,
        format: TraceFormat,
        interface: &Interface,
    ) -> io::Result<TraceFile> {
        let mut out = BufWriter::new(File::create(path)?);
        let names = interface
            .ports()
            .map(|port| interface.name(port).to_string())
            .collect();
        let writer: Box<dyn TraceWriter> = match format {
            TraceFormat::Vcd => Box::new(vcd::Dump::start(interface, &mut out)?),
            TraceFormat::Svg => Box::new(svg::TimingDiagram::new(names)),
            TraceFormat::Jsonl => Box::new(jsonl::Objects { names }),
        };
        Ok(TraceFile { out, writer })
    }

    pub fn add(&mut self, sample: Sample) -> io::Result<()> {
        self.writer.sample(sample, &mut self.out)
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    /// Completes the file, and gives a remark for the user if it leaves something out.
    pub fn finish(mut self) -> io::Result<Option<String>> {
        let remark = self.writer.finish(&mut self.out)?;
        self.flush().map(|()| remark)
    }
}
