//! The file that `--base` names: how it is read, and whether it stayed the same meanwhile.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};

use crate::cli::escape::escape;
use crate::os::{self, Identity, Map};
use crate::{Base, ReadAt};

pub(super) struct BaseFile {
    /// How messages name it.
    pub name: String,
    pub identity: Option<Identity>,
    pub base: Base,
    file: Arc<File>,
    /// As it was on opening.
    metadata: Metadata,
}

impl BaseFile {
    /// `may_map` suits compressing, which reads many small pieces. Decompressing reads long runs.
    pub fn open(path: &Path, may_map: bool) -> Result<Self> {
        let name = escape(path);
        let (file, metadata) = open_regular(path).with_context(|| format!("the base {name}"))?;
        let map = may_map.then(|| Map::new(&file, &metadata, None)).flatten();
        let (identity, file) = (Identity::of_file(&file, &metadata), Arc::new(file));
        let base = Base::new(Contents { file: file.clone(), len: metadata.len(), map });
        Ok(Self { name, identity, base, file, metadata })
    }

    /// Fails if it was written to, cut or replaced since it was opened.
    pub fn check_unchanged(&self) -> Result<()> {
        let is_same = |now: Metadata| {
            now.len() == self.metadata.len() && os::last_change(&now) == os::last_change(&self.metadata)
        };
        ensure!(
            self.file.metadata().is_ok_and(is_same),
            "the base {} changed while it was being read",
            self.name
        );
        Ok(())
    }
}

/// A pipe cannot be read at any offset, and a device shows no changes.
fn open_regular(path: &Path) -> Result<(File, Metadata)> {
    // Opening a FIFO would wait for its writer.
    ensure!(fs::metadata(path)?.is_file(), "is not a regular file; save it as one first");
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    Ok((file, metadata))
}

struct Contents {
    file: Arc<File>,
    len: u64,
    map: Option<Map>,
}

impl ReadAt for Contents {
    fn len(&self) -> u64 {
        self.len
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        if self.map.as_ref().is_some_and(|map| map.copy_to(buffer, offset)) {
            return Ok(());
        }
        os::read_exact_at(&self.file, buffer, offset)
    }
}
