//! What an export says that the project does not. Most of it is often the project's own work.

use itertools::Itertools;

use super::exported::Overlay;
use super::join::WorkOfCopy;
use crate::adjudication::choice::Choice;
use crate::adjudication::result::labels_as_they_stand;
use crate::adjudication::ruling::{Edit, Ruling, Stamp};
use crate::adjudication::site::Site;
use crate::adjudication::state::Adjudication;
use crate::corpus::{LayerId, Span, TokenRange};

/// The rulings that would give the export's result, less those that `own` has already, and
/// the number of flags and notes that have no site.
pub fn work_in(overlay: &Overlay, own: &Adjudication, stamp: &Stamp) -> (WorkOfCopy, usize) {
    let mut exported = own.clone();
    let removals = own.rulings().iter().map(|(site, _)| (site, None));
    let pick = |(site, choice)| (site, Some(Ruling::of_choice(choice, stamp)));
    exported.apply(&Edit::setting(removals.chain(overlay.picks.iter().cloned().map(pick))));
    overlay.curation.apply_to(&mut exported, stamp);

    let mut work = WorkOfCopy::default();
    for (site, ruling) in exported.rulings().iter() {
        let mut news = ruling.clone();
        if ruling.choice.as_ref().is_some_and(|it| stands_already(own, &exported, site, it)) {
            news.set_decisions(None, Vec::new());
        }
        drop_known_remarks(&mut news, own, site);
        if !news.is_empty() {
            work.rulings.insert(site, news);
        }
    }
    let site_of = |it: Site| exported.site_for_token(it.sentence, it.first_token(), it.layer);
    let unplaced = overlay.places_of_remarks.iter().filter(|it| it.and_then(site_of).is_none());
    (work, unplaced.count())
}

/// A format may move or respell what it has no place for, which then looks like work. `artefacts`
/// is all that looks so in the project's own export in that format.
pub fn drop_artefacts(work: &mut WorkOfCopy, artefacts: &WorkOfCopy) {
    work.rulings.retain(|site, news| {
        let Some(artefact) = artefacts.rulings.get(site) else { return true };
        if news.choice == artefact.choice {
            news.set_decisions(None, Vec::new());
        }
        drop_remarks_of(&[artefact], &[artefact], news);
        !news.is_empty()
    });
}

fn stands_already(
    own: &Adjudication,
    exported: &Adjudication,
    site: Site,
    choice: &Choice,
) -> bool {
    if !matches!(choice, Choice::Spans(_)) {
        return own.standing(site).whole_or_partial().as_ref() == Some(choice);
    }
    // A span that reaches over two cases may have been decided at either.
    let reach =
        choice.spans().iter().map(|span| span.tokens).fold(site.tokens(), TokenRange::joined_with);
    let [ours, theirs] = [own, exported].map(|state| {
        let labels = labels_as_they_stand(state, site.sentence);
        let spans = labels.spans(site.layer).into_iter().flat_map(|column| column.spans());
        spans.copied().filter(|span| span.tokens.overlaps(reach)).collect::<Vec<Span>>()
    });
    !own.is_open(site) && ours == theirs
}

/// An export moves the remarks on a tokenisation to a token, so those count as known there too.
fn drop_known_remarks(news: &mut Ruling, own: &Adjudication, site: Site) {
    let is_here = |other: Site| {
        other.layer == LayerId::TOKENISATION
            || other.layer == site.layer && other.tokens().overlaps(site.tokens())
    };
    let known: Vec<(Site, &Ruling)> =
        own.rulings().in_sentence(site.sentence).filter(|(other, _)| is_here(*other)).collect();
    let is_on_its_token = |(other, _): &&(Site, &Ruling)| {
        other.layer == site.layer || own.shown_token(*other).abs_diff(site.first_token()) <= 1
    };
    let with_notes: Vec<&Ruling> = known.iter().map(|&(_, ruling)| ruling).collect();
    let with_flags: Vec<&Ruling> = known.iter().filter(is_on_its_token).map(|it| it.1).collect();
    drop_remarks_of(&with_notes, &with_flags, news);
}

fn drop_remarks_of(with_notes: &[&Ruling], with_flags: &[&Ruling], news: &mut Ruling) {
    let is_known_line = |line: &str| {
        !line.is_empty() && with_notes.iter().any(|it| it.note.lines().any(|own| own == line))
    };
    news.note = news.note.lines().filter(|line| !is_known_line(line)).join("\n").trim().to_owned();
    let has_that_flag = |ruling: &&Ruling| {
        // An export lists the decision among the acceptable labels.
        let decided = || ruling.choice.iter().flat_map(|choice| choice.labels());
        let accepts = |label: &_| ruling.acceptable.contains(label) || decided().contains(label);
        ruling.debatable && news.acceptable.iter().all(accepts)
    };
    if with_flags.iter().any(has_that_flag) {
        news.debatable = false;
        news.acceptable.clear();
    }
}
