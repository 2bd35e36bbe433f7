//! `--trace`: the history of all top-level signals, as a file.

mod jsonl;
mod svg;
mod vcd;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::{Interface, Reading};
use crate::sys::files::{check_writable, write_atomically};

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
    /// Absolute, since the program may change its folder.
    path: PathBuf,
    format: TraceFormat,
    /// What is not for the file yet. An earlier trace stays whole until there is an instant to
    /// write, and a picture is only written at the end.
    held: Vec<u8>,
    out: Option<BufWriter<File>>,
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
        check_writable(path)?;
        let mut held = Vec::new();
        let names = interface
            .ports()
            .map(|port| interface.name(port).to_string())
            .collect();
        let writer: Box<dyn TraceWriter> = match format {
            TraceFormat::Vcd => Box::new(vcd::Dump::start(interface, &mut held)?),
            TraceFormat::Svg => Box::new(svg::TimingDiagram::new(names)),
            TraceFormat::Jsonl => Box::new(jsonl::Objects { names }),
        };
        Ok(TraceFile {
            path: std::path::absolute(path)?,
            format,
            held,
            out: None,
            writer,
        })
    }

    pub fn add(&mut self, sample: Sample) -> io::Result<()> {
        if self.out.is_none() && self.format != TraceFormat::Svg {
            let out = BufWriter::new(File::create(&self.path)?);
            self.out.insert(out).write_all(&self.held)?;
        }
        match &mut self.out {
            Some(out) => self.writer.sample(sample, out),
            None => self.writer.sample(sample, &mut self.held),
        }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.as_mut().map_or(Ok(()), Write::flush)
    }

    /// Completes the file, and gives a remark for the user if it leaves something out.
    pub fn finish(mut self) -> io::Result<Option<String>> {
        if let Some(out) = &mut self.out {
            let remark = self.writer.finish(out)?;
            return out.flush().map(|()| remark);
        }
        let remark = self.writer.finish(&mut self.held)?;
        write_atomically(&self.path, &self.held).map(|()| remark)
    }
}
