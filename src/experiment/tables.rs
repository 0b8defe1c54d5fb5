//! An outcome as tables, for the terminal, the window and the report.

use super::verdict::{points, span};
use super::{Gap, Metric, Outcome, Protocol, ResultRow, SpanTask};
use crate::table::{Cell, Table};

/// Types of span beyond these are in the JSON only.
const SPAN_TYPES_SHOWN: usize = 3;

/// A column's header, and its cell for a row that has one.
type Column<'a> = (&'a str, fn(&ResultRow) -> Option<String>);

fn percent(share: f64) -> String {
    format!("{:.2}", 100.0 * share)
}

fn probability(p: f64) -> String {
    if p < 0.001 { "<0.001".to_owned() } else { format!("{p:.3}") }
}

fn with_interval(gap: Gap) -> String {
    let interval = gap.interval.map(|interval| format!(" ({})", span(interval)));
    points(gap.delta) + &interval.unwrap_or_default()
}

fn number(text: Option<String>) -> Cell {
    text.map_or_else(|| Cell::text(""), Cell::Number)
}

impl Outcome {
    /// The results first. A table that would say nothing is left out.
    pub fn tables(&self) -> Vec<Table> {
        let mut tables = self.main_tables();
        tables.extend(self.detail_tables());
        tables.extend(self.downstream_tables());
        tables.retain(|table| !table.rows.is_empty());
        tables
    }

    /// The results, and those of the graded scores that the data allows.
    pub fn main_tables(&self) -> Vec<Table> {
        let mut tables =
            vec![self.results_table(), self.agreement_table(), self.weighted_error_table()];
        tables.retain(|table| !table.rows.is_empty());
        tables
    }

    fn agreement_table(&self) -> Table {
        let unit = if self.metric == Metric::SpanF1 { "span F1, %" } else { "%" };
        let mut table = self.table(
            &format!("Expected agreement with an annotator, disputed cases included ({unit})"),
            &[
                ("agreement", |row| Some(percent(row.agreement.as_ref()?.mean))),
                ("change", |row| row.agreement.as_ref()?.change.map(with_interval)),
                ("against its control", |row| {
                    row.agreement.as_ref()?.against_shuffled.map(with_interval)
                }),
            ],
        );
        // The two ceilings follow the systems of each test set.
        let scored = self.results.iter().chain(&self.overall).filter(|row| row.agreement.is_some());
        let last_of_each_test = scored.skip(self.systems.len().saturating_sub(1));
        let last_of_each_test = last_of_each_test.step_by(self.systems.len().max(1));
        let of_systems = std::mem::take(&mut table.rows);
        for (cells, row) in of_systems.chunks(self.systems.len().max(1)).zip(last_of_each_test) {
            table.rows.extend_from_slice(cells);
            for (name, ceiling) in [
                ("another annotator", row.annotator_agreement),
                ("best possible", row.best_agreement),
            ] {
                let Some(ceiling) = ceiling else { continue };
                let mut cells =
                    vec![Cell::text(&row.test), Cell::text(name), Cell::Number(percent(ceiling))];
                cells.resize(table.header.len(), Cell::text(""));
                table.rows.push(cells);
            }
        }
        table
    }

    fn weighted_error_table(&self) -> Table {
        let loss = self.plan.first_weighted().unwrap_or_default().name();
        let items = self.plan.task.items();
        self.table(
            &format!("Errors weighted by the cost γ of {loss} (% of {items}, lower is better)"),
            &[
                ("error", |row| Some(percent(row.weighted_error.as_ref()?.mean))),
                ("change", |row| row.weighted_error.as_ref()?.change.map(with_interval)),
                ("against its control", |row| {
                    row.weighted_error.as_ref()?.against_shuffled.map(with_interval)
                }),
            ],
        )
    }

    pub fn results_table(&self) -> Table {
        let seeds = match self.plan.seeds {
            1 => "one seed".to_owned(),
            seeds => format!("mean of {seeds} seeds"),
        };
        let sample = if self.plan.bootstrap { "bootstrap " } else { "" };
        let protocol = match self.plan.protocol {
            Protocol::TestSets => String::new(),
            Protocol::LearningCurve => format!(", at the end of a {sample}learning curve"),
            Protocol::CrossValidation => {
                format!(", {sample}{}-fold cross-validation", self.plan.folds)
            }
        };
        self.table(
            &format!("Results (%, {seeds}{protocol})"),
            &[
                (self.metric.name(), |row| Some(percent(row.mean))),
                ("UAS", |row| row.uas.map(percent)),
                ("precision", |row| row.precision.map(percent)),
                ("recall", |row| row.recall.map(percent)),
                ("change", |row| row.delta.map(points)),
                ("95% interval", |row| row.interval.map(span)),
                ("corrected p", |row| row.p.map(probability)),
            ],
        )
    }

    fn detail_tables(&self) -> [Table; 7] {
        let reduction = match self.plan.protocol {
            Protocol::LearningCurve => "Error reduction, mean over the learning curve (%)",
            _ => "Error reduction (%)",
        };
        [
            self.table(
                "Against the shuffled control (points)",
                &[("change", |row| row.against_shuffled.map(with_interval))],
            ),
            self.table(
                reduction,
                &[("errors removed", |row| row.error_reduction.map(with_interval))],
            ),
            self.table(
                "Words not seen in training (%)",
                &[
                    ("share of tokens", |row| row.oov.map(|_| percent(row.oov_rate))),
                    (self.metric.name(), |row| row.oov.map(percent)),
                ],
            ),
            self.table(
                "Strict and lenient: acceptable labels counted as right (%)",
                &[
                    ("strict", |row| row.lenient.map(|_| percent(row.mean))),
                    ("lenient", |row| row.lenient.map(percent)),
                ],
            ),
            self.table(
                "Serious errors (across tag categories) and minor ones, in tokens",
                &[
                    ("serious", |row| row.serious.map(|count| format!("{count:.1}"))),
                    ("minor", |row| row.minor.map(|count| format!("{count:.1}"))),
                    ("change in serious", |row| {
                        let Gap { delta, interval } = row.serious_change?;
                        let interval = interval.map(|[a, b]| format!(" ({a:+.1} to {b:+.1})"));
                        Some(format!("{delta:+.1}{}", interval.unwrap_or_default()))
                    }),
                ],
            ),
            self.table(
                "Approximate randomization over sentences",
                &[("corrected p", |row| row.p_sentences.map(probability))],
            ),
            self.table(
                "Wilcoxon signed rank across test sets (it needs six to reach 0.05)",
                &[("corrected p", |row| row.p_wilcoxon.map(probability))],
            ),
        ]
    }

    /// The rows that have a cell in the first column, in the columns where any of them has one.
    fn table(&self, title: &str, columns: &[Column]) -> Table {
        let (_, first_cell) = columns[0];
        let rows = self.results.iter().chain(&self.overall);
        let rows: Vec<_> = rows.filter(|row| first_cell(row).is_some()).collect();
        let used = columns.iter().filter(|(_, cell)| rows.iter().any(|row| cell(row).is_some()));
        let columns: Vec<_> = used.collect();
        let header = ["test", "system"].into_iter().chain(columns.iter().map(|column| column.0));
        Table::new(title, header).with_rows(rows.iter().map(|row| {
            let cells = columns.iter().map(|(_, cell)| number(cell(row)));
            [Cell::text(&row.test), Cell::text(&row.system)].into_iter().chain(cells).collect()
        }))
    }

    fn downstream_tables(&self) -> impl Iterator<Item = Table> {
        self.downstream.chunk_by(|a, b| a.test == b.test).map(|rows| {
            let task = if rows[0].task == SpanTask::Ner { "Named entities" } else { "Chunking" };
            let types =
                rows[0].by_type.iter().take(SPAN_TYPES_SHOWN).map(|(name, _)| name.as_str());
            let header =
                ["tags from", "precision", "recall", "F1", "change"].into_iter().chain(types);
            let title = format!("{task} on {} (%)", rows[0].test);
            Table::new(title, header).with_rows(rows.iter().map(|row| {
                let scores = [row.precision, row.recall, row.f1].map(|it| Some(percent(it)));
                let by_type = row.by_type.iter().take(SPAN_TYPES_SHOWN);
                let cells = (scores.into_iter().chain([row.change.map(with_interval)]))
                    .chain(by_type.map(|&(_, f1)| Some(percent(f1))));
                std::iter::once(Cell::text(&row.system)).chain(cells.map(number)).collect()
            }))
        })
    }
}
