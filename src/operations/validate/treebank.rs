//! The project as the validator sees it, and the way back from a line of that to a word.

use std::ops::Range;

use anyhow::Result;
use rustc_hash::FxHashMap;

use super::log::LoggedError;
use crate::adjudication::{Adjudication, Site, result};
use crate::control::Control;
use crate::corpus::{LayerId, SentenceId};
use crate::formats::{self, FileOfSentences, Format};

/// A test whose name has one of these words is about that layer. The first that fits counts.
const LAYER_BY_WORD: [(&str, LayerId); 6] = [
    ("lemma", LayerId::LEMMA),
    ("feature", LayerId::FEATS),
    ("rel-upos", LayerId::ARC),
    ("upos", LayerId::TAG),
    ("xpos", LayerId::XPOS),
    ("deprel", LayerId::ARC),
];

struct Word {
    line: usize,
    /// In the project's sentence.
    token: usize,
    lacks_arc: bool,
}

struct Block {
    origin: SentenceId,
    /// From 1, with the empty line at its end.
    lines: Range<usize>,
    text: String,
    words: Vec<Word>,
}

/// The export to CoNLL-U.
pub struct Treebank {
    blocks: Vec<Block>,
    block_by_id: FxHashMap<String, usize>,
}

impl Treebank {
    pub fn of(state: &Adjudication, control: &Control) -> Result<Self> {
        let (mut corpus, origins) = (result::adjudicated_corpus(state), result::origins(state));
        let whole = [FileOfSentences::of_whole(&corpus)];
        formats::prepare_treebank(&mut corpus, &origins, &whole, control)?;
        let text = String::from_utf8(formats::write(&corpus, Format::Conllu)?)?;
        let mut treebank = Self { blocks: Vec::new(), block_by_id: FxHashMap::default() };
        let (mut line, mut tokens) = (1, Vec::new().into_iter());
        for (text, origin) in text.split_inclusive("\n\n").zip(origins) {
            if treebank.blocks.last().is_none_or(|block| block.origin != origin) {
                tokens = result::kept_tokens(state, origin).into_iter();
            }
            let (first_line, mut words) = (line, Vec::new());
            for row in text.lines() {
                let cells: Vec<&str> = row.split('\t').collect();
                if let Some(id) = row.strip_prefix("# sent_id = ") {
                    treebank.block_by_id.insert(id.trim().to_owned(), treebank.blocks.len());
                } else if let [id, _, _, _, _, _, head, relation, ..] = cells[..]
                    && id.parse::<usize>().is_ok()
                {
                    let token = tokens.next().unwrap_or(0).into();
                    words.push(Word { line, token, lacks_arc: head == "_" || relation == "_" });
                }
                line += 1;
            }
            treebank.blocks.push(Block {
                origin,
                lines: first_line..line,
                text: text.into(),
                words,
            });
        }
        Ok(treebank)
    }

    /// Takes out the sentences that are no whole trees yet, on which the validator would crash.
    /// Returns the arcs that they lack.
    pub fn hold_back_unfinished(&mut self) -> Vec<Site> {
        let (mut open, mut line) = (Vec::new(), 1);
        self.block_by_id.clear();
        self.blocks.retain_mut(|block| {
            let (known, lacking) = (open.len(), block.words.iter().filter(|word| word.lacks_arc));
            open.extend(lacking.map(|word| Site::on_token(block.origin, word.token, LayerId::ARC)));
            if open.len() > known {
                return false;
            }
            let shift = block.lines.start - line;
            block.words.iter_mut().for_each(|word| word.line -= shift);
            block.lines = line..block.lines.end - shift;
            line = block.lines.end;
            true
        });
        open
    }

    pub fn text(&self) -> String {
        self.blocks.iter().map(|block| block.text.as_str()).collect()
    }

    /// For an error in [`Self::text`] itself.
    pub fn site_by_line(&self, error: &LoggedError, state: &Adjudication) -> Option<Site> {
        let after = self.blocks.partition_point(|block| block.lines.start <= error.line);
        let block = &self.blocks[after.checked_sub(1)?];
        Some(block.site(block.word_on(error.line), error, state))
    }

    /// For an error in a saved log, whose file may have been another part or state of the project.
    pub fn site_by_id(&self, error: &LoggedError, state: &Adjudication) -> Option<Site> {
        let Some(id) = error.sentence_id else { return self.site_by_line(error, state) };
        let block = &self.blocks[*self.block_by_id.get(id)?];
        let forms = &state.corpus.sentence(block.origin).forms;
        let quoted_at = |word: &Word| {
            let form = &forms[word.token];
            let quotes = [format!("'{form}'"), format!(":{form}:")];
            quotes.iter().filter_map(|quoted| error.message.find(quoted)).min()
        };
        let quoted = block.words.iter().filter_map(|word| Some((quoted_at(word)?, word)));
        let first_quoted = quoted.min_by_key(|&(at, _)| at).map(|(_, word)| word);
        let on_line = block.word_on(error.line).filter(|_| block.lines.contains(&error.line));
        let word = match error.word {
            Some(number) => block.words.get(number.wrapping_sub(1)),
            None => on_line.filter(|word| first_quoted.is_none() || quoted_at(word).is_some()),
        };
        Some(block.site(word.or(first_quoted), error, state))
    }
}

impl Block {
    /// The line of a multiword token leads to its first word.
    fn word_on(&self, line: usize) -> Option<&Word> {
        self.words.iter().find(|word| word.line >= line)
    }

    fn site(&self, word: Option<&Word>, error: &LoggedError, state: &Adjudication) -> Site {
        let token = word.or(self.words.first()).map_or(0, |word| word.token);
        let named = LAYER_BY_WORD.iter().filter(|(word, _)| error.test.contains(word));
        let of_class =
            if error.class.eq_ignore_ascii_case("morpho") { LayerId::FEATS } else { LayerId::ARC };
        let mut layers = named.map(|&(_, layer)| layer).chain([of_class]);
        let layer = layers.find(|layer| state.cases.layers.contains(layer));
        Site::on_token(self.origin, token, layer.unwrap_or(LayerId::ARC))
    }
}
