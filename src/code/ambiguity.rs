//! Unique decodability, by the test of Sardinas and Patterson.

use std::collections::HashSet;

use super::{Code, Error, limits};

/// Proof that a code is not uniquely decodable: two messages with the same digits.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ambiguity {
    /// The digits.
    pub digits: String,
    /// Two different lists of symbols that spell them.
    pub messages: [Vec<usize>; 2],
}

impl Code {
    /// Digits that can be read in two ways, or `None` if the code is uniquely decodable. Fails only
    /// if the search would take too long.
    ///
    /// ```
    /// use huff::code::Code;
    ///
    /// assert_eq!(Code::from_words(["0", "01", "11"], 2)?.ambiguity()?, None);
    /// let ambiguity = Code::from_words(["0", "01", "10"], 2)?.ambiguity()?.unwrap();
    /// assert_eq!(ambiguity.digits, "010");
    /// assert_eq!(ambiguity.messages, [vec![1, 0], vec![0, 2]]);
    /// # Ok::<(), huff::code::Error>(())
    /// ```
    pub fn ambiguity(&self) -> Result<Option<Ambiguity>, Error> {
        if self.prefix_pair().is_none() {
            return Ok(None);
        }
        let starts = (0..self.lengths().len()).map(|word| Lead { word, matched: 0, after: None });
        let mut search = Search {
            code: self,
            leads: starts.collect(),
            seen_leads: HashSet::new(),
            seen_nodes: HashSet::new(),
            steps: 0,
        };
        let mut current = 0;
        while current < search.leads.len() {
            if let Some(last) = search.follow(current) {
                return Ok(Some(search.witness(current, last)));
            }
            if search.steps > limits::SEARCH_STEPS {
                return Err(Error::SearchTooCostly);
            }
            current += 1;
        }
        Ok(None)
    }
}

/// Two readings of the same digits, of which one is ahead by the end of `word`: the textbook's
/// dangling suffix.
#[derive(Clone, Copy)]
struct Lead {
    word: usize,
    /// How much of `word` the reading that lags has spelt too.
    matched: usize,
    /// The lead before this one, and the word that its lagging reading took to get here.
    after: Option<(usize, usize)>,
}

/// A breadth-first search for a lead that one more word closes.
struct Search<'a> {
    code: &'a Code,
    leads: Vec<Lead>,
    seen_leads: HashSet<(usize, usize)>,
    seen_nodes: HashSet<(usize, usize)>,
    steps: usize,
}

impl Search<'_> {
    /// Tries every word on the lagging reading. Returns one that draws level, if any does.
    fn follow(&mut self, current: usize) -> Option<usize> {
        let code = self.code;
        let Lead { word, matched, after } = self.leads[current];
        let suffix_length = code.word(word).length() - matched;
        let mut node = 0..code.sorted.len();
        for depth in 1..=suffix_length {
            self.steps += 1;
            node = code.child(node, depth - 1, code.word(word).digit(matched + depth - 1));
            if node.is_empty() {
                return None;
            }
            let mut ending_here = (code.sorted[node.clone()].iter().copied())
                .take_while(|&other| code.lengths()[other] as usize == depth)
                // The readings must start with different symbols.
                .filter(|&other| after.is_some() || other != word);
            match ending_here.next() {
                Some(other) if depth == suffix_length => return Some(other),
                Some(other) => {
                    self.add(Lead { word, matched: matched + depth, after: Some((current, other)) })
                }
                None => {}
            }
        }
        // Longer words take the lead. At the start, each of them finds that pair by itself.
        if after.is_some() && self.seen_nodes.insert((node.start, suffix_length)) {
            for &other in &code.sorted[node] {
                self.add(Lead { word: other, matched: suffix_length, after: Some((current, other)) });
            }
        }
        None
    }

    fn add(&mut self, lead: Lead) {
        self.steps += 1;
        if self.seen_leads.insert((lead.word, lead.matched)) {
            self.leads.push(lead);
        }
    }

    fn witness(&self, mut current: usize, last: usize) -> Ambiguity {
        let mut taken = vec![last];
        while let Some((before, word)) = self.leads[current].after {
            taken.push(word);
            current = before;
        }
        taken.push(self.leads[current].word);

        let (mut messages, mut lengths) = ([Vec::new(), Vec::new()], [0, 0]);
        for word in taken.into_iter().rev() {
            let lagging = usize::from(lengths[1] < lengths[0]);
            messages[lagging].push(word);
            lengths[lagging] += self.code.word(word).length();
        }
        let digits = messages[0].iter().flat_map(|&word| self.code.word(word).characters()).collect();
        Ambiguity { digits, messages }
    }
}
