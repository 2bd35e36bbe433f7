//! Drawing a picture scaled, turned, flipped or faded.
//!
//! The centre of each pixel of the target is traced back to a point of the picture. A turn by right
//! angles that lands on whole pixels moves them and changes none.

use std::ops::Range;

use super::blend::over;
use super::resize::resize;
use super::{Bitmap, Raster, RasterMut, Rgba, times};
use crate::graphics::canvas::Size;

/// Where and how a picture is drawn. Its numbers are finite.
#[derive(Clone, Copy)]
pub struct Placement {
    /// In pixels from the lower left corner of the target, to the right and upward.
    pub centre: [f64; 2],
    /// The width and the height that it is given before it is turned. A negative one flips it.
    pub extent: [f64; 2],
    /// Anticlockwise.
    pub degrees: f64,
    pub opacity: u8,
    pub is_smooth: bool,
}

impl Placement {
    /// The width and the height of the upright box around it.
    pub fn bounds(&self) -> [f64; 2] {
        let [sine, cosine] = sine_and_cosine(self.degrees).map(f64::abs);
        let [width, height] = self.extent.map(f64::abs);
        [
            width * cosine + height * sine,
            width * sine + height * cosine,
        ]
    }

    /// A smaller copy to draw instead, if drawing would otherwise skip pixels of the picture.
    pub fn reduced(&self, source: Raster) -> Option<Bitmap> {
        let [width, height] = self.extent.map(|side| side.abs().ceil() as i64);
        let size = Size::new(width, height).filter(|_| self.is_smooth)?;
        (2 * size.width < source.size.width || 2 * size.height < source.size.height)
            .then(|| resize(source, size, true))
    }

    pub fn draw(&self, target: &mut RasterMut, source: Raster) {
        if self.extent.contains(&0.0) {
            return;
        }
        let ([sine, cosine], [width, height]) = (sine_and_cosine(self.degrees), self.bounds());
        let columns = covered(self.centre[0], width, target.size.width);
        for y in covered(self.centre[1], height, target.size.height) {
            let up = y as f64 + 0.5 - self.centre[1];
            let row = target.row(target.size.height - 1 - y);
            for x in columns.clone() {
                let right = x as f64 + 0.5 - self.centre[0];
                let unturned = [right * cosine + up * sine, up * cosine - right * sine];
                if let Some(pixel) = self.sample(source, unturned) {
                    row[x] = over(pixel, row[x]);
                }
            }
        }
    }

    /// What shows at that distance from the centre, along the picture's own axes.
    #[inline(always)]
    fn sample(&self, source: Raster, [right, up]: [f64; 2]) -> Option<Rgba> {
        let (width, height) = (source.size.width as f64, source.size.height as f64);
        let x = width / 2.0 + right * (width / self.extent[0]);
        let y = height / 2.0 - up * (height / self.extent[1]);
        if !self.is_smooth {
            let is_inside = (0.0..width).contains(&x) && (0.0..height).contains(&y);
            return is_inside.then(|| faded(source.row(y as usize)[x as usize], self.opacity));
        }
        // The part of the target's pixel that is inside the picture's edges.
        let inside = |offset: f64, side: f64| {
            ((side.abs() + 1.0) / 2.0 - offset.abs()).clamp(0.0, side.abs().min(1.0))
        };
        let share = inside(right, self.extent[0]) * inside(up, self.extent[1]);
        let opacity = (share * f64::from(self.opacity) + 0.5) as u8;
        (opacity > 0).then(|| faded(interpolate(source, x, y), opacity))
    }
}

/// The pixels that a length around that centre touches.
fn covered(centre: f64, length: f64, room: usize) -> Range<usize> {
    let inside = |at: f64| (at as usize).min(room);
    inside(centre - length / 2.0 - 1.0)..inside(centre + length / 2.0 + 2.0)
}

#[inline(always)]
fn faded(pixel: Rgba, opacity: u8) -> Rgba {
    match opacity {
        u8::MAX => pixel,
        _ => pixel.map(|channel| times(channel, opacity)),
    }
}

/// The mean of the four pixels around a point, by their nearness. The edges go on outwards.
#[inline(always)]
fn interpolate(source: Raster, x: f64, y: f64) -> Rgba {
    let around = |at: f64, length: usize| {
        let fine = (((at - 0.5) * 256.0 + 0.5) as u32).min((length as u32 - 1) * 256);
        let first = fine as usize / 256;
        (first, (first + 1).min(length - 1), fine % 256)
    };
    let (left, right, across) = around(x, source.size.width);
    let (top, bottom, down) = around(y, source.size.height);
    let (top, bottom) = (source.row(top), source.row(bottom));
    std::array::from_fn(|channel| {
        let along = |row: &[Rgba]| {
            u32::from(row[left][channel]) * (256 - across) + u32::from(row[right][channel]) * across
        };
        ((along(top) * (256 - down) + along(bottom) * down + (1 << 15)) >> 16) as u8
    })
}

/// By their series, since C libraries differ in the last digit. Right angles are exact.
fn sine_and_cosine(degrees: f64) -> [f64; 2] {
    let degrees = degrees % 360.0;
    let quarters = (degrees / 90.0).round();
    let angle = (degrees - 90.0 * quarters).to_radians();
    let (mut sine, mut cosine) = (1.0, 1.0);
    for n in (1..=9).rev().map(|term| f64::from(2 * term)) {
        sine = 1.0 - sine * angle * angle / (n * (n + 1.0));
        cosine = 1.0 - cosine * angle * angle / (n * (n - 1.0));
    }
    sine *= angle;
    match (quarters as i64).rem_euclid(4) {
        0 => [sine, cosine],
        1 => [cosine, -sine],
        2 => [-sine, -cosine],
        _ => [-cosine, sine],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_agree_with_the_c_library() {
        for degrees in (-8000..8000).map(|tenths| f64::from(tenths) / 10.0) {
            let ([sine, cosine], angle) = (sine_and_cosine(degrees), degrees.to_radians());
            assert!((sine - angle.sin()).abs() < 1e-14, "{degrees}");
            assert!((cosine - angle.cos()).abs() < 1e-14, "{degrees}");
        }
        assert_eq!(sine_and_cosine(-270.0), [1.0, 0.0]);
    }
}
