//! The coders that are timed side by side, behind one interface.

use std::ffi::{c_int, c_uint, c_void};
use std::io::{Read, Write};
use std::process::{Command, Stdio};

use huff::{Compressor, Decompressor, Kernel, Level, Options};
use zstd_sys::ZSTD_cParameter::{ZSTD_c_checksumFlag, ZSTD_c_compressionLevel};
use zstd_sys::{ZSTD_CCtx, ZSTD_DCtx};

/// Each keeps its scratch memory, and is given the same output vectors again and again.
pub trait Coder {
    /// Codes `data` to the front of `coded`, and returns the coded size.
    fn encode(&mut self, data: &[u8], coded: &mut Vec<u8>) -> usize;

    /// Fills `data`, which has the original's length.
    fn decode(&mut self, coded: &[u8], data: &mut Vec<u8>);

    /// Coded bytes that only this benchmark needs, and that are left out of the size.
    fn framing(&self, _len: usize) -> usize {
        0
    }
}

/// Whole archives: counting, trees, headers, validation and checksums are all included.
pub struct Huff(Compressor, Decompressor);

impl Huff {
    pub fn new(kernel: Kernel, level: Level) -> Self {
        let options = || Options::new().kernel(kernel).level(level);
        Self(Compressor::new(options()), Decompressor::new(options()))
    }
}

impl Coder for Huff {
    fn encode(&mut self, data: &[u8], coded: &mut Vec<u8>) -> usize {
        self.0.compress_into(data, coded);
        coded.len()
    }

    fn decode(&mut self, coded: &[u8], data: &mut Vec<u8>) {
        self.1.decompress_into(coded, data).expect("huff reads what it wrote");
    }
}

unsafe extern "C" {
    fn HUF_compress4X_repeat(
        dst: *mut c_void,
        dst_size: usize,
        src: *const c_void,
        src_size: usize,
        max_symbol: c_uint,
        table_log: c_uint,
        workspace: *mut c_void,
        workspace_size: usize,
        table: *mut usize,
        repeat: *mut c_int,
        flags: c_int,
    ) -> usize;

    fn HUF_decompress4X_hufOnly_wksp(
        table: *mut u32,
        dst: *mut c_void,
        dst_size: usize,
        src: *const c_void,
        src_size: usize,
        workspace: *mut c_void,
        workspace_size: usize,
        flags: c_int,
    ) -> usize;
}

/// zstd's Huffman coder, on its largest blocks. Each block has its coded size in front.
pub struct Huff0 {
    workspace: Vec<u64>,
    table: Vec<u32>,
    flags: c_int,
}

impl Huff0 {
    const BLOCK: usize = 128 * 1024;
    const TABLE_LOG: u32 = 11;
    const PREFIX: usize = size_of::<u32>();

    pub fn new() -> Self {
        #[cfg(target_arch = "x86_64")]
        let has_bmi2 = is_x86_feature_detected!("bmi2");
        #[cfg(not(target_arch = "x86_64"))]
        let has_bmi2 = false;
        Self { workspace: vec![0; 2048], table: vec![0; 1 + (1 << 12)], flags: has_bmi2.into() }
    }
}

impl Coder for Huff0 {
    fn encode(&mut self, data: &[u8], coded: &mut Vec<u8>) -> usize {
        // With this much room huff0 takes its fast path, which does not check for the end.
        coded.resize(data.len() + data.len() / 1024 + 2 * Self::BLOCK.min(data.len()) + 1024, 0);
        let mut end = 0;
        for block in data.chunks(Self::BLOCK) {
            let (prefix, room) = coded[end..].split_at_mut(Self::PREFIX);
            // SAFETY: each pointer goes with its buffer's size, and the last two may be null.
            let mut size = unsafe {
                HUF_compress4X_repeat(
                    room.as_mut_ptr().cast(),
                    room.len(),
                    block.as_ptr().cast(),
                    block.len(),
                    255,
                    Self::TABLE_LOG,
                    self.workspace.as_mut_ptr().cast(),
                    size_of_val(&self.workspace[..]),
                    std::ptr::null_mut(),
                    std::ptr::null_mut(),
                    self.flags,
                )
            };
            if checked(size) == 0 {
                room[..block.len()].copy_from_slice(block);
                size = block.len();
            }
            prefix.copy_from_slice(&(size as u32).to_le_bytes());
            end += Self::PREFIX + size;
        }
        end
    }

    fn decode(&mut self, mut coded: &[u8], data: &mut Vec<u8>) {
        for block in data.chunks_mut(Self::BLOCK) {
            let (prefix, rest) = coded.split_first_chunk().expect("a size precedes each block");
            let source;
            (source, coded) = rest.split_at(u32::from_le_bytes(*prefix) as usize);
            match source {
                [byte] => block.fill(*byte),
                _ if source.len() == block.len() => block.copy_from_slice(source),
                _ => {
                    self.table[0] = Self::TABLE_LOG * 0x0100_0001;
                    // SAFETY: each pointer goes with its buffer's size, and the table states its own.
                    checked(unsafe {
                        HUF_decompress4X_hufOnly_wksp(
                            self.table.as_mut_ptr(),
                            block.as_mut_ptr().cast(),
                            block.len(),
                            source.as_ptr().cast(),
                            source.len(),
                            self.workspace.as_mut_ptr().cast(),
                            size_of_val(&self.workspace[..]),
                            self.flags,
                        )
                    });
                }
            }
        }
    }

    fn framing(&self, len: usize) -> usize {
        len.div_ceil(Self::BLOCK) * Self::PREFIX
    }
}

/// zstd itself, with its checksum on, as its command has.
pub struct Zstd {
    encoder: *mut ZSTD_CCtx,
    decoder: *mut ZSTD_DCtx,
}

impl Zstd {
    pub fn new(level: c_int) -> Self {
        // SAFETY: these have no preconditions.
        let (encoder, decoder) = unsafe { (zstd_sys::ZSTD_createCCtx(), zstd_sys::ZSTD_createDCtx()) };
        assert!(!encoder.is_null() && !decoder.is_null(), "out of memory");
        for (parameter, value) in [(ZSTD_c_compressionLevel, level), (ZSTD_c_checksumFlag, 1)] {
            // SAFETY: the context is live.
            checked(unsafe { zstd_sys::ZSTD_CCtx_setParameter(encoder, parameter, value) });
        }
        Self { encoder, decoder }
    }
}

impl Coder for Zstd {
    fn encode(&mut self, data: &[u8], coded: &mut Vec<u8>) -> usize {
        coded.resize(data.len() + data.len() / 128 + 1024, 0);
        let (to, from) = (coded.as_mut_ptr().cast(), data.as_ptr().cast());
        // SAFETY: the context is live, and each pointer goes with its buffer's size.
        checked(unsafe { zstd_sys::ZSTD_compress2(self.encoder, to, coded.len(), from, data.len()) })
    }

    fn decode(&mut self, coded: &[u8], data: &mut Vec<u8>) {
        let (to, from) = (data.as_mut_ptr().cast(), coded.as_ptr().cast());
        // SAFETY: the context is live, and each pointer goes with its buffer's size.
        checked(unsafe { zstd_sys::ZSTD_decompressDCtx(self.decoder, to, data.len(), from, coded.len()) });
    }
}

impl Drop for Zstd {
    fn drop(&mut self) {
        // SAFETY: both contexts are live, and are not used again.
        unsafe {
            zstd_sys::ZSTD_freeCCtx(self.encoder);
            zstd_sys::ZSTD_freeDCtx(self.decoder);
        }
    }
}

/// A command, from pipe to pipe. Its times include starting it.
#[derive(Clone, Copy)]
pub struct Program {
    pub name: &'static str,
    command: &'static str,
    flags: &'static [&'static str],
}

impl Program {
    pub const XZ: Self = Self { name: "xz -9", command: "xz", flags: &["-9", "-T1"] };
    pub const BZIP3: Self = Self { name: "bzip3", command: "bzip3", flags: &[] };

    pub fn is_installed(self) -> bool {
        Command::new(self.command).arg("--version").output().is_ok()
    }

    fn filter(self, mode: &str, input: &[u8], output: &mut Vec<u8>) {
        let mut command = Command::new(self.command);
        command.args(self.flags).args([mode, "-c"]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().expect("it is installed");
        let (mut to, mut from) = child.stdin.take().zip(child.stdout.take()).expect("both are pipes");
        output.clear();
        std::thread::scope(|scope| {
            scope.spawn(move || to.write_all(input).expect("it reads all of its input"));
            from.read_to_end(output).expect("a pipe can be read");
        });
        assert!(child.wait().is_ok_and(|status| status.success()), "{} failed", self.name);
    }
}

impl Coder for Program {
    fn encode(&mut self, data: &[u8], coded: &mut Vec<u8>) -> usize {
        self.filter("-z", data, coded);
        coded.len()
    }

    fn decode(&mut self, coded: &[u8], data: &mut Vec<u8>) {
        self.filter("-d", coded, data);
    }
}

fn checked(result: usize) -> usize {
    // SAFETY: this only looks at the number.
    assert!(unsafe { zstd_sys::ZSTD_isError(result) } == 0, "zstd failed with {}", result as isize);
    result
}
