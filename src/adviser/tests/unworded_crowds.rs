//! Seven crowds' votes without texts. Run with `--ignored --nocapture` to see the figures.

use rustc_hash::FxHashMap;

use super::*;
use crate::adjudication::candidates;
use crate::corpus::testing::public_corpus;

const CROWDS: [&str; 7] =
    ["bluebird", "d_jn-product", "ms", "s4_face", "s5_adultcontent", "trec", "zencrowd_all"];
const MEAN_OF_CROWD_KITS_DAWID_SKENE: f64 = 78.5;

/// A tie among the most votes is broken by lot.
fn chance_that_most_votes_give(state: &Adjudication, site: Site, label: &str) -> f64 {
    let mut leaders = candidates(&state.corpus, site);
    let most = leaders.iter().map(|it| it.annotators.len()).max();
    leaders.retain(|it| Some(it.annotators.len()) == most);
    let right = leaders.iter().filter(|it| state.describe(site, &it.choice) == label);
    right.count() as f64 / leaders.len() as f64
}

#[test]
#[ignore = "needs the public corpora"]
fn the_model_is_level_with_dawid_skene_and_never_far_below_the_majority() {
    let mut sum = 0.0;
    for crowd in CROWDS {
        let file = |name: &str| public_corpus(&format!("crowd/unworded/{crowd}/{name}.csv"));
        let mut state = imported(&[Source::read(&file("votes")).unwrap()]);
        let rows = csv::Reader::from_path(file("gold")).unwrap().into_records().flatten();
        let gold: FxHashMap<String, String> = rows.map(|it| (it[0].into(), it[1].into())).collect();
        vote(&mut state, CrowdModel::Full, 0.0);
        let (mut by_majority, mut by_model) = (0.0, 0.0);
        let one_item = 100.0 / state.corpus.sentences.len() as f64;
        for (id, text) in state.corpus.iter() {
            let site = Site::on_sentence(id, state.cases.layers[0]);
            let label = &gold[text.id.as_ref().unwrap()];
            by_majority += one_item * chance_that_most_votes_give(&state, site, label);
            by_model += one_item * f64::from(standing(&state, site) == *label);
        }
        println!("{crowd}: {by_model:.1}, and {by_majority:.1} by majority");
        assert!(by_model > by_majority - 3.0);
        sum += by_model;
    }
    assert!(sum / CROWDS.len() as f64 >= MEAN_OF_CROWD_KITS_DAWID_SKENE, "{sum}");
}
