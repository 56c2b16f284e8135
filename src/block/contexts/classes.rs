//! Grouping the byte values into classes after which the next byte is distributed alike.

use std::cmp::Reverse;

use super::{COLUMNS, MAX_CLASSES};
use crate::block::cost::{self, BYTE};
use crate::kernel::{BIT, Counts, Kernel, log2};

/// About what the map from bytes to classes and the first column's code take.
const FIXED_COST: u32 = 96 * BYTE;

/// What a class has to save, beyond its header, to be worth the decoder's time.
const CLASS_TOLL: u32 = 16 * BYTE;

/// How often each byte follows each other. Kept between blocks, because it is large.
#[derive(Default)]
pub(in crate::block) struct Pairs {
    follow: Vec<Counts>,
    /// The bytes whose counts in `follow` may be other than 0.
    occurring: Vec<u8>,
}

/// Two or more classes, largest first.
pub(super) struct Classes {
    pub(super) of_byte: [u8; 256],
    pub(super) sizes: Vec<usize>,
    pub(super) counts: Vec<Counts>,
}

/// A byte value that occurs before some other.
struct Context {
    byte: u8,
    size: u32,
    /// What the bytes after it would cost in a class of their own.
    cost_alone: u32,
    /// Those bytes, each with its count.
    followers: Vec<(u8, u32)>,
    class: usize,
}

/// For each byte, its price in each class, in units of [`BIT`].
type Prices = [[u16; MAX_CLASSES]; 256];

/// The price of every byte in a class that does not exist: above any real one, and low enough that
/// a block of such bytes does not overflow.
const UNFOUNDED: u16 = 24 * BIT as u16;

impl Pairs {
    /// Classes for these whole rows, unless they are unlikely to come to less than `size_to_beat`.
    ///
    /// The commonest contexts found the classes, each where no earlier class serves it well enough.
    /// One round of k-means then moves every context to the class that codes it best.
    pub(super) fn classify(&mut self, kernel: Kernel, rows: &[u8], size_to_beat: usize) -> Option<Classes> {
        let budget = self.count_if_promising(kernel, rows, size_to_beat as u32 * BYTE)?;
        let mut contexts = self.contexts(kernel);
        let mut prices: Prices = [[UNFOUNDED; MAX_CLASSES]; 256];
        let mut class_count = 0;
        for context in &mut contexts {
            let (class, cost) = cheapest_class(kernel, context, &prices);
            context.class = class;
            if class_count == 0 || (class_count < MAX_CLASSES && context.cost_alone + CLASS_TOLL < cost) {
                context.class = class_count;
                set_prices(kernel, &mut prices, class_count, &self.follow[usize::from(context.byte)]);
                class_count += 1;
            }
        }
        for (class, counts) in self.sum_by_class(&contexts, class_count).iter().enumerate() {
            set_prices(kernel, &mut prices, class, counts);
        }
        for context in &mut contexts {
            context.class = cheapest_class(kernel, context, &prices).0;
        }

        let classes = largest_first(&contexts, &self.sum_by_class(&contexts, class_count));
        let cost: u32 = classes.counts.iter().map(|counts| cost::of_sequence(kernel, counts)).sum();
        // Extensions may yet take a little off.
        (classes.sizes.len() > 1 && cost - cost / 16 < budget).then_some(classes)
    }

    /// Counts the pairs within each row, unless a sample shows that the byte before says too little.
    /// Returns what is left of `budget` for the classes' sequences.
    fn count_if_promising(&mut self, kernel: Kernel, rows: &[u8], budget: u32) -> Option<u32> {
        const GROUP: usize = 64;
        const SAMPLED: usize = 8;
        self.follow.resize(256, [0; 256]);
        self.occurring.iter().for_each(|&byte| self.follow[usize::from(byte)] = [0; 256]);
        let counts = kernel.count(rows);
        self.occurring = (0..=u8::MAX).filter(|&byte| counts[usize::from(byte)] > 0).collect();
        let first_column = kernel.entropy(&counts).information / COLUMNS as u32;
        let budget = budget.checked_sub(FIXED_COST + first_column)?;

        let groups = rows.as_chunks().0.chunks(GROUP);
        let sampled: usize = groups.clone().map(|group| self.count(&group[..SAMPLED.min(group.len())])).sum();
        let cost_alone = |&byte: &u8| cost::of_sample(kernel, &self.follow[usize::from(byte)]);
        let least_cost = u64::from(self.occurring.iter().map(cost_alone).sum::<u32>());
        // No classes beat a code for each context, even if its header is free.
        if least_cost * (rows.len() / COLUMNS) as u64 >= u64::from(budget - budget / 64) * sampled as u64 {
            return None;
        }
        groups.for_each(|group| _ = self.count(group.get(SAMPLED..).unwrap_or_default()));
        Some(budget)
    }

    /// Adds the pairs within `rows`, and returns the number of rows.
    fn count(&mut self, rows: &[[u8; COLUMNS]]) -> usize {
        let follow: &mut [Counts; 256] =
            self.follow.first_chunk_mut().expect("there are counts for each byte");
        for row in rows {
            for column in 1..COLUMNS {
                follow[usize::from(row[column - 1])][usize::from(row[column])] += 1;
            }
        }
        rows.len()
    }

    /// The contexts that occur, commonest first.
    fn contexts(&self, kernel: Kernel) -> Vec<Context> {
        let mut contexts = Vec::with_capacity(self.occurring.len());
        let mut followers = [(0, 0); 256];
        for &byte in &self.occurring {
            let counts = &self.follow[usize::from(byte)];
            let (mut found, mut size) = (0, 0);
            for &follower in &self.occurring {
                let count = counts[usize::from(follower)];
                followers[found % 256] = (follower, count);
                found += usize::from(count != 0);
                size += count;
            }
            if size > 0 {
                let (cost_alone, followers) =
                    (cost::of_sequence(kernel, counts), followers[..found].to_vec());
                contexts.push(Context { byte, size, cost_alone, followers, class: 0 });
            }
        }
        contexts.sort_by_key(|context| Reverse(context.size));
        contexts
    }

    fn sum_by_class(&self, contexts: &[Context], class_count: usize) -> Vec<Counts> {
        let mut sums = vec![[0; 256]; class_count];
        for context in contexts {
            cost::add(&mut sums[context.class], &self.follow[usize::from(context.byte)]);
        }
        sums
    }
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
    Classes {
        of_byte,
        sizes: order.iter().map(|&class| sizes[class]).collect(),
        counts: order.iter().map(|&class| counts[class]).collect(),
    }
}
