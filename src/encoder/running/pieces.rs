//! Cuts words into the pieces that a model knows, and long sentences into windows.

use std::ops::Range;
use std::path::Path;

use anyhow::{Result, anyhow, bail};
use rustc_hash::FxHashMap;
use tokenizers::{EncodeOptions, Override, Tokenizer};

/// Where a sentence is cut, this share of a window at either end serves only as context.
const MARGIN_DIVISOR: usize = 8;

pub struct Cutter {
    tokenizer: Tokenizer,
    /// The pieces that start and end a window.
    marks: [u32; 2],
    known_words: FxHashMap<String, Vec<u32>>,
}

pub struct Window {
    pub pieces: Vec<u32>,
    /// Those whose vectors are taken from this window. Each piece of a sentence is kept once.
    pub kept: Range<usize>,
}

impl Cutter {
    pub fn read(path: &Path) -> Result<Self> {
        let tokenizer = tokenizers::from_file(path).map_err(|error| anyhow!(error))?;
        let [start, end] = pieces_of(&tokenizer, "", true)?[..] else {
            bail!("it does not put one mark before a text and one after it");
        };
        Ok(Self { tokenizer, marks: [start, end], known_words: FxHashMap::default() })
    }

    pub fn pieces(&mut self, word: &str) -> Result<&[u32]> {
        if word.trim().is_empty() {
            return Ok(&[]);
        }
        if !self.known_words.contains_key(word) {
            // RoBERTa knows the start of a word by the space before it. The others drop the space.
            let pieces = pieces_of(&self.tokenizer, &format!(" {word}"), false)?;
            self.known_words.insert(word.to_owned(), pieces);
        }
        Ok(&self.known_words[word])
    }

    /// Overlapping windows of at most `longest` pieces, the marks included.
    pub fn windows(&self, pieces: &[u32], longest: usize) -> Vec<Window> {
        let (room, margin) = (longest - self.marks.len(), longest / MARGIN_DIVISOR);
        let (mut windows, mut done) = (Vec::new(), 0);
        while done < pieces.len() {
            let end = pieces.len().min(done.saturating_sub(margin) + room);
            let start = end.saturating_sub(room);
            let kept_end = if end == pieces.len() { end } else { end - margin };
            windows.push(Window {
                pieces: [&self.marks[..1], &pieces[start..end], &self.marks[1..]].concat(),
                kept: 1 + done - start..1 + kept_end - start,
            });
            done = kept_end;
        }
        windows
    }
}

fn pieces_of(tokenizer: &Tokenizer, text: &str, with_marks: bool) -> Result<Vec<u32>> {
    let mut options = EncodeOptions::default();
    options.add_special_tokens = with_marks;
    // A word that is spelt like a mark, such as `<s>`, is still a word.
    options.encode_special_tokens = true;
    (options.padding, options.truncation) = (Override::Off, Override::Off);
    let encodings = tokenizer.encode(text, &options).wait().map_err(|error| anyhow!(error))?;
    Ok(encodings.iter().flat_map(|it| it.ids()).copied().collect())
}
