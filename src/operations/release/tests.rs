use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use serde_json::{Value, json};
use tempfile::TempDir;

use super::*;
use crate::adjudication::testing::{note, tag, typed};
use crate::adjudication::{Intent, Method};
use crate::corpus::testing::seeded;
use crate::formats::{Disclosure, Source};
use crate::operations::export::Export;
use crate::project::{Files, Project, stamp_now};

const ALL_IN_TRAIN: &str = "100/0/0";

struct Fixture {
    folder: TempDir,
    project: Project,
}

struct Released {
    files: BTreeMap<String, String>,
    warnings: String,
}

impl Released {
    fn lines(&self, file: &str) -> Vec<Value> {
        self.files[file].lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    fn everything(&self) -> String {
        format!("{:?}", self.files).to_lowercase()
    }
}

impl Fixture {
    fn of(files: &[(&str, &str)]) -> Self {
        let folder = TempDir::new().unwrap();
        let sources = files.iter().map(|&(name, text)| Source::new(name, text)).collect();
        let (path, files) =
            (folder.path().join("anna.adjudica"), Files { sources, ..Files::default() });
        let project = Project::create(&path, files, &Default::default(), &Control::default());
        Self { folder, project: project.unwrap() }
    }

    fn decide(&mut self, intent: Intent, method: Method) {
        self.project.carry_out(&[intent], &stamp_now("Judith", method)).unwrap();
    }

    fn release(&self, mut options: ReleaseOptions) -> Result<Released> {
        options.splitting.shares = ALL_IN_TRAIN.parse().unwrap();
        let (folder, input) = (self.folder.path().join("out"), Input::of_project(&self.project));
        let written =
            Release { folder: folder.clone(), options }.run(&input, &[], &Control::default())?;
        let read = |entry: fs::DirEntry| {
            (entry.file_name().into_string().unwrap(), fs::read_to_string(entry.path()).unwrap())
        };
        let files = fs::read_dir(folder)?.flatten().map(read).collect();
        Ok(Released { files, warnings: written.warnings.join("\n") })
    }

    fn export(&self, format: Format, disclosure: Disclosure) -> (String, Vec<String>) {
        let output = self.folder.path().join("export");
        let export =
            Export { output: output.clone(), format: Some(format), by_document: false, disclosure };
        let exported = export.run(&Input::of_project(&self.project), &[], &Control::default());
        (fs::read_to_string(output).unwrap(), exported.unwrap().written.warnings)
    }
}

fn tweets() -> Fixture {
    let tagged = |tag: &str| format!("@user\tX\nup\t{tag}\n\nred\t{tag}\ncar\t{tag}\nout\t{tag}\n");
    Fixture::of(&[("anna.tsv", &tagged("PRT")), ("bengt.tsv", &tagged("ADP"))])
}

fn treebank() -> Fixture {
    let tree = |name: &str, tag: &str| {
        format!(
            "# newdoc id = {name}_week1\n# newpar id = {name}-p1\n# sent_id = {name}-1\n# annotator = 4711\n# timestamp = 4711\n\
             # checked = {name}2\n# hmm, a secret\n# comment = secret\n# genre = blog\n# text = Go up\n\
             1\tGo\tgo\tVERB\t_\t_\t0\troot\t_\tNote=secret|Gloss=go|CheckedBy=4711\n\
             2\tup\tup\t{tag}\t_\t_\t1\tadvmod\t_\tSrc=ask\\sJudith|ArcNote=secret|{name}Tag=X\n\n"
        )
    };
    let mut fixture = Fixture::of(&[
        ("anna.conllu", &tree("anna", "ADV")),
        ("bengt.conllu", &tree("anna", "ADP")),
    ]);
    fixture.decide(typed(tag(0, 1), "ADV"), Method::Single);
    fixture.decide(note(tag(0, 1), "a secret of Bengt"), Method::Single);
    fixture
}

#[test]
fn the_gold_the_votes_and_the_card_tell_what_happened_at_each_token() {
    let mut fixture = tweets();
    fixture.decide(typed(tag(0, 1), "PRT"), Method::Single);
    fixture.decide(typed(tag(1, 0), "ADJ"), Method::Rule);
    fixture.decide(typed(tag(1, 1), "NOUN"), Method::Model);
    let released = fixture.release(ReleaseOptions::default()).unwrap();
    assert_eq!(
        released.lines("train.jsonl")[1],
        json!({"id": "2", "tokens": ["red", "car", "out"], "tags": ["ADJ", "NOUN", null]})
    );
    let votes: Vec<&str> = released.files["votes-tag.csv"].lines().collect();
    assert_eq!(
        votes[..2],
        ["split,id,start,end,text,gold,annotator-1,annotator-2", "train,1,0,1,@user,X,X,X"]
    );
    let soft = &released.lines("soft-labels-tag.jsonl")[1];
    assert_eq!((&soft["labels"], &soft["shares"]), (&json!(["ADP", "PRT"]), &json!([0.5, 0.5])));
    assert!(released.files["README.md"].contains("| tag | 1 | 0 | 1 | 0 | 1 | 1 | 1 |"));
    assert!(released.files["README.md"].contains("| tag | 5 | raw agreement | 0.200 |"));
    assert!(released.warnings.contains("1 open case"));
}

#[test]
fn names_and_notes_are_nowhere_unless_they_are_asked_for() {
    let release = |format, names, notes| {
        let disclosure = Disclosure { names, notes };
        let options = ReleaseOptions { format: Some(format), disclosure, ..Default::default() };
        treebank().release(options).unwrap().everything()
    };
    let has_names =
        |all: &str| ["anna", "bengt", "judith", "4711"].iter().any(|it| all.contains(it));
    for format in [Format::Conllu, Format::ConlluPlus, Format::Jsonl, Format::Csv, Format::Tsv] {
        for all in
            [release(format, false, false), treebank().export(format, Disclosure::default()).0]
        {
            assert!(!has_names(&all.to_lowercase()) && !all.contains("secret"), "{all}");
        }
    }
    let plain = release(Format::Conllu, false, false);
    assert!(
        plain.contains("# genre = blog")
            && plain.contains("gloss=go")
            && plain.contains("# newpar")
    );
    let with_notes = release(Format::Conllu, false, true);
    assert!(
        with_notes.contains("a secret of [a colleague]") && !has_names(&with_notes),
        "{with_notes}"
    );
    let with_names = release(Format::Conllu, true, false);
    assert!(with_names.contains("gold,anna,bengt") && with_names.contains("by judith"));
    assert!(!with_names.contains("secret"));
    assert!(treebank().export(Format::Jsonl, Disclosure::ALL).0.contains("a secret of Bengt"));
}

#[test]
fn a_pseudonym_does_not_follow_from_the_order_of_the_names() {
    let votes = |first: &str, second: &str| {
        let file = |tag: &str| format!("a\tX\nb\tY\nup\t{tag}\n\nc\t{tag}\n");
        let mut corpus = result::adjudicated_corpus(
            Fixture::of(&[("anna.tsv", &file(first)), ("bengt.tsv", &file(second))])
                .project
                .state(),
        );
        Disclosure::default().apply(&mut corpus, &[]);
        corpus.sentences[1].annotations[0].labels.clone()
    };
    assert_eq!(votes("X", "Y"), votes("Y", "X"));
}

#[test]
fn ratings_get_means_and_tweets_can_be_left_out() {
    let row = |at: u64| {
        let (id, rating) = (1_300_000_000_000 + at * 7919, 1 + at * at % 7 % 3);
        format!("{id},The tweet number {at} of all,{rating},{}\n", rating + u64::from(at == 0))
    };
    let table = format!("tweet_id,text,anna,bengt\n{}", (0..30).map(row).collect::<String>());
    for format in [Format::Jsonl, Format::Csv] {
        let options =
            ReleaseOptions { without_texts: true, format: Some(format), ..Default::default() };
        let released = Fixture::of(&[("ratings.csv", &table)]).release(options).unwrap();
        assert!(!released.everything().contains("tweet number"));
        let soft = released.files.keys().find(|name| name.starts_with("soft")).unwrap();
        let first = &released.lines(soft)[0];
        assert_eq!((&first["id"], &first["mean"]), (&json!("1300000000000"), &json!(1.5)));
    }
    let refusal = tweets().release(ReleaseOptions { without_texts: true, ..Default::default() });
    assert!(refusal.err().unwrap().to_string().contains("an id of its own"));
}

#[test]
fn each_span_that_anyone_marked_is_an_item_at_its_characters() {
    let line = |end: usize| {
        format!("{}\n", json!({"id": 1, "text": "Så går Kim Lee", "label": [[7, end, "PER"]]}))
    };
    let fixture = Fixture::of(&[("anna.jsonl", &line(10)), ("bengt.jsonl", &line(14))]);
    let disclosure = Disclosure::ALL;
    let released = fixture.release(ReleaseOptions { disclosure, ..Default::default() }).unwrap();
    let votes: Vec<&str> = released.files["votes-entities.csv"].lines().skip(1).collect();
    assert_eq!(votes, ["train,1,7,10,Kim,,PER,O", "train,1,7,14,Kim Lee,,O,PER"]);
    assert_eq!(
        released.lines("train.jsonl")[0]["entities"],
        json!([{"start": 7, "end": 14, "label": null}])
    );
}

#[test]
fn an_export_tells_of_its_apostrophes_and_a_release_has_none() {
    let (text, warnings) = tweets().export(Format::Csv, Disclosure::ALL);
    assert!(
        text.contains("'@user") && warnings.iter().any(|it| it.contains("1 cell written with '"))
    );
    let released =
        tweets().release(ReleaseOptions { format: Some(Format::Csv), ..Default::default() });
    assert!(released.unwrap().files["train.csv"].contains(",@user,"));
}

#[test]
fn what_else_is_in_the_folder_is_named_and_never_lost() {
    let fixture = tweets();
    fixture.release(ReleaseOptions { format: Some(Format::Csv), ..Default::default() }).unwrap();
    assert!(
        fixture
            .release(ReleaseOptions::default())
            .unwrap()
            .warnings
            .ends_with("release: train.csv")
    );
    fs::write(fixture.folder.path().join("out/README.md"), "Mine").unwrap();
    assert!(fixture.release(ReleaseOptions::default()).is_err());
}

fn corpus_of(texts: impl IntoIterator<Item = (Option<u8>, String)>) -> Corpus {
    let sentence = |(document, text): (Option<u8>, String)| Sentence {
        document: document.map(|number| number.to_string().into()),
        forms: text.split(' ').map(Into::into).collect(),
        ..Sentence::default()
    };
    Corpus { sentences: texts.into_iter().map(sentence).collect(), ..Corpus::default() }
}

#[test]
fn splits_have_their_shares_and_follow_the_seed() {
    let corpus = corpus_of((0..200).map(|at| (None, format!("tweet {at}"))));
    let assign = |seed| Splitting { seed, ..Splitting::default() }.assign(&corpus);
    assert_eq!(assign(1).into_iter().counts(), [(0, 160), (1, 20), (2, 20)].into());
    assert!(assign(1) == assign(1) && assign(1) != assign(2));
    assert!(Splitting::default().warning(&assign(1)).is_none());
    assert!(Splitting::default().warning(&[0; 9]).is_some());
    for wrong in ["80/20", "80/10/20", "a/b/c", "200/100/56"] {
        assert!(wrong.parse::<Shares>().is_err());
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn documents_and_identical_texts_stay_together(
        texts in prop::collection::vec((prop::option::of(0..30u8), 0..90u8, any::<bool>()), 20..60),
        seed: u64,
    ) {
        let wording = |text, is_retweet| if is_retweet { format!("RT @a : Text {text}") } else { format!("text {text}") };
        let corpus = corpus_of(texts.iter().map(|&(document, text, is_retweet)| (document, wording(text, is_retweet))));
        let splits = Splitting { seed, shares: "50/0/50".parse().unwrap(), keeps_documents: true }.assign(&corpus);
        for [(one, split), (other, other_split)] in texts.iter().zip(&splits).array_combinations() {
            let belong_together = one.1 == other.1 || one.0.is_some() && one.0 == other.0;
            prop_assert!(!belong_together || split == other_split);
        }
        prop_assert_eq!(BTreeSet::from_iter(splits), [0, 2].into());
    }
}
