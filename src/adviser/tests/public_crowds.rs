//! The figures of docs/merging.md. Run with `--ignored --nocapture` to see them.

use rustc_hash::FxHashMap;

use super::*;
use crate::corpus::bio;
use crate::corpus::testing::public_corpus;

fn read(names: &[&str]) -> Adjudication {
    let source = |name: &&str| Source::read(&public_corpus(name)).unwrap();
    imported(&names.iter().map(source).collect::<Vec<_>>())
}

/// The crowd's tweets, and the experts' tag for each token.
fn tweets() -> (Adjudication, FxHashMap<Site, String>) {
    let state = read(&["crowd/tweets-pos/votes.tsv"]);
    let gold = std::fs::read_to_string(public_corpus("crowd/tweets-pos/gold.tsv")).unwrap();
    let tags = gold.lines().filter_map(|line| Some(line.split_once('\t')?.1.to_owned()));
    let sites = state
        .corpus
        .iter()
        .flat_map(|(id, sentence)| (0..sentence.len()).map(move |token| tag(id.0, token)));
    let gold: FxHashMap<Site, String> = sites.zip(tags).collect();
    assert_eq!(gold.len(), 14_439);
    (state, gold)
}

fn accuracy(state: &Adjudication, gold: &FxHashMap<Site, String>) -> f64 {
    let right = gold.iter().filter(|&(&site, label)| standing(state, site) == *label);
    100.0 * right.count() as f64 / gold.len() as f64
}

#[test]
#[ignore = "needs the public corpora"]
fn merging_the_tweets_with_no_gold_seen() {
    let (open, gold) = tweets();
    for (model, goal) in [(CrowdModel::DawidSkene, 80.2), (CrowdModel::Full, 81.5)] {
        let mut state = open.clone();
        vote(&mut state, model, 0.0);
        let mut unseen = gold.clone();
        unseen.retain(|site, _| site.sentence.number() % 2 == 1);
        println!(
            "{model:?}: {:.2}, and {:.2} on the odd tweets",
            accuracy(&state, &gold),
            accuracy(&state, &unseen)
        );
        assert!(state.open_count() == 0 && accuracy(&state, &gold) >= goal);
    }
}

#[test]
#[ignore = "needs the public corpora"]
fn a_simulated_expert_gains_much_from_a_few_groups_by_impact() {
    let (mut merged, gold) = tweets();
    vote(&mut merged, CrowdModel::Full, 0.0);
    let estimates = estimates(&merged, CrowdModel::Full);
    let groups = ImpactGroups::of(&estimates).0;

    let (mut by_groups, mut done) = (merged, 0);

    for (decisions, goal) in [(0, 0.0), (25, 0.0), (50, 0.0), (100, 86.0), (250, 88.0), (1000, 0.0)]
    {
        for ranked in &groups[done..decisions] {
            let members = &ranked.group.members;
            let times_right =
                |label: &&String| members.iter().filter(|site| gold[site] == **label).count();
            let names = by_groups.labels(LayerId::TAG).names();
            let best = names.iter().max_by_key(times_right).unwrap().clone();
            type_tag(&mut by_groups, members, &best, Method::Group);
        }
        done = decisions;
        println!("{decisions} groups: {:.1}", accuracy(&by_groups, &gold));
        assert!(accuracy(&by_groups, &gold) >= goal);
    }
}

#[test]
#[ignore = "needs the public corpora"]
fn an_audit_of_the_tweets_finds_the_error_rate_and_calibrates_the_confidence() {
    let (mut state, gold) = tweets();
    let compare = |state: &Adjudication, proposal: &ModelProposal| {
        let cases = proposal.decisions.len() as f64;
        let confidence: f64 =
            proposal.decisions.iter().map(|(_, it)| f64::from(it.confidence.probability)).sum();
        let sites = proposal.decisions.iter().map(|&(site, _)| site);
        let right = sites.filter(|site| standing(state, *site) == gold[site]).count();
        println!("mean confidence {:.3}, right {:.3}", confidence / cases, right as f64 / cases);
        (confidence / cases, right as f64 / cases)
    };
    let proposal = vote(&mut state, CrowdModel::Full, 0.0);
    let (_, share_right) = compare(&state, &proposal);
    for &site in &audit::order(&state, None)[..400] {
        type_tag(&mut state, &[site], &gold[&site], Method::Single);
    }
    let audit = Audit::of(&state, None);
    println!("{}", audit.describe());
    let [low, high] = audit.interval().unwrap();
    assert!((low..high).contains(&(1.0 - share_right)));
    let proposal = vote(&mut state, CrowdModel::Full, 0.0);
    let (confidence, share_right) = compare(&state, &proposal);
    assert!(proposal.decisions[0].1.confidence.is_calibrated);
    assert!((confidence - share_right).abs() < 0.05);
}

#[test]
#[ignore = "needs the public corpora"]
fn treebanks_are_merged_into_sound_trees() {
    for (folder, names) in [("trees/cdt-en", ["lotte", "morten"]), ("trees/ndt", ["odin", "thor"])]
    {
        let paths = names.map(|name| format!("{folder}/{name}.conll"));
        let mut state = read(&[&paths[0], &paths[1]]);
        let proposal = vote(&mut state, CrowdModel::Full, 0.0);
        println!("{folder}: {} decided, {} open", proposal.decisions.len(), state.open_count());
        for (id, _) in state.corpus.iter() {
            let is_open = state.cases.in_sentence(id).iter().any(|case| state.is_open(case.site));
            assert!(is_open || problems::in_sentence(&state, id).is_empty());
        }
        assert!(state.open_count() < 10);
    }
}

#[test]
#[ignore = "needs the public corpora"]
fn merging_the_news_entities_with_no_gold_seen() {
    let open = read(&["crowd/news-ner/votes.jsonl"]);
    let text = std::fs::read_to_string(public_corpus("crowd/news-ner/gold.tsv")).unwrap();
    let mut gold = Vec::new();
    for (sentence, lines) in text.split("\n\n").enumerate() {
        let spans = bio::spans_in(lines.lines().filter_map(|line| Some(line.split_once('\t')?.1)));
        gold.extend(spans.into_iter().map(|(tokens, label)| (sentence, tokens, label.to_owned())));
    }
    for (model, goal) in [(CrowdModel::DawidSkene, 73.2), (CrowdModel::Full, 75.5)] {
        let mut state = open.clone();
        vote(&mut state, model, 0.0);
        let f1 = spans::f1(&spans::merged_spans(&state), &gold);
        println!("{model:?}: {f1:.2}");
        assert!(f1 >= goal);
    }
}

#[test]
#[ignore = "needs the public corpora"]
fn merging_the_weather_tweets_with_no_gold_seen() {
    let open = read(&["crowd/weather/votes.csv"]);
    let rows =
        csv::Reader::from_path(public_corpus("crowd/weather/gold.csv")).unwrap().into_records();
    let labels: FxHashMap<String, String> =
        rows.flatten().map(|row| (row[0].to_owned(), row[2].to_owned())).collect();
    let mut gold = FxHashMap::default();
    for (id, text) in open.corpus.iter() {
        let label = labels[text.id.as_ref().unwrap()].clone();
        gold.insert(Site::on_sentence(id, open.cases.layers[0]), label);
    }
    for (model, goal) in [(CrowdModel::DawidSkene, 85.3), (CrowdModel::Full, 86.5)] {
        let mut state = open.clone();
        vote(&mut state, model, 0.0);
        println!("{model:?}: {:.2}", accuracy(&state, &gold));
        assert!(accuracy(&state, &gold) >= goal);
    }
}
