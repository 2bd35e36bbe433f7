//! Text as a picture: lines one under another, and the outlines of their glyphs filled smoothly.
//!
//! The *box* of a text is what its lines take up. Its ink may stick out of that, as the tail of an
//! italic does, so the picture is the smallest that holds both.

use skrifa::MetadataProvider;
use skrifa::instance::{LocationRef, Size as FontSize};
use skrifa::outline::{DrawSettings, OutlinePen};
use tiny_skia::{FillRule, Mask, Path, PathBuilder, Transform};

use super::typeface::{ShapedLine, Typeface, shape_line};
use super::{Bitmap, image_size, premultiply};
use crate::graphics::canvas::{Colour, Point, Size, channels};

const MOST_CHARACTERS: usize = 16_384;
/// Several times what that many characters have in an intricate font.
const MOST_SEGMENTS: usize = 1 << 22;

/// A text that is laid out, in pixels from the top left corner of its box, rightward and down.
pub struct Lettering {
    /// `None` if it has no ink.
    outline: Option<Path>,
    pub box_width: i64,
    pub box_height: i64,
    /// The top left corner of the picture, and its size.
    pub corner: Point,
    pub size: Size,
}

impl Lettering {
    /// The first face spaces the lines. One that runs from right to left is aligned to the right.
    pub fn new(faces: &[&Typeface], em: f32, text: &str) -> Result<Lettering, String> {
        if text.chars().count() > MOST_CHARACTERS {
            return Err(format!("a text has at most {MOST_CHARACTERS} characters"));
        }
        let shape = |line: &str| {
            let printable = line.trim_end_matches('\r').replace(char::is_control, " ");
            shape_line(faces, &printable)
        };
        let lines: Vec<ShapedLine> = text.split('\n').map(shape).collect();
        let width = em * lines.iter().map(|line| line.width).fold(0.0, f32::max);
        let [ascent, descent, gap] =
            [faces[0].ascent, faces[0].descent, faces[0].gap].map(|ems| (ems * em).ceil());
        let spacing = ascent + descent + gap;
        let height = spacing * lines.len() as f32 - gap;
        image_size((width.ceil() as i64).max(1), (height as i64).max(1))?;
        let mut tracer = GlyphTracer::default();
        for (index, line) in lines.iter().enumerate() {
            let slack = width - line.width * em;
            let left = if line.is_right_to_left { slack } else { 0.0 };
            tracer.trace(faces, line, em, [left, ascent + spacing * index as f32])?;
        }
        Lettering::around(tracer.path.finish(), width.ceil() as i64, height as i64)
    }

    pub fn paint(&self, colour: Colour) -> Bitmap {
        let mask = Mask::new(self.size.width as u32, self.size.height as u32);
        let (Some(mut mask), Some(outline)) = (mask, &self.outline) else {
            return Bitmap::transparent(self.size);
        };
        let shift = Transform::from_translate(-self.corner.x as f32, -self.corner.y as f32);
        mask.fill_path(outline, FillRule::Winding, true, shift);
        let [red, green, blue] = channels(colour);
        let inked = |&opacity: &u8| premultiply([red, green, blue, opacity]);
        Bitmap {
            size: self.size,
            pixels: mask.data().iter().map(inked).collect(),
        }
    }

    fn around(outline: Option<Path>, box_width: i64, box_height: i64) -> Result<Lettering, String> {
        let ink = outline.as_ref().and_then(Path::compute_tight_bounds);
        let [left, top, right, bottom] = ink.map_or([0.0; 4], |ink| {
            [ink.left(), ink.top(), ink.right(), ink.bottom()]
        });
        let corner = Point::new((left.floor() as i64).min(0), (top.floor() as i64).min(0));
        let end = Point::new(right.ceil() as i64, bottom.ceil() as i64);
        let size = image_size(
            end.x.max(box_width).max(1) - corner.x,
            end.y.max(box_height).max(1) - corner.y,
        )?;
        Ok(Lettering {
            outline,
            box_width,
            box_height,
            corner,
            size,
        })
    }
}

/// Gathers glyphs in one path, so that letters which touch show no seam.
#[derive(Default)]
struct GlyphTracer {
    path: PathBuilder,
    /// Of the glyph that is being traced, whose own y goes upward.
    x: f32,
    y: f32,
}

impl GlyphTracer {
    fn trace(
        &mut self,
        faces: &[&Typeface],
        line: &ShapedLine,
        em: f32,
        [left, baseline]: [f32; 2],
    ) -> Result<(), String> {
        let outlines = faces.iter().map(|face| face.tables().outline_glyphs());
        let outlines: Vec<_> = outlines.collect();
        for glyph in &line.glyphs {
            (self.x, self.y) = (left + glyph.x * em, baseline - glyph.y * em);
            let settings = DrawSettings::unhinted(FontSize::new(em), LocationRef::default());
            let outline = outlines[glyph.face].get(glyph.id);
            if outline.is_none_or(|outline| outline.draw(settings, self).is_err()) {
                return Err("this font is damaged (a glyph cannot be read)".into());
            }
            if self.path.len() > MOST_SEGMENTS {
                return Err("the glyphs of this text are too intricate".into());
            }
        }
        Ok(())
    }
}

impl OutlinePen for GlyphTracer {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to(self.x + x, self.y - y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to(self.x + x, self.y - y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32) {
        let (x, y) = (self.x, self.y);
        self.path.quad_to(x + x1, y - y1, x + x2, y - y2);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x3: f32, y3: f32) {
        let (x, y) = (self.x, self.y);
        (self.path).cubic_to(x + x1, y - y1, x + x2, y - y2, x + x3, y - y3);
    }

    fn close(&mut self) {
        self.path.close();
    }
}
