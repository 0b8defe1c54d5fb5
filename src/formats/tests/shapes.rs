//! One set of votes, written in every shape, gives the same figures or a question.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg as Random;
use serde_json::{Value, json};

use super::*;

const LABEL_SETS: [&[&str]; 5] = [
    &["pos", "neg", "neutral"],
    &["0", "1"],
    &["1", "2", "3", "4", "5"],
    &["ja", "nein"],
    &["very rude", "somewhat rude", "polite", "cannot tell"],
];

/// Headings and cells, column by column.
type Columns = Vec<(String, Vec<String>)>;

struct Poll {
    random: Random,
    labels: &'static [&'static str],
    raters: Vec<String>,
    texts: Vec<String>,
    /// By question, item and rater.
    votes: Vec<Vec<Vec<&'static str>>>,
}

fn word(random: &mut Random) -> String {
    let syllables = ["ka", "lo", "mi", "zu", "ber", "tan", "vo", "shi", "dre", "fu", "gel", "wy"];
    (0..3).map(|_| *syllables.choose(random).unwrap()).collect()
}

impl Poll {
    fn new(seed: u64, questions: usize) -> Self {
        let mut random = Random::seed_from_u64(seed);
        let labels = *LABEL_SETS.choose(&mut random).unwrap();
        let (items, raters) = (random.random_range(30..70), random.random_range(3..6));
        let raters = (0..raters)
            .map(|nth| word(&mut random) + ["a", "e", "i", "o", "u"][nth])
            .collect::<Vec<_>>();
        let mut text = || (0..random.random_range(4..9)).map(|_| word(&mut random)).join(" ");
        let texts = (0..items).map(|_| text()).collect();
        let mut item = || {
            let truth = *labels.choose(&mut random).unwrap();
            let mut vote = || {
                if random.random_bool(0.7) { truth } else { *labels.choose(&mut random).unwrap() }
            };
            raters.iter().map(|_| vote()).collect()
        };
        let votes = (0..questions).map(|_| (0..items).map(|_| item()).collect()).collect();
        Self { random, labels, raters, texts, votes }
    }

    fn heading(&mut self) -> String {
        word(&mut self.random) + &word(&mut self.random)
    }

    /// The text of each of `items`, and some columns that are neither texts nor votes.
    fn facts(&mut self, items: &[usize]) -> Columns {
        let facts: [fn(usize, &str) -> String; 5] = [
            |_, text| text.to_owned(),
            |item, _| format!("{}", 1_200_000_000_017 + item * 7_919),
            |item, _| format!("2024-03-{:02} 10:{:02}", 1 + item % 28, item % 60),
            |item, _| format!("https://example.org/{item}"),
            |item, text| format!("{}.{}", text.len(), 11 + item * 37 % 88),
        ];
        let mut columns = Vec::new();
        for (nth, fact) in facts.into_iter().enumerate() {
            if nth == 0 || self.random.random_bool(0.4) {
                columns.push((
                    self.heading(),
                    items.iter().map(|&item| fact(item, &self.texts[item])).collect(),
                ));
            }
        }
        columns
    }

    fn all_items(&mut self) -> Vec<usize> {
        let mut items: Vec<usize> = (0..self.texts.len()).collect();
        items.shuffle(&mut self.random);
        items
    }

    /// The votes stay together, somewhere among the facts.
    fn table(&mut self, name: &str, mut facts: Columns, votes: Columns) -> Source {
        facts.shuffle(&mut self.random);
        let at = self.random.random_range(0..=facts.len());
        facts.splice(at..at, votes);
        let mut writer = csv::WriterBuilder::new()
            .delimiter(*b",;\t".choose(&mut self.random).unwrap())
            .from_writer(Vec::new());
        writer.write_record(facts.iter().map(|(heading, _)| heading)).unwrap();
        for row in 0..facts[0].1.len() {
            writer.write_record(facts.iter().map(|(_, cells)| &cells[row])).unwrap();
        }
        Source::new(format!("{name}.csv"), writer.into_inner().unwrap())
    }

    fn wide(&mut self, votes: impl Fn(&mut Self, &[usize]) -> Columns) -> Vec<Source> {
        let items = self.all_items();
        let (facts, votes) = (self.facts(&items), votes(self, &items));
        vec![self.table("all", facts, votes)]
    }

    fn long(&mut self, has_names: bool) -> Vec<Source> {
        let mut rows = (0..self.texts.len()).cartesian_product(0..self.raters.len()).collect_vec();
        rows.shuffle(&mut self.random);
        let mut facts = self.facts(&rows.iter().map(|row| row.0).collect::<Vec<_>>());
        if has_names {
            facts.push((
                self.heading(),
                rows.iter().map(|row| self.raters[row.1].clone()).collect(),
            ));
        }
        let mut answers = Vec::new();
        for question in 0..self.votes.len() {
            let heading = self.heading();
            answers.push((
                heading,
                rows.iter()
                    .map(|&(item, rater)| self.votes[question][item][rater].to_owned())
                    .collect(),
            ));
        }
        vec![self.table("all", facts, answers)]
    }

    fn files(&mut self) -> Vec<Source> {
        let items: Vec<usize> = (0..self.texts.len()).collect();
        let mut columns = self.facts(&items);
        let headings: Vec<String> = (0..self.votes.len()).map(|_| self.heading()).collect();
        columns.shuffle(&mut self.random);
        let mut files = Vec::new();
        for (rater, name) in self.raters.clone().iter().enumerate() {
            let order = self.all_items();
            let facts = columns.iter().map(|(heading, cells)| {
                (heading.clone(), order.iter().map(|&item| cells[item].clone()).collect())
            });
            let answers = headings.iter().zip(&self.votes).map(|(heading, votes)| {
                (heading.clone(), order.iter().map(|&item| votes[item][rater].to_owned()).collect())
            });
            let (facts, answers) = (facts.collect(), answers.collect());
            files.push(self.table(name, facts, answers));
        }
        files
    }

    fn records(&mut self, votes: impl Fn(&[String], &[&str], [&str; 2]) -> Value) -> Vec<Source> {
        let [text, key, who, what] = [(); 4].map(|()| self.heading());
        let record = |item: usize| {
            json!({&text: self.texts[item], &key: votes(&self.raters, &self.votes[0][item], [&who, &what])}).to_string() + "\n"
        };
        vec![Source::new("all.jsonl", (0..self.texts.len()).map(record).collect::<String>())]
    }

    fn written_as(&mut self, shape: &str) -> Vec<Source> {
        let column = |poll: &Self,
                      items: &[usize],
                      cell: &dyn Fn(&[&str]) -> String,
                      question: usize|
         -> Vec<String> {
            items.iter().map(|&item| cell(&poll.votes[question][item])).collect()
        };
        match shape {
            "columns" => self.wide(|poll, items| {
                (0..poll.raters.len())
                    .map(|rater| {
                        (
                            poll.raters[rater].clone(),
                            column(poll, items, &|votes| votes[rater].into(), 0),
                        )
                    })
                    .collect()
            }),
            "grid" => self.wide(|poll, items| {
                let (questions, is_numbered) =
                    ([poll.heading(), poll.heading()], poll.random.random_bool(0.5));
                let heading = |question: usize, rater: usize| {
                    if is_numbered {
                        format!("{}_{}", questions[question], rater + 1)
                    } else {
                        format!("{} {}", poll.raters[rater], questions[question])
                    }
                };
                let cells = (0..2).flat_map(|question| {
                    (0..poll.raters.len()).map(move |rater| (question, rater))
                });
                cells
                    .map(|(question, rater)| {
                        (
                            heading(question, rater),
                            column(poll, items, &|votes| votes[rater].into(), question),
                        )
                    })
                    .collect()
            }),
            "list" => self.wide(|poll, items| {
                vec![(poll.heading(), column(poll, items, &|votes| json!(votes).to_string(), 0))]
            }),
            "joined" => self.wide(|poll, items| {
                vec![(poll.heading(), column(poll, items, &|votes| votes.join("|"), 0))]
            }),
            "counts" => self.wide(|poll, items| {
                let start = poll.heading();
                let count = |label: &&str| {
                    (
                        format!("{start} {label}"),
                        column(
                            poll,
                            items,
                            &|votes| votes.iter().filter(|it| *it == label).count().to_string(),
                            0,
                        ),
                    )
                };
                poll.labels.iter().map(count).collect()
            }),
            "form" => {
                let names = vec![(self.heading(), self.raters.clone())];
                let answers = self
                    .texts
                    .iter()
                    .zip(&self.votes[0])
                    .map(|(text, votes)| {
                        (text.clone(), votes.iter().map(|&it| it.to_owned()).collect())
                    })
                    .collect();
                vec![self.table("all", names, answers)]
            }
            "rows" => self.long(true),
            "unnamed rows" => self.long(false),
            "files" => self.files(),
            "map" => self.records(|raters, votes, _| {
                raters.iter().cloned().zip(votes.iter().copied()).collect()
            }),
            _ => self.records(|raters, votes, [who, what]| {
                raters
                    .iter()
                    .zip(votes)
                    .map(|(rater, vote)| json!({who: rater, what: vote}))
                    .collect()
            }),
        }
    }
}

/// Each item's votes on a question, sorted, since who gave them is not always written down.
fn tallies<Label: Ord>(items: impl Iterator<Item = Vec<Label>>) -> Vec<Vec<usize>> {
    let tally = |votes: Vec<Label>| {
        votes.iter().sorted().dedup_with_count().map(|(count, _)| count).sorted().collect_vec()
    };
    items.map(tally).sorted().collect()
}

fn has_the_votes_of(corpus: &Corpus, poll: &Poll) -> bool {
    let of_layer = |layer: LayerId| {
        let votes = |sentence: &Sentence| {
            let labels = sentence.annotations.iter().filter_map(|it| it.labels.text_label(layer));
            labels.map(|it| corpus.labels(layer).name(it)).collect()
        };
        (corpus.labels(layer).names().len(), tallies(corpus.sentences.iter().map(votes)))
    };
    let read = corpus.layers.with_labels().map(of_layer);
    let label_count = |votes: &[Vec<&str>]| votes.iter().flatten().unique().count();
    let written =
        poll.votes.iter().map(|votes| (label_count(votes), tallies(votes.iter().cloned())));
    read.sorted().eq(written.sorted()) && corpus.annotators.len() == poll.raters.len()
}

#[test]
fn every_shape_gives_the_same_votes_or_a_question_that_offers_them() {
    let shapes = [
        "columns",
        "grid",
        "list",
        "joined",
        "counts",
        "form",
        "rows",
        "unnamed rows",
        "files",
        "map",
        "nested",
    ];
    let seeds = std::env::var("ADJUDICA_SHAPE_SEEDS").map_or(20, |count| count.parse().unwrap());
    let (mut faults, mut asked) = (Vec::new(), 0);
    for (seed, shape) in (0..seeds).flat_map(|seed| shapes.map(|shape| (seed, shape))) {
        let has_two_questions =
            shape == "grid" || seed % 2 == 1 && ["rows", "unnamed rows", "files"].contains(&shape);
        let mut poll = Poll::new(seed, 1 + usize::from(has_two_questions));
        let files = poll.written_as(shape);
        let read_as = |name: Option<String>| {
            import_with(&files, ImportOptions { read_as: name, ..ImportOptions::default() })
        };
        let is_right = |outcome: &Result<Import, ImportError>| {
            outcome.as_ref().is_ok_and(|it| has_the_votes_of(&it.corpus, &poll))
        };
        let outcome = read_as(None);
        if let Err(ImportError::UnclearReading { choices, .. }) = &outcome {
            asked += 1;
            if choices.iter().any(|(name, _)| is_right(&read_as(Some(name.clone())))) {
                continue;
            }
        }
        if !is_right(&outcome) {
            let start: String =
                String::from_utf8_lossy(&files[0].bytes).chars().take(300).collect();
            faults.push(format!(
                "{shape}, seed {seed}: {:?}\n{start}",
                outcome.map(|it| warnings(&it))
            ));
        }
    }
    assert!(
        faults.is_empty(),
        "{} faults\n{}",
        faults.len(),
        faults[..faults.len().min(12)].join("\n\n")
    );
    assert!(asked * 10 <= seeds * shapes.len() as u64, "{asked} questions");
}
