//! A grid of opaque pixels.
//!
//! Rows count down from the top here; only `Canvas::flip` knows that programs count up from the
//! bottom. Whatever falls outside the grid is dropped.

use tiny_skia::{Pixmap, PremultipliedColorU8};

/// `0xRRGGBB`.
pub type Colour = u32;

pub const WHITE: Colour = 0xFF_FFFF;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Point {
    pub x: i64,
    pub y: i64,
}

impl Point {
    /// Further out than any canvas, and near enough that no arithmetic on points overflows.
    pub const FARTHEST: i64 = 1 << 22;

    pub fn new(x: i64, y: i64) -> Point {
        let near = |n: i64| n.clamp(-Point::FARTHEST, Point::FARTHEST);
        Point {
            x: near(x),
            y: near(y),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub width: usize,
    pub height: usize,
}

impl Size {
    pub const LONGEST_SIDE: usize = 16384;

    /// `None` unless both sides are from 1 to `LONGEST_SIDE`.
    pub fn new(width: i64, height: i64) -> Option<Size> {
        let side = |n| {
            usize::try_from(n)
                .ok()
                .filter(|n| (1..=Size::LONGEST_SIDE).contains(n))
        };
        Some(Size {
            width: side(width)?,
            height: side(height)?,
        })
    }
}

#[derive(Clone)]
pub struct Canvas {
    pub pixmap: Pixmap,
}

impl Canvas {
    pub fn new(size: Size) -> Canvas {
        let pixmap = Pixmap::new(size.width as u32, size.height as u32);
        let mut canvas = Canvas {
            pixmap: pixmap.expect("a size has no zero side"),
        };
        canvas.clear();
        canvas
    }

    pub fn size(&self) -> Size {
        Size {
            width: self.pixmap.width() as usize,
            height: self.pixmap.height() as usize,
        }
    }

    pub fn width(&self) -> i64 {
        self.pixmap.width().into()
    }

    pub fn height(&self) -> i64 {
        self.pixmap.height().into()
    }

    /// Converts a program's point to the canvas's, or back.
    pub fn flip(&self, point: Point) -> Point {
        Point {
            x: point.x,
            y: self.height() - 1 - point.y,
        }
    }

    pub fn clear(&mut self) {
        self.pixmap.data_mut().fill(u8::MAX);
    }

    pub fn get(&self, x: i64, y: i64) -> Option<Colour> {
        self.index(x, y)
            .map(|index| colour_of(self.pixmap.pixels()[index]))
    }

    pub fn set(&mut self, x: i64, y: i64, colour: Colour) {
        if let Some(index) = self.index(x, y) {
            self.pixmap.pixels_mut()[index] = pixel_of(colour);
        }
    }

    /// Both corners are included.
    pub fn fill(&mut self, top_left: Point, bottom_right: Point, colour: Colour) {
        let (width, pixel) = (self.width(), pixel_of(colour));
        let (left, right) = (top_left.x.max(0), bottom_right.x.min(width - 1));
        if left > right {
            return;
        }
        for y in top_left.y.max(0)..=bottom_right.y.min(self.height() - 1) {
            let row = &mut self.pixmap.pixels_mut()[(y * width) as usize..];
            row[left as usize..=right as usize].fill(pixel);
        }
    }

    /// Row by row from the top.
    pub fn colours(&self) -> impl Iterator<Item = Colour> {
        self.pixmap.pixels().iter().map(|&pixel| colour_of(pixel))
    }

    /// Keeps the picture attached to the lower left corner.
    pub fn resize(&mut self, size: Size) {
        let old = std::mem::replace(self, Canvas::new(size));
        let kept = old.size().width.min(size.width);
        let old_rows = old.pixmap.pixels().rchunks(old.size().width);
        for (row, old_row) in self
            .pixmap
            .pixels_mut()
            .rchunks_mut(size.width)
            .zip(old_rows)
        {
            row[..kept].copy_from_slice(&old_row[..kept]);
        }
    }

    fn index(&self, x: i64, y: i64) -> Option<usize> {
        let is_inside = (0..self.width()).contains(&x) && (0..self.height()).contains(&y);
        is_inside.then(|| (y * self.width() + x) as usize)
    }
}

pub fn channels(colour: Colour) -> [u8; 3] {
    let [_, red, green, blue] = colour.to_be_bytes();
    [red, green, blue]
}

fn pixel_of(colour: Colour) -> PremultipliedColorU8 {
    let [red, green, blue] = channels(colour);
    tiny_skia::ColorU8::from_rgba(red, green, blue, u8::MAX).premultiply()
}

fn colour_of(pixel: PremultipliedColorU8) -> Colour {
    u32::from_be_bytes([0, pixel.red(), pixel.green(), pixel.blue()])
}
