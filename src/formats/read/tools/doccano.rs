//! doccano's JSON and JSON Lines, and other records that have a text and lists of spans or labels.
//!
//! Since version 1.3 doccano writes a file for each user. Before, one file had everyone's
//! annotations, each with the number of its user.

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use super::exported_remarks::add_remarks;
use super::records::{RecordFields, add_answer, each_object};
use crate::formats::base::error::{Result, quoted};
use crate::formats::part::Builder;
use crate::formats::part::named_remark::EXPORTED_RESULT;
use crate::formats::read::collector::{Collector, GivenAnswers};
use crate::formats::read::json::survey::has_spans;
use crate::formats::reading::Holds;
use crate::formats::records::answer::{Answer, scalar};
use crate::formats::records::headings;
use crate::formats::records::json::{Json, items};
use crate::formats::records::offsets::OffsetUnit;
use crate::formats::records::source_record::{DEFAULT_SPAN_LAYER, OWN_KEY, SourceRecord, Tool};
use crate::words::count;

/// The keys of lists that hold spans or labels of the whole text, whichever the project has.
const ANSWER_KEYS: [&str; 8] =
    ["label", "labels", "cats", "categories", "entities", "spans", "annotation", "annotations"];
/// These belong to one annotator's work, and so have no place in the result.
const DROPPED_KEYS: [&str; 8] = [
    "undecided",
    "Comments",
    "comments",
    "comment_count",
    "relations",
    "tokens",
    "annotation_approver",
    "remarks",
];

/// Our own JSON Lines of labelled texts, or our file for doccano.
pub fn is_own_export(record: &Json) -> bool {
    (record.get("decision").is_some() || record.get(OWN_KEY).is_some())
        && record.get("text").is_some()
        && record.get("tokens").is_none()
}

/// Whether the records have a text, and one person's or named people's spans or labels.
pub fn is_its_form(records: &[Json]) -> bool {
    let fields = || records.iter().flat_map(Json::fields);
    let answers = || fields().filter(|(key, value)| may_hold_votes(key) && value.text().is_none());
    let keys_of_spans: FxHashSet<&String> = fields()
        .filter(|(key, value)| !headings::names_tokens(key) && has_spans(value))
        .map(|(key, _)| key)
        .collect();
    let has_text = fields().any(|(key, value)| names_text(key) && value.text().is_some());
    if !keys_of_spans.is_empty() {
        return has_text
            && (keys_of_spans.len() == 1 || keys_of_spans.iter().any(|key| may_hold_votes(key)));
    }
    has_text
        && answers().next().is_some()
        && !answers().any(|(_, value)| holds_votes(value))
        && !fields().any(|(key, value)| {
            !may_hold_votes(key) && !value.items().is_empty() && holds_votes(value)
        })
}

/// Several people's labels, as a list has them if it repeats one, or counts of them.
fn holds_votes(value: &Json) -> bool {
    let is_named = |item: &Json| item.fields().iter().any(|(key, _)| names_annotator(key));
    let labels: FxHashSet<String> =
        value.items().iter().map(|item| item.get("label").unwrap_or(item).to_cell()).collect();
    let is_count = |(_, count): &(String, Json)| {
        count.text().is_some_and(|count| count.parse::<u32>().is_ok_and(|count| count > 1))
    };
    labels.len() < value.items().len() && !value.items().iter().all(is_named)
        || value.fields().iter().any(is_count)
}

fn may_hold_votes(key: &str) -> bool {
    ANSWER_KEYS.contains(&key) || key == "votes"
}

fn names_annotator(key: &str) -> bool {
    headings::holds(key) == Some(Holds::Annotator)
        || headings::is_among(key, "user userid username")
}

/// Any other key is kept for the export, as doccano keeps what it was given with a text.
fn names_question(key: &str) -> bool {
    const QUESTIONS: &str = "sentiment polarity stance emotion emotions intent irony ironic sarcasm \
        sarcastic offensive offensiveness hate hateful hatespeech toxic toxicity abusive abuse relevance \
        relevant subjectivity humor humour spam valence arousal sexist sexism racist racism joy anger \
        fear sadness disgust surprise insult threat obscene";
    let is_question = |word: &&str| headings::is_among(word, QUESTIONS);
    let is_filler = |word: &&str| {
        headings::is_among(word, "is has speech") || headings::is_word_for_answers(word)
    };
    let words = headings::words_of(key);
    words.iter().any(is_question) && words.iter().all(|word| is_question(word) || is_filler(word))
}

/// doccano 1.3 to 1.6 put the text under `data`.
fn names_text(key: &str) -> bool {
    key == "data" || headings::names_text(key)
}

pub fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let mut collector = Collector::new(OffsetUnit::CodePoints);
    let mut keys = KeyMeanings::default();
    each_object(text, builder, |record, builder| {
        if is_from_doccano(&record) {
            collector.unit = OffsetUnit::Utf16;
        }
        read_record(record, &mut keys, builder)?.into_iter().for_each(|work| collector.push(work));
        Ok(())
    })?;
    collector.forget_an_only_number();
    warn_of_texts_that_may_be_unseen(collector.all(), builder);
    collector.finish(builder)
}

/// Other programs give a span `start` and `end`, or give a text no id.
fn is_from_doccano(record: &RecordFields) -> bool {
    let is_in_its_style = |span: &Value| span.is_array() || span.get("start_offset").is_some();
    let mut answers = ANSWER_KEYS.iter().filter_map(|key| record.get(*key));
    answers.any(|answer| answer.get(0).is_some_and(is_in_its_style))
        && (record.contains_key("id")
            || record.contains_key("label")
            || record.contains_key("labels"))
}

/// Every record has the same few keys, and working out their meanings takes longer than reading them.
#[derive(Default)]
struct KeyMeanings(FxHashMap<String, KeyMeaning>);

#[derive(Clone, Copy)]
struct KeyMeaning {
    names_text: bool,
    names_annotator: bool,
}

impl KeyMeanings {
    fn of(&mut self, key: &str) -> KeyMeaning {
        if let Some(&known) = self.0.get(key) {
            return known;
        }
        let meaning =
            KeyMeaning { names_text: names_text(key), names_annotator: names_annotator(key) };
        self.0.insert(key.to_owned(), meaning);
        meaning
    }
}

fn take_annotator(record: &mut RecordFields, keys: &mut KeyMeanings) -> Option<String> {
    let key = record
        .keys()
        .find(|key| keys.of(key).names_annotator && scalar(&record[*key]).is_some())?;
    scalar(&record.remove(&key.clone())?)
}

fn read_record(
    mut record: RecordFields,
    keys: &mut KeyMeanings,
    builder: &mut Builder,
) -> Result<Vec<GivenAnswers>> {
    let texts = record.iter().filter(|(key, value)| value.is_string() && keys.of(key).names_text);
    let text_key = texts.map(|(key, _)| key.clone()).max_by_key(|key| key == "text");
    let text = text_key.as_ref().and_then(|key| record.remove(key));
    let id = record.remove("id");
    let exported = record.remove(OWN_KEY).unwrap_or_default();
    let attributes = exported["attributes"].as_object().into_iter().flatten();
    let mut own = GivenAnswers {
        attribute_layers: attributes.map(|(name, spans)| (name.clone(), scalar(spans))).collect(),
        line: builder.line,
        id: id.as_ref().and_then(scalar),
        text: text.as_ref().and_then(scalar).unwrap_or_default(),
        document: record.get("document").and_then(scalar),
        means_empty_lists: record.contains_key("decision"),
        ..GivenAnswers::default()
    };
    // In a tweet's own data, `user` is its author.
    let author = record.remove_entry("user").or_else(|| record.remove_entry("username"));
    own.annotator = take_annotator(&mut record, keys);
    record.extend(author);
    builder.unread("relations", items(record.get("relations")).len());
    if record.contains_key("decision") {
        add_remarks(record.get("remarks"), &own, OffsetUnit::CodePoints, builder);
    }
    add_remarks(exported.get("remarks"), &own, OffsetUnit::Utf16, builder);
    for comment in ["Comments", "comments"].iter().flat_map(|key| items(record.get(*key))) {
        own.comments.extend(scalar(comment.get("comment").unwrap_or(comment)));
    }
    record.retain(|key, _| !DROPPED_KEYS.contains(&key.as_str()));

    let (mut votes, mut result) = (Vec::new(), None);
    if let Some(Value::Object(decision)) = record.remove("decision") {
        if builder.reads_every_layer() {
            let result = result.insert(GivenAnswers {
                annotator: Some(EXPORTED_RESULT.to_owned()),
                ..own.clone()
            });
            read_layers(&decision, result, builder)?;
        } else {
            record.remove("annotations");
            read_layers(&decision, &mut own, builder)?;
        }
    }
    let layer_names = &exported["layers"];
    for key in items(exported.get("unlabelled")).iter().filter_map(Value::as_str) {
        record.remove(key);
    }
    let mut fields = RecordFields::new();
    for (key, value) in record {
        let shares = shares_by_annotator(&key, &value, keys);
        for &(ref annotator, share) in &shares {
            read_share(share, work_of(annotator, &mut votes, &own), builder)?;
        }
        if shares.is_empty() && !read_field(&key, &value, layer_names, &mut own, builder)? {
            fields.insert(key, value);
        }
    }
    if votes.is_empty() {
        votes.push(own);
    }
    votes.extend(result);
    let record =
        SourceRecord { tool: Some(Tool::Doccano), id, text_key, fields, ..SourceRecord::default() };
    Ok(votes.into_iter().map(|work| GivenAnswers { record: record.to_json(), ..work }).collect())
}

/// False if the field holds no answer. `layer_names` is what our own export says its keys stand for.
fn read_field(
    key: &str,
    value: &Value,
    layer_names: &Value,
    work: &mut GivenAnswers,
    builder: &Builder,
) -> Result<bool> {
    if layer_names.is_object() && layer_names.get(key).is_none() {
        return Ok(false);
    }
    let is_for_answers = ANSWER_KEYS.contains(&key);
    let Some(answer) = Answer::of(value) else {
        if is_for_answers {
            return Err(builder.error(format!("{} holds neither spans nor labels", quoted(key))));
        }
        return Ok(false);
    };
    if let Some(name) = layer_names[key]["name"].as_str() {
        let answer = match answer {
            Answer::Empty if layer_names[key]["kind"] == "span" => Answer::Spans(Vec::new()),
            Answer::Empty => Answer::Labels(Vec::new()),
            answer => answer,
        };
        add_answer(work, name, answer, builder)?;
        return Ok(true);
    }
    let span_layer = if is_for_answers { DEFAULT_SPAN_LAYER } else { key };
    match answer {
        Answer::Spans(_) => add_answer(work, span_layer, answer, builder)?,
        Answer::Labels(_) if is_for_answers || names_question(key) => {
            add_answer(work, label_layer(key), answer, builder)?;
        }
        // doccano lists every text for every user, so no label means that it was not done.
        Answer::Empty if value.is_array() && !matches!(key, "cats" | "categories") => {
            add_answer(work, span_layer, answer, builder)?;
            return Ok(is_for_answers);
        }
        _ => return Ok(is_for_answers),
    }
    Ok(true)
}

/// The versions of doccano differ in these keys, and annotators may differ in their versions.
fn label_layer(key: &str) -> &str {
    if matches!(key, "labels" | "annotation" | "annotations") { "label" } else { key }
}

/// Each annotator's parts of `value`. Empty unless it names them.
fn shares_by_annotator<'a>(
    key: &str,
    value: &'a Value,
    keys: &mut KeyMeanings,
) -> Vec<(String, &'a Value)> {
    let annotator_of = |item: &'a Value| {
        let mut fields = item.as_object()?.iter();
        let (_, name) = fields.find(|(key, _)| keys.of(key).names_annotator)?;
        Some((scalar(name)?, item))
    };
    match value {
        Value::Array(items) if may_hold_votes(key) => {
            items.iter().map(annotator_of).collect::<Option<_>>().unwrap_or_default()
        }
        Value::Object(shares) if matches!(key, "annotations" | "labels" | "votes") => {
            shares.iter().map(|(annotator, share)| (annotator.clone(), share)).collect()
        }
        _ => Vec::new(),
    }
}

fn work_of<'a>(
    annotator: &str,
    votes: &'a mut Vec<GivenAnswers>,
    blank: &GivenAnswers,
) -> &'a mut GivenAnswers {
    let at = votes
        .iter()
        .position(|work| work.annotator.as_deref() == Some(annotator))
        .unwrap_or(votes.len());
    if at == votes.len() {
        votes.push(GivenAnswers {
            annotator: Some(annotator.to_owned()),
            answers: Vec::new(),
            comments: Vec::new(),
            ..blank.clone()
        });
    }
    &mut votes[at]
}

/// A share is a span, a label, a list of either, or an object of those by layer.
fn read_share(share: &Value, work: &mut GivenAnswers, builder: &mut Builder) -> Result<()> {
    if share["label"].is_number() && share.get("user").is_some() {
        builder.oddity("a label is known only by its number in doccano");
    }
    let has_offsets = ["start", "start_offset"].iter().any(|key| share.get(*key).is_some());
    match (share, Answer::of(share)) {
        (Value::Object(layers), _) if !has_offsets => read_layers(layers, work, builder),
        (_, Some(answer @ Answer::Labels(_))) => add_answer(work, "label", answer, builder),
        (_, Some(answer)) => add_answer(work, DEFAULT_SPAN_LAYER, answer, builder),
        (_, None) => Err(builder.error("an annotator's entry holds neither spans nor labels")),
    }
}

fn read_layers(
    layers: &RecordFields,
    work: &mut GivenAnswers,
    builder: &mut Builder,
) -> Result<()> {
    // An entry that names its annotator has other things about them too, such as times.
    let annotator_key = layers.keys().find(|key| names_annotator(key));
    let is_mixed = annotator_key.is_some();
    for (layer, value) in layers.iter().filter(|(_, value)| !value.is_null()) {
        let is_named = ANSWER_KEYS.contains(&layer.as_str()) || headings::names_answers(layer);
        match Answer::of(value) {
            Some(answer) if !is_mixed || is_named || value.is_array() => {
                add_answer(work, layer, answer, builder)?
            }
            _ if annotator_key == Some(layer) => {}
            _ => builder.unread(&format!("field {layer}"), 1),
        }
    }
    Ok(())
}

/// doccano does not say whether a text without spans was looked at.
fn warn_of_texts_that_may_be_unseen(all: &[GivenAnswers], builder: &mut Builder) {
    let Some(last) = all.iter().rposition(GivenAnswers::has_spans) else { return };
    let empty_share =
        all[..last].iter().filter(|work| !work.has_spans()).count() as f64 / (last + 1) as f64;
    let texts_after = all.len() - last - 1;
    // The chance that so many texts in a row have nothing to mark.
    if texts_after >= 5 && empty_share.max(0.2).powf(texts_after as f64) < 0.001 {
        builder.warn(format!(
            "its last {} have no spans, and count as votes for none; if the annotator stopped \
             there, export only the approved documents",
            count(texts_after, "text")
        ));
    }
    let annotators: FxHashSet<_> = all.iter().filter_map(|work| work.annotator.as_ref()).collect();
    let mut texts = all.chunk_by(|one, next| (&one.id, &one.text) == (&next.id, &next.text));
    let is_by_span = all.iter().all(|work| work.annotator.is_none() || work.has_spans());
    if is_by_span && texts.any(|votes| votes.len() < annotators.len()) {
        builder.warn("a user who has no span in a text was taken not to have seen it, so spans that they missed there do not count");
    }
}
