//! A text as its source has it, which is several sentences of a corpus if it is long.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Corpus, Sentence, SentenceId};

/// How a project needs a running text to be cut, whatever the files being read would do by themselves.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Cuts {
    /// Bytes that must be whole tokens of one sentence, as if someone had drawn a span there.
    pub spans: Vec<Range<usize>>,
    /// The first byte of each sentence. It is empty if they may start anywhere.
    pub sentence_starts: Vec<usize>,
}

pub type CutsByText = BTreeMap<String, Cuts>;

#[derive(Debug)]
pub struct RunningText<'a> {
    pub first: SentenceId,
    /// Never empty.
    pub pieces: &'a [Sentence],
    /// The first byte of each of them.
    pub starts: Vec<usize>,
}

impl<'a> RunningText<'a> {
    /// In order.
    pub fn all_in(corpus: &'a Corpus) -> Vec<Self> {
        let (mut texts, mut first) = (Vec::new(), 0);
        for pieces in corpus.sentences.chunk_by(|_, next| next.continues_previous()) {
            if pieces[0].known_text().is_some() {
                let (mut starts, mut length) = (Vec::new(), 0);
                for piece in pieces {
                    starts.push(length);
                    length += text_of(piece).len();
                }
                texts.push(Self { first: SentenceId(first as u32), pieces, starts });
            }
            first += pieces.len();
        }
        texts
    }

    /// The index of the one of `texts` that has the sentence.
    pub fn position_of(texts: &[Self], id: SentenceId) -> Option<usize> {
        let at = texts.partition_point(|text| text.first <= id).checked_sub(1)?;
        texts[at].indices().contains(&id.index()).then_some(at)
    }

    /// Those of its sentences in the corpus.
    pub fn indices(&self) -> Range<usize> {
        self.first.index()..self.first.index() + self.pieces.len()
    }

    pub fn text(&self) -> String {
        self.pieces.iter().map(text_of).collect()
    }
}

/// The cuts that give another file's copy of each text the sentences that it has in `corpus`.
pub fn cuts_like(corpus: &Corpus) -> CutsByText {
    let cuts_of =
        |text: RunningText| (text.text(), Cuts { sentence_starts: text.starts, ..Cuts::default() });
    RunningText::all_in(corpus).into_iter().map(cuts_of).collect()
}

fn text_of(piece: &Sentence) -> &str {
    piece.written.as_ref().map_or("", |written| &written.text)
}
