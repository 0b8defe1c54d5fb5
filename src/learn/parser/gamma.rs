//! γ for a predicted arc against its dependent's gold arc, under one factorization.

use super::data::Data;
use super::projective::Link;
use super::treebank::Tree;
use crate::agreement::{ArcFacts, Factorization, ROOT_POS, Side};
use crate::learn::Cost;

/// The categories of one factorization over the training data's labels, numbered by label and side.
#[derive(Debug, Clone)]
struct Categories {
    factorization: Factorization,
    names: Vec<String>,
    /// The root's part of speech comes after the tags.
    root_tag: usize,
}

impl Categories {
    fn new(data: &Data, factorization: Factorization) -> Self {
        let tags = data.treebank.tags.names().iter().map(String::as_str);
        let labels: Vec<&str> = match factorization {
            Factorization::Label | Factorization::LabelD => {
                data.treebank.relations.names().iter().map(String::as_str).collect()
            }
            _ => tags.chain([ROOT_POS]).collect(),
        };
        let names = labels.into_iter().map(Some).flat_map(|label| {
            [Side::Left, Side::Right].into_iter().filter_map(move |side| {
                let facts = ArcFacts { relation: label, child_pos: label, head_pos: label, side };
                factorization.category(facts)
            })
        });
        Self { factorization, names: names.collect(), root_tag: data.treebank.tags.len() }
    }

    fn of(&self, tree: &Tree, dependent: usize, arc: Link) -> Option<usize> {
        let to_root = arc.head == tree.gold.len();
        let label = match self.factorization {
            Factorization::Label | Factorization::LabelD => arc.relation?.label.index(),
            Factorization::ChildPosD => tree.gold[dependent].tag?.index(),
            Factorization::HeadPos | Factorization::HeadPosD if to_root => self.root_tag,
            Factorization::HeadPos | Factorization::HeadPosD => tree.gold[arc.head].tag?.index(),
        };
        Some(2 * label + usize::from(arc.head > dependent && !to_root))
    }
}

/// A cell of a cost table: the gold category and the predicted one.
pub type CostCell = (usize, usize);

#[derive(Debug, Clone)]
pub struct Gamma {
    categories: Categories,
    /// Row-major; empty for the baseline.
    table: Vec<f32>,
    pub highest: f32,
}

impl Gamma {
    pub fn new(data: &Data, cost: &Cost, factorization: Factorization) -> Self {
        let categories = Categories::new(data, factorization);
        let table =
            if cost.names().is_empty() { Vec::new() } else { cost.table(&categories.names) };
        Self { highest: table.iter().copied().fold(1.0, f32::max), categories, table }
    }

    /// `None` if either arc lacks the label that the factorization looks at.
    pub fn cell(
        &self,
        tree: &Tree,
        dependent: usize,
        gold: Link,
        predicted: Link,
    ) -> Option<CostCell> {
        let category = |arc| self.categories.of(tree, dependent, arc);
        category(gold).zip(category(predicted))
    }

    pub fn at(&self, cell: Option<CostCell>) -> f32 {
        let at = cell.map(|(gold, predicted)| gold * self.categories.names.len() + predicted);
        at.and_then(|at| self.table.get(at)).copied().unwrap_or(1.0)
    }

    pub fn name(&self, category: usize) -> &str {
        &self.categories.names[category]
    }
}

/// How much of the training data a cost table speaks of. Errors on the rest count in full.
#[derive(Debug, Clone, PartialEq)]
pub struct CostCoverage {
    /// The share of training arcs whose category the table names.
    pub share: f64,
    /// The categories that it does not name, with their arcs, most frequent first.
    pub missing: Vec<(String, usize)>,
    /// The table's categories that no training arc has.
    pub unused: Vec<String>,
}

impl Data {
    pub fn coverage(&self, cost: &Cost, factorization: Factorization) -> CostCoverage {
        let categories = Categories::new(self, factorization);
        let mut counts = std::collections::BTreeMap::<&String, usize>::new();
        let mut arcs = 0;
        for (tree, target) in self.treebank.sentences.iter().zip(&self.targets) {
            for (dependent, arc) in target.iter().flat_map(|it| it.arcs.iter().enumerate()) {
                arcs += usize::from(arc.is_some());
                if let Some(category) = arc.and_then(|arc| categories.of(tree, dependent, arc)) {
                    *counts.entry(&categories.names[category]).or_default() += 1;
                }
            }
        }
        let unused =
            cost.names().iter().filter(|name| !counts.contains_key(name)).cloned().collect();
        let covered: usize = cost.names().iter().filter_map(|name| counts.remove(name)).sum();
        let mut missing = Vec::from_iter(counts.into_iter().map(|(name, n)| (name.clone(), n)));
        missing.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        CostCoverage { share: covered as f64 / arcs as f64, missing, unused }
    }
}
