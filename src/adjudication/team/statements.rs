//! A ruling taken apart into what each adjudicator said.

use std::collections::BTreeMap;

use crate::adjudication::choice::Choice;
use crate::adjudication::ruling::{Decision, Ruling};
use crate::adjudication::signed::{Flag, Note, Signature};
use crate::adjudication::site::Site;
use crate::adjudication::state::Adjudication;
use crate::corpus::features::FeatureValue;
use crate::corpus::{Label, LabelSet, Span};

/// Tells the few statements of one site apart, alike in every copy. Projects store it, so what
/// goes into it must never change.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fingerprint(pub u32);

#[derive(Debug, Clone, PartialEq)]
pub enum Statement {
    Decision(Decision),
    Flag(Flag),
    Note(Note),
}

pub type Statements = BTreeMap<Fingerprint, Statement>;

pub fn statements_in(state: &Adjudication, site: Site, ruling: Option<&Ruling>) -> Statements {
    let Some(ruling) = ruling else { return Statements::new() };
    let decisions = ruling.decisions().into_iter().map(Statement::Decision);
    let flags = ruling.flags().into_iter().map(Statement::Flag);
    let notes = ruling.notes().into_iter().map(Statement::Note);
    let all = decisions.chain(flags).chain(notes);
    all.map(|statement| (statement.fingerprint(state.labels(site.layer)), statement)).collect()
}

impl Statement {
    pub fn signature(&self) -> Signature {
        match self {
            Self::Decision(decision) => decision.stamp.signature(),
            Self::Flag(Flag { signature, .. }) | Self::Note(Note { signature, .. }) => {
                signature.clone()
            }
        }
    }

    /// Labels go in by name, since copies number them differently. A mark for another look is left
    /// out, since it does not make another decision.
    fn fingerprint(&self, labels: &LabelSet) -> Fingerprint {
        let name = |label: Label| labels.name(label).to_owned();
        let (kind, mut parts): (&str, Vec<String>) = match self {
            Self::Decision(decision) if decision.stamp.method.is_by_person() => {
                ("decision", parts_of(decision, labels))
            }
            Self::Decision(decision) => ("automatic decision", parts_of(decision, labels)),
            Self::Flag(flag) => ("flag", flag.acceptable.iter().copied().map(name).collect()),
            Self::Note(note) => ("note", vec![note.text.clone()]),
        };
        parts.sort();
        let Signature { at, by } = self.signature();
        Fingerprint(crc32fast::hash(format!("{kind}\0{by}\0{at}\0{}", parts.join("\0")).as_bytes()))
    }
}

fn parts_of(decision: &Decision, labels: &LabelSet) -> Vec<String> {
    let mut parts = Vec::new();
    if let Some(choice) = &decision.choice {
        parts.extend(choice.label().map(|label| format!("label {}", labels.name(label))));
        parts.extend(choice.head().map(|head| format!("head {}", head.0)));
        for &Span { tokens, label } in choice.spans() {
            parts.push(format!("span {} {} {}", tokens.start, tokens.end, labels.name(label)));
        }
        if let Choice::Tokenisation(version) = choice {
            parts.push(format!("version {version}"));
        }
    }
    for (name, value) in &decision.single_features {
        parts.push(match value {
            FeatureValue::Given(value) => format!("feature {name}={value}"),
            FeatureValue::Absent => format!("no feature {name}"),
        });
    }
    parts
}
