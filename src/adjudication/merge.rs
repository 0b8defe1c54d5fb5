//! The adjudicated result: decisions where there are any, else what the annotators agree on.

use super::candidates::{Consensus, split_token};
use super::cases::Fault;
use super::{Adjudication, Aspect, Choice, Edit, Site};
use crate::corpus::{
    Annotation, Corpus, Head, Labels, Layer, Remark, Sentence, SentenceId, Tokenisation, tree,
};
use crate::words::{count, listed};

/// The result as a corpus, and all that a user must be told about it.
#[derive(Debug, Clone)]
pub struct Merged {
    pub corpus: Corpus,
    pub warnings: Vec<String>,
}

impl Adjudication {
    pub fn picked_version(&self, id: SentenceId) -> Option<&Tokenisation> {
        let sentence = self.corpus.sentence(id);
        match self.choice(Site::new(id, split_token(sentence)?, Aspect::Split))? {
            Choice::Split(version) => sentence.tokenisations.get(usize::from(version)),
            _ => None,
        }
    }

    /// The labels of one token as things stand; what is undecided is missing.
    pub fn resolved_token(&self, id: SentenceId, token: usize) -> Labels {
        self.resolve(id, token, self.picked_version(id))
    }

    pub fn resolved(&self, id: SentenceId) -> Vec<Labels> {
        let version = self.picked_version(id);
        (0..self.corpus.sentence(id).len()).map(|token| self.resolve(id, token, version)).collect()
    }

    fn resolve(&self, id: SentenceId, token: usize, version: Option<&Tokenisation>) -> Labels {
        let sentence = self.corpus.sentence(id);
        let exists = |at: usize| version.is_none_or(|v| v.has(at));
        let mut resolved = Labels::default();
        if !exists(token) {
            return resolved;
        }
        let said = || sentence.annotations.iter().map(|own| own.labels[token]);
        let head_exists = |head: &Head| head.token().is_none_or(exists);
        let arcs = || said().filter(|labels| labels.head.as_ref().is_none_or(head_exists));
        let awaits_split = version.is_none() && sentence.is_split_differently(token);
        if !awaits_split {
            resolved.tag = Consensus::of(said().map(|labels| labels.tag)).value();
            resolved.fine_tag = Consensus::of(said().map(|labels| labels.fine_tag)).value();
            resolved.relation = Consensus::of(arcs().map(|labels| labels.relation)).value();
            resolved.head = match Consensus::of(arcs().map(|labels| labels.head)) {
                // The other annotator left it open: a case, and not one person's call.
                Consensus::Alone(_) if self.has_missing_head(id, token) => None,
                consensus => consensus.value(),
            };
        }
        for layer in Layer::ALL {
            if let Some(choice) = self.choice(Site::new(id, token, layer)) {
                resolved[layer] = choice.label().or(resolved[layer]);
                // A decided head that the picked tokenisation lacks opens the case again.
                resolved.head =
                    choice.head().map_or(resolved.head, |head| Some(head).filter(head_exists));
            }
        }
        resolved
    }

    fn has_missing_head(&self, id: SentenceId, token: usize) -> bool {
        self.cases.get(Site::new(id, token, Aspect::Arc)).is_some_and(|case| case.fault.is_some())
    }

    /// Whether the result has all that `site` is about.
    pub fn is_resolved(&self, site: Site) -> bool {
        let resolved = self.resolved_token(site.sentence(), site.token.index());
        match site.aspect.layer() {
            None => self.choice(site).is_some(),
            Some(Layer::Arc) => {
                resolved.head.is_some()
                    && (resolved.relation.is_some() || self.candidate_labels(site).is_empty())
            }
            Some(layer) => resolved[layer].is_some(),
        }
    }

    /// What the result has at `site` as things stand, if that is whole.
    pub fn standing(&self, site: Site) -> Option<Choice> {
        let Some(layer) = site.aspect.layer() else { return self.choice(site) };
        Choice::of(self.resolved_token(site.sentence(), site.token.index()), layer)
            .filter(|_| self.is_resolved(site))
    }

    /// What is wrong with the sentence's tree as adjudicated so far, and on which tokens.
    pub fn problems(&self, id: SentenceId) -> Vec<(Fault, Vec<usize>)> {
        let resolved = self.resolved(id);
        let mut found: Vec<_> =
            tree::cycles(&resolved).into_iter().map(|c| (Fault::Cycle, c)).collect();
        let given =
            self.corpus.sentence(id).annotations.iter().map(|own| tree::roots(&own.labels).len());
        let usual = given.max().filter(|_| self.cases.several_roots_are_usual).unwrap_or(1);
        let roots = tree::roots(&resolved);
        if roots.len() > usual.max(1) {
            found.push((Fault::ExtraRoot, roots));
        }
        found
    }

    /// The sentences that have [`Self::problems`] after `edit`, which changed many at once.
    pub fn describe_broken_trees(&self, edit: &Edit) -> Option<String> {
        let arcs = edit.0.iter().filter(|change| change.site.aspect == Aspect::Arc);
        let mut broken: Vec<_> = arcs.map(|change| change.site.sentence()).collect();
        broken.dedup();
        broken.retain(|&id| !self.problems(id).is_empty());
        let (trees, numbers) =
            (count(broken.len(), "tree"), listed(broken.iter().map(|id| id.0 + 1)));
        (!broken.is_empty()).then(|| {
            format!("That leaves {trees} with a cycle or an extra root: sentence {numbers}.")
        })
    }

    /// [`Self::problems`] in words.
    pub fn describe_problems(&self, id: SentenceId) -> Vec<String> {
        let forms = &self.corpus.sentence(id).forms;
        let describe = |(fault, tokens): (Fault, Vec<usize>)| {
            let words = listed(tokens.iter().map(|&at| format!("“{}” ({})", forms[at], at + 1)));
            match fault {
                Fault::Cycle => format!("The tree has a cycle through {words}"),
                _ => format!("The tree has {} roots: {words}", tokens.len()),
            }
        };
        self.problems(id).into_iter().map(describe).collect()
    }

    pub fn merged(&self) -> Merged {
        let sentences = self.corpus.iter().map(|(id, _)| self.merged_sentence(id)).collect();
        let (annotators, vocabulary) = (self.corpus.annotators.clone(), self.vocabulary().clone());
        let corpus = Corpus { annotators, vocabulary, sentences };
        Merged { warnings: self.warnings(&corpus), corpus }
    }

    fn merged_sentence(&self, id: SentenceId) -> Sentence {
        let whole = self.corpus.sentence(id);
        let version = self.picked_version(id).or(whole.tokenisations.first());
        let all = || (0..whole.len() as u16).collect();
        let kept: Vec<u16> = version.map_or_else(all, |version| version.tokens.clone());
        let renumber = |token: usize| kept.binary_search(&(token as u16)).ok();
        let cut = |labels: &[Labels]| -> Vec<Labels> {
            let head =
                |head: Head| head.token().map_or(Some(head), |at| renumber(at).map(Head::of_token));
            let kept = kept.iter().map(|&token| labels[usize::from(token)]);
            kept.map(|labels| Labels { head: labels.head.and_then(head), ..labels }).collect()
        };
        let annotation =
            |own: &Annotation| Annotation { annotator: own.annotator, labels: cut(&own.labels) };
        Sentence {
            id: whole.id.clone(),
            document: whole.document.clone(),
            forms: kept.iter().map(|&token| whole.forms[usize::from(token)].clone()).collect(),
            annotations: whole.annotations.iter().map(annotation).collect(),
            tokenisations: Vec::new(),
            source: version.map_or(&whole.source, |version| &version.source).clone(),
            result: Some(cut(&self.resolved(id))),
            remarks: self.remarks(id, &kept),
        }
    }

    /// A remark on the tokenisation, or on a token that is not `kept`, goes to the nearest that is.
    fn remarks(&self, id: SentenceId, kept: &[u16]) -> Vec<Remark> {
        let main_layer =
            self.cases.aspects.iter().find_map(|aspect| aspect.layer()).unwrap_or(Layer::Tag);
        let mut remarks: Vec<Remark> = Vec::new();
        for (site, ruling) in self.rulings_in(id).filter(|(_, r)| r.debatable || !r.note.is_empty())
        {
            let token = kept
                .partition_point(|&own| own < site.token.position)
                .min(kept.len().saturating_sub(1));
            let (token, layer) = (token as u16, site.aspect.layer().unwrap_or(main_layer));
            let is_own = kept.get(usize::from(token)) == Some(&site.token.position);
            let acceptable = if is_own { ruling.acceptable.clone() } else { Vec::new() };
            match remarks.iter_mut().find(|known| (known.token, known.layer) == (token, layer)) {
                Some(known) => {
                    known.debatable |= ruling.debatable;
                    known.acceptable.extend(acceptable);
                    known.note = format!("{}\n{}", known.note, ruling.note).trim().to_owned();
                }
                None => remarks.push(Remark {
                    token,
                    layer,
                    debatable: ruling.debatable,
                    acceptable,
                    note: ruling.note.clone(),
                }),
            }
        }
        remarks
    }

    fn warnings(&self, merged: &Corpus) -> Vec<String> {
        let open = self.cases.all.iter().map(|case| case.site).filter(|&site| self.is_open(site));
        let (splits, labels): (Vec<_>, Vec<_>) = open
            .filter(|&site| !self.is_resolved(site))
            .partition(|site| site.aspect == Aspect::Split);
        let mut undecided: Vec<_> = labels.iter().map(|site| site.token).collect();
        undecided.dedup();
        let stale = self.rulings().filter(|(_, ruling)| ruling.stale).count();
        let mut warnings = Vec::new();
        for (number, thing, what) in [
            (undecided.len(), "undecided token", "written as _"),
            (
                splits.len(),
                "sentence",
                "with no tokenisation picked: written in the first annotator's, with _ on the tokens that differ",
            ),
            (
                self.lone_tokens(),
                "token",
                "labelled by one annotator only: written with that label",
            ),
            (stale, "decision", "marked for another look: written as decided"),
        ] {
            warnings.extend((number > 0).then(|| format!("{} {what}", count(number, thing))));
        }
        let mut faulty = |what: &str, is_faulty: fn(&[Labels]) -> bool| {
            let found: Vec<_> = merged
                .iter()
                .filter(|(_, s)| is_faulty(s.gold()))
                .map(|(id, _)| id.0 + 1)
                .collect();
            if !found.is_empty() {
                warnings.push(format!(
                    "{} with {what}: {}",
                    count(found.len(), "sentence"),
                    listed(found)
                ));
            }
        };
        faulty("a cycle", |labels| !tree::cycles(labels).is_empty());
        faulty("several roots", |labels| tree::roots(labels).len() > 1);
        warnings
    }

    /// Tokens with a label in the result that only one annotator gave and nobody confirmed.
    fn lone_tokens(&self) -> usize {
        let lone_in = |(id, sentence): (SentenceId, &Sentence)| {
            let is_lone = |token: usize, layer: Layer| {
                let said = sentence.annotations.iter().map(|own| own.labels[token][layer]);
                matches!(Consensus::of(said), Consensus::Alone(_))
                    && self.choice(Site::new(id, token, layer)).is_none()
                    && self.resolved_token(id, token)[layer].is_some()
            };
            (0..sentence.len())
                .filter(|&token| Layer::ALL.iter().any(|&l| is_lone(token, l)))
                .count()
        };
        self.corpus.iter().map(lone_in).sum()
    }
}
