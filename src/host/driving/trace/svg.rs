//! A timing diagram: a row for each signal and a column for each instant.
//!
//! A present signal is a pulse, with its value written inside. Columns are as wide as their text
//! needs, and a long history wraps into bands, one under the other, so that it reads like a page.

use std::io::{self, Write};
use std::ops::Range;

use super::{Sample, TraceWriter};
use crate::host::driving::Reading;
use crate::host::values::Value;

/// More would make a file that viewers choke on.
const MOST_INSTANTS: usize = 2000;
/// Longer text is cut, and shown on hovering.
const MOST_CHARACTERS: usize = 24;
const MOST_IN_TOOLTIP: usize = 1000;

// Lengths in pixels.
const PAGE_WIDTH: usize = 1100;
const MARGIN: usize = 12;
const CHARACTER: usize = 8;
const PADDING: usize = 10;
const NARROWEST: usize = 26;
const ROW: usize = 30;
const PULSE: usize = 20;
const HEADING: usize = 18;

const STYLE: &str = "text{font:13px monospace;fill:#1f2933;text-anchor:middle;white-space:pre}\
.name{text-anchor:end}.scale{fill:#66727f;font-size:11px}.grid{stroke:#e1e5ea}\
.pulse{fill:#d6e8fb;stroke:#1c64b4;stroke-width:1.5}.low{stroke:#1c64b4;stroke-width:1.5}";

pub struct TimingDiagram {
    names: Vec<String>,
    columns: Vec<InstantColumn>,
    left_out: usize,
}

struct InstantColumn {
    /// The instant's number, then the time.
    headings: [String; 2],
    /// The text of each signal that is present.
    cells: Vec<Option<String>>,
}

impl TraceWriter for TimingDiagram {
    fn sample(&mut self, sample: Sample, _: &mut dyn Write) -> io::Result<()> {
        if self.columns.len() == MOST_INSTANTS {
            self.left_out += 1;
            return Ok(());
        }
        let time = format!("{:.6}", sample.time);
        let time = time.trim_end_matches('0').trim_end_matches('.').to_string();
        let cells = sample
            .readings
            .iter()
            .map(|reading| reading.as_ref().map(cell_text))
            .collect();
        self.columns.push(InstantColumn {
            headings: [sample.instant.to_string(), time],
            cells,
        });
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<Option<String>> {
        let total = MOST_INSTANTS + self.left_out;
        let remark = (self.left_out > 0)
            .then(|| format!("the diagram shows the first {MOST_INSTANTS} instants of {total}; a .vcd file holds all"));
        let layout = DiagramLayout::new(self);
        let bands = layout.bands();
        let width = bands
            .iter()
            .map(|band| layout.right_edge(band))
            .max()
            .unwrap_or(0)
            + MARGIN;
        let bottom = MARGIN + bands.len() * layout.band_height();
        let height = bottom + remark.as_ref().map_or(0, |_| ROW);
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
        )?;
        writeln!(
            out,
            r#"<style>{STYLE}</style><rect width="{width}" height="{height}" fill="white"/>"#
        )?;
        for (index, band) in bands.into_iter().enumerate() {
            layout.draw_band(band, MARGIN + index * layout.band_height(), out)?;
        }
        if let Some(remark) = &remark {
            writeln!(
                out,
                r#"<text class="scale" x="{}" y="{}">{remark}</text>"#,
                width / 2,
                bottom + MARGIN
            )?;
        }
        writeln!(out, "</svg>").map(|()| remark)
    }
}

impl TimingDiagram {
    pub fn new(names: Vec<String>) -> TimingDiagram {
        TimingDiagram {
            names,
            columns: Vec::new(),
            left_out: 0,
        }
    }
}

struct DiagramLayout<'a> {
    diagram: &'a TimingDiagram,
    /// The time has a row only if the clock ever moves.
    scales: &'static [&'static str],
    left: usize,
    widths: Vec<usize>,
}

impl<'a> DiagramLayout<'a> {
    fn new(diagram: &'a TimingDiagram) -> DiagramLayout<'a> {
        let is_timed = diagram
            .columns
            .iter()
            .any(|column| column.headings[1] != "0");
        let scales: &[&str] = if is_timed {
            &["instant", "time, s"]
        } else {
            &["instant"]
        };
        let labels = diagram
            .names
            .iter()
            .map(String::as_str)
            .chain(scales.iter().copied());
        let left = MARGIN + labels.map(text_width).max().unwrap_or(0) + PADDING;
        let width = |column: &InstantColumn| {
            let texts = column
                .cells
                .iter()
                .flatten()
                .map(|text| text_width(&shorten(text, MOST_CHARACTERS)));
            let headings = column.headings[..scales.len()]
                .iter()
                .map(|text| text_width(text));
            texts
                .chain(headings)
                .map(|width| width + PADDING)
                .fold(NARROWEST, usize::max)
        };
        DiagramLayout {
            diagram,
            scales,
            left,
            widths: diagram.columns.iter().map(width).collect(),
        }
    }

    /// The columns of each band. There is always one band, and only a lone one can be empty.
    fn bands(&self) -> Vec<Range<usize>> {
        let (mut bands, mut band) = (Vec::new(), 0..0);
        for index in 0..self.widths.len() {
            if !band.is_empty() && self.right_edge(&(band.start..index + 1)) > PAGE_WIDTH {
                bands.push(std::mem::replace(&mut band, index..index));
            }
            band.end += 1;
        }
        bands.push(band);
        bands
    }

    fn right_edge(&self, band: &Range<usize>) -> usize {
        self.left + self.widths[band.clone()].iter().sum::<usize>()
    }

    fn band_height(&self) -> usize {
        self.scales.len() * HEADING + self.diagram.names.len() * ROW + 2 * MARGIN
    }

    fn heading_base(&self, top: usize, scale: usize) -> usize {
        top + (scale + 1) * HEADING - 5
    }

    /// Where the line of an absent signal runs.
    fn row_base(&self, top: usize, row: usize) -> usize {
        top + self.scales.len() * HEADING + (row + 1) * ROW
    }

    fn draw_band(&self, band: Range<usize>, top: usize, out: &mut dyn Write) -> io::Result<()> {
        let (left, right, label) = (self.left, self.right_edge(&band), self.left - PADDING);
        let bottom = top + self.band_height() - 3 * MARGIN / 2;
        for x in (band.start..=band.end).map(|end| self.right_edge(&(band.start..end))) {
            writeln!(
                out,
                r#"<line class="grid" x1="{x}" y1="{top}" x2="{x}" y2="{bottom}"/>"#
            )?;
        }
        for (index, scale) in self.scales.iter().enumerate() {
            let y = self.heading_base(top, index);
            writeln!(
                out,
                r#"<text class="name scale" x="{label}" y="{y}">{scale}</text>"#
            )?;
        }
        for (row, name) in self.diagram.names.iter().enumerate() {
            let y = self.row_base(top, row);
            writeln!(
                out,
                r#"<text class="name" x="{label}" y="{}">{}</text>"#,
                y - 5,
                escape(name)
            )?;
            writeln!(
                out,
                r#"<line class="low" x1="{left}" y1="{y}" x2="{right}" y2="{y}"/>"#
            )?;
        }
        band.clone().try_for_each(|index| {
            self.draw_column(index, self.right_edge(&(band.start..index)), top, out)
        })
    }

    fn draw_column(
        &self,
        index: usize,
        x: usize,
        top: usize,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (column, width) = (&self.diagram.columns[index], self.widths[index]);
        let middle = x + width / 2;
        for (scale, text) in column.headings[..self.scales.len()].iter().enumerate() {
            let y = self.heading_base(top, scale);
            writeln!(
                out,
                r#"<text class="scale" x="{middle}" y="{y}">{text}</text>"#
            )?;
        }
        for (row, cell) in column.cells.iter().enumerate() {
            let Some(text) = cell else { continue };
            let base = self.row_base(top, row);
            let title = escape(
                format!("{}: {} {text}", column.headings[0], self.diagram.names[row]).trim_end(),
            );
            write!(out, "<g><title>{title}</title>")?;
            write!(
                out,
                r#"<rect class="pulse" x="{x}" y="{}" width="{width}" height="{PULSE}"/>"#,
                base - PULSE
            )?;
            if !text.is_empty() {
                let text = escape(&shorten(text, MOST_CHARACTERS));
                write!(out, r#"<text x="{middle}" y="{}">{text}</text>"#, base - 5)?;
            }
            writeln!(out, "</g>")?;
        }
        Ok(())
    }
}

fn cell_text(reading: &Reading) -> String {
    let values = reading
        .values()
        .into_iter()
        .filter(|value| **value != Value::Unit);
    shorten(
        &values.map(Value::to_string).collect::<Vec<_>>().join("; "),
        MOST_IN_TOOLTIP,
    )
}

fn shorten(text: &str, most: usize) -> String {
    match text.chars().nth(most) {
        Some(_) => text.chars().take(most - 1).chain(['…']).collect(),
        None => text.to_string(),
    }
}

/// Ideographs and emoji take two cells of a fixed-width font.
fn text_width(text: &str) -> usize {
    text.chars()
        .map(|c| {
            if c >= '\u{2e80}' {
                2 * CHARACTER
            } else {
                CHARACTER
            }
        })
        .sum()
}

fn escape(text: &str) -> String {
    let text = text.replace(
        |c: char| c.is_control() || c == '\u{fffe}' || c == '\u{ffff}',
        "\u{fffd}",
    );
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}
