//! An export with a row for each token has its labels on whole texts as comments: `# stance = for`.

use std::collections::BTreeMap;

use super::annotator_comments::{WORDS_FOR_COMMENTS, has_word};
use super::comment::Comment;
use crate::corpus::combination::NO_LABELS;
use crate::corpus::{Label, LayerId, LayerKind, Layers, MAX_LAYERS};
use crate::formats::base::error::Result;
use crate::formats::base::source::Source;
use crate::formats::notation::remarks::RemarkField;
use crate::formats::part::Builder;
use crate::formats::reading::options::ImportOptions;
use crate::formats::records::source_record::UNDECIDED;

/// The keys that the project at hand has layers for, that have remarks, or that are undecided
/// somewhere. A file without tags and trees was made from texts, so all its keys are layers.
pub fn find(source: &Source, options: &ImportOptions) -> Vec<(String, LayerKind)> {
    let Ok(text) = std::str::from_utf8(&source.bytes) else { return Vec::new() };
    let header = text.lines().next().filter(|line| line.starts_with("token\t")).unwrap_or("");
    let may_have_remarks =
        header.contains("debatable") || text.contains("Debatable=") || text.contains("Note=");
    if !options.review && !may_have_remarks {
        return Vec::new();
    }
    let mut values = BTreeMap::<&str, Vec<&str>>::new();
    let comments = text.lines().filter(|line| matches!(Comment::parse(line), Comment::Other));
    for (key, value) in comments.filter_map(key_and_value) {
        values.entry(key).or_default().push(value);
    }
    let is_made_from_texts = match header {
        "" => text.lines().filter(|line| !line.starts_with('#')).all(has_no_standard_labels),
        header => !header.split('\t').any(|heading| heading == "tag"),
    };
    let is_layer = |key: &str, values: &[&str]| {
        let mut layers = Layers::default();
        if layers.with_typed_name(key).is_some() || matches!(key, "text" | "global.columns") {
            return false;
        }
        let Ok(layer) = layers.find_or_add(key, LayerKind::Label) else { return false };
        let is_written = |field: &RemarkField| {
            header.contains(&field.heading(&layers)) || text.contains(&(field.key(&layers) + "="))
        };
        options.expected_layers.iter().any(|name| name == key)
            || values.contains(&UNDECIDED)
            || is_made_from_texts
                && !key.starts_with("newpar")
                && !has_word(key, &WORDS_FOR_COMMENTS)
            || RemarkField::of_layer(layer).iter().any(is_written)
    };
    let with_kind = |(key, values): (&str, Vec<&str>)| {
        let has_several = values.iter().any(|value| *value == NO_LABELS || value.contains('|'));
        (key.to_owned(), if has_several { LayerKind::SeveralLabels } else { LayerKind::Label })
    };
    // No project has more layers, and each key may cost a search through the file.
    let first_keys = values.into_iter().take(MAX_LAYERS);
    first_keys.filter(|(key, values)| is_layer(key, values)).map(with_kind).collect()
}

fn key_and_value(line: &str) -> Option<(&str, &str)> {
    let (key, value) = line.strip_prefix("# ")?.split_once(" = ")?;
    Some((key.trim(), value.trim()))
}

fn has_no_standard_labels(line: &str) -> bool {
    let cells = line.split('\t');
    line.is_empty() || cells.clone().count() >= 10 && cells.skip(2).take(6).all(|cell| cell == "_")
}

/// A reader does this first, since remarks may name the layers.
pub fn add_layers(builder: &mut Builder) -> Result<()> {
    for (name, kind) in &builder.options.layers_in_comments {
        let added = builder.part.layers.find_or_add(name, *kind);
        added.map_err(|error| builder.error(error.to_string()))?;
    }
    Ok(())
}

/// `None` unless the comment gives a label that is decided.
pub fn label_in(line: &str, builder: &mut Builder) -> Result<Option<(LayerId, Label)>> {
    let Some((key, value)) = key_and_value(line) else { return Ok(None) };
    let layer = builder.part.layers.with_name(key);
    let layer = layer.filter(|&layer| builder.part.layers[layer].kind.labels_whole_text());
    let (Some(layer), false) = (layer, value == UNDECIDED) else { return Ok(None) };
    let label = match value {
        NO_LABELS => Some(builder.part.layers[layer].intern(value)?),
        _ => builder.label(layer, value)?,
    };
    Ok(label.map(|label| (layer, label)))
}
