//! Replacing a file safely, for the crates that save solutions and pictures. It is not public API.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, ErrorKind};
use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// A longer chain of symbolic links is a loop. Linux has the same limit.
const MOST_LINKS: usize = 40;

/// The extension of a name, in lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Says that an `error` concerns the file at `path`.
pub fn in_file(error: Error, path: &Path) -> Error {
    let cause = match error {
        Error::File { cause, .. } => cause,
        other => io::Error::new(ErrorKind::InvalidData, other.to_string()),
    };
    Error::File { path: Some(path.to_owned()), cause }
}

/// Creates the folder that `path` is in, if it is missing.
pub fn create_folder_of(path: &Path) -> io::Result<()> {
    // Only a shell expands `~`, and a folder of that name invites `rm -r ~`.
    if path.starts_with("~") {
        let message =
            "the path starts with `~`, which only a shell expands; spell out the home folder";
        return Err(io::Error::new(ErrorKind::InvalidInput, message));
    }
    fs::create_dir_all(folder_of(path))
}

/// Writes a file beside its place and then moves it there, so a failure leaves the old one whole.
pub fn replace(path: &Path, write: impl FnOnce(&mut BufWriter<&File>) -> Result<()>) -> Result<()> {
    let fill = |file: &File| {
        let mut writer = BufWriter::new(file);
        write(&mut writer)?;
        Ok(writer.into_inner().map(|_| ()).map_err(|error| error.into_error())?)
    };
    let replace = || -> Result<()> {
        create_folder_of(path)?;
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            // A pipe or a device has no contents to keep, and must stay what it is.
            return fill(&OpenOptions::new().write(true).open(path)?);
        }
        let target = follow_links(path)?;
        let draft = tempfile::Builder::new()
            .prefix(".kdv-")
            .make_in(folder_of(&target), |name| File::create_new(name))?;
        if let Some(old) = old {
            check_writable(&target, &old)?;
            draft.as_file().set_permissions(old.permissions())?;
        }
        fill(draft.as_file())?;
        draft.as_file().sync_all()?;
        draft.persist(&target).map_err(|error| error.error)?;
        Ok(sync_folder(folder_of(&target))?)
    };
    replace().map_err(|error| in_file(error, path))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Where a chain of links ends, whether or not there is a file.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(target) => path = folder_of(&path).join(target),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("the symbolic links form a loop; mend them, or save under another name"))
}

/// Moving a file needs only the right to write its folder, so the file's own is checked here.
fn check_writable(path: &Path, file: &fs::Metadata) -> io::Result<()> {
    if file.permissions().readonly() {
        let message = "the file is read-only; make it writable, or save under another name";
        return Err(io::Error::new(ErrorKind::PermissionDenied, message));
    }
    OpenOptions::new().write(true).open(path).map(|_| ())
}

/// Makes a new name outlast a power cut, on systems that can open and sync a folder.
fn sync_folder(folder: &Path) -> io::Result<()> {
    use ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        Err(cause) if matches!(cause.kind(), InvalidInput | PermissionDenied | Unsupported) => {
            Ok(())
        }
        outcome => outcome,
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn no_folder_is_named_after_the_home_folder() {
        let error = replace(Path::new("~/run.npz"), |_| Ok(())).unwrap_err();
        assert!(error.to_string().contains("home folder") && !Path::new("~").exists());
    }

    #[test]
    fn a_write_that_fails_halfway_leaves_only_the_old_file() -> Result<()> {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("picture.png");
        fs::write(&path, "old")?;
        let outcome = replace(&path, |file| {
            file.write_all(&[0; 100_000])?;
            Err(io::Error::from(ErrorKind::StorageFull).into())
        });
        assert!(outcome.is_err());
        assert_eq!((fs::read(&path)?, fs::read_dir(&folder)?.count()), (b"old".into(), 1));
        Ok(())
    }
}
