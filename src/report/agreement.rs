//! Agreement and adjudication as headline figures and tables, for every front.

use itertools::Itertools;

use crate::adjudication::outcomes::{self, Bias};
use crate::adjudication::{Adjudication, CandidateOrder, Site, is_crowd, ordered_candidates};
use crate::agreement::{Breakdown, OrderedAlpha, Selection, UNNAMED_RATERS, agreement_by_part};
use crate::control::{Cancelled, Control};
use crate::corpus::{AnnotatorId, Corpus, LayerId, Scale, ValueParts};
use crate::json::{Attachment, CategoryAgreement, Interval, LeftOut, TreeAlpha};
use crate::table::{Cell, Table};
use crate::words::{count, interval, listed, percent, plural_heading, score};

const WORDS_PER_CONFUSION: usize = 4;
const LABELS_PER_BIAS: usize = 3;
/// A class of students is shown whole.
const MAX_ANNOTATORS_SHOWN: usize = 30;
/// Of a crowd, a table shows only so many: those who labelled most.
const ANNOTATORS_SHOWN_OF_CROWD: usize = 10;

#[derive(Debug, Clone, PartialEq)]
pub struct Headline {
    pub name: &'static str,
    pub value: Option<f64>,
    pub interval: Option<Interval>,
    /// What it means, or why it is undefined.
    pub explanation: String,
}

pub(super) fn headline(
    name: &'static str,
    value: Option<f64>,
    interval: Option<Interval>,
    meaning: &str,
    reason: Option<&str>,
) -> Headline {
    let explanation = match (value, reason) {
        (None, Some(reason)) => format!("Undefined: {reason}."),
        _ => meaning.to_owned(),
    };
    Headline { name, value, interval, explanation }
}

/// The four that matter most come first.
pub fn category_headlines(breakdown: &Breakdown) -> Vec<Headline> {
    let agreement = &breakdown.agreement;
    let [raw, kappa, fleiss_kappa, alpha] =
        nominal_headlines(agreement, breakdown.kind.item_noun());
    if !breakdown.kind.labels_whole_text() {
        return vec![raw, kappa, fleiss_kappa, alpha];
    }
    let meaning = "Beyond chance, and steady when one label is most of them.";
    let CategoryAgreement { scores, intervals, undefined, .. } = *agreement;
    let ac1 = headline("Gwet's AC1", scores.ac1, intervals.ac1, meaning, undefined);
    let (Some(ordered), Some(scale)) = (&breakdown.ordered_alpha, &breakdown.scale) else {
        if undefined == Some(UNNAMED_RATERS) {
            return vec![raw, fleiss_kappa, alpha, ac1, kappa];
        }
        return vec![raw, kappa, alpha, ac1, fleiss_kappa];
    };
    let [ordinal, by_interval] = ordered_headlines(ordered, scale);
    vec![raw, alpha, ordinal, by_interval, ac1, kappa, fleiss_kappa]
}

fn ordered_headlines(ordered: &OrderedAlpha, scale: &Scale) -> [Headline; 2] {
    let mut ordinal = "Near misses count less.".to_owned();
    if !scale.is_given_by_user {
        ordinal += " Only if the numbers are a scale.";
    }
    if !ordered.left_out.is_empty() {
        ordinal += &format!(" Without {}.", listed(&ordered.left_out));
    }
    let by_interval = if scale.is_numeric {
        "The same, by the distance between the numbers."
    } else {
        "The same, with equal steps between the labels."
    };
    let (scores, intervals) = (ordered.scores, ordered.intervals);
    let reason = Some("fewer than two labels of the scale are compared");
    [
        headline("Ordinal α", scores.alpha_ordinal, intervals.alpha_ordinal, &ordinal, reason),
        headline(
            "Interval α",
            scores.alpha_interval,
            intervals.alpha_interval,
            by_interval,
            reason,
        ),
    ]
}

fn nominal_headlines(agreement: &CategoryAgreement, item_noun: &str) -> [Headline; 4] {
    let (scores, intervals, reason) = (agreement.scores, agreement.intervals, agreement.undefined);
    let kappa = if !agreement.kappa_exact {
        "Agreement beyond chance, mean over a sample of the annotator pairs."
    } else if pairs_are_uneven(agreement) {
        &format!("Mean over annotator pairs, however few {item_noun}s they share. Prefer α here.")
    } else if agreement.pairs.len() > 1 {
        "Agreement beyond chance, mean over annotator pairs."
    } else {
        "Agreement beyond what each one's habits give by chance."
    };
    let raw = "How often two annotators chose the same label.";
    let fleiss = "Beyond chance, with all annotators' labels pooled.";
    let alpha = "Beyond chance, allowing gaps. 0.8 is the usual bar.";
    [
        headline("Raw agreement", scores.raw, intervals.raw, raw, reason),
        headline("Cohen's κ", scores.kappa, intervals.kappa, kappa, reason),
        headline("Fleiss' κ", scores.fleiss_kappa, intervals.fleiss_kappa, fleiss, reason),
        headline("Krippendorff's α", scores.alpha, intervals.alpha, alpha, reason),
    ]
}

/// Whether most pairs share under half the tokens, as in a crowd. The mean κ then rests on the few
/// tokens that many labelled.
fn pairs_are_uneven(agreement: &CategoryAgreement) -> bool {
    let sparse = agreement.pairs.iter().filter(|pair| 2 * pair.tokens < agreement.tokens);
    2 * sparse.count() > agreement.pairs.len()
}

pub fn attachment_headlines(attachment: &Attachment) -> Vec<Headline> {
    let (scores, intervals) = (attachment.scores, attachment.intervals);
    let reason = Some("no word has such an arc from two annotators");
    let same_head = "Words given the same head, punctuation included.";
    let same_arc = "Words given the same head and the same relation.";
    let same_relation = "Words given the same relation, whatever the head.";
    vec![
        headline("UAS", scores.uas, intervals.uas, same_head, reason),
        headline("LAS", scores.las, intervals.las, same_arc, reason),
        headline("Label accuracy", scores.la, intervals.la, same_relation, reason),
    ]
}

pub fn alpha_headline(alpha: &TreeAlpha) -> Headline {
    let how = if alpha.exact { "exact" } else { "sampled" };
    let meaning =
        format!("Whole trees beyond chance ({how}, {}).", count(alpha.sentences, "sentence"));
    headline("α plain", alpha.alpha, alpha.interval, &meaning, alpha.undefined)
}

pub fn headline_table(title: &str, headlines: &[Headline]) -> Table {
    Table::new(title, ["Measure", "Value", "95% interval", "Meaning"]).with_rows(
        headlines.iter().map(|figure| {
            let (value, interval) =
                (Cell::number(score(figure.value)), Cell::number(interval(figure.interval)));
            vec![Cell::text(figure.name), value, interval, Cell::text(&figure.explanation)]
        }),
    )
}

pub fn attachment_table(attachment: &Attachment) -> Table {
    let title = extent("Trees", attachment.tokens, attachment.disagreements);
    headline_table(&title, &attachment_headlines(attachment))
}

/// Apart from [`attachment_table`], because it can take minutes where that takes moments.
pub fn tree_alpha_table(alpha: &TreeAlpha) -> Table {
    headline_table("Whole trees", &[alpha_headline(alpha)])
}

/// `Annotators: anna, ben`, with only the first few of a crowd.
pub fn annotators_in_words(corpus: &Corpus) -> String {
    let mut words = if corpus.has_unnamed_raters {
        format!("Annotators: {}", unnamed_raters_in_words(corpus))
    } else {
        format!("Annotators: {}", listed(&corpus.annotators))
    };
    if !corpus.excluded_annotators.is_empty() {
        words += &format!(". Excluded: {}", listed(&corpus.excluded_annotators));
    }
    if corpus.others.is_some() {
        words += &format!(". Not counted: {}", listed(corpus.other_sources()));
    }
    if !corpus.label_maps().is_empty() {
        words += &format!(". Labels mapped: {}", corpus.label_maps().iter().join("; "));
    }
    words
}

pub fn unnamed_raters_in_words(corpus: &Corpus) -> String {
    format!("up to {} unnamed raters each", corpus.annotators.len())
}

/// `Tags: 7875 tokens, 930 disagreements`.
pub fn extent(name: &str, tokens: usize, disagreements: usize) -> String {
    format!("{name}: {}, {}", count(tokens, "token"), count(disagreements, "disagreement"))
}

pub fn extent_of(breakdown: &Breakdown) -> String {
    let agreement = &breakdown.agreement;
    let items = count(agreement.tokens, breakdown.kind.item_noun());
    format!("{}: {items}, {}", breakdown.title, count(agreement.disagreements, "disagreement"))
}

/// A row for each feature or each of the several labels of `layer`, the most disputed first.
pub fn part_table(corpus: &Corpus, layer: LayerId, control: &Control) -> Result<Table, Cancelled> {
    let has_several_labels = corpus.layers[layer].kind.parts() == Some(ValueParts::Labels);
    let rows = agreement_by_part(corpus, layer, control)?.into_iter().map(|(name, agreement)| {
        let mut row = vec![
            Cell::text(name),
            Cell::number(agreement.disagreements),
            Cell::number(score(agreement.scores.raw)),
            Cell::number(score(agreement.scores.kappa)),
            Cell::number(score(agreement.scores.alpha)),
            Cell::number(interval(agreement.intervals.alpha)),
        ];
        if has_several_labels {
            row.push(Cell::number(score(agreement.scores.ac1)));
        }
        row
    });
    let (title, part, last) = if has_several_labels {
        ("Each label, as a yes or no", "Label", Some("AC1"))
    } else {
        ("Each feature, with “absent” as a value", "Feature", None)
    };
    let header = [part, "Disagreements", "Raw", "κ", "α", "95% interval of α"];
    Ok(Table::new(title, header.into_iter().chain(last)).with_rows(rows))
}

pub fn left_out_note(corpus: &Corpus, left_out: LeftOut) -> Option<String> {
    let sentences = format!(
        "{} that only one annotator has",
        count(left_out.sentences, corpus.sentence_noun())
    );
    let tokens = format!("{} without labels from two annotators", count(left_out.tokens, "token"));
    let parts = [(left_out.sentences, sentences), (left_out.tokens, tokens)];
    let parts: Vec<_> = parts.into_iter().filter(|part| part.0 > 0).map(|part| part.1).collect();
    (!parts.is_empty()).then(|| format!("Left out of the figures: {}", parts.join("; ")))
}

pub fn f1_table(breakdown: &Breakdown) -> Table {
    let confusion = &breakdown.confusion;
    let rows = breakdown.by_f1(0).into_iter().map(|category| {
        vec![
            Cell::text(confusion.name(category)),
            Cell::number(score(Some(confusion.f1(category)))),
            Cell::number(breakdown.size(category)),
        ]
    });
    let items = plural_heading(breakdown.kind.item_noun());
    Table::new(format!("F1 between annotators: {}", breakdown.title), ["Label", "F1", &items])
        .with_rows(rows)
}

/// The first `most` of [`crate::agreement::Confusion::confused`], and how adjudication has gone.
pub fn confusion_table(state: &Adjudication, breakdown: &Breakdown, most: usize) -> Table {
    let (confusion, outcomes) = (&breakdown.confusion, outcomes::of_confusions(state, breakdown));
    let adjudicated = state.rulings().iter().next().is_some();
    let is_shared_among_pairs = state.corpus.annotators.len() > 2;
    let rows = confusion.confused().into_iter().take(most).map(|(a, b, weighted)| {
        let outcome = outcomes.get(&(a.min(b), a.max(b))).copied().unwrap_or_default();
        let words = breakdown.examples(&state.corpus, Selection::Cell(a, b)).words;
        let mut words =
            words.iter().take(WORDS_PER_CONFUSION).map(|(word, n)| format!("{word} ({n})"));
        let open = outcome.tokens - outcome.debatable - outcome.slips;
        let shares = [outcome.debatable, outcome.slips, open]
            .map(|part| Cell::number(percent(part, outcome.tokens)));
        let mut row = vec![
            Cell::text(format!("{} / {}", confusion.name(a), confusion.name(b))),
            Cell::number(outcome.tokens),
        ];
        if is_shared_among_pairs {
            row.push(Cell::number(format!("{weighted:.1}")));
        }
        if adjudicated {
            row.extend(shares);
        }
        if !breakdown.kind.labels_whole_text() {
            row.push(Cell::text(words.join(", ")));
        }
        row
    });
    let items = plural_heading(breakdown.kind.item_noun());
    let mut header = vec!["Labels", &items];
    if is_shared_among_pairs {
        header.push("Weighted");
    }
    if adjudicated {
        header.extend(["Debatable", "Slip", "Open"]);
    }
    if !breakdown.kind.labels_whole_text() {
        header.push("Commonest words");
    }
    Table::new(format!("Most confused: {}", breakdown.title), header).with_rows(rows)
}

pub fn annotator_matrix(corpus: &Corpus, breakdown: &Breakdown) -> Table {
    let shows_all =
        corpus.annotators.len() <= MAX_ANNOTATORS_SHOWN && breakdown.agreement.pairs_complete;
    let most = if shows_all { MAX_ANNOTATORS_SHOWN } else { ANNOTATORS_SHOWN_OF_CROWD };
    let shown = breakdown.busiest_annotators(most);
    let names = shown.iter().map(|&annotator| corpus.annotator(annotator));
    let mut rows: Vec<_> = (names.clone())
        .map(|name| [vec![Cell::text(name)], vec![Cell::number("–"); shown.len()]].concat())
        .collect();
    let row_of = |annotator: AnnotatorId| shown.partition_point(|&other| other < annotator);
    for pair in breakdown.pairs_among(&shown) {
        let [first, second] = pair.annotators.map(row_of);
        rows[first][second + 1] = Cell::number(score(pair.kappa));
        rows[second][first + 1] = Cell::number(score(pair.raw));
    }
    let title = format!(
        "{} by annotator pair: κ above the diagonal, raw agreement below{}",
        breakdown.title,
        which_annotators(shown.len(), corpus)
    );
    Table::new(title, ["Annotator"].into_iter().chain(names)).with_rows(rows)
}

/// The end of the title of a table that shows so many annotators.
fn which_annotators(shown: usize, corpus: &Corpus) -> String {
    if shown == corpus.annotators.len() {
        return String::new();
    }
    format!(" (the {shown} of {} annotators who labelled most)", corpus.annotators.len())
}

pub fn bias_table(state: &Adjudication, layer: LayerId) -> Table {
    let row = |name: &str, against: &str, bias: &Bias| {
        let describe = |&(label, more): &(_, f64)| {
            format!("{} {:+}", state.layers()[layer].label_in_words(label), more.round())
        };
        let more = bias.surplus.iter().filter(|own| own.1 > 0.0);
        let less = bias.surplus.iter().rev().filter(|own| own.1 < 0.0);
        vec![
            Cell::text(name),
            Cell::text(against),
            Cell::number(bias.compared),
            Cell::number(format!("{:.1}%", 100.0 * bias.same / bias.compared as f64)),
            Cell::text(more.take(LABELS_PER_BIAS).map(describe).join(", ")),
            Cell::text(less.take(LABELS_PER_BIAS).map(describe).join(", ")),
        ]
    };
    let mut rows = Vec::new();
    let mut biases = outcomes::biases(state, layer);
    if biases.len() > MAX_ANNOTATORS_SHOWN {
        biases.sort_by_key(|own| std::cmp::Reverse(own.against_others.compared));
        biases.truncate(ANNOTATORS_SHOWN_OF_CROWD);
    }
    let which = which_annotators(biases.len(), &state.corpus);
    for own in biases {
        for (against, bias) in
            [("the others", own.against_others), ("the decisions", own.against_decisions)]
        {
            if bias.compared > 0 {
                rows.push(row(state.corpus.annotator(own.annotator), against, &bias));
            }
        }
    }
    let header = ["Annotator", "Against", "Compared", "Same label", "Uses more", "Uses less"];
    Table::new(format!("Each annotator's bias: {}{which}", state.layers()[layer].title), header)
        .with_rows(rows)
}

/// Each candidate with who chose it, or in a crowd with its share of the votes.
pub fn candidates_in_words(state: &Adjudication, site: Site) -> String {
    let candidates = ordered_candidates(&state.corpus, site, CandidateOrder::ByAnnotator);
    let mut described = candidates.into_iter().map(|candidate| {
        let choice = state.describe(site, &candidate.choice);
        if is_crowd(&state.corpus) {
            let votes = candidate.annotators.len();
            return format!("{choice} {} ({votes})", candidate.share_in_words());
        }
        let who = listed(candidate.annotators.iter().map(|&who| state.corpus.annotator(who)));
        format!("{who}: {choice}")
    });
    described.join("; ")
}
