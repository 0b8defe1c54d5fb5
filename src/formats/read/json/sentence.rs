//! One JSON record that is a sentence: its tokens, and lists of labels as long as they are.

use crate::corpus::features::NO_FEATURES;
use crate::corpus::{LayerId, Remark, Sentence, TokenLabels};
use crate::formats::base::error::{Result, quoted};
use crate::formats::notation::remarks::acceptable_label;
use crate::formats::part::{Builder, labels_of};
use crate::formats::reading::Holds;
use crate::formats::records::headings;
use crate::formats::records::headings::names_tokens;
use crate::formats::records::json::{Fields, Json};

/// One annotator's labels of one kind.
struct List {
    annotator: Option<String>,
    role: Holds,
    key: String,
    values: Vec<Json>,
}

pub fn read(record: &Json, ignored_keys: &[String], builder: &mut Builder) -> Result<()> {
    let mut fields = match record {
        Json::List(_) => vec![("tokens".to_owned(), record.clone())],
        _ => record.fields().to_vec(),
    };
    let mut sentence = Sentence::default();
    for token in take_tokens(&mut fields, builder)? {
        let form = token.text().ok_or_else(|| builder.error("a token is not text"))?;
        sentence.forms.push(builder.form(form)?);
    }
    builder.check_length(sentence.len())?;
    fields.retain(|(key, value)| value.items().is_empty() || !ignored_keys.contains(key));
    let id = || record.get("id").and_then(Json::text);
    sentence.id = named(&fields, Holds::Sentence).or_else(id).map(String::from);
    sentence.document = named(&fields, Holds::Document).map(Into::into);
    let author = named(&fields, Holds::Annotator);
    let mut lists = Vec::new();
    collect(&fields, author, sentence.len(), &mut lists, builder)?;
    builder.part.interleaved |= author.is_some();
    // Lemmas that belong to none of the annotators, such as a lemmatiser's, are nobody's work.
    let annotators: Vec<_> =
        lists.iter().filter(|it| it.role.is_tag_or_arc()).map(|it| it.annotator.clone()).collect();
    for list in lists {
        if annotators.is_empty() || annotators.contains(&list.annotator) {
            let (annotator, length) =
                (builder.annotator(list.annotator.as_deref())?, sentence.len());
            add_labels(&list, length, labels_of(&mut sentence, annotator), builder)?;
        }
    }
    if let Some(decision @ Json::Object(_)) = record.get("decision") {
        let (mut lists, mut result) = (Vec::new(), TokenLabels::blank(sentence.len()));
        collect(decision.fields(), None, sentence.len(), &mut lists, builder)?;
        for list in lists {
            add_labels(&list, sentence.len(), &mut result, builder)?;
            keep_decided_blanks(&list, &mut result, builder)?;
        }
        sentence.result = Some(Box::new(result));
        for item in record.get("remarks").map_or(&[][..], Json::items) {
            sentence.remarks.push(remark(item, sentence.forms.len(), builder)?);
        }
    }
    builder.push(sentence, None)
}

fn named(fields: &[(String, Json)], role: Holds) -> Option<&str> {
    let named = fields.iter().filter(|(key, _)| headings::holds(key) == Some(role));
    named.filter_map(|(_, value)| value.text()).find(|text| !text.is_empty())
}

/// Tokens that are objects or pairs leave their other values behind in `fields`, as lists.
fn take_tokens(fields: &mut Fields, builder: &Builder) -> Result<Vec<Json>> {
    let is_list =
        |(key, value): &(String, Json)| names_tokens(key) && matches!(value, Json::List(_));
    let at = fields
        .iter()
        .position(is_list)
        .or_else(|| fields.iter().position(|it| names_tokens(&it.0)));
    let tokens = match at.map(|at| fields.remove(at).1) {
        Some(Json::List(tokens)) => tokens,
        Some(Json::Text(text)) => text.split_whitespace().map(|it| Json::Text(it.into())).collect(),
        _ => return Err(builder.error("a record needs a list of \"tokens\" and lists of labels")),
    };
    builder.check_length(tokens.len())?;
    let mut columns = transposed(&tokens, builder)?;
    let Some(at) = columns.iter().position(|(key, _)| names_tokens(key) || key == "0") else {
        return Ok(tokens);
    };
    let forms = columns.remove(at).1.items().to_vec();
    let is_pair = tokens[0].items().len() == 2;
    for (key, values) in columns {
        let key = match key.parse::<usize>() {
            Ok(_) if is_pair => "tags".to_owned(),
            Ok(nth) => format!("annotator {nth} tag"),
            Err(_) => key,
        };
        fields.push((key, values));
    }
    Ok(forms)
}

/// A list of objects as an object of lists. The keys of a list of lists are 0, 1, ….
fn transposed(items: &[Json], builder: &Builder) -> Result<Fields> {
    const MAX_KEYS: usize = 200;
    let mut columns: Vec<(String, Vec<Json>)> = Vec::new();
    for (nth, item) in items.iter().enumerate() {
        let numbered = item.items().iter().enumerate().map(|(at, it)| (at.to_string(), it.clone()));
        for (key, value) in item.fields().iter().cloned().chain(numbered) {
            let at = columns.iter().position(|(known, _)| *known == key).unwrap_or(columns.len());
            if at == MAX_KEYS {
                return Err(builder.error(format!("the tokens have more than {MAX_KEYS} keys")));
            } else if at == columns.len() {
                columns.push((key, vec![Json::Text(String::new()); items.len()]));
            }
            columns[at].1[nth] = value;
        }
    }
    Ok(columns.into_iter().map(|(key, values)| (key, Json::List(values))).collect())
}

/// Finds the lists of labels among `fields`, which are the work of `author` if that is known.
fn collect(
    fields: &[(String, Json)],
    author: Option<&str>,
    length: usize,
    lists: &mut Vec<List>,
    builder: &mut Builder,
) -> Result<()> {
    let has_known = fields.iter().any(|(key, it)| it.text().is_none() && label_role(key).is_some());
    for (key, value) in fields {
        if is_further_layer(key, value) {
            if builder.reads_every_layer() {
                collect_further_layers(key, value, author, length, lists);
            }
            continue;
        }
        let Some(role) = label_role(key).or_else(|| {
            let is_name = headings::holds(key).is_none()
                && !headings::is_counter(key)
                && !headings::is_identifier(key)
                && !headings::is_about_an_answer(key);
            let fits = value.items().len() == length && key != "debatable";
            (is_name && fits && !has_known).then_some(Holds::Tag)
        }) else {
            continue;
        };
        let list = |annotator: Option<&str>, values: &Json| List {
            annotator: annotator.map(String::from),
            role,
            key: key.clone(),
            values: values.items().to_vec(),
        };
        let by_annotator = match value {
            Json::Text(_) => continue,
            Json::Object(entries) => entries.clone(),
            Json::List(items) if items.iter().all(|item| item.text().is_some()) => {
                let name = if author.is_none() { headings::owner(key) } else { None };
                lists.push(list(author.or(name.as_deref()), value));
                continue;
            }
            Json::List(items) => by_annotator(key, items, length, builder)?,
        };
        for (name, work) in &by_annotator {
            match work {
                Json::Object(fields) => collect(fields, Some(name), length, lists, builder)?,
                Json::Text(nothing) if nothing.is_empty() => {}
                _ => lists.push(list(Some(name), work)),
            }
        }
    }
    Ok(())
}

fn is_further_layer(key: &str, value: &Json) -> bool {
    matches!(headings::holds(key), Some(Holds::Lemma | Holds::Features))
        || key == "layers" && matches!(value, Json::Object(_))
}

/// `value` is a list of lemmas or features, an object of such lists by annotator, or an object of
/// extra layers by name. Anything else under these keys is not about the tokens.
fn collect_further_layers(
    key: &str,
    value: &Json,
    author: Option<&str>,
    length: usize,
    lists: &mut Vec<List>,
) {
    let role = headings::holds(key).unwrap_or(Holds::Label);
    let mut add = |annotator: Option<&str>, key: &str, values: &Json| {
        let values = values.items();
        if values.len() == length && values.iter().all(|value| value.text().is_some()) {
            let annotator = annotator.map(String::from);
            lists.push(List { annotator, role, key: key.to_owned(), values: values.to_vec() });
        }
    };
    add(author.or(headings::owner(key).as_deref()), key, value);
    for (name, values) in value.fields() {
        if role == Holds::Label {
            add(author, name, values);
        } else {
            add(Some(name), key, values);
        }
    }
}

fn label_role(key: &str) -> Option<Holds> {
    let is_group =
        ["annotations", "annotators", "votes"].iter().any(|it| it.eq_ignore_ascii_case(key));
    headings::holds(key).filter(|role| role.is_tag_or_arc()).or(is_group.then_some(Holds::Tag))
}

/// A list with an item for each annotator, or with every annotator's label for each token.
fn by_annotator(key: &str, items: &[Json], length: usize, builder: &Builder) -> Result<Fields> {
    let names: Option<Vec<_>> = (items.iter())
        .map(|it| named(it.fields(), Holds::Annotator).or_else(|| it.get("name")?.text()))
        .collect();
    if let Some(names) = names {
        return Ok(names.into_iter().map(String::from).zip(items.iter().cloned()).collect());
    }
    let numbered = |(key, values): (String, Json)| match key.parse::<usize>() {
        Ok(nth) => (format!("annotator {}", nth + 1), values),
        Err(_) => (key, values),
    };
    match (items.len() == length, items.iter().all(|it| it.items().len() == length)) {
        (true, false) => Ok(transposed(items, builder)?.into_iter().map(numbered).collect()),
        (false, true) => {
            Ok((0..).map(|nth: usize| nth.to_string()).zip(items.to_vec()).map(numbered).collect())
        }
        _ => Err(builder.error(format!(
            "it is not clear whose labels {} holds; write it as {{\"NAME\": [LABEL, …], …}}",
            quoted(key)
        ))),
    }
}

fn add_labels(
    list: &List,
    length: usize,
    labels: &mut TokenLabels,
    builder: &mut Builder,
) -> Result<()> {
    let (key, count) = (quoted(&list.key), list.values.len());
    if count != length {
        return Err(builder.error(format!("{key} has {count} labels for {length} tokens")));
    }
    let layer = match list.role {
        Holds::Label => Some(builder.extra_layer(&list.key)?),
        role => role.standard_layer(),
    };
    for (token, value) in list.values.iter().enumerate() {
        let text =
            value.text().ok_or_else(|| builder.error(format!("{key} holds more than labels")))?;
        let contradicts;
        if let Some(layer) = layer {
            let (known, given) = (labels.label(token, layer), builder.label_or_gap(layer, text)?);
            contradicts = known.is_some() && given.is_some() && known != given;
            labels.set_label(token, layer, known.or(given));
        } else {
            let given = builder.head(text)?;
            let (known, given) = (labels.head(token), builder.head_within(given, length));
            contradicts = known.is_some() && given.is_some() && known != given;
            labels.set_head(token, known.or(given));
        }
        if contradicts {
            return Err(builder.error(format!("{key} gives one annotator's token a second label")));
        }
    }
    Ok(())
}

/// In a result, `_` for lemma or features is a value, and only `null` is undecided.
fn keep_decided_blanks(list: &List, result: &mut TokenLabels, builder: &mut Builder) -> Result<()> {
    let Some(layer @ (LayerId::LEMMA | LayerId::FEATS)) = list.role.standard_layer() else {
        return Ok(());
    };
    for (token, value) in list.values.iter().enumerate() {
        if value.text() == Some(NO_FEATURES) {
            let blank = builder.part.layers[layer].intern(NO_FEATURES);
            result.set_label(
                token,
                layer,
                Some(blank.map_err(|error| builder.error(error.to_string()))?),
            );
        }
    }
    Ok(())
}

fn remark(item: &Json, length: usize, builder: &mut Builder) -> Result<Remark> {
    let text = |key| item.get(key).and_then(Json::text).unwrap_or("");
    let token = text("token").parse::<u16>().ok().filter(|&it| (1..=length).contains(&it.into()));
    let (Some(token), false) = (token, text("layer").is_empty()) else {
        return Err(builder.error("a remark needs the number of its token, and its layer"));
    };
    let layer: LayerId = match builder.part.layers.with_typed_name(text("layer")) {
        Some(known) => known,
        None => builder.extra_layer(text("layer"))?,
    };
    let mut acceptable = Vec::new();
    for label in item.get("acceptable").map_or(&[][..], Json::items) {
        acceptable.extend(acceptable_label(label.text().unwrap_or(""), layer, builder)?);
    }
    let (debatable, note) = (text("debatable") == "true", text("note").to_owned());
    Ok(Remark { token: token - 1, layer, debatable, acceptable, note })
}
