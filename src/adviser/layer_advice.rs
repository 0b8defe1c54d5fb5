//! Fits the correction to the decisions on one layer, and applies it to every item.

use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::layer_opinions::LayerOpinions;
use super::material::Material;
use super::offer::{Item, Offer, Opinion};
use super::questions::Questions;
use super::runs::WordsOfCorpus;
use crate::adjudication::{Adjudication, Choice, Method, Site, audit};
use crate::control::{Cancelled, Control};
use crate::crowd::{Correction, Lesson, MIN_CHECKS, softmax};
use crate::estimation::{LayerEstimates, RandomSample};

/// More teach little more, and would make each refit slow.
const MAX_LESSONS: usize = 5_000;
/// A decision for a whole group is no close look at each member.
const MAX_LESSONS_OF_A_GROUP: usize = 5;
/// Of an answer that nobody gave, unless it is the best or its nearest rival.
const LEAST_PROBABILITY_KEPT: f32 = 0.02;
const FEWEST_ANSWERS_KEPT: usize = 2;
const ITEMS_PER_TASK: usize = 1024;

pub struct LayerAdvice {
    pub opinions: Arc<LayerOpinions>,
    /// By people, each with the index of its item.
    pub decisions: Vec<(usize, Choice)>,
    pub estimates: Arc<LayerEstimates>,
    /// Where the decisions have changed the best answer, with what it was.
    pub changed: Vec<(Site, Choice)>,
    checked: Vec<Site>,
}

impl LayerAdvice {
    /// `earlier` is kept if it has learnt from the same decisions.
    pub fn fit(
        state: &Adjudication,
        opinions: Arc<LayerOpinions>,
        material: &Material,
        earlier: Option<&Arc<Self>>,
        control: &Control,
    ) -> Result<Arc<Self>, Cancelled> {
        let index_of =
            |site: Site| opinions.items.binary_search_by_key(&site, |item| item.site).ok();
        let ruled = state
            .rulings()
            .iter()
            .map(|(site, _)| site)
            .filter(|site| site.layer == opinions.layer);
        let decisions: Vec<(usize, Choice)> = ruled
            .filter_map(|site| Some((index_of(site)?, state.persons_decision(site)?)))
            .collect();
        let checked =
            RandomSample::of(state, opinions.layer, |site| index_of(site).is_some()).checked;
        if let Some(earlier) = earlier
            && Arc::ptr_eq(&earlier.opinions, &opinions)
            && (&earlier.decisions, &earlier.checked) == (&decisions, &checked)
        {
            return Ok(Arc::clone(earlier));
        }

        let questions = Questions::new(state, &opinions, material, &decisions);
        let (mut lessons, mut taught, mut words) =
            (Vec::new(), Vec::new(), WordsOfCorpus::new(&state.corpus));
        for (index, decision) in decisions_to_learn(state, &opinions, &decisions) {
            let item = &opinions.items[*index];
            let offers = questions.offers(item, &mut words);
            let place_of = |choice| offers.iter().position(|offer| offer.choice.as_ref() == choice);
            if let Some(right_answer) = place_of(Some(decision)).or(place_of(None)) {
                let question = questions.question(item, &offers, words.of(item.site.sentence));
                lessons.push(Lesson { question, right_answer });
                taught.push((item.site, offers));
            }
        }
        let correction = Correction::fit(&lessons, questions.class_count, control)?;

        let applied = if lessons.is_empty() { None } else { Some(&correction) };
        let tasks = opinions.items.par_chunks(ITEMS_PER_TASK);
        let judge = |items| judge(state, &questions, items, applied, control);
        let (mut estimates, mut changed) = (LayerEstimates::default(), Vec::new());
        for (of_task, changed_in_task) in tasks.map(judge).collect::<Result<Vec<_>, _>>()? {
            estimates.append(&of_task);
            changed.extend(changed_in_task);
        }

        let lesson_at = |site: &Site| taught.binary_search_by_key(site, |&(site, _)| site).ok();
        let mut unseen = FxHashMap::default();
        if checked.len() >= MIN_CHECKS {
            let learnt: Vec<usize> = checked.iter().filter_map(lesson_at).collect();
            for (&lesson, probabilities) in
                learnt.iter().zip(correction.probabilities_unseen(&lessons, &learnt, control)?)
            {
                let (site, offers) = &taught[lesson];
                unseen.insert(*site, best_of(offers, &probabilities));
            }
        }
        let answer_without = |site: &Site| {
            unseen.get(site).cloned().unwrap_or_else(|| estimates.at(*site).first().cloned())
        };
        let answers: Vec<_> =
            checked.iter().filter_map(|site| Some((*site, answer_without(site)?))).collect();
        estimates.calibrate(state, &answers);
        Ok(Arc::new(Self { opinions, decisions, estimates: Arc::new(estimates), changed, checked }))
    }
}

/// In reading order. Where not all are learnt, those that are have been drawn at random.
fn decisions_to_learn<'a>(
    state: &Adjudication,
    opinions: &LayerOpinions,
    decisions: &'a [(usize, Choice)],
) -> Vec<&'a (usize, Choice)> {
    let mut learnt: Vec<_> = decisions.iter().collect();
    learnt.sort_by_cached_key(|(index, _)| audit::random_order_key(opinions.items[*index].site));
    let mut members_learnt = FxHashMap::<_, usize>::default();
    learnt.retain(|(index, choice)| {
        let site = opinions.items[*index].site;
        let Some(ruling) = state.ruling(site).filter(|it| it.stamp.method == Method::Group) else {
            return true;
        };
        let subject = state.kind(site.layer).group_subject(&state.corpus, site);
        let members =
            members_learnt.entry((subject, ruling.stamp.at, choice.labels().next())).or_default();
        *members += 1;
        *members <= MAX_LESSONS_OF_A_GROUP
    });
    learnt.truncate(MAX_LESSONS);
    learnt.sort_unstable_by_key(|(index, _)| index);
    learnt
}

/// The estimates of one task's items, and what the correction has changed among them.
fn judge(
    state: &Adjudication,
    questions: &Questions,
    items: &[Item],
    correction: Option<&Correction>,
    control: &Control,
) -> Result<(LayerEstimates, Vec<(Site, Choice)>), Cancelled> {
    control.check()?;
    let (mut estimates, mut changed) = (LayerEstimates::default(), Vec::new());
    let mut words = WordsOfCorpus::new(&state.corpus);
    for item in items {
        let offers = questions.offers(item, &mut words);
        let mut probabilities: Vec<f32> =
            offers.iter().map(|offer| questions.first_score(offer)).collect();
        softmax(&mut probabilities);
        let first_best = best_of(&offers, &probabilities).map(|(choice, _)| choice);
        if let Some(correction) = correction
            && offers.len() > 1
        {
            let question = questions.question(item, &offers, words.of(item.site.sentence));
            probabilities = correction.probabilities(&question);
        }
        let likeliest_first =
            offers.into_iter().zip(probabilities).sorted_by(|one, other| other.1.total_cmp(&one.1));
        let mut answers = Vec::new();
        for (offer, probability) in likeliest_first {
            let was_given = offer.opinion(Opinion::VoteShares) > 0.0;
            if was_given
                || probability >= LEAST_PROBABILITY_KEPT
                || answers.len() < FEWEST_ANSWERS_KEPT
            {
                answers.extend(offer.choice.map(|choice| (choice, probability)));
            }
        }
        estimates.push(item.site, &mut answers);
        if let Some(first_best) = first_best
            && answers[0].0 != first_best
        {
            changed.push((item.site, first_best));
        }
    }
    Ok((estimates, changed))
}

/// Of equals, the first.
fn best_of(offers: &[Offer], probabilities: &[f32]) -> Option<(Choice, f32)> {
    let answers = offers
        .iter()
        .zip(probabilities)
        .filter_map(|(offer, &it)| Some((offer.choice.as_ref()?, it)));
    let (choice, probability) = answers.min_by(|(_, one), (_, other)| other.total_cmp(one))?;
    Some((choice.clone(), probability))
}
