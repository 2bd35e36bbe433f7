//! Text, in the fixed-width Latin-1 fonts that embedded-graphics carries.
//!
//! The first font is 6 by 13 pixels, the `fixed` of X11, so labels fit where OCaml programs put
//! them. Sizes beyond the largest font magnify a smaller one.

use std::convert::Infallible;

use embedded_graphics::mono_font::{MonoFont, MonoTextStyle, iso_8859_1 as fonts};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::{
    DrawTarget, OriginDimensions, Pixel, {self as eg},
};
use embedded_graphics::text::Baseline;
use embedded_graphics::text::renderer::TextRenderer;

use super::canvas::{Canvas, Colour, Point};

const REGULAR: &[&MonoFont] = &[
    &fonts::FONT_4X6,
    &fonts::FONT_5X8,
    &fonts::FONT_6X10,
    &fonts::FONT_6X12,
    &fonts::FONT_6X13,
    &fonts::FONT_7X14,
    &fonts::FONT_9X15,
    &fonts::FONT_9X18,
    &fonts::FONT_10X20,
];
const BOLD: &[&MonoFont] = &[
    &fonts::FONT_6X13_BOLD,
    &fonts::FONT_7X14_BOLD,
    &fonts::FONT_9X15_BOLD,
    &fonts::FONT_9X18_BOLD,
];
const USUAL_HEIGHT: i64 = 13;
const GREATEST_HEIGHT: i64 = 2000;

#[derive(Clone, Copy)]
pub struct Font {
    glyphs: &'static MonoFont<'static>,
    scale: i64,
    is_bold: bool,
}

impl Default for Font {
    fn default() -> Font {
        Font::nearest(USUAL_HEIGHT, false)
    }
}

impl Font {
    /// Reads the height and the weight in an X11 name, such as `9x15bold` or
    /// `-*-fixed-medium-r-*--20-*`. Any other name gives the usual font.
    pub fn named(name: &str) -> Font {
        let number = |text: &str| {
            text.split(|c: char| !c.is_ascii_digit())
                .next()?
                .parse()
                .ok()
        };
        let height = match name.strip_prefix('-') {
            Some(fields) => fields.split('-').find_map(number),
            None => name.rsplit(['x', '-']).next().and_then(number),
        };
        // A larger number is in tenths of a point.
        let height = height.map(|height: i64| if height >= 100 { height / 10 } else { height });
        Font::nearest(
            height.filter(|&height| height > 0).unwrap_or(USUAL_HEIGHT),
            name.contains("bold"),
        )
    }

    pub fn with_height(self, height: i64) -> Font {
        Font::nearest(height, self.is_bold)
    }

    fn nearest(height: i64, is_bold: bool) -> Font {
        let height = height.clamp(1, GREATEST_HEIGHT);
        let fitted = |&glyphs: &&'static MonoFont<'static>| {
            let natural = i64::from(glyphs.character_size.height);
            let scale = if natural < 12 {
                1
            } else {
                (height + natural / 2) / natural
            };
            Font {
                glyphs,
                scale: scale.max(1),
                is_bold,
            }
        };
        let family = if is_bold { BOLD } else { REGULAR };
        let best = family
            .iter()
            .map(fitted)
            .min_by_key(|font| (font.height() - height).abs() + font.scale);
        best.expect("a family has fonts")
    }

    pub fn height(self) -> i64 {
        i64::from(self.glyphs.character_size.height) * self.scale
    }

    pub fn width(self, text: &str) -> i64 {
        i64::from(self.glyphs.character_size.width) * self.scale * text.chars().count() as i64
    }

    /// `corner` is the lower left of the text, in the program's coordinates.
    pub fn draw(self, canvas: &mut Canvas, colour: Colour, corner: Point, text: &str) {
        let origin = canvas.flip(Point {
            y: corner.y + self.height() - 1,
            ..corner
        });
        let visible = (canvas.width() - origin.x).max(0) / self.width(" ") + 1;
        let end = text.char_indices().nth(visible as usize);
        let text = end.map_or(text, |(end, _)| &text[..end]);
        let style = MonoTextStyle::new(self.glyphs, BinaryColor::On);
        let mut stamp = Stamp {
            canvas,
            colour,
            origin,
            scale: self.scale,
        };
        let Ok(_) = style.draw_string(text, eg::Point::zero(), Baseline::Top, &mut stamp);
    }
}

/// Reads UTF-8, or else Latin-1. Control characters become spaces.
pub fn decode(bytes: &[u8]) -> String {
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    match str::from_utf8(bytes) {
        Ok(text) => text.chars().map(printable).collect(),
        Err(_) => bytes.iter().map(|&byte| printable(byte.into())).collect(),
    }
}

/// Puts the dots of glyphs on a canvas as squares.
struct Stamp<'a> {
    canvas: &'a mut Canvas,
    colour: Colour,
    origin: Point,
    scale: i64,
}

impl OriginDimensions for Stamp<'_> {
    fn size(&self) -> eg::Size {
        eg::Size::new_equal(i32::MAX as u32)
    }
}

impl DrawTarget for Stamp<'_> {
    type Color = BinaryColor;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<BinaryColor>>>(
        &mut self,
        dots: I,
    ) -> Result<(), Infallible> {
        for Pixel(dot, _) in dots {
            let x = self.origin.x + i64::from(dot.x) * self.scale;
            let y = self.origin.y + i64::from(dot.y) * self.scale;
            let far_corner = Point {
                x: x + self.scale - 1,
                y: y + self.scale - 1,
            };
            self.canvas.fill(Point { x, y }, far_corner, self.colour);
        }
        Ok(())
    }
}
