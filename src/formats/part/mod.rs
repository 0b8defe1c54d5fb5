//! What a reader makes of one file, and the checks that all readers share.

pub mod annotated_text;
pub mod draft;
pub mod map_tags;
pub mod named_remark;
pub mod relabel;
pub mod standoff;
pub mod text_draft;

use std::collections::BTreeMap;
use std::hash::Hasher;

use compact_str::CompactString;
use rustc_hash::{FxHashMap, FxHasher};

use self::annotated_text::{AnnotatedText, LayerOfText, SpanAttribute, TextValues};
use self::draft::{Draft, letters};
use self::named_remark::NamedRemark;
use self::standoff::Standoff;
use self::text_draft::{TextDraft, trimmed};
use crate::control::Control;
use crate::corpus::features::FeatureBundle;
use crate::corpus::{
    Annotation, AnnotatorId, Head, Label, LayerId, LayerKind, Layers, MAX_SENTENCE_TOKENS, Role,
    Sentence, SourceLines, TokenLabels,
};
use crate::formats::base::error::{ImportError, Result, Setting, Warning, quoted};
use crate::formats::base::limits::{
    MAX_ANNOTATORS, MAX_LABEL_BYTES, MAX_TOKEN_BYTES, check_text_size,
};
use crate::formats::base::purpose::Purpose;
use crate::formats::base::unread;
use crate::formats::base::unread::Unread;
use crate::formats::base::warnings::times;
use crate::formats::base::words::{normal, without_spaces_at_ends};
use crate::formats::reading::options::ImportOptions;
use crate::formats::records::headings::means_missing;
use crate::formats::records::source_record::UNDECIDED;

/// The CoNLL-U columns that are not adjudicated. They are read as layers of these names, so that
/// they are aligned like any other, and are dropped once their differences are counted.
pub const COPIED_COLUMNS: [&str; 3] = ["DEPS", "MISC", OTHER_LINES];
/// The lines that are no words count as a column of the word beside them.
pub const OTHER_LINES: &str = "multiword tokens or empty nodes";

/// One file's sentences, with labels and annotator ids that are its own.
#[derive(Debug, Clone, Default)]
pub struct Part {
    pub file: String,
    /// `None` where the file does not name the annotator.
    pub annotators: Vec<Option<String>>,
    /// By their names in `annotators`, those that the file shows to be no annotators.
    pub roles: BTreeMap<String, Role>,
    /// The file gives votes and not who gave them, so `annotators` only numbers an item's votes.
    pub has_unnamed_raters: bool,
    /// Each annotator has their own copy of a sentence, so the copies are yet to be aligned.
    pub interleaved: bool,
    /// The annotator's name comes from the records of a tool's export, not from the file.
    pub is_named_by_tool: bool,
    /// For a CoNLL file, the `# user_id` of each draft.
    pub user_ids: Vec<Option<CompactString>>,
    /// What a table calls its one column of tags, if that is more than a word for tags.
    pub tag_heading: Option<String>,
    pub layers: Layers,
    pub drafts: Vec<Draft>,
    /// For a file whose labels are on running text.
    pub texts: Vec<TextDraft>,
    /// An export's flags and notes on those texts.
    pub remarks_on_texts: Vec<NamedRemark>,
    pub warnings: Vec<Warning>,
    pub unread: Vec<Unread>,
    /// It is a table with lists of spans, and the user has not said that its rows are whole texts.
    pub may_have_tags_as_spans: bool,
    /// For a format of INCEpTION and WebAnno. It waits here until `custom_layers` has seen all files.
    pub standoff: Option<Standoff>,
}

impl Part {
    pub fn warn(&mut self, message: impl Into<String>) {
        self.warnings.push(Warning::in_file(&self.file, message));
    }
}

/// Builds a [`Part`]. Readers keep `line` up to date, and every message then names it.
pub struct Builder<'a> {
    pub line: usize,
    pub part: Part,
    pub options: &'a ImportOptions,
    purpose: Purpose,
    control: &'a Control,
    /// What stands for "no label". `None` is NA and its kin.
    missing: Option<Vec<String>>,
    /// Each kind of oddity is told once.
    oddities: Vec<Oddity>,
    scratch: Vec<u8>,
    /// The first annotator of each name. A crowd's table asks for one in every row.
    annotators_by_name: FxHashMap<Option<CompactString>, AnnotatorId>,
}

struct Oddity {
    what: &'static str,
    remedy: Option<Setting>,
    first_line: usize,
    count: usize,
}

impl<'a> Builder<'a> {
    pub fn new(
        file: &str,
        options: &'a ImportOptions,
        purpose: Purpose,
        control: &'a Control,
    ) -> Self {
        let part = Part { file: file.to_owned(), ..Part::default() };
        Self {
            line: 1,
            part,
            options,
            purpose,
            control,
            missing: options.missing.clone(),
            oddities: Vec::new(),
            scratch: Vec::new(),
            annotators_by_name: FxHashMap::default(),
        }
    }

    /// For a step that goes on with what a reader has made.
    pub fn resume(
        part: Part,
        options: &'a ImportOptions,
        purpose: Purpose,
        control: &'a Control,
    ) -> Self {
        let ids = (0..).map(AnnotatorId);
        let annotators_by_name =
            part.annotators.iter().map(|name| name.as_deref().map(normal)).zip(ids).collect();
        Self { part, annotators_by_name, ..Self::new("", options, purpose, control) }
    }

    /// For a piece of the same file that is read on another thread.
    pub fn for_later_piece(&self) -> Self {
        let mut later = Self::new(&self.part.file, self.options, self.purpose, self.control);
        later.part.layers = self.part.layers.clone();
        later
    }

    /// Takes in the sentences of the next piece, whose labels must be this one's already.
    pub fn append(&mut self, mut later: Self) {
        self.line = later.line;
        self.part.drafts.append(&mut later.part.drafts);
        self.part.user_ids.append(&mut later.part.user_ids);
        self.part.warnings.append(&mut later.part.warnings);
        later.part.unread.into_iter().for_each(|it| unread::add(&mut self.part.unread, it));
        later.oddities.into_iter().for_each(|oddity| self.add_oddity(oddity));
    }

    pub fn reads_every_layer(&self) -> bool {
        self.purpose == Purpose::Adjudication
    }

    pub fn needs_labels(&self) -> bool {
        self.purpose != Purpose::Prediction
    }

    /// The layer for a column that CoNLL-U has no place for. It is text until all its values are known.
    pub fn extra_layer(&mut self, name: &str) -> Result<LayerId> {
        let mut name = normal(name);
        // A column must not join a standard layer by its name alone.
        if Layers::default().with_typed_name(&name).is_some() {
            name.push('2');
        }
        let layer = self.part.layers.find_or_add(&name, LayerKind::Text);
        layer.map_err(|error| self.error(error.to_string()))
    }

    /// What the user has said for all files stands.
    pub fn take_for_missing(&mut self, words: Option<&[String]>) {
        self.missing = self.options.missing.as_deref().or(words).map(<[String]>::to_vec);
    }

    pub fn means_missing(&self, cell: &str) -> bool {
        means_missing(cell, self.missing.as_deref())
    }

    /// Names a source that is no annotator, whether or not it has labels.
    pub fn give_role(&mut self, name: &str, role: Role) -> Result<()> {
        self.annotator(Some(name))?;
        self.part.roles.insert(normal(name).into(), role);
        Ok(())
    }

    pub fn error(&self, cause: impl Into<String>) -> ImportError {
        ImportError::at(&self.part.file, self.line, cause)
    }

    pub fn warn(&mut self, message: impl Into<String>) {
        self.part.warn(message);
    }

    /// Counts values that the file has and the corpus will not, under a name such as `relations`.
    pub fn unread(&mut self, what: &str, count: usize) {
        self.unread_column(what, count, "");
    }

    /// `why` says what the column was taken for, in which the user can overrule the reading.
    pub fn unread_column(&mut self, what: &str, count: usize, why: &str) {
        let entry = Unread { what: what.to_owned(), count, why: why.to_owned() };
        unread::add(&mut self.part.unread, entry);
    }

    pub fn oddity(&mut self, what: &'static str) {
        self.oddity_with_remedy(what, None);
    }

    fn oddity_with_remedy(&mut self, what: &'static str, remedy: Option<Setting>) {
        self.add_oddity(Oddity { what, remedy, first_line: self.line, count: 1 });
    }

    fn add_oddity(&mut self, oddity: Oddity) {
        match self.oddities.iter_mut().find(|known| known.what == oddity.what) {
            Some(known) => known.count += oddity.count,
            None => self.oddities.push(oddity),
        }
    }

    pub fn add_annotator(&mut self, name: Option<&str>) -> Result<AnnotatorId> {
        if self.part.annotators.len() >= MAX_ANNOTATORS {
            return Err(self.error(format!("more than {MAX_ANNOTATORS} annotators")));
        }
        self.part.annotators.push(name.map(|name| normal(name).into()));
        let id = AnnotatorId(self.part.annotators.len() as u16 - 1);
        self.annotators_by_name.entry(name.map(normal)).or_insert(id);
        Ok(id)
    }

    /// The annotator of this name, who is added if new.
    pub fn annotator(&mut self, name: Option<&str>) -> Result<AnnotatorId> {
        let name = name.map(normal);
        match self.annotators_by_name.get(&name) {
            Some(&id) => Ok(id),
            None => self.add_annotator(name.as_deref()),
        }
    }

    pub fn label(&mut self, layer: LayerId, cell: &str) -> Result<Option<Label>> {
        if matches!(cell, "" | "_") {
            return Ok(None);
        }
        if let Some(label) = self.part.layers[layer].labels.get(cell) {
            return Ok(Some(label));
        }
        let refusal = |builder: &Self, cause: String| {
            builder
                .error(format!("{cause}, so this column may not be one of labels"))
                .with_remedy(Setting::Columns)
        };
        let too_long = || format!("{} is too long for a label", quoted(cell));
        if cell.len() > MAX_TOKEN_BYTES {
            return Err(refusal(self, too_long()));
        }
        let mut name = normal(&cell.replace(['\u{200B}', '\u{FEFF}'], ""));
        if matches!(name.as_str(), "" | "_") {
            return Ok(None);
        }
        let kind = self.part.layers[layer].kind;
        if kind == LayerKind::Features {
            name = FeatureBundle::parse(&name).to_string().into();
        }
        if cell.trim() != cell {
            self.oddity("a label has stray spaces, which were dropped");
        }
        if kind.has_closed_label_set() && name.len() > MAX_LABEL_BYTES {
            return Err(refusal(self, too_long()));
        }
        let label = self.part.layers[layer].intern(&name);
        label.map(Some).map_err(|error| refusal(self, error.to_string()))
    }

    /// As [`Self::label`], for formats in which programs write NA and the like for a gap.
    pub fn label_or_gap(&mut self, layer: LayerId, cell: &str) -> Result<Option<Label>> {
        // “null” and “nan” are lemmas too.
        let is_text = self.part.layers[layer].kind == LayerKind::Text && self.missing.is_none();
        if !self.means_missing(without_spaces_at_ends(cell))
            || is_text && cell.chars().all(char::is_lowercase)
        {
            return self.label(layer, cell);
        }
        self.note_missing_label();
        Ok(None)
    }

    /// Says that a word such as NA was read as a gap, unless the user has asked for that.
    pub fn note_missing_label(&mut self) {
        if self.missing.is_none() {
            self.oddity_with_remedy(
                "NA, null or the like was read as no label",
                Some(Setting::Missing),
            );
        }
    }

    pub fn head(&mut self, cell: &str) -> Result<Option<Head>> {
        let cell = cell.trim();
        // Data frames turn a column of numbers with gaps into decimals.
        match cell.strip_suffix(".0").unwrap_or(cell).parse::<u64>() {
            Ok(head) => Ok(Some(Head(head.try_into().unwrap_or(u16::MAX)))),
            Err(_) if matches!(cell, "" | "_" | "-" | "-1" | "?" | "None") => Ok(None),
            Err(_) if self.means_missing(cell) => Ok(None),
            Err(_) => Err(self.error(format!("the head {} is not a number", quoted(cell)))),
        }
    }

    /// `head`, unless it lies outside a sentence of `length` tokens.
    pub fn head_within(&mut self, head: Option<Head>, length: usize) -> Option<Head> {
        if usize::from(head?.0) > length {
            self.oddity("a head lies outside its sentence, and was read as missing");
            return None;
        }
        head
    }

    /// Tools let one annotator put several labels on a token, and none of them is then the label.
    pub fn only<'v, T>(&mut self, values: &'v [T]) -> Option<&'v T> {
        if values.len() > 1 {
            self.oddity("a token has several labels of one kind, and was read as having none");
            return None;
        }
        values.first()
    }

    pub fn form(&self, cell: &str) -> Result<CompactString> {
        if cell.len() > MAX_TOKEN_BYTES {
            return Err(self.error(format!("{} is too long for a token", quoted(cell))));
        }
        match normal(cell) {
            form if !form.is_empty() => Ok(form),
            // Tokenisers do let a no-break space through as a token.
            _ if !cell.trim_ascii().is_empty() => Ok(cell.split_ascii_whitespace().collect()),
            _ => Err(self.error("the token is empty")),
        }
    }

    pub fn check_length(&self, tokens: usize) -> Result<()> {
        if tokens > MAX_SENTENCE_TOKENS {
            return Err(self.error(format!(
                "a sentence has more than {MAX_SENTENCE_TOKENS} tokens; \
                 end each sentence with an empty line, or number them in a column"
            )));
        }
        Ok(())
    }

    /// Adds a sentence, unless it is empty. Its annotations may be shorter than it is.
    pub fn push(&mut self, mut sentence: Sentence, lines: Option<SourceLines>) -> Result<()> {
        self.control.check()?;
        let length = sentence.len();
        self.check_length(length)?;
        if length == 0 {
            return Ok(());
        }
        let mut words =
            String::with_capacity(sentence.forms.iter().map(|form| form.len() + 1).sum());
        for form in std::mem::take(&mut sentence.forms) {
            words += &form;
            words.push('\t');
        }
        sentence.annotations.sort_by_key(|annotation| annotation.annotator);
        for Annotation { labels, .. } in &mut sentence.annotations {
            labels.extend_to(length);
            if labels.has_spare_room() {
                // A copy has none, and shrinking in place would leave the heap full of holes.
                *labels = labels.clone();
            }
            for token in 0..labels.heads().len() {
                labels.set_head(token, self.head_within(labels.head(token), length));
            }
        }
        self.scratch.clear();
        self.scratch.extend(letters(&words));
        let mut hasher = FxHasher::default();
        hasher.write(&self.scratch);
        sentence.source = lines;
        self.part.drafts.push(Draft {
            sentence,
            words: words.into(),
            text: hasher.finish(),
            lines_on_disk: None,
        });
        Ok(())
    }

    /// Adds one annotator's work on a running text, and the annotator if they are new.
    pub fn push_text(&mut self, mut content: AnnotatedText) -> Result<()> {
        self.control.check()?;
        self.line = content.line;
        check_text_size("the text", content.text.len(), &self.part.file, self.line)?;
        for name in [&mut content.id, &mut content.document] {
            name.take_if(|name| name.trim().is_empty());
        }
        for layer in &mut content.layers {
            self.tidy_layer(layer, &content.text)?;
        }
        if content.text.trim().is_empty() {
            content.text.clear();
            if content.id.is_none() && content.document.is_none() {
                self.oddity("a record has neither a text nor an id, and was left out");
                return Ok(());
            }
        }
        let annotator = self.annotator(content.annotator.take().as_deref())?;
        self.part.texts.push(TextDraft {
            annotator,
            content: Box::new(content),
            document_by_path: None,
            segmentation: None,
            edges_of_others: Box::default(),
        });
        Ok(())
    }

    fn tidy_layer(&mut self, layer: &mut LayerOfText, text: &str) -> Result<()> {
        layer.name =
            if layer.name.trim().is_empty() { "label".into() } else { normal(&layer.name).into() };
        match &mut layer.values {
            TextValues::Spans(spans) => {
                for span in spans.iter_mut() {
                    let bytes = trimmed(text, span.bytes.clone());
                    let bytes =
                        bytes.ok_or_else(|| self.error("a span's offsets do not fit the text"))?;
                    // A span on a space is a slip, but one that the other annotators did not make.
                    if !bytes.is_empty() || span.bytes.is_empty() || text.trim().is_empty() {
                        span.bytes = bytes;
                    } else {
                        self.oddity("a span covers nothing but spaces, which are shown as ␣");
                    }
                    self.tidy_label(&mut span.label)?;
                    for SpanAttribute { name, value } in &mut span.attributes {
                        (*name, *value) = (normal(name).into(), normal(value).into());
                    }
                    span.attributes.retain(|it| !it.name.is_empty() && !it.value.is_empty());
                    if span.bytes.is_empty() {
                        self.oddity("a span covers nothing, and was left out");
                    } else if span.label.is_empty() {
                        self.oddity("a span has no label, and was left out");
                    } else if span.label == UNDECIDED {
                        self.oddity("a span is marked as undecided, and was read as not annotated");
                    }
                }
                spans.retain(|span| !span.bytes.is_empty() && !span.label.is_empty());
            }
            TextValues::Labels(labels) => {
                labels.iter_mut().try_for_each(|label| self.tidy_label(label))?;
                labels.retain(|label| !label.is_empty());
                labels.sort_unstable();
                labels.dedup();
            }
        }
        Ok(())
    }

    fn tidy_label(&self, label: &mut String) -> Result<()> {
        if label.len() > MAX_LABEL_BYTES {
            return Err(self.error(format!("{} is too long for a label", quoted(label))));
        }
        if !label.bytes().all(|byte| byte.is_ascii_graphic()) {
            *label = normal(label).into();
        }
        Ok(())
    }

    pub fn finish(mut self) -> Part {
        for Oddity { what, remedy, first_line, count } in self.oddities {
            let warning = Warning::at(&self.part.file, first_line, what.to_owned() + &times(count));
            self.part.warnings.push(Warning { remedies: Vec::from_iter(remedy), ..warning });
        }
        self.part
    }
}

/// The labels that `annotator` gave in the sentence, made on first use.
pub fn labels_of(sentence: &mut Sentence, annotator: AnnotatorId) -> &mut TokenLabels {
    let annotations = &mut sentence.annotations;
    let at = annotations.binary_search_by_key(&annotator, |it| it.annotator).unwrap_or_else(|at| {
        annotations.reserve_exact(1);
        annotations.insert(at, Annotation { annotator, labels: TokenLabels::default() });
        at
    });
    &mut annotations[at].labels
}
