//! `adjudica cases`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::Result;
use serde::Serialize;

use super::authors::Authors;
use super::output::{print_json, print_table, tell};
use super::place::Place;
use super::progress::with_progress;
use super::project_notes::warn_of_unread_layers;
use super::values;
use crate::adjudication::model_suggestions::{self, ModelSuggestion};
use crate::adjudication::queue::{self, Status};
use crate::adjudication::suggested_option::{self, Grounds};
use crate::adjudication::team::conflicts;
use crate::adjudication::{
    Adjudication, CandidateOrder, Group, Lexicon, Method, Site, groups, ordered_candidates,
};
use crate::corpus::LayerId;
use crate::corpus::features::{FeatureValue, NO_FEATURES};
use crate::merging::{Estimates, ImpactGroups, Model};
use crate::project::Project;
use crate::report::agreement::candidates_in_words;
use crate::table::{Cell, Table};
use crate::words::{count, listed};

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
enum Order {
    /// As they come in the text
    Corpus,
    /// The largest group first
    Size,
    /// The most errors first, as a model of the annotators expects them. Groups are then by word
    /// and suggested label, and take in agreed words and the model's decisions
    Impact,
}

#[derive(Debug, clap::Args)]
pub struct Args {
    project: PathBuf,
    /// Only the cases of this layer, such as tag, lemma, feats or arc
    #[arg(long, value_name = "NAME")]
    layer: Option<String>,
    /// List groups of like cases, in place of single cases
    #[arg(long)]
    groups: bool,
    /// Also list what is decided already
    #[arg(long)]
    all: bool,
    /// Only the cases that merged copies decided differently
    #[arg(long, conflicts_with_all = ["groups", "all"])]
    conflicts: bool,
    /// [default: corpus for cases, size for groups]
    #[arg(long, value_enum)]
    order: Option<Order>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct ListedCandidate<'a> {
    value: String,
    annotators: Vec<&'a str>,
    /// Of the votes at its site.
    share: f64,
}

#[derive(Serialize)]
struct ListedCase<'a> {
    #[serde(flatten)]
    place: Place,
    layer: &'a str,
    word: String,
    open: bool,
    candidates: Vec<ListedCandidate<'a>>,
    /// What the models among the sources say.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    models: Vec<ModelSuggestion<'a>>,
    fault: Option<&'static str>,
    decision: Option<String>,
    decided_by: Option<&'static str>,
    /// The features of a half-decided case that are decided, with `_` for an absent one.
    decided_features: BTreeMap<String, String>,
    debatable: bool,
    note: &'a str,
    #[serde(flatten)]
    authors: Authors,
}

#[derive(Serialize)]
struct ListedMember {
    #[serde(flatten)]
    place: Place,
    /// The member's own form of each of the group's options.
    values: Vec<String>,
}

#[derive(Serialize)]
struct ListedGroup<'a> {
    layer: &'a str,
    subject: &'a str,
    options: Vec<&'a str>,
    suggested: &'a str,
    suggested_by: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    expected_errors: Option<f64>,
    members: Vec<ListedMember>,
}

pub fn run(args: Args) -> Result<()> {
    let project = with_progress("Reading", |control| Project::open(&args.project, control))?;
    let layer =
        args.layer.as_deref().map(|name| values::layer_named(&project, name)).transpose()?;
    warn_of_unread_layers(&project);
    if args.groups && args.order == Some(Order::Impact) {
        print_groups_by_impact(project.state(), layer, &args)
    } else if args.groups {
        print_groups(project.state(), layer, &args)
    } else {
        print_cases(project.state(), layer, &args)
    }
}

fn print_cases(state: &Adjudication, layer: Option<LayerId>, args: &Args) -> Result<()> {
    let status = match (args.all, args.conflicts) {
        (true, _) => Status::All,
        (false, true) => Status::Conflicts,
        (false, false) => Status::Open,
    };
    let mut sites = queue::with_status(state, status, layer);
    if args.order == Some(Order::Size) {
        sites.sort_by_cached_key(|&site| state.cases.group_rank(site));
    }
    if args.order == Some(Order::Impact) {
        estimates(state, layer)?.sort_least_certain_first(state, &mut sites);
    }
    if args.json {
        let cases: Vec<_> = sites.iter().map(|&site| listed_case(state, site)).collect();
        return print_json(&BTreeMap::from([("cases", cases)]));
    }
    let mut header = vec!["Sentence", "Token", "Word", "Layer", "Candidates"];
    if args.all {
        header.push("Decision");
    }
    let has_conflicts = sites.iter().any(|&site| state.is_in_conflict(site));
    if has_conflicts {
        header.push("Conflict");
    }
    let rows = sites.iter().map(|&site| {
        let case = listed_case(state, site);
        let mut offered = candidates_in_words(state, site);
        if let Some(fault) = case.fault {
            offered += &format!(" ({fault})");
        }
        for ModelSuggestion { name, value } in &case.models {
            offered += &format!(" [{name} suggests {value}]");
        }
        let mut row = vec![
            Cell::number(case.place.sentence),
            Cell::number(case.place.token),
            Cell::text(case.word),
            Cell::text(case.layer),
            Cell::text(offered),
        ];
        if args.all {
            row.push(Cell::text(
                state.choice(site).map(|it| state.describe(site, &it)).unwrap_or_default(),
            ));
        }
        if has_conflicts {
            row.push(Cell::text(conflicts::describe(state, site).unwrap_or_default()));
        }
        row
    });
    let title = count(sites.len(), if args.all { "case" } else { "open case" });
    print_table(&Table::new(title, header).with_rows(rows))
}

fn listed_case(state: &Adjudication, site: Site) -> ListedCase<'_> {
    let candidates = ordered_candidates(&state.corpus, site, CandidateOrder::ByAnnotator);
    let offered = candidates.into_iter().map(|candidate| ListedCandidate {
        share: candidate.share(),
        value: values::text_of(state, site, &candidate.choice),
        annotators: candidate.annotators.iter().map(|&who| state.corpus.annotator(who)).collect(),
    });
    ListedCase {
        place: Place::of(state, site),
        layer: &state.layers()[site.layer].name,
        word: state.words_at(site),
        open: state.is_open(site),
        candidates: offered.collect(),
        models: model_suggestions::at(state, site),
        fault: state.cases.get(site).and_then(|case| case.fault).map(|fault| fault.describe()),
        decision: state.choice(site).map(|choice| values::text_of(state, site, &choice)),
        decided_by: decided_by(state, site),
        decided_features: decided_features(state, site),
        debatable: state.is_debatable(site),
        note: state.ruling(site).map_or("", |ruling| &ruling.note),
        authors: Authors::at(state, site),
    }
}

fn decided_by(state: &Adjudication, site: Site) -> Option<&'static str> {
    state.choice(site)?;
    Some(match state.ruling(site)?.stamp.method {
        Method::Single => "single",
        Method::Group => "group",
        Method::Rule => "rule",
        Method::Vote => "majority",
        Method::Model => "model",
    })
}

fn decided_features(state: &Adjudication, site: Site) -> BTreeMap<String, String> {
    let features = state.ruling(site).into_iter().flat_map(|ruling| &ruling.single_features);
    let as_typed = |value: &FeatureValue| match value {
        FeatureValue::Given(value) => value.to_string(),
        FeatureValue::Absent => NO_FEATURES.to_owned(),
    };
    features.map(|(name, value)| (name.to_string(), as_typed(value))).collect()
}

fn print_groups(state: &Adjudication, layer: Option<LayerId>, args: &Args) -> Result<()> {
    let lexicon = Lexicon::of(&state.corpus);
    let of_layer =
        state.cases.groups.iter().filter(|group| layer.is_none_or(|layer| layer == group.layer));
    let mut groups: Vec<_> =
        of_layer.map(|group| listed_group(state, &lexicon, group, args.all)).collect();
    groups.retain(|group| !group.members.is_empty());
    if args.order == Some(Order::Corpus) {
        groups.sort_by_key(|group| (group.members[0].place.sentence, group.members[0].place.token));
    } else {
        groups.sort_by_key(|group| std::cmp::Reverse(group.members.len()));
    }
    print_listed_groups(groups, args)
}

fn estimates(state: &Adjudication, layer: Option<LayerId>) -> Result<Estimates> {
    let layers = layer.map_or_else(|| state.cases.layers.clone(), |layer| vec![layer]);
    Ok(with_progress("Fitting", |control| {
        Estimates::fit_layers(state, &layers, Model::Full, control)
    })?)
}

fn print_groups_by_impact(state: &Adjudication, layer: Option<LayerId>, args: &Args) -> Result<()> {
    let estimates = estimates(state, layer)?;
    let (state, mut ranked) = (&estimates.state, ImpactGroups::of(&estimates).0);
    ranked.retain(|ranked| layer.is_none_or(|layer| layer == ranked.group.layer));
    let groups = ranked.iter().map(|ranked| {
        let member = |&site: &Site| {
            let choices = ranked.choices_at(state, site).into_iter();
            ListedMember {
                place: Place::of(state, site),
                values: choices.map(|it| values::text_of(state, site, &it)).collect(),
            }
        };
        let group = &ranked.group;
        ListedGroup {
            layer: &state.layers()[group.layer].name,
            subject: &group.subject,
            options: group.options.iter().map(|option| option.as_str()).collect(),
            suggested: &group.options[ranked.suggested],
            suggested_by: "model",
            expected_errors: Some(ranked.expected_errors),
            members: group.members.iter().map(member).collect(),
        }
    });
    print_listed_groups(groups.collect(), args)?;
    tell("Expected errors are the model's own estimate, and are not calibrated.");
    Ok(())
}

fn print_listed_groups(groups: Vec<ListedGroup>, args: &Args) -> Result<()> {
    if args.json {
        return print_json(&BTreeMap::from([("groups", groups)]));
    }
    let rows = groups.iter().map(|group| {
        let places = group
            .members
            .iter()
            .map(|member| format!("{}:{}", member.place.sentence, member.place.token));
        let mut row = vec![
            Cell::number(group.members.len()),
            Cell::text(group.layer),
            Cell::text(group.subject),
            Cell::text(group.options.join(" / ")),
        ];
        if let Some(errors) = group.expected_errors {
            row.extend([Cell::text(group.suggested), Cell::number(format!("{errors:.1}"))]);
        }
        row.push(Cell::text(listed(places)));
        row
    });
    let mut header = vec!["Cases", "Layer", "Word or class", "Options"];
    if args.order == Some(Order::Impact) {
        header.extend(["Suggested", "Expected errors"]);
    }
    header.push("Sentence:token");
    print_table(&Table::new(count(groups.len(), "group"), header).with_rows(rows))
}

fn listed_group<'a>(
    state: &'a Adjudication,
    lexicon: &Lexicon,
    group: &'a Group,
    with_decided: bool,
) -> ListedGroup<'a> {
    let (suggested, grounds) = suggested_option::of(&state.corpus, lexicon, group);
    let member = |&site: &Site| {
        let options = groups::options(&state.corpus, site).into_iter();
        ListedMember {
            place: Place::of(state, site),
            values: options.map(|(_, it)| values::text_of(state, site, &it)).collect(),
        }
    };
    ListedGroup {
        layer: &state.layers()[group.layer].name,
        subject: &group.subject,
        options: group.options.iter().map(|option| option.as_str()).collect(),
        suggested: &group.options[suggested],
        suggested_by: match grounds {
            Grounds::Votes => "votes",
            Grounds::AgreedElsewhere => "agreed_elsewhere",
            Grounds::Tie => "tie",
        },
        expected_errors: None,
        members: group
            .members
            .iter()
            .filter(|&&site| with_decided || state.is_open(site))
            .map(member)
            .collect(),
    }
}
