//! A head and a relation for each token. The two can be decided apart, and must make a tree.

use compact_str::CompactString;
use itertools::Itertools;

use super::conventions::{Conventions, several_roots_are_usual};
use super::kind::{Kind, Problem, StandingAt, label_name, label_names, part_of_speech};
use super::sentence_state::SentenceState;
use super::tag::Tags;
use crate::adjudication::case::{Case, Fault};
use crate::adjudication::choice::{Choice, InvalidChoice, Standing};
use crate::adjudication::consensus::Consensus;
use crate::adjudication::site::Site;
use crate::corpus::{
    Annotation, Corpus, Head, Label, LabelSet, LayerId, Sentence, TokenLabels, tree,
};

pub struct Arcs;

impl Kind for Arcs {
    fn spelling(&self, labels: &LabelSet, typed: &str) -> Result<String, InvalidChoice> {
        Tags.spelling(labels, typed)
    }

    fn cases(&self, corpus: &Corpus, layer: LayerId) -> Vec<Case> {
        let several_roots_are_usual = several_roots_are_usual(corpus);
        let mut cases = Vec::new();
        for (id, sentence) in corpus.iter() {
            let faults = faults_of_annotators(sentence, several_roots_are_usual);
            for token in 0..sentence.len() {
                let disputed = head_is_disputed(sentence, token)
                    || Consensus::of(sentence.labels_given(token, layer)) == Consensus::Disputed;
                let fault =
                    faults.iter().find(|(faulty, _)| *faulty == token).map(|&(_, fault)| fault);
                if disputed || fault.is_some() {
                    let site = Site::on_token(id, token, layer);
                    cases.push(Case { site, disputed, fault, group: None });
                }
            }
        }
        cases
    }

    fn vote(&self, _: &Sentence, annotation: &Annotation, site: Site) -> Option<Choice> {
        let token = site.first_token();
        arc_of(annotation.labels.head(token), annotation.labels.label(token, site.layer))
    }

    fn standing(&self, state: &SentenceState, site: Site) -> Standing {
        let (mut head, mut relation) = agreed_arc(state, site);
        if let Some(decision) = state.rulings.choice(site) {
            relation = decision.label().or(relation);
            if let Some(decided_head) = decision.head() {
                // A decided head that the picked tokenisation lacks opens the case again.
                head = keeps_arc(state, site.first_token(), decided_head).then_some(decided_head);
            }
        }
        let Some(arc) = arc_of(head, relation) else { return Standing::Nothing };
        let is_unlabelled = state.sentence.first_label(site.first_token(), site.layer).is_none();
        let is_whole = head.is_some() && (relation.is_some() || is_unlabelled);
        let standing = if is_whole { Standing::Whole(arc) } else { Standing::Partial(arc) };
        if !is_unlabelled && has_head_alone_decided(state, site) {
            return state.conventions.root_relations.under_decided_head(standing);
        }
        standing
    }

    fn write_result(
        &self,
        state: &SentenceState,
        layer: LayerId,
        standing_at: StandingAt,
        result: &mut TokenLabels,
    ) {
        for site in self.sites_in(state.sentence, state.id, layer) {
            if let Some(arc) = standing_at(site).whole_or_partial() {
                result.set_label(site.first_token(), layer, arc.label());
                result.set_head(site.first_token(), arc.head());
            }
        }
    }

    fn label_that_gives(&self, _: Site, choice: &Choice, options: &[Choice]) -> Option<Label> {
        if options.iter().all(|option| option.head() == choice.head()) {
            choice.label()
        } else {
            None
        }
    }

    fn choice_of_label(&self, label: Label) -> Choice {
        Choice::Arc { head: None, relation: Some(label) }
    }

    /// The half that `later` leaves out stays as it was decided.
    fn combine(&self, earlier: Choice, later: Choice) -> Choice {
        Choice::Arc {
            head: later.head().or(earlier.head()),
            relation: later.label().or(earlier.label()),
        }
    }

    /// A relation that was decided for another head does not follow a word to or from the root.
    fn outdates(&self, conventions: &Conventions, earlier: &Choice, later: &Choice) -> bool {
        let (Some(head), Some(relation)) = (later.head(), earlier.label()) else { return false };
        earlier.head() != Some(head) && !conventions.root_relations.fits(head, relation)
    }

    /// One adjudicator's head goes with another's relation, unless only a root can have that.
    fn reconciled(
        &self,
        conventions: &Conventions,
        one: &Choice,
        other: &Choice,
    ) -> Option<Choice> {
        let arc = self.combine(one.clone(), other.clone());
        if arc != self.combine(other.clone(), one.clone()) {
            return None;
        }
        let is_new = arc != *one && arc != *other;
        if is_new && !conventions.root_relations.fits(arc.head()?, arc.label()?) {
            return None;
        }
        Some(arc)
    }

    fn differences(
        &self,
        _: &Sentence,
        labels: &LabelSet,
        [vote, decision]: [&Choice; 2],
    ) -> Vec<[String; 2]> {
        if vote.head() == decision.head() {
            return vec![[vote, decision].map(|arc| label_names(labels, arc, "no relation"))];
        }
        let [own, decided] = [vote, decision].map(|arc| label_names(labels, arc, "an arc"));
        vec![[own, decided + " of another head"]]
    }

    fn groups_by_words(&self) -> bool {
        false
    }

    fn short_name(&self, _: &Sentence, labels: &LabelSet, _: Site, choice: &Choice) -> String {
        label_name(labels, choice.label()).to_owned()
    }

    fn describe(&self, sentence: &Sentence, labels: &LabelSet, choice: &Choice) -> String {
        let relation = label_name(labels, choice.label());
        let Some(head) = choice.head() else { return format!("{relation}, no head") };
        match head.token() {
            Some(token) => format!("{relation} of “{}” ({})", sentence.forms[token], head.0),
            None => format!("{relation} of the root"),
        }
    }

    fn group_subject(&self, corpus: &Corpus, site: Site) -> Option<CompactString> {
        Some(part_of_speech(corpus, site.sentence, site.first_token()).into())
    }

    fn option_names(&self, corpus: &Corpus, site: Site, choices: &[Choice]) -> Vec<CompactString> {
        let heads: Vec<Head> = choices.iter().filter_map(|choice| choice.head()).collect();
        let heads_differ = !heads.iter().all_equal();
        let name = |choice: &Choice| {
            let mut name =
                CompactString::from(label_name(corpus.labels(site.layer), choice.label()));
            if heads_differ && let Some(head) = choice.head() {
                name += &describe_head(corpus, site, head, &heads);
            }
            name
        };
        choices.iter().map(name).collect()
    }

    fn problems(&self, state: &SentenceState, layer: LayerId) -> Vec<Problem> {
        let mut heads = vec![None; state.sentence.len()];
        for token in (0..heads.len()).filter(|&token| state.keeps_token(token)) {
            let standing = self.standing(state, Site::on_token(state.id, token, layer));
            heads[token] = standing.whole_or_partial().and_then(|arc| arc.head());
        }
        let cycles = tree::cycles(&heads).into_iter();
        let mut problems: Vec<_> =
            cycles.map(|tokens| Problem { layer, fault: Fault::Cycle, tokens }).collect();
        let mut allowed_roots = 1;
        if state.conventions.several_roots_are_usual {
            for own in &state.sentence.annotations {
                for roots in state.sentence.rival_roots(own) {
                    allowed_roots = allowed_roots.max(roots.len());
                }
            }
        }
        let roots = tree::roots(&heads);
        for roots in roots.chunk_by(|&one, &next| !may_be_cut_between(state, one, next)) {
            if roots.len() > allowed_roots {
                problems.push(Problem { layer, fault: Fault::ExtraRoot, tokens: roots.to_vec() });
            }
        }
        problems
    }

    fn why_opened(&self, state: &SentenceState, site: Site) -> Option<String> {
        let is_half_decided =
            matches!(self.standing(state, site), Standing::Partial(arc) if arc.head().is_some());
        let token = site.first_token();
        (is_half_decided && has_head_alone_decided(state, site)).then(|| format!(
            "The relation of “{}” ({}) is now an open case, since the old one does not fit its new head",
            state.sentence.forms[token],
            token + 1
        ))
    }
}

fn has_head_alone_decided(state: &SentenceState, site: Site) -> bool {
    state.rulings.choice(site).is_some_and(|arc| arc.head().is_some() && arc.label().is_none())
}

/// Head number `head` for the token at `site`, 0 being the root.
pub fn checked_head(state: &SentenceState, site: Site, head: usize) -> Result<Head, InvalidChoice> {
    let tokens = state.sentence.len();
    if head > tokens {
        return Err(InvalidChoice::HeadOutOfRange { head, tokens });
    }
    let head = Head(head as u16);
    if head.token() == Some(site.first_token()) {
        return Err(InvalidChoice::OwnHead);
    }
    if head.token().is_some_and(|token| !state.keeps_token(token)) {
        return Err(InvalidChoice::HeadNotPicked);
    }
    if !keeps_arc(state, site.first_token(), head) {
        return Err(InvalidChoice::HeadInOtherSentence);
    }
    Ok(head)
}

fn arc_of(head: Option<Head>, relation: Option<Label>) -> Option<Choice> {
    if head.is_none() && relation.is_none() { None } else { Some(Choice::Arc { head, relation }) }
}

fn keeps_arc(state: &SentenceState, dependent: usize, head: Head) -> bool {
    state.picked.zip(head.token()).is_none_or(|(picked, head)| picked.allows_arc(dependent, head))
}

/// Whether two tokens are in different sentences of the picked version, or until one is picked, of any.
fn may_be_cut_between(state: &SentenceState, one: usize, other: usize) -> bool {
    match state.picked {
        Some(picked) => picked.cuts_between(one, other),
        None => state.sentence.offered_versions().any(|version| version.cuts_between(one, other)),
    }
}

/// The head and the relation on which the annotators agree. An arc to a word that the picked
/// tokenisation lacks, or has in another sentence, is no vote. So picking one settles what was only
/// a dispute about tokens or sentences.
fn agreed_arc(state: &SentenceState, site: Site) -> (Option<Head>, Option<Label>) {
    let token = site.first_token();
    if state.awaits_tokenisation(token) {
        return (None, None);
    }
    let annotated = state.sentence.annotations.iter().map(|own| &own.labels);
    let voters = annotated
        .filter(|labels| labels.head(token).is_none_or(|head| keeps_arc(state, token, head)));
    let relation =
        Consensus::of(voters.clone().map(|labels| labels.label(token, site.layer))).value();
    let has_fault = || state.case(site).is_some_and(|case| case.fault.is_some());
    let head = match Consensus::of(voters.map(|labels| labels.head(token))) {
        // One person's head does not stand where another left it open or the tree is faulty.
        Consensus::Alone(_) if has_fault() => None,
        consensus => consensus.value(),
    };
    (head, relation)
}

fn head_is_disputed(sentence: &Sentence, token: usize) -> bool {
    Consensus::of(sentence.annotations.iter().map(|own| own.labels.head(token)))
        == Consensus::Disputed
}

/// The token at which each fault is to be mended.
fn faults_of_annotators(sentence: &Sentence, several_roots_are_usual: bool) -> Vec<(usize, Fault)> {
    let is_disputed: Vec<bool> =
        (0..sentence.len()).map(|token| head_is_disputed(sentence, token)).collect();
    // One case for a fault is enough: a token whose head is disputed, if there is one.
    let token_to_mend = |tokens: &[usize]| {
        tokens.iter().find(|&&token| is_disputed[token]).or(tokens.last()).copied()
    };
    let mut found = Vec::new();
    for own in sentence.annotations.iter().filter(|own| own.labels.has_heads()) {
        let heads = own.labels.heads();
        for cycle in tree::cycles(heads) {
            found.extend(token_to_mend(&cycle).map(|token| (token, Fault::Cycle)));
        }
        if !several_roots_are_usual {
            for roots in sentence.rival_roots(own) {
                found.extend(token_to_mend(&roots).map(|token| (token, Fault::ExtraRoot)));
            }
        }
        for (token, head) in heads.iter().enumerate() {
            if head.is_none() && sentence.has_token(own.annotator, token) {
                found.push((token, Fault::MissingHead));
            }
        }
    }
    found
}

/// Names a head by its part of speech and its side, and by its distance if a rival has those too.
fn describe_head(corpus: &Corpus, site: Site, head: Head, rivals: &[Head]) -> String {
    let dependent = site.first_token();
    let Some(head) = head.token() else { return ", attached to the root".to_owned() };
    let pos_and_side =
        |token: usize| (part_of_speech(corpus, site.sentence, token), token > dependent);
    let (pos, is_after) = pos_and_side(head);
    let tokens = rivals.iter().filter_map(|rival| rival.token());
    let alike = tokens.filter(|&rival| pos_and_side(rival) == (pos, is_after));
    let distances = alike.map(|rival| rival.abs_diff(dependent)).sorted().dedup().collect_vec();
    let which = match distances.partition_point(|&distance| distance < head.abs_diff(dependent)) {
        _ if distances.len() == 1 => String::new(),
        0 => " (the nearer one)".into(),
        1 if distances.len() == 2 => " (the farther one)".into(),
        rank => format!(" (no. {} by distance)", rank + 1),
    };
    format!(", attached to {} {pos}{which}", if is_after { "a later" } else { "an earlier" })
}
