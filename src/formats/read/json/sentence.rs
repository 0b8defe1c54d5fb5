//! One JSON record that is a sentence: its tokens, and lists of labels as long as they are.

use super::names_tokens;
use super::value::{Fields, Json};
use crate::corpus::{Labels, Layer, Remark, Sentence};
use crate::formats::Role;
use crate::formats::error::{Result, quoted};
use crate::formats::part::{Builder, labels_of};
use crate::formats::read::table::headings;

/// One annotator's labels of one kind.
struct List {
    annotator: Option<String>,
    role: Role,
    key: String,
    values: Vec<Json>,
}

pub fn read(record: &Json, builder: &mut Builder) -> Result<()> {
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
    let id = || record.get("id").and_then(Json::text);
    sentence.id = named(&fields, Role::Sentence).or_else(id).map(String::from);
    sentence.document = named(&fields, Role::Document).map(Into::into);
    let author = named(&fields, Role::Annotator);
    let mut lists = Vec::new();
    collect(&fields, author, sentence.len(), &mut lists, builder)?;
    builder.part.interleaved |= author.is_some();
    for list in lists {
        let annotator = builder.annotator(list.annotator.as_deref())?;
        for (token, labels) in labels(&list, sentence.len(), builder)?.into_iter().enumerate() {
            if !fill(labels_of(&mut sentence, annotator, token), labels) {
                let key = quoted(&list.key);
                return Err(
                    builder.error(format!("{key} gives one annotator's token a second label"))
                );
            }
        }
    }
    if let Some(decision) = record.get("decision").filter(|it| matches!(it, Json::Object(_))) {
        let (mut lists, mut result) = (Vec::new(), vec![Labels::default(); sentence.len()]);
        collect(decision.fields(), None, sentence.len(), &mut lists, builder)?;
        for list in lists {
            for (slot, labels) in result.iter_mut().zip(labels(&list, sentence.len(), builder)?) {
                fill(slot, labels);
            }
        }
        sentence.result = Some(result);
        for item in record.get("remarks").map_or(&[][..], Json::items) {
            sentence.remarks.push(remark(item, sentence.forms.len(), builder)?);
        }
    }
    builder.push(sentence, None)
}

fn named(fields: &[(String, Json)], role: Role) -> Option<&str> {
    let named = fields.iter().filter(|(key, _)| headings::role(key) == Some(role));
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
        let Some(role) = label_role(key).or_else(|| {
            let is_name = headings::role(key).is_none() && !headings::is_counter(key);
            let fits = value.items().len() == length && key != "debatable";
            (is_name && fits && !has_known).then_some(Role::Tag)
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
                let name = headings::owner(key).filter(|_| author.is_none());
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

fn label_role(key: &str) -> Option<Role> {
    let is_group =
        ["annotations", "annotators", "votes"].iter().any(|it| it.eq_ignore_ascii_case(key));
    headings::role(key).filter(|role| role.is_label()).or(is_group.then_some(Role::Tag))
}

/// A list with an item for each annotator, or with every annotator's label for each token.
fn by_annotator(key: &str, items: &[Json], length: usize, builder: &Builder) -> Result<Fields> {
    let names: Option<Vec<_>> = (items.iter())
        .map(|it| named(it.fields(), Role::Annotator).or_else(|| it.get("name")?.text()))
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

fn labels(list: &List, length: usize, builder: &mut Builder) -> Result<Vec<Labels>> {
    let (key, count) = (quoted(&list.key), list.values.len());
    if count != length {
        return Err(builder.error(format!("{key} has {count} labels for {length} tokens")));
    }
    let one = |value: &Json| {
        let text =
            value.text().ok_or_else(|| builder.error(format!("{key} holds more than labels")))?;
        let mut labels = Labels::default();
        match list.role {
            Role::Head => {
                labels.head = builder.head(text)?;
                builder.check_head(&mut labels, length);
            }
            Role::Relation => labels.relation = builder.label_or_gap(Layer::Arc, text)?,
            Role::FineTag => labels.fine_tag = builder.label_or_gap(Layer::FineTag, text)?,
            _ => labels.tag = builder.label_or_gap(Layer::Tag, text)?,
        }
        Ok(labels)
    };
    list.values.iter().map(one).collect()
}

/// Adds what `more` says. False if it contradicts what is there.
fn fill(labels: &mut Labels, more: Labels) -> bool {
    fn set<T: PartialEq + Copy>(slot: &mut Option<T>, value: Option<T>) -> bool {
        value.is_none_or(|value| *slot.get_or_insert(value) == value)
    }
    set(&mut labels.head, more.head) && Layer::ALL.iter().all(|&it| set(&mut labels[it], more[it]))
}

fn remark(item: &Json, length: usize, builder: &mut Builder) -> Result<Remark> {
    let text = |key| item.get(key).and_then(Json::text).unwrap_or("");
    let token = text("token").parse::<u16>().ok().filter(|&it| (1..=length).contains(&it.into()));
    let (Some(token), Ok(layer)) = (token, serde_json::from_value(text("layer").into())) else {
        return Err(builder.error("a remark needs the number of its token, and its layer"));
    };
    let mut acceptable = Vec::new();
    for label in item.get("acceptable").map_or(&[][..], Json::items) {
        acceptable.extend(builder.label(layer, label.text().unwrap_or(""))?);
    }
    let (debatable, note) = (text("debatable") == "true", text("note").to_owned());
    Ok(Remark { token: token - 1, layer, debatable, acceptable, note })
}
