use itertools::Itertools;

use super::*;
use crate::corpus::SentenceId;
use crate::experiment::costs::built_in_confusion;

fn gamma(memory: &mut Memory, plan: &Plan, predicted: &str) -> f32 {
    memory.prepare(plan).unwrap().cost(Loss::Cm, 1).gamma("NOUN", predicted)
}

#[test]
fn the_built_in_counts_have_the_reference_values() {
    let counts = built_in_confusion();
    let disagreements: f64 = counts.confused().iter().map(|&(_, _, tokens)| tokens).sum();
    let agreements: f64 = counts.categories().map(|tag| counts.tokens(tag, tag)).sum();
    assert_eq!(
        (counts.categories().count(), disagreements, agreements),
        (12, 930.0, 7875.0 - 930.0)
    );
    assert!((counts.f1(counts.category("PRT").unwrap()) - 0.349650).abs() < 1e-6);
}

#[test]
fn the_built_in_counts_are_the_default_only_when_the_tags_fit() {
    let plan = Plan { agreement: Vec::new(), ..plan(Task::Tagger) };
    assert_eq!(Memory::new().prepare(&plan).unwrap().coverage()[0].source, BUILT_IN_CREDIT);

    let mut penn = Memory::new().with("train", trees(&[&["a/DT b/NN"]]));
    assert!(penn.refusal(&plan).contains("cm needs doubly annotated"));
    let automatic = penn.prepare(&Plan { losses: Vec::new(), ..plan }).unwrap();
    assert_eq!(automatic.plan().losses, [Loss::Baseline]);
}

#[test]
fn gamma_can_come_from_the_debatable_disagreements_alone() {
    // NOUN's row: 2 for the agreed `wall`, 1 for `stone`, 1 for `fish`.
    let (mut memory, all) = (Memory::new(), plan(Task::Tagger));
    assert_eq!(["ADJ", "VERB"].map(|tag| gamma(&mut memory, &all, tag)), [0.75, 0.75]);
    let flagged = Plan { debatable_only: true, ..all };
    assert!(memory.refusal(&flagged).contains("nothing is flagged debatable"));
    memory.debatable.push((TokenId::new(SentenceId(0), 1), LayerId::TAG));
    assert_eq!(["ADJ", "VERB"].map(|tag| gamma(&mut memory, &flagged, tag)), [2.0 / 3.0, 1.0]);
}

#[test]
fn strength_scales_gamma_and_an_edited_cell_overrides_it() {
    let mut plan = Plan { strength: 2.0, ..plan(Task::Tagger) };
    plan.set_gamma("NOUN", "VERB", 0.125);
    assert_eq!(["ADJ", "VERB"].map(|tag| gamma(&mut Memory::new(), &plan, tag)), [0.5, 0.125]);
}

#[test]
fn the_control_moves_the_same_numbers_afresh_for_each_seed() {
    let experiment = Memory::new().prepare(&plan(Task::Tagger)).unwrap();
    let table = |loss, seed| experiment.cost(loss, seed).table(&["DET", "NOUN", "VERB", "ADJ"]);
    let sorted = |table: Vec<f32>| table.into_iter().sorted_by(f32::total_cmp).collect_vec();
    assert_eq!(sorted(table(Loss::Shuffled, 1)), sorted(table(Loss::Cm, 1)));
    assert!((2..6).any(|seed| table(Loss::Shuffled, seed) != table(Loss::Shuffled, 1)));
}

#[test]
fn a_sample_with_other_labels_than_the_training_data_is_warned_of() {
    let foreign = trees(&[&["a/DT/2/SPEC b/NN/0/root"], &["a/JJ/2/ATR b/NN/0/root"]]);
    for task in [Task::Tagger, Task::Parser] {
        let mut memory = Memory::new().with("double", foreign.clone());
        let warnings = memory.prepare(&plan(task)).unwrap().warnings().join("\n");
        assert!(
            warnings.contains("low coverage") && warnings.contains("every γ is 1"),
            "{warnings}"
        );
    }
    assert_eq!(Memory::new().prepare(&plan(Task::Tagger)).unwrap().warnings(), [""; 0]);
}
