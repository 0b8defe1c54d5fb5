//! States, sites and intents for tests.

use super::{Adjudication, CandidateOrder, Intent, Method, Portion, Site, Stamp, edit_for};
use crate::corpus::{Corpus, LayerId, SentenceId};
use crate::formats::{Source, import};

pub fn adjudication(corpus: Corpus) -> Adjudication {
    Adjudication::new(corpus.into())
}

pub fn imported(files: &[Source]) -> Adjudication {
    adjudication(import(files, &Default::default(), &Default::default()).unwrap().corpus)
}

pub fn tag(sentence: u32, token: usize) -> Site {
    Site::on_token(SentenceId(sentence), token, LayerId::TAG)
}

pub fn typed(site: Site, name: &str) -> Intent {
    Intent::TypeLabel { sites: vec![site], typed: name.into() }
}

pub fn note(site: Site, note: &str) -> Intent {
    Intent::SetNote { site, note: note.into() }
}

pub fn take(site: Site, index: usize, portion: Portion) -> Intent {
    Intent::TakeCandidate { site, index, order: CandidateOrder::ByAnnotator, portion }
}

pub fn carry_out(state: &mut Adjudication, intents: &[Intent], method: Method) {
    let edit = edit_for(state, intents, &Stamp { method, ..Stamp::default() }).unwrap();
    state.apply(&edit);
}
