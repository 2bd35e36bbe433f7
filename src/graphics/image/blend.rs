//! Laying one picture over another, pixel for pixel.
//!
//! The loops are plain enough for the compiler to turn them into the vector instructions that
//! every processor of its kind has. The result is that of [`over`] on each pixel.

use super::{Raster, RasterMut, Rgba, times};
use crate::graphics::canvas::Point;

/// How many pixels of a row are blended at a time.
const RUN: usize = 64;

/// What falls outside the target is dropped.
pub fn blit(target: &mut RasterMut, source: Raster, top_left: Point) {
    let clip = |start: i64, length: usize, room: usize| {
        let inside = |at: i64| at.clamp(0, room as i64) as usize;
        inside(start)..inside(start + length as i64)
    };
    let columns = clip(top_left.x, source.size.width, target.size.width);
    if columns.is_empty() {
        return;
    }
    let skipped = (columns.start as i64 - top_left.x) as usize;
    let mut clearness = [0; RUN];
    for y in clip(top_left.y, source.size.height, target.size.height) {
        let above = &source.row((y as i64 - top_left.y) as usize)[skipped..][..columns.len()];
        let below = &mut target.row(y)[columns.clone()];
        for (below, above) in below.chunks_mut(RUN).zip(above.chunks(RUN)) {
            blend_run(below, above, &mut clearness);
        }
    }
}

#[inline(always)]
pub fn over(above: Rgba, below: Rgba) -> Rgba {
    std::array::from_fn(|at| above[at].wrapping_add(times(below[at], !above[3])))
}

/// A pixel is two lanes of 16 bits, each with two channels that are scaled in turn. `clearness`
/// gets, for each lane, how much of what is below shows through.
#[inline]
fn blend_run(below: &mut [Rgba], above: &[Rgba], clearness: &mut [u32]) {
    let mut any_clearness = 0;
    for (both_lanes, &pixel) in clearness.iter_mut().zip(above) {
        let left = !u32::from_le_bytes(pixel) >> 24;
        *both_lanes = left | left << 16;
        any_clearness |= left;
    }
    if any_clearness == 0 {
        return below.copy_from_slice(above);
    }
    let below = below.as_flattened_mut().as_chunks_mut().0;
    let lanes = below.iter_mut().zip(above.as_flattened().as_chunks().0);
    for ((below, &above), &left) in lanes.zip(bytemuck::cast_slice::<u32, u16>(clearness)) {
        let scaled = |channel: u16| ((u32::from(channel * left + 128) * 257) >> 16) as u16;
        let lane = u16::from_le_bytes(*below);
        let kept = scaled(lane & 0xFF) | scaled(lane >> 8) << 8;
        *below = kept.wrapping_add(u16::from_le_bytes(above)).to_le_bytes();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graphics::canvas::Size;
    use crate::graphics::image::{Bitmap, premultiply};

    fn noise(random: &mut fastrand::Rng) -> Bitmap {
        let size = Size::new(random.i64(1..150), random.i64(1..6)).unwrap();
        let mut bitmap = Bitmap::transparent(size);
        (bitmap.pixels).fill_with(|| premultiply(random.u32(..).to_le_bytes()));
        bitmap
    }

    #[test]
    fn a_blit_is_over_on_each_pixel_that_both_have() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let (mut target, source) = (noise(&mut random), noise(&mut random));
            let corner = Point::new(random.i64(-152..152), random.i64(-7..7));
            let mut expected = target.pixels.clone();
            for (index, pixel) in expected.iter_mut().enumerate() {
                let x = ((index % target.size.width) as i64 - corner.x) as usize;
                let y = ((index / target.size.width) as i64 - corner.y) as usize;
                if x < source.size.width && y < source.size.height {
                    *pixel = over(source.raster().row(y)[x], *pixel);
                }
            }
            blit(&mut target.raster_mut(), source.raster(), corner);
            assert_eq!(target.pixels, expected);
        }
    }
}
