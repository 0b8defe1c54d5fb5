//! Measuring agreement along the corpus: by batch, by document, and in stretches that stand out.

use std::num::NonZeroUsize;

use anyhow::{Result, ensure};

use crate::agreement::along::{
    Batch, Counts, Course, Division, Stretch, Subject, usual_batch_size,
};
use crate::control::Control;
use crate::corpus::Corpus;
use crate::json::{ListedCounts, ListedCourse, ListedPart, ListedStretch};
use crate::report::along::{claim_with_rates, courses, parts_table};
use crate::table::Table;

/// Of each layer, so that the figures above them stay in sight.
const MOST_STRETCHES_UNASKED: usize = 5;

#[derive(Default)]
pub struct MeasureAlong {
    /// The number of sentences in a batch.
    pub batch: Option<NonZeroUsize>,
    /// Counts only one of these labels against the other, on the layers that have both.
    pub cell: Option<[String; 2]>,
}

/// One layer's batches and documents, and a line for each stretch that stands out.
pub struct CourseInTables {
    pub tables: Vec<Table>,
    pub claims: Vec<String>,
}

impl MeasureAlong {
    fn measure(&self, corpus: &Corpus, control: &Control) -> Result<Vec<(Course, Subject)>> {
        let all = courses(corpus, control)?.into_iter();
        let Some([one, other]) = &self.cell else {
            return Ok(all.map(|course| (course, Subject::AllLabels)).collect());
        };
        let with_cell = |course: Course| {
            let cell = course.comparisons.cell_named(one, other)?;
            Some((course, cell))
        };
        let found: Vec<_> = all.filter_map(with_cell).collect();
        ensure!(!found.is_empty(), "no layer has “{one}” and “{other}” as two different labels");
        Ok(found)
    }

    fn batch_size(&self, corpus: &Corpus) -> NonZeroUsize {
        self.batch.unwrap_or_else(|| usual_batch_size(corpus))
    }

    fn divisions(&self, corpus: &Corpus) -> [Option<Division>; 2] {
        let documents = Division::has_documents(corpus).then_some(Division::Documents);
        [Some(Division::Batches(self.batch_size(corpus))), documents]
    }

    pub fn tables(&self, corpus: &Corpus, control: &Control) -> Result<Vec<CourseInTables>> {
        let in_tables = |(course, subject)| {
            let divisions = self.divisions(corpus).into_iter().flatten();
            let tables = divisions.map(|division| parts_table(corpus, &course, subject, division));
            CourseInTables { tables: tables.collect(), claims: claims(corpus, &course) }
        };
        Ok(self.measure(corpus, control)?.into_iter().map(in_tables).collect())
    }

    pub fn listed(&self, corpus: &Corpus, control: &Control) -> Result<Vec<ListedCourse>> {
        let listed = |(course, subject): (Course, Subject)| {
            let [batches, documents] = self.divisions(corpus).map(|division| {
                let parts = division.map(|it| it.parts(corpus, &course.comparisons, subject));
                parts.into_iter().flatten().map(listed_part).collect()
            });
            ListedCourse {
                layer: corpus.layers[course.comparisons.layer].name.to_string(),
                compared: course.title.clone(),
                cell: self.cell.clone(),
                batch_size: self.batch_size(corpus).get(),
                batches,
                documents,
                stretches: course.stretches.iter().map(|it| listed_stretch(&course, it)).collect(),
            }
        };
        Ok(self.measure(corpus, control)?.into_iter().map(listed).collect())
    }
}

/// A line for each of the first stretches that stand out on each layer.
pub fn chief_claims(corpus: &Corpus, control: &Control) -> Result<Vec<String>> {
    let mut lines = Vec::new();
    for course in courses(corpus, control)? {
        lines.extend(claims(corpus, &course).into_iter().take(MOST_STRETCHES_UNASKED));
        if let more @ 1.. = course.stretches.len().saturating_sub(MOST_STRETCHES_UNASKED) {
            lines.push(format!(" {}: and {more} more.", course.title));
        }
    }
    Ok(lines)
}

fn claims(corpus: &Corpus, course: &Course) -> Vec<String> {
    let line =
        |stretch| format!(" {}: {}", course.title, claim_with_rates(corpus, course, stretch));
    course.stretches.iter().map(line).collect()
}

fn listed_counts(counts: Counts) -> ListedCounts {
    let raw = counts.rate().map(|rate| 1.0 - rate);
    ListedCounts { items: counts.items, disagreements: counts.disagreements, raw }
}

fn listed_part(part: Batch) -> ListedPart {
    ListedPart {
        document: part.document.as_deref().map(String::from),
        first_sentence: part.sentences.start().number(),
        last_sentence: part.sentences.end().number(),
        counts: listed_counts(part.counts),
    }
}

fn listed_stretch(course: &Course, stretch: &Stretch) -> ListedStretch {
    let (about, word) = match stretch.subject {
        Subject::AllLabels => ("all", None),
        Subject::Cell(..) => ("cell", None),
        Subject::Word(word) => ("word", Some(course.comparisons.word(word).to_owned())),
    };
    let names = |(one, other)| course.comparisons.names_of_cell(one, other).map(str::to_owned);
    ListedStretch {
        about,
        word,
        labels: stretch.main_cell.map(names),
        first_sentence: stretch.sentences.start().number(),
        last_sentence: stretch.sentences.end().number(),
        inside: listed_counts(stretch.inside),
        outside: listed_counts(stretch.outside),
        p: stretch.chance,
    }
}
