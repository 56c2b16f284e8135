//! Choosing among the codings that use nothing outside the block.

use super::glance::Glance;
use super::{Care, Effort, columns, contexts, entropy, fields, parts, sections};
use crate::block::bytes::Output;
use crate::block::fields::Wording;
use crate::block::split;
use crate::block::writer::{Writer, store, store_unless_smaller};
use crate::kernel::Kernel;

/// Codes a block by the statistics of its own bytes.
pub(super) struct Direct {
    pub(super) effort: Effort,
    pub(super) writer: Writer,
    pub(super) memory: fields::Memory,
    /// What fields were found in the last block that was written.
    pub(super) found: Option<Wording>,
}

/// What samples say of a block's layout.
pub(super) enum Plan {
    Whole(Layouts),
    /// The length of each, and its layouts.
    Sections(Vec<(usize, Layouts)>),
}

#[derive(Default)]
pub(super) struct Layouts {
    columns: Option<columns::Plan>,
    fields: Option<fields::Plan>,
    /// What the bytes are expected to take without fields, where that has to be known.
    rival_size: Option<usize>,
}

impl Plan {
    /// The size that repeats have to promise to beat, to be worth a search.
    pub(super) fn size_for_repeats(&self) -> usize {
        match self {
            Self::Whole(Layouts { fields: Some(fields), rival_size: Some(size), .. })
                if fields.is_bytewise() =>
            {
                *size
            }
            _ => self.size(),
        }
    }

    /// What the block is expected to take, or more than any block if no layout was found.
    pub(super) fn size(&self) -> usize {
        match self {
            Self::Whole(layouts) => layouts.size(),
            Self::Sections(sections) => sections.iter().map(|(_, layouts)| layouts.size()).sum(),
        }
    }
}

impl Layouts {
    fn of(writer: &mut Writer, effort: Effort, memory: &mut fields::Memory, bytes: &[u8]) -> Self {
        let kernel = writer.kernel;
        let columns =
            (effort.care != Care::Plain).then(|| columns::search(kernel, bytes, Care::Quick)).flatten();
        let has_columns = columns
            .as_ref()
            .is_some_and(|plan| plan.is_clear_winner || 8 * plan.size < 7 * plan.size_to_beat);
        let fields =
            effort.finds_fields.then(|| fields::search(writer, memory, has_columns, bytes)).flatten();
        let layouts = Self { rival_size: columns.as_ref().map(|plan| plan.size), columns, fields };
        if layouts.fields.is_some() { layouts.with_rival_size(kernel, bytes) } else { layouts }
    }

    /// The fields, if a closer look might make them win.
    fn close_fields(&self) -> Option<&fields::Plan> {
        self.fields.as_ref().filter(|plan| plan.size - plan.size / 8 <= self.size())
    }

    /// The fields, if they are expected to win.
    fn good_fields(&self) -> Option<(&fields::Plan, usize)> {
        self.fields
            .as_ref()
            .zip(self.rival_size)
            .filter(|(plan, rival)| plan.size < plan.size_to_beat(*rival))
    }

    fn size(&self) -> usize {
        self.good_fields().map(|(plan, _)| plan.size).or(self.rival_size).unwrap_or(usize::MAX)
    }

    fn with_rival_size(mut self, kernel: Kernel, bytes: &[u8]) -> Self {
        self.rival_size.get_or_insert_with(|| Glance::at(kernel, bytes).size);
        self
    }
}

impl Direct {
    pub(super) fn new(kernel: Kernel, effort: Effort) -> Self {
        Self { effort, writer: Writer::new(kernel), memory: fields::Memory::default(), found: None }
    }

    pub(super) fn care(&self) -> Care {
        self.effort.care
    }

    pub(super) fn plan(&mut self, block: &[u8]) -> Plan {
        let whole = Layouts::of(&mut self.writer, self.effort, &mut self.memory, block);
        let kernel = self.writer.kernel;
        let may_have_arrays = whole.close_fields().is_some() || self.memory.expects_arrays();
        let sections = if may_have_arrays { sections::find(kernel, block) } else { Vec::new() };
        let sections = sections.into_iter().map(|section| {
            let bytes = &block[section.range];
            let layouts = match section.is_text {
                true => Layouts::default(),
                false => Layouts::of(&mut self.writer, self.effort, &mut fields::Memory::default(), bytes),
            };
            (bytes.len(), layouts.with_rival_size(kernel, bytes))
        });
        let sections: Vec<(usize, Layouts)> = sections.collect();
        if !sections.iter().any(|(_, layouts)| layouts.good_fields().is_some()) {
            return Plan::Whole(whole);
        }
        let whole = whole.with_rival_size(kernel, block);
        let sections = Plan::Sections(sections);
        // A sample of the whole may miss what little is text, or the shorter of two arrays.
        if sections.size() < whole.size() + whole.size() / 16 { sections } else { Plan::Whole(whole) }
    }

    pub(super) fn write(&mut self, block: &[u8], plan: &Plan, out: &mut Output) {
        let care = self.care();
        self.found = None;
        match plan {
            Plan::Whole(layouts) => {
                self.found = Coder { writer: &mut self.writer, care }.write(block, layouts, out)
            }
            Plan::Sections(sections) => {
                let lens = sections.iter().map(|&(len, _)| len);
                split::encode(&mut self.writer, block, lens, out, |writer, index, bytes, out| {
                    let start = out.len();
                    self.found = Coder { writer, care }.write(bytes, &sections[index].1, out).or(self.found);
                    store_unless_smaller(bytes, start, out);
                });
            }
        }
    }
}

/// Writes a block, or a section of one.
struct Coder<'a> {
    writer: &'a mut Writer,
    care: Care,
}

impl Coder<'_> {
    /// Returns what fields it wrote, if any.
    fn write(&mut self, bytes: &[u8], layouts: &Layouts, out: &mut Output) -> Option<Wording> {
        let (start, is_thorough) = (out.len(), self.care == Care::Thorough);
        let mut found = None;
        let mut contend = |out: &mut Output, wording: Option<Wording>, write: &mut dyn FnMut(&mut Output)| {
            let size = out.len() - start;
            if size == 0 {
                write(out);
            } else {
                out.challenge(start, 0, write);
            }
            if out.len() - start != size {
                found = wording;
            }
            out.len() - start
        };
        let mut is_settled = false;
        if let Some((plan, rival_size)) = layouts.good_fields() {
            let size =
                contend(out, Some(plan.wording()), &mut |out| fields::write(self.writer, bytes, plan, out));
            // The rival's estimate knows nothing of parts, extensions and contexts, which gain most
            // where it is small already.
            let doubt = match (layouts.columns.is_some(), is_thorough, 16 * rival_size / bytes.len()) {
                (false, ..) | (_, true, ..=3) => rival_size / 2,
                (_, true, _) | (_, false, ..=2) => rival_size / 8,
                _ => 0,
            };
            // A sample pools the whole block, so it takes a change of statistics for a gain from steps.
            let may_be_parts = layouts.columns.as_ref().is_some_and(|plan| !plan.is_clear_winner);
            is_settled = size + doubt <= plan.size_to_beat(rival_size)
                && !(may_be_parts
                    && 2 * size > rival_size
                    && size > parts::estimate(self.writer.kernel, bytes));
        }
        if is_thorough && let Some(plan) = layouts.close_fields() {
            let plan = fields::refine(self.writer, bytes, plan);
            contend(out, Some(plan.wording()), &mut |out| fields::write(self.writer, bytes, &plan, out));
        }
        if !is_settled {
            contend(out, None, &mut |out| match self.care {
                Care::Plain => entropy::write(self.writer, Care::Plain, bytes, out),
                Care::Quick => self.by_estimate(bytes, layouts.columns.as_ref(), out),
                Care::Thorough => self.by_trial(bytes, layouts.columns.as_ref(), out),
            });
        }
        found
    }

    /// Takes the columns that a sample suggests, and tries without only if they disappoint.
    fn by_estimate(&mut self, block: &[u8], plan: Option<&columns::Plan>, out: &mut Output) {
        let (start, writer) = (out.len(), &mut *self.writer);
        let Some(plan) = plan else { return entropy::write(writer, Care::Quick, block, out) };
        columns::write(writer, Care::Quick, block, plan, out);
        // A sample pools the whole block, so it takes a change of statistics for a gain from deltas.
        let size = out.len() - start;
        if size > plan.size_to_beat || (!plan.is_clear_winner && size > parts::estimate(writer.kernel, block))
        {
            out.challenge(start, 0, |out| entropy::write(writer, Care::Quick, block, out));
        }
    }

    /// Codes the block in each way that has a chance, and keeps the smallest.
    fn by_trial(&mut self, block: &[u8], plan: Option<&columns::Plan>, out: &mut Output) {
        let (start, kernel) = (out.len(), self.writer.kernel);
        if let Some(plan) = plan.filter(|plan| plan.is_clear_winner) {
            columns::write(self.writer, Care::Thorough, block, plan, out);
            if out.len() - start > plan.size_to_beat {
                out.challenge(start, 0, |out| entropy::write(self.writer, Care::Thorough, block, out));
            }
            return;
        }

        store(block, out);
        let columns_size = plan.map_or(block.len(), |plan| plan.size.min(block.len()));
        let expected = parts::estimate(kernel, block).min(columns_size);
        let size = out.challenge(start, 0, |out| contexts::write(self.writer, block, expected, out));
        // Extensions do not save an eighth, except on long runs, where all codings come out small.
        if block.len() / 5 < size && size < expected * 7 / 8 {
            return;
        }

        let quick_size = out.challenge(start, 0, |out| self.by_estimate(block, plan, out));
        // The rest seldom save a sixteenth of that.
        if 16 * (out.len() - start) < 15 * quick_size {
            return;
        }
        out.challenge(start, 0, |out| entropy::write(self.writer, Care::Thorough, block, out));
        if let Some(plan) = columns::search(kernel, block, Care::Thorough) {
            out.challenge(start, 0, |out| columns::write(self.writer, Care::Thorough, block, &plan, out));
        }
    }
}
