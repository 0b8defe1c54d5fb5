//! Tables as HTML.

use super::escape::markup;
use crate::table::{Cell, Table};

impl Table {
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
