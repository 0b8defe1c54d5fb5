//! What people should know about a corpus before they trust a figure computed from it.

use rayon::prelude::*;

use crate::corpus::{Annotation, Corpus, LayerId, Sentence, tree};
use crate::formats::base::error::{Setting, Warning, quoted};
use crate::words::{count, listed};

/// More annotators than this are a crowd if each has only a small part of the text.
const LARGEST_TEAM: usize = 10;
/// In a crowd the odd item is left with one label. It is worth a warning from one in this many.
const SENTENCES_PER_LONE_ONE_IN_A_CROWD: usize = 20;
/// Fewer tags than this can all miss by chance.
const FEWEST_TAGS_TO_JUDGE: usize = 4;
/// Even a careless annotator matches someone on more than one tag in this many.
const TAGS_PER_MATCH: usize = 5;

pub fn check(corpus: &Corpus) -> Vec<Warning> {
    let mut messages = Vec::new();
    let is_crowd = is_crowd(corpus);
    uneven_coverage(corpus, is_crowd, &mut messages);
    left_out(corpus, &mut messages);
    tree_faults(corpus, &mut messages);
    let mut warnings: Vec<_> = messages.into_iter().map(Warning::general).collect();
    warnings.extend(other_tagsets(corpus, is_crowd));
    warnings.extend(slips(corpus));
    warnings
}

/// "2 sentences (4, 17)", or nothing if no sentence passes the test.
fn sentences_where(
    corpus: &Corpus,
    test: impl Fn(&Sentence) -> bool + Send + Sync,
) -> Option<String> {
    let numbers: Vec<_> = corpus.sentences.par_iter().positions(test).map(|at| at + 1).collect();
    let shown = listed(&numbers);
    (!numbers.is_empty()).then(|| format!("{} (no. {shown})", count(numbers.len(), "sentence")))
}

fn is_crowd(corpus: &Corpus) -> bool {
    let annotations: usize = corpus.sentences.iter().map(|it| it.annotations.len()).sum();
    corpus.annotators.len() > LARGEST_TEAM
        && annotations * 2 < corpus.annotators.len() * corpus.sentences.len()
}

fn uneven_coverage(corpus: &Corpus, is_crowd: bool, messages: &mut Vec<String>) {
    let is_lone = |it: &Sentence| it.annotations.len() < 2;
    let lone = corpus.sentences.iter().filter(|it| is_lone(it)).count();
    if is_crowd && lone * SENTENCES_PER_LONE_ONE_IN_A_CROWD < corpus.sentences.len() {
        return;
    }
    if let Some(which) = sentences_where(corpus, is_lone) {
        messages.push(format!("left out of agreement for lack of a second annotator: {which}"));
    }
    // Where most sentences lack someone, the work was shared out that way on purpose.
    let lacks_someone =
        |it: &Sentence| (2..corpus.annotators.len()).contains(&it.annotations.len());
    if corpus.sentences.iter().filter(|it| lacks_someone(it)).count() * 2 <= corpus.sentences.len()
        && let Some(which) = sentences_where(corpus, lacks_someone)
    {
        messages.push(format!("compared among only some of the annotators: {which}"));
    }
    let mut shares = vec![false; corpus.annotators.len()];
    for sentence in corpus.sentences.iter().filter(|it| it.annotations.len() > 1) {
        sentence.annotations.iter().for_each(|it| shares[it.annotator.index()] = true);
    }
    let alone = corpus.annotators.iter().zip(shares).filter(|(_, shares)| !shares);
    let alone = listed(alone.map(|(name, _)| name));
    if !alone.is_empty() {
        messages.push(format!("no other annotator has any sentence of {alone}"));
    }
}

fn left_out(corpus: &Corpus, messages: &mut Vec<String>) {
    if let Some(which) = sentences_where(corpus, Sentence::is_cut_differently) {
        messages.push(format!(
            "where the annotators end sentences in different places, the passage counts as one \
             sentence until a cut is picked: {which}"
        ));
    }
    let is_split = |it: &Sentence| (0..it.len()).any(|token| it.is_split_differently(token));
    if let Some(which) = sentences_where(corpus, is_split) {
        let split = corpus.sentences.iter().filter(|it| !it.tokenisations.is_empty());
        let lone = split.flat_map(|it| {
            let owners =
                move |at| it.annotations.iter().filter(move |a| it.has_token(a.annotator, at));
            (0..it.len()).filter(move |&at| owners(at).nth(1).is_none())
        });
        messages.push(format!(
            "tokens are split or spelled differently in {which}; left out of agreement: {}",
            count(lone.count(), "token")
        ));
    }
}

fn tree_faults(corpus: &Corpus, messages: &mut Vec<String>) {
    type Fault = fn(&Sentence, &Annotation) -> bool;
    let faults: [(&str, Fault); 3] = [
        ("a cycle", |_, it| !tree::cycles(it.labels.heads()).is_empty()),
        ("several roots", |sentence, it| !sentence.rival_roots(it).is_empty()),
        ("tokens without a head, which are left out of agreement,", |sentence, it| {
            (0..sentence.len())
                .any(|at| it.labels.head(at).is_none() && sentence.has_token(it.annotator, at))
        }),
    ];
    for (fault, has) in faults {
        let is_faulty = |sentence: &Sentence| {
            sentence.annotations.iter().any(|it| it.labels.has_heads() && has(sentence, it))
        };
        if let Some(which) = sentences_where(corpus, is_faulty) {
            messages.push(format!("a tree has {fault} in {which}"));
        }
    }
}

/// `NOUN.` and `NOUN?` may be slips or may be meant, so they are only pointed out.
fn slips(corpus: &Corpus) -> Option<Warning> {
    let closed =
        corpus.layers.ids().filter(|&layer| corpus.layers[layer].kind.has_closed_label_set());
    let slips = closed.map(|layer| corpus.labels(layer)).flat_map(|set| {
        set.names().iter().filter(move |name| {
            let bare = name.trim_end_matches(['.', ',', ';', '?']);
            bare != *name && bare.len() > 1 && set.get(bare).is_some()
        })
    });
    let slips = listed(slips.map(|name| quoted(name)));
    if slips.is_empty() {
        return None;
    }
    Some(Warning::general(format!(
        "counted as labels of their own, though they look mistyped: {slips}"
    )))
}

/// How one annotator's tags compare with everyone else's.
#[derive(Clone, Default)]
struct TagMatches {
    compared: usize,
    matched: usize,
    /// Those whose label nobody else uses on any token.
    unshared: usize,
}

/// Annotators who hardly ever use the same tag were given different tasks, or are no annotators.
fn other_tagsets(corpus: &Corpus, is_crowd: bool) -> Option<Warning> {
    let matches = tag_matches(corpus, corpus.tag_layer()?);
    let mut apart: Vec<_> = corpus.annotators.iter().zip(matches).collect();
    apart.retain(|(_, it)| {
        it.compared >= FEWEST_TAGS_TO_JUDGE && it.matched * TAGS_PER_MATCH < it.compared
    });
    let has_own_tagset = |it: &TagMatches| it.unshared * 2 > it.compared;
    // Every crowd has a few workers who click at random.
    if is_crowd && apart.len() * 2 < corpus.annotators.len() {
        apart.retain(|(_, it)| has_own_tagset(it));
    }
    if apart.is_empty() {
        return None;
    }
    let names = listed(apart.iter().map(|(name, _)| name));
    let start = format!("the tags of {names} hardly ever match anyone else's, so they may be");
    Some(match apart.iter().any(|(_, it)| has_own_tagset(it)) {
        true => Warning::general(format!("{start} another tagset")).with_remedy(Setting::TagMap),
        false => {
            Warning::general(format!("{start} no annotator's column")).with_remedy(Setting::Columns)
        }
    })
}

fn tag_matches(corpus: &Corpus, layer: LayerId) -> Vec<TagMatches> {
    let label_count = corpus.labels(layer).len();
    let (mut first_user, mut is_shared) = (vec![None; label_count], vec![false; label_count]);
    for own in corpus.sentences.iter().flat_map(|sentence| &sentence.annotations) {
        for tag in own.labels.given_labels(layer) {
            is_shared[tag.index()] |=
                *first_user[tag.index()].get_or_insert(own.annotator) != own.annotator;
        }
    }
    let mut matches = vec![TagMatches::default(); corpus.annotators.len()];
    let (mut votes, mut given, mut columns) = (vec![0; label_count], Vec::new(), Vec::new());
    for sentence in &corpus.sentences {
        columns.clear();
        columns.extend(
            sentence.annotations.iter().map(|own| (own.annotator, own.labels.column(layer))),
        );
        for token in 0..sentence.rows_in_use() {
            given.clear();
            for &(annotator, column) in &columns {
                if let Some(tag) = column.label(token) {
                    given.push((annotator, tag.index()));
                }
            }
            if given.len() < 2 {
                continue;
            }
            given.iter().for_each(|&(_, tag)| votes[tag] += 1);
            for &(annotator, tag) in &given {
                let own = &mut matches[annotator.index()];
                own.compared += 1;
                own.matched += usize::from(votes[tag] > 1);
                own.unshared += usize::from(!is_shared[tag]);
            }
            given.iter().for_each(|&(_, tag)| votes[tag] = 0);
        }
    }
    matches
}
