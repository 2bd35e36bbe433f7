//! Font files, and the choice and the places of the glyphs for a line of text.
//!
//! A line is cut into runs of one direction, one script and one font. Each run is shaped by the
//! font's own rules, and the runs are put in the order in which they are seen, from the left.

use std::ops::Range;
use std::sync::Arc;

use harfrust::{Buffer, Direction, ShapeOptions, ShaperFont};
use skrifa::instance::{LocationRef, Size};
use skrifa::raw::TableProvider;
use skrifa::{FontRef, GlyphId, MetadataProvider};
use unicode_bidi::ParagraphBidiInfo;
use unicode_script::{Script, UnicodeScript};

/// A TrueType or OpenType font, or the first of a collection.
pub struct Typeface {
    file: Arc<Vec<u8>>,
    rules: harfrust::Font,
    /// In ems: how far a line reaches above its baseline and below it, and the gap to the next.
    pub ascent: f32,
    pub descent: f32,
    pub gap: f32,
    units_per_em: f32,
}

/// Lengths are in ems, to the right and upward from the left end of the baseline.
pub struct ShapedLine {
    pub glyphs: Vec<PlacedGlyph>,
    pub width: f32,
    pub is_right_to_left: bool,
}

pub struct PlacedGlyph {
    /// Its place among the faces that were given.
    pub face: usize,
    pub id: GlyphId,
    pub x: f32,
    pub y: f32,
}

struct TextRun {
    bytes: Range<usize>,
    face: usize,
    script: Option<Script>,
}

impl Typeface {
    /// An error is a reason for the user, without the file's name.
    pub fn new(file: Vec<u8>) -> Result<Typeface, String> {
        let file = Arc::new(file);
        let font = FontRef::from_index(&file, 0).map_err(|_| match &file[..] {
            [] => "this file is empty",
            [b'w', b'O', b'F', ..] => "this is a WOFF file; use the font's .ttf or .otf",
            _ => "this is not a TrueType or OpenType font",
        })?;
        let mut tables = font.table_directory().table_records().iter();
        if tables.any(|table| table.offset() as usize + table.length() as usize > file.len()) {
            return Err("this font is damaged (it is cut short)".into());
        }
        let metrics = font.metrics(Size::unscaled(), LocationRef::default());
        let is_whole = metrics.units_per_em > 0 && font.hmtx().is_ok() && font.charmap().has_map();
        let shared: Arc<dyn AsRef<[u8]> + Send + Sync> = file.clone();
        let rules = harfrust::Font::new(shared, 0).filter(|_| is_whole);
        let rules = rules.ok_or("this font is damaged (a table that it needs cannot be read)")?;
        if font.outline_glyphs().format().is_none() {
            return Err("this font has no outlines that can be read".into());
        }
        let units_per_em = f32::from(metrics.units_per_em);
        Ok(Typeface {
            file,
            rules,
            ascent: metrics.ascent / units_per_em,
            descent: metrics.descent.abs() / units_per_em,
            gap: metrics.leading.max(0.0) / units_per_em,
            units_per_em,
        })
    }

    pub fn file(&self) -> &[u8] {
        &self.file
    }

    pub fn tables(&self) -> FontRef<'_> {
        FontRef::from_index(&self.file, 0).expect("it was read when the face was made")
    }
}

/// Each character is taken from the first of the faces that has it. There is at least one face.
pub fn shape_line(faces: &[&Typeface], text: &str) -> ShapedLine {
    let order = ParagraphBidiInfo::new(text, None);
    let mut line = ShapedLine {
        glyphs: Vec::new(),
        width: 0.0,
        is_right_to_left: order.paragraph_level.is_rtl(),
    };
    if text.is_empty() {
        return line;
    }
    let (levels, stretches) = order.visual_runs(0..text.len());
    for stretch in stretches {
        let is_backwards = levels[stretch.start].is_rtl();
        let mut runs = runs_in(faces, text, stretch);
        if is_backwards {
            runs.reverse();
        }
        for run in runs {
            line.append(faces[run.face], text, &run, is_backwards);
        }
    }
    line
}

impl ShapedLine {
    fn append(&mut self, face: &Typeface, text: &str, run: &TextRun, is_backwards: bool) {
        let mut buffer = Buffer::new();
        buffer.push_str(&text[run.bytes.clone()]);
        // Letters join across the end of a run.
        buffer.set_pre_context(&text[..run.bytes.start]);
        buffer.set_post_context(&text[run.bytes.end..]);
        buffer.set_direction(if is_backwards {
            Direction::RightToLeft
        } else {
            Direction::LeftToRight
        });
        buffer.guess_segment_properties();
        let shaper = ShaperFont::new(&face.rules);
        if harfrust::shape(&shaper, &mut buffer, ShapeOptions::new()).is_err() {
            return;
        }
        let ems = |units: i32| units as f32 / face.units_per_em;
        for (glyph, place) in buffer.glyph_infos().iter().zip(buffer.glyph_positions()) {
            self.glyphs.push(PlacedGlyph {
                face: run.face,
                id: GlyphId::new(glyph.glyph_id),
                x: self.width + ems(place.x_offset),
                y: ems(place.y_offset),
            });
            self.width += ems(place.x_advance);
        }
    }
}

/// Spaces, digits and punctuation belong to no script, and go with the letters before them. An
/// accent or a joiner also stays in their font if it can.
fn runs_in(faces: &[&Typeface], text: &str, stretch: Range<usize>) -> Vec<TextRun> {
    let maps: Vec<_> = faces.iter().map(|face| face.tables().charmap()).collect();
    let mut runs: Vec<TextRun> = Vec::new();
    for (offset, character) in text[stretch.clone()].char_indices() {
        let start = stretch.start + offset;
        let bytes = start..start + character.len_utf8();
        let has_it = |face: &usize| maps[*face].map(character).is_some();
        let (kind, current) = (character.script(), runs.last().map(|run| run.face));
        let face = (current.filter(|face| kind == Script::Inherited && has_it(face)))
            .or_else(|| (0..faces.len()).find(has_it))
            .or(current)
            .unwrap_or(0);
        let script = Some(kind)
            .filter(|kind| !matches!(kind, Script::Common | Script::Inherited | Script::Unknown));
        match runs.last_mut() {
            Some(run) if run.face == face && run.script.or(script) == script.or(run.script) => {
                (run.bytes.end, run.script) = (bytes.end, run.script.or(script));
            }
            _ => runs.push(TextRun {
                bytes,
                face,
                script,
            }),
        }
    }
    runs
}
