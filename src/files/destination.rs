//! What the path of an output leads to, and whether it may be written.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use same_file::Handle;

/// Where the bytes of an output go.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Destination {
    /// The regular file at the end of any links, which need not exist yet. It is replaced whole.
    File(PathBuf),
    /// One of this process's descriptors, such as `/dev/stdout`. Whoever opened it has chosen the
    /// file and the position, so it is written through and never opened again.
    Descriptor(i32),
    /// A device, a pipe or another process's descriptor, which can only be appended to.
    Device,
}

impl Destination {
    pub fn of(path: &Path) -> io::Result<Self> {
        // The system goes first, since it refuses loops and links that are not ours to follow.
        match fs::metadata(path) {
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
            Ok(found) if found.is_dir() => return Err(a_folder()),
            _ => {}
        }
        let path = std::path::absolute(path)?;
        let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        let (Some(folder), Some(name), false) = (path.parent(), path.file_name(), names_folder)
        else {
            return Err(a_folder());
        };
        let folder = folder.canonicalize()?;
        if folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd") {
            fs::symlink_metadata(&path)?;
            let is_ours =
                fs::canonicalize("/proc/self").ok().is_none_or(|us| folder.starts_with(us));
            let number = name.to_str().and_then(|name| name.parse().ok()).filter(|_| is_ours);
            return Ok(number.map_or(Self::Device, Self::Descriptor));
        }
        let path = folder.join(name);
        match fs::symlink_metadata(&path) {
            Ok(found) if found.is_symlink() => Self::of(&folder.join(fs::read_link(&path)?)),
            Ok(found) if !found.is_file() => Ok(Self::Device),
            _ => Ok(Self::File(path)),
        }
    }
}

fn a_folder() -> io::Error {
    io::Error::other("it is a folder")
}

/// A second handle on an open descriptor, with the same position in its file.
#[cfg(unix)]
pub(super) fn duplicate(descriptor: i32) -> io::Result<File> {
    use nix::fcntl::{FcntlArg, OFlag, fcntl};

    let copy = filedescriptor::FileDescriptor::dup(&descriptor).and_then(|copy| copy.as_file());
    let file = copy.map_err(io::Error::other)?;
    let flags = OFlag::from_bits_truncate(fcntl(&file, FcntlArg::F_GETFL)?);
    if flags & OFlag::O_ACCMODE == OFlag::O_RDONLY {
        return Err(io::Error::other("it is open only for reading"));
    }
    Ok(file)
}

#[cfg(not(unix))]
pub(super) fn duplicate(_descriptor: i32) -> io::Result<File> {
    Err(ErrorKind::Unsupported.into())
}

/// Refuses to replace a file that could not be written in place, which a rename would not notice.
pub(super) fn require_writable(path: &Path, existing: &fs::Metadata) -> io::Result<()> {
    // The system lets the superuser write any file, so the permission bits are read as well.
    if existing.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    OpenOptions::new().write(true).open(path).map(drop)
}

/// Whether two paths lead to one regular file, by any links, or would once it is written.
pub(super) fn is_same_file(first: &Path, second: &Path) -> bool {
    if let (Ok(Destination::File(first)), Ok(Destination::File(second))) =
        (Destination::of(first), Destination::of(second))
        && first == second
    {
        return true;
    }
    // Only regular files are opened, because opening a pipe would wait for its other end.
    first.is_file() && second.is_file() && same_file::is_same_file(first, second).unwrap_or(false)
}

/// Whether `path` is the regular file that `stream` writes to.
pub(super) fn is_file_of(path: &Path, stream: io::Result<Handle>) -> bool {
    path.is_file()
        && stream.is_ok_and(|stream| Handle::from_path(path).is_ok_and(|file| file == stream))
}

/// Whether what is written to `path` ends up among what this process prints.
pub fn is_standard_output(path: &Path) -> bool {
    match Destination::of(path) {
        Ok(Destination::Descriptor(number)) => {
            let handle = duplicate(number).and_then(Handle::from_file);
            handle.is_ok_and(|handle| Handle::stdout().is_ok_and(|stdout| handle == stdout))
        }
        _ => is_file_of(path, Handle::stdout()),
    }
}

/// Whether `path` is the system's own name for a stream, such as `/dev/stdout` or `/dev/null`,
/// beside which no file belongs.
pub fn is_system_stream(path: &Path) -> bool {
    let folder = std::path::absolute(path).ok().and_then(|path| path.parent()?.canonicalize().ok());
    folder.is_some_and(|folder| folder.starts_with("/dev") || folder.starts_with("/proc"))
        && matches!(Destination::of(path), Ok(Destination::Descriptor(_) | Destination::Device))
}
