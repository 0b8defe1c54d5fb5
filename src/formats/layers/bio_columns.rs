//! Columns of BIO, IOB1, BILOU or BIOES tags as layers of spans, once the files are aligned.

use rayon::prelude::*;

use crate::corpus::bio::{self, BioScheme, OUTSIDE};
use crate::corpus::{Corpus, LabelSet, LayerId, LayerKind, Sentence, Span, SpanColumn, TokenRange};
use crate::formats::base::error::{ImportError, Result, Setting, Warning, quoted};
use crate::formats::part::{Part, relabel};
use crate::words::listed;

/// For a column without a heading of its own.
const USUAL_NAME: &str = "entities";
/// A column is BIO with slips in it if fewer than one tag in this many is no BIO tag.
const TAGS_PER_SLIP: usize = 100;
/// Without any `O`, only the order of the tags shows that they mark spans, so it must be good.
const CONTINUATIONS_PER_STRAY: usize = 4;

/// Whether a project has such a column as plain tags, as those of format 1 have.
pub fn has_bio_as_tags(corpus: &Corpus) -> bool {
    let is_of_tags = |&layer: &LayerId| corpus.layers[layer].kind == LayerKind::Tag;
    let mut tags =
        corpus.layers.ids().filter(is_of_tags).flat_map(|layer| corpus.labels(layer).names());
    tags.any(|tag| tag == OUTSIDE || bio::split_tag(tag).is_some())
}

/// A heading over the one column of tags in everyone's file names the layer, and not a person.
pub fn shared_heading<'a>(
    mut parts: impl Iterator<Item = &'a Part>,
    annotators: &[String],
) -> Option<String> {
    let heading_of = |part: &Part| match &part.annotators[..] {
        // In JSON, an unusual key is at first taken for a person's name.
        [Some(key)] if part.tag_heading.is_none() && !part.interleaved => Some(key.clone()),
        _ => part.tag_heading.clone(),
    };
    let heading = &heading_of(parts.next()?)?;
    let has_it = |part: &Part| heading_of(part).as_ref() == Some(heading);
    let is_of_a_scheme =
        ["bio", "iob", "iob1", "iob2", "bilou", "bioes"].contains(&heading.to_lowercase().as_str());
    if !parts.all(has_it) || annotators.contains(heading) || is_of_a_scheme {
        return None;
    }
    Some(heading.clone())
}

/// `tag_heading` is what the files call their column of tags, if they agree on a name for it.
pub fn make_span_layers(
    corpus: &mut Corpus,
    tag_heading: Option<&str>,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let is_tags = |&layer: &LayerId| corpus.layers[layer].kind == LayerKind::Tag;
    let columns: Vec<LayerId> = corpus.layers.with_labels().filter(is_tags).collect();
    for column in columns {
        let Some(survey) = Survey::of(corpus, column) else { continue };
        let slips = listed(survey.slips.iter().map(|tag| quoted(tag)));
        if survey.has_many_slips {
            warnings.push(Warning::general(format!(
        "most tags look as if they mark spans, but {slips} do not, so all were read as plain tags, which flatters agreement"
    )));
            continue;
        }
        let tags = std::mem::take(&mut corpus.layers[column].labels);
        let layer = if column.is_extra_column() {
            column
        } else {
            let name = tag_heading.unwrap_or(USUAL_NAME);
            let added = corpus.layers.add_under_free_name(name, LayerKind::Span);
            added.map_err(|error| ImportError::general(error.to_string()))?
        };
        corpus.layers[layer].kind = LayerKind::Span;
        corpus.layers[layer].bio_scheme = Some(survey.scheme);
        for (_, label) in tags.names().iter().filter_map(|tag| bio::split_tag(tag)) {
            corpus.layers[layer].intern(label)?;
        }
        let conversion = Conversion {
            column,
            tags: &tags,
            layer,
            labels: &corpus.layers[layer].labels,
            has_outside: tags.get(OUTSIDE).is_some(),
            scheme: survey.scheme,
        };
        corpus.sentences.par_iter_mut().for_each(|sentence| conversion.apply_to(sentence));
        relabel::drop_unused_labels(corpus, layer)?;
        if !survey.slips.is_empty() {
            let message = format!(
                "among tags that mark spans, these do not, and were read as missing: {slips}"
            );
            warnings.push(Warning::general(message).with_remedy(Setting::BioAsTags));
        }
    }
    Ok(())
}

struct Survey {
    scheme: BioScheme,
    slips: Vec<String>,
    has_many_slips: bool,
}

/// How the tags of a column follow one another.
#[derive(Default)]
struct Counts {
    by_tag: Vec<usize>,
    /// `I-`, `L-` and `E-` after a tag that they can go on from, and after any other.
    continuations: usize,
    stray_insides: usize,
    stray_ends: usize,
    /// `B-` after a tag of another label.
    free_beginnings: usize,
}

impl Survey {
    /// `None` unless the column marks spans.
    fn of(corpus: &Corpus, column: LayerId) -> Option<Self> {
        let names = corpus.labels(column).names();
        let split: Vec<Option<(char, &str)>> =
            names.iter().map(|tag| bio::split_tag(tag)).collect();
        let has_prefix =
            |prefixes: &str| split.iter().flatten().any(|&(prefix, _)| prefixes.contains(prefix));
        if !has_prefix("BIUS") {
            return None;
        }
        let counts = Counts::of(corpus, column, &split);
        let is_slip = |&at: &usize| split[at].is_none() && names[at] != OUTSIDE;
        let slips: Vec<usize> = (0..names.len()).filter(is_slip).collect();
        let slip_count: usize = slips.iter().map(|&at| counts.by_tag[at]).sum();
        let marked: usize =
            (0..names.len()).filter(|&at| split[at].is_some()).map(|at| counts.by_tag[at]).sum();
        if slip_count > marked {
            return None;
        }
        let has_many_slips = slip_count * TAGS_PER_SLIP > counts.by_tag.iter().sum();
        // Tags such as `S-NOM` and `E-ACC` may be a tagset in which the letter is a word class.
        let has_outside = names.iter().any(|tag| tag == OUTSIDE);
        let strays = counts.stray_insides + counts.stray_ends;
        let is_in_order = if has_outside {
            counts.stray_ends <= counts.continuations
        } else {
            counts.continuations > CONTINUATIONS_PER_STRAY * strays
        };
        if !is_in_order || !has_outside && !has_prefix("B") {
            return None;
        }
        let scheme = if has_prefix("LU") {
            BioScheme::Bilou
        } else if has_prefix("ES") {
            BioScheme::Bioes
        } else if counts.free_beginnings == 0 {
            BioScheme::Iob1
        } else {
            BioScheme::Bio
        };
        Some(Self {
            scheme,
            has_many_slips,
            slips: slips.into_iter().map(|at| names[at].clone()).collect(),
        })
    }
}

impl Counts {
    fn of(corpus: &Corpus, column: LayerId, split: &[Option<(char, &str)>]) -> Self {
        let mut counts = Self { by_tag: vec![0; split.len()], ..Self::default() };
        for own in corpus.sentences.iter().flat_map(|sentence| &sentence.annotations) {
            let mut open_label = None;
            for tag in own.labels.labels(column).flatten() {
                counts.by_tag[tag.index()] += 1;
                let Some((prefix, label)) = split[tag.index()] else {
                    open_label = None;
                    continue;
                };
                match (prefix, open_label == Some(label)) {
                    ('I' | 'L' | 'E', true) => counts.continuations += 1,
                    ('I', false) => counts.stray_insides += 1,
                    ('L' | 'E', false) => counts.stray_ends += 1,
                    ('B', false) => counts.free_beginnings += 1,
                    _ => {}
                }
                open_label = matches!(prefix, 'B' | 'I').then_some(label);
            }
        }
        counts
    }
}

struct Conversion<'a> {
    column: LayerId,
    tags: &'a LabelSet,
    layer: LayerId,
    labels: &'a LabelSet,
    /// In a column without `O`, an empty cell stands for it.
    has_outside: bool,
    scheme: BioScheme,
}

impl Conversion<'_> {
    fn apply_to(&self, sentence: &mut Sentence) {
        for nth in 0..sentence.annotations.len() {
            let annotator = sentence.annotations[nth].annotator;
            let own_tokens: Vec<usize> =
                (0..sentence.len()).filter(|&token| sentence.has_token(annotator, token)).collect();
            let spans = self.spans_of(sentence, nth, &own_tokens);
            let labels = &mut sentence.annotations[nth].labels;
            labels.remove_column(self.column);
            if let Some(spans) = spans {
                labels.set_spans(self.layer, spans);
            }
        }
    }

    /// `None` if the annotator gave the sentence no tag at all.
    fn spans_of(
        &self,
        sentence: &Sentence,
        nth: usize,
        own_tokens: &[usize],
    ) -> Option<SpanColumn> {
        let own = &sentence.annotations[nth];
        let name_at = |token| own.labels.label(token, self.column).map(|tag| self.tags.name(tag));
        let tag_at = |&token: &usize| match name_at(token) {
            Some(tag) if tag == OUTSIDE || bio::split_tag(tag).is_some() => Some(tag),
            None if !self.has_outside => Some(OUTSIDE),
            _ => None,
        };
        let tags: Vec<Option<&str>> = own_tokens.iter().map(tag_at).collect();
        if tags.iter().all(Option::is_none) || own.labels.is_blank() {
            return None;
        }
        let version = sentence.tokenisations.iter().find(|version| version.is_by(own.annotator));
        let is_one_sentence =
            |&one: &usize, &next: &usize| version.is_none_or(|it| !it.cuts_between(one, next));
        let (mut spans, mut gaps, mut first) = (Vec::new(), Vec::<TokenRange>::new(), 0);
        let mut irregular_prefixes = Vec::new();
        for tokens in own_tokens.chunk_by(is_one_sentence) {
            let own_tags: Vec<&str> = tags[first..first + tokens.len()]
                .iter()
                .map(|tag| tag.unwrap_or(OUTSIDE))
                .collect();
            let own_spans = bio::spans_in(own_tags.iter().copied());
            let irregular = self.scheme.irregular_prefixes(&own_tags, &own_spans).into_iter();
            irregular_prefixes.extend(irregular.map(|(nth, prefix)| (tokens[nth] as u16, prefix)));
            for (range, label) in own_spans {
                let tokens = TokenRange::new(tokens[range.first()]..tokens[range.last()] + 1);
                spans.extend(self.labels.get(label).map(|label| Span { tokens, label }));
            }
            first += tokens.len();
        }
        for (&token, _) in own_tokens.iter().zip(&tags).filter(|(_, tag)| tag.is_none()) {
            match gaps.last_mut() {
                Some(last) if usize::from(last.end) == token => last.end += 1,
                _ => gaps.push(TokenRange::of_token(token)),
            }
        }
        let mut column = SpanColumn::new(spans).with_gaps(gaps);
        column.irregular_prefixes = irregular_prefixes;
        Some(column)
    }
}
