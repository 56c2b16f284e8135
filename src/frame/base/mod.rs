//! A file that archives are coded against.

mod index;
mod train;

use std::fmt;
use std::ops::Range;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex, OnceLock};

pub(super) use index::{Index, empty_places};
pub use train::train;

use super::error::{Error, Result};
use super::input::ReadAt;
use super::options::Options;
use super::pipeline::lock;
use super::preamble::Needs;
use super::{Compressor, Decompressor};
use crate::find::Chains;

/// Bytes that the data is likely to repeat: its last version, a model before fine-tuning, or what [`train`]
/// picked from small documents. An archive that is made against a base needs the same one to be read.
///
/// Its clones share the bytes, and the index that the first compression builds. So make it once, for all
/// calls and threads. Decoding reads only the parts that it needs. The bytes must not change meanwhile.
///
/// For inputs under 16 KiB, a base of at most 1 MiB is much the quickest, and saves 60 bytes of framing.
/// An empty base, such as the default one, is the same as none.
///
/// ```
/// let old = Vec::from_iter((0..500_000_u32).flat_map(|n| n.wrapping_mul(n).to_be_bytes()));
/// let new = [&old[..1000], b"an edit", &old[1000..]].concat();
/// let base = huff::Base::new(old);
/// let archive = base.compress(&new)?;
/// assert!(archive.len() < 300);
/// assert!(base.decompress(&archive)? == new);
/// assert!(matches!(huff::decompress(&archive), Err(huff::Error::MissingBase { size: 2_000_000 })));
/// # Ok::<(), huff::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Base(Option<Arc<Prepared>>);

struct Prepared {
    /// It is only read, so a panic leaves nothing half done.
    bytes: AssertUnwindSafe<Box<dyn ReadAt + Send + Sync>>,
    len: u64,
    dictionary: Lazy<Vec<u8>>,
    chains: Lazy<Chains>,
    index: Lazy<Index>,
}

impl Base {
    /// A base of these `bytes`, of any length. None of them is read yet.
    pub fn new(bytes: impl ReadAt + Send + Sync + 'static) -> Self {
        let (len, bytes) = (bytes.len(), AssertUnwindSafe(Box::new(bytes) as Box<_>));
        Self((len > 0).then(|| {
            Arc::new(Prepared {
                bytes,
                len,
                dictionary: Lazy::new(),
                chains: Lazy::new(),
                index: Lazy::new(),
            })
        }))
    }

    /// How many bytes it has.
    pub fn len(&self) -> u64 {
        self.0.as_ref().map_or(0, |prepared| prepared.len)
    }

    /// Whether it has none, and so changes nothing.
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// As [`compress`](crate::compress), against this base.
    pub fn compress(&self, data: &[u8]) -> Result<Vec<u8>> {
        let mut archive = Vec::new();
        Compressor::new(Options::new()).compress_with_base(self, data, &mut archive)?;
        archive.shrink_to_fit();
        Ok(archive)
    }

    /// As [`decompress`](crate::decompress), for archives that may need this base.
    pub fn decompress(&self, archive: &[u8]) -> Result<Vec<u8>> {
        let mut data = Vec::new();
        Decompressor::new(Options::new()).decompress_with_base(self, archive, &mut data)?;
        Ok(data)
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }

    pub(super) fn lend(&self, range: Range<u64>) -> Option<&[u8]> {
        self.0.as_ref()?.bytes.lend(range)
    }

    /// Fills `buffer` from `offset`. Those bytes must lie within the base.
    pub(super) fn read_at(&self, buffer: &mut [u8], offset: u64) -> Result<()> {
        self.prepared().bytes.read_exact_at(buffer, offset).map_err(Error::Base)
    }

    /// All its bytes if it is short enough to be a dictionary, and otherwise none.
    pub(super) fn dictionary(&self) -> Result<&[u8]> {
        let len = Needs { base_size: self.len(), reach: 0 }.dictionary_len();
        if len == 0 {
            return Ok(&[]);
        }
        let read = || {
            let mut bytes = vec![0; len];
            self.read_at(&mut bytes, 0).map(|()| bytes)
        };
        Ok(self.prepared().dictionary.get_or_make(read)?)
    }

    /// The index of a dictionary.
    pub(super) fn chains(&self) -> Result<&Chains> {
        self.prepared().chains.get_or_make(|| self.dictionary().map(Chains::of))
    }

    /// The first call builds it, on the threads of `options`.
    pub(super) fn index(&self, options: Options) -> Result<&Index> {
        self.prepared().index.get_or_make(|| Index::build(self, options))
    }

    fn prepared(&self) -> &Prepared {
        self.0.as_ref().expect("an empty base is never read")
    }
}

impl fmt::Debug for Base {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Base").field("len", &self.len()).finish_non_exhaustive()
    }
}

/// A value that one thread makes while the others wait. After an error, the next call tries again.
struct Lazy<T> {
    value: OnceLock<T>,
    making: Mutex<()>,
}

impl<T> Lazy<T> {
    fn new() -> Self {
        Self { value: OnceLock::new(), making: Mutex::new(()) }
    }

    fn get_or_make(&self, make: impl FnOnce() -> Result<T>) -> Result<&T> {
        let _turn = self.value.get().is_none().then(|| lock(&self.making));
        match self.value.get() {
            Some(value) => Ok(value),
            None => make().map(|value| self.value.get_or_init(|| value)),
        }
    }
}
