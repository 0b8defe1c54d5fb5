//! What a change would do at each hit, and the one edit that does it at those that are ticked.

use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::assignment::{Assignment, Setting};
use super::field::Field;
use super::hits::Hits;
use super::version::Version;
use crate::adjudication::guideline::Exception;
use crate::adjudication::{Adjudication, Edit, Intent, Site, Stamp, edit_for};
use crate::control::Control;
use crate::corpus::{Head, LayerId, SentenceId, tree};
use crate::words::count;

pub struct Preview {
    pub hits: Arc<Hits>,
    pub assignments: Vec<String>,
    /// In reading order. A hit that is right already, or that only repeats an earlier one, has none.
    pub proposals: Vec<Proposal>,
}

pub struct Proposal {
    pub hit: usize,
    /// The first that it sets.
    pub site: Site,
    pub obstacle: Option<Obstacle>,
    settings: Vec<Setting>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Obstacle {
    /// Ticking it overwrites what this person has decided.
    DecidedBy(Arc<str>),
    /// It was left unticked when the change was kept.
    Exception,
    Refused(String),
}

impl Proposal {
    pub fn is_refused(&self) -> bool {
        matches!(self.obstacle, Some(Obstacle::Refused(_)))
    }

    pub fn describe(&self) -> String {
        self.settings.iter().map(|setting| &setting.description).join("; ")
    }
}

impl Obstacle {
    pub fn describe(&self) -> String {
        match self {
            Self::DecidedBy(person) => format!("decided by {person}"),
            Self::Exception => "an exception to the rule".into(),
            Self::Refused(cause) => format!("refused: {cause}"),
        }
    }
}

impl Preview {
    pub fn of(hits: Arc<Hits>, assignments: &[String], control: &Control) -> Result<Self> {
        ensure!(!assignments.is_empty(), "say what to set");
        let parse = |text: &String| {
            Assignment::parse(text, &hits).with_context(|| format!("cannot set {text}"))
        };
        let parsed: Vec<_> = assignments.iter().map(parse).try_collect()?;
        let layers = parsed.iter().flat_map(Assignment::layers).sorted().dedup().collect_vec();
        let (state, mut proposals) = (&hits.state, Vec::new());
        let kept = state.guideline().kept_change(&hits.search.request, assignments);
        let exceptions: FxHashSet<_> = kept.iter().flat_map(|it| &it.exceptions).collect();
        control.begin(hits.count() as u64);
        for (id, of_sentence) in hits.by_sentence() {
            let (standing, searched) =
                (Version::standing(state, id, &layers), hits.versions(id, &layers));
            let source = if let [only] = &searched[..] { only } else { &standing };
            let (mut draft, mut seen) = (SentenceDraft::of(state, id), Vec::new());
            for hit in of_sentence {
                control.check()?;
                control.advance(1);
                let settings =
                    parsed.iter().map(|it| it.at(state, id, hits.words(hit), [&standing, source]));
                let settings: Vec<Setting> = match settings.flatten_ok().try_collect() {
                    Ok(settings) => settings,
                    Err(cause) => {
                        let obstacle = Some(Obstacle::Refused(format!("{cause}")));
                        proposals.push(Proposal {
                            hit,
                            site: hits.site(hit),
                            obstacle,
                            settings: Vec::new(),
                        });
                        continue;
                    }
                };
                let intents = settings.iter().map(|it| it.intent.clone()).collect_vec();
                if intents.is_empty() || seen.contains(&intents) {
                    continue;
                }
                seen.push(intents);
                let site = settings[0].site;
                let mut obstacle = settings
                    .iter()
                    .find_map(|it| person_behind(state, it.site))
                    .map(Obstacle::DecidedBy);
                if !exceptions.is_empty() && exceptions.contains(&exception_at(state, site)) {
                    obstacle = obstacle.or(Some(Obstacle::Exception));
                }
                match draft.check(&settings) {
                    Err(cause) => obstacle = Some(Obstacle::Refused(cause.to_string())),
                    Ok(()) if obstacle.is_none() => draft.add(&settings),
                    Ok(()) => {}
                }
                proposals.push(Proposal { hit, site, obstacle, settings });
            }
        }
        Ok(Self { hits, assignments: assignments.to_vec(), proposals })
    }

    /// For each proposal, whether nothing speaks against it.
    pub fn first_ticks(&self) -> Vec<bool> {
        self.proposals.iter().map(|proposal| proposal.obstacle.is_none()).collect()
    }

    /// As [`Self::first_ticks`], without what was unticked in an `earlier` preview of the same search.
    pub fn ticks_after(&self, earlier: &Self, its_ticks: &[bool]) -> Vec<bool> {
        let is_same = earlier.hits.search == self.hits.search;
        let proposals = earlier.proposals.iter().zip(its_ticks);
        let unticked =
            proposals.filter(|(it, is_ticked)| is_same && !**is_ticked && it.obstacle.is_none());
        let unticked: FxHashSet<_> =
            unticked.map(|(it, _)| (it.site.sentence, earlier.hits.words(it.hit))).collect();
        let is_unticked =
            |it: &Proposal| unticked.contains(&(it.site.sentence, self.hits.words(it.hit)));
        self.proposals.iter().map(|it| it.obstacle.is_none() && !is_unticked(it)).collect()
    }

    pub fn summary(&self) -> String {
        let ready = self.proposals.iter().filter(|it| it.obstacle.is_none()).count();
        let refused = self.proposals.iter().filter(|it| it.is_refused()).count();
        let excepted =
            self.proposals.iter().filter(|it| it.obstacle == Some(Obstacle::Exception)).count();
        let others = [
            (self.proposals.len() - ready - refused - excepted, "decided by a person"),
            (excepted, "excepted"),
            (refused, "refused"),
            (self.hits.count() - self.proposals.len(), "right already or repeated"),
        ];
        let others =
            others.iter().filter(|it| it.0 > 0).map(|(number, what)| format!(", {number} {what}"));
        format!("{}: {ready} to change{}.", count(self.hits.count(), "hit"), others.format(""))
    }

    /// The places that were unticked, which a kept change is not to offer again.
    pub fn exceptions(&self, ticks: &[bool]) -> Vec<Exception> {
        let unticked = self.proposals.iter().zip(ticks).filter(|(proposal, is_ticked)| {
            !**is_ticked && matches!(proposal.obstacle, None | Some(Obstacle::Exception))
        });
        unticked.map(|(proposal, _)| exception_at(&self.hits.state, proposal.site)).collect()
    }

    /// The edit, and the state that has its new labels. The ticked proposals are checked again,
    /// since a tree may have been whole only with one that is now left out.
    pub fn edit(
        &self,
        ticks: &[bool],
        stamp: &Stamp,
        control: &Control,
    ) -> Result<(Adjudication, Edit)> {
        let ticked = self.proposals.iter().zip(ticks).filter(|it| *it.1).map(|it| it.0);
        let mut intents = Vec::new();
        for (id, proposals) in &ticked.filter(|it| !it.is_refused()).chunk_by(|it| it.site.sentence)
        {
            control.check()?;
            let mut draft = SentenceDraft::of(&self.hits.state, id);
            for Proposal { settings, .. } in proposals {
                draft.check(settings).with_context(|| {
                    format!("nothing was changed, because of the hits in sentence {}", id.number())
                })?;
                draft.add(settings);
                intents.extend(settings.iter().map(|setting| setting.intent.clone()));
            }
        }
        // A new head drops a relation that does not fit it, unless that is chosen afterwards.
        intents.sort_by_key(|intent| !matches!(intent, Intent::ChooseHead { .. }));
        let mut state = self.hits.state.clone();
        let edit = edit_for(&mut state, &intents, stamp)?;
        Ok((state, edit))
    }
}

fn exception_at(state: &Adjudication, site: Site) -> Exception {
    Exception { sentence: state.corpus.sentence(site.sentence).text(), token: site.first_token() }
}

/// A decision on spans may lie on other tokens than the site.
fn person_behind(state: &Adjudication, site: Site) -> Option<Arc<str>> {
    let mut rulings = state.rulings().in_sentence(site.sentence);
    let (_, ruling) = rulings.find(|(other, ruling)| {
        other.layer == site.layer && other.tokens().overlaps(site.tokens()) && ruling.is_by_person()
    })?;
    Some(Arc::clone(&ruling.stamp.by))
}

/// What the hits so far have set in one sentence.
struct SentenceDraft<'a> {
    state: &'a Adjudication,
    id: SentenceId,
    set: FxHashMap<(Site, Field), Intent>,
}

impl<'a> SentenceDraft<'a> {
    fn of(state: &'a Adjudication, id: SentenceId) -> Self {
        Self { state, id, set: FxHashMap::default() }
    }

    fn add(&mut self, settings: &[Setting]) {
        self.set.extend(settings.iter().map(|it| ((it.site, it.field.clone()), it.intent.clone())));
    }

    fn check(&self, settings: &[Setting]) -> Result<()> {
        for Setting { site, field, intent, .. } in settings {
            let earlier = self.set.get(&(*site, field.clone()));
            ensure!(earlier.is_none_or(|it| it == intent), "another hit sets this otherwise");
        }
        if settings.iter().any(|setting| setting.site.layer == LayerId::ARC) {
            self.check_tree(settings)?;
        }
        Ok(())
    }

    /// Faults that the tree has already are no reason to refuse, or they could not be mended.
    fn check_tree(&self, settings: &[Setting]) -> Result<()> {
        let sentence = self.state.sentence_state(self.id);
        let standing_head = |token| {
            let site = Site::on_token(self.id, token, LayerId::ARC);
            self.state.standing_in(&sentence, site).whole_or_partial()?.head()
        };
        let set_head = |heads: &mut [Option<Head>], intent: &Intent| {
            if let Intent::ChooseHead { site, head } = *intent {
                heads[site.first_token()] = Some(Head(head as u16));
            }
        };
        let mut before = (0..sentence.sentence.len()).map(standing_head).collect_vec();
        self.set.values().for_each(|intent| set_head(&mut before, intent));
        let mut after = before.clone();
        settings.iter().for_each(|setting| set_head(&mut after, &setting.intent));
        let is_moved = |token: &usize| before[*token] != after[*token];
        ensure!(
            !tree::cycles(&after).iter().flatten().any(is_moved),
            "the tree would have a cycle"
        );
        let [roots_before, roots] = [&before, &after].map(|heads| tree::roots(heads).len());
        ensure!(roots <= roots_before.max(1), "the tree would have {roots} roots");
        ensure!(roots > 0 || roots_before == 0, "the tree would have no root");
        for Setting { site, intent, .. } in
            settings.iter().filter(|it| it.site.layer == LayerId::ARC)
        {
            let (Intent::TypeLabel { typed, .. }, Some(head)) = (intent, after[site.first_token()])
            else {
                continue;
            };
            let labels = self.state.labels(site.layer);
            let name = self.state.kind(site.layer).spelling(labels, typed)?;
            let fits = |relation| sentence.conventions.root_relations.fits(head, relation);
            if labels.get(&name).is_some_and(|relation| !fits(relation)) {
                let word =
                    if head == Head::ROOT { "the root" } else { "a word that is not the root" };
                bail!("{word} would have the relation {name}");
            }
        }
        Ok(())
    }
}
