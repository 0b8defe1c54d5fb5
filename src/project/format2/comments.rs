//! The part of a run of sentences that holds what annotators wrote beside their labels.

use crate::corpus::{AnnotatorComment, Sentence};

/// A list of [`StoredComment`] for each annotation of each sentence. It is absent from a run that
/// has none.
pub const COMMENTS: &str = "comments";

/// Its token, its text, and the heading of its column if that is no one annotator's.
type StoredComment<'a> = (Option<u16>, &'a str, Option<&'a str>);

pub fn encode(sentences: &[Sentence]) -> postcard::Result<Option<Vec<u8>>> {
    let annotations = sentences.iter().flat_map(|sentence| &sentence.annotations);
    let comments = annotations.map(|own| own.labels.comments());
    if comments.clone().all(<[_]>::is_empty) {
        return Ok(None);
    }
    let stored =
        comments.map(|own| own.iter().map(|it| (it.token, &*it.text, it.column.as_deref())));
    let stored: Vec<Vec<StoredComment>> = stored.map(Iterator::collect).collect();
    postcard::to_stdvec(&stored).map(Some)
}

/// `None` if the part does not fit the sentences.
pub fn decode(bytes: &[u8], sentences: &mut [Sentence]) -> Option<()> {
    let mut stored = postcard::from_bytes::<Vec<Vec<StoredComment>>>(bytes).ok()?.into_iter();
    for own in sentences.iter_mut().flat_map(|sentence| &mut sentence.annotations) {
        for (token, text, column) in stored.next()? {
            let (text, column) = (text.to_owned(), column.map(String::from));
            own.labels.add_comment(AnnotatorComment { token, text, column });
        }
    }
    Some(())
}
