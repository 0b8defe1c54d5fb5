//! Several annotators' sentences joined into one list.

mod pairs;
mod tokens;

use super::part::Draft;

/// Adds the sentences of `new` to those of `old` that they are versions of. The others go in
/// after the sentence that they follow, so that the text keeps its order.
pub fn join(mut old: Vec<Draft>, new: Vec<Draft>) -> Vec<Draft> {
    if old.is_empty() {
        return new;
    }
    let partners = pairs::pair(&old, &new);
    let mut unpaired = Vec::new();
    let mut before = partners.iter().flatten().next().copied().unwrap_or(old.len());
    for (draft, partner) in new.into_iter().zip(partners) {
        let left = match partner {
            Some(at) => {
                before = at + 1;
                tokens::merge(&mut old[at], draft)
            }
            None => Some(draft),
        };
        unpaired.extend(left.map(|draft| (before, draft)));
    }
    if unpaired.is_empty() {
        return old;
    }
    // A document of its own is not to land inside another.
    let mut document_ends = vec![old.len(); old.len() + 1];
    for at in (0..old.len()).rev() {
        let starts = at == 0 || old[at - 1].sentence.document != old[at].sentence.document;
        document_ends[at] = if starts { at } else { document_ends[at + 1] };
    }
    for (before, draft) in &mut unpaired {
        if old.get(*before).is_some_and(|next| next.sentence.document != draft.sentence.document)
            && draft.sentence.document.is_some()
        {
            *before = document_ends[*before];
        }
    }
    unpaired.sort_by_key(|&(before, _)| before);
    let mut joined = Vec::with_capacity(old.len() + unpaired.len());
    let mut unpaired = unpaired.into_iter().peekable();
    for (at, draft) in old.into_iter().enumerate() {
        while let Some((_, inserted)) = unpaired.next_if(|&(before, _)| before == at) {
            joined.push(inserted);
        }
        joined.push(draft);
    }
    joined.extend(unpaired.map(|(_, draft)| draft));
    joined
}
