//! Tables as LaTeX and HTML.

use super::escape::{latex, markup};
use crate::table::{Cell, Table};

impl Table {
    /// For the `booktabs` package.
    pub fn to_latex(&self) -> String {
        let line = |cells: Vec<&str>| {
            cells.into_iter().map(latex).collect::<Vec<_>>().join(" & ") + " \\\\\n"
        };
        let columns: String =
            (0..self.header.len()).map(|at| if self.is_numeric(at) { 'r' } else { 'l' }).collect();
        let rows: String =
            self.rows.iter().map(|row| line(row.iter().map(Cell::as_str).collect())).collect();
        format!(
            "% Needs \\usepackage{{booktabs}}\n\\begin{{table}}\n\\centering\n\\begin{{tabular}}{{{columns}}}\n\
             \\toprule\n{}\\midrule\n{rows}\\bottomrule\n\\end{{tabular}}\n\\caption{{{}}}\n\\end{{table}}\n",
            line(self.header.iter().map(String::as_str).collect()),
            latex(&self.title),
        )
    }

    pub fn to_html(&self) -> String {
        let numeric: Vec<bool> = (0..self.header.len()).map(|at| self.is_numeric(at)).collect();
        let line = |element: &str, cells: Vec<&str>| {
            let cells = cells.into_iter().zip(&numeric).map(|(text, &numeric)| {
                let class = if numeric { " class=\"number\"" } else { "" };
                format!("<{element}{class}><bdi>{}</bdi></{element}>", markup(text))
            });
            format!("<tr>{}</tr>\n", cells.collect::<String>())
        };
        let rows: String = self
            .rows
            .iter()
            .map(|row| line("td", row.iter().map(Cell::as_str).collect()))
            .collect();
        let header = line("th", self.header.iter().map(String::as_str).collect());
        format!(
            "<div class=\"wide\"><table><caption>{}</caption>\n{header}{rows}</table></div>\n",
            markup(&self.title)
        )
    }
}
