//! Bytes that travel inside an executable.
//!
//! They follow its last section, which loaders ignore, with their length in 8 bytes and a mark. On
//! macOS that would break the signature, so they get a section of their own, and the file is signed
//! again.

use std::io;

const GONE: &str = "its program is gone, as it is after `strip`";

#[cfg(not(target_os = "macos"))]
const MAGIC: [u8; 8] = *b"rml\0pack";

#[cfg(not(target_os = "macos"))]
pub fn attach(mut executable: Vec<u8>, payload: Vec<u8>) -> io::Result<Vec<u8>> {
    let length = (payload.len() as u64).to_le_bytes();
    executable.extend(payload);
    executable.extend([length, MAGIC].as_flattened());
    Ok(executable)
}

/// What was attached to the running executable. The inner error says that the file is damaged, and
/// the outer that it cannot be opened.
#[cfg(not(target_os = "macos"))]
pub fn own() -> io::Result<io::Result<Vec<u8>>> {
    use std::io::{Read, Seek, SeekFrom};

    let read = |mut file: std::fs::File| {
        let mut trailer = [[0; 8]; 2];
        let end = file.seek(SeekFrom::End(-16))?;
        file.read_exact(trailer.as_flattened_mut())?;
        let [length, MAGIC] = trailer else {
            return Err(io::Error::other(GONE));
        };
        let (length, mut payload) = (u64::from_le_bytes(length), Vec::new());
        file.seek(SeekFrom::Start(end.saturating_sub(length)))?;
        file.take(length).read_to_end(&mut payload)?;
        Ok(payload)
    };
    std::fs::File::open(super::process::own_executable()?).map(read)
}

#[cfg(target_os = "macos")]
const SECTION: &str = "rml";

#[cfg(target_os = "macos")]
pub fn attach(executable: Vec<u8>, payload: Vec<u8>) -> io::Result<Vec<u8>> {
    let mut signed = Vec::new();
    libsui::Macho::from(executable)
        .and_then(|file| file.write_section(SECTION, payload))
        .and_then(|file| file.build_and_sign(&mut signed))
        .map_err(|error| io::Error::other(error.to_string()))?;
    Ok(signed)
}

#[cfg(target_os = "macos")]
pub fn own() -> io::Result<io::Result<Vec<u8>>> {
    let payload = libsui::find_section(SECTION)?;
    Ok(payload
        .map(<[u8]>::to_vec)
        .ok_or_else(|| io::Error::other(GONE)))
}
