//! Labels on running texts, from every annotator's files to the sentences of a corpus.
//!
//! `layer_names` settles which layers there are, `pairing` whose copies are one text, `tokens`
//! where it is cut, and `sentences` puts the labels on those tokens.

mod as_tags;
mod layer_names;
mod line_ends;
mod near_misses;
mod pairing;
mod sentences;
#[cfg(test)]
mod tests;
mod tokens;
mod work;

pub use as_tags::take_spans_as_tags;
pub use layer_names::settle_layers;
pub use line_ends::unify_line_ends;
pub use work::{TextWork, spans_of, take_work};

use crate::control::Control;
use crate::corpus::{Corpus, CutsByText};
use crate::formats::base::error::{Result, Warning};
use crate::formats::base::purpose::Purpose;

/// Adds a sentence for each text, or several for a long one.
pub fn add_to(
    corpus: &mut Corpus,
    work: Vec<TextWork>,
    purpose: Purpose,
    cuts: &CutsByText,
    warnings: &mut Vec<Warning>,
    control: &Control,
) -> Result<()> {
    if work.is_empty() {
        return Ok(());
    }
    let texts = pairing::pair(work, purpose, &corpus.annotators, warnings);
    control.check()?;
    if purpose == Purpose::Adjudication {
        warnings.extend(near_misses::note(&texts));
    }
    sentences::add_to(corpus, texts, cuts, warnings, control)
}
