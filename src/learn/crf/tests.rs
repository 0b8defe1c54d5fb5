use std::sync::Arc;

use super::clusters::ClusterError;
use super::*;
use crate::control::Control;
use crate::corpus::LayerId;
use crate::corpus::testing::trees;
use crate::learn::Cost;

/// Tokens are written `word/TAG/_/label`.
fn data(lines: &[&str], task: SpanTask, clusters: &str) -> Arc<Data> {
    let corpus = trees(&[lines]);
    let text = CrfText { corpus: &corpus, tags: &given_tags(&corpus, LayerId::TAG) };
    Arc::new(Data::new(text, LayerId::ARC, task, Arc::new(clusters.parse().unwrap())).unwrap())
}

fn trained(data: &Arc<Data>, cost: &Cost, seed: u64, sentences: Option<&[usize]>) -> Model {
    let settings = Settings { learning_rate: 0.03, ..Settings::default() };
    let mut trainer = Trainer::new(data.clone(), &settings, cost, seed, sentences);
    (0..30).for_each(|_| trainer.epoch(&Control::default()).unwrap());
    trainer.model()
}

fn labels(model: &Model, line: &str) -> String {
    let corpus = trees(&[&[line]]);
    let text = CrfText { corpus: &corpus, tags: &given_tags(&corpus, LayerId::TAG) };
    let labels = model.predict(text, &Control::default()).unwrap();
    Vec::from_iter(labels[0].iter().map(|label| model.labels()[label.index()].as_str())).join(" ")
}

const CHUNKS: [&str; 3] = [
    "the/D/_/B-NP dog/N/_/I-NP barks/V/_/B-VP",
    "eat/V/_/B-VP a/D/_/B-NP pie/N/_/I-NP",
    "a/D/_/_ cat/N/_/I-NP sleeps/V/_/_",
];

#[test]
fn the_supplied_tags_decide_the_chunks_of_unknown_words() {
    let model = trained(&data(&CHUNKS, SpanTask::Chunking, ""), &Cost::default(), 1, None);
    assert_eq!(labels(&model, "x/D y/N z/V"), "B-NP I-NP B-VP");
    assert_eq!(labels(&model, "x/V y/D z/N"), "B-VP B-NP I-NP");
}

#[test]
fn clusters_carry_a_label_to_words_never_seen() {
    let text = ["Oslo/N/_/B-place", "Mary/N/_/B-person"];
    let clusters = "0010\toslo\t9\n0010\tkyiv\t4\n\n1100 Mary\n1100 Jeff\n";
    let model = trained(&data(&text, SpanTask::Ner, clusters), &Cost::default(), 1, None);
    assert_eq!([labels(&model, "Kyiv/N"), labels(&model, "Jeff/N")], ["B-place", "B-person"]);
    assert_eq!("01 a\nb 10".parse::<Clusters>(), Err(ClusterError { line: 2 }));
}

#[test]
fn repeats_and_the_cost_decide_an_ambiguous_word() {
    let data = data(&["up/P/_/B-PP", "up/P/_/B-PRT"], SpanTask::Chunking, "");
    assert_eq!(labels(&trained(&data, &Cost::default(), 1, Some(&[0, 0, 1])), "up/P"), "B-PP");
    assert_eq!(labels(&trained(&data, &Cost::default(), 1, Some(&[0, 1, 1])), "up/P"), "B-PRT");
    for dear in ["B-PP", "B-PRT"] {
        let gamma = |gold: &str, _: &str| f32::from(gold == dear);
        let cost = Cost::from_fn(vec!["B-PP".into(), "B-PRT".into()], gamma);
        assert_eq!(labels(&trained(&data, &cost, 1, None), "up/P"), dear);
    }
}

#[test]
fn a_seed_fixes_the_model() {
    let train =
        |seed| trained(&data(&CHUNKS, SpanTask::Ner, "01 dog"), &Cost::default(), seed, None);
    assert_ne!(train(1), train(2));
    assert_eq!(train(1), train(1));
}
