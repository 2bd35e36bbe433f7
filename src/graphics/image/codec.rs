//! PNG and JPEG files. What a file holds says which it is, whatever its name.
//!
//! [`measure`] reads only the headers, so that a size can be refused before anything is decoded.
//! An error is a reason for the user, without the file's name.

use std::fmt::Display;
use std::io::Cursor;

use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::{Bitmap, Raster, Rgba, demultiply, image_size, premultiply};
use crate::graphics::canvas::Size;

enum ImageFormat {
    Png,
    Jpeg,
}

/// The size as it is stored, before the picture is turned upright.
pub fn measure(file: &[u8]) -> Result<Size, String> {
    let (width, height) = match format_of(file)? {
        ImageFormat::Png => {
            let mut decoder = png::Decoder::new(Cursor::new(file));
            decoder.read_header_info().map_err(damaged_png)?.size()
        }
        ImageFormat::Jpeg => {
            let info = open_jpeg(file)?.info().unwrap_or_default();
            (info.width.into(), info.height.into())
        }
    };
    image_size(width.into(), height.into())
}

/// The picture, upright. Of an animation it is the image that a still viewer shows.
pub fn decode(file: &[u8]) -> Result<Bitmap, String> {
    let size = measure(file)?;
    let (pixels, exif) = match format_of(file)? {
        ImageFormat::Png => decode_png(file).map_err(damaged_png)?,
        ImageFormat::Jpeg => decode_jpeg(file)?,
    };
    if pixels.len() != size.width * size.height {
        return Err("this file is damaged: it has not the size that it says".into());
    }
    Ok(match exif.and_then(orientation) {
        Some(code @ 2..=8) => upright(Bitmap { size, pixels }.raster(), code),
        _ => Bitmap { size, pixels },
    })
}

pub fn encode_png(image: Raster) -> Result<Vec<u8>, png::EncodingError> {
    let (mut file, Size { width, height }) = (Vec::new(), image.size);
    let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgba);
    let plain: Vec<Rgba> = image.pixels.iter().copied().map(demultiply).collect();
    let mut writer = encoder.write_header()?;
    writer.write_image_data(plain.as_flattened())?;
    writer.finish()?;
    Ok(file)
}

fn format_of(file: &[u8]) -> Result<ImageFormat, String> {
    let other = match file {
        [0x89, b'P', b'N', b'G', ..] => return Ok(ImageFormat::Png),
        [0xFF, 0xD8, ..] => return Ok(ImageFormat::Jpeg),
        [] => return Err("this file is empty".into()),
        [b'G', b'I', b'F', b'8', ..] => "GIF",
        [b'B', b'M', ..] => "BMP",
        _ if file.get(8..12) == Some(b"WEBP") => "WebP",
        _ => return Err("this is not a PNG or JPEG file".into()),
    };
    Err(format!("this is a {other} file; save it as PNG or JPEG"))
}

/// The pixels, and the EXIF data if there is any.
type DecodedImage = (Vec<Rgba>, Option<Vec<u8>>);

fn decode_png(file: &[u8]) -> Result<DecodedImage, png::DecodingError> {
    let mut decoder = png::Decoder::new(Cursor::new(file));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let mut reader = decoder.read_info()?;
    let mut bytes = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let frame = reader.next_frame(&mut bytes)?;
    let pixels = bytes[..frame.buffer_size()].chunks_exact(frame.color_type.samples());
    let exif = reader.info().exif_metadata.as_deref().map(<[u8]>::to_vec);
    Ok((pixels.map(pixel_of).collect(), exif))
}

fn decode_jpeg(file: &[u8]) -> Result<DecodedImage, String> {
    let mut decoder = open_jpeg(file)?;
    let bytes = decoder.decode().map_err(damaged_jpeg)?;
    let channels = decoder
        .output_colorspace()
        .map_or(3, |space| space.num_components());
    let pixels = bytes.chunks_exact(channels).map(pixel_of).collect();
    Ok((pixels, decoder.exif().cloned()))
}

fn open_jpeg(file: &[u8]) -> Result<JpegDecoder<ZCursor<&[u8]>>, String> {
    // Without its code for particular processors, whose rounding need not be the same.
    let options = DecoderOptions::default()
        .set_use_unsafe(false)
        .set_strict_mode(false)
        .set_max_width(usize::MAX)
        .set_max_height(usize::MAX)
        .jpeg_set_out_colorspace(ColorSpace::RGB);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(file), options);
    decoder.decode_headers().map_err(damaged_jpeg)?;
    // Stray bytes between headers lose nothing, but missing pixels must not be made up.
    decoder.set_options(options.set_strict_mode(true));
    Ok(decoder)
}

fn pixel_of(channels: &[u8]) -> Rgba {
    match *channels {
        [grey] => [grey, grey, grey, u8::MAX],
        [grey, opacity] => premultiply([grey, grey, grey, opacity]),
        [red, green, blue] => [red, green, blue, u8::MAX],
        [red, green, blue, opacity] => premultiply([red, green, blue, opacity]),
        _ => [0; 4],
    }
}

/// How the camera was held, as EXIF numbers it. Notes that cannot be read do not spoil a picture.
fn orientation(exif: Vec<u8>) -> Option<u32> {
    let notes = exif::Reader::new().continue_on_error(true).read_raw(exif);
    let notes = notes.or_else(|error| error.distill_partial_result(drop));
    let notes = notes.ok()?;
    let field = notes.get_field(exif::Tag::Orientation, exif::In::PRIMARY)?;
    field.value.get_uint(0)
}

fn upright(stored: Raster, orientation: u32) -> Bitmap {
    let Size { width, height } = stored.size;
    let is_transposed = orientation >= 5;
    let mut result = Bitmap::transparent(Size {
        width: if is_transposed { height } else { width },
        height: if is_transposed { width } else { height },
    });
    for (y, row) in result.pixels.chunks_mut(result.size.width).enumerate() {
        for (x, pixel) in row.iter_mut().enumerate() {
            let (x, y) = if is_transposed { (y, x) } else { (x, y) };
            let (x, y) = match orientation {
                2 | 8 => (width - 1 - x, y),
                3 | 7 => (width - 1 - x, height - 1 - y),
                4 | 6 => (x, height - 1 - y),
                _ => (x, y),
            };
            *pixel = stored.row(y)[x];
        }
    }
    result
}

fn damaged_png(error: png::DecodingError) -> String {
    match error {
        png::DecodingError::IoError(_) => damaged("PNG", "it is cut short"),
        other => damaged("PNG", other),
    }
}

fn damaged_jpeg(error: impl Display) -> String {
    damaged("JPEG", error)
}

fn damaged(format: &str, detail: impl Display) -> String {
    let detail = detail.to_string();
    let detail = detail.trim().trim_matches(['"', '.']);
    format!("this {format} file is damaged or of an unknown kind ({detail})")
}
