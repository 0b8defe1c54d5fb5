//! Groups in the order of the errors that a model expects in them.

use compact_str::CompactString;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::estimates::Estimates;
use super::layer_estimates::probability_of;
use crate::adjudication::{
    Adjudication, Choice, Group, Intent, InvalidChoice, Site, candidates, groups,
};
use crate::corpus::{LayerId, LayerKind};

/// A group with no case in it is listed only if so many errors are expected there.
const MIN_ERRORS_AMONG_AGREED: f64 = 0.05;
/// As many as there are number keys.
const MAX_OPTIONS: usize = 9;
/// A label that nobody gave is an option if it is this likely on average.
const MIN_SHARE_OF_AN_OPTION: f64 = 0.02;

#[derive(Debug, Clone)]
pub struct ImpactGroup {
    /// Its members are those that no person had decided.
    pub group: Group,
    /// An index into the group's options.
    pub suggested: usize,
    /// By the model's own probabilities, which are not calibrated.
    pub expected_errors: f64,
    choices: ChoicesOfOptions,
}

#[derive(Debug, Clone)]
enum ChoicesOfOptions {
    /// The annotators' own at each member.
    Candidates,
    /// Labels that any member may take, each as it would be typed.
    Labels(Vec<String>),
    ByMember(FxHashMap<Site, Vec<Choice>>),
}

impl ChoicesOfOptions {
    /// A combination that only the model has made has no number in the project, so it goes by name.
    fn labels_of(state: &Adjudication, layer: LayerId, choices: &[Choice]) -> Self {
        let name = |label| state.labels(layer).name(label).to_owned();
        Self::Labels(choices.iter().filter_map(Choice::label).map(name).collect())
    }
}

impl ImpactGroup {
    /// A member's own form of each option. `state` is that of the estimates.
    pub fn choices_at(&self, state: &Adjudication, site: Site) -> Vec<Choice> {
        match &self.choices {
            ChoicesOfOptions::Candidates => groups::choices(&state.corpus, site),
            ChoicesOfOptions::Labels(names) => {
                let labels = names.iter().filter_map(|name| state.labels(site.layer).get(name));
                labels.map(Choice::Label).collect()
            }
            ChoicesOfOptions::ByMember(choices) => choices.get(&site).cloned().unwrap_or_default(),
        }
    }

    pub fn intent_to_take(
        &self,
        members: Vec<Site>,
        index: usize,
    ) -> Result<Intent, InvalidChoice> {
        let intent = match &self.choices {
            ChoicesOfOptions::Candidates => Some(Intent::TakeGroupOption { members, index }),
            ChoicesOfOptions::Labels(names) => names
                .get(index)
                .map(|name| Intent::TypeLabel { sites: members, typed: name.clone() }),
            ChoicesOfOptions::ByMember(choices) => {
                let chosen = |site| Some((site, choices.get(&site)?.get(index)?.clone()));
                members.into_iter().map(chosen).collect::<Option<_>>().map(Intent::Choose)
            }
        };
        intent.ok_or(InvalidChoice::NoSuchCandidate(index))
    }
}

#[derive(Debug, Default)]
pub struct ImpactGroups(pub Vec<ImpactGroup>);

impl ImpactGroups {
    /// The sites whose best answer has `changed` from the one that is given, by the kind of change
    /// and the largest group first. The options are the new answer and the old.
    pub fn of_changes(estimates: &Estimates, changed: &[(Site, Choice)]) -> Self {
        let state = &estimates.state;
        let mut by_change = FxHashMap::<_, FxHashMap<Site, Vec<Choice>>>::default();
        for (site, old) in changed {
            let Some((new, _)) = estimates.answers(*site).first() else { continue };
            let (sentence, labels) =
                (state.corpus.sentence(site.sentence), state.labels(site.layer));
            let differences = state.kind(site.layer).differences(sentence, labels, [old, new]);
            let names = [1, 0].map(|side| differences.iter().map(|names| &names[side]).join(", "));
            by_change
                .entry((site.layer, names))
                .or_default()
                .insert(*site, vec![new.clone(), old.clone()]);
        }
        let mut groups = Vec::new();
        for ((layer, [new, old]), by_member) in by_change {
            let members = by_member.keys().copied().sorted().collect_vec();
            let choices = if state.layers()[layer].kind.labels_whole_text() {
                ChoicesOfOptions::labels_of(state, layer, &by_member[&members[0]])
            } else {
                ChoicesOfOptions::ByMember(by_member)
            };
            let expected_errors = expected_errors(estimates, &members);
            let (subject, options) =
                (format!("{old} → {new}").into(), vec![new.into(), old.into()]);
            let group = Group { layer, subject, options, members };
            groups.push(ImpactGroup { group, suggested: 0, expected_errors, choices });
        }
        groups.sort_by_key(|it| (std::cmp::Reverse(it.group.members.len()), it.group.members[0]));
        Self(groups)
    }

    /// The most expected errors first.
    pub fn of(estimates: &Estimates) -> Self {
        let state = &estimates.state;
        let mut groups = Vec::new();
        for &layer in &state.cases.layers {
            let kind = state.layers()[layer].kind;
            if kind == LayerKind::Tag || kind.labels_whole_text() {
                groups.extend(by_word_and_label(estimates, layer));
            } else {
                groups.extend(by_disagreement(estimates, layer));
            }
        }
        groups.sort_by(|one, other| {
            let by_errors = other.expected_errors.total_cmp(&one.expected_errors);
            by_errors.then(one.group.members[0].cmp(&other.group.members[0]))
        });
        Self(groups)
    }
}

/// Every word or text that no person has decided, agreed ones too. The suggested label is the one that
/// stands, or else the likeliest.
fn by_word_and_label(estimates: &Estimates, layer: LayerId) -> Vec<ImpactGroup> {
    let state = &estimates.state;
    let mut members_by_key = FxHashMap::<(CompactString, Choice), Vec<Site>>::default();
    for (site, answers) in estimates.sites(layer) {
        let sentence_state = state.sentence_state(site.sentence);
        if state.persons_decision(site).is_none() && sentence_state.keeps(site) {
            let standing = state.standing_in(&sentence_state, site).whole();
            let suggested = standing.unwrap_or_else(|| answers[0].0.clone());
            let words = sentence_state.sentence.words(state.shown_tokens(site));
            let word = CompactString::from_str_to_lowercase(&words);
            members_by_key.entry((word, suggested)).or_default().push(site);
        }
    }
    let mut found = Vec::new();
    for ((subject, suggested), members) in members_by_key {
        let expected_errors = expected_errors(estimates, &members);
        let has_a_case = || members.iter().any(|&site| state.cases.get(site).is_some());
        if expected_errors >= MIN_ERRORS_AMONG_AGREED || has_a_case() {
            let choices = labels_on_offer(estimates, &members, suggested);
            let options =
                choices.iter().map(|choice| state.short_name(members[0], choice).into()).collect();
            let choices = ChoicesOfOptions::labels_of(state, layer, &choices);
            let group = Group { layer, subject, options, members };
            found.push(ImpactGroup { group, suggested: 0, expected_errors, choices });
        }
    }
    found
}

/// The suggested label, and then the others from the likeliest down.
fn labels_on_offer(estimates: &Estimates, members: &[Site], suggested: Choice) -> Vec<Choice> {
    let mut shares = FxHashMap::<Choice, f64>::default();
    for (choice, probability) in members.iter().flat_map(|&site| estimates.answers(site)) {
        *shares.entry(choice.clone()).or_default() +=
            f64::from(*probability) / members.len() as f64;
    }
    let mut others: Vec<(Choice, f64)> = shares.into_iter().collect();
    others.retain(|(choice, _)| *choice != suggested);
    others
        .sort_by(|one, other| other.1.total_cmp(&one.1).then(one.0.label().cmp(&other.0.label())));
    // The likeliest rival is always on offer, since the group is listed for being doubted.
    let likely_count = others.partition_point(|&(_, share)| share >= MIN_SHARE_OF_AN_OPTION);
    others.truncate(likely_count.clamp(1, MAX_OPTIONS - 1));
    [suggested].into_iter().chain(others.into_iter().map(|(choice, _)| choice)).collect()
}

/// The usual groups of like disagreements. A case that is in none stands alone.
fn by_disagreement(estimates: &Estimates, layer: LayerId) -> Vec<ImpactGroup> {
    let state = &estimates.state;
    let mut groups: Vec<Group> =
        state.cases.groups.iter().filter(|group| group.layer == layer).cloned().collect();
    for case in &state.cases.all {
        if case.site.layer == layer
            && case.group.is_none()
            && !candidates(&state.corpus, case.site).is_empty()
        {
            let choices = groups::choices(&state.corpus, case.site);
            let options = choices.iter().map(|it| state.describe(case.site, it).into()).collect();
            let subject = state.word_at(case.site).into();
            groups.push(Group { layer, subject, options, members: vec![case.site] });
        }
    }
    let mut found = Vec::new();
    for mut group in groups {
        group.members.retain(|&site| {
            state.persons_decision(site).is_none()
                && (state.is_open(site) || state.choice(site).is_some())
        });
        if !group.members.is_empty() {
            let (suggested, expected_errors) =
                (likeliest_option(estimates, &group), expected_errors(estimates, &group.members));
            let choices = ChoicesOfOptions::Candidates;
            found.push(ImpactGroup { group, suggested, expected_errors, choices });
        }
    }
    found
}

fn likeliest_option(estimates: &Estimates, group: &Group) -> usize {
    let mut support = vec![0.0; group.options.len()];
    for &site in &group.members {
        for (sum, choice) in support.iter_mut().zip(groups::choices(&estimates.state.corpus, site))
        {
            *sum += probability_of(&choice, estimates.answers(site));
        }
    }
    (0..support.len()).min_by(|&one, &other| support[other].total_cmp(&support[one])).unwrap_or(0)
}

fn expected_errors(estimates: &Estimates, members: &[Site]) -> f64 {
    members.iter().map(|&site| f64::from(estimates.expected_error(site))).sum()
}
