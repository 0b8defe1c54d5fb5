//! Lays the result in an export over a project's corpus, to be merged as another copy's work is.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::exported_texts::in_tokens_of;
use crate::adjudication::carry_over::{Continuation, continuations};
use crate::adjudication::choice::Choice;
use crate::adjudication::curation::Curation;
use crate::adjudication::site::Site;
use crate::adjudication::state::Adjudication;
use crate::corpus::attributes::UNSET;
use crate::corpus::features::NO_FEATURES;
use crate::corpus::{
    Corpus, LayerId, LayerKind, Remark, Sentence, SentenceId, Span, SpanColumn, TokenLabels,
    TokenRange, TooManyLabels, combination,
};

/// An export in the sentences, tokens and labels of a project.
#[derive(Default)]
pub struct Overlay {
    pub curation: Curation,
    pub picks: Vec<(Site, Choice)>,
    /// Sentences of the export that the project does not have word for word.
    pub unmatched: Vec<SentenceId>,
    /// How many sentences the export has.
    pub sentences: usize,
    /// Layers of the export that the project lacks, or has switched off.
    pub foreign_layers: Vec<String>,
    /// The token and layer of each flag or note, or `None` if the project lacks that layer.
    pub places_of_remarks: Vec<Option<Site>>,
    /// Open tokenisation cases in which the export has the first version, picked or not.
    pub unclear_picks: usize,
    /// Layers of the project that nothing was read for.
    pub unread_layers: Vec<LayerId>,
    /// Lemmas and features that may be undecided or decided to be `_`, where that would matter.
    pub unclear_blanks: usize,
}

/// What the export has of one sentence or passage of the project.
struct Covered {
    labels: TokenLabels,
    /// The project's tokens in each of the export's sentences.
    sentences: Vec<Vec<u16>>,
}

impl Overlay {
    /// `own` gains the labels that only the export has.
    pub fn of(export: &Corpus, own: &mut Adjudication) -> Result<Self, TooManyLabels> {
        let recut = in_tokens_of(&own.corpus, export);
        let export = recut.as_ref().unwrap_or(export);
        let mut overlay = Self { sentences: export.sentences.len(), ..Self::default() };
        let mut layers = Vec::new();
        for &layer in own.cases.layers.iter().filter(|&&it| it != LayerId::TOKENISATION) {
            match layers_in(export, &own.corpus, layer) {
                Some(all) => layers.extend(all.into_iter().map(|exported| (exported, layer))),
                None => overlay.unread_layers.push(layer),
            }
        }
        let is_read = |layer: LayerId| layers.iter().any(|&(exported, _)| exported == layer);
        let is_foreign = |&layer: &LayerId| {
            let namesake = own.layers().with_name(&export.layers[layer].name);
            !is_read(layer) && namesake.is_none_or(|it| !own.cases.layers.contains(&it))
        };
        let foreign = export.layers_in_use().into_iter().filter(is_foreign);
        overlay.foreign_layers = foreign.map(|it| export.layers[it].name.to_string()).collect();
        let corpus = own.corpus.clone();
        let mut covered = BTreeMap::<SentenceId, Covered>::new();
        for ((id, sentence), found) in export.iter().zip(continuations(export, &corpus, |_| true)) {
            let found = found.filter(|it| it.successor.is_sure);
            let place = found
                .and_then(|it| Some((it.successor.id, places_of_tokens(sentence, &corpus, &it)?)));
            let Some((own_id, places)) = place else {
                overlay.unmatched.push(id);
                continue;
            };
            let blank = || Covered {
                labels: TokenLabels::blank(corpus.sentence(own_id).len()),
                sentences: Vec::new(),
            };
            let covered = covered.entry(own_id).or_insert_with(blank);
            covered.sentences.push(places.iter().map(|place| place.start).collect());
            for &(exported, layer) in &layers {
                let copy = LayerCopy { export, sentence, exported, own_id, layer, places: &places };
                overlay.unclear_blanks += copy.labels_into(&mut covered.labels, own)?;
            }
            for remark in &sentence.remarks {
                let read = layers.iter().find(|(exported, _)| *exported == remark.layer);
                let namesake = || own.layers().with_name(&export.layers[remark.layer].name);
                let layer = read.map(|&(_, layer)| layer).or_else(namesake);
                let token = places[usize::from(remark.token)].start;
                let place = layer.map(|layer| Site::on_token(own_id, token.into(), layer));
                overlay.places_of_remarks.push(place);
                let Some(layer) = layer else { continue };
                let names =
                    remark.acceptable.iter().map(|&it| export.labels(remark.layer).name(it));
                let acceptable = names.map(|name| own.intern(layer, name)).try_collect()?;
                let moved = Remark { token, layer, acceptable, ..remark.clone() };
                overlay.curation.add_remark(own_id, moved);
            }
        }
        for (id, mut covered) in covered {
            let site = Site::on_sentence(id, LayerId::TOKENISATION);
            if let Some(version) = picked_version(corpus.sentence(id), &covered) {
                overlay.picks.push((site, Choice::Tokenisation(version as u16)));
            } else if corpus.sentence(id).has_rival_versions() && own.is_open(site) {
                overlay.unclear_picks += 1;
            }
            for &(_, layer) in &layers {
                settle_unset_values(&mut covered.labels, id, layer, own)?;
            }
            overlay.curation.add_result(id, covered.labels);
        }
        Ok(overlay)
    }
}

/// The export's layer for a `layer` of the project, and those that have its nested spans.
fn layers_in(export: &Corpus, own: &Corpus, layer: LayerId) -> Option<Vec<LayerId>> {
    let (name, kind) = (&own.layers[layer].name, own.layers[layer].kind);
    let is_nested = |it: &LayerId| export.layers[*it].name.starts_with(&format!("{name}_nested"));
    let found = match export.layers.with_name(name) {
        Some(same) if export.layers_in_use().contains(&same) => same,
        _ if own.tag_layer() == Some(layer) => export.tag_layer()?,
        _ if own.span_layers().eq([layer]) => {
            let is_nameless =
                |it: &LayerId| own.layers.with_name(&export.layers[*it].name).is_none();
            export.span_layers().filter(is_nameless).exactly_one().ok()?
        }
        _ if own.layers_in_use() == [layer] && kind.labels_whole_text() => {
            export.layers.with_typed_name("label")?
        }
        _ => return None,
    };
    let all: Vec<LayerId> =
        [found].into_iter().chain(export.layers.ids().filter(is_nested)).collect();
    // Most formats have no attributes, and hold their values as a further layer of spans. A table
    // of tokens has the label of a whole text on its first token.
    let fits = |&exported: &LayerId| {
        let exported = export.layers[exported].kind;
        exported.unit() == kind.unit() || kind.labels_whole_text() && exported.labels_each_token()
    };
    if all.iter().all(fits) { Some(all) } else { None }
}

/// brat and Label Studio write nothing where an attribute is unset, so that is the value of a span
/// without one, if any annotator gave a value there.
fn settle_unset_values(
    labels: &mut TokenLabels,
    id: SentenceId,
    layer: LayerId,
    own: &mut Adjudication,
) -> Result<(), TooManyLabels> {
    let Some(spans) = own.layers().span_layer_of(layer).and_then(|it| labels.spans(it)) else {
        return Ok(());
    };
    let (given, unset) =
        (labels.spans(layer).cloned().unwrap_or_default(), own.intern(layer, UNSET)?);
    let with_votes = own.corpus.sentence(id).span_extents(layer);
    let mut values = Vec::new();
    for tokens in spans.spans().iter().map(|span| span.tokens).dedup() {
        let label = given.label_on(tokens).unwrap_or(unset);
        let has_votes = with_votes.iter().any(|other| other.overlaps(tokens));
        let is_open = given.gaps.iter().any(|gap| gap.contains(tokens));
        if label != unset || has_votes && (!is_open || given.label_on(tokens).is_some()) {
            values.push(Span { tokens, label });
        }
    }
    labels.set_spans(layer, SpanColumn::new(values).with_gaps(given.gaps));
    Ok(())
}

/// The project's tokens for each of the export's, if the words are the same and no exported span
/// ends inside a token of the project.
fn places_of_tokens(
    exported: &Sentence,
    own: &Corpus,
    found: &Continuation,
) -> Option<Vec<TokenRange>> {
    let (id, tokens) = (found.successor.id, 0..exported.len());
    let own = own.sentence(id);
    let texts = [exported, own].map(|sentence| sentence.known_text().map(|it| &it.text));
    if texts[0].is_none() || texts[0] != texts[1] {
        let same =
            |token| found.token_in(id, token).filter(|&it| own.forms[it] == exported.forms[token]);
        return tokens.map(|token| same(token).map(TokenRange::of_token)).collect();
    }
    let place_of = |tokens| found.place_of(tokens);
    for span in exported.gold().span_columns().iter().flat_map(|(_, column)| column.spans()) {
        place_of(span.tokens)?.exact_tokens(id)?;
    }
    tokens.map(|token| place_of(TokenRange::of_token(token))?.tokens_around(id)).collect()
}

fn moved(places: &[TokenRange], tokens: TokenRange) -> TokenRange {
    places[tokens.first()].joined_with(places[tokens.last()])
}

/// Until a version is picked, an export has the first, with no labels on the tokens that differ.
fn picked_version(sentence: &Sentence, covered: &Covered) -> Option<usize> {
    let sentences = covered.sentences.iter().map(Vec::as_slice);
    let version =
        sentence.tokenisations.iter().position(|it| it.sentences().eq(sentences.clone()))?;
    let shows_a_pick =
        |token: usize| sentence.is_split_differently(token) && !covered.labels.is_blank_at(token);
    if version > 0 || (0..sentence.len()).any(shows_a_pick) { Some(version) } else { None }
}

/// One layer of one exported sentence, on its way into the project.
struct LayerCopy<'a> {
    export: &'a Corpus,
    sentence: &'a Sentence,
    exported: LayerId,
    own_id: SentenceId,
    layer: LayerId,
    places: &'a [TokenRange],
}

impl LayerCopy<'_> {
    /// Returns the number of unclear blanks.
    fn labels_into(
        &self,
        labels: &mut TokenLabels,
        own: &mut Adjudication,
    ) -> Result<usize, TooManyLabels> {
        let (result, names) = (self.sentence.gold(), self.export.labels(self.exported));
        // A sentence without any decision has no result, and its annotators' labels are none.
        if self.sentence.result.is_none() && self.export.annotators.len() > 1 {
            return Ok(0);
        }
        if let Some(column) = result.spans(self.exported) {
            let earlier = labels.spans(self.layer).cloned().unwrap_or_default();
            let (mut spans, mut gaps) = (earlier.spans().to_vec(), earlier.gaps);
            for span in column.spans() {
                let label = own.intern(self.layer, names.name(span.label))?;
                spans.push(Span { tokens: moved(self.places, span.tokens), label });
            }
            gaps.extend(column.gaps.iter().map(|&gap| moved(self.places, gap)));
            labels.set_spans(self.layer, SpanColumn::new(spans).with_gaps(gaps));
        }
        let (kind, mut unclear) = (own.layers()[self.layer].kind, 0);
        for (token, place) in self.places.iter().map(|place| place.first()).enumerate() {
            if self.layer == LayerId::ARC {
                let new_place = |token: usize| Some(self.places[token].first());
                labels.set_head(place, result.head(token).and_then(|head| head.moved(new_place)));
            }
            let Some(exported_label) = result.label(token, self.exported) else { continue };
            let name = names.name(exported_label);
            let label = own.intern(self.layer, &self.as_own_value(name, own))?;
            // Only JSON tells “no features” from “undecided”.
            if name == NO_FEATURES && kind.labels_each_token() && self.sentence.result.is_none() {
                let standing = own.standing(Site::on_token(self.own_id, place, self.layer)).whole();
                let mut given = own.corpus.sentence(self.own_id).labels_given(place, self.layer);
                unclear += usize::from(
                    standing != Some(Choice::Label(label)) && given.any(|it| it == Some(label)),
                );
            } else if kind.labels_whole_text() {
                labels.set_text_label(self.layer, Some(label));
            } else {
                labels.set_label(place, self.layer, Some(label));
            }
        }
        Ok(unclear)
    }

    /// If no text of the export has several labels, each was read as it is, and not as a combination.
    fn as_own_value(&self, name: &str, own: &Adjudication) -> String {
        let (layer, alone) = (&own.layers()[self.layer], combination::name_of([name]));
        let is_one_of_several = layer.kind == LayerKind::SeveralLabels
            && self.export.layers[self.exported].kind == LayerKind::Label
            && alone != name
            && layer.single_labels().contains(name);
        if is_one_of_several { alone } else { name.to_owned() }
    }
}
