//! Keeps the labels that a text came with, so that a prediction only fills in what was missing.

use crate::corpus::{Corpus, Head, LayerId, Span, SpanColumn, TokenLabels, TooManyLabels, tree};

/// `given` has the labels that each sentence of `predicted` had before.
pub fn keep_given_labels(
    predicted: &mut Corpus,
    given: &[TokenLabels],
) -> Result<(), TooManyLabels> {
    for (sentence, given) in predicted.sentences.iter_mut().zip(given) {
        let is_running_text = sentence.written.is_some();
        let result = sentence.result_mut();
        if given.has_heads() {
            for token in keep_heads(result, given) {
                let relation = if result.head(token) == Some(Head::ROOT) { "root" } else { "dep" };
                let relation = predicted.layers[LayerId::ARC].intern(relation)?;
                result.set_label(token, LayerId::ARC, Some(relation));
            }
        }
        for layer in given.layers() {
            for (token, label) in given.labels(layer).enumerate().filter(|it| it.1.is_some()) {
                result.set_label(token, layer, label);
            }
        }
        for (layer, own) in given.span_columns() {
            // A tool writes an empty list for a text that nobody has looked at.
            let is_untouched = is_running_text && own.spans().is_empty();
            let Some(found) = result.spans(*layer).filter(|&it| it != own && !is_untouched) else {
                continue;
            };
            let is_in_gap = |span: &&Span| own.gaps.iter().any(|gap| gap.contains(span.tokens));
            let spans = own.spans().iter().chain(found.spans().iter().filter(is_in_gap));
            result.set_spans(*layer, SpanColumn::new(spans.copied().collect()));
        }
    }
    Ok(())
}

/// A predicted head is taken only if the given ones leave room for it in a tree. Returns the tokens
/// whose predicted relation no longer fits.
fn keep_heads(result: &mut TokenLabels, given: &TokenLabels) -> Vec<usize> {
    let predicted = result.heads().to_vec();
    let mut heads: Vec<Option<Head>> = (0..predicted.len()).map(|it| given.head(it)).collect();
    let mut misfits = Vec::new();
    for (token, &head) in predicted.iter().enumerate() {
        let Some(head) = head else { continue };
        if let Some(own) = heads[token] {
            misfits.extend(((own == Head::ROOT) != (head == Head::ROOT)).then_some(token));
            continue;
        }
        let mut ancestors = std::iter::successors(head.token(), |&it| heads[it]?.token());
        let makes_cycle = ancestors.by_ref().take(heads.len()).any(|it| it == token);
        if !makes_cycle && (head != Head::ROOT || !heads.contains(&Some(Head::ROOT))) {
            heads[token] = Some(head);
        }
    }
    for token in (0..heads.len()).filter(|&token| predicted[token].is_some()) {
        if heads[token].is_none() {
            heads[token] =
                Some(tree::roots(&heads).first().map_or(Head::ROOT, |&it| Head::of_token(it)));
            misfits.push(token);
        }
        result.set_head(token, heads[token]);
    }
    misfits
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::corpus::testing::seeded;
    use crate::corpus::{Label, Sentence, TokenRange};

    const WORDS: usize = 6;

    fn any_tree() -> impl Strategy<Value = Vec<Head>> {
        let order = Just(Vec::from_iter(0..WORDS)).prop_shuffle();
        (order, any::<[usize; WORDS]>()).prop_map(|(order, picks)| {
            let mut heads = vec![Head::ROOT; WORDS];
            (1..WORDS).for_each(|at| heads[order[at]] = Head::of_token(order[picks[at] % at]));
            heads
        })
    }

    fn filled(predicted: TokenLabels, given: TokenLabels) -> TokenLabels {
        let sentence = Sentence {
            forms: vec!["w".into(); WORDS],
            result: Some(predicted.into()),
            ..Sentence::default()
        };
        let mut corpus = Corpus { sentences: vec![sentence], ..Corpus::default() };
        keep_given_labels(&mut corpus, &[given]).unwrap();
        corpus.sentences[0].gold().clone()
    }

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn given_heads_stay_and_the_rest_make_a_tree(own in any_tree(), parsed in any_tree(), is_given: [bool; WORDS]) {
            let (mut given, mut predicted) = (TokenLabels::blank(WORDS), TokenLabels::blank(WORDS));
            for token in 0..WORDS {
                given.set_head(token, is_given[token].then_some(own[token]));
                predicted.set_head(token, Some(parsed[token]));
            }
            let result = filled(predicted, given);
            prop_assert!((0..WORDS).all(|it| result.head(it).is_some_and(|head| !is_given[it] || head == own[it])));
            prop_assert!(tree::cycles(result.heads()).is_empty() && tree::roots(result.heads()).len() == 1);
        }
    }

    #[test]
    fn spans_are_added_only_where_the_tags_were_missing() {
        let span = |tokens| Span { tokens: TokenRange::new(tokens), label: Label::from_index(0) };
        let with = |column| {
            let mut labels = TokenLabels::blank(WORDS);
            labels.set_spans(LayerId::TAG, column);
            labels
        };
        let given = SpanColumn::new(vec![span(0..2)]).with_gaps(vec![TokenRange::new(4..6)]);
        let result =
            filled(with(SpanColumn::new(vec![span(0..1), span(2..3), span(4..5)])), with(given));
        assert_eq!(result.spans(LayerId::TAG).unwrap().spans(), [span(0..2), span(4..5)]);
    }
}
