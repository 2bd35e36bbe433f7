//! The natives of `Image` for text.
//!
//! A font is a list of numbers of faces. A face stays until the run ends, and files with the same
//! contents share one, so loading a font again takes no more memory.

use super::images::{image_value, make_room};
use super::{decoding, read_whole};
use crate::graphics::canvas::Colour;
use crate::graphics::image::lettering::Lettering;
use crate::graphics::image::typeface::Typeface;
use crate::heap::Word;
use crate::natives::arrays::ensure_room;
use crate::runtime::{Options, Raise, Runtime, Service};

const LARGEST_EM: i64 = 4096;

/// Each with the name of its file.
struct LoadedFaces(Vec<(Vec<u8>, Typeface)>);

impl Service for LoadedFaces {
    fn start(_: &Options) -> LoadedFaces {
        LoadedFaces(Vec::new())
    }
}

natives! {
    [Environment]
    fn font_load(rt: &mut Runtime, name: &[u8]) -> Result<i64, Raise> {
        let file = read_whole(rt, name)?;
        let LoadedFaces(faces) = rt.services.get(&rt.options);
        if let Some(number) = faces.iter().position(|(_, face)| face.file() == file) {
            return Ok(number as i64);
        }
        ensure_room(&rt.heap, file.len() + faces.iter().map(|(_, face)| face.file().len()).sum::<usize>())?;
        faces.push((name.to_vec(), decoding(name, || Typeface::new(file))?));
        Ok(faces.len() as i64 - 1)
    }

    [Environment]
    fn font_measure(rt: &mut Runtime, font: Word, em: i64, text: &[u8]) -> Result<Word, Raise> {
        let (lettering, _) = lay_out(rt, font, em, text)?;
        Ok(rt.heap.block(0, &[lettering.box_width, lettering.box_height].map(Word::int)))
    }

    // The image, and where its lower left corner is from that of the text's box.
    [Environment]
    fn font_paint(rt: &mut Runtime, font: Word, em: i64, colour: i64, text: &[u8]) -> Result<Word, Raise> {
        let (lettering, names) = lay_out(rt, font, em, text)?;
        make_room(rt, lettering.size, 2)?;
        let bitmap = decoding(&names, || Ok(lettering.paint(colour as Colour)))?;
        let bottom = lettering.box_height - lettering.corner.y - lettering.size.height as i64;
        let image = image_value(&mut rt.heap, bitmap.raster());
        Ok(rt.heap.block(0, &[image, Word::int(lettering.corner.x), Word::int(bottom)]))
    }
}

/// Also gives the names of the font's files, for a message.
fn lay_out(
    rt: &mut Runtime,
    font: Word,
    em: i64,
    text: &[u8],
) -> Result<(Lettering, Vec<u8>), Raise> {
    if !(1..=LARGEST_EM).contains(&em) {
        let message = format!("Image: the size of a text is from 1 to {LARGEST_EM}, not {em}");
        return Err(Raise::invalid_argument(message));
    }
    ensure_room(&rt.heap, 2 * text.len())?;
    let text: String = match str::from_utf8(text) {
        Ok(text) => text.into(),
        Err(_) => text.iter().copied().map(char::from).collect(),
    };
    let LoadedFaces(loaded) = rt.service();
    let find = |number: Word| loaded.get(number.as_int() as usize);
    let found: Option<Vec<_>> = font.elements().map(find).collect();
    let found = found.ok_or_else(|| Raise::invalid_argument("Image: a font of another run"))?;
    let (names, faces): (Vec<&[u8]>, Vec<&Typeface>) =
        found.iter().map(|(name, face)| (&name[..], face)).unzip();
    let names = names.join(&b", "[..]);
    let lettering = decoding(&names, || Lettering::new(&faces, em as f32, &text))?;
    Ok((lettering, names))
}
