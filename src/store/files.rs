//! Writing a file so that it is either whole or reported as failed, and telling whether it has changed.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::Result;
use sha2::{Digest as _, Sha256};

use crate::system::lock;

/// Forces the data out, which is when a network file system reports a full quota. One that has no such call is
/// taken at its word.
pub fn sync(file: &File) -> io::Result<()> {
    #[cfg(unix)]
    const LACKS_THE_CALL: &[i32] = &[libc::ENOTSUP, libc::EOPNOTSUPP, libc::ENOSYS, libc::EINVAL, libc::ENOTTY];
    #[cfg(not(unix))]
    const LACKS_THE_CALL: &[i32] = &[];
    match file.sync_data() {
        Err(error) if error.kind() == ErrorKind::Unsupported => Ok(()),
        Err(error) if error.raw_os_error().is_some_and(|code| LACKS_THE_CALL.contains(&code)) => Ok(()),
        result => result,
    }
}

/// The temporary files that are being written, or `None` once no more may be made.
static TEMPORARIES: Mutex<Option<Vec<PathBuf>>> = Mutex::new(Some(Vec::new()));

/// Removes the files that are half written, for a process that is about to die of a signal.
pub fn remove_temporaries() {
    for path in lock(&TEMPORARIES).take().unwrap_or_default() {
        let _ = fs::remove_file(path);
    }
}

fn create_temporary(path: &Path) -> io::Result<File> {
    let mut temporaries = lock(&TEMPORARIES);
    let temporaries = temporaries.as_mut().ok_or(ErrorKind::Interrupted)?;
    temporaries.push(path.into());
    File::create(path)
}

/// Replaces `path` by what `write` produces. A reader, or a crash, sees the old file or the new one whole.
pub fn write_atomically(path: &Path, write: &mut dyn FnMut(&mut dyn Write) -> Result<()>) -> Result<()> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let temporary = path.with_file_name(format!(".{name}.tmp"));
    let mut fill = |file: File| -> Result<File> {
        let mut writer = BufWriter::with_capacity(1 << 18, file);
        write(&mut writer)?;
        Ok(writer.into_inner().map_err(io::IntoInnerError::into_error)?)
    };
    let mut replace = || {
        // A device or a pipe, such as /dev/stdout, must not be renamed over.
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) || path.is_symlink() {
            return Ok(sync(&fill(File::create(path)?)?)?);
        }
        fs::create_dir_all(path.parent().unwrap_or(path))?;
        sync(&fill(create_temporary(&temporary)?)?)?;
        anyhow::Ok(fs::rename(&temporary, path)?)
    };
    let result = replace();
    if result.is_err() {
        let _ = fs::remove_file(&temporary);
    }
    if let Some(temporaries) = lock(&TEMPORARIES).as_mut() {
        temporaries.retain(|other| *other != temporary);
    }
    // An error of `write` that is not about the file speaks for itself.
    result.map_err(|error| {
        if error.is::<io::Error>() { error.context(format!("cannot write {}", path.display())) } else { error }
    })
}

pub type Digest = [u8; 32];

pub fn digest_of_text(text: &str) -> Digest {
    Sha256::digest(text).into()
}

/// `None` if there is no such regular file, or it cannot be read.
pub fn digest_of_file(path: &Path) -> Option<Digest> {
    path.is_file().then(|| fs::read(path).ok()).flatten().map(|bytes| Sha256::digest(bytes).into())
}

/// Whether both files can be read and are equal. They may be larger than the memory.
pub fn have_same_bytes(one: &Path, other: &Path) -> bool {
    let compare = || -> io::Result<bool> {
        let mut one = BufReader::new(File::open(one)?);
        let mut other = BufReader::new(File::open(other)?);
        loop {
            let ours = one.fill_buf()?;
            let theirs = other.fill_buf()?;
            let length = ours.len().min(theirs.len());
            if length == 0 || ours[..length] != theirs[..length] {
                return Ok(ours == theirs);
            }
            one.consume(length);
            other.consume(length);
        }
    };
    compare().unwrap_or(false)
}
