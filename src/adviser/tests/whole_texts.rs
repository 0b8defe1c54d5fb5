//! Voting on labels on whole texts.

use super::*;
use crate::corpus::LayerKind;

/// For each annotator, each text's value.
fn labelled(kind: LayerKind, texts: &[&str], annotators: &[&[&str]]) -> (Adjudication, Vec<Site>) {
    let mut corpus = tagged(&vec![texts; annotators.len()]);
    let layer = corpus.layers.find_or_add("mood", kind).unwrap();
    for (nth, values) in annotators.iter().enumerate() {
        for (sentence, value) in corpus.sentences.iter_mut().zip(*values) {
            let label = corpus.layers[layer].intern(value).ok();
            sentence.annotations[nth].labels.set_text_label(layer, label);
        }
    }
    let sites = corpus.iter().map(|(id, _)| Site::on_sentence(id, layer)).collect();
    (adjudication(corpus), sites)
}

#[test]
fn texts_are_merged_and_ranked_one_by_one() {
    let votes: [&[&str]; 3] =
        [&["glad", "sad", "sad"], &["glad", "glad", "sad"], &["sad", "calm", "sad"]];
    let (mut state, sites) = labelled(LayerKind::Label, &["so sunny", "so grey", "so wet"], &votes);
    vote(&mut state, CrowdModel::Full, 0.0);
    assert_eq!((standing(&state, sites[0]), state.open_count()), ("glad".into(), 0));
    let ranked = ImpactGroups::of(&estimates(&state, CrowdModel::Full)).0;
    assert_eq!(
        (ranked[0].group.subject.as_str(), &ranked[0].group.members[..]),
        ("so grey", &sites[1..2])
    );
    assert_eq!(Audit::of(&state, None).decisions, 2);
}

#[test]
fn several_labels_can_come_out_as_a_combination_that_nobody_gave() {
    let agreed = ["anger", "fear", "joy", "anger", "fear", "joy", "_"];
    let votes =
        ["anger|fear", "anger|joy", "fear|joy"].map(|disputed| [&[disputed], &agreed[..]].concat());
    let texts = ["a", "b", "c", "d", "e", "f", "g", "h"];
    let (mut state, sites) =
        labelled(LayerKind::SeveralLabels, &texts, &[&votes[0], &votes[1], &votes[2]]);
    vote(&mut state, CrowdModel::Full, 0.0);
    assert_eq!(standing(&state, sites[0]), "anger + fear + joy");

    let ranked = ImpactGroups::of(&estimates(&state, CrowdModel::Full)).0;
    let intent = ranked[0].intent_to_take(vec![sites[0]], 1).unwrap();
    carry_out(&mut state, &[intent], Method::Group);
    assert_eq!(standing(&state, sites[0]), ranked[0].group.options[1]);
}
