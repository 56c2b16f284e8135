//! Clustering the order-1 contexts: byte values after which the next byte has a similar histogram share a
//! class.
//!
//! The best clustering is too slow to find. So the contexts are taken commonest first, and each starts a
//! class unless an earlier one codes it well enough. One round of k-means then moves every context to the
//! class that codes it best.
//!
//! The thresholds were set by hand, and none is derived.

use std::cmp::Reverse;

use super::Pairs;
use crate::block::contexts::{COLUMNS, Classes, MAX_CLASSES};
use crate::block::entropy::cost::{self, BYTE};
use crate::kernel::{BIT, Counts, Kernel, log2};

/// About what the map from bytes to classes and the first column's code take.
const FIXED_COST: u32 = 96 * BYTE;

/// What a class has to save, beyond its header, to be worth its time.
const CLASS_TOLL: u32 = 48 * BYTE;

/// The price of every byte in a class that does not exist yet: above any real price, and low enough that the
/// sum for a block does not overflow.
const UNFOUNDED: u16 = 24 * BIT as u16;

/// The estimate leaves out extended nodes, so it may be one part in this many above the size to beat.
const EXTENSION_GAIN_PARTS: u64 = 8;

/// The classes have to come to this many percent of the order-0 entropy, or less.
const MOST_PERCENT: u64 = 96;

/// A byte value that occurs before some other.
struct Context {
    byte: u8,
    size: u32,
    /// The bytes after it, each with its count.
    followers: Vec<(u8, u32)>,
    class: usize,
}

/// For each byte, its price in each class, in units of [`BIT`].
type Prices = [[u16; MAX_CLASSES]; 256];

/// Classes for these rows, unless they are unlikely to come to less than `size_to_beat`.
pub(super) fn classify(
    kernel: Kernel,
    pairs: &mut Pairs,
    rows: &[[u8; COLUMNS]],
    size_to_beat: usize,
) -> Option<Classes> {
    if !pairs.are_dependent(kernel, rows) {
        return None;
    }
    let (sampled_rows, counts) = pairs.count(kernel, rows);
    // A class's header is paid once for all the rows, so the sample bears only its share.
    let cost_of =
        |counts: &Counts, toll: u32| cost::of_share(kernel, counts, toll, (sampled_rows, rows.len()));

    let mut contexts = commonest_first(pairs);
    let mut prices: Prices = [[UNFOUNDED; MAX_CLASSES]; 256];
    let mut class_count = 0;
    for context in &mut contexts {
        let (class, cost) = cheapest_class(kernel, context, &prices);
        let own_counts = pairs.after(context.byte);
        context.class = class;
        if class_count == 0 || (class_count < MAX_CLASSES && cost_of(own_counts, CLASS_TOLL) < cost) {
            context.class = class_count;
            set_prices(kernel, &mut prices, class_count, own_counts);
            class_count += 1;
        }
    }
    for (class, counts) in sum_by_class(&contexts, class_count).iter().enumerate() {
        set_prices(kernel, &mut prices, class, counts);
    }
    for context in &mut contexts {
        context.class = cheapest_class(kernel, context, &prices).0;
    }

    let class_counts = sum_by_class(&contexts, class_count);
    let sample_cost = class_counts.iter().map(|counts| u64::from(cost_of(counts, 0))).sum::<u64>();
    let scaled = |cost: u64| cost * rows.len() as u64 / sampled_rows as u64;
    let without_contexts = scaled(kernel.entropy(&counts).information.into());
    let cost = scaled(sample_cost) + without_contexts / COLUMNS as u64;
    let rival = size_to_beat as u64 * u64::from(BYTE);
    let budget = (rival + rival / EXTENSION_GAIN_PARTS).min(without_contexts * MOST_PERCENT / 100);
    Some(largest_first(&contexts, &class_counts))
        .filter(|classes| classes.count > 1 && cost + u64::from(FIXED_COST) < budget)
}

fn commonest_first(pairs: &Pairs) -> Vec<Context> {
    let mut contexts = Vec::with_capacity(pairs.occurring().len());
    let mut followers = [(0, 0); 256];
    for &byte in pairs.occurring() {
        let counts = pairs.after(byte);
        let (mut found, mut size) = (0, 0);
        for &follower in pairs.occurring() {
            let count = counts[usize::from(follower)];
            followers[found % 256] = (follower, count);
            found += usize::from(count != 0);
            size += count;
        }
        if size > 0 {
            contexts.push(Context { byte, size, followers: followers[..found].to_vec(), class: 0 });
        }
    }
    contexts.sort_by_key(|context| Reverse(context.size));
    contexts
}

fn sum_by_class(contexts: &[Context], class_count: usize) -> Vec<Counts> {
    let mut sums = vec![[0; 256]; class_count];
    for context in contexts {
        context.followers.iter().for_each(|&(byte, count)| sums[context.class][usize::from(byte)] += count);
    }
    sums
}

fn set_prices(kernel: Kernel, prices: &mut Prices, class: usize, counts: &Counts) {
    // A byte that the class has not seen is priced as if it had been seen a quarter of a time.
    let whole = log2(4 * counts.iter().sum::<u32>() + 1);
    let own = kernel.vectorised(
        #[inline(always)]
        || counts.map(|count| whole.saturating_sub(log2(4 * count + 1)) as u16),
    );
    prices.iter_mut().zip(own).for_each(|(prices, price)| prices[class] = price);
}

/// The class that codes the bytes after `context` best, and what they cost there.
fn cheapest_class(kernel: Kernel, context: &Context, prices: &Prices) -> (usize, u32) {
    let costs = kernel.vectorised(
        #[inline(always)]
        || {
            let mut costs = [0_u32; MAX_CLASSES];
            for &(byte, count) in &context.followers {
                for (cost, &price) in costs.iter_mut().zip(&prices[usize::from(byte)]) {
                    *cost = cost.wrapping_add(count.wrapping_mul(price.into()));
                }
            }
            costs
        },
    );
    costs.into_iter().enumerate().min_by_key(|&(_, cost)| cost).expect("there are classes")
}

/// Numbers the classes by falling size, and drops the empty ones.
fn largest_first(contexts: &[Context], counts: &[Counts]) -> Classes {
    let sizes: Vec<usize> = counts.iter().map(|counts| counts.iter().sum::<u32>() as usize).collect();
    let mut order: Vec<usize> = (0..counts.len()).filter(|&class| sizes[class] > 0).collect();
    order.sort_by_key(|&class| Reverse(sizes[class]));
    let mut of_byte = [0; 256];
    for context in contexts {
        let number = order.iter().position(|&class| class == context.class).expect("the class is not empty");
        of_byte[usize::from(context.byte)] = number as u8;
    }
    Classes { of_byte, count: order.len() }
}
