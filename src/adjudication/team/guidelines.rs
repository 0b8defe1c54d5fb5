//! Joins the guidelines of two copies. They have no history, so nothing is ever deleted.

use crate::adjudication::guideline::{Guideline, Rule};

/// Adds what only `other` has, and returns what the user must be told of differences.
pub fn join_guidelines(own: &mut Guideline, other: &Guideline) -> Vec<String> {
    let mut warnings = Vec::new();
    for (layer, tagset) in &other.tagsets {
        if own.tagsets.entry(layer.clone()).or_insert_with(|| tagset.clone()) != tagset {
            warnings.push(format!(
                "it has another tagset for the layer {layer}, and this project keeps its own"
            ));
        }
    }
    for rule in &other.rules {
        let Some(place) = own.place_of_rule(&rule.scope) else {
            own.rules.push(rule.clone());
            continue;
        };
        let joined = joined_rule(&own.rules[place], rule);
        if own.rules[place].verdict != rule.verdict && joined != own.rules[place] {
            warnings.push(format!(
                "the copies have different rules on “{}”; the later one stands ({}), and its reason tells of the other",
                rule.scope.title(),
                joined.verdict.name()
            ));
        }
        own.rules[place] = joined;
    }
    for kept in &other.kept_changes {
        let Some(place) = own.place_of_change(&kept.title()) else {
            own.kept_changes.push(kept.clone());
            continue;
        };
        let exceptions = &mut own.kept_changes[place].exceptions;
        let further: Vec<_> =
            kept.exceptions.iter().filter(|it| !exceptions.contains(it)).collect();
        exceptions.extend(further.into_iter().cloned());
    }
    warnings
}

/// A group has one rule. The later stands, and the earlier is kept in its reason.
fn joined_rule(one: &Rule, other: &Rule) -> Rule {
    let rank = |rule: &Rule| (rule.at, rule.by.clone(), rule.verdict.clone(), rule.reason.len());
    let (earlier, later) = if rank(one) < rank(other) { (one, other) } else { (other, one) };
    let mut joined = later.clone();
    let told =
        format!("Earlier, by {}: {}. {}", earlier.by, earlier.verdict.name(), earlier.reason);
    let adds_nothing = earlier.verdict == later.verdict && later.reason.contains(&earlier.reason);
    if !adds_nothing && !later.reason.contains(told.trim_end()) {
        joined.reason = format!("{} {told}", later.reason).trim().to_owned();
    }
    if earlier.verdict == later.verdict {
        let further = earlier.exceptions.iter().filter(|it| !later.exceptions.contains(it));
        joined.exceptions.extend(further.cloned());
    }
    joined
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::adjudication::guideline::{RuleScope, RuleValue};

    fn rule(subject: &str, verdict: &str, by: &str, at: i64) -> Rule {
        Rule {
            scope: RuleScope {
                layer: "tag".into(),
                subject: subject.into(),
                options: vec!["ADP".into(), "PRT".into()],
            },
            verdict: RuleValue::Option(verdict.into()),
            reason: format!("{by} says so."),
            by: by.into(),
            at,
            examples: Vec::new(),
            exceptions: Vec::new(),
        }
    }

    #[test]
    fn the_rules_of_both_survive_in_either_order_and_only_once() {
        let hers = Guideline { rules: vec![rule("up", "PRT", "Anna", 1)], ..Guideline::default() };
        let his = Guideline {
            rules: vec![rule("up", "ADP", "Ben", 2), rule("out", "PRT", "Ben", 3)],
            ..Guideline::default()
        };
        let (mut into_hers, mut into_his) = (hers.clone(), his.clone());
        assert_eq!(join_guidelines(&mut into_hers, &his).len(), 1);
        join_guidelines(&mut into_his, &hers);
        assert_eq!(into_hers.rules[0].reason, "Ben says so. Earlier, by Anna: PRT. Anna says so.");
        assert_eq!((&into_hers, into_hers.rules.len()), (&into_his, 2));
        assert!(
            [&hers, &his].iter().all(|again| join_guidelines(&mut into_hers, again).is_empty())
        );
        assert_eq!(into_hers, into_his);
    }
}
