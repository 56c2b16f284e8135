//! What can go wrong in compressing and decompressing.

use std::io;

/// The result of compressing or decompressing.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why compressing or decompressing failed. Offsets count bytes from the start of the archive.
///
/// ```
/// let archive = huff::compress(b"abracadabra");
/// let cut = &archive[..archive.len() - 1];
/// assert!(matches!(huff::decompress(cut), Err(huff::Error::Truncated)));
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input could not be read.
    #[error(transparent)]
    Read(io::Error),
    /// The output could not be written, or memory ran out.
    #[error(transparent)]
    Write(io::Error),
    /// The input does not start as an archive does.
    #[error("not in huff format")]
    NotAnArchive,
    /// The input was made by another compressor.
    #[error("this is {format} data, not huff data")]
    OtherFormat {
        /// The name of its format, such as `gzip`.
        format: &'static str,
    },
    /// The input is empty, or ends inside a frame.
    #[error("the archive is truncated")]
    Truncated,
    /// What follows a frame is neither zeros nor another frame.
    #[error("unexpected bytes after the end of the archive, at offset {offset}")]
    TrailingBytes {
        /// Where those bytes start.
        offset: u64,
    },
    /// A block fails a checksum or breaks a rule of the format.
    #[error("damaged block at offset {offset}: {cause}")]
    Damaged {
        /// Where the block's header starts.
        offset: u64,
        /// What is wrong with it, for people to read.
        cause: &'static str,
    },
    /// A block does not follow the one before it.
    #[error("misplaced block at offset {offset}: blocks were dropped, repeated or reordered")]
    Misplaced {
        /// Where the block's header starts.
        offset: u64,
    },
    /// A frame has a later version than this library knows, and its first header confirms that.
    #[error("format version {version} needs a newer huff")]
    UnknownVersion {
        /// The version that the frame gives.
        version: u8,
    },
    /// A block uses a coding that this library does not know. Its frame's version is known, so the likely
    /// cause is damage.
    #[error("damaged block at offset {offset}: coding {coding} is unknown, unless to a newer huff")]
    UnknownCoding {
        /// Where the block's header starts.
        offset: u64,
        /// The number of the coding.
        coding: u8,
    },
    /// The archive holds more than the caller allows.
    #[error("the archive holds more than the limit of {limit} bytes")]
    TooLarge {
        /// The limit, in decompressed bytes.
        limit: u64,
    },
    /// The archive was made against a [`Base`](crate::Base), and none was given.
    #[error("the archive needs its base, a file of {size} bytes")]
    MissingBase {
        /// How many bytes that base has.
        size: u64,
    },
    /// The archive is sound, but was made against another base than the one given.
    #[error("wrong base: the archive was made against another file, of {size} bytes")]
    WrongBase {
        /// How many bytes the right base has.
        size: u64,
    },
    /// The base could not be read.
    #[error("cannot read the base: {0}")]
    Base(io::Error),
    /// The archive repeats bytes from further back than [`Options::reach_limit`](crate::Options::reach_limit) allows.
    #[error("the archive needs {} MiB of memory for its far repeats, and the limit is {} MiB", reach >> 20, limit >> 20)]
    ReachTooLong {
        /// How many bytes of output a decoder has to keep.
        reach: u64,
        /// How many it may.
        limit: u64,
    },
}

impl From<Error> for io::Error {
    /// Unwraps an I/O error. Any other can be had back with [`io::Error::downcast`].
    fn from(error: Error) -> Self {
        match error {
            Error::Read(error) | Error::Write(error) => error,
            Error::Base(ref cause) => Self::new(cause.kind(), error),
            Error::Truncated => Self::new(io::ErrorKind::UnexpectedEof, error),
            _ => Self::new(io::ErrorKind::InvalidData, error),
        }
    }
}
