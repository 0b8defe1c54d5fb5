//! What must hold of every format of export, whatever was decided on whichever layers.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use proptest::prelude::*;
use serde_json::{Value, json};
use tempfile::TempDir;

use super::merging::Adjudicator;
use super::{create_from, open, take};
use crate::adjudication::result::adjudicated_corpus;
use crate::adjudication::span_edits::TypedSpan;
use crate::adjudication::{Adjudication, Intent, Method, Portion, Site, candidate_labels};
use crate::control::Control;
use crate::corpus::attributes::UNSET;
use crate::corpus::testing::seeded;
use crate::corpus::{Corpus, LayerId, LayerKind, Sentence, TokenRange};
use crate::formats::{Format, ImportOptions};
use crate::operations::export::Export;
use crate::operations::open::Input;
use crate::project::merge::merge;
use crate::project::origin::Files;
use crate::project::{Project, stamp_now};

const LABELS: [&str; 9] = ["a,b", "c;d", "e|f", "g_h", "i=j", "k l", "\"m\"", "n'o", "50%2C"];
const NOTES: [&str; 7] =
    ["plain", "a|b=c, d; \"e\"", "two\nlines", "=1+1", "tab\there \\n 🔥", "at 3: no offset", "_"];

/// Two annotators' files. The last sentence has all layers, and nobody decides anything in it.
type Inputs = [(String, String); 2];
type Labels = [&'static str; 3];

fn treebank([x, y, z]: Labels) -> Inputs {
    let word = |id: u8, form: &str, lemma: &str, tag: &str, features: &str, head: u8, arc: &str| {
        format!("{id}\t{form}\t{lemma}\t{tag}\t_\t{features}\t{head}\t{arc}\t_\t_\n")
    };
    let we = word(1, "we", "we", "PRON", "_", 2, "nsubj");
    let last = word(1, "Go", "go", "VERB", "Mood=Imp", 0, "root")
        + &word(2, "on", "on", "ADV", "_", 1, "advmod");
    let hers = [
        word(1, "Ann", x, x, "Case=Nom|Number=Sing", 2, x),
        word(2, "saw", "see", "VERB", "_", 0, "root"),
        word(3, "it", "it", y, "Case=Acc,Nom", 2, "obj") + "\n" + &we,
        word(2, "cannot", "can", z, "_", 0, "root") + "\n" + &last,
    ];
    let his = [
        word(1, "Ann", y, y, "_", 2, y),
        word(2, "saw", z, "VERB", "Tense=Past", 0, "root"),
        word(3, "it", "it", z, "Case=Acc", 1, "nmod") + "\n" + &we,
        word(2, "can", "can", "AUX", "_", 0, "root"),
        word(3, "not", "not", x, "_", 2, "advmod") + "\n" + &last,
    ];
    [("anna.conllu".into(), hers.concat()), ("ben.conllu".into(), his.concat())]
}

fn spans_on_tokens([x, y, z]: Labels) -> Inputs {
    let last = "Mira\tB-PER\nRey\tI-PER\nleft\tO\nus\tO\n";
    let hers = format!(
        "to\tO\nOsk\tB-{x}\n-based\tO\nfirms\tO\n\nNew\tB-{y}\nYork\tI-{y}\nisn't\tO\nApple\tB-{z}\n\n{last}"
    );
    let his = format!(
        "to\tO\nOsk-based\tB-{x}\nfirms\tB-{z}\n\nNew\tO\nYork\tB-{x}\nisn't\tO\nApple\tO\n\n{last}"
    );
    [("anna.tsv".into(), hers), ("ben.tsv".into(), his)]
}

/// From Label Studio: spans that end inside words and nest, an attribute, and labels on whole texts.
fn texts([x, y, z]: Labels, with_spans: bool, with_labels: bool) -> Inputs {
    let task = |id: u8,
                text: &str,
                spans: &[(usize, usize, &str, &str)],
                mood: &str,
                topics: &[&str]| {
        let mut results = Vec::new();
        let mut add = |id: String, layer: &str, kind: &str, value: Value| {
            results.push(json!({"id": id, "from_name": layer, "to_name": "text", "type": kind, "value": value}));
        };
        for &(start, end, label, role) in spans.iter().filter(|_| with_spans) {
            add(
                format!("{start}-{end}"),
                "ner",
                "labels",
                json!({"start": start, "end": end, "labels": [label]}),
            );
            if !role.is_empty() {
                add(
                    format!("{start}-{end}"),
                    "role",
                    "choices",
                    json!({"start": start, "end": end, "choices": [role]}),
                );
            }
        }
        if with_labels {
            add("m".into(), "mood", "choices", json!({"choices": [mood]}));
            add("t".into(), "topics", "choices", json!({"choices": topics}));
        }
        json!({"id": id, "data": {"text": text}, "annotations": [{"result": results}]})
    };
    let (first, second) =
        ("🔥 the Oskian firms left\nNew York", "=The Bank of Oslo, \"again\" today");
    let last =
        task(3, "Mira Rey left us here", &[(0, 8, "PER", "agent")], "calm", &["news", "sport"]);
    let hers = json!([
        task(1, first, &[(6, 9, x, y), (13, 18, y, x), (24, 32, z, "")], x, &[x, y]),
        task(2, second, &[(5, 17, x, z), (13, 17, y, x), (27, 32, z, x)], y, &[z]),
        last
    ]);
    let his = json!([
        task(1, first, &[(6, 12, x, y), (13, 18, y, z), (28, 32, y, "")], z, &[y]),
        task(2, second, &[(5, 17, x, ""), (27, 32, z, y)], x, &[x, z]),
        last
    ]);
    [("anna.json".into(), hers.to_string()), ("ben.json".into(), his.to_string())]
}

/// What is done, at which site, and with which value.
type Act = (u8, usize, usize);

fn work(project: &mut Project, acts: &[Act]) {
    let sites: Vec<Site> = project.state().case_sites().collect();
    for &(what, place, value) in acts {
        let (state, site) = (project.state(), sites[place % sites.len()]);
        let candidates = candidate_labels(&state.corpus, site);
        let is_span = state.layers()[site.layer].kind == LayerKind::Span;
        let intent = match what {
            0 if is_span => {
                let next = TokenRange::of_token((site.first_token() + value % 3).saturating_sub(1));
                let span =
                    TypedSpan { tokens: site.tokens().joined_with(next), label: "NEW".into() };
                Intent::ChooseSpans { site, spans: vec![span] }
            }
            1 if is_span => Intent::NoSpans(vec![site]),
            0..=4 => take(site, value % 2, Portion::Value),
            5 | 6 => Intent::SetNote { site, note: NOTES[value % NOTES.len()].into() },
            7 | 8 if !candidates.is_empty() => {
                Intent::ToggleAcceptable { site, label: candidates[value % candidates.len()] }
            }
            _ => Intent::SetDebatable { sites: vec![site], debatable: true },
        };
        // A span may be out of range, and a site may have no second candidate.
        let _ = project.carry_out(&[intent], &stamp_now("cleo", Method::Single));
    }
    project.wait_until_saved().unwrap();
}

/// Counted in the letters of the whole corpus, which no way of cutting it changes.
fn letters_before(corpus: &Corpus, at: usize, token: usize) -> usize {
    let forms = corpus.sentences[..at].iter().flat_map(|sentence| &sentence.forms);
    forms.chain(&corpus.sentences[at].forms[..token]).map(|form| form.len()).sum()
}

/// The layer, the place and the value of each thing that is said.
type Facts = BTreeSet<(String, String, String)>;

fn values(corpus: &Corpus) -> Facts {
    let mut facts = Facts::new();
    for (at, sentence) in corpus.sentences.iter().enumerate() {
        let place = |tokens: TokenRange| {
            let [start, end] =
                [tokens.first(), tokens.last() + 1].map(|it| letters_before(corpus, at, it));
            format!("{start}-{end}")
        };
        for layer in corpus.layers.with_labels() {
            let (name, kind) = (&corpus.layers[layer].name, corpus.layers[layer].kind);
            let mut add = |tokens: TokenRange, value: String| {
                facts.insert((name.to_string(), place(tokens), value))
            };
            for span in sentence.gold().spans(layer).iter().flat_map(|column| column.spans()) {
                add(span.tokens, corpus.labels(layer).name(span.label).to_owned());
            }
            for token in 0..sentence.len() {
                let tokens = if kind.labels_whole_text() {
                    sentence.all_tokens()
                } else {
                    TokenRange::of_token(token)
                };
                if let Some(label) = sentence.gold().label(token, layer) {
                    // A file does not say whether a text could have had several labels.
                    let value = corpus.labels(layer).name(label).replace("\\|", "|");
                    add(tokens, value);
                }
                if let Some(head) = sentence.gold().head(token).filter(|_| layer == LayerId::ARC) {
                    add(tokens, format!("head {}", head.0));
                }
            }
        }
    }
    // Most formats write nothing for these.
    facts.retain(|(.., value)| value != UNSET && value != "_");
    facts
}

fn remarks(corpus: &Corpus, place: impl Fn(usize, &Sentence, usize, LayerId) -> String) -> Facts {
    let mut facts = Facts::new();
    for (at, sentence) in corpus.sentences.iter().enumerate() {
        for remark in &sentence.remarks {
            let (layer, place) = (
                &corpus.layers[remark.layer],
                place(at, sentence, remark.token.into(), remark.layer),
            );
            let labels =
                remark.acceptable.iter().map(|&it| format!("accepts {}", layer.labels.name(it)));
            let flag = remark.debatable.then(|| "flag".to_owned());
            let all =
                remark.note.lines().map(|line| format!("note {line}")).chain(labels).chain(flag);
            facts.extend(all.map(|value| (layer.name.to_string(), place.clone(), value)));
        }
    }
    facts
}

/// A remark on spans is placed by its case, which only a project of the same annotators has.
fn facts(state: &Adjudication, has_same_cases: bool) -> [Facts; 2] {
    let corpus = adjudicated_corpus(state);
    let place = |at: usize, _: &Sentence, token: usize, layer: LayerId| {
        let is_exact = has_same_cases || !corpus.layers[layer].kind.lies_on_spans();
        letters_before(&corpus, at, if is_exact { token } else { 0 }).to_string()
    };
    [values(&corpus), remarks(&corpus, place)]
}

/// The labels that flags accept just because they stand. A format that cannot say “undecided”, or
/// that moves a flag, changes those.
fn accepted_as_standing(state: &Adjudication, has_same_cases: bool) -> Facts {
    use crate::adjudication::{Edit, Ruling};
    let unmarked =
        |(site, it): (_, &Ruling)| (site, Ruling { acceptable: Vec::new(), ..it.clone() });
    let mut bare = state.clone();
    bare.apply(&Edit::setting(state.rulings().iter().map(unmarked)));
    let [_, mut remarks] = facts(&bare, has_same_cases);
    remarks.retain(|(.., value)| value.starts_with("accepts "));
    remarks
}

fn assert_same(got: &Facts, expected: &Facts, what: &str) -> Result<(), TestCaseError> {
    prop_assert!(got == expected, "{what}: lost {:?}, gained {:?}", expected - got, got - expected);
    Ok(())
}

fn check(format: Format, project: &Project, fresh: &Path) -> Result<(), TestCaseError> {
    let (control, state) = (Control::default(), project.state());
    let kinds = || state.layers().with_labels().map(|layer| state.layers()[layer].kind);
    if format == Format::Brat && kinds().all(LayerKind::labels_whole_text) {
        return Ok(());
    }
    let beside = |name: &str| fresh.with_file_name(format!("{}-{name}", format.name()));
    let output = beside(&if format == Format::Brat {
        "out".into()
    } else {
        format!("out.{}", format.extension())
    });
    let export = Export {
        output: output.clone(),
        format: Some(format),
        by_document: false,
        disclosure: crate::formats::Disclosure::ALL,
    };
    let exported = export.run(&Input::of_project(project), &[], &control).unwrap().written.warnings;
    let fail = |error: anyhow::Error| TestCaseError::fail(format!("{format:?}: {error:#}"));
    let merged_into = |original: &Path, name: &str| {
        fs::copy(original, beside(name)).unwrap();
        merge(&beside(name), std::slice::from_ref(&output), &control).map_err(fail)
    };

    merged_into(project.path(), "own.adjudica")?;
    let after = open(&beside("own.adjudica"));
    prop_assert!(
        fs::read(after.path()).unwrap() == fs::read(project.path()).unwrap(),
        "{format:?} changed its own project"
    );

    let has_tags_as_spans = format.is_for_a_tool() && kinds().all(LayerKind::labels_each_token);
    let is_held = |(layer, ..): &(String, String, String)| {
        let kind = state.layers()[state.layers().with_name(layer).unwrap()].kind;
        match format {
            Format::Brat => kind.lies_on_spans() || layer == "tag" && has_tags_as_spans,
            Format::Doccano | Format::LabelStudio => {
                !kind.labels_each_token() || layer == "tag" && has_tags_as_spans
            }
            _ => true,
        }
    };
    let held =
        |facts: [Facts; 2]| facts.map(|it| it.into_iter().filter(is_held).collect::<Facts>());
    let said = merged_into(fresh, "fresh.adjudica")?.warnings.join("\n");
    let [mut values, remarks] = held(facts(open(&beside("fresh.adjudica")).state(), true));
    let [own_values, own_remarks] = held(facts(state, true));
    // A head that was decided to be a token of the version not picked is written as undecided.
    let has_head =
        |place: &String| own_values.iter().any(|it| it.1 == *place && it.2.starts_with("head"));
    values.retain(|(_, place, value)| !value.starts_with("head") || has_head(place));
    assert_same(&values, &own_values, &format!("{format:?} merged ({said})"))?;
    let comes_back = |got: &Facts, expected: &Facts, said: &str, how: &str| {
        let (mut got, mut expected) = (got.clone(), expected.clone());
        if format == Format::Brat {
            // brat has them on the spans that stand, with all notes on one line.
            if exported.iter().any(|line| line.contains("keeps flags and notes only on spans")) {
                return Ok(());
            }
            [got, expected] = [got, expected].map(|facts| {
                let words = |(.., value): (String, String, String)| {
                    let word = |word: &str| (String::new(), String::new(), word.to_owned());
                    value.split_whitespace().map(word).collect::<Vec<_>>()
                };
                facts.into_iter().flat_map(words).collect()
            });
        } else if said.contains("flags and notes in") {
            // Only an attribute can lose its place, when its span does not stand.
            expected.retain(|fact| fact.0 != "role" || got.contains(fact));
        }
        assert_same(&got, &expected, &format!("remarks of {format:?} {how} ({said})"))
    };
    let standing = accepted_as_standing(open(&beside("fresh.adjudica")).state(), true);
    comes_back(&(&remarks - &(&standing - &own_remarks)), &own_remarks, &said, "merged")?;

    // Beside labels on tokens, a file does not say which of its layers are on whole texts.
    if kinds().any(LayerKind::labels_each_token) && kinds().any(LayerKind::labels_whole_text) {
        return Ok(());
    }
    let options = ImportOptions { review: true, ..ImportOptions::default() };
    let files = Files::load(std::slice::from_ref(&output)).unwrap();
    let opened =
        Project::create(&beside("opened.adjudica"), files, &options, &control).map_err(fail)?;
    let said: String = opened.origin().warnings().iter().map(ToString::to_string).collect();
    // For a tool, tags are spans, and brat has no names for layers and few characters for labels.
    let as_written = |facts: Facts, are_remarks: bool| -> Facts {
        let fact = |(mut layer, mut place, mut value): (String, String, String)| {
            if let Some(nested) = layer.find("_nested") {
                layer.truncate(nested);
            }
            if has_tags_as_spans || format == Format::Brat && layer != "role" {
                layer.clear();
            }
            if has_tags_as_spans && are_remarks {
                place.clear();
            }
            if format == Format::Brat && !are_remarks {
                value.retain(|it| it.is_ascii_alphanumeric());
            }
            (layer, place, value)
        };
        facts.into_iter().map(fact).collect()
    };
    let ([values, remarks], [own_values, own_remarks]) =
        (facts(opened.state(), false), held(facts(state, false)));
    let (mut values, own_values) = (as_written(values, false), as_written(own_values, false));
    if format == Format::Jsonl {
        // Only one annotator's tokens are left, and where the other has none, their labels stand.
        let is_cut_one_way =
            |layer: &String| ["ner", "role", "mood", "topics"].contains(&layer.as_str());
        values.retain(|fact| is_cut_one_way(&fact.0) || own_values.contains(fact));
    }
    assert_same(&values, &own_values, &format!("{format:?} opened ({said})"))?;
    let [remarks, own_remarks, standing] =
        [remarks, own_remarks, accepted_as_standing(opened.state(), false)]
            .map(|it| as_written(it, true));
    comes_back(&(&remarks - &(&standing - &own_remarks)), &own_remarks, &said, "opened")
}

fn check_every_format(inputs: &Inputs, acts: &[Act]) -> Result<(), TestCaseError> {
    let (folder, project) =
        create_from(&inputs.each_ref().map(|(name, text)| (name.as_str(), text.as_str())));
    check_project(&folder, project, acts)
}

fn check_project(
    folder: &TempDir,
    mut project: Project,
    acts: &[Act],
) -> Result<(), TestCaseError> {
    let fresh = folder.path().join("fresh.adjudica");
    fs::copy(project.path(), &fresh).unwrap();
    work(&mut project, acts);
    Format::ALL.into_iter().try_for_each(|format| check(format, &project, &fresh))
}

fn labels() -> impl Strategy<Value = Labels> {
    Just(LABELS).prop_shuffle().prop_map(|[x, y, z, ..]| [x, y, z])
}

fn acts() -> impl Strategy<Value = Vec<Act>> {
    prop::collection::vec((0..10u8, 0..100usize, 0..42usize), 0..24)
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn exports_of_a_treebank_come_back(labels in labels(), acts in acts()) {
        check_every_format(&treebank(labels), &acts)?;
    }

    #[test]
    fn exports_of_spans_on_tokens_come_back(labels in labels(), acts in acts()) {
        check_every_format(&spans_on_tokens(labels), &acts)?;
    }

    #[test]
    fn exports_of_spans_in_texts_come_back(labels in labels(), acts in acts(), with_labels: bool) {
        check_every_format(&texts(labels, true, with_labels), &acts)?;
    }

    #[test]
    fn exports_of_trees_spans_and_labels_together_come_back(acts in acts()) {
        let folder = TempDir::new().unwrap();
        let project = Adjudicator::of_every_kind(folder.path()).open();
        check_project(&folder, project, &acts)?;
    }

    #[test]
    fn exports_of_labels_on_texts_come_back(labels in labels(), acts in acts()) {
        check_every_format(&texts(labels, false, true), &acts)?;
    }
}
