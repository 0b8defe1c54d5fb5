//! From a loss and an agreement sample or hierarchy to its table of γ, with what it covers.

use anyhow::{Context, Result, bail, ensure};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::checked_plan::AgreementSource;
use super::data_set::{DataSet, tag_layer};
use super::inputs::{AgreementSample, PlanInputs, short_names};
use super::learners::PreparedLearner;
use super::outcome::Coverage;
use super::{CheckedPlan, Loss, Task};
use crate::agreement::{Confusion, Scheme, Votes};
use crate::learn::{Cost, Weighting, parser};

pub const BUILT_IN_CREDIT: &str =
    "the built-in counts of 500 doubly annotated tweets (Plank, Hovy and Søgaard 2014)";

/// Below this share of tokens, two label sets do not fit each other.
const FITS: f64 = 0.9;
/// Keeps a seed's permutation apart from its order of sentences.
const SHUFFLE_STREAM: u64 = 0x5f << 56;

/// How two annotators confused the 12 universal tags on 500 real tweets.
pub fn built_in_confusion() -> Confusion {
    let lines = include_str!("../../assets/presets/tweets-500.tsv").lines();
    let rows: Vec<Vec<_>> =
        lines.filter(|line| !line.starts_with('#')).map(|l| l.split('\t').collect()).collect();
    let cells = (1..rows.len()).flat_map(|row| (row..rows.len()).map(move |column| (row, column)));
    Confusion::from_pairs(cells.filter_map(|(row, column)| {
        Some((rows[row][0], rows[0][column], rows[row][column].parse().ok()?))
    }))
}

/// One weighted loss, ready to train with.
#[derive(Debug, Clone)]
pub(super) struct WeightedLoss {
    pub loss: Loss,
    pub cost: Cost,
    /// The annotators' confusions that it was made from, if it was.
    pub confusion: Option<Confusion>,
    pub coverage: Coverage,
    pub warnings: Vec<String>,
    /// The cells of `cost` whose categories occur in the training data.
    in_use: Cost,
}

impl WeightedLoss {
    pub fn new(
        loss: Loss,
        plan: &CheckedPlan,
        inputs: &PlanInputs,
        learner: &PreparedLearner,
    ) -> Result<Self> {
        if loss == Loss::Votes {
            return Ok(Self::of_votes(plan, &inputs.train));
        }
        let (confusion, cost, source, known) = match loss.weighting() {
            Some(weighting) => {
                let (confusion, source) = confusion(loss, plan, inputs)?;
                let cost = Cost::from_confusion(&confusion, weighting);
                let known = match (learner, loss.factorization()) {
                    (PreparedLearner::Parser(parser), Some(by)) => parser.data.coverage(&cost, by),
                    _ => tag_coverage(&inputs.train, cost.names()),
                };
                (Some(confusion), cost, source, known)
            }
            None => {
                let (hierarchy, tagging) =
                    inputs.hierarchy.as_ref().zip(plan.tagging()).with_context(|| {
                        format!(
                            "{} needs a hierarchy, and no built-in one fits these tags",
                            loss.name()
                        )
                    })?;
                let tags = inputs.train.corpus.labels(inputs.train.tags).names();
                let cost = match loss {
                    Loss::Tree => hierarchy.tree_cost(tags, tagging.tree_scale),
                    _ => hierarchy.category_cost(tags, tagging.delta),
                };
                let listed: Vec<_> = tags.iter().filter(|t| hierarchy.lists(t)).cloned().collect();
                let source = format!("the hierarchy {}", hierarchy.name);
                (None, cost, source, tag_coverage(&inputs.train, &listed))
            }
        };
        let coverage = Coverage {
            loss,
            source,
            share: known.share,
            sample_share: confusion.as_ref().map(|confusion| share_used(confusion, &known.unused)),
            missing: known.missing.into_iter().take(5).map(|(name, _)| name).collect(),
        };
        let mut cost = cost.with_strength(plan.losses.strength);
        let mut warnings: Vec<_> = coverage.warning().into_iter().collect();
        if plan.first_weighted() == Some(loss) {
            warnings.extend(edit(&mut cost, plan));
        }
        let in_use = cost.without(&known.unused);
        if in_use.table(in_use.names()).iter().all(|&gamma| gamma == 1.0) {
            warnings.push(format!(
                "{}: every γ is 1, the full cost, so it trains as the baseline",
                loss.name()
            ));
        }
        Ok(Self { loss, cost, confusion, coverage, warnings, in_use })
    }

    /// It has no table, because each token has its own γ.
    fn of_votes(plan: &CheckedPlan, train: &DataSet) -> Self {
        let shares = &train.votes.learnt;
        let voted = shares.iter().filter(|own| !own.is_empty()).count();
        let majorities = (0..shares.token_count()).filter_map(|token| shares.majority(token));
        let source = format!(
            "the annotators' votes ({} disputed; the baseline learns the majority, and skips the {} that have none)",
            train.votes.open_count(),
            voted - majorities.count()
        );
        let share = voted as f64 / shares.token_count().max(1) as f64;
        let coverage = Coverage { loss: Loss::Votes, source, share, ..Coverage::default() };
        let mut warnings = Vec::new();
        if shares.iter().all(|own| own.len() < 2) {
            warnings
                .push("votes: nothing is left in dispute, so it trains as the baseline".to_owned());
        }
        let is_first = plan.first_weighted() == Some(Loss::Votes);
        if is_first && !plan.losses.edited_cells.is_empty() {
            warnings.push(
                "votes: it has no table of costs, so the edited cells are not used".to_owned(),
            );
        }
        if plan.losses.weighted == [Loss::Votes] && plan.losses.strength != 1.0 {
            warnings.push("votes: the strength has no effect on it".to_owned());
        }
        let (cost, in_use) = Default::default();
        Self { loss: Loss::Votes, cost, confusion: None, coverage, warnings, in_use }
    }

    /// The table of `shuffled`. Only categories that occur trade places, so that it discounts as
    /// many pairs.
    pub fn shuffled(&self, seed: u64) -> Cost {
        self.in_use.clone().shuffled(&mut Pcg64Mcg::seed_from_u64(seed ^ SHUFFLE_STREAM))
    }
}

/// Whether there is anything to estimate γ from.
pub(super) fn has_agreement(plan: &CheckedPlan, inputs: &PlanInputs) -> bool {
    match plan.agreement {
        AgreementSource::Files(_) | AgreementSource::BuiltIn => true,
        AgreementSource::BuiltInIfItFits => {
            plan.task() == Task::Tagger && built_in_fits(&inputs.train)
        }
    }
}

fn built_in_fits(train: &DataSet) -> bool {
    let cost = Cost::from_confusion(&built_in_confusion(), Weighting::RowShare);
    tag_coverage(train, cost.names()).share >= FITS
}

/// The annotators' confusions, and where they come from.
fn confusion(loss: Loss, plan: &CheckedPlan, inputs: &PlanInputs) -> Result<(Confusion, String)> {
    let (AgreementSource::Files(files), Some(AgreementSample { corpus, debatable })) =
        (&plan.agreement, &inputs.agreement)
    else {
        let name = loss.name();
        ensure!(
            plan.task() != Task::Parser,
            "{name} needs doubly annotated trees as agreement data"
        );
        ensure!(plan.task() == Task::Tagger, "{name} needs doubly annotated agreement data");
        if !has_agreement(plan, inputs) {
            bail!(
                "{name} needs doubly annotated agreement data: \
                 the built-in counts fit only the 12 universal tags"
            );
        }
        ensure!(
            !plan.losses.debatable_only,
            "the built-in counts have no debatable flags: use a project"
        );
        return Ok((built_in_confusion(), BUILT_IN_CREDIT.to_owned()));
    };
    let files = short_names(files).join(", ");
    let scheme = loss.factorization().map_or(Scheme::Labels(tag_layer(plan, corpus)), Scheme::Arcs);
    let votes = Votes::collect(corpus, &scheme);
    ensure!(votes.len() > 0, "{files}: no token has two annotators' labels for {}", loss.name());
    if !plan.losses.debatable_only {
        return Ok((Confusion::of_votes(&votes), files));
    }
    let flagged = |token| debatable.contains(&(token, scheme.layer()));
    ensure!(votes.iter().any(|(token, _)| flagged(token)), "{files}: nothing is flagged debatable");
    Ok((Confusion::of_votes_where(&votes, flagged), format!("the debatable cases of {files}")))
}

/// For tags what [`parser::Data::coverage`] is for arcs.
fn tag_coverage(train: &DataSet, known: &[String]) -> parser::CostCoverage {
    let tags = train.corpus.labels(train.tags);
    let mut counts = vec![0; tags.len()];
    let sentences = train.corpus.sentences.iter();
    for tag in sentences.flat_map(|sentence| sentence.gold().labels(train.tags)).flatten() {
        counts[tag.index()] += 1;
    }
    let all: usize = counts.iter().sum();
    let mut missing: Vec<_> = tags.names().iter().cloned().zip(counts).collect();
    missing.retain(|(tag, _)| !known.contains(tag));
    missing.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let covered = all - missing.iter().map(|&(_, count)| count).sum::<usize>();
    let unused = known.iter().filter(|tag| tags.get(tag).is_none()).cloned().collect();
    parser::CostCoverage { share: covered as f64 / all.max(1) as f64, missing, unused }
}

fn share_used(confusion: &Confusion, unused: &[String]) -> f64 {
    let all: f64 = confusion.categories().map(|category| confusion.row_sum(category)).sum();
    let unused = unused.iter().filter_map(|name| confusion.category(name));
    1.0 - unused.map(|category| confusion.row_sum(category)).sum::<f64>() / all.max(1.0)
}

impl Coverage {
    pub fn text(&self, task: Task) -> String {
        let (loss, percent) = (self.loss.name(), 100.0 * self.share);
        format!(
            "{loss}: cost γ from {}, covering {percent:.1}% of the training {}",
            self.source,
            task.items()
        )
    }

    fn warning(&self) -> Option<String> {
        let mut faults = Vec::new();
        // Penn's categories leave out punctuation, an eighth of all tokens.
        let is_from_hierarchy = self.sample_share.is_none();
        let least_share = if is_from_hierarchy { 0.75 } else { FITS };
        if self.share < least_share {
            faults.push(format!(
                "it covers only {:.0}% of the training tokens (not {})",
                100.0 * self.share,
                self.missing.join(", ")
            ));
        }
        if let Some(share) = self.sample_share
            && share < FITS
        {
            let percent = 100.0 * (1.0 - share);
            faults.push(format!("{percent:.0}% of its own labels are not in the training data"));
        }
        if faults.is_empty() {
            return None;
        }
        Some(format!(
            "{}: low coverage, as the label sets of {} and the training data differ: {}. \
                 Labels that they do not share get no discount.",
            self.loss.name(),
            self.source,
            faults.join(", and ")
        ))
    }
}

/// Sets the plan's own cells, with a warning for each that the table does not have.
fn edit(cost: &mut Cost, plan: &CheckedPlan) -> Vec<String> {
    let mut warnings = Vec::new();
    for (gold, row) in &plan.losses.edited_cells {
        for (predicted, &gamma) in row {
            cost.set(gold, predicted, gamma);
            if !(cost.names().contains(gold) && cost.names().contains(predicted)) {
                warnings.push(format!("γ({gold}, {predicted}) is not in the table, and stays 1"));
            }
        }
    }
    warnings
}
