//! A picture at another size.
//!
//! A smooth one is filtered along each axis with a triangle that is as wide as the larger of an old
//! pixel and a new one, so that in a reduction every old pixel counts.

use super::{Bitmap, Raster, Rgba};
use crate::graphics::canvas::Size;

/// The old pixels that make a new one along one axis, and the share of each. The shares add up to 1.
struct Taps {
    first: usize,
    shares: Vec<f32>,
}

pub fn resize(source: Raster, size: Size, is_smooth: bool) -> Bitmap {
    let taps = if is_smooth { triangle } else { nearest };
    let along = |old: usize, new: usize| (0..new).map(move |at| taps(at, old, new));
    let columns: Vec<Taps> = along(source.size.width, size.width).collect();
    let mut line = vec![[0.0; 4]; source.size.width];
    let mut pixels: Vec<Rgba> = Vec::with_capacity(size.width * size.height);
    for rows in along(source.size.height, size.height) {
        line.fill([0.0; 4]);
        for (y, &share) in (rows.first..).zip(&rows.shares) {
            for (sum, pixel) in line.iter_mut().zip(source.row(y)) {
                add(sum, pixel.map(f32::from), share);
            }
        }
        pixels.extend(columns.iter().map(|taps| {
            let mut sum = [0.0; 4];
            for (&pixel, &share) in line[taps.first..].iter().zip(&taps.shares) {
                add(&mut sum, pixel, share);
            }
            sum.map(|channel| (channel + 0.5) as u8)
        }));
    }
    Bitmap { size, pixels }
}

#[inline(always)]
fn add(sum: &mut [f32; 4], pixel: [f32; 4], share: f32) {
    for (sum, channel) in sum.iter_mut().zip(pixel) {
        *sum += channel * share;
    }
}

fn nearest(at: usize, old: usize, new: usize) -> Taps {
    Taps {
        first: (2 * at + 1) * old / (2 * new),
        shares: vec![1.0],
    }
}

fn triangle(at: usize, old: usize, new: usize) -> Taps {
    let ratio = old as f64 / new as f64;
    let (centre, reach) = ((at as f64 + 0.5) * ratio, ratio.max(1.0));
    let span = (centre - reach + 0.5) as usize..((centre + reach + 0.5) as usize).min(old);
    let weight = |pixel: usize| (reach - (pixel as f64 + 0.5 - centre).abs()).max(0.0);
    let total: f64 = span.clone().map(weight).sum();
    Taps {
        first: span.start,
        shares: span.map(|pixel| (weight(pixel) / total) as f32).collect(),
    }
}
