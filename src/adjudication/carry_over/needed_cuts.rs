//! The tokens and sentences that a running text must have, for the rulings on it to keep their characters.
//!
//! A text is cut wherever an annotator's span begins or ends. When that span is corrected, a
//! decision may be all that still needs the cut.

use std::collections::BTreeMap;
use std::ops::Range;

use super::characters::Place;
use super::continuations::{Continuation, continuations};
use crate::adjudication::choice::Choice;
use crate::adjudication::ruling::Ruling;
use crate::adjudication::site::{Anchor, Site};
use crate::adjudication::state::Adjudication;
use crate::corpus::{Corpus, Cuts, CutsByText, RunningText, TokenId, TokenRange};

/// For each text of `new` that cannot hold the rulings of the `earlier` states as it is cut.
pub fn needed_cuts(earlier: &[&Adjudication], new: &Corpus) -> CutsByText {
    let texts = RunningText::all_in(new);
    let mut places = BTreeMap::<usize, Vec<Place>>::new();
    for old in earlier {
        // Matching two corpora takes a while, and only rulings on spans in running texts need it.
        let is_on_spans = |(site, _): (Site, _)| matches!(site.anchor, Anchor::Tokens(_));
        if texts.is_empty() || !old.rulings().iter().any(is_on_spans) {
            continue;
        }
        let has_rulings = |id| old.rulings().in_sentence(id).next().is_some();
        let continuations = continuations(&old.whole_corpus, new, has_rulings);
        for (site, ruling) in old.rulings().iter() {
            let Some(continuation) = &continuations[site.sentence.index()] else { continue };
            for place in places_to_keep(old, site, ruling, continuation) {
                let [first, last] = [place.first, place.last]
                    .map(|it| RunningText::position_of(&texts, it.sentence));
                if first == last
                    && let Some(text) = first
                {
                    places.entry(text).or_default().push(place);
                }
            }
        }
    }
    // One more token can shift every later sentence of a text, so all its places are named or none.
    places.retain(|_, all| all.iter().any(|it| it.exact_tokens(it.first.sentence).is_none()));
    let mut cuts = CutsByText::new();
    for (text, places) in places {
        let Cuts { spans, .. } = cuts.entry(texts[text].text()).or_default();
        spans.extend(places.into_iter().filter_map(|place| bytes_in(&texts[text], place)));
    }
    cuts
}

fn places_to_keep(
    old: &Adjudication,
    site: Site,
    ruling: &Ruling,
    continuation: &Continuation,
) -> Vec<Place> {
    let Anchor::Tokens(own) = site.anchor else { return Vec::new() };
    let decisions = ruling.decisions();
    let spans = decisions.iter().flat_map(|it| &it.choice).flat_map(Choice::spans);
    let mut ranges: Vec<TokenRange> = spans.map(|span| span.tokens).collect();
    let whole = continuation.place_of(ranges.iter().copied().fold(own, TokenRange::joined_with));
    if old.layers()[site.layer].attribute_of.is_some() {
        ranges.push(own);
    }
    // A case may gain letters at its edges, but it must stay in one sentence.
    let unbroken = whole.map(|it| Place { bytes_before: 0, bytes_after: 0, ..it });
    ranges.into_iter().filter_map(|range| continuation.place_of(range)).chain(unbroken).collect()
}

fn bytes_in(text: &RunningText, place: Place) -> Option<Range<usize>> {
    let bytes_of = |token: TokenId| {
        let piece = token.sentence.index() - text.first.index();
        let own =
            text.pieces[piece].written.as_ref()?.bytes_of(TokenRange::of_token(token.index()));
        Some(text.starts[piece] + own.start..text.starts[piece] + own.end)
    };
    let (first, last) = (bytes_of(place.first)?, bytes_of(place.last)?);
    Some(first.start + place.bytes_before..last.end - place.bytes_after)
}
