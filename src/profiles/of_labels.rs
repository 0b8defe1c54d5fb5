//! Counts for the layers on which an annotator gives one value for each item.

use super::profile::{Mistake, Mistakes, Profile, Score};
use crate::adjudication::{Adjudication, Choice};
use crate::agreement::count_alike;
use crate::control::{Cancelled, Control};
use crate::corpus::{Annotation, AnnotatorId, LayerId};
use crate::estimation::Estimates;

/// `profiles` has one for each annotator of the whole corpus.
pub fn count(
    state: &Adjudication,
    layer: LayerId,
    estimates: &Estimates,
    profiles: &mut [Profile],
    control: &Control,
) -> Result<(), Cancelled> {
    let kind = state.kind(layer);
    let mut votes: Vec<(AnnotatorId, Choice)> = Vec::new();
    let mut counted_votes = Vec::new();
    for (id, sentence) in state.whole_corpus.iter() {
        control.check()?;
        for site in kind.sites_in(sentence, id, layer) {
            votes.clear();
            // A value on a span with other edges counts at the site of that span.
            let has_the_span = |own: &&Annotation| {
                own.labels.spans(layer).is_none_or(|it| it.label_on(site.tokens()).is_some())
            };
            for own in sentence.annotations.iter().filter(has_the_span) {
                votes.extend(kind.vote(sentence, own, site).map(|choice| (own.annotator, choice)));
            }
            let counted = votes.iter().filter(|(who, _)| !profiles[who.index()].is_excluded);
            count_alike(counted.map(|(_, choice)| choice.clone()), &mut counted_votes);
            let item = Item {
                counted_votes: &counted_votes,
                beliefs: estimates.answers(site),
                decision: state.persons_decision(site),
            };
            for (annotator, choice) in &votes {
                item.add_to(&mut profiles[annotator.index()], choice);
            }
        }
    }
    Ok(())
}

struct Item<'a> {
    /// Without the excluded annotators'.
    counted_votes: &'a [(Choice, usize)],
    beliefs: &'a [(Choice, f32)],
    decision: Option<Choice>,
}

impl Item<'_> {
    fn add_to(&self, profile: &mut Profile, own: &Choice) {
        profile.labelled += 1;
        let own_votes = usize::from(!profile.is_excluded);
        let other_votes =
            self.counted_votes.iter().map(|&(_, votes)| votes).sum::<usize>() - own_votes;
        if other_votes > 0 {
            let shares = self.counted_votes.iter().map(|(choice, votes)| {
                let of_others = if choice == own { votes - own_votes } else { *votes };
                (choice, of_others as f64 / other_votes as f64)
            });
            compare(own, shares, &mut profile.with_others, &mut profile.mistakes_by_others);
            // Where nobody else voted, the model would only repeat the annotator.
            if !self.beliefs.is_empty() {
                let beliefs = self
                    .beliefs
                    .iter()
                    .map(|(choice, probability)| (choice, f64::from(*probability)));
                compare(own, beliefs, &mut profile.estimated, &mut profile.mistakes_by_estimate);
            }
        }
        if let Some(decision) = &self.decision {
            profile.against_decisions.add(f64::from(decision == own), 1.0, 1.0);
        }
    }
}

/// `reference` has each choice with its probability.
fn compare<'a>(
    own: &Choice,
    reference: impl Iterator<Item = (&'a Choice, f64)>,
    score: &mut Score,
    mistakes: &mut Mistakes,
) {
    let mut matched = 0.0;
    for (expected, probability) in reference {
        if expected == own {
            matched += probability;
        } else if let Some(mistake) = mistake_in(own, expected) {
            mistakes.add(mistake, probability);
        }
    }
    score.add(matched, 1.0, 1.0);
}

fn mistake_in(own: &Choice, expected: &Choice) -> Option<Mistake> {
    match (own.label(), expected.label()) {
        (Some(said), Some(expected)) if said != expected => {
            Some(Mistake::OtherLabel { said, expected })
        }
        _ if own.head() != expected.head() => Some(Mistake::OtherHead),
        _ => None,
    }
}
