//! One self-contained HTML page: no script, no link, no outside file.

use itertools::Itertools;

use super::agreement::*;
use super::annotators;
use super::escape::markup;
use super::gold;
use super::{Bars, Figure, Heatmap, HeatmapOptions, spans};
use crate::adjudication::span_authors;
use crate::adjudication::team::conflicts;
use crate::adjudication::{Adjudication, Ruling, Site};
use crate::agreement::{Breakdown, Factorization, Ordering, Scheme, Selection, SpanBreakdown};
use crate::control::{Cancelled, Control};
use crate::corpus::Role;
use crate::formats::Warning;
use crate::json::{Attachment, LeftOut, TreeAlpha};
use crate::profiles::{GoldScores, Profiles};
use crate::table::Table;
use crate::words::count;

const STYLE: &str = include_str!("../../assets/report.css");
/// Of more, the annotators are drawn only together.
const MOST_SOURCES_DRAWN: usize = 8;
const CONFUSIONS: usize = 10;
const TOKENS_AROUND: usize = 60;
const EXAMPLES_PER_CONFUSION: usize = 3;
/// A heatmap with more categories is unreadable at the width of a page.
const HEATMAP_CATEGORIES: usize = 24;

/// A finished experiment, as the page shows it.
#[derive(Debug, Clone, Default)]
pub struct Section {
    pub title: String,
    pub paragraphs: Vec<String>,
    pub figures: Vec<Figure>,
    pub tables: Vec<Table>,
}

pub fn page(
    title: &str,
    state: &Adjudication,
    import_warnings: &[Warning],
    experiments: &[Section],
    control: &Control,
) -> Result<String, Cancelled> {
    let (corpus, title) = (&state.corpus, &format!("Agreement report: {title}"));
    let mut page = Page { state, html: String::new() };
    page.element("h1", title);
    let (cases, sentences) =
        (state.case_count(), count(corpus.sentences.len(), corpus.sentence_noun()));
    let (annotators, decided) = (annotators_in_words(corpus), cases - state.open_count());
    page.element(
        "p",
        &format!("{sentences}. {annotators}. {decided} of {} decided.", count(cases, "case")),
    );
    for note in left_out_note(corpus, LeftOut::of(corpus))
        .into_iter()
        .chain(import_warnings.iter().map(Warning::to_string))
    {
        page.element("aside", &note);
    }
    if corpus.has_trees() {
        page.element("h2", "Trees");
        page.table(&attachment_table(&Attachment::of(corpus, control)?));
        page.table(&tree_alpha_table(&TreeAlpha::of(corpus, control)?));
    }
    for layer in corpus.span_layers() {
        page.spans(&SpanBreakdown::of(corpus, layer, control)?);
    }
    for scheme in Scheme::all_in(corpus) {
        let layer = scheme.layer();
        page.scheme(&Breakdown::of(corpus, scheme, &[], control)?);
        if corpus.layers[layer].kind.parts().is_some() {
            page.table(&part_table(corpus, layer, control)?);
        }
        for part in Scheme::of_each_part(corpus, layer) {
            let breakdown = Breakdown::of(corpus, part, &[], control)?;
            if breakdown.agreement.disagreements > 0 {
                page.scheme(&breakdown);
            }
        }
    }
    page.annotators(control)?;
    page.against_gold(control)?;
    page.conflicts();
    page.html += &super::along_page::section(corpus, control)?;
    page.agenda();
    for section in experiments {
        page.element("h2", &section.title);
        section.paragraphs.iter().for_each(|paragraph| page.element("p", paragraph));
        page.figures(&section.figures);
        section.tables.iter().for_each(|table| page.table(table));
    }
    let has_token_labels =
        corpus.layers_in_use().iter().any(|&layer| corpus.layers[layer].kind.labels_each_token());
    let footer = format!(
        "Made by Adjudica {}. Agreement is pooled over {}s, each of which counts once; its intervals come from 1,000 bootstrap resamples of the {}s.",
        env!("CARGO_PKG_VERSION"),
        if has_token_labels { "token" } else { "item" },
        corpus.sentence_noun()
    );
    page.element("footer", &footer);
    Ok(document(title, &page.html))
}

/// `body` is markup, and `title` is text.
pub(super) fn document(title: &str, body: &str) -> String {
    format!(
        "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\
         <title>{}</title><style>\n{STYLE}</style></head>\n<body>\n{body}</body></html>\n",
        markup(title)
    )
}

/// The sentence as markup with the site's words marked, or of a document the part around them.
/// `has_token` leaves out what one annotator's tokenisation lacks.
pub(super) fn in_context(
    state: &Adjudication,
    site: Site,
    has_token: impl Fn(usize) -> bool,
) -> String {
    let (sentence, marked) = (state.corpus.sentence(site.sentence), state.shown_tokens(site));
    if state.layers()[site.layer].kind.labels_whole_text() {
        return markup(&sentence.text());
    }
    let shown = marked.first().saturating_sub(TOKENS_AROUND)
        ..sentence.len().min(marked.last() + TOKENS_AROUND);
    let mut html = String::from(if shown.start > 0 { "… " } else { "" });
    for token in shown.clone() {
        if token > shown.start && sentence.has_space_before(token) {
            html.push(' ');
        }
        let opening = if token == marked.first() { "<mark>" } else { "" };
        let closing = if token == marked.last() { "</mark>" } else { "" };
        let form = if has_token(token) { &sentence.forms[token] } else { "" };
        html += &format!("{opening}{}{closing}", markup(form));
    }
    html + if shown.end < sentence.len() { " …" } else { "" }
}

/// A few of `all`, at even steps.
fn spread_examples<T>(all: &[T]) -> impl Iterator<Item = &T> {
    all.iter().step_by(all.len().div_ceil(EXAMPLES_PER_CONFUSION).max(1))
}

struct Page<'a> {
    state: &'a Adjudication,
    html: String,
}

impl Page<'_> {
    fn element(&mut self, name: &str, text: &str) {
        self.html += &format!("<{name}>{}</{name}>\n", markup(text));
    }

    fn table(&mut self, table: &Table) {
        if !table.rows.is_empty() {
            self.html += &table.to_html();
        }
    }

    fn figures(&mut self, figures: &[Figure]) {
        let drawn: String = figures.iter().map(Figure::to_svg).collect();
        self.html += &format!("<div class=\"figures\">{drawn}</div>\n");
    }

    fn scheme(&mut self, breakdown: &Breakdown) {
        let (state, scheme, agreement) = (self.state, &breakdown.scheme, &breakdown.agreement);
        let is_part = matches!(scheme, Scheme::Feature(..) | Scheme::YesOrNo(..));
        self.element(if is_part { "h3" } else { "h2" }, &breakdown.title);
        let extent = extent_of(breakdown);
        match scheme {
            Scheme::Labels(_) => {
                self.table(&headline_table(&extent, &category_headlines(breakdown)))
            }
            Scheme::Feature(..) | Scheme::YesOrNo(..) => self.element("p", &format!("{extent}.")),
            Scheme::Arcs(factorization) => {
                self.element("p", &format!("{} {extent}.", factorization.explanation()))
            }
        }
        if agreement.disagreements == 0 {
            return;
        }
        let min_tokens = breakdown.min_tokens_for(HEATMAP_CATEGORIES);
        let options =
            HeatmapOptions { most_labels: Some(HEATMAP_CATEGORIES), ..HeatmapOptions::default() };
        let heatmap = Heatmap::of_annotators(breakdown, &state.corpus.annotators, options);
        let mut figures = vec![Figure::Heatmap(heatmap)];
        let is_main = matches!(scheme, Scheme::Labels(_) | Scheme::Arcs(Factorization::Label));
        if is_main {
            figures.push(Figure::Bars(Bars::f1(breakdown, 0)));
        }
        self.figures(&figures);
        if min_tokens > 0 {
            let noun = breakdown.kind.item_noun();
            let note = if breakdown.usual_ordering() == Ordering::Disagreement {
                format!(
                    "The heatmap has the {HEATMAP_CATEGORIES} labels of the largest confusions."
                )
            } else {
                format!("The heatmap leaves out labels on fewer than {min_tokens} {noun}s.")
            };
            self.element("p", &note);
        }
        self.table(&confusion_table(state, breakdown, CONFUSIONS));
        if is_main {
            self.examples(breakdown);
        }
        if is_main && !state.corpus.has_unnamed_raters {
            self.table(&annotator_matrix(&state.corpus, breakdown));
            self.table(&bias_table(state, scheme.layer()));
        }
    }

    fn spans(&mut self, breakdown: &SpanBreakdown) {
        let (corpus, layer) = (&self.state.corpus, breakdown.layer);
        self.element("h2", &corpus.layers[layer].title);
        self.table(&spans::figures_table(corpus, breakdown));
        if breakdown.agreement.disagreements == 0 {
            return;
        }
        self.table(&spans::difference_table(&breakdown.agreement));
        self.figures(&[
            Figure::Heatmap(spans::heatmap(corpus, breakdown)),
            Figure::Bars(spans::f1_bars(corpus, breakdown)),
        ]);
        self.table(&spans::confusion_table(corpus, breakdown, CONFUSIONS));
        for (own, theirs) in spans::confusions(breakdown).into_iter().take(CONFUSIONS) {
            let labels = corpus.labels(layer);
            self.element("h3", &format!("{} / {}", labels.name(own), theirs.name(labels)));
            for &(sentence, tokens) in spread_examples(&breakdown.cells[&(own, theirs)].clusters) {
                self.case(Site::on_tokens(sentence, tokens, layer));
            }
        }
        self.table(&spans::pair_table(corpus, breakdown));
    }

    fn examples(&mut self, breakdown: &Breakdown) {
        let confusion = &breakdown.confusion;
        for (a, b, _) in confusion.confused().into_iter().take(CONFUSIONS) {
            self.element("h3", &format!("{} / {}", confusion.name(a), confusion.name(b)));
            for &token in spread_examples(&breakdown.tokens(Selection::Cell(a, b))) {
                self.case(Site::of(&self.state.corpus, token, breakdown.scheme.layer()));
            }
        }
    }

    fn annotators(&mut self, control: &Control) -> Result<(), Cancelled> {
        let state = self.state;
        if state.corpus.has_unnamed_raters {
            return Ok(());
        }
        self.element("h2", "Annotators");
        for &layer in &state.cases.layers {
            if state.layers()[layer].kind.has_labels() {
                let profiles = Profiles::of(state, layer, control)?;
                self.table(&annotators::table(state, &profiles, Default::default()));
                self.element("p", &annotators::note(&profiles));
            }
        }
        Ok(())
    }

    fn against_gold(&mut self, control: &Control) -> Result<(), Cancelled> {
        let state = self.state;
        if !state.corpus.has_gold() {
            return Ok(());
        }
        self.element("h2", "Against gold");
        for id in gold::scored_layers(&state.corpus) {
            let (layer, scores) = (&state.layers()[id], GoldScores::of(state, id, control)?);
            self.table(&gold::table(layer, &scores));
            let mut drawn = scores.rows();
            if drawn.len() > MOST_SOURCES_DRAWN {
                drawn.retain(|it| it.role == Role::Model || **it == scores.annotators_together);
            }
            if !drawn.is_empty() {
                self.element("p", gold::note(layer));
            }
            for source in drawn {
                let heatmap = Figure::Heatmap(gold::heatmap(layer, source));
                self.figures(&[heatmap, Figure::Bars(gold::bars(layer, source))]);
            }
        }
        Ok(())
    }

    fn conflicts(&mut self) {
        let sites: Vec<Site> = conflicts::sites(self.state).collect();
        if sites.is_empty() {
            return;
        }
        self.element("h2", "Conflicts between adjudicators");
        let cases = count(sites.len(), "case");
        let text = format!("{cases} decided differently in copies that were merged, and so open.");
        self.element("p", &text);
        sites.into_iter().for_each(|site| self.case(site));
    }

    fn agenda(&mut self) {
        self.element("h2", "For the next guideline meeting");
        let state = self.state;
        let remarked = state.rulings().iter().filter(|(_, ruling)| ruling.has_remark());
        let mut sites: Vec<Site> = remarked.map(|(site, _)| site).collect();
        sites.sort_by_key(|&site| state.cases.group_rank(site));
        let summary = match sites.len() {
            0 => "No case has been flagged as debatable or given a note.".into(),
            number => format!(
                "{} flagged as debatable or given a note, like cases together.",
                count(number, "case")
            ),
        };
        self.element("p", &summary);
        sites.into_iter().for_each(|site| self.case(site));
    }

    fn case(&mut self, site: Site) {
        let context = in_context(self.state, site, |_| true);
        self.html += &format!("<section><p dir=\"auto\">{context}</p>");
        let number = site.sentence.number();
        let is_text = self.state.corpus.layers[site.layer].kind.labels_whole_text();
        let noun = if is_text { "Text" } else { "Sentence" };
        let candidates = candidates_in_words(self.state, site);
        self.element("small", &format!("{noun} {number}. {candidates}."));
        if let Some(ruling) = self.state.ruling(site) {
            self.ruling(site, ruling);
        }
        self.html += "</section>\n";
    }

    fn ruling(&mut self, site: Site, ruling: &Ruling) {
        if let Some(choice) = self.state.choice(site) {
            let value = self.state.describe(site, &choice);
            let authors = span_authors::describe(self.state, site, ruling);
            self.element("small", &format!("Decided {value} ({authors})."));
        }
        for rival in conflicts::rivals(self.state, site) {
            let value = conflicts::describe_value(self.state, site, &rival);
            self.element("small", &format!("In conflict: {value} ({}).", rival.stamp.describe()));
        }
        if ruling.debatable {
            let labels = self.state.labels(site.layer);
            let acceptable = self.state.acceptable_labels(site, &ruling.acceptable);
            let acceptable = acceptable.iter().map(|&label| labels.name(label)).join(", ");
            self.element("small", &format!("Debatable. Acceptable: {acceptable}"));
            self.element("small", &format!("Flagged by {}.", ruling.flag_authors()));
        }
        for note in ruling.notes() {
            self.element("blockquote", &note.text);
            self.element("small", &format!("Note by {}.", note.signature.by));
        }
    }
}
