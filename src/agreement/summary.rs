//! Every headline figure of a corpus: what `agree --json` prints.

use super::{Breakdown, Confusion, Factorization, Scheme, SpanBreakdown, Votes};
use crate::control::{Cancelled, Control};
use crate::corpus::{Corpus, LayerId, LayerKind, spans_as_tags};
use crate::json::{
    Attachment, CategoryAgreement, Coefficients, Figures, LayerFigures, LeftOut, Summary,
    TextFigures, TreeAgreement, TreeAlpha,
};

impl LeftOut {
    pub fn of(corpus: &Corpus) -> Self {
        let mut left_out = Self::default();
        for sentence in &corpus.sentences {
            if sentence.annotations.len() < 2 {
                left_out.sentences += 1;
            } else {
                left_out.tokens +=
                    (0..sentence.len()).filter(|&t| !sentence.is_compared(t)).count();
            }
        }
        left_out
    }
}

impl Summary {
    pub fn of(corpus: &Corpus, control: &Control) -> Result<Self, Cancelled> {
        let left_out = LeftOut::of(corpus);
        let mut summary = Self {
            annotators: corpus.annotators.clone(),
            excluded_annotators: corpus.excluded_annotators.clone(),
            others: corpus.other_sources(),
            unnamed_raters: corpus.has_unnamed_raters,
            label_maps: corpus.label_maps().to_vec(),
            sentences: corpus.sentences.len() - left_out.sentences,
            left_out,
            tags: None,
            fine_tags: None,
            trees: None,
            layers: Vec::new(),
        };
        for layer in corpus.layers_in_use() {
            control.check()?;
            let figures = match corpus.layers[layer].kind {
                LayerKind::Span => {
                    Figures::Spans(SpanBreakdown::of(corpus, layer, control)?.agreement)
                }
                LayerKind::Label | LayerKind::SeveralLabels => {
                    measure_whole_texts(corpus, layer, control)?
                }
                LayerKind::Tag | LayerKind::Text | LayerKind::Attribute => {
                    summary.measure_labels(corpus, layer, control)?
                }
                LayerKind::Features => measure_features(corpus, layer, control)?,
                LayerKind::Arc => summary.measure_arcs(corpus, control)?,
                LayerKind::Tokenisation => Figures::of_tokenisation(corpus),
            };
            if figures.items() > 0 {
                summary.layers.push(LayerFigures::new(corpus, layer, figures));
            }
        }
        // Programs that give BIO columns read their agreement token by token under this key.
        if let Some(Ok(tagged)) =
            corpus.spans_in_place_of_tags().map(|layer| spans_as_tags(corpus, layer))
        {
            summary.tags = Some(agreement_on(&tagged, &Scheme::Labels(LayerId::TAG), control)?);
        }
        Ok(summary)
    }

    fn measure_labels(
        &mut self,
        corpus: &Corpus,
        layer: LayerId,
        control: &Control,
    ) -> Result<Figures, Cancelled> {
        let agreement = agreement_on(corpus, &Scheme::Labels(layer), control)?;
        let figures = Figures::Labels(Coefficients::from(&agreement));
        if corpus.tag_layer() == Some(layer) {
            self.tags = Some(agreement);
        } else if layer == LayerId::XPOS {
            self.fine_tags = Some(agreement);
        }
        Ok(figures)
    }

    fn measure_arcs(&mut self, corpus: &Corpus, control: &Control) -> Result<Figures, Cancelled> {
        let attachment = Attachment::of(corpus, control)?;
        let figures = Figures::of_arcs(&attachment);
        let f1 = Confusion::of(corpus, Scheme::Arcs(Factorization::Label)).f1_by_name();
        self.trees = Some(TreeAgreement { attachment, alpha: TreeAlpha::of(corpus, control)?, f1 });
        Ok(figures)
    }
}

fn agreement_on(
    corpus: &Corpus,
    scheme: &Scheme,
    control: &Control,
) -> Result<CategoryAgreement, Cancelled> {
    let votes = Votes::collect(corpus, scheme);
    control.check()?;
    CategoryAgreement::of(corpus, scheme, &votes, &Confusion::of_votes(&votes), control)
}

fn measure_whole_texts(
    corpus: &Corpus,
    layer: LayerId,
    control: &Control,
) -> Result<Figures, Cancelled> {
    let breakdown = Breakdown::of(corpus, Scheme::Labels(layer), &[], control)?;
    let mut figures =
        TextFigures::new(&breakdown.agreement, breakdown.ordered_alpha.unwrap_or_default());
    figures.label_order = breakdown.scale.map(|scale| scale.labels);
    for (label, agreement) in agreement_by_part(corpus, layer, control)? {
        figures.by_label.insert(label, Coefficients::from(&agreement));
    }
    Ok(Figures::WholeText(Box::new(figures)))
}

fn measure_features(
    corpus: &Corpus,
    layer: LayerId,
    control: &Control,
) -> Result<Figures, Cancelled> {
    let whole_bundles = Coefficients::from(&agreement_on(corpus, &Scheme::Labels(layer), control)?);
    let features = agreement_by_part(corpus, layer, control)?;
    let by_feature = features.iter().map(|(name, agreement)| (name.clone(), agreement.into()));
    Ok(Figures::Features { whole_bundles, by_feature: by_feature.collect() })
}

/// The agreement on each feature or each of the several labels of `layer`, by its name, the most disputed first.
pub fn agreement_by_part(
    corpus: &Corpus,
    layer: LayerId,
    control: &Control,
) -> Result<Vec<(String, CategoryAgreement)>, Cancelled> {
    let schemes = Scheme::of_each_part(corpus, layer);
    control.begin(schemes.len() as u64);
    let mut features = Vec::new();
    for scheme in schemes {
        control.check()?;
        features.push((scheme.title(corpus).to_owned(), agreement_on(corpus, &scheme, control)?));
        control.advance(1);
    }
    features.sort_by_key(|(_, agreement)| std::cmp::Reverse(agreement.disagreements));
    Ok(features)
}
