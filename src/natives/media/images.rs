//! The natives of `Image`, apart from text.
//!
//! An image is a record of its width, its height and a string of its pixels, so the collector and
//! the memory limit see all of it. `Image` checks that a window is open before it draws.

use std::io;

use super::{decoding, read_whole, write_whole};
use crate::graphics::canvas::{Canvas, Colour, Point, Size, channels};
use crate::graphics::image::blend::blit;
use crate::graphics::image::placement::Placement;
use crate::graphics::image::resize::resize;
use crate::graphics::image::{
    Bitmap, Raster, RasterMut, Rgba, codec, demultiply, image_size, premultiply,
};
use crate::graphics::studio::Studio;
use crate::heap::{Heap, Word};
use crate::natives::arrays::ensure_room;
use crate::runtime::{Raise, Runtime};

/// What a decoder holds at most, in copies of the picture.
const COPIES_WHILE_DECODING: usize = 3;

natives! {
    [Environment]
    fn image_load(rt: &mut Runtime, name: &[u8]) -> Result<Word, Raise> {
        let file = read_whole(rt, name)?;
        let size = decoding(name, || codec::measure(&file))?;
        make_room(rt, size, COPIES_WHILE_DECODING)?;
        let bitmap = decoding(name, || codec::decode(&file))?;
        Ok(image_value(&mut rt.heap, bitmap.raster()))
    }

    [World]
    fn image_save(rt: &mut Runtime, image: Word, name: &[u8]) -> Result<(), Raise> {
        let image = raster(&rt.heap, image);
        make_room(rt, image.size, 2)?;
        write_whole(name, codec::encode_png(image).map_err(io::Error::from))
    }

    [Arguments, checks(width, height)]
    fn image_blank(rt: &mut Runtime, width: i64, height: i64) -> Result<Word, Raise> {
        let size = new_size(rt, "init", width, height)?;
        Ok(image_value(&mut rt.heap, Bitmap::transparent(size).raster()))
    }

    [Arguments, changes(pixels)]
    fn image_set_pixel(rt: &mut Runtime, pixels: Word, index: i64, colour: i64, opacity: i64) {
        let [red, green, blue] = channels(colour as Colour);
        let opacity = if colour < 0 { 0 } else { opacity.clamp(0, 255) as u8 };
        rt.heap.bytes_mut(pixels).as_chunks_mut().0[index as usize] = premultiply([red, green, blue, opacity]);
    }

    // `0xAARRGGBB`
    [Arguments]
    fn image_pixel(_: &mut Runtime, pixels: &[u8], index: i64) -> i64 {
        let [red, green, blue, opacity] = demultiply(pixels.as_chunks().0[index as usize]);
        u32::from_be_bytes([opacity, red, green, blue]).into()
    }

    // The rectangle is inside the image.
    [Arguments, accidents]
    fn image_part(rt: &mut Runtime, image: Word, x: i64, y: i64, width: i64, height: i64) -> Result<Word, Raise> {
        let (size, whole) = (new_size(rt, "sub", width, height)?, raster(&rt.heap, image));
        let top = whole.size.height - y as usize - size.height;
        let rows = (top..top + size.height).map(|row| &whole.row(row)[x as usize..][..size.width]);
        let pixels = &rows.collect::<Vec<_>>().concat();
        Ok(image_value(&mut rt.heap, Raster { size, pixels }))
    }

    [Arguments, checks(width, height)]
    fn image_scale(rt: &mut Runtime, image: Word, width: i64, height: i64, is_smooth: bool) -> Result<Word, Raise> {
        let scaled = resize(raster(&rt.heap, image), new_size(rt, "scale", width, height)?, is_smooth);
        Ok(image_value(&mut rt.heap, scaled.raster()))
    }

    // The result is just large enough, wherever the pose has its centre.
    [Arguments, checks(pose)]
    fn image_turn(rt: &mut Runtime, image: Word, pose: Word, is_smooth: bool) -> Result<Word, Raise> {
        let mut placement = placement("rotate", pose, is_smooth)?;
        let [width, height] = placement.bounds().map(f64::ceil);
        let mut turned = Bitmap::transparent(new_size(rt, "rotate", width as i64, height as i64)?);
        placement.centre = [width / 2.0, height / 2.0];
        placement.draw(&mut turned.raster_mut(), raster(&rt.heap, image));
        Ok(image_value(&mut rt.heap, turned.raster()))
    }

    [World]
    fn image_draw(rt: &mut Runtime, image: Word, x: i64, y: i64) {
        draw(rt, image, |canvas, image| {
            let top_left = canvas.flip(Point::new(x, y.saturating_add(image.size.height as i64 - 1)));
            blit(&mut RasterMut::of_canvas(canvas), image, top_left);
        });
    }

    [World, checks(pose)]
    fn image_place(rt: &mut Runtime, image: Word, pose: Word, is_smooth: bool) -> Result<(), Raise> {
        let placement = placement("place", pose, is_smooth)?;
        let reduced = placement.reduced(raster(&rt.heap, image));
        draw(rt, image, |canvas, image| {
            placement.draw(&mut RasterMut::of_canvas(canvas), reduced.as_ref().map_or(image, Bitmap::raster));
        });
        Ok(())
    }

    [Environment, accidents]
    fn image_capture(rt: &mut Runtime, _: ()) -> Result<Word, Raise> {
        let scene = rt.services.get::<Studio>(&rt.options).scene();
        let canvas = scene.screen.remembered();
        let size = image_size(canvas.width(), canvas.height()).map_err(|why| invalid("capture", &why))?;
        ensure_room(&rt.heap, canvas.pixmap.data().len())?;
        Ok(image_value(&mut rt.heap, Raster { size, pixels: canvas.pixmap.data().as_chunks().0 }))
    }
}

pub(super) fn image_value(heap: &mut Heap, image: Raster) -> Word {
    let [width, height] = [image.size.width, image.size.height].map(|side| Word::int(side as i64));
    let pixels = heap.string(image.pixels.as_flattened());
    heap.block(0, &[width, height, pixels])
}

/// Fails unless that many pictures of this size fit in memory.
pub(super) fn make_room(rt: &Runtime, size: Size, copies: usize) -> Result<(), Raise> {
    rt.interrupts.check()?;
    let bytes = size.width * size.height * size_of::<Rgba>();
    ensure_room(&rt.heap, copies * bytes)
}

fn raster(heap: &Heap, image: Word) -> Raster<'_> {
    let [width, height] = [0, 1].map(|field| image.field(field).as_int() as usize);
    Raster {
        size: Size { width, height },
        pixels: heap.bytes(image.field(2)).as_chunks().0,
    }
}

fn new_size(rt: &Runtime, caller: &str, width: i64, height: i64) -> Result<Size, Raise> {
    let size = image_size(width, height).map_err(|why| invalid(caller, &why))?;
    make_room(rt, size, 2).map(|()| size)
}

/// From a `pose` of `Image`, which is a record of floats.
fn placement(caller: &str, pose: Word, is_smooth: bool) -> Result<Placement, Raise> {
    if !pose.numbers().all(f64::is_finite) {
        return Err(invalid(caller, "a number is infinite or nan"));
    }
    let [x, y, width, height, degrees, opacity] = std::array::from_fn(|field| pose.number(field));
    Ok(Placement {
        centre: [x, y],
        extent: [width, height],
        degrees,
        opacity: (opacity * 255.0 + 0.5) as u8,
        is_smooth,
    })
}

fn draw(rt: &mut Runtime, image: Word, paint: impl Fn(&mut Canvas, Raster)) {
    let (instant, image) = (rt.instant(), raster(&rt.heap, image));
    let studio = rt.services.get::<Studio>(&rt.options);
    studio.draw(instant, |canvas, _| paint(canvas, image));
}

fn invalid(caller: &str, why: &str) -> Raise {
    Raise::invalid_argument(format!("Image.{caller}: {why}"))
}
