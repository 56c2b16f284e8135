//! Units on many threads. A job is a span, and each of its units a piece.

use std::io::{Read, Write};
use std::marker::PhantomData;
use std::mem;
use std::sync::atomic::AtomicBool;

use super::drafter::{Drafts, UnitDrafter};
use super::framer::Framer;
use super::planner::{Planner, Unit};
use crate::frame::base::Base;
use crate::frame::error::{Error, Result};
use crate::frame::input::{File, Flush, Input, Stoppable, read_some};
use crate::frame::options::Options;
use crate::frame::pipeline::{self, Left, Progress, Stages, Taken};
use crate::frame::write::draft::Then;

pub(in crate::frame::write) fn compress_input(
    input: Input,
    output: &mut (dyn Write + Send),
    options: Options,
    base: &Base,
) -> Result<()> {
    let source = Source { input, offset: 0, planner: Planner::new(options, base) };
    let sink = Sink { output, framer: Framer::new(options, base), sealed: Vec::new() };
    pipeline::run(&Compression { options, base, borrows: PhantomData }, source, sink, options.threads)?;
    output.flush().map_err(Error::Write)
}

struct Compression<'input, 'run> {
    options: Options,
    base: &'run Base,
    borrows: PhantomData<&'input ()>,
}

struct Source<'a> {
    input: Input<'a>,
    offset: u64,
    planner: Planner,
}

struct Sink<'a> {
    output: &'a mut (dyn Write + Send),
    framer: Framer,
    sealed: Vec<u8>,
}

#[derive(Default)]
struct Coded {
    drafts: Drafts,
    flushes: usize,
}

impl<'input, 'run> Stages for Compression<'input, 'run> {
    type Source = Source<'input>;
    type Sink = Sink<'run>;
    type Worker = UnitDrafter;
    type Piece = Unit;
    type Output = Coded;

    fn worker(&self) -> UnitDrafter {
        UnitDrafter::new(self.options, self.base)
    }

    fn take(&self, source: &mut Source, unit: &mut Unit, stopped: &AtomicBool) -> Result<Option<Taken>> {
        let Source { input, offset, planner } = source;
        let then = match input {
            Input::Stream(stream) => fill_from_stream(planner, &mut Stoppable { stream, stopped })?,
            Input::File(file) => fill_from_file(planner, *file, offset)?,
        };
        planner.take(then, unit)?;
        let left = match then {
            Then::End => Left::Nothing,
            _ => Left::about(4 * (unit.position + unit.bytes().len() as u64)),
        };
        Ok(Some(Taken { continues: !unit.opens_span, closes: planner.is_between_spans(), left }))
    }

    fn process(&self, drafter: &mut UnitDrafter, unit: &mut Unit, coded: &mut Coded) -> Result<Progress> {
        drafter.draft(unit, &mut coded.drafts).inspect_err(|_| coded.drafts = Drafts::default())?;
        coded.flushes += usize::from(unit.then == Then::Flush);
        Ok(Progress::Done)
    }

    fn deliver(&self, sink: &mut Sink, coded: &mut Coded) -> Result<()> {
        sink.sealed.clear();
        sink.framer.seal(&mut coded.drafts, &mut sink.sealed)?;
        sink.output.write_all(&sink.sealed).map_err(Error::Write)?;
        (0..mem::take(&mut coded.flushes)).try_for_each(|_| sink.output.flush()).map_err(Error::Write)
    }
}

fn fill_from_stream(planner: &mut Planner, stream: &mut dyn Read) -> Result<Then> {
    while !planner.is_full() {
        match read_some(stream, planner.room(usize::MAX)?) {
            Ok(0) => return Ok(Then::End),
            Ok(len) => planner.advance(len),
            Err(Error::Read(error)) if Flush::is(&error) => return Ok(Then::Flush),
            Err(error) => return Err(error),
        }
    }
    Ok(Then::NextSpan)
}

fn fill_from_file(planner: &mut Planner, file: File, offset: &mut u64) -> Result<Then> {
    while !planner.is_full() {
        let room = planner.room((file.len() - *offset).try_into().unwrap_or(usize::MAX))?;
        let len @ 1.. = room.len() else { return Ok(Then::End) };
        file.read_exact_at(room, *offset).map_err(Error::Read)?;
        planner.advance(len);
        *offset += len as u64;
    }
    Ok(Then::NextSpan)
}
