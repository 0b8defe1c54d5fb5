//! Tables with a sentence to a row.

use super::fields::RowFields;
use super::token_labels::TokenLabeller;
use crate::corpus::Sentence;
use crate::formats::base::error::{ImportError, Result, Setting, quoted};
use crate::formats::part::{Builder, labels_of};
use crate::formats::reading::{Holds, Reading};
use crate::formats::records::sentence_cells::{Notation, list_items};
use crate::formats::records::{InputTable, Row};

pub fn read(table: &InputTable, reading: &Reading, builder: &mut Builder) -> Result<()> {
    let mut reader = Reader {
        reading,
        labeller: TokenLabeller::new(reading, builder)?,
        words: reading.first_holding(Holds::Token),
        document: String::new(),
    };
    // Annotators who write out the words may each split them in their own way.
    builder.part.interleaved = reader.words.is_none() || reading.has(Holds::Annotator);
    let mut fields = RowFields::of(reading);
    table.grid.each(|row| {
        if row.line < table.start || table.is_header(row) || row.is_blank() || row.is_comment() {
            return Ok(());
        }
        builder.line = row.line;
        fields.complete(row, builder)?;
        reader.row(row, builder)
    })?;
    fields.finish(builder);
    // Everyone who runs their own Label Studio is its user 1, so the file's name says more.
    if let [only] = &mut builder.part.annotators[..]
        && only.as_ref().is_some_and(|name| name.parse::<u64>().is_ok())
    {
        *only = None;
    }
    Ok(())
}

struct Reader<'a> {
    reading: &'a Reading,
    labeller: TokenLabeller<'a>,
    /// Without this column, each vote has the words too.
    words: Option<usize>,
    /// A cell left empty means "as above".
    document: String,
}

impl Reader<'_> {
    fn row(&mut self, row: &Row, builder: &mut Builder) -> Result<()> {
        let cell = |holds: Holds| self.reading.first_holding(holds).map_or("", |at| row.cell(at));
        if !cell(Holds::Document).is_empty() {
            cell(Holds::Document).clone_into(&mut self.document);
        }
        let blank = Sentence {
            id: Some(cell(Holds::Sentence).to_owned()).filter(|id| !id.is_empty()),
            document: (!self.document.is_empty()).then(|| self.document.as_str().into()),
            ..Sentence::default()
        };
        let mut sentence = blank.clone();
        for vote in self.labeller.ballot.votes_in(row, builder)? {
            let (cell, column) = (vote.value.trim(), &self.reading.columns[vote.column]);
            let Some(layer) = self.labeller.layers[vote.column] else { continue };
            if matches!(cell, "" | "[]") || builder.means_missing(cell) {
                continue;
            }
            let annotator = self.labeller.annotator(&vote.voter, row, builder)?;
            let words = match self.words {
                Some(words) => listed_words(row.cell(words), cell, builder)?,
                None => tagged_words(cell, &column.split_at, builder)?,
            };
            builder.check_length(words.len())?;
            sentence.forms.clear();
            for (token, TaggedWord { form, tag }) in words.iter().enumerate() {
                sentence.forms.push(builder.form(form)?);
                let tag = builder.label_or_gap(layer, tag)?;
                labels_of(&mut sentence, annotator).set_label(token, layer, tag);
            }
            if self.words.is_none() {
                builder.push(std::mem::replace(&mut sentence, blank.clone()), None)?;
            }
        }
        builder.push(sentence, None)
    }
}

struct TaggedWord {
    form: String,
    tag: String,
}

/// `marks` are the one between words and the one before a tag.
fn tagged_words(cell: &str, marks: &str, builder: &Builder) -> Result<Vec<TaggedWord>> {
    let Some(notation) = Notation::with_marks(marks) else {
        let cause =
            "no column holds the words, and none has them with their tags as in the/DET dog/NOUN";
        return Err(ImportError::in_file(&builder.part.file, cause).with_remedy(Setting::Columns));
    };
    let word = |item: &str| match notation.word_and_tag(item) {
        Some((form, tag)) => Ok(TaggedWord { form: form.to_owned(), tag: tag.to_owned() }),
        None => {
            let (item, mark) = (quoted(item), notation.before_tag);
            Err(builder.error(format!("{item} has no tag; write word{mark}TAG")))
        }
    };
    notation.items(cell).map(word).collect()
}

fn listed_words(words: &str, tags: &str, builder: &Builder) -> Result<Vec<TaggedWord>> {
    let (words, tags) = (list_items(words), list_items(tags));
    if words.len() != tags.len() {
        let cause = format!("this row has {} tags for {} tokens", tags.len(), words.len());
        return Err(builder.error(cause));
    }
    Ok(words.into_iter().zip(tags).map(|(form, tag)| TaggedWord { form, tag }).collect())
}
