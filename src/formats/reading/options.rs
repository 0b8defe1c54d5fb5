//! What users can say about their files when a guess is wrong. Projects store these.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Holds, Reading};
use crate::corpus::{CutsByText, LayerKind, Role};
use crate::formats::base::attribution::AnnotatorsFrom;
use crate::formats::base::file_names::with_ancestors;
use crate::formats::base::label_source::LabelSource;
use crate::formats::base::tag_map::TagMap;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ImportOptions {
    pub every_file: FileOptions,
    /// By source name; what is set here overrides `every_file`.
    pub files: BTreeMap<String, FileOptions>,
    /// For the tables that they name or fit. No other reading is then proposed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub readings: Vec<Reading>,
    /// The name of one of the proposed readings.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub read_as: Option<String>,
    /// Those of the project that is being updated.
    #[serde(skip)]
    pub earlier_readings: Vec<Reading>,
    /// Replace the names found, in order. An empty name keeps the one found.
    pub annotator_names: Vec<String>,
    /// By the names of sources of labels. It overrides what the files and their names suggest.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub roles: BTreeMap<String, Role>,
    /// The sources of the project that is being updated, which keep their names.
    #[serde(skip)]
    pub earlier_sources: Vec<LabelSource>,
    pub map: Option<TagMap>,
    pub placeholders: bool,
    /// What stands for "no label" in a table, besides `_` and nothing. `None` is NA and its kin.
    pub missing: Option<Vec<String>>,
    /// `None` leaves it to be weighed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub annotators_from: Option<AnnotatorsFrom>,
    /// The sources, or folders of them, that the annotators were given to correct.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub pre_annotation: Vec<String>,
    /// Leave out the documents, and the ends of documents, in which an annotator changed nothing.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub leave_out_untouched: bool,
    /// Take spans that are one to a word as tags on tokens.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub spans_as_tags: bool,
    /// Keep columns of BIO tags as tags, and make no spans of them.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub bio_as_tags: bool,
    /// Take a sparse layer of INCEpTION's as tags, as a project made by an earlier release has it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub custom_layer_as_tags: bool,
    /// Take INCEpTION's curation as decisions already made.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub curation_as_decisions: bool,
    /// Take the gold labels as decisions already made.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub gold_as_decisions: bool,
    /// Open one file with one set of labels, as an export has, though there is nothing to compare.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub review: bool,
    /// The layers of the project that an export is merged into, which CoNLL-U may have in MISC.
    #[serde(skip)]
    pub expected_layers: Vec<String>,
    /// How the project that these files are read for needs its running texts to be cut.
    #[serde(skip)]
    pub cuts: Arc<CutsByText>,
    /// The file is an export that is merged into a project, and not opened.
    #[serde(skip)]
    pub is_merged: bool,
    /// The labels on whole texts that an export has as comments. The import finds them itself.
    #[serde(skip)]
    pub layers_in_comments: Vec<(String, LayerKind)>,
}

impl ImportOptions {
    pub fn for_file(&self, name: &str) -> FileOptions {
        // What is said of an archive holds for the files in it.
        let own =
            with_ancestors(name).find_map(|name| self.files.get(name)).cloned().unwrap_or_default();
        let every = &self.every_file;
        FileOptions {
            encoding: own.encoding.or_else(|| every.encoding.clone()),
            separator: own.separator.or(every.separator),
            header: own.header.or(every.header),
            columns: own.columns.or_else(|| every.columns.clone()),
        }
    }

    /// It replaces all that was said of the columns of its files.
    pub fn give_reading(&mut self, reading: Reading) {
        for file in &reading.files {
            self.forget_reading_of(file);
        }
        self.readings.push(reading);
    }

    pub fn forget_reading_of(&mut self, file: &str) {
        self.readings.retain(|known| !known.names_file(file));
        self.files.get_mut(file).into_iter().for_each(|own| own.columns = None);
        (self.every_file.columns, self.read_as) = (None, None);
        self.annotator_names.clear();
        self.roles.clear();
    }

    pub fn is_pre_annotation(&self, source_name: &str) -> bool {
        let is_given = |name| self.pre_annotation.iter().any(|it| it.trim_end_matches('/') == name);
        with_ancestors(source_name).any(is_given)
    }
}

/// `None` leaves the matter to be detected.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct FileOptions {
    pub encoding: Option<String>,
    /// A space stands for any run of spaces and tabs.
    pub separator: Option<char>,
    pub header: Option<bool>,
    pub columns: Option<Vec<Holds>>,
}
