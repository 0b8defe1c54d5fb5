//! Cuts a adjudicated passage into the sentences of the version that was taken.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::corpus::{Annotation, Corpus, Remark, Sentence, TokenLabels, Tokenisation};

/// `adjudicated` has the tokens and the source of `version`. An arc between two sentences is lost.
pub fn into_sentences(adjudicated: Sentence, version: &Tokenisation) -> Vec<Sentence> {
    if version.sentence_starts.is_empty() {
        return vec![adjudicated];
    }
    let mut sources = version.sources();
    let (mut sentences, mut first) = (Vec::new(), 0);
    for (start, tokens) in version.sentence_starts.iter().zip(version.sentences()) {
        let mut sentence = excerpt(&adjudicated, first..first + tokens.len());
        sentence.id = start.id.clone().or(sentence.id);
        sentence.source = sources.next().map(Into::into);
        sentences.push(sentence);
        first += tokens.len();
    }
    sentences
}

fn excerpt(whole: &Sentence, tokens: Range<usize>) -> Sentence {
    let new_place =
        |token: usize| if tokens.contains(&token) { Some(token - tokens.start) } else { None };
    let of_tokens = |labels: &TokenLabels| labels.with_tokens_moved(tokens.len(), new_place);
    let annotation =
        |own: &Annotation| Annotation { annotator: own.annotator, labels: of_tokens(&own.labels) };
    let remark = |remark: &Remark| {
        Some(Remark { token: new_place(remark.token.into())? as u16, ..remark.clone() })
    };
    Sentence {
        id: whole.id.clone(),
        document: whole.document.clone(),
        forms: whole.forms[tokens.clone()].to_vec(),
        annotations: whole.annotations.iter().map(annotation).collect(),
        result: whole.result.as_deref().map(of_tokens).map(Box::new),
        remarks: whole.remarks.iter().filter_map(remark).collect(),
        ..Sentence::default()
    }
}

/// The sentence ids of an export. Annotators who cut a text differently number it differently, so
/// the id that one gave a sentence may be another sentence's in the export.
pub struct SentenceIds(FxHashSet<String>);

impl SentenceIds {
    /// With the ids that the corpus has whichever versions are taken.
    pub fn of(corpus: &Corpus) -> Self {
        let mut taken = FxHashSet::default();
        if corpus.sentences.iter().any(|sentence| !sentence.tokenisations.is_empty()) {
            taken.extend(corpus.sentences.iter().filter_map(|sentence| sentence.id.clone()));
        }
        Self(taken)
    }

    /// Gives the sentences cut from `passage` their annotator's ids, or if one of those is taken
    /// the passage's own id with `-1`, `-2` and so on after it.
    pub fn assign(&mut self, passage: &Sentence, sentences: &mut [Sentence]) {
        let Some(passage_id) = &passage.id else { return };
        let given: Vec<Option<String>> = sentences.iter().map(given_id).collect();
        let mut distinct = FxHashSet::default();
        let are_free = (given.iter().flatten())
            .all(|id| (id == passage_id || !self.0.contains(id)) && distinct.insert(id));
        if are_free {
            self.0.extend(given.into_iter().flatten());
            return;
        }
        if let [only] = sentences {
            return rename(only, passage_id.clone());
        }
        let numbered = (1..).map(|nth| format!("{passage_id}-{nth}"));
        let free = numbered.filter(|id| self.0.insert(id.clone()));
        for (sentence, id) in sentences.iter_mut().zip(free) {
            rename(sentence, id);
        }
    }
}

fn id_in(line: &str) -> Option<&str> {
    let (key, id) = line.strip_prefix('#')?.split_once('=')?;
    if key.trim() == "sent_id" { Some(id.trim()) } else { None }
}

/// The id that an export would write.
fn given_id(sentence: &Sentence) -> Option<String> {
    let in_source = sentence.source.as_deref().and_then(|source| source.lines().find_map(id_in));
    in_source.or(sentence.id.as_deref()).map(str::to_owned)
}

fn rename(sentence: &mut Sentence, id: String) {
    if let Some(source) = &mut sentence.source {
        let renamed = source.lines().map(|line| match id_in(line) {
            Some(_) => format!("# sent_id = {id}\n"),
            None => format!("{line}\n"),
        });
        *source = renamed.collect::<String>().into();
    }
    sentence.id = Some(id);
}
