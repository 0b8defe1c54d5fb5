//! Spans and labels of whole texts, written and read again.

use serde_json::{Value, json};

use super::labelled_texts::{show_layer, texts};
use super::*;
use crate::corpus::{MAX_SENTENCE_TOKENS, Remark, SpanColumn, TokenRange};

const TWEET: &str = "=🔥 at the\nBank of Oslo, \"again\" ";

fn span(label: &str, start: usize, end: usize) -> Value {
    json!({"from_name": "ner", "to_name": "t", "type": "labels", "value": {"start": start, "end": end, "labels": [label]}})
}

/// One annotator's Label Studio export. Its last text is too long for one sentence.
fn corpus(with_labels: bool) -> Corpus {
    let long = format!("{}🔥 Oslo", "so on. ".repeat(MAX_SENTENCE_TOKENS / 3 + 1));
    let end = long.chars().count();
    let task = |id: u32, text: &str, mut results: Vec<Value>, moods: &[&str]| {
        if with_labels {
            results.push(json!({"from_name": "mood", "to_name": "t", "type": "choices", "value": {"choices": moods}}));
            results.push(json!({"from_name": "stars", "to_name": "t", "type": "rating", "value": {"rating": id % 5}}));
        }
        json!({"id": id, "data": {"body": text, "year": 2020}, "annotations": [{"result": results}]})
    };
    let tasks = json!([
        task(
            41,
            TWEET,
            vec![span("ORG", 6, 22), span("LOC", 18, 22), span("GPE", 18, 22), span("MOOD", 1, 2)],
            &["glad", "a|b"]
        ),
        task(47, "nothing to mark here", vec![], &[]),
        task(48, &long, vec![span("LOC", end - 4, end), span("X", 0, 2)], &["glad"]),
    ]);
    read_alone("t.json", tasks.to_string())
}

fn read_back(corpus: &Corpus, format: Format) -> Corpus {
    read_alone(&format!("t.{}", format.extension()), write(corpus, format).unwrap())
}

/// Each sentence's id, text and result.
fn results(corpus: &Corpus) -> Vec<(Option<&str>, &str, Vec<String>)> {
    let layers = |sentence: &Sentence| {
        let shown = |layer: LayerId| {
            let values = show_layer(corpus, sentence, sentence.gold(), layer)?;
            Some(format!("{}: {values}", corpus.layers[layer].name))
        };
        corpus.layers.with_labels().filter_map(shown).sorted().collect()
    };
    corpus
        .sentences
        .iter()
        .zip(texts(corpus))
        .map(|(sentence, text)| (sentence.id.as_deref(), text, layers(sentence)))
        .collect()
}

/// With a gap, an undecided label and a remark in its first text.
fn half_decided(with_labels: bool) -> Corpus {
    let mut corpus = corpus(with_labels);
    let (ner, mood) = (corpus.layers.with_name("ner").unwrap(), corpus.layers.with_name("mood"));
    let sentence = &mut corpus.sentences[0];
    let kept = sentence.gold().spans(ner).unwrap().spans()[..1].to_vec();
    let gap = TokenRange::new(3..7);
    sentence.result_mut().set_spans(ner, SpanColumn::new(kept).with_gaps(vec![gap]));
    if let Some(mood) = mood {
        sentence.result_mut().set_text_label(mood, None);
    }
    sentence.remarks.push(Remark {
        token: 3,
        layer: ner,
        debatable: true,
        acceptable: Vec::new(),
        note: "ask Ben".into(),
    });
    corpus
}

const BY_TEXT: [Format; 5] =
    [Format::Csv, Format::Xlsx, Format::Jsonl, Format::Doccano, Format::LabelStudio];

#[test]
fn every_format_of_texts_reads_back_unchanged() {
    for corpus in [corpus(false), corpus(true), half_decided(false), half_decided(true)] {
        assert!(corpus.sentences[3].written.as_ref().unwrap().continues_previous);
        for format in BY_TEXT {
            let (again, expected) = (read_back(&corpus, format), results(&corpus));
            let again = results(&again);
            assert_eq!(again[..2], expected[..2], "{format:?}");
            assert!(again == expected, "{format:?} differs in the long text");
        }
    }
}

#[test]
fn label_studio_gets_back_its_ids_data_and_form() {
    let tasks: Value =
        serde_json::from_slice(&write(&corpus(true), Format::LabelStudio).unwrap()).unwrap();
    assert_eq!(
        (&tasks[0]["id"], &tasks[0]["data"]),
        (&json!(41), &json!({"body": TWEET, "year": 2020}))
    );
    let results = tasks[0]["annotations"][0]["result"].as_array().unwrap();
    let has = |kind: &str, value: Value| {
        results.iter().any(|it| it["type"] == kind && it["to_name"] == "t" && it["value"] == value)
    };
    assert!(has("rating", json!({"rating": 1})));
    assert!(has("labels", json!({"start": 18, "end": 22, "text": "Oslo", "labels": ["LOC"]})));
}

#[test]
fn doccano_gets_utf16_offsets_and_its_own_file_again() {
    let file = "{\"id\":5,\"text\":\"🔥 in Oslo\",\"label\":[[6,10,\"LOC\"]],\"year\":2020}\n";
    assert_eq!(written(&read_alone("t.jsonl", file), Format::Doccano), file);
}

#[test]
fn what_is_undecided_is_marked_and_announced_in_every_format() {
    let corpus = half_decided(true);
    let marks = [
        (Format::Tsv, "Bank\t_"),
        (Format::Tsv, "# mood = UNDECIDED"),
        (Format::Conllu, "ner=_"),
        (Format::Csv, "UNDECIDED"),
        (Format::Jsonl, "\"mood\":null"),
        (Format::Doccano, "\"cats\":[\"UNDECIDED\"]"),
        (Format::LabelStudio, "\"undecided\":[\"ner\",\"mood\"]"),
    ];
    for (format, mark) in marks {
        let file = written(&corpus, format);
        assert!(file.contains(mark) && file.contains("Ben"), "{format:?} lacks {mark} or the note");
        let notes = notes_on_export(&corpus, format).join("\n");
        assert_says(&notes, "undecided spans are written");
        assert_says(&notes, "undecided labels are written");
    }
    assert!(notes_on_export(&self::corpus(true), Format::Jsonl).is_empty());
}

#[test]
fn brat_reads_back_unchanged() {
    for corpus in [corpus(false), half_decided(false)] {
        let files = brat_files(&corpus).unwrap();
        let copy_of = |annotator: &'static str| {
            let data = files.iter().filter(|(name, _)| !name.ends_with(".conf"));
            data.map(move |(name, bytes)| Source::new(format!("{annotator}/{name}"), bytes))
        };
        let again =
            try_import(&copy_of("anna").chain(copy_of("ben")).collect::<Vec<_>>()).unwrap().corpus;
        assert!(texts(&again).concat() == texts(&corpus).concat());
        assert!(
            brat_files(&again)
                .unwrap()
                .iter()
                .map(|file| &file.0)
                .eq(files.iter().map(|file| &file.0))
        );
        let spans = |corpus: &Corpus| -> String {
            let layer = corpus.layers.with_labels().next().unwrap();
            let shown = corpus
                .sentences
                .iter()
                .filter_map(|sentence| show_layer(corpus, sentence, sentence.gold(), layer));
            shown.collect::<String>().split('[').sorted().join("[")
        };
        assert_eq!(spans(&again), spans(&corpus));
    }
}

#[test]
fn brat_gets_a_pair_of_files_for_each_text() {
    let corpus = half_decided(true);
    let files = brat_files(&corpus).unwrap();
    let content = |name: &str| {
        std::str::from_utf8(&files.iter().find(|file| file.0 == name).unwrap().1).unwrap()
    };
    assert_eq!(content("41.txt"), TWEET);
    let expected = "T1\tMOOD 1 2\t🔥\nT2\tUNDECIDED 6 9;10 22\tthe Bank of Oslo\nA2\tDebatable T2\n#2\tAnnotatorNotes T2\task Ben\n";
    assert_eq!((content("41.ann"), content("47.ann")), (expected, ""));
    assert_says(
        &notes_on_export(&corpus, Format::Brat).join("\n"),
        "no place for it: the layer mood, stars",
    );
}

#[test]
fn nested_spans_get_further_columns_of_tags() {
    let corpus = corpus(false);
    let file = written(&corpus, Format::Tsv);
    assert!(file.starts_with("token\tner\tner_nested2\tner_nested3\n"));
    assert!(file.contains("of\tI-ORG\tO\tO\nOslo\tI-ORG\tB-"));
    assert_says(&notes_on_export(&corpus, Format::Tsv).join("\n"), "spans of ner overlap");
    let copies = ["anna.tsv", "ben.tsv"].map(|name| Source::new(name, &file));
    assert_eq!(try_import(&copies).unwrap().corpus.annotators, ["anna", "ben"]);
}

#[test]
fn labels_of_whole_texts_are_a_column_each_under_their_own_names() {
    let table = "id,text,rating,stance\n7,\"@you it rained\nall day\",-1,for\n9,what a fine morning,2,against\n";
    let corpus = read_alone("t.csv", table);
    assert_eq!(written(&corpus, Format::Csv), table.replace("@you", "'@you"));
    for format in BY_TEXT.into_iter().chain([Format::Tsv]) {
        assert_eq!(results(&read_back(&corpus, format)), results(&corpus), "{format:?}");
    }
}
