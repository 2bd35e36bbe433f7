//! Pictures with transparency: reading and saving them, resampling them, and setting text.
//!
//! A pixel is four bytes, red, green, blue and opacity, and its colour is already multiplied by its
//! opacity. Rows count down from the top, as a canvas's do. Only integers and correctly rounded
//! operations on floats are used, so every processor gives the same bytes.

pub mod blend;
pub mod codec;
pub mod lettering;
pub mod placement;
pub mod resize;
pub mod typeface;

use super::canvas::{Canvas, Size};

pub type Rgba = [u8; 4];

/// 8192 by 8192.
pub const MOST_PIXELS: usize = 1 << 26;

/// Pixels that are only read. There are as many as the size says.
#[derive(Clone, Copy)]
pub struct Raster<'a> {
    pub size: Size,
    pub pixels: &'a [Rgba],
}

/// Pixels that are drawn on.
pub struct RasterMut<'a> {
    pub size: Size,
    pub pixels: &'a mut [Rgba],
}

pub struct Bitmap {
    pub size: Size,
    pub pixels: Vec<Rgba>,
}

impl<'a> Raster<'a> {
    pub fn row(self, y: usize) -> &'a [Rgba] {
        &self.pixels[y * self.size.width..][..self.size.width]
    }
}

impl RasterMut<'_> {
    pub fn of_canvas(canvas: &mut Canvas) -> RasterMut<'_> {
        RasterMut {
            size: canvas.size(),
            pixels: canvas.pixmap.data_mut().as_chunks_mut().0,
        }
    }

    pub fn row(&mut self, y: usize) -> &mut [Rgba] {
        &mut self.pixels[y * self.size.width..][..self.size.width]
    }
}

impl Bitmap {
    pub fn transparent(size: Size) -> Bitmap {
        Bitmap {
            size,
            pixels: vec![[0; 4]; size.width * size.height],
        }
    }

    pub fn raster(&self) -> Raster<'_> {
        Raster {
            size: self.size,
            pixels: &self.pixels,
        }
    }

    pub fn raster_mut(&mut self) -> RasterMut<'_> {
        RasterMut {
            size: self.size,
            pixels: &mut self.pixels,
        }
    }
}

/// That size, or why no image can have it.
pub fn image_size(width: i64, height: i64) -> Result<Size, String> {
    let size = Size::new(width, height).filter(|size| size.width * size.height <= MOST_PIXELS);
    size.ok_or_else(|| {
        format!(
            "an image cannot be {width} by {height} pixels: a side has from 1 to {}, and the whole \
             at most {MOST_PIXELS}",
            Size::LONGEST_SIDE
        )
    })
}

/// `a × b / 255`, rounded to the nearest.
#[inline(always)]
pub fn times(a: u8, b: u8) -> u8 {
    let product = u32::from(a) * u32::from(b) + 128;
    ((product * 257) >> 16) as u8
}

pub fn premultiply([red, green, blue, opacity]: Rgba) -> Rgba {
    [red, green, blue, u8::MAX].map(|channel| times(channel, opacity))
}

/// `premultiply` gives the pixel back exactly.
pub fn demultiply([red, green, blue, opacity]: Rgba) -> Rgba {
    let whole = u32::from(opacity).max(1);
    let plain = |channel: u8| ((u32::from(channel) * 255 + whole / 2) / whole).min(255) as u8;
    [plain(red), plain(green), plain(blue), opacity]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_product_is_rounded_and_can_be_undone() {
        for (a, b) in (0..=255).flat_map(|a| (0..=255).map(move |b| (a, b))) {
            let exact = f64::from(a) * f64::from(b) / 255.0;
            assert_eq!(f64::from(times(a, b)), exact.round());
            let pixel = premultiply([a, 0, 255, b]);
            assert_eq!(premultiply(demultiply(pixel)), pixel);
        }
    }
}
