//! Writing a file so that it is either whole or reported as failed.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use anyhow::{Context, Result};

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

/// Replaces `path` by what `write` produces. A reader, or a crash, sees the old file or the new one whole.
pub fn write_atomically(path: &Path, write: &mut dyn FnMut(&mut dyn Write) -> Result<()>) -> Result<()> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let temporary = path.with_file_name(format!(".{name}.tmp"));
    let mut fill = |path: &Path| -> Result<File> {
        let mut writer = BufWriter::with_capacity(1 << 18, File::create(path)?);
        write(&mut writer)?;
        Ok(writer.into_inner().map_err(io::IntoInnerError::into_error)?)
    };
    let mut replace = || {
        // A device or a pipe, such as /dev/stdout, must not be renamed over.
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) || path.is_symlink() {
            return Ok(sync(&fill(path)?)?);
        }
        fs::create_dir_all(path.parent().unwrap_or(path))?;
        sync(&fill(&temporary)?)?;
        anyhow::Ok(fs::rename(&temporary, path)?)
    };
    replace()
        .inspect_err(|_| _ = fs::remove_file(&temporary))
        .with_context(|| format!("cannot write {}", path.display()))
}
