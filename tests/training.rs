//! `train`, `predict` and `experiment`, as a user runs them.

use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::Command;
use serde_json::Value;
use tempfile::tempdir;

const TWEETS: &str = "--train sample:tweets/train.tsv --test sample:tweets/test.tsv";
const TREES: &str = "--train sample:trees/train.conllu --test sample:trees/test.conllu \
                     --agreement sample:trees/pass-a.conllu sample:trees/pass-b.conllu";
const PLAN: &str = "train = ['sample:tweets/test.tsv']\nprotocol = 'cross-validation'\n\
                    folds = 2\nseeds = 2\nepochs = 1\n";

struct Ran {
    status: i32,
    out: String,
    err: String,
}

fn run(folder: &Path, line: &str) -> Ran {
    let mut command = Command::new(env!("CARGO_BIN_EXE_adjudica"));
    let output = command.current_dir(folder).args(line.split_whitespace()).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran {
        status: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

fn succeeds(folder: &Path, line: &str) -> Ran {
    let ran = run(folder, line);
    assert_eq!(ran.status, 0, "{line}: {}", ran.err);
    ran
}

fn results(folder: &Path, line: &str) -> Vec<Value> {
    let json: Value =
        serde_json::from_str(&succeeds(folder, &format!("{line} --json")).out).unwrap();
    json["results"].as_array().unwrap().clone()
}

fn here() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn corpora() -> PathBuf {
    std::env::var_os("ADJUDICA_CORPORA").expect("ADJUDICA_CORPORA names the corpora").into()
}

fn mean(row: &Value) -> f64 {
    row["mean"].as_f64().unwrap()
}

#[test]
fn json_has_a_row_for_each_loss_and_is_the_same_with_any_number_of_threads() {
    let train = format!("train tagger {TWEETS} --seeds 3 --epochs 2");
    let rows = results(here(), &format!("{train} --threads 1"));
    assert_eq!(rows, results(here(), &format!("{train} --threads 4")));
    assert!(rows.iter().map(|row| &row["loss"]).eq(&["baseline", "cm", "shuffled"]));
    let [baseline, cm, _] = &rows[..] else { unreachable!() };
    assert!(baseline["delta"].is_null() && baseline["interval"].is_null() && mean(baseline) > 0.8);
    assert_eq!((&cm["test"], cm["scores"].as_array().unwrap().len()), (&"test.tsv".into(), 3));
    let delta = cm["delta"].as_f64().unwrap();
    assert!((delta - (mean(cm) - mean(baseline))).abs() < 1e-12);
    assert!(cm["interval"][0].as_f64().unwrap() < delta);
}

#[test]
fn the_table_comes_with_the_credit_and_a_verdict() {
    let out = succeeds(here(), &format!("train tagger {TWEETS} --seeds 1 --epochs 1")).out;
    for part in ["Results (%, one seed)", "Plank, Hovy and Søgaard", "one seed cannot tell"] {
        assert!(out.contains(part), "{out}");
    }
}

#[test]
fn a_saved_tagger_and_parser_label_raw_text() {
    let folder = tempdir().unwrap();
    let at = folder.path();
    fs::write(at.join("new.txt"), "I love the new phone .\nShe reads a book .\n").unwrap();
    succeeds(at, &format!("train tagger {TWEETS} --seeds 1 --epochs 3 --save tagger.model"));
    assert!(succeeds(at, "predict tagger.model new.txt").out.contains("the\tDET\nnew\tADJ\n"));

    let saved = succeeds(at, &format!("train parser {TREES} --seeds 1 --epochs 2 --save p.model"));
    assert!(saved.err.contains("saved the labeld model") && saved.out.contains("UAS"));
    succeeds(at, "predict p.model new.txt -o parsed.conllu");
    let parsed = fs::read_to_string(at.join("parsed.conllu")).unwrap();
    assert!(parsed.contains("3\ta\t_\tDET\t_\t_\t4\tdet\t"), "{parsed}");
}

#[test]
fn models_of_format_1_still_open_and_predict() {
    let fixtures = here().join("tests/fixtures");
    for (model, expected) in [
        ("perceptron", "dog\t_\tNOUN\t"),
        ("svm", "dog\t_\tNOUN\t"),
        ("parser", "dog\t_\tNOUN\t_\t_\t3\tnsubj\t"),
    ] {
        let folder = tempdir().unwrap();
        fs::copy(fixtures.join(format!("format-1-{model}.model")), folder.path().join("m"))
            .unwrap();
        fs::write(folder.path().join("new.txt"), "the dog runs\n").unwrap();
        succeeds(folder.path(), "predict m new.txt -o out.conllu");
        let out = fs::read_to_string(folder.path().join("out.conllu")).unwrap();
        assert!(out.contains(expected), "{model}: {out}");
    }
}

#[test]
fn bad_usage_exits_with_2_and_bad_input_with_1() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("own.tsv"), "a\tDET\ndog\tNOUN\n").unwrap();
    fs::write(folder.path().join("plan.toml"), "\nseeds = 'many'").unwrap();
    for (line, status, cause) in [
        (format!("train tagger {TWEETS} --loss labeld"), 2, "a tagger has no loss labeld"),
        (format!("train tagger {TWEETS} --loss nonsense"), 2, "cm-joint"),
        (format!("train tagger {TWEETS} --epochs 0"), 2, "epochs must be"),
        ("experiment plan.toml --shard 3/2".into(), 2, "I from 1 to N"),
        (format!("train parser {TWEETS}"), 1, "train.tsv: no token has a head"),
        ("train tagger --train gone.tsv --test own.tsv".into(), 1, "gone.tsv: no such file"),
        ("train tagger --train own.tsv --test own.tsv --save own.tsv".into(), 1, "input files"),
        ("predict own.tsv own.tsv".into(), 1, "own.tsv: not an Adjudica model"),
        ("experiment plan.toml".into(), 1, "plan.toml, line 2"),
    ] {
        let ran = run(folder.path(), &line);
        assert!(ran.status == status && ran.err.contains(cause), "{line}: {}", ran.err);
    }
}

#[test]
fn a_project_trains_on_its_decisions_and_leaves_out_what_is_undecided() {
    let folder = tempdir().unwrap();
    let at = folder.path();
    let both = "the\tDET\tDET\nstone\tNOUN\tADJ\nwall\tNOUN\tNOUN\nfell\tVERB\tADJ\n";
    fs::write(at.join("both.tsv"), both).unwrap();
    succeeds(at, "new p.adjudica both.tsv");
    succeeds(at, "decide p.adjudica --sentence 1 --token 2 --tag ADJ --flag");
    let train = "train tagger --train p.adjudica --test p.adjudica --agreement p.adjudica";
    let row = &results(at, &format!("{train} --debatable-only"))[0];
    assert_eq!((&row["tokens"], mean(row)), (&3.into(), 1.0));
}

#[test]
fn merged_shards_and_a_resumed_plan_equal_one_run() {
    let folder = tempdir().unwrap();
    let at = folder.path();
    fs::write(at.join("plan.toml"), PLAN).unwrap();
    let whole = succeeds(at, "experiment plan.toml --runs elsewhere --json").out;

    succeeds(at, "experiment plan.toml --shard 2/2");
    assert!(run(at, "experiment plan.toml --merge").err.contains("only 6 of the 12 runs"));
    succeeds(at, "experiment plan.toml --shard 1/2");
    assert_eq!(succeeds(at, "experiment plan.toml --merge --json").out, whole);

    let kept = fs::read_dir(at.join("plan.runs")).unwrap().next().unwrap().unwrap().path();
    fs::remove_file(kept.join("0-0-0.run")).unwrap();
    fs::write(kept.join("1-1-1.run"), "cut off").unwrap();
    let resumed = succeeds(at, "experiment plan.toml --json");
    assert!(resumed.err.contains("10 of 12 runs are done already"), "{}", resumed.err);
    assert_eq!(resumed.out, whole);

    fs::write(at.join("plan.toml"), format!("{PLAN}margin = 1")).unwrap();
    assert!(run(at, "experiment plan.toml --merge").err.contains("only 0 of the 12 runs"));
}

#[test]
#[ignore = "needs the public corpora"]
fn the_default_tagger_beats_crfsuite_on_the_tweets() {
    let tests = "gimpel-dev.tsv ritter-test.tsv lowlands-test.tsv";
    let train = format!("train tagger --train train.tsv --test {tests} --loss baseline --seeds 5");
    let rows = results(&corpora().join("tweets"), &train);
    let accuracy = rows.iter().map(mean).sum::<f64>() / 3.0;
    assert!(accuracy >= 0.886, "{accuracy}");
}

#[test]
#[ignore = "needs the public corpora"]
fn a_loss_that_does_next_to_nothing_gains_next_to_nothing() {
    let train = "train tagger --train train.tsv --test lowlands-test.tsv --loss cm-joint \
                 --agreement lowlands500.double.tsv --features plain --margin 0 --seeds 20";
    let delta = results(&corpora().join("tweets"), train)[1]["delta"].as_f64().unwrap();
    assert!(delta.abs() <= 0.005, "{delta}");
}

#[test]
#[ignore = "needs the public corpora"]
fn the_built_in_counts_train_as_the_real_sample_does() {
    let scores = |agreement: &str| -> Vec<_> {
        let train = format!("train tagger --train train.tsv --test ritter-test.tsv {agreement}");
        let rows = results(&corpora().join("tweets"), &format!("{train} --seeds 2 --epochs 2"));
        rows.iter().map(|row| row["scores"].clone()).collect()
    };
    assert_eq!(scores(""), scores("--agreement lowlands500.double.tsv"));
}

#[test]
#[ignore = "needs the public corpora"]
fn the_english_treebank_is_warned_of_its_two_label_sets() {
    let train = "train parser --train train.conll --test lotte.conll --loss label \
                 --agreement lotte.conll morten.conll --seeds 1 --epochs 1";
    let err = succeeds(&corpora().join("trees/cdt-en"), train).err;
    assert!(err.contains("label: low coverage, as the label sets"), "{err}");
}

#[test]
fn votes_are_the_same_from_a_project_and_from_its_files_in_either_order() {
    let folder = tempdir().unwrap();
    let (a, b) = ("sample:tweets/pass-a.tsv", "sample:tweets/pass-b.tsv");
    succeeds(folder.path(), &format!("new p.adjudica {a} {b}"));
    let train =
        |input: &str| format!("train tagger --train {input} --folds 2 --seeds 2 --epochs 1");
    let by_votes = |input: &str| results(folder.path(), &(train(input) + " --loss votes,shuffled"));
    let rows = by_votes("p.adjudica");
    assert_eq!(rows, by_votes(&format!("{a} {b}")));
    assert_eq!(rows, by_votes(&format!("{b} {a}")));
    assert!(rows[1]["agreement"]["tokens"].as_u64() > rows[1]["tokens"].as_u64());

    let without = succeeds(folder.path(), &train("p.adjudica"));
    assert!(without.err.contains("the loss votes learns from them"), "{}", without.err);
    assert!(without.out.contains("another annotator") && without.out.contains("cost γ of cm"));
    let alone = run(folder.path(), &(train(a) + " --loss votes"));
    assert!(alone.status == 1 && alone.err.contains("several annotators"), "{}", alone.err);
}

#[test]
#[ignore = "needs the public corpora"]
fn votes_of_the_undecided_crowd_reach_79_2_ahead_of_twin_and_control() {
    let files = "--train crowd/tweets-pos/votes.tsv --test tweets/gimpel-dev.tsv";
    let rows = results(&corpora(), &format!("train tagger {files} --loss votes,shuffled"));
    let [twin, votes, control] = [0, 1, 2].map(|row| mean(&rows[row]));
    assert!(votes >= 0.792 && votes > twin && votes > control, "{twin} {votes} {control}");
}
