//! However a block is built, decoding it takes little memory.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use huff::{Decompressor, Options};

use crate::cells;
use crate::reference::cells::{MAX_CELLS, MAX_EDGES};
use crate::reference::write::{self, Huffman, constant};
use crate::reference::{COLUMNS, CONTEXTS, HUFFMAN, MAX_DEPTH, MAX_LONG_BLOCK, SPLIT, frame};
use crate::support::{BLOCK, forged_frame};

/// Far below the 256 MiB that hostile input may cost.
const LIMIT: isize = 8 << 20;

/// A long block of cells takes more. This counts room that is never touched, and a growing list twice.
const CELLS_LIMIT: isize = 40 << 20;

thread_local! {
    /// The bytes that this thread holds, and the most that it has held.
    static HELD: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn record(change: isize) {
    let (now, peak) = HELD.get();
    HELD.set((now + change, peak.max(now + change)));
}

// SAFETY: the system's allocator does the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        record(layout.size() as isize);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        record(-(layout.size() as isize));
        // SAFETY: the caller's promises are passed on.
        unsafe { System.dealloc(memory, layout) }
    }
}

/// Whether each archive decodes, and the most memory that one decompressor holds for them all.
fn peak(archives: &[Vec<u8>]) -> (Vec<bool>, isize) {
    // The first options in a process run the kernel's self-test, which allocates.
    let options = Options::new();
    HELD.set((0, 0));
    let (mut decompressor, mut data) = (Decompressor::new(options), Vec::new());
    let decoded =
        archives.iter().map(|archive| decompressor.decompress_into(archive, &mut data).is_ok()).collect();
    (decoded, HELD.get().1)
}

/// Zeros, coded so that the largest sequence at each depth is of the next of `kinds`.
fn nested(kinds: &[u8], zeros: &[u8]) -> Vec<u8> {
    let Some((&kind, kinds)) = kinds.split_first() else { return constant(0) };
    let inner = |part: &[u8]| if 2 * part.len() > zeros.len() { nested(kinds, part) } else { constant(0) };
    match kind {
        SPLIT => write::split(zeros, &[], inner),
        COLUMNS => write::columns(zeros, 0, &[0], inner),
        CONTEXTS => write::contexts(zeros, 32, &[0; 256], inner),
        _ => {
            // One group of 128 symbols, so its node is seven eighths of the whole.
            let lengths = (0..128).map(|symbol| (symbol, 7)).collect();
            Huffman { lengths, k: 0, padding: false }.extended(zeros, |_, node| Some(inner(node)))
        }
    }
}

#[test]
fn the_deepest_nestings_of_full_blocks() {
    let (zeros, mut rng) = (vec![0; BLOCK], fastrand::Rng::with_seed(1));
    let kinds = [HUFFMAN, SPLIT, COLUMNS, CONTEXTS];
    let mixed = (0..12).map(|_| [0; MAX_DEPTH - 1].map(|_| rng.choice(kinds).unwrap()));
    let nestings = kinds.map(|kind| [kind; MAX_DEPTH - 1]).into_iter().chain(mixed);
    let archives = Vec::from_iter(nestings.map(|kinds| frame::write([(&zeros[..], nested(&kinds, &zeros))])));
    let (decoded, peak) = peak(&archives);
    println!("peak: {peak} bytes");
    assert!(!decoded.contains(&false));
    assert!((BLOCK as isize..LIMIT).contains(&peak), "{peak} bytes");
}

#[test]
fn buffers_do_not_pile_up_over_failures() {
    let zeros = vec![0; BLOCK];
    let too_deep = frame::write([(&zeros[..], nested(&[HUFFMAN; MAX_DEPTH], &zeros))]);
    let (decoded, peak) = peak(&vec![too_deep; 50]);
    assert!(!decoded.contains(&true));
    assert!(peak < LIMIT, "{peak} bytes");
}

#[test]
fn huge_sizes_are_refused_before_anything_is_allocated_for_them() {
    let most = (1 << 18) - 1;
    let (decoded, peak) =
        peak(&[forged_frame(most, 2, 1, 0, &constant(0)), forged_frame(1, most, 1, 0, &constant(0))]);
    assert_eq!(decoded, [false; 2]);
    assert!(peak < 4096, "{peak} bytes");
}

#[test]
fn the_hungriest_block_of_cells() {
    let (decoded, peak) =
        peak(&[frame::write([(&vec![b'0'; MAX_LONG_BLOCK][..], cells::hungry(MAX_CELLS, MAX_EDGES))])]);
    println!("peak: {peak} bytes");
    assert!(decoded == [true] && peak < CELLS_LIMIT, "{decoded:?}, {peak} bytes");
}
