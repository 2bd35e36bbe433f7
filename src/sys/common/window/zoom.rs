//! Enlarging a picture for a dense screen.

use crate::sys::window::ShownPicture;

const WHITE: u32 = 0xff_ffff;

/// How many quarters of a screen's pixel one of the picture's is wide.
#[derive(Clone, Copy)]
pub struct Zoom(usize);

impl Zoom {
    /// X11 guesses factors such as 1.08 from the size of the screen, which would only blur.
    pub fn near(factor: f64) -> Zoom {
        Zoom(((factor * 4.0).round() as usize).max(4))
    }

    pub fn enlarge(self, length: usize) -> u32 {
        ((length * self.0 + 2) / 4) as u32
    }

    pub fn shrink(self, length: u32) -> usize {
        (length as usize * 4 + self.0 / 2) / self.0
    }

    pub fn pixel_at(self, position: f64) -> i64 {
        (position * 4.0 / self.0 as f64).floor() as i64
    }

    /// A pixel of the screen that two of the picture share gets a part of each.
    pub fn paint(self, picture: &ShownPicture, screen: &mut [u32], width: usize) {
        let row = |index: usize| {
            picture
                .pixels
                .get(index * picture.width..(index + 1) * picture.width)
                .unwrap_or_default()
        };
        let at = |row: &[u32], index: usize| row.get(index).copied().unwrap_or(WHITE);
        let columns: Vec<(usize, u32)> = (0..width).map(|x| self.source_of(x)).collect();
        for (y, line) in screen.chunks_exact_mut(width).enumerate() {
            let (y, lower_share) = self.source_of(y);
            let (upper, lower) = (row(y), row(y + 1));
            if self.0 == 4 {
                let (covered, rest) = line.split_at_mut(upper.len().min(width));
                covered.copy_from_slice(&upper[..covered.len()]);
                rest.fill(WHITE);
                continue;
            }
            for (pixel, &(x, right_share)) in line.iter_mut().zip(&columns) {
                let along = |row| mix(at(row, x), || at(row, x + 1), right_share);
                *pixel = mix(along(upper), || along(lower), lower_share);
            }
        }
    }

    /// The picture's pixel where the screen's starts, and how many quarters belong to the next.
    fn source_of(self, position: usize) -> (usize, u32) {
        let index = position * 4 / self.0;
        (
            index,
            (position * 4 + 4).saturating_sub((index + 1) * self.0) as u32,
        )
    }
}

fn mix(first: u32, second: impl FnOnce() -> u32, quarters: u32) -> u32 {
    if quarters == 0 {
        return first;
    }
    let second = second();
    let part =
        |mask: u32| ((first & mask) * (4 - quarters) + (second & mask) * quarters) >> 2 & mask;
    part(0xff_00ff) | part(0xff00)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn painted(factor: f64, width: usize, height: usize) -> Vec<u32> {
        let picture = ShownPicture {
            pixels: vec![0x80_0000, 0x40],
            width: 2,
        };
        let mut screen = vec![1; width * height];
        Zoom::near(factor).paint(&picture, &mut screen, width);
        screen
    }

    #[test]
    fn a_picture_is_enlarged_by_area() {
        assert_eq!(
            painted(1.08, 3, 2),
            [0x80_0000, 0x40, WHITE, WHITE, WHITE, WHITE]
        );
        assert_eq!(painted(2.0, 3, 2), [0x80_0000, 0x80_0000, 0x40].repeat(2));
        assert_eq!(painted(1.5, 3, 1), [0x80_0000, 0x40_0020, 0x40]);
    }

    #[test]
    fn a_size_comes_back_from_the_screen_as_it_was() {
        for (quarters, length) in
            (4..13).flat_map(|quarters| (1..50).map(move |length| (quarters, length)))
        {
            assert_eq!(
                Zoom(quarters).shrink(Zoom(quarters).enlarge(length)),
                length
            );
        }
    }
}
