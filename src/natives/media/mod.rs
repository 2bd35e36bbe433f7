//! The natives of `Image` and `Sound`, and what they share: reading a file, and surviving a decoder.
//!
//! A file that cannot be used raises `Failure "NAME: reason"`, which each module turns into its own
//! `Error`.

mod fonts;
mod images;
mod sound;

use std::fmt::Display;
use std::path::Path;
use std::{fs, io, thread};

pub use sound::finish_sound;

use super::Native;
use super::arrays::ensure_room;
use super::system::reason;
use crate::runtime::{Asset, Raise, Runtime};
use crate::sys::files::{os_text, write_atomically};

pub const IMAGE_NATIVES: &[Native] = images::NATIVES;
pub const FONT_NATIVES: &[Native] = fonts::NATIVES;
pub const SOUND_NATIVES: &[Native] = sound::NATIVES;

/// The name of the threads on which a panic only means that a file is damaged.
pub const DECODER_THREAD: &str = "rml decoder";

const LARGEST_FILE: u64 = 1 << 30;
const NO_FILE: &str = "this is not an ordinary file";

/// All that an asset or a file holds. A device or a pipe, which may never end, is refused.
fn read_whole(rt: &Runtime, name: &[u8]) -> Result<Vec<u8>, Raise> {
    let (given, unreadable) = (os_text(name), |error| refusal(name, reason(&error)));
    let path = match super::assets::find(&rt.options, Path::new(&given)) {
        Some(Asset::Bytes(bytes)) => {
            return ensure_room(&rt.heap, bytes.len()).map(|()| bytes.into());
        }
        Some(Asset::Folder) => return Err(refusal(name, NO_FILE)),
        Some(Asset::File(path)) => path,
        None => Path::new(&given).to_path_buf(),
    };
    let file = fs::metadata(&path).map_err(unreadable)?;
    if !file.is_file() {
        return Err(refusal(name, NO_FILE));
    } else if file.len() > LARGEST_FILE {
        return Err(refusal(name, "this file is larger than 1 GiB"));
    }
    ensure_room(&rt.heap, file.len() as usize)?;
    fs::read(&path).map_err(unreadable)
}

fn write_whole(name: &[u8], contents: io::Result<Vec<u8>>) -> Result<(), Raise> {
    let written = contents.and_then(|bytes| write_atomically(Path::new(&os_text(name)), &bytes));
    written.map_err(|error| refusal(name, reason(&error)))
}

/// Runs code that interprets a file, on a thread of its own. It then has a whole stack, however
/// deep the program is, and a panic ends only that thread.
fn decoding<T: Send>(
    name: &[u8],
    work: impl FnOnce() -> Result<T, String> + Send,
) -> Result<T, Raise> {
    let outcome = thread::scope(|scope| {
        let builder = thread::Builder::new().name(DECODER_THREAD.into());
        let decoder = builder.spawn_scoped(scope, work);
        let ended = decoder.map_err(|error| reason(&error))?.join();
        ended.unwrap_or_else(|_| Err("this file is damaged".into()))
    });
    outcome.map_err(|why| refusal(name, why))
}

fn refusal(name: &[u8], why: impl Display) -> Raise {
    Raise::failure([name, b": ", why.to_string().as_bytes()].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_in_a_decoder_names_the_file() {
        let outcome = decoding::<()>(b"a.png", || panic!("out of bounds"));
        let Err(Raise::Predefined(_, Some(message))) = outcome else {
            panic!("{outcome:?}");
        };
        assert_eq!(&*message, b"a.png: this file is damaged");
    }
}
