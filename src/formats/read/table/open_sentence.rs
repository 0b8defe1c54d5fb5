//! A sentence whose rows are still being read.

use crate::corpus::Sentence;

/// A sentence that more rows may yet be added to.
#[derive(Default)]
pub struct Open {
    pub sentence: Sentence,
    pub line: usize,
    /// The position of each token as the table gives it, when rows may come in any order.
    pub positions: Vec<u64>,
    pub highest: Option<u64>,
}

pub fn sort_tokens(Open { sentence, positions, .. }: &mut Open) {
    let mut order: Vec<_> = (0..positions.len()).collect();
    order.sort_by_key(|&index| positions[index]);
    sentence.forms = order.iter().map(|&index| sentence.forms[index].clone()).collect();
    let mut new_places = vec![0; order.len()];
    for (place, &token) in order.iter().enumerate() {
        new_places[token] = place;
    }
    for annotation in &mut sentence.annotations {
        // Heads name positions, not rows, so they stay as they are.
        let mut unsorted = std::mem::take(&mut annotation.labels);
        let heads = unsorted.take_heads();
        annotation.labels =
            unsorted.with_tokens_moved(order.len(), |token| Some(new_places[token]));
        for (token, head) in heads.into_iter().enumerate() {
            annotation.labels.set_head(new_places[token], head);
        }
    }
    for remark in &mut sentence.remarks {
        let position = positions[usize::from(remark.token)];
        remark.token = positions.iter().filter(|&&other| other < position).count() as u16;
    }
}
