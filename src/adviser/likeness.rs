//! How like a case another place is, and which of its words make it so.

use compact_str::CompactString;
use itertools::Itertools;

use crate::adjudication::kinds::part_of_speech;
use crate::adjudication::{Adjudication, Site, candidates};
use crate::corpus::{Corpus, LayerId, Sentence, SentenceId, TokenRange};

const FOR_THE_SAME_WORDS: f32 = 4.0;
/// For each neighbour that is the same, from the nearest outwards.
const FOR_NEIGHBOURS: [f32; 3] = [1.5, 1.0, 1.0];
const FOR_AN_END_OF_THE_SENTENCE: f32 = 0.75;
const FOR_THE_SAME_ENDING: f32 = 1.0;
const LETTERS_OF_AN_ENDING: usize = 3;
/// Of a run of words, for having the same first or last one.
const FOR_THE_SAME_EDGE: f32 = 1.5;
const FOR_THE_SAME_HEAD: f32 = 1.5;
const FOR_THE_SAME_CONSTRUCTION: f32 = 1.5;
/// A word that more of the texts have says little of what one is about.
const MAX_SHARE_OF_A_TELLING_WORD: f32 = 0.05;
const TEXTS_THAT_ANY_WORD_MAY_BE_IN: f32 = 3.0;
const MAX_TELLING_WORDS_SHOWN: usize = 3;

/// The main reason why a place is shown.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Resemblance {
    SameWords,
    Construction,
    Context,
    Spelling,
    /// By the encoder.
    #[default]
    Meaning,
}

#[derive(Debug, Clone, Default)]
pub struct Likeness {
    pub score: f32,
    pub resemblance: Resemblance,
    /// The other place's tokens that match the case's context.
    pub matching: Vec<usize>,
}

/// The dependent's tag, the head's, and whether the head comes first.
type Construction<'a> = (&'a str, &'a str, bool);

pub struct Pattern<'a> {
    sentence: &'a Sentence,
    tokens: TokenRange,
    /// For an arc, those of its candidates.
    heads: Vec<(&'a str, Construction<'a>)>,
    /// For a whole text, each with how much it tells, the most first.
    telling_words: Option<Vec<(&'a str, f32)>>,
}

impl<'a> Pattern<'a> {
    pub fn of(state: &'a Adjudication, site: Site) -> Self {
        let (corpus, tokens) = (&*state.corpus, state.shown_tokens(site));
        let sentence = corpus.sentence(site.sentence);
        let heads = candidates(corpus, site).into_iter().filter_map(|it| it.choice.head()?.token());
        let described = |head: usize| {
            (
                sentence.forms[head].as_str(),
                construction(corpus, site.sentence, tokens.first(), head),
            )
        };
        let is_whole_text = state.layers()[site.layer].kind.labels_whole_text();
        Self {
            sentence,
            tokens,
            heads: heads.map(described).collect(),
            telling_words: is_whole_text.then(|| telling_words(corpus, sentence)),
        }
    }

    pub fn words(&self) -> &[CompactString] {
        &self.sentence.forms[self.tokens.indices()]
    }

    pub fn has_words(&self, words: &[CompactString]) -> bool {
        words.len() == self.words().len()
            && words.iter().zip(self.words()).all(|(one, other)| is_same_word(one, other))
    }

    pub fn likeness(&self, corpus: &Corpus, id: SentenceId, tokens: TokenRange) -> Likeness {
        let (other, mut likeness) = (corpus.sentence(id), Likeness::default());
        let mut add = |score: f32, resemblance, matching: Option<usize>| {
            if likeness.score == 0.0 {
                likeness.resemblance = resemblance;
            }
            likeness.score += score;
            likeness.matching.extend(matching);
        };
        let has_same_words = self.has_words(&other.forms[tokens.indices()]);
        if has_same_words {
            add(FOR_THE_SAME_WORDS, Resemblance::SameWords, None);
        }
        if let Some(telling_words) = &self.telling_words {
            let place_of = |word| other.forms.iter().position(|form| is_same_word(form, word));
            let shared =
                telling_words.iter().filter_map(|&(word, weight)| Some((place_of(word)?, weight)));
            for (nth, (token, weight)) in shared.enumerate() {
                add(weight, Resemblance::Context, (nth < MAX_TELLING_WORDS_SHOWN).then_some(token));
            }
            return likeness;
        }
        if !self.heads.is_empty()
            && let Some(head) = other.gold().head(tokens.first()).and_then(|it| it.token())
        {
            let theirs = construction(corpus, id, tokens.first(), head);
            if self.heads.iter().any(|(_, own)| *own == theirs) {
                add(FOR_THE_SAME_CONSTRUCTION, Resemblance::Construction, Some(head));
            }
            if self.heads.iter().any(|(word, _)| is_same_word(word, &other.forms[head])) {
                add(FOR_THE_SAME_HEAD, Resemblance::Construction, Some(head));
            }
        }
        let edges =
            [(self.tokens.first(), tokens.first(), -1), (self.tokens.last(), tokens.last(), 1)];
        for (own_edge, their_edge, outwards) in edges {
            for (distance, score) in (1..).zip(FOR_NEIGHBOURS) {
                let beside = |edge: usize, sentence: &Sentence| {
                    edge.checked_add_signed(outwards * distance).filter(|&at| at < sentence.len())
                };
                match (beside(own_edge, self.sentence), beside(their_edge, other)) {
                    (Some(own), Some(theirs))
                        if is_same_word(&self.sentence.forms[own], &other.forms[theirs]) =>
                    {
                        add(score, Resemblance::Context, Some(theirs));
                    }
                    _ => break,
                }
            }
        }
        if !has_same_words {
            for (own_edge, their_edge, _) in edges {
                if is_same_word(&self.sentence.forms[own_edge], &other.forms[their_edge]) {
                    add(FOR_THE_SAME_EDGE, Resemblance::Spelling, None);
                }
            }
            let endings = self.sentence.forms[self.tokens.last()]
                .chars()
                .rev()
                .zip(other.forms[tokens.last()].chars().rev());
            if endings.take_while(|(own, theirs)| own == theirs).count() >= LETTERS_OF_AN_ENDING {
                add(FOR_THE_SAME_ENDING, Resemblance::Spelling, None);
            }
        }
        let both_start = self.tokens.first() == 0 && tokens.first() == 0;
        let both_end =
            self.tokens.last() + 1 == self.sentence.len() && tokens.last() + 1 == other.len();
        if likeness.score > 0.0 {
            likeness.score +=
                FOR_AN_END_OF_THE_SENTENCE * (f32::from(both_start) + f32::from(both_end));
        }
        likeness
    }

    /// Whether the case is about where an arc leads, and not only about its relation.
    pub fn has_rival_heads(&self, layer: LayerId) -> bool {
        layer == LayerId::ARC && !self.heads.iter().all_equal()
    }
}

fn construction(
    corpus: &Corpus,
    id: SentenceId,
    dependent: usize,
    head: usize,
) -> Construction<'_> {
    (part_of_speech(corpus, id, dependent), part_of_speech(corpus, id, head), head < dependent)
}

/// A rare word weighs more, up to about as much as three neighbours would.
fn telling_words<'a>(corpus: &Corpus, own: &'a Sentence) -> Vec<(&'a str, f32)> {
    let text_count = corpus.sentences.len() as f32;
    let words = own.forms.iter().filter(|form| form.chars().any(char::is_alphabetic));
    let mut telling = Vec::new();
    for word in words.unique_by(|word| word.to_lowercase()) {
        let has_it = |text: &&Sentence| text.forms.iter().any(|form| is_same_word(form, word));
        let texts = corpus.sentences.iter().filter(has_it).count() as f32;
        if texts <= (MAX_SHARE_OF_A_TELLING_WORD * text_count).max(TEXTS_THAT_ANY_WORD_MAY_BE_IN) {
            telling.push((word.as_str(), 1.0 + 3.0 / texts.sqrt()));
        }
    }
    telling.sort_by(|(_, one), (_, other)| other.total_cmp(one));
    telling
}

fn is_same_word(one: &str, other: &str) -> bool {
    if one.is_ascii() && other.is_ascii() {
        return one.eq_ignore_ascii_case(other);
    }
    one.chars().flat_map(char::to_lowercase).eq(other.chars().flat_map(char::to_lowercase))
}
