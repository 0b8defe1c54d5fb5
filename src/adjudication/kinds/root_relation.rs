//! The relations that belong to the root of a tree, and so cannot follow a word to another head.

use crate::adjudication::choice::{Choice, Standing};
use crate::corpus::{Corpus, Head, Label, LayerId};

/// What holds for this share of the arcs is the treebank's convention, and the rest are slips.
const CONVENTION_SHARE: f64 = 0.9;

#[derive(Debug, Clone, Copy, Default)]
struct Uses {
    at_root: usize,
    elsewhere: usize,
}

/// How the annotators of one corpus label their roots.
#[derive(Debug, Default)]
pub struct RootRelations {
    /// By the index of each relation that the annotators used.
    uses: Vec<Uses>,
    /// The relation that every root has, unless the treebank has several.
    usual: Option<Label>,
}

impl RootRelations {
    pub fn of(corpus: &Corpus) -> Self {
        let relations = corpus.labels(LayerId::ARC);
        if relations.is_empty() {
            return Self::default();
        }
        let mut uses = vec![Uses::default(); relations.len()];
        for own in corpus.sentences.iter().flat_map(|sentence| &sentence.annotations) {
            for arc in own.labels.heads().iter().zip(own.labels.labels(LayerId::ARC)) {
                match arc {
                    (Some(Head::ROOT), Some(relation)) => uses[relation.index()].at_root += 1,
                    (Some(_), Some(relation)) => uses[relation.index()].elsewhere += 1,
                    _ => {}
                }
            }
        }
        let roots: usize = uses.iter().map(|uses| uses.at_root).sum();
        let mut usual = None;
        if let Some((index, commonest)) = uses.iter().enumerate().max_by_key(|it| it.1.at_root) {
            // In a few sentences one slip outweighs any share, so the name counts as well.
            let is_called_root = relations.names()[index].eq_ignore_ascii_case("root");
            if is_called_root || is_convention(commonest.at_root, roots) && commonest.only_at_root()
            {
                usual = Some(Label::from_index(index));
            }
        }
        Self { uses, usual }
    }

    /// Whether a word may keep `relation` when it gets `head`.
    pub fn fits(&self, head: Head, relation: Label) -> bool {
        let uses = self.uses.get(relation.index()).copied().unwrap_or_default();
        match (head == Head::ROOT, self.usual) {
            (true, Some(usual)) => relation == usual,
            (true, None) => uses.at_root > 0,
            (false, usual) => usual != Some(relation) && !uses.only_at_root(),
        }
    }

    /// What stands for a labelled arc of which only the head was decided. A new root takes the
    /// root's relation, and any other relation that no longer fits is open again.
    pub fn under_decided_head(&self, standing: Standing) -> Standing {
        let Some(Choice::Arc { head: Some(head), relation }) = standing.clone().whole_or_partial()
        else {
            return standing;
        };
        if head == Head::ROOT && self.usual.is_some() {
            return Standing::Whole(Choice::Arc { head: Some(head), relation: self.usual });
        }
        if relation.is_some_and(|relation| !self.fits(head, relation)) {
            return Standing::Partial(Choice::of_head(head));
        }
        standing
    }
}

impl Uses {
    fn only_at_root(self) -> bool {
        is_convention(self.at_root, self.at_root + self.elsewhere)
    }
}

fn is_convention(part: usize, whole: usize) -> bool {
    part > 0 && part as f64 >= CONVENTION_SHARE * whole as f64
}
