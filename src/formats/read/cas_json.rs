//! UIMA CAS JSON, in the layout of version 0.4 and in the one that INCEpTION calls legacy.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use serde_json::{Map, Value};

use super::cas;
use super::cas::Structure;
use crate::formats::base::error::Result;
use crate::formats::part::Builder;
use crate::formats::records::json::{items, plain_value};

type Object = Map<String, Value>;

const DKPRO: &str = "de.tudarmstadt.ukp.dkpro.core.api";

/// Its first key names the type system or the annotations.
pub fn is_cas(text: &str) -> bool {
    const FIRST_KEYS: [&str; 7] = [
        "%TYPES",
        "%FEATURE_STRUCTURES",
        "%HEADER",
        "%VIEWS",
        "_context",
        "_views",
        "_referenced_fss",
    ];
    let rest = text.trim_start().strip_prefix('{').map_or("", str::trim_start);
    let first_key = rest.strip_prefix('"').and_then(|rest| rest.split('"').next());
    first_key.is_some_and(|key| FIRST_KEYS.contains(&key))
}

pub fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let cas: Value = serde_json::from_str(text).map_err(|error| {
        builder.line = error.line();
        builder.error(format!("this is not well-formed JSON: {error}"))
    })?;
    let structures = match cas["%FEATURE_STRUCTURES"] {
        Value::Null => legacy_structures(&cas),
        _ => structures(&cas),
    };
    let units_in: fn(char) -> usize = match cas["%HEADER"]["%OFFSET_ENCODING"].as_str() {
        Some("UTF-32" | "UTF_32") => |_| 1,
        Some("UTF-8" | "UTF_8") => char::len_utf8,
        _ => char::len_utf16,
    };
    cas::read(&structures, units_in, builder)
}

fn entries(value: &Value) -> impl Iterator<Item = (&str, &Value)> {
    value.as_object().into_iter().flatten().map(|(key, value)| (key.as_str(), value))
}

/// A list, or an object with their ids as its keys.
fn structures(cas: &Value) -> Vec<Structure<'_>> {
    let all = &cas["%FEATURE_STRUCTURES"];
    let listed =
        items(Some(all)).iter().map(|it| (plain_value(&it["%ID"]).unwrap_or_default(), it));
    let all: Vec<(Cow<str>, &Value)> =
        listed.chain(entries(all).map(|(id, it)| (id.into(), it))).collect();
    let is_string_array = |(_, it): &&(_, &Value)| it["%TYPE"] == "uima.cas.StringArray";
    let arrays = all
        .iter()
        .filter(is_string_array)
        .map(|(id, it)| (id.as_ref(), items(it.get("%ELEMENTS"))))
        .collect();
    all.iter()
        .filter_map(|&(ref id, it)| {
            Some(structure(it["%TYPE"].as_str()?, id.to_string(), it.as_object()?, &arrays))
        })
        .collect()
}

/// The view lists its structures by type. Those that another refers to stand apart, by their ids.
fn legacy_structures(cas: &Value) -> Vec<Structure<'_>> {
    let referenced = entries(&cas["_referenced_fss"])
        .filter_map(|(id, it)| Some((it["_type"].as_str()?, id, it)));
    let by_type = entries(&cas["_views"]["_InitialView"]);
    let listed =
        by_type.flat_map(|(name, all)| items(Some(all)).iter().map(move |it| (name, "", it)));
    let mut structures = Vec::new();
    for (name, id, features) in referenced.chain(listed) {
        let Some(features) = features.as_object() else { continue };
        let full_name = cas["_context"]["_types"][name]["_id"].as_str();
        let mut structure =
            structure(full_name.unwrap_or(name), id.to_owned(), features, &FxHashMap::default());
        if full_name.is_none() {
            structure.package = usual_package(name).replace('.', "/").into();
        }
        structures.push(structure);
        // Links that nothing else refers to stand inside the annotation that lists them.
        for link in features.values().flat_map(|value| items(Some(value))) {
            if let (Some(name), Some(features)) = (link["_type"].as_str(), link.as_object())
                && features.contains_key("target")
            {
                structures.push(self::structure(
                    name,
                    String::new(),
                    features,
                    &FxHashMap::default(),
                ));
            }
        }
    }
    structures
}

/// For a file without its type system.
fn usual_package(name: &str) -> String {
    match name {
        "Token" | "Sentence" | "Lemma" | "Paragraph" => format!("{DKPRO}.segmentation.type"),
        "Dependency" | "ROOT" => format!("{DKPRO}.syntax.type.dependency"),
        _ if name == "POS" || name.starts_with("POS_") => format!("{DKPRO}.lexmorph.type.pos"),
        "DocumentMetaData" | "DocumentAnnotation" | "TagsetDescription" | "CASMetadata" => {
            DKPRO.to_owned()
        }
        _ => "custom".to_owned(),
    }
}

fn structure<'a>(
    type_name: &'a str,
    id: String,
    object: &'a Object,
    string_arrays: &FxHashMap<&str, &'a [Value]>,
) -> Structure<'a> {
    let (package, name) = type_name.rsplit_once('.').unwrap_or(("", type_name));
    let mut features = Vec::new();
    for (key, value) in object.iter().filter(|(key, _)| !key.starts_with(['%', '_'])) {
        let array =
            if key.starts_with('@') { string_arrays.get(value.to_string().as_str()) } else { None };
        let values = match (array, value) {
            (Some(values), _) => values,
            (None, Value::Array(values)) => values.as_slice(),
            (None, _) => std::slice::from_ref(value),
        };
        // The marks tell references, offsets and special numbers from other values.
        let feature = key.trim_start_matches(['@', '^', '#']);
        features.extend(values.iter().filter_map(plain_value).map(|value| (feature, value)));
    }
    Structure { package: package.replace('.', "/").into(), name, id: id.into(), line: 1, features }
}
