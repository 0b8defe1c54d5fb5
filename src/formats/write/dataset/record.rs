//! A record of a release is one sentence, or one running text with all its pieces.

use std::ops::Range;

use itertools::Itertools;

use crate::corpus::{Corpus, Sentence, TokenRange};
use crate::formats::write::conllu_lines::{comment, without_spaces};

/// The pieces of each record.
pub fn texts_in(sentences: &[Sentence]) -> impl Iterator<Item = &[Sentence]> {
    sentences.chunk_by(|_, next| next.continues_previous())
}

pub fn has_unique_ids(corpus: &Corpus) -> bool {
    let ids = || texts_in(&corpus.sentences).map(|pieces| &pieces[0].id);
    ids().all(Option::is_some) && ids().all_unique()
}

/// Gives each record the id by which all files of a release know it: its `sent_id` or its own id,
/// or its number if those are missing or repeated. Returns whether any id was given up for a number.
pub fn give_unique_ids(corpus: &mut Corpus) -> bool {
    fn sent_id(line: &str) -> Option<&str> {
        comment(line).filter(|&(key, _)| key == "sent_id").map(|(_, id)| id)
    }
    for sentence in &mut corpus.sentences {
        if let Some(id) = sentence.source.as_deref().and_then(|it| it.lines().find_map(sent_id)) {
            sentence.id = Some(without_spaces(id));
        }
    }
    if has_unique_ids(corpus) {
        return false;
    }
    let (mut had_ids, mut number) = (false, 0);
    for sentence in &mut corpus.sentences {
        number += usize::from(!sentence.continues_previous());
        had_ids |= sentence.id.replace(number.to_string()).is_some();
        if let Some(source) = &sentence.source {
            let others = source.lines().filter(|line| sent_id(line).is_none()).join("\n");
            sentence.source = Some(format!("# sent_id = {number}\n{others}\n").into());
        }
    }
    had_ids
}

/// One sentence of a record, which knows where its tokens lie in that.
pub struct Piece<'a> {
    pub sentence: &'a Sentence,
    places: Vec<Range<usize>>,
}

impl<'a> Piece<'a> {
    /// Places count the characters of a running text if `by_characters`, and else tokens.
    pub fn all_of(sentences: &'a [Sentence], by_characters: bool) -> Vec<Self> {
        let (mut pieces, mut offset) = (Vec::new(), 0);
        for sentence in sentences {
            let mut places = Vec::new();
            if let Some(written) = sentence.written.as_ref().filter(|_| by_characters) {
                let mut counted_bytes = 0;
                let mut offset_at = |byte: usize| {
                    offset += written.text[counted_bytes..byte].chars().count();
                    counted_bytes = byte;
                    offset
                };
                for bytes in &written.token_bytes {
                    places.push(offset_at(bytes.start as usize)..offset_at(bytes.end as usize));
                }
                offset_at(written.text.len());
            } else {
                places.extend((offset..offset + sentence.len()).map(|token| token..token + 1));
                offset += sentence.len();
            }
            pieces.push(Self { sentence, places });
        }
        pieces
    }

    pub fn place(&self, tokens: TokenRange) -> Range<usize> {
        self.places[tokens.first()].start..self.places[tokens.last()].end
    }

    pub fn words(&self, tokens: TokenRange) -> String {
        match self.sentence.known_text() {
            Some(written) => written.text[written.bytes_of(tokens)].to_owned(),
            None => self.sentence.words(tokens),
        }
    }
}

pub fn whole_text(pieces: &[Piece]) -> String {
    let text = |piece: &Piece| match &piece.sentence.written {
        Some(written) => written.text.clone(),
        None => piece.sentence.text(),
    };
    pieces.iter().map(text).collect()
}
