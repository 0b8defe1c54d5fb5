//! Agreement by chance, in a form that is quick to resample however many categories there are.
//!
//! Chance is a sum over the categories of a product of two shares. A common category has a slot of
//! its own in the tally. The rare ones, such as most lemmas, share a slot that holds the first-order
//! change of their products. On the corpus itself, that gives their sum exactly.

use super::bootstrap::{SlotCounts, SlotSums};
use super::votes::{Category, Votes};

/// What is counted of each category.
#[derive(Debug, Clone, Copy)]
pub enum Margin {
    /// Its votes.
    Votes,
    /// Its share of each token's votes, so that every token counts once.
    Shares,
    /// The votes of the first of two annotators.
    First,
    Second,
}

const MARGINS: usize = 4;
/// The slots of all margins come in rows: their totals, the rare categories, and each common one.
const TOTAL_ROW: usize = 0;
const RARE_ROW: usize = 1;
const FIRST_COMMON_ROW: usize = 2;

impl Margin {
    /// The margin by which this one is multiplied.
    fn partner(self) -> Self {
        match self {
            Self::First => Self::Second,
            Self::Second => Self::First,
            Self::Votes | Self::Shares => self,
        }
    }
}

pub struct Chance {
    first_slot: usize,
    /// By category; `None` for a rare one.
    rows: Vec<Option<usize>>,
    common_categories: usize,
    /// By category and margin, its share in the whole corpus.
    shares: Vec<[f64; MARGINS]>,
    /// By margin, the chance of agreeing on a rare category in the whole corpus.
    rare_chance: [f64; MARGINS],
}

impl Chance {
    /// Uses the slots from `first_slot` on. A category with less than `min_common_share` is rare.
    pub fn of(votes: &Votes, first_slot: usize, min_common_share: f64) -> Self {
        let mut shares = vec![[0.0; MARGINS]; votes.categories.len()];
        let mut totals = [0.0; MARGINS];
        for (_, said) in votes.iter() {
            for (nth, &(_, category)) in said.iter().enumerate() {
                for (margin, amount) in amounts(nth, said.len()) {
                    shares[category.index()][margin as usize] += amount;
                    totals[margin as usize] += amount;
                }
            }
        }
        let (mut rows, mut common_categories) = (Vec::new(), 0);
        let mut rare_chance = [0.0; MARGINS];
        for own in &mut shares {
            own.iter_mut().zip(totals).for_each(|(share, total)| *share /= total.max(1.0));
            if own[Margin::Votes as usize] >= min_common_share {
                rows.push(Some(FIRST_COMMON_ROW + common_categories));
                common_categories += 1;
                continue;
            }
            rows.push(None);
            for margin in [Margin::Votes, Margin::Shares, Margin::First] {
                rare_chance[margin as usize] +=
                    own[margin as usize] * own[margin.partner() as usize];
            }
        }
        Self { first_slot, rows, common_categories, shares, rare_chance }
    }

    fn slot(&self, row: usize, margin: Margin) -> usize {
        self.first_slot + row * MARGINS + margin as usize
    }

    /// Counts the `nth` of a token's `vote_count` votes.
    pub fn count(
        &self,
        category: Category,
        nth: usize,
        vote_count: usize,
        counts: &mut SlotCounts,
    ) {
        for (margin, amount) in amounts(nth, vote_count) {
            counts.add(self.slot(TOTAL_ROW, margin), amount);
            if let Some(row) = self.rows[category.index()] {
                counts.add(self.slot(row, margin), amount);
            } else {
                let partners_share = self.shares[category.index()][margin.partner() as usize];
                counts.add(self.slot(RARE_ROW, margin), amount * partners_share);
            }
        }
    }

    pub fn total(&self, margin: Margin, sums: &SlotSums) -> f64 {
        sums.get(self.slot(TOTAL_ROW, margin))
    }

    /// The sum over the categories of `margin` times its partner. `Second` is asked as `First`.
    pub fn products(&self, margin: Margin, sums: &SlotSums) -> f64 {
        let both = |row| [margin, margin.partner()].map(|margin| sums.get(self.slot(row, margin)));
        let common_rows = FIRST_COMMON_ROW..FIRST_COMMON_ROW + self.common_categories;
        let common: f64 = common_rows.map(both).map(|[own, partner]| own * partner).sum();
        let ([own_total, partner_total], [own_rare, partner_rare]) =
            (both(TOTAL_ROW), both(RARE_ROW));
        let rare = own_rare * partner_total + partner_rare * own_total
            - self.rare_chance[margin as usize] * own_total * partner_total;
        common + rare
    }
}

/// What the `nth` of a token's votes adds to each margin.
fn amounts(nth: usize, vote_count: usize) -> [(Margin, f64); 3] {
    let side = if nth == 0 { Margin::First } else { Margin::Second };
    [(Margin::Votes, 1.0), (Margin::Shares, 1.0 / vote_count as f64), (side, 1.0)]
}
