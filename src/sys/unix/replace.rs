//! Replacing a file so that, however the process ends, the old one or the new is whole and nothing
//! else is left.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::Path;

use super::flavour::{link, make_room, open_unnamed};

/// `old` is the file whose owner and permissions are to be kept. A new file gets what the umask
/// allows, and so does an executable.
pub fn replace(
    path: &Path,
    folder: &Path,
    content: &mut (impl Read + Seek),
    old: Option<Metadata>,
    is_executable: bool,
) -> io::Result<()> {
    let mut options = OpenOptions::new();
    options
        .write(true)
        .mode(if is_executable { 0o777 } else { 0o666 });
    let mut fill = |mut file: &File| -> io::Result<bool> {
        if let Some(old) = &old {
            if fchown(file, Some(old.uid()), Some(old.gid())).is_err() {
                return Ok(false);
            }
            file.set_permissions(old.permissions())?;
        }
        content.rewind()?;
        io::copy(content, &mut file)?;
        file.sync_all().map(|()| true)
    };
    // Where the file system allows, the draft has no name until it is whole.
    let unnamed = open_unnamed(&options, folder);
    if let Some(file) = &unnamed
        && !fill(file)?
    {
        return overwrite(path, content);
    }
    let _held = HeldSignals::new();
    let mut drafts = tempfile::Builder::new();
    drafts.prefix(".rml-").suffix(".tmp");
    let linked = unnamed.and_then(|file| drafts.make_in(folder, |name| link(&file, name)).ok());
    let draft = match linked {
        Some(draft) => draft.into_temp_path(),
        None => {
            let draft = drafts.make_in(folder, |name| options.create_new(true).open(name))?;
            if !fill(draft.as_file())? {
                return overwrite(path, content);
            }
            draft.into_temp_path()
        }
    };
    draft.persist(path)?;
    // Not every file system can sync a folder.
    File::open(folder).and_then(|folder| folder.sync_all()).ok();
    Ok(())
}

/// Someone else's file keeps its owner only if it is written in place. It is made long enough
/// first, so that a full disk spoils nothing.
fn overwrite(path: &Path, content: &mut (impl Read + Seek)) -> io::Result<()> {
    let _held = HeldSignals::new();
    let mut file = fs::OpenOptions::new().write(true).open(path)?;
    let length = content.seek(SeekFrom::End(0))?;
    if !make_room(&file, length) {
        return Err(io::ErrorKind::StorageFull.into());
    }
    content.rewind()?;
    io::copy(content, &mut file)?;
    file.set_len(length)?;
    file.sync_all()
}

/// Signals to this thread wait until it is dropped.
struct HeldSignals(libc::sigset_t);

impl HeldSignals {
    fn new() -> HeldSignals {
        // SAFETY: both sets are initialised before they are read.
        unsafe {
            let (mut all, mut before) = (std::mem::zeroed(), std::mem::zeroed());
            libc::sigfillset(&mut all);
            libc::pthread_sigmask(libc::SIG_BLOCK, &all, &mut before);
            HeldSignals(before)
        }
    }
}

impl Drop for HeldSignals {
    fn drop(&mut self) {
        // SAFETY: the set is the mask that this thread had.
        unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &self.0, std::ptr::null_mut()) };
    }
}
