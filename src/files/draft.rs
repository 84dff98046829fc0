//! A file that is still being written, which no signal leaves behind.
//!
//! On Linux a draft has no name until it is whole, so it vanishes with the process. Other systems,
//! and network file systems, need a hidden name, which [`discard_drafts`] removes.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

/// The names that drafts may still have.
static NAMES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The right to name and rename drafts. A signal that ends the process waits for it, so files that
/// are put in place under one lock appear together.
#[derive(Debug)]
pub struct DraftLock(MutexGuard<'static, Vec<PathBuf>>);

impl DraftLock {
    pub(super) fn take() -> Self {
        Self(NAMES.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Calls `make` with a new hidden name in the folder of `destination`.
    fn name_beside<T>(
        &mut self,
        destination: &Path,
        make: impl FnMut(&Path) -> io::Result<T>,
    ) -> io::Result<(T, TempPath)> {
        let made =
            tempfile::Builder::new().prefix(".qipm-").make_in(folder_of(destination), make)?;
        self.0.retain(|name| name.exists());
        self.0.push(made.path().to_owned());
        Ok(made.into_parts())
    }
}

/// Removes the drafts of a process that is about to end, which should hold the lock until it has.
#[must_use]
pub fn discard_drafts() -> DraftLock {
    let mut lock = DraftLock::take();
    lock.0.drain(..).for_each(|name| _ = fs::remove_file(name));
    lock
}

/// The next content of `destination`, in the same folder. Dropping it discards it.
pub(super) struct Draft {
    destination: PathBuf,
    file: File,
    name: Option<TempPath>,
}

impl Draft {
    /// Starts a draft of `destination`, which must be absolute and no link.
    pub fn new(destination: PathBuf) -> io::Result<Self> {
        match unnamed::create(folder_of(&destination)) {
            Some(file) => Ok(Self { destination, file, name: None }),
            None => Self::named(destination),
        }
    }

    fn named(destination: PathBuf) -> io::Result<Self> {
        let (file, name) =
            DraftLock::take().name_beside(&destination, |name| File::create_new(name))?;
        Ok(Self { destination, file, name: Some(name) })
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    /// Gives the draft a hidden name if it has none, which is the last step that needs disk space.
    pub fn link(self, lock: &mut DraftLock) -> io::Result<LinkedDraft> {
        let Self { destination, file, name } = self;
        let name = match name {
            Some(name) => name,
            None => lock.name_beside(&destination, |name| unnamed::link(&file, name))?.1,
        };
        Ok(LinkedDraft { destination, name })
    }
}

/// A whole draft under its hidden name, which is one rename from its place.
pub(super) struct LinkedDraft {
    destination: PathBuf,
    name: TempPath,
}

impl LinkedDraft {
    pub fn replace_destination(self) -> io::Result<()> {
        Ok(self.name.persist(self.destination)?)
    }

    /// Takes the first of `names` that is free, even if other processes are trying the same ones.
    pub fn take_free_name(mut self, names: impl Iterator<Item = PathBuf>) -> io::Result<PathBuf> {
        for name in names {
            match self.name.persist_noclobber(&name) {
                Err(taken) if taken.error.kind() == ErrorKind::AlreadyExists => {
                    self.name = taken.path;
                }
                result => return Ok(result.map(|()| name)?),
            }
        }
        Err(ErrorKind::AlreadyExists.into())
    }
}

fn folder_of(destination: &Path) -> &Path {
    destination.parent().expect("the absolute path of a file has a folder")
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::{self, File, OpenOptions};
    use std::io;
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::OpenOptionsExt;
    use std::path::{Path, PathBuf};

    use nix::fcntl::{AT_FDCWD, AtFlags, OFlag};

    /// Creates an unnamed file, unless the file system has none, or there is no `/proc` to name one
    /// through.
    pub fn create(folder: &Path) -> Option<File> {
        let file =
            OpenOptions::new().write(true).custom_flags(OFlag::O_TMPFILE.bits()).open(folder);
        file.ok().filter(|file| fs::metadata(in_proc(file)).is_ok())
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        let follow = AtFlags::AT_SYMLINK_FOLLOW;
        Ok(nix::unistd::linkat(AT_FDCWD, &in_proc(file), AT_FDCWD, name, follow)?)
    }

    fn in_proc(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub fn create(_folder: &Path) -> Option<File> {
        None
    }

    pub fn link(_file: &File, _name: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_named_draft_is_listed_for_removal_and_then_takes_its_place() {
        let folder = tempfile::tempdir().unwrap();
        let listing = || -> Vec<_> {
            fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path()).collect()
        };
        let destination = folder.path().join("out");
        let draft = Draft::named(destination.clone()).unwrap();
        draft.file().write_all(b"whole").unwrap();
        let mut lock = DraftLock::take();
        assert!(matches!(&listing()[..], [hidden] if lock.0.contains(hidden)));

        draft.link(&mut lock).unwrap().replace_destination().unwrap();
        assert_eq!(fs::read_to_string(&destination).unwrap(), "whole");
        assert_eq!(listing(), [destination]);
    }
}
