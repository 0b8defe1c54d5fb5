//! Precision, recall and F1 of chunks and named entities, as conlleval counts them.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct SpanCounts {
    pub gold: u32,
    pub predicted: u32,
    /// Predicted with the gold start, end and type.
    pub right: u32,
}

impl SpanCounts {
    pub fn precision(self) -> Option<f64> {
        share(self.right, self.predicted)
    }

    pub fn recall(self) -> Option<f64> {
        share(self.right, self.gold)
    }

    pub fn f1(self) -> Option<f64> {
        share(2 * self.right, self.gold + self.predicted)
    }
}

fn share(count: u32, whole: u32) -> Option<f64> {
    if whole == 0 { None } else { Some(f64::from(count) / f64::from(whole)) }
}

/// Case is ignored, so that `b-np` in one corpus is `B-NP` in another.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct SpanScores {
    pub overall: SpanCounts,
    /// Under the type in capitals.
    pub by_type: BTreeMap<String, SpanCounts>,
}

impl SpanScores {
    /// Adds one sentence: each token's gold and predicted label, in any of the IOB and IOBES
    /// schemes. A token without a gold label is outside every span, whatever was predicted.
    pub fn add<'a>(&mut self, tokens: impl IntoIterator<Item = (Option<&'a str>, &'a str)>) {
        let scored = tokens.into_iter().map(|(gold, predicted)| match gold {
            Some(gold) => (gold, predicted),
            None => ("O", "O"),
        });
        let (gold, predicted): (Vec<_>, Vec<_>) = scored.unzip();
        let (gold, predicted) = (spans(&gold), spans(&predicted));
        for span in &gold {
            self.count(span, |counts| counts.gold += 1);
        }
        for span in &predicted {
            let twin = gold.binary_search_by_key(&span.tokens.start, |it| it.tokens.start);
            let right = twin.is_ok_and(|twin| gold[twin] == *span);
            self.count(span, |counts| {
                counts.predicted += 1;
                counts.right += u32::from(right);
            });
        }
    }

    fn count(&mut self, span: &Chunk, add: impl Fn(&mut SpanCounts)) {
        add(&mut self.overall);
        add(self.by_type.entry(span.kind.clone()).or_default());
    }
}

#[derive(Debug, PartialEq)]
struct Chunk {
    tokens: Range<usize>,
    kind: String,
}

/// An `I` that continues nothing begins a span. A label with no prefix is an `I` of that type.
fn spans(labels: &[&str]) -> Vec<Chunk> {
    let mut spans: Vec<Chunk> = Vec::new();
    let mut open = false;
    for (token, label) in labels.iter().enumerate() {
        let label = label.to_uppercase();
        let (prefix, kind) = match label.split_once('-') {
            Some(parts @ ("B" | "I" | "E" | "S", _)) => parts,
            None if matches!(&*label, "B" | "I" | "E" | "S" | "O") => (&*label, "_"),
            _ => ("I", &*label),
        };
        match (prefix, spans.last_mut()) {
            ("O", _) => {}
            ("I" | "E", Some(last)) if open && last.kind == kind => last.tokens.end += 1,
            _ => spans.push(Chunk { tokens: token..token + 1, kind: kind.to_owned() }),
        }
        open = matches!(prefix, "B" | "I");
    }
    spans
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::control::Control;
    use crate::corpus::LayerId;
    use crate::corpus::testing::public_corpus;
    use crate::formats::{Holds, ImportOptions, Source, read_labelled};
    use crate::learn::{Cost, crf};

    const GOLD: [&str; 3] = [
        "B-NP I-NP B-VP O B-NP B-NP I-NP",
        "I-NP I-NP I-VP B-PP I-NP O I-geo-loc",
        "S-NP B-VP E-VP I-VP E-NP",
    ];
    const PREDICTED: [&str; 3] = [
        "B-NP I-NP B-VP I-VP B-NP I-NP I-NP",
        "B-NP I-NP B-VP B-ADVP B-NP O B-geo-loc",
        "B-NP B-VP I-VP B-VP S-NP",
    ];

    fn scores(gold: &[impl AsRef<str>], predicted: &[&str]) -> SpanScores {
        let mut scores = SpanScores::default();
        for (gold, predicted) in gold.iter().zip(predicted) {
            let gold =
                gold.as_ref().split(' ').map(|label| if label == "_" { None } else { Some(label) });
            scores.add(gold.zip(predicted.split(' ')));
        }
        scores
    }

    #[test]
    fn scores_match_seqeval_overall_and_by_type() {
        let SpanScores { overall, by_type } = scores(&GOLD, &PREDICTED);
        let seqeval = [
            (overall, [0.75, 0.692_307_692, 0.72]),
            (by_type["NP"], [0.833_333_333, 0.714_285_714, 0.769_230_769]),
            (by_type["VP"], [0.75, 0.75, 0.75]),
            (by_type["GEO-LOC"], [1.0, 1.0, 1.0]),
        ];
        for (counts, expected) in seqeval {
            let found = [counts.precision(), counts.recall(), counts.f1()].map(Option::unwrap);
            assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-8), "{counts:?}");
        }
        assert_eq!((by_type["PP"].precision(), by_type["PP"].f1()), (None, Some(0.0)));
        assert_eq!((by_type["ADVP"].recall(), by_type["ADVP"].f1()), (None, Some(0.0)));
    }

    #[test]
    fn lower_case_labels_score_the_same() {
        assert_eq!(scores(&GOLD.map(str::to_lowercase), &PREDICTED), scores(&GOLD, &PREDICTED));
    }

    #[test]
    fn a_token_without_a_gold_label_is_not_scored() {
        let counts = scores(&["B-NP _ O"], &["B-NP B-VP O"]).overall;
        assert_eq!(counts, SpanCounts { gold: 1, predicted: 1, right: 1 });
    }

    #[test]
    #[ignore = "needs the public corpora"]
    fn the_crf_reaches_an_f1_of_93_5_on_conll_2000_with_the_given_tags() {
        let mut options = ImportOptions::default();
        options.every_file.columns = Some(vec![Holds::Token, Holds::Tag, Holds::FineTag]);
        let [train, test] = ["train", "test"].map(|name| {
            let path = public_corpus(&format!("downstream/conll2000-{name}.txt"));
            read_labelled(&Source::read(&path).unwrap(), &options).unwrap().corpus
        });
        let text = crf::CrfText { corpus: &train, tags: &crf::given_tags(&train, LayerId::TAG) };
        let data = crf::Data::new(text, LayerId::XPOS, crf::SpanTask::Chunking, Arc::default());
        let (settings, control) = (crf::Settings::default(), Control::default());
        let mut trainer =
            crf::Trainer::new(Arc::new(data.unwrap()), &settings, &Cost::default(), 1, None);
        (0..settings.epochs).for_each(|_| trainer.epoch(&control).unwrap());

        let model = trainer.model();
        let text = crf::CrfText { corpus: &test, tags: &crf::given_tags(&test, LayerId::TAG) };
        let predicted = model.predict(text, &control).unwrap();
        let mut scores = SpanScores::default();
        for (gold, predicted) in crf::given_tags(&test, LayerId::XPOS).into_iter().zip(predicted) {
            let predicted = predicted.into_iter().map(|label| &*model.labels()[label.index()]);
            scores.add(gold.into_iter().map(Some).zip(predicted));
        }
        assert_eq!(scores.overall.gold, 23_852);
        assert!(scores.overall.f1().unwrap() >= 0.935, "{:?}", scores.overall.f1());
    }
}
