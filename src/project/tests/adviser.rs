//! The adviser's reference and encoder in a project's file.

use super::recovery::{damage, recovered};
use super::*;
use crate::adjudication::Reference;
use crate::corpus::testing::public_corpus;
use crate::corpus::{Corpus, LabelMap, Role};
use crate::operations::adviser_change::{AdviserChange, Given};
use crate::operations::change::ProjectChange;
use crate::project::label_maps::LabelMapChange;
use crate::project::roles::RoleChange;
use crate::sample::Sample;

const EXPERT: &str = "GIVE\tVERB\nUp\tPRT\n\nturn\tVERB\nup\tPRT\n\nblue\tADJ\nsky\tNOUN\n";

fn run(project: &Project, change: ProjectChange) -> Result<Changed> {
    change.run(project.path(), &Control::default())
}

fn attach_paths(project: &Project, paths: Vec<PathBuf>) -> Result<Changed> {
    let (reference, encoder) = (Given::Set(paths), Given::Set("small".into()));
    run(project, ProjectChange::Adviser(AdviserChange { reference, encoder, ..Default::default() }))
}

/// The files are gone afterwards.
fn attach(project: &Project, named: &[(&str, &str)]) -> Result<Changed> {
    let folder = TempDir::new().unwrap();
    named.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    attach_paths(project, named.iter().map(|(name, _)| folder.path().join(name)).collect())
}

fn reference_in(path: &Path) -> std::sync::Arc<Reference> {
    open(path).state().adviser_setup().reference.clone().unwrap()
}

fn tags(corpus: &Corpus) -> String {
    let labels = corpus.sentences.iter().flat_map(|it| it.gold().labels(LayerId::TAG));
    let names = labels.map(|label| label.map_or("_", |it| corpus.labels(LayerId::TAG).name(it)));
    names.collect::<Vec<_>>().join(" ")
}

#[test]
fn the_setup_outlasts_its_files_and_every_change_until_it_is_removed() {
    let (folder, mut project) = create_from(&[("a.tsv", A), ("b.tsv", B), ("c.tsv", B)]);
    decide(&mut project, red(), "ADJ").unwrap();
    let changed = attach(&project, &[("expert.tsv", EXPERT)]).unwrap();
    assert!(changed.summary[0].ends_with("expert.tsv, with 2 sentences. It serves tag."));
    assert!(changed.warnings[0].ends_with("1 of 3 sentences"), "{:?}", changed.warnings);
    assert!(reopen(&project).can_undo());
    let before = fs::read(project.path()).unwrap();
    assert!(attach(&project, &[("expert.tsv", EXPERT)]).unwrap().summary.is_empty());
    assert!(fs::read(project.path()).unwrap() == before);

    let [a, b] = [A, B].map(|text| format!("{text}\nblue\tADJ\nsky\tNOUN\n"));
    update(project.path(), &[("a.tsv", &a), ("b.tsv", &b)]);
    run(&project, ProjectChange::Roles(RoleChange([("c".into(), Role::Model)].into()))).unwrap();
    let map = LabelMap {
        layer: "tag".into(),
        annotator: None,
        labels: vec!["PRT".into()],
        into: "ADP".into(),
    };
    run(&project, ProjectChange::LabelMaps(LabelMapChange::Add(map))).unwrap();
    let copy = folder.path().join("copy.adjudica");
    reopen(&project).store().save_copy(&copy).unwrap();
    decide(&mut open(&copy), up(), "ADP").unwrap();
    run(&project, ProjectChange::Merge(vec![copy.clone()])).unwrap();
    for path in [project.path(), &copy] {
        let again = open(path);
        let (apart, left_out) = reference_in(path).apart_from(&again.state().corpus);
        assert_eq!((tags(&apart).as_str(), left_out), ("VERB ADP", 2));
        assert_eq!(again.state().adviser_setup().encoder.as_deref(), Some("small"));
    }

    let removal = AdviserChange { reference: Given::Remove, ..Default::default() };
    run(&project, ProjectChange::Adviser(removal)).unwrap();
    let setup = reopen(&project).state().adviser_setup().clone();
    assert!(setup.reference.is_none() && setup.encoder.is_some());
}

#[test]
fn projects_of_earlier_formats_are_upgraded_to_take_it() {
    for name in ["format-1", "format-3"] {
        let (_folder, path) = copy_of(name);
        let change = AdviserChange { encoder: Given::Set("small".into()), ..Default::default() };
        assert!(run(&open(&path), ProjectChange::Adviser(change)).unwrap().backup.is_some());
        assert!(open(&path).state().adviser_setup().encoder.is_some());
    }
}

#[test]
fn recovery_keeps_a_whole_reference_and_names_a_damaged_one() {
    for (part, told, has_reference, has_encoder) in [
        ("sentences", "Nothing was lost", true, true),
        ("reference", "Lost: the adviser's reference, expert.tsv", false, true),
        ("adviser", "Lost: the adviser's reference and encoder", false, false),
    ] {
        let (_folder, project) = create();
        attach(&project, &[("expert.tsv", EXPERT)]).unwrap();
        damage(project.path(), &format!("DELETE FROM corpus WHERE part = '{part}'"));
        assert!(Project::open(project.path(), &Control::default()).is_err());
        let (said, new) = recovered(project.path()).unwrap();
        let setup = open(&new).state().adviser_setup().clone();
        assert!(said.starts_with(told), "{said}");
        assert_eq!(
            (setup.reference.is_some(), setup.encoder.is_some()),
            (has_reference, has_encoder)
        );
    }
}

#[test]
fn several_annotators_and_an_earlier_round_give_what_people_have_settled() {
    let (_folder, project) = create();
    attach(&project, &[("a.tsv", A), ("b.tsv", B)]).unwrap();
    assert_eq!(tags(&reference_in(project.path()).corpus), "VERB _ _ NOUN");

    let (_other_folder, mut round) = create();
    round.carry_out(&[typed(red(), "ADJ")], &stamp_now("tester", Method::Model)).unwrap();
    decide(&mut round, up(), "NEW").unwrap();
    let changed = attach_paths(&project, vec![round.path().into()]).unwrap();
    assert!(changed.warnings[0].contains("learns nothing"));
    assert_eq!(tags(&reference_in(project.path()).corpus), "VERB NEW _ NOUN");

    attach(&project, &[("train.tsv", EXPERT), ("dev.tsv", "so\tADV\nold\tADJ\n")]).unwrap();
    assert_eq!(tags(&reference_in(project.path()).corpus), "VERB PRT VERB PRT ADJ NOUN ADV ADJ");
}

#[test]
fn layers_are_paired_by_name_or_by_labels_and_a_useless_reference_is_refused() {
    let (_folder, project) = create();
    let entities = "Kim\tB-PER\nLee\tI-PER\nleft\tO\nOslo\tB-LOC\n";
    assert!(error_of(attach(&project, &[("ner.tsv", entities)])).contains("can serve no layer"));
    assert!(reopen(&project).state().adviser_setup().encoder.is_none());
    let changed = attach(&project, &[("ptb.tsv", "turn\tVB\nround\tRP\n")]).unwrap();
    assert!(changed.warnings[0].contains("hardly overlap"));

    let (_folder, project) =
        create_from(&[("a.tsv", "go\tVB\nup\tRP\n"), ("b.tsv", "go\tVB\nup\tIN\n")]);
    let treebank = "1\tturn\t_\tVERB\tVB\t_\t0\troot\t_\t_\n2\tin\t_\tADP\tRP\t_\t1\tprt\t_\t_\n";
    attach(&project, &[("t.conllu", treebank)]).unwrap();
    let layer = &project.state().layers()[LayerId::TAG];
    assert_eq!(reference_in(project.path()).layer_for(layer), Some(LayerId::XPOS));
}

#[test]
fn the_samples_tags_arcs_spans_and_text_labels_are_served_by_their_training_files() {
    for sample in Sample::ALL {
        let folder = TempDir::new().unwrap();
        let files = Files::load(&["pass-a", "pass-b"].map(|it| sample.file(it).into())).unwrap();
        let path = folder.path().join("p.adjudica");
        let project =
            Project::create(&path, files, &Default::default(), &Control::default()).unwrap();
        attach_paths(&project, vec![sample.file("train").into()]).unwrap();
        let (reference, corpus) = (reference_in(&path), &project.state().corpus);
        for layer in
            corpus.layers.with_labels().filter(|&it| corpus.layers[it].kind.has_closed_label_set())
        {
            let own = reference.layer_for(&corpus.layers[layer]).unwrap();
            let mut labels = reference.corpus.sentences.iter().map(|it| &it.annotations[0].labels);
            assert!(labels.any(|it| it.spans(own).is_some() || it.label(0, own).is_some()));
        }
    }
}

#[test]
#[ignore = "needs the public corpora"]
fn the_crowds_own_tweets_are_left_out_of_a_reference_and_others_are_not() {
    let control = Control::default();
    let votes = [public_corpus("crowd/tweets-pos/votes.tsv")];
    let crowd = Input::open(&votes, &Default::default(), &control).unwrap().corpus;
    let read = |name| {
        let source = Source::read(&public_corpus(name)).unwrap();
        crate::formats::read_labelled(&source, &Default::default()).unwrap().corpus
    };
    let train = read("tweets/train.tsv").sentences_also_in(&crowd);
    assert_eq!(train.iter().position(|is_shared| !is_shared), Some(1000));
    for others in [&train[1000..], &read("tweets/gimpel-dev.tsv").sentences_also_in(&crowd)] {
        let left_out = others.iter().filter(|&&is_shared| is_shared).count();
        // Tweets such as “Photo : URL” do recur.
        assert!(left_out < 10, "{left_out} of {}", others.len());
    }
}
