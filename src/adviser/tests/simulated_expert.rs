//! An expert who knows the gold decides what the adviser asks. benches/adviser.py has the whole curves.

use itertools::Itertools;

use super::spans::{Found, f1, merged_spans};
use super::*;
use crate::adjudication::{AdviserSetup, Choice, Reference};
use crate::corpus::testing::public_corpus;
use crate::corpus::{Span, TokenRange, bio};
use crate::formats::read_labelled_files;
use crate::project::Files;

const BATCH: usize = 25;

struct Expert {
    state: Adjudication,
    advice: Advice,
    /// By sentence. A tag is a span of one word.
    gold: Vec<Vec<Span>>,
}

impl Expert {
    fn new(votes: &str, gold: &str, setup: AdviserSetup) -> Self {
        let load = |name| Files::load(&[public_corpus(name)]).unwrap().sources;
        let mut state = imported(&load(votes));
        state.set_adviser_setup(setup);
        let (layer, mut by_sentence) = (state.cases.layers[0], Vec::new());
        let texts = load(gold).into_iter().sorted_by(|one, other| one.name.cmp(&other.name));
        let text =
            texts.map(|source| String::from_utf8_lossy(&source.bytes).into_owned()).join("\n\n");
        for lines in text.split("\n\n").filter(|lines| !lines.trim().is_empty()) {
            let tags = lines.lines().filter_map(|line| Some(line.rsplit_once('\t')?.1));
            let labelled = if layer == LayerId::TAG {
                (0..).map(TokenRange::of_token).zip(tags).collect()
            } else {
                bio::spans_in(tags)
            };
            let span = |(tokens, name)| Span { tokens, label: state.intern(layer, name).unwrap() };
            by_sentence.push(labelled.into_iter().map(span).collect());
        }
        assert_eq!(by_sentence.len(), state.corpus.sentences.len());
        Self { advice: advice(&state), state, gold: by_sentence }
    }

    fn truth(&self, site: Site) -> Choice {
        let spans = &self.gold[site.sentence.index()];
        if site.layer == LayerId::TAG {
            return Choice::Label(spans[site.first_token()].label);
        }
        Choice::of_spans(spans.iter().copied().filter(|span| span.tokens.overlaps(site.tokens())))
    }

    fn decide(&mut self, count: usize) {
        for _ in 0..count / BATCH {
            for (site, _) in self.advice.most_to_learn(&self.state, None).into_iter().take(BATCH) {
                let intent = Intent::Choose(vec![(site, self.truth(site))]);
                carry_out(&mut self.state, &[intent], Method::Single);
            }
            self.advice =
                Advice::fit(&self.state, Some(&self.advice), &Control::default()).unwrap();
        }
    }

    fn proposal(&self) -> ModelProposal {
        ModelProposal::new(Arc::clone(&self.advice.estimates), 0.0, Reach::AlsoAgreed)
    }

    fn merged(&self) -> Adjudication {
        let mut merged = self.state.clone();
        carry_out(&mut merged, &self.proposal().intents(&self.state), Method::Model);
        merged
    }

    fn percent_right(&self, sites: &[Site]) -> f64 {
        let merged = self.merged();
        let right =
            sites.iter().filter(|&&site| merged.standing(site).whole() == Some(self.truth(site)));
        100.0 * right.count() as f64 / sites.len() as f64
    }

    fn accuracy(&self) -> f64 {
        self.percent_right(
            &self.advice.estimates.sites(LayerId::TAG).map(|(site, _)| site).collect_vec(),
        )
    }

    fn f1_of(&self, found: &[Found]) -> f64 {
        let labels = self.state.labels(self.state.cases.layers[0]);
        let mut gold = Vec::new();
        for (sentence, spans) in self.gold.iter().enumerate() {
            gold.extend(
                spans
                    .iter()
                    .map(|span| (sentence, span.tokens, labels.name(span.label).to_owned())),
            );
        }
        f1(found, &gold)
    }
}

fn on_the_tweets(setup: AdviserSetup) -> Expert {
    Expert::new("crowd/tweets-pos/votes.tsv", "crowd/tweets-pos/gold.tsv", setup)
}

#[test]
#[ignore = "needs the public corpora"]
fn the_tweets_gain_far_more_than_is_decided_and_the_confidence_comes_to_be_calibrated() {
    let mut expert = on_the_tweets(AdviserSetup::default());
    expert.decide(250);
    assert!(expert.accuracy() >= 86.5);
    expert.decide(750);
    assert!(expert.accuracy() >= 90.0);

    let mut decisions = expert.proposal().decisions;
    decisions.retain(|(_, it)| it.confidence.is_calibrated);
    let claimed: f64 =
        decisions.iter().map(|(_, it)| 100.0 * f64::from(it.confidence.probability)).sum();
    let right = expert.percent_right(&decisions.iter().map(|&(site, _)| site).collect_vec());
    assert!(decisions.len() > 5000 && (claimed / decisions.len() as f64 - right).abs() < 5.0);
}

#[test]
#[ignore = "needs the public corpora"]
fn a_reference_and_50_decisions_teach_the_experts_conventions() {
    let source = Source::read(&public_corpus("tweets/gimpel-dev.tsv")).unwrap();
    let corpus = read_labelled_files("", &[source], &Default::default()).unwrap().corpus.into();
    let reference = Some(Arc::new(Reference { name: "gimpel-dev.tsv".into(), corpus }));
    let mut expert = on_the_tweets(AdviserSetup { reference, encoder: None });
    expert.decide(50);
    assert!(expert.accuracy() >= 90.0);
}

#[test]
#[ignore = "needs the public corpora"]
fn the_news_entities_gain_from_500_decisions() {
    let mut expert = Expert::new(
        "crowd/news-ner/votes.jsonl",
        "crowd/news-ner/gold.tsv",
        AdviserSetup::default(),
    );
    expert.decide(500);
    assert!(expert.f1_of(&merged_spans(&expert.merged())) >= 84.0);
}

#[test]
#[ignore = "needs the public corpora"]
fn two_experts_merged_are_no_worse_than_their_mean_and_come_to_follow_the_curator() {
    let mut expert = Expert::new(
        "curated/newspapers/annotators",
        "curated/newspapers/curated",
        AdviserSetup::default(),
    );
    let (corpus, layer) = (Arc::clone(&expert.state.corpus), expert.state.cases.layers[0]);
    let mut drawn = [Vec::new(), Vec::new()];
    for (id, sentence) in corpus.iter() {
        for (annotator, column) in sentence.span_columns(layer) {
            let found = |span: &Span| {
                (id.index(), span.tokens, corpus.labels(layer).name(span.label).to_owned())
            };
            drawn[annotator.index()].extend(column.spans().iter().map(found));
        }
    }
    let mean = (expert.f1_of(&drawn[0]) + expert.f1_of(&drawn[1])) / 2.0;
    assert!(expert.f1_of(&merged_spans(&expert.merged())) >= mean);
    expert.decide(250);
    assert!(expert.percent_right(&expert.state.case_sites().collect_vec()) >= 78.0);
}
