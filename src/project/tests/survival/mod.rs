//! Whatever happens to a project, what a person has said stays on its characters under their name.

mod annotators;
mod examples;
mod work;

use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use tempfile::TempDir;

use super::merging::Adjudicator;
use super::take;
use crate::adjudication::carry_over::carry_over;
use crate::adjudication::span_edits::{TypedSpan, with_span};
use crate::adjudication::{Adjudication, Intent, Method, Portion, Site};
use crate::control::Control;
use crate::corpus::testing::seeded;
use crate::corpus::{LayerKind, TokenRange};
use crate::estimation::{CrowdModel, Reach};
use crate::operations::vote::Vote;
use crate::project::Project;
use crate::project::update::Update;
use annotators::Annotators;
use work::Said;

const STEPS: usize = 50;
const BY_MODEL: Vote =
    Vote::Model { model: CrowdModel::DawidSkene, min_confidence: 0.0, reach: Reach::Cases };

impl Adjudicator {
    fn vote(&mut self, vote: Vote) {
        let mut project = self.open();
        let preview = vote.preview(project.state().clone(), None, &Control::default()).unwrap();
        preview.apply(&mut project, &self.stamp(vote.method())).unwrap();
    }
}

/// A copy of the project, with the files that it was last updated with.
struct Colleague {
    adjudicator: Adjudicator,
    files: Annotators,
}

impl Colleague {
    fn work(&self) -> Vec<Said> {
        work::of_persons(&self.adjudicator.state())
    }

    fn assert_has(&self, expected: &[Said], is_excused: impl Fn(&Said) -> bool, after: &str) {
        let now = self.work();
        for said in expected {
            let is_kept = said.is_among(&now, &self.files);
            assert!(is_kept || is_excused(said), "{after} lost {said:?}, and left {now:?}");
        }
    }

    fn decide(&mut self, random: &mut Pcg64Mcg) {
        let (mut project, before) = (self.adjudicator.open(), self.work());
        let Some((site, intent)) = random_intent(project.state(), random) else { return };
        let mut stamp = self.adjudicator.stamp(Method::Single);
        stamp.by = format!("{}{}", stamp.by, random.random_range(0..2)).into();
        // Not every site has that candidate, or a value to confirm.
        if project.carry_out(&[intent], &stamp).is_err() {
            return;
        }
        project.wait_until_saved().unwrap();
        let now = self.work();
        let is_changed_on_purpose = |said: &Said| {
            let is_now_the_editors = said.as_if_by(&stamp.by).is_among(&now, &self.files);
            let was_in_conflict = before.iter().any(|it| it.site == said.site && it.by != said.by);
            // In a treebank the same word may be drawn anew on another version's tokens.
            let was_taken_over = said.is_span()
                && said.site == site
                && is_now_the_editors
                && !was_in_conflict
                && self.files.has_running_texts;
            (said.site.sentence, said.site.layer) == (site.sentence, site.layer) && !was_taken_over
        };
        self.assert_has(&before, is_changed_on_purpose, "a decision");
    }

    fn update(&mut self, files: &Annotators, may_drop_decisions: bool) {
        let (old, before) = (self.adjudicator.state(), self.work());
        let update = Update { files: files.files(), may_drop_decisions, ..Update::default() };
        let summary =
            update.apply(&self.adjudicator.path, &Control::default()).unwrap().summary.concat();
        self.files = files.clone();
        let named =
            carry_over(&old, &mut Adjudication::new(self.adjudicator.state().corpus)).unwrap();
        let is_named = |said: &Said| {
            let is_overtaken = said.site.is_tokenisation()
                && self
                    .adjudicator
                    .state()
                    .corpus
                    .sentence(said.site.sentence)
                    .tokenisations
                    .is_empty();
            named.lost.contains(&said.site) && summary.contains("only in the project's history")
                || said.may_lose_a_part()
                    && named.partly_lost.contains(&said.site)
                    && summary.contains("only in part")
                || is_overtaken && said.what.ends_with("pick")
        };
        self.assert_has(&before, is_named, "an update");
    }

    fn merge(&mut self, other: &Self, withdrawn: &[Said]) {
        let (own, theirs) = (self.work(), other.work());
        let changed = match self.adjudicator.try_merge(&other.adjudicator) {
            Ok(changed) => changed,
            Err(error) => {
                assert!(self.files != other.files, "{error:#}");
                return assert_eq!(self.work(), own);
            }
        };
        let is_withdrawn = |said: &Said| {
            withdrawn.iter().any(|it| it.is_among(std::slice::from_ref(said), &self.files))
        };
        self.assert_has(&own, is_withdrawn, "a merge");
        let is_named = |said: &Said| {
            said.may_lose_a_part() && changed.warnings.concat().contains("only in part")
                || said.what.ends_with("pick") && self.files != other.files
        };
        self.assert_has(&theirs, |said| is_withdrawn(said) || is_named(said), "taking in a copy");
    }
}

fn random_intent(state: &Adjudication, random: &mut Pcg64Mcg) -> Option<(Site, Intent)> {
    // Each layer is as likely as any other, however few cases it has.
    let layer = state.cases.layers[random.random_range(0..state.cases.layers.len())];
    let ruled = state.rulings().iter().map(|(site, _)| site);
    let sites: Vec<Site> = state.case_sites().chain(ruled).filter(|it| it.layer == layer).collect();
    let site = *sites.get(random.random_range(0..sites.len().max(1)))?;
    let intent = match (random.random_range(0..10), state.layers()[layer].kind) {
        (0, _) => Intent::SetNote { site, note: format!("note {}", random.random::<u16>()) },
        (1, _) => Intent::SetDebatable { sites: vec![site], debatable: true },
        (2, _) => Intent::Confirm(site),
        (3..=5, LayerKind::Span) => {
            let first = random.random_range(site.tokens().indices());
            let end =
                (first + random.random_range(1..3)).min(state.corpus.sentence(site.sentence).len());
            let span = TypedSpan { tokens: TokenRange::new(first..end), label: "V,W".into() };
            Intent::ChooseSpans { site, spans: with_span(state, site, span) }
        }
        _ => take(site, random.random_range(0..2), Portion::Value),
    };
    Some((site, intent))
}

fn live_through(has_running_texts: bool, seed: u32) {
    let (folder, mut random) = (TempDir::new().unwrap(), Pcg64Mcg::seed_from_u64(seed.into()));
    let mut files = Annotators::new(has_running_texts, seed.into());
    let path = folder.path().join("original.adjudica");
    let project =
        Project::create(&path, files.files(), &Default::default(), &Control::default()).unwrap();
    let kinds: Vec<_> = project
        .state()
        .corpus
        .layers_in_use()
        .iter()
        .map(|&it| project.state().layers()[it].kind)
        .collect();
    let expected = if has_running_texts { LayerKind::Attribute } else { LayerKind::Arc };
    assert!(kinds.contains(&LayerKind::Span) && kinds.contains(&expected), "{kinds:?}");
    let original = Adjudicator { path, clock: 0 };
    let mut team = ["anna", "ben"]
        .map(|name| Colleague { adjudicator: original.copy(name), files: files.clone() });
    // What someone has replaced or undone, which a merge then takes out of the other copy too.
    let mut withdrawn = Vec::new();
    for _ in 0..STEPS {
        team.swap(0, random.random_range(0..2));
        let [own, other] = &mut team;
        let (before, step) = (own.work(), random.random_range(0..16));
        match step {
            0..=2 => {
                let may_drop = own.files != files || other.files != files;
                let may_drop = files.change(random.random_range(0..5), &mut random) || may_drop;
                own.update(&files, may_drop);
                if step > 0 {
                    other.update(&files, may_drop);
                }
                continue;
            }
            3 | 4 => own.merge(other, &withdrawn),
            5 | 6 => {
                own.adjudicator.vote(if step == 5 { Vote::Majority } else { BY_MODEL });
                own.assert_has(&before, |_| false, "a vote");
            }
            _ => own.decide(&mut random),
        }
        let after = own.work();
        if after != before && random.random_ratio(1, 5) {
            own.adjudicator.undo();
            own.assert_has(&before, |_| false, "an undo");
            assert_eq!(own.work().len(), before.len());
            withdrawn.extend(after.into_iter().filter(|it| step > 6 && !before.contains(it)));
        } else if step > 6 {
            withdrawn.extend(before.into_iter().filter(|it| !after.contains(it)));
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..seeded(16) })]

    #[test]
    fn on_running_texts_a_persons_work_keeps_its_characters_and_author(seed: u32) {
        live_through(true, seed);
    }

    #[test]
    fn in_a_treebank_a_persons_work_keeps_its_characters_and_author(seed: u32) {
        live_through(false, seed);
    }
}
