//! Puts a row's votes on a token, as labels and heads.

use super::votes::{Ballot, CellVote, Voter};
use crate::corpus::{AnnotatorComment, AnnotatorId, LayerId, Sentence};
use crate::formats::base::error::{Result, Setting, quoted};
use crate::formats::part::{Builder, labels_of};
use crate::formats::reading::{Holds, Reading};
use crate::formats::records::Row;

pub struct TokenLabeller<'a> {
    reading: &'a Reading,
    pub ballot: Ballot<'a>,
    /// By column. `None` for a head, and for a column without votes.
    pub layers: Vec<Option<LayerId>>,
    fallback: Option<usize>,
    comments: Vec<usize>,
}

impl<'a> TokenLabeller<'a> {
    /// The owners of columns become the part's first annotators, in their order.
    pub fn new(reading: &'a Reading, builder: &mut Builder) -> Result<Self> {
        let mut ballot = Ballot::of(reading, builder)?;
        if !builder.needs_labels() && ballot.owners.is_empty() && ballot.answers.is_empty() {
            ballot.owners.push(None);
        }
        for owner in &ballot.owners {
            builder.add_annotator(owner.as_deref())?;
        }
        let mut layers = Vec::new();
        for column in &reading.columns {
            layers.push(match column.holds {
                Holds::Votes | Holds::Count if column.layer.is_empty() => Some(LayerId::TAG),
                Holds::Label | Holds::Votes | Holds::Count if builder.reads_every_layer() => {
                    Some(builder.extra_layer(if column.layer.is_empty() {
                        "tag2"
                    } else {
                        &column.layer
                    })?)
                }
                holds => holds.standard_layer(),
            });
        }
        let (fallback, comments) =
            (reading.first_holding(Holds::Fallback), reading.holding(Holds::Comment));
        Ok(Self { reading, ballot, layers, fallback, comments })
    }

    pub fn annotator(
        &self,
        voter: &Voter,
        row: &Row,
        builder: &mut Builder,
    ) -> Result<AnnotatorId> {
        match voter {
            Voter::Owner(owner) => Ok(AnnotatorId(*owner as u16)),
            _ => builder.annotator(self.ballot.name_of(voter, row).as_deref()),
        }
    }

    pub fn label(
        &self,
        row: &Row,
        sentence: &mut Sentence,
        token: usize,
        builder: &mut Builder,
    ) -> Result<()> {
        let mut is_repeat = false;
        for vote in self.ballot.votes_in(row, builder)? {
            let annotator = self.annotator(&vote.voter, row, builder)?;
            let Some(has_changed) = self.put(&vote, row, annotator, sentence, token, builder)?
            else {
                continue;
            };
            if has_changed {
                let who = self
                    .ballot
                    .name_of(&vote.voter, row)
                    .map_or("one annotator".into(), |it| quoted(&it));
                return Err(builder.error(format!(
                    "{who} already has another label for the token {}; keep one of the two rows",
                    quoted(&sentence.forms[token])
                )));
            }
            // A table with a row for each annotator repeats its gold label in all of them.
            is_repeat |= self.reading.columns[vote.column].has_annotators_votes();
        }
        if is_repeat {
            builder.oddity("a row repeats an earlier one, and was counted once");
        }
        if sentence.annotations.is_empty() && !builder.part.annotators.is_empty() {
            labels_of(sentence, AnnotatorId(0)).extend_to(token + 1);
        }
        self.add_comments(row, sentence, token, builder)
    }

    /// Where the annotator had a value there already, says whether this one differs.
    fn put(
        &self,
        vote: &CellVote,
        row: &Row,
        annotator: AnnotatorId,
        sentence: &mut Sentence,
        token: usize,
        builder: &mut Builder,
    ) -> Result<Option<bool>> {
        let labels = labels_of(sentence, annotator);
        let holds = self.reading.columns[vote.column].holds;
        if holds == Holds::Head {
            let new = builder.head(&vote.value).map_err(|it| it.with_remedy(Setting::Columns))?;
            let old = labels.head(token);
            labels.set_head(token, old.or(new));
            return Ok(old.zip(new).map(|(old, new)| old != new));
        }
        let Some(layer) = self.layers[vote.column] else { return Ok(None) };
        let mut new = builder.label_or_gap(layer, &vote.value)?;
        if let (None, Some(fallback), Holds::Tag) = (new, self.fallback, holds) {
            new = builder.label_or_gap(layer, row.cell(fallback))?;
        }
        let old = labels.label(token, layer);
        labels.set_label(token, layer, old.or(new));
        labels.extend_to(token + 1);
        Ok(old.zip(new).map(|(old, new)| old != new))
    }

    fn add_comments(
        &self,
        row: &Row,
        sentence: &mut Sentence,
        token: usize,
        builder: &mut Builder,
    ) -> Result<()> {
        for &at in self.comments.iter().filter(|&&at| !row.cell(at).is_empty()) {
            let column = &self.reading.columns[at];
            let is_theirs = |(own, _): &&(usize, Voter)| self.reading.columns[*own].by == column.by;
            let theirs = self.ballot.answers.iter().find(is_theirs);
            let Some((_, voter)) = theirs.or(self.ballot.answers.first()) else { continue };
            let annotator = self.annotator(voter, row, builder)?;
            labels_of(sentence, annotator).add_comment(AnnotatorComment {
                token: Some(token as u16),
                text: row.cell(at).to_owned(),
                column: Some(column.layer.clone()).filter(|heading| !heading.is_empty()),
            });
        }
        Ok(())
    }
}
