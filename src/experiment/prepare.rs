//! A plan with its data loaded, its features extracted and its costs worked out.

use std::borrow::Cow;

use anyhow::{Context, Result, ensure};
use rustc_hash::FxHashSet;

use super::checked_plan::CheckedProtocol;
use super::costs::{WeightedLoss, has_agreement};
use super::data_set::{DataSet, LEARNT_LAYERS};
use super::downstream::SpanData;
use super::graded_scoring::GradedScorer;
use super::inputs::{NoVotes, PlanInputs};
use super::learners::{PreparedLearner, RunSetup, Stepper, VoteSource};
use super::scoring::{Scorer, TRAINING};
use super::{CheckedPlan, Coverage, Loader, Loss, Metric, Plan, RunId};
use crate::agreement::Confusion;
use crate::control::Control;
use crate::corpus::Corpus;
use crate::learn::Cost;

/// Sentences shorter than this recur by chance ("Thanks !"), which is no leak.
const SHORTEST_REPEAT: usize = 4;

/// Raised whenever a stored [`super::Run`] gains a field, so that older ones are not read.
const RUN_FORMAT: u32 = 2;

pub struct Experiment {
    pub(super) plan: CheckedPlan,
    /// This is what the outcome and the fingerprint record. Training never reads it.
    stored_plan: Plan,
    pub(super) inputs: PlanInputs,
    pub(super) learner: PreparedLearner,
    pub(super) scorer: Scorer,
    pub(super) graded: GradedScorer,
    pub(super) downstream: Vec<SpanData>,
    /// In the plan's order.
    weighted: Vec<WeightedLoss>,
    warnings: Vec<String>,
}

impl Experiment {
    /// Everything that is done once. Quick next to training, so a slider can do it anew.
    pub fn prepare(plan: &Plan, loader: &mut impl Loader, control: &Control) -> Result<Self> {
        let mut stored_plan = plan.clone();
        let with_votes = load_with_votes_by_default(&mut stored_plan, loader)?;
        let mut plan = stored_plan.check()?;
        let inputs = match with_votes {
            Some(inputs) => inputs,
            None => PlanInputs::load(&plan, loader)?,
        };
        control.check()?;
        let mut warnings = inputs.warnings.clone();
        // Which losses are the default depends on the data, so they are filled in only now.
        if stored_plan.losses.is_empty() {
            if has_agreement(&plan, &inputs) {
                stored_plan.losses = Plan::new(plan.task()).losses;
            } else {
                stored_plan.losses.push(Loss::Baseline);
                warnings.push(
                    "no agreement data fits these labels: only the baseline is run".to_owned(),
                );
            }
            plan = stored_plan.check()?;
        }
        if let CheckedProtocol::CrossValidation { folds, .. } = plan.protocol {
            let texts = texts(&inputs.train.corpus, 0).len();
            ensure!(texts >= folds, "{folds} folds need as many different sentences, not {texts}");
        }
        let learner = PreparedLearner::new(&plan, &inputs, control)?;
        let scorer = Scorer::new(plan.task(), &inputs)?;
        let weighted: Vec<_> = (plan.losses.weighted.iter())
            .map(|&loss| WeightedLoss::new(loss, &plan, &inputs, &learner))
            .collect::<Result<_>>()?;
        warnings.extend(weighted.iter().flat_map(|weighted| weighted.warnings.clone()));
        let first_weighted = weighted.first().map(|first| (first.loss, &first.cost));
        let graded = GradedScorer::new(plan.task(), &inputs, &scorer, first_weighted)?;
        let downstream: Vec<_> = (plan.downstream().iter())
            .map(|task| SpanData::load(task, loader, plan.first_seed.into(), control))
            .collect::<Result<_>>()?;
        if let Some(encoded) = learner.encoded() {
            for text in downstream.iter().flat_map(|task| [&task.train, &task.test]) {
                encoded.prepare_for(text, control)?;
            }
        }
        let tags = inputs.train.corpus.labels(inputs.train.tags).names();
        warnings.extend(downstream.iter().filter_map(|task| task.warning(tags)));
        let mut experiment = Self {
            plan,
            stored_plan,
            inputs,
            learner,
            scorer,
            graded,
            downstream,
            weighted,
            warnings,
        };
        experiment.warn_of_data();
        Ok(experiment)
    }

    /// As it will be run, with its losses filled in.
    pub fn plan(&self) -> &Plan {
        &self.stored_plan
    }

    pub fn runs(&self) -> Vec<RunId> {
        self.plan.runs()
    }

    /// The names of what a run is scored on, beside the training data.
    pub(super) fn test_names(&self) -> Vec<&str> {
        if self.plan.is_cross_validation() {
            return vec!["held-out folds"];
        }
        self.inputs.tests.iter().map(|test| test.name.as_str()).collect()
    }

    pub(super) fn metric(&self) -> Metric {
        self.plan.task().metric()
    }

    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub fn coverage(&self) -> Vec<Coverage> {
        self.weighted.iter().map(|weighted| weighted.coverage.clone()).collect()
    }

    /// The table that `loss` trains with, strength and edited cells included. It is empty, which
    /// means 1 everywhere, for the baseline and for a loss that the plan does not have.
    pub fn cost(&self, loss: Loss, seed: u64) -> Cow<'_, Cost> {
        match (loss, self.weighted.first(), self.find(loss)) {
            (Loss::Shuffled, Some(first), _) => Cow::Owned(first.shuffled(seed)),
            (_, _, Some(weighted)) => Cow::Borrowed(&weighted.cost),
            _ => Cow::Owned(Cost::default()),
        }
    }

    /// The annotators' confusions that the cost of `loss` was made from.
    pub fn confusion(&self, loss: Loss) -> Option<&Confusion> {
        self.find(loss)?.confusion.as_ref()
    }

    /// Changes with anything that would change a run. More seeds leave the earlier runs as they are.
    pub fn fingerprint(&self) -> Result<u32> {
        let plan = Plan { name: String::new(), seeds: 0, ..self.stored_plan.clone() };
        let corpora: Vec<_> = self.inputs.sets().map(|set| checksum(&set.corpus)).collect();
        let votes =
            self.inputs.sets().map(|set| (&set.votes.labels, &set.votes.given, &set.votes.learnt));
        let votes: Vec<_> = votes.collect();
        let costs: Vec<_> = self.weighted.iter().map(|weighted| &weighted.cost).collect();
        let version = (env!("CARGO_PKG_VERSION"), RUN_FORMAT);
        let spans: Vec<_> = self
            .downstream
            .iter()
            .map(|it| (checksum(&it.train), checksum(&it.test), &it.clusters))
            .collect();
        let all =
            (version, plan.to_toml()?, corpora, votes, costs, spans, &self.scorer.same_category);
        let mut bytes = postcard::to_stdvec(&all)?;
        if let Some(encoded) = self.learner.encoded() {
            bytes.extend(encoded.training().vectors.fingerprint().to_le_bytes());
        }
        Ok(crc32fast::hash(&bytes))
    }

    fn find(&self, loss: Loss) -> Option<&WeightedLoss> {
        self.weighted.iter().find(|weighted| weighted.loss == loss)
    }

    /// The first run of `loss`, untrained. Steppers of one experiment see the same sentences.
    pub fn stepper(&self, loss: Loss) -> Result<Stepper> {
        let system = self.plan.systems.iter().position(|system| system.loss == loss);
        let system = system.with_context(|| format!("the plan has no loss {}", loss.name()))?;
        let run = RunId { repeat: 0, split: 0, system };
        let split = self.plan.split(run, &self.inputs.train.corpus);
        self.with_run_setup(run, &split.train, |setup| self.learner.stepper(setup))
    }

    pub(super) fn with_run_setup<T>(
        &self,
        run: RunId,
        sentences: &[u32],
        work: impl FnOnce(&RunSetup) -> T,
    ) -> T {
        let (system, seed) = (&self.plan.systems[run.system], self.plan.seed(run));
        let cost = &self.cost(system.loss, seed);
        let votes = match (system.loss, self.plan.first_weighted()) {
            (Loss::Votes, _) => Some(VoteSource::Own),
            (Loss::Shuffled, Some(Loss::Votes)) => Some(VoteSource::Shuffled),
            _ => None,
        };
        work(&RunSetup { system, cost, votes, seed, sentences })
    }

    fn warn_of_data(&mut self) {
        let (metric, items) = (self.metric().name(), self.plan.task().items());
        let Self { plan, inputs, scorer, warnings, .. } = self;
        if let PreparedLearner::Parser(parser) = &self.learner
            && let cyclic @ 1.. = parser.data.cyclic_sentences()
        {
            warnings.push(format!("training sentences skipped for having a cycle: {cyclic}"));
        }
        let trained = inputs.train.corpus.labels(inputs.train.target(plan.task())).len();
        for (at, (set, gold)) in inputs.sets().zip(&scorer.sets).enumerate() {
            let (name, tokens) = (&set.name, gold.answers.len());
            let labelled = gold.answers.iter().flatten();
            let unknown = labelled.clone().filter(|answer| answer.0.index() >= trained).count();
            let open = if plan.learns_votes() { set.votes.open_count() } else { 0 };
            if open > 0 && (at != TRAINING || plan.is_cross_validation()) {
                warnings.push(format!(
                    "{name}: {metric} leaves out the {open} disputed {items} of {tokens}; \
                     expected agreement counts them"
                ));
            }
            let unlabelled = set.votes.learnt.iter().filter(|own| own.is_empty()).count();
            let missing = if plan.learns_votes() { unlabelled } else { tokens - labelled.count() };
            if missing > 0 {
                warnings.push(format!(
                    "{name}: {missing} of {tokens} {items} have no label, \
                     and are neither learnt nor scored"
                ));
            }
            if unknown * 100 > tokens {
                warnings.push(format!(
                    "{name}: {unknown} of {tokens} {items} have a label that the training data lacks"
                ));
            }
        }
        warnings.extend(overlaps(&inputs.tests, &inputs.train.corpus, "the training data"));
        let uses_sample = self.weighted.iter().any(|weighted| weighted.confusion.is_some());
        if uses_sample && let Some(agreement) = &inputs.agreement {
            warnings.extend(overlaps(
                &inputs.tests,
                &agreement.corpus,
                "the sample that γ is from",
            ));
        }
    }
}

/// A span tagger or classifier with no losses and no agreement data learns the open cases of its
/// training data, if that has any. The plan then gets the settings for that.
fn load_with_votes_by_default(
    plan: &mut Plan,
    loader: &mut impl Loader,
) -> Result<Option<PlanInputs>> {
    if !plan.task.learns_named_layer()
        || !plan.losses.is_empty()
        || !plan.agreement.is_empty()
        || plan.majority
    {
        return Ok(None);
    }
    let mut with_votes = plan.clone();
    with_votes.learn_open_cases();
    match PlanInputs::load(&with_votes.check()?, loader) {
        Ok(inputs) if inputs.train.votes.open_count() > 0 => {
            *plan = with_votes;
            Ok(Some(inputs))
        }
        Err(error) if !error.is::<NoVotes>() => Err(error),
        _ => Ok(None),
    }
}

/// Of all that a learner or a scorer reads in the corpus.
fn checksum(corpus: &Corpus) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    let mut add = |text: &str| {
        hasher.update(text.as_bytes());
        hasher.update(b"\t");
    };
    for layer in LEARNT_LAYERS {
        corpus.labels(layer).names().iter().for_each(|name| add(name));
    }
    for sentence in &corpus.sentences {
        let gold = sentence.gold();
        for (token, form) in sentence.forms.iter().enumerate() {
            let labels =
                LEARNT_LAYERS.map(|layer| gold.label(token, layer).map(|label| label.index()));
            add(&format!("{form} {labels:?} {:?}", gold.head(token).map(|head| head.0)));
        }
        for remark in &sentence.remarks {
            add(&format!("{} {} {:?}", remark.token, remark.layer.index(), remark.acceptable));
        }
        add("\n");
    }
    hasher.finalize()
}

fn texts(corpus: &Corpus, shortest: usize) -> FxHashSet<&[compact_str::CompactString]> {
    let texts = corpus.sentences.iter().map(|sentence| sentence.forms.as_slice());
    // A classifier's whole text is one form.
    let is_long = |forms: &&[compact_str::CompactString]| {
        forms.len() >= shortest || matches!(forms, [text] if text.split(' ').count() >= shortest)
    };
    texts.filter(is_long).collect()
}

/// A warning for each test set of which more than one sentence in fifty is in `other` too.
fn overlaps(tests: &[DataSet], other: &Corpus, what: &str) -> Vec<String> {
    let known = texts(other, SHORTEST_REPEAT);
    let mut warnings = Vec::new();
    for DataSet { name, corpus, .. } in tests {
        let all = &corpus.sentences;
        let shared = all.iter().filter(|sentence| known.contains(&sentence.forms[..])).count();
        let total = all.len();
        if shared * 50 > total {
            warnings.push(format!("{name}: {shared} of its {total} sentences are also in {what}"));
        }
    }
    warnings
}
