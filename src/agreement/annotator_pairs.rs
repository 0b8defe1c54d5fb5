//! Cohen's κ for each pair of annotators, and its mean.
//!
//! The pairs grow with the square of the annotators. Where they would cost much more than reading
//! the votes did, the annotators are dealt into teams and only the pairs within a team are measured.

use std::cmp::Reverse;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::votes::{Category, CategoryVote, Votes, pair_count};
use crate::control::{Cancelled, Control};
use crate::corpus::AnnotatorId;
use crate::json::PairAgreement;

/// A comparison is one pair of annotators on one token. So many take a fraction of a second, and
/// cover a hundred annotators who each labelled 7,000 tokens.
pub const FREE_COMPARISONS: usize = 40_000_000;
/// A short text gets only so many free ones, which cover 101 annotators, or else a tenth of them.
const FREE_COMPARISONS_PER_VOTE: usize = 50;
/// These cover 21 annotators on a corpus of any size.
const COMPARISONS_PER_VOTE: usize = 10;
/// The mean of so many pairs is good to the third decimal, so more would only cost time and memory.
const MAX_MEASURED_PAIRS: usize = 100_000;
/// All pairs of 200 annotators, which are under 3 MB of JSON.
const MAX_LISTED_PAIRS: usize = 20_000;

/// What one token does for the mean κ. In a resample, the mean is to first order the sum of `kappa`
/// over the sum of `pairs`.
#[derive(Debug, Clone, Copy, Default)]
pub struct Influence {
    pub kappa: f64,
    /// Each pair with a κ is shared out equally among its tokens.
    pub pairs: f64,
}

pub struct AnnotatorPairs {
    /// In the order of their annotators.
    pub listed: Vec<PairAgreement>,
    pub all_are_measured: bool,
    pub all_are_listed: bool,
    pub mean_kappa: Option<f64>,
    /// One for each token of the votes.
    pub influences: Vec<Influence>,
}

impl AnnotatorPairs {
    pub fn none(votes: &Votes) -> Self {
        Self {
            listed: Vec::new(),
            all_are_measured: true,
            all_are_listed: true,
            mean_kappa: None,
            influences: vec![Influence::default(); votes.len()],
        }
    }

    /// `names` are the annotators', and settle the teams whatever order the files came in.
    pub fn of(
        votes: &Votes,
        names: &[String],
        free_comparisons: usize,
        control: &Control,
    ) -> Result<Self, Cancelled> {
        let team_count = team_count(votes, free_comparisons);
        let mut shuffled: Vec<usize> = (0..names.len()).collect();
        shuffled.sort_by_cached_key(|&annotator| FxBuildHasher.hash_one(&names[annotator]));
        let mut teams = vec![None; names.len()];
        for (nth, annotator) in shuffled.into_iter().enumerate() {
            teams[annotator] = Some(nth % team_count);
        }
        let (mut listed, influences) = measure(votes, &teams, control)?;
        let mut kappas: Vec<f64> = listed.iter().filter_map(|pair| pair.kappa).collect();
        // Summed in an order of their own, so that not even the last digit depends on the files'.
        kappas.sort_by(f64::total_cmp);
        let mean_kappa =
            (!kappas.is_empty()).then(|| kappas.iter().sum::<f64>() / kappas.len() as f64);
        let all_are_listed = team_count == 1 && listed.len() <= MAX_LISTED_PAIRS;
        if listed.len() > MAX_LISTED_PAIRS {
            listed.sort_by_key(|pair| Reverse(pair.tokens));
            listed.truncate(MAX_LISTED_PAIRS);
        }
        listed.sort_by_key(|pair| pair.annotators);
        Ok(Self {
            listed,
            all_are_measured: team_count == 1,
            all_are_listed,
            mean_kappa,
            influences,
        })
    }
}

/// Every pair among a few annotators who have a token in common.
pub fn pairs_among(votes: &Votes, annotators: &[AnnotatorId]) -> Vec<PairAgreement> {
    let mut teams = vec![None; votes.annotator_count()];
    for annotator in annotators {
        teams[annotator.index()] = Some(0);
    }
    let measured = measure(votes, &teams, &Control::default());
    measured.map(|(pairs, _)| pairs).unwrap_or_default()
}

fn team_count(votes: &Votes, free_comparisons: usize) -> usize {
    let (mut comparisons, mut vote_count, mut meetings) = (0, 0, 0);
    let mut previous: &[CategoryVote] = &[];
    for (_, said) in votes.iter() {
        comparisons += pair_count(said.len());
        vote_count += said.len();
        if !said.iter().map(|vote| vote.0).eq(previous.iter().map(|vote| vote.0)) {
            meetings += pair_count(said.len());
        }
        previous = said;
    }
    let most_pairs = meetings.min(pair_count(votes.annotator_count()));
    let free =
        (FREE_COMPARISONS_PER_VOTE * vote_count).clamp(free_comparisons / 10, free_comparisons);
    let for_comparisons = comparisons.div_ceil(free.max(COMPARISONS_PER_VOTE * vote_count).max(1));
    // A crowd in which few see each token has many pairs, but no more than it has votes.
    let for_pairs = most_pairs.div_ceil(MAX_MEASURED_PAIRS.max(vote_count / COMPARISONS_PER_VOTE));
    for_comparisons.max(for_pairs).max(1)
}

/// Up to here a pass over all votes for each pair is as quick as an index, and needs far less memory.
const MOST_ANNOTATORS_PAIR_BY_PAIR: usize = 4;

/// One token that both annotators of a pair labelled.
#[derive(Clone, Copy)]
struct Comparison {
    token: u32,
    first: Category,
    second: Category,
}

/// One annotator's vote, among those of their team.
#[derive(Clone, Copy)]
struct TeamVote {
    token: u32,
    annotator: AnnotatorId,
    category: Category,
}

/// The pairs within each team. `teams` has each annotator's, or `None` for one who is left out.
fn measure(
    votes: &Votes,
    teams: &[Option<usize>],
    control: &Control,
) -> Result<(Vec<PairAgreement>, Vec<Influence>), Cancelled> {
    let mut measurer = Measurer {
        uses: vec![[0; 2]; votes.categories.len()],
        influences: vec![Influence::default(); votes.len()],
    };
    let pairs = if teams.len() <= MOST_ANNOTATORS_PAIR_BY_PAIR {
        measure_pair_by_pair(votes, teams, &mut measurer, control)?
    } else {
        measure_by_index(votes, teams, &mut measurer, control)?
    };
    Ok((pairs, measurer.influences))
}

fn measure_pair_by_pair(
    votes: &Votes,
    teams: &[Option<usize>],
    measurer: &mut Measurer,
    control: &Control,
) -> Result<Vec<PairAgreement>, Cancelled> {
    let (mut pairs, mut shared) = (Vec::new(), Vec::with_capacity(votes.len()));
    for (one, team) in (0..).zip(teams) {
        for (other, other_team) in (0..).zip(teams).skip(usize::from(one) + 1) {
            if team.is_none() || team != other_team {
                continue;
            }
            control.check()?;
            let annotators = [AnnotatorId(one), AnnotatorId(other)];
            shared.clear();
            for (token, (_, said)) in (0..).zip(votes.iter()) {
                let vote_of = |annotator| said.iter().find(|vote| vote.0 == annotator);
                if let [Some(&(_, first)), Some(&(_, second))] = annotators.map(vote_of) {
                    shared.push(Comparison { token, first, second });
                }
            }
            if !shared.is_empty() {
                pairs.push(measurer.pair(annotators, &shared));
            }
        }
    }
    Ok(pairs)
}

fn measure_by_index(
    votes: &Votes,
    teams: &[Option<usize>],
    measurer: &mut Measurer,
    control: &Control,
) -> Result<Vec<PairAgreement>, Cancelled> {
    let team_count = teams.iter().flatten().max().map_or(0, |last| last + 1);
    let mut votes_by_team: Vec<Vec<TeamVote>> = vec![Vec::new(); team_count];
    let mut places_by_annotator: Vec<Vec<u32>> = vec![Vec::new(); teams.len()];
    for (token, (_, said)) in (0..).zip(votes.iter()) {
        for &(annotator, category) in said {
            let Some(team) = teams[annotator.index()] else { continue };
            places_by_annotator[annotator.index()].push(votes_by_team[team].len() as u32);
            votes_by_team[team].push(TeamVote { token, annotator, category });
        }
    }
    let mut pairs = Vec::new();
    let mut by_partner: Vec<Vec<Comparison>> = vec![Vec::new(); teams.len()];
    let mut spare_lists = Vec::new();
    for (annotator, (places, team)) in (0..).zip(places_by_annotator.iter().zip(teams)) {
        control.check()?;
        let Some(team) = *team else { continue };
        let mut partners = Vec::new();
        for &place in places {
            let from_own = &votes_by_team[team][place as usize..];
            let TeamVote { token, category: first, .. } = from_own[0];
            for later in from_own[1..].iter().take_while(|later| later.token == token) {
                let shared = &mut by_partner[later.annotator.index()];
                if shared.is_empty() {
                    *shared = spare_lists.pop().unwrap_or_default();
                    partners.push(later.annotator);
                }
                shared.push(Comparison { token, first, second: later.category });
            }
        }
        for partner in partners {
            let mut shared = std::mem::take(&mut by_partner[partner.index()]);
            pairs.push(measurer.pair([AnnotatorId(annotator), partner], &shared));
            shared.clear();
            spare_lists.push(shared);
        }
    }
    Ok(pairs)
}

struct Measurer {
    /// By category, how often the first and the second annotator chose it. Zero between pairs.
    uses: Vec<[u32; 2]>,
    influences: Vec<Influence>,
}

impl Measurer {
    fn pair(&mut self, annotators: [AnnotatorId; 2], shared: &[Comparison]) -> PairAgreement {
        let (mut agreed, mut products) = (0u32, 0u64);
        for &Comparison { first, second, .. } in shared {
            agreed += u32::from(first == second);
            products += u64::from(self.uses[first.index()][1]);
            self.uses[first.index()][0] += 1;
            products += u64::from(self.uses[second.index()][0]);
            self.uses[second.index()][1] += 1;
        }
        let tokens = shared.len() as f64;
        let (raw, chance) = (f64::from(agreed) / tokens, products as f64 / (tokens * tokens));
        let kappa = beyond_chance(raw, chance);
        if let Some(kappa) = kappa {
            // The derivative of κ by the weight of a token, which moves agreement and chance.
            let share = 1.0 / tokens;
            let per_agreement = share / (1.0 - chance);
            let per_use = (1.0 - kappa) * per_agreement / tokens;
            let base = kappa * share - raw * per_agreement + 2.0 * chance * tokens * per_use;
            for &Comparison { token, first, second } in shared {
                let uses = self.uses[first.index()][1] + self.uses[second.index()][0];
                let influence = &mut self.influences[token as usize];
                influence.kappa +=
                    base + f64::from(first == second) * per_agreement - f64::from(uses) * per_use;
                influence.pairs += share;
            }
        }
        for comparison in shared {
            self.uses[comparison.first.index()] = [0; 2];
            self.uses[comparison.second.index()] = [0; 2];
        }
        PairAgreement { annotators, tokens: shared.len(), raw: Some(raw), kappa }
    }
}

pub fn beyond_chance(observed: f64, chance: f64) -> Option<f64> {
    (chance < 1.0).then(|| (observed - chance) / (1.0 - chance))
}
