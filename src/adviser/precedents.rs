//! The decided, agreed and reference places that are most like a case, as evidence for the adjudicator.

use std::cmp::Reverse;

use itertools::Itertools;

use super::likeness::{Likeness, Pattern, Resemblance};
use super::material::{Material, Texts};
use super::runs::Run;
use crate::adjudication::kinds::part_of_speech;
use crate::adjudication::{Adjudication, Choice, Site, candidate_labels};
use crate::control::{Cancelled, Control};
use crate::corpus::{LayerId, TokenRange, Unit};
use crate::crowd::dot;

/// Nobody reads more examples of one outcome.
const MOST_PLACES_PER_OUTCOME: usize = 6;
/// A place with other words and a lower score would tell the reader nothing.
const LEAST_SCORE: f32 = 2.5;
const SCORE_FOR_A_DECISION: f32 = 0.5;
/// For a vector that points the very same way.
const SCORE_FOR_THE_MEANING: f32 = 5.0;
/// So many places, the most alike in their words first, are compared by their vectors too.
const MOST_VECTORS_COMPARED: usize = 20_000;
/// Of the places with other words, only so many are looked at.
const MOST_OTHER_WORDS: usize = 200;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Authority {
    Decided,
    Agreed,
    /// The site is one of the reference's.
    Reference,
}

#[derive(Debug, Clone)]
pub struct Precedent {
    pub site: Site,
    pub authority: Authority,
    pub outcome: String,
    pub likeness: Likeness,
}

#[derive(Debug, Default)]
pub struct Precedents {
    /// Every outcome is seen before any is seen twice, and otherwise the most alike come first.
    pub places: Vec<Precedent>,
    /// How the same words came out and how often, the commonest first.
    pub in_project: Vec<(String, usize)>,
    pub in_reference: Vec<(String, usize)>,
}

/// Until there is `material`, the project's own words are all that is compared.
pub fn of(
    state: &Adjudication,
    site: Site,
    material: Option<&Material>,
    control: &Control,
) -> Result<Precedents, Cancelled> {
    let texts = material.map(|material| &material.project);
    let search = Search {
        site,
        pattern: Pattern::of(state, site),
        vector: texts.map(|texts| texts.vector(Run::of_site(state, site))).unwrap_or_default(),
        labels: candidate_labels(&state.corpus, site)
            .into_iter()
            .map(|it| state.labels(site.layer).name(it))
            .collect(),
        control,
    };
    let mut places = search.places_in(state, site.layer, texts, false)?;
    let mut precedents = Precedents { in_project: tally(&places), ..Precedents::default() };
    if let Some((reference, layer)) =
        material.and_then(|material| material.reference_for(site.layer))
    {
        let of_reference =
            search.places_in(&reference.state, layer, Some(&reference.texts), true)?;
        precedents.in_reference = tally(&of_reference);
        places.extend(of_reference);
    }
    places.sort_by(|one, other| other.likeness.score.total_cmp(&one.likeness.score));
    let (mut seen, mut ranked) = (rustc_hash::FxHashMap::<_, usize>::default(), Vec::new());
    for place in places {
        let earlier = seen
            .entry((place.outcome.clone(), place.authority == Authority::Reference))
            .or_default();
        if *earlier < MOST_PLACES_PER_OUTCOME {
            ranked.push((*earlier, place));
        }
        *earlier += 1;
    }
    ranked.sort_by_key(|&(earlier, _)| earlier);
    precedents.places = ranked.into_iter().map(|(_, place)| place).collect();
    Ok(precedents)
}

fn tally(places: &[Precedent]) -> Vec<(String, usize)> {
    let of_same_words =
        places.iter().filter(|it| it.likeness.resemblance == Resemblance::SameWords);
    let counts = of_same_words.map(|it| &it.outcome).sorted().dedup_with_count();
    counts
        .sorted_by_key(|&(times, _)| Reverse(times))
        .map(|(times, it)| (it.clone(), times))
        .collect()
}

struct Search<'a> {
    site: Site,
    pattern: Pattern<'a>,
    /// Empty without an encoder.
    vector: Vec<f32>,
    /// Those of the case's candidates.
    labels: Vec<&'a str>,
    control: &'a Control,
}

impl Search<'_> {
    /// Every settled place with the same words, and the most alike of those with other words.
    fn places_in(
        &self,
        state: &Adjudication,
        layer: LayerId,
        texts: Option<&Texts>,
        is_reference: bool,
    ) -> Result<Vec<Precedent>, Cancelled> {
        let (mut places, mut other_words) = (Vec::<Precedent>::new(), 0);
        let mut seen = rustc_hash::FxHashSet::default();
        for (run, mut likeness) in self.runs_alike(state, layer, texts)? {
            let has_same_words = likeness.resemblance == Resemblance::SameWords;
            if !has_same_words && (other_words == MOST_OTHER_WORDS || likeness.score < LEAST_SCORE)
            {
                continue;
            }
            let site =
                state.kind(layer).site_on(&state.sentence_state(run.sentence), run.tokens, layer);
            let authority =
                if is_reference { Some(Authority::Reference) } else { authority_at(state, site) };
            let (Some(authority), Some(choice)) = (authority, state.standing(site).whole()) else {
                continue;
            };
            if !is_reference && site == self.site || !seen.insert(site) {
                continue;
            }
            if !has_same_words {
                other_words += 1;
                // What other words have is of interest only if it could be the answer here.
                let is_at_stake = |label| self.labels.contains(&state.labels(layer).name(label));
                if !state.layers()[layer].kind.labels_whole_text()
                    && !choice.labels().any(is_at_stake)
                {
                    continue;
                }
            }
            if authority == Authority::Decided {
                likeness.score += SCORE_FOR_A_DECISION;
            }
            places.push(Precedent {
                site,
                authority,
                outcome: self.name_of(state, site, &choice),
                likeness,
            });
        }
        Ok(places)
    }

    /// The most alike first.
    fn runs_alike(
        &self,
        state: &Adjudication,
        layer: LayerId,
        texts: Option<&Texts>,
    ) -> Result<Vec<(Run, Likeness)>, Cancelled> {
        let mut found = Vec::new();
        for (id, sentence) in state.corpus.iter() {
            self.control.check()?;
            let sites = state.kind(layer).sites_in(sentence, id, layer);
            let mut runs = sites.into_iter().map(|site| state.shown_tokens(site)).collect_vec();
            if state.layers()[layer].kind.unit() == Unit::Span {
                // That nobody marked the same words is evidence too.
                let length = self.pattern.words().len();
                let starts =
                    sentence.forms.windows(length).positions(|words| self.pattern.has_words(words));
                runs.extend(starts.map(|start| TokenRange::new(start..start + length)));
            }
            for tokens in runs {
                let likeness = self.pattern.likeness(&state.corpus, id, tokens);
                if likeness.score > 0.0
                    || !self.vector.is_empty() && found.len() < MOST_VECTORS_COMPARED
                {
                    found.push((Run { sentence: id, tokens }, likeness));
                }
            }
        }
        let by_score = |(_, one): &(_, Likeness), (_, other): &(_, Likeness)| {
            other.score.total_cmp(&one.score)
        };
        found.sort_by(by_score);
        if let Some(texts) = texts
            && !self.vector.is_empty()
        {
            for (run, likeness) in found.iter_mut().take(MOST_VECTORS_COMPARED) {
                likeness.score +=
                    SCORE_FOR_THE_MEANING * dot(&self.vector, &texts.vector(*run)).max(0.0);
            }
            found.sort_by(by_score);
        }
        Ok(found)
    }

    /// Values with parts are told apart in full, since another place has other rivals.
    fn name_of(&self, state: &Adjudication, site: Site, choice: &Choice) -> String {
        if state.layers()[site.layer].kind.parts().is_some() {
            return state.describe(site, choice);
        }
        let name = state.short_name(site, choice);
        match choice.head().and_then(|head| head.token()) {
            Some(head) if self.pattern.has_rival_heads(site.layer) => {
                format!("{name} of {}", part_of_speech(&state.corpus, site.sentence, head))
            }
            _ => name,
        }
    }
}

/// A vote is no evidence for another vote, and neither is one annotator's word.
fn authority_at(state: &Adjudication, site: Site) -> Option<Authority> {
    if state.choice(site).is_some() {
        return state.persons_decision(site).map(|_| Authority::Decided);
    }
    let (sentence, kind) = (state.corpus.sentence(site.sentence), state.kind(site.layer));
    let mut votes = sentence.annotations.iter().filter_map(|own| kind.vote(sentence, own, site));
    if state.cases.get(site).is_none() && votes.nth(1).is_some() {
        Some(Authority::Agreed)
    } else {
        None
    }
}
