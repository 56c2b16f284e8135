//! The arbiter and the memory, with made-up bids.

use std::sync::{Arc, Mutex};

use super::arbiter::write_best;
use super::memory::Memory;
use crate::block::bid::{Bid, Block, Coding, Report};
use crate::block::bytes::Output;
use crate::block::effort::Care;
use crate::block::writer::Writer;
use crate::kernel::Kernel;

const LEN: usize = 10_000;

/// What a coding bids, its doubt, and what it then writes.
type Script = Option<(usize, usize, usize)>;

/// Logs its letter when it is asked, and the capital when it writes.
struct Fake {
    letter: char,
    script: Arc<Mutex<Script>>,
    log: Arc<Mutex<String>>,
}

impl Coding for Fake {
    fn bid<'a>(&'a mut self, _: &mut Writer, _: &'a Block, _: usize) -> Option<Bid<'a>> {
        self.log.lock().unwrap().push(self.letter);
        let (size, doubt, written) = (*self.script.lock().unwrap())?;
        Some(Bid::new(size, doubt, move |_, _, out| {
            self.log.lock().unwrap().push(self.letter.to_ascii_uppercase());
            out.put(&vec![self.letter as u8; written]);
            Report::default()
        }))
    }

    fn may_rest(&self) -> bool {
        self.letter != 'c'
    }
}

/// The codings `a` and `b`, and `c`, which never rests.
#[derive(Default)]
struct Contest {
    scripts: [Arc<Mutex<Script>>; 3],
    memory: Memory,
    span: Vec<u8>,
}

impl Contest {
    /// Codes a block of `byte`s. Returns the log and what was written.
    fn block(&mut self, byte: u8, scripts: [Script; 3]) -> (String, Vec<u8>) {
        let (log, mut codings) = (Arc::new(Mutex::new(String::new())), Vec::<Box<dyn Coding>>::new());
        for ((letter, shared), script) in ('a'..).zip(&self.scripts).zip(scripts) {
            *shared.lock().unwrap() = script;
            codings.push(Box::new(Fake { letter, script: shared.clone(), log: log.clone() }));
        }
        let (start, writer, mut out) = (self.span.len(), &mut Writer::new(Kernel::default()), Vec::new());
        self.span.resize(start + LEN, byte);
        let block = Block::new(writer, Care::Quick, &self.span, start);
        write_best(&mut codings, &mut self.memory, 30, writer, &block, &mut Output::new(&mut out));
        (log.lock().unwrap().clone(), out)
    }

    fn log(&mut self, byte: u8, scripts: [Script; 3]) -> String {
        self.block(byte, scripts).0
    }
}

fn sure(size: usize) -> Script {
    Some((size, 0, size))
}

fn first_block(scripts: [Script; 3]) -> (String, Vec<u8>) {
    Contest::default().block(0, scripts)
}

#[test]
fn only_the_lowest_of_sure_bids_is_written() {
    assert_eq!(first_block([sure(900), sure(500), sure(600)]), ("abcB".into(), vec![b'b'; 500]));
    assert_eq!(first_block([sure(900), None, None]), ("abcA".into(), vec![b'a'; 900]));
}

#[test]
fn a_doubtful_bid_is_tried_and_kept_only_if_smaller() {
    assert_eq!(first_block([sure(500), Some((700, 300, 450)), None]), ("abcAB".into(), vec![b'b'; 450]));
    assert_eq!(first_block([sure(500), Some((700, 300, 650)), None]), ("abcAB".into(), vec![b'a'; 500]));
}

#[test]
fn a_slight_chance_is_not_worth_a_trial() {
    assert_eq!(first_block([sure(500), Some((700, 210, 490)), None]).0, "abcA");
}

#[test]
fn a_bid_that_disappoints_or_withdraws_lets_the_next_in() {
    assert_eq!(first_block([sure(600), Some((500, 0, 800)), None]), ("abcBA".into(), vec![b'a'; 600]));
    assert_eq!(first_block([sure(600), Some((500, 0, 0)), None]), ("abcBA".into(), vec![b'a'; 600]));
}

#[test]
fn a_result_below_its_floor_lowers_the_other_floors() {
    assert_eq!(first_block([Some((1000, 0, 500)), Some((1100, 200, 400)), None]).1, [b'b'; 400]);
    assert_eq!(first_block([Some((1000, 500, 500)), Some((1100, 200, 400)), None]).1, [b'a'; 500]);
}

#[test]
fn what_does_not_shrink_is_stored() {
    assert_eq!(first_block([sure(2 * LEN), None, None]).1, [0; LEN + 1]);
}

#[test]
fn a_clear_loser_rests_and_is_asked_again_in_time() {
    let mut contest = Contest::default();
    let logs: Vec<String> = (0..18).map(|_| contest.log(0, [sure(500), sure(900), sure(900)])).collect();
    let asked: Vec<usize> = (0..18).filter(|&block| logs[block].contains('b')).collect();
    assert_eq!(asked, [0, 16]);
    assert!(logs.iter().all(|log| log.contains('c')));
}

#[test]
fn a_close_loser_is_asked_every_time() {
    let mut contest = Contest::default();
    assert!((0..5).all(|_| contest.log(0, [sure(500), sure(510), None]) == "abcA"));
}

#[test]
fn a_rest_ends_when_the_sample_changes() {
    let mut contest = Contest::default();
    contest.block(0, [sure(500), sure(900), None]);
    assert_eq!(contest.log(0, [sure(500), sure(100), None]), "acA");
    assert_eq!(contest.log(1, [sure(500), sure(100), None]), "abcB");
}

#[test]
fn a_rest_ends_when_the_winner_does_worse_or_gives_up() {
    for (worse, log) in [(sure(700), "acbBA"), (Some((500, 0, 700)), "acAbB"), (None, "acbB")] {
        let mut contest = Contest::default();
        contest.block(0, [sure(500), sure(900), None]);
        assert_eq!(contest.log(0, [worse, sure(600), None]), log);
    }
}

#[test]
fn a_bid_that_was_too_low_is_corrected_until_that_expires() {
    let mut contest = Contest::default();
    let logs: Vec<String> = (0..34).map(|_| contest.log(0, [sure(500), None, Some((400, 0, 900))])).collect();
    let tried: Vec<usize> = (0..34).filter(|&block| logs[block].contains('C')).collect();
    assert_eq!(tried, [0, 32]);
}
