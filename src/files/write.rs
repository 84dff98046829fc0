//! Writing files whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::FileError;
use super::destination::{Destination, duplicate, is_file_of, is_same_file, require_writable};
use super::draft::{Draft, DraftLock};

/// A file being written beside its destination, which it replaces only on [`Self::commit`].
///
/// A descriptor, a device or a pipe cannot be replaced, so it is written directly.
pub(crate) struct StagedFile {
    path: PathBuf,
    writer: BufWriter<File>,
    draft: Option<Draft>,
}

impl StagedFile {
    pub fn create(path: &Path) -> Result<Self, FileError> {
        let (file, draft) = Destination::of(path)
            .and_then(|destination| open(path, destination))
            .map_err(failure_of(path))?;
        Ok(Self { path: path.to_owned(), writer: BufWriter::new(file), draft })
    }

    /// Words an error that came from writing to this file.
    pub fn failure(&self, error: &io::Error) -> FileError {
        FileError::io(&self.path, "write", error)
    }

    /// Puts the files in place, once every one of them is wholly on disk.
    pub fn commit(files: impl IntoIterator<Item = Self>) -> Result<(), FileError> {
        let mut drafts = Vec::new();
        for mut file in files {
            file.flush_to_disk().map_err(|error| file.failure(&error))?;
            drafts.extend(file.draft.map(|draft| (file.path, draft)));
        }
        let mut lock = DraftLock::take();
        let mut linked = Vec::new();
        for (path, draft) in drafts {
            linked.push((draft.link(&mut lock).map_err(failure_of(&path))?, path));
        }
        linked
            .into_iter()
            .try_for_each(|(draft, path)| draft.replace_destination().map_err(failure_of(&path)))
    }

    fn flush_to_disk(&mut self) -> io::Result<()> {
        self.writer.flush()?;
        self.draft.as_ref().map_or(Ok(()), |draft| draft.file().sync_data())
    }
}

impl Write for StagedFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

fn failure_of(path: &Path) -> impl Fn(io::Error) -> FileError {
    move |error| FileError::io(path, "write", &error)
}

fn open(path: &Path, destination: Destination) -> io::Result<(File, Option<Draft>)> {
    let path = match destination {
        Destination::Descriptor(number) => return Ok((duplicate(number)?, None)),
        Destination::Device => return Ok((OpenOptions::new().append(true).open(path)?, None)),
        Destination::File(path) => path,
    };
    let existing = fs::metadata(&path).ok();
    existing.as_ref().map_or(Ok(()), |existing| require_writable(&path, existing))?;
    let draft = Draft::new(path)?;
    if let Some(existing) = existing {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Members may keep a file's group, but only the superuser may keep another's file theirs.
            _ = fchown(draft.file(), None, Some(existing.gid()));
            _ = fchown(draft.file(), Some(existing.uid()), None);
        }
        draft.file().set_permissions(existing.permissions())?;
    }
    Ok((draft.file().try_clone()?, Some(draft)))
}

/// Writes one file, whole or not at all.
pub fn write_file(path: &Path, content: impl AsRef<[u8]>) -> Result<(), FileError> {
    write_files(&[(path, content.as_ref())])
}

/// Writes several files that belong together; if one cannot be written, none is replaced.
pub fn write_files(files: &[(&Path, &[u8])]) -> Result<(), FileError> {
    let stage = |&(path, content): &(&Path, &[u8])| {
        let mut file = StagedFile::create(path)?;
        // Flushing now keeps the order of outputs that share a stream.
        file.write_all(content).and_then(|()| file.flush()).map_err(failure_of(path))?;
        Ok(file)
    };
    StagedFile::commit(files.iter().map(stage).collect::<Result<Vec<_>, FileError>>()?)
}

/// Writes a file under the first free one of `name(1)`, `name(2)` and so on, which share a folder,
/// and returns that name.
pub fn write_new_file(
    name: impl Fn(u32) -> PathBuf,
    content: impl AsRef<[u8]>,
) -> Result<PathBuf, FileError> {
    let write = || {
        let draft = Draft::new(std::path::absolute(name(1))?)?;
        draft.file().write_all(content.as_ref())?;
        draft.file().sync_data()?;
        let mut lock = DraftLock::take();
        draft.link(&mut lock)?.take_free_name((1..).map(&name))
    };
    write().map_err(failure_of(&name(1)))
}

/// Refuses, before any work is done, an output that cannot be made or that would destroy an input,
/// another output or what this process prints.
pub fn check_outputs(outputs: &[&Path], inputs: &[&Path]) -> Result<(), FileError> {
    let is_replaced = |path: &Path| matches!(Destination::of(path), Ok(Destination::File(_)));
    for (index, &output) in outputs.iter().enumerate() {
        let destination = Destination::of(output).map_err(failure_of(output))?;
        let refuse = |cause: &str| Err(FileError::new(output, cause));
        if inputs.iter().any(|input| is_same_file(input, output)) {
            return refuse("this output would overwrite an input");
        }
        // Outputs may share a stream, where one follows the other.
        let clashes = |other: &&Path| {
            is_same_file(other, output) && (is_replaced(other) || is_replaced(output))
        };
        if outputs[..index].iter().any(clashes) {
            return refuse("two outputs would be written to this one file");
        }
        for (stream, name) in [(Handle::stdout(), "/dev/stdout"), (Handle::stderr(), "/dev/stderr")]
        {
            if is_replaced(output) && is_file_of(output, stream) {
                return refuse(&format!(
                    "this output would replace what is printed to the same file; name {name} to \
                     write there"
                ));
            }
        }
        // Opening a pipe would wait for its reader, and closing it would send the reader away.
        if destination != Destination::Device {
            open(output, destination).map_err(failure_of(output))?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_failed_file_leaves_the_others_as_they_were() {
        let folder = tempfile::tempdir().unwrap();
        let (old, impossible) = (folder.path().join("old"), folder.path().join("missing/new"));
        write_file(&old, "before").unwrap();
        assert!(write_files(&[(&old, b"after"), (&impossible, b"")]).is_err());
        assert_eq!(fs::read_to_string(&old).unwrap(), "before");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn an_input_is_recognised_under_another_spelling() {
        let folder = tempfile::tempdir().unwrap();
        let [input, other, alias] = ["in", "out", "sub/../in"].map(|name| folder.path().join(name));
        fs::create_dir(folder.path().join("sub")).unwrap();
        write_file(&input, "").unwrap();
        assert!(check_outputs(&[&alias], &[&input]).is_err());
        assert!(check_outputs(&[&other, &other], &[&input]).is_err());
        assert_eq!(check_outputs(&[&other], &[&input]), Ok(()));
        assert!(!other.exists());
    }

    #[test]
    fn a_new_file_passes_over_the_names_that_are_taken() {
        let folder = tempfile::tempdir().unwrap();
        let name = |number: u32| folder.path().join(number.to_string());
        assert_eq!(write_new_file(name, "first"), Ok(name(1)));
        assert_eq!(write_new_file(name, "second"), Ok(name(2)));
        assert_eq!(fs::read_to_string(name(1)).unwrap(), "first");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}
