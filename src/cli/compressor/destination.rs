//! An open output, and the order that keeps data safe: create, write, copy attributes, sync, close,
//! rename, sync the directory, and only then remove the input.

use std::collections::BTreeMap;
use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::plan::{Plan, Target};
use super::source::Source;
use super::sparse::Holes;
use super::temporary::Temporary;
use super::{attributes, names};
use crate::cli::escape::escape;
use crate::cli::input_name::shown;
use crate::cli::report::STDOUT;
use crate::os::{self, Identity, Pipe};

const EXISTS: &str = "already exists; use -f to replace it";

/// Held to replace or remove a name: one file's output may be another's input, and must not be
/// renamed into place between the check of that input and its removal.
///
/// It holds each output that `-f` has let through, and its input. Two inputs can lead to one name, as
/// `a.huf` and `a.HUF` do, and the second output must not do away with the first.
static NAMES: Mutex<BTreeMap<Identity, Identity>> = Mutex::new(BTreeMap::new());

pub(super) struct Destination {
    /// How messages name it.
    pub name: String,
    /// Whether finishing it does away with an older file.
    pub replaces: bool,
    file: File,
    pipe: Pipe,
    holes: Option<Holes>,
    /// The file's name for now, and the one that it will take. A device or a stream has neither.
    rename: Option<(Temporary, PathBuf)>,
}

impl Destination {
    /// Opens the output for `source`, if the plan has one.
    pub fn open(source: &Source, plan: &Plan) -> Result<Option<Self>> {
        let (path, named) = match plan.target(source.path) {
            Target::Nowhere => return Ok(None),
            Target::Stdout => {
                let file = os::standard_output().context(STDOUT)?;
                return Self::in_place(STDOUT.to_owned(), file, source, plan).context(STDOUT).map(Some);
            }
            Target::Named(path) => (path.to_owned(), true),
            Target::Derived => (Self::derived_path(source, plan).with_context(|| shown(source.path))?, false),
        };
        Self::at_path(&path, named, source, plan).with_context(|| escape(&path)).map(Some)
    }

    fn derived_path(source: &Source, plan: &Plan) -> Result<PathBuf> {
        ensure!(!source.lacks_own_name(), "is not a regular file; use -c or -o to say where the output goes");
        names::derive_output(source.path, plan)
    }

    fn at_path(path: &Path, named: bool, source: &Source, plan: &Plan) -> Result<Self> {
        let name = escape(path);
        let exists = match fs::symlink_metadata(path) {
            Ok(_) => true,
            Err(error) if error.kind() == io::ErrorKind::NotFound => false,
            Err(error) if error.kind() == io::ErrorKind::InvalidFilename && !named => {
                bail!("the name is too long; use -o to choose another")
            }
            Err(error) => return Err(error.into()),
        };
        if named && let Some(file) = os::descriptor_named(path) {
            return Self::in_place(name, file, source, plan);
        }
        if exists && let Ok(metadata) = fs::metadata(path) {
            ensure!(!metadata.is_dir(), "is a directory");
            refuse_input(Identity::of_path(path, &metadata), &metadata, source, plan)?;
            if !metadata.is_file() {
                ensure!(named, "exists and is not a regular file; name it with -o to write to it");
                ensure!(
                    plan.inputs.force || !os::is_block_device(&metadata),
                    "is a block device; use -f to overwrite it"
                );
                return Self::in_place(name, OpenOptions::new().write(true).open(path)?, source, plan);
            }
        }
        ensure!(plan.inputs.force || !exists, EXISTS);
        let (file, temporary) = Temporary::create(directory_of(path))?;
        Ok(Self {
            name,
            replaces: exists,
            file,
            pipe: Pipe::default(),
            holes: plan.leaves_holes().then(Holes::default),
            rename: Some((temporary, path.to_owned())),
        })
    }

    fn in_place(name: String, file: File, source: &Source, plan: &Plan) -> Result<Self> {
        let metadata = file.metadata()?;
        refuse_input(Identity::of_file(&file, &metadata), &metadata, source, plan)?;
        if !plan.action.reads_archives() && !plan.inputs.force && file.is_terminal() {
            bail!("compressed data is not written to a terminal; redirect it, or use -f to force it");
        }
        let holes = plan.leaves_holes().then(|| Holes::at_end_of(&file, &metadata)).flatten();
        Ok(Self { name, replaces: false, file, pipe: Pipe::new(&metadata), holes, rename: None })
    }

    /// Whether it is under a temporary name until it is finished.
    pub fn is_hidden(&self) -> bool {
        self.rename.is_some()
    }

    /// Why `--rm` must spare the input, if that is known before the output is finished.
    pub fn reason_to_keep(&self, source: &Source, plan: &Plan) -> Option<&'static str> {
        if plan.is_partial() {
            Some("the output may not hold all of it")
        } else if plan.is_base(source.identity) {
            Some("it is the base")
        } else if self.rename.is_none() {
            Some("the output is not a regular file of its own")
        } else if source.path.is_symlink() || os::has_other_links(&source.file, &source.metadata) {
            Some("it is a link")
        } else if !source.is_regular {
            Some("it is not a regular file")
        } else {
            None
        }
    }

    /// Completes the output and then, if asked to, removes the input.
    pub fn finish(self, source: &Source, plan: &Plan, remove_input: bool) -> Result<()> {
        let (name, sync) = (self.name.clone(), remove_input || plan.outputs.synchronous);
        let attribute = |file: &File, directory: &Path| attributes::copy(source, file, directory);
        self.commit(source, plan.inputs.force, sync, attribute).context(name)?;
        if remove_input {
            remove(source).context("not removed").with_context(|| shown(source.path))?;
        }
        Ok(())
    }

    /// Completes an output that draws on many inputs. It stays private unless it `is_public`, as they all are.
    pub fn finish_mixed(self, source: &Source, plan: &Plan, is_public: bool) -> Result<()> {
        let name = self.name.clone();
        let attribute = |file: &File, directory: &Path| {
            if is_public {
                attributes::make_ordinary(file, directory);
            }
        };
        self.commit(source, plan.inputs.force, plan.outputs.synchronous, attribute).context(name)
    }

    fn commit(
        mut self,
        source: &Source,
        replace: bool,
        sync: bool,
        attribute: impl FnOnce(&File, &Path),
    ) -> Result<()> {
        self.flush()?;
        let Some((temporary, path)) = self.rename else {
            if sync
                && self
                    .file
                    .metadata()
                    .is_ok_and(|metadata| metadata.is_file() || os::is_block_device(&metadata))
            {
                os::sync_file(&self.file)?;
            }
            return Ok(os::close(self.file)?);
        };
        attribute(&self.file, directory_of(&path));
        if sync {
            os::sync_file(&self.file)?;
        }
        os::close(self.file)?;
        if replace {
            replace_older(temporary, &path, source)?;
        } else {
            temporary.rename(&path, false).map_err(|error| match error.kind() {
                io::ErrorKind::AlreadyExists => anyhow!(EXISTS),
                _ => error.into(),
            })?;
        }
        if sync {
            os::sync_directory(directory_of(&path))
                .context("cannot sync its directory, so the input is kept")?;
        }
        Ok(())
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = match &mut self.holes {
            Some(holes) => holes.write(&self.file, bytes)?,
            None => os::Waiting(&self.file).write(bytes)?,
        };
        self.pipe.carried(&self.file, len);
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.holes.as_mut().map_or(Ok(()), |holes| holes.flush(&self.file))
    }
}

fn replace_older(temporary: Temporary, path: &Path, source: &Source) -> Result<()> {
    let mut outputs = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    let occupant = || Identity::of_path(path, &path.symlink_metadata().ok()?);
    let earlier_input = occupant().and_then(|output| outputs.get(&output).copied());
    ensure!(
        earlier_input.is_none() || earlier_input == source.identity,
        "is the output of another input too, so {} was left undone",
        shown(source.path)
    );
    temporary.rename(path, true)?;
    outputs.extend(occupant().zip(source.identity));
    Ok(())
}

/// A terminal, a socket or `/dev/null` can be both input and output. Stored data cannot.
fn refuse_input(identity: Option<Identity>, metadata: &Metadata, source: &Source, plan: &Plan) -> Result<()> {
    ensure!(!plan.is_base(identity), "is the base too; choose another output");
    let holds_data = metadata.is_file() || os::is_block_device(metadata) || os::is_fifo(metadata);
    ensure!(
        !holds_data || identity.is_none() || identity != source.identity,
        "is the input file too; choose another output"
    );
    Ok(())
}

fn remove(source: &Source) -> Result<()> {
    let _guard = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    ensure!(source.is_untouched()?, "it changed while it was being read");
    Ok(fs::remove_file(source.path)?)
}

fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
