//! The rules as an appendix to the annotation guideline, in Markdown or HTML.

use std::path::Path;

use anyhow::{Result, bail, ensure};
use itertools::Itertools;

use super::escape::markup;
use super::page::document;
use crate::adjudication::Adjudication;
use crate::adjudication::guideline::{Rule, RuleExample};
use crate::words::{count, time};

/// All of it is plain text until it is written.
enum Block<'a> {
    Heading(usize, String),
    Paragraph(String),
    Examples(&'a [RuleExample]),
}

/// In the format that the extension of `path` names.
pub fn appendix(project_title: &str, state: &Adjudication, path: &Path) -> Result<String> {
    ensure!(
        !state.guideline().rules.is_empty() || !state.guideline().kept_changes.is_empty(),
        "no rule has been kept, so the appendix would be empty"
    );
    let title = format!("Guideline appendix: {project_title}");
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    match &*extension {
        "md" | "markdown" => Ok(in_markdown(&blocks(&title, state))),
        "html" | "htm" => Ok(in_html(&title, &blocks(&title, state))),
        _ => bail!("{}: the name of an appendix ends in .md or .html", path.display()),
    }
}

fn blocks<'a>(title: &str, state: &'a Adjudication) -> Vec<Block<'a>> {
    let rules = &state.guideline().rules;
    let mut blocks = vec![
        Block::Heading(1, title.to_owned()),
        Block::Paragraph(format!(
            "{} from adjudicating the annotators' disagreements.",
            count(rules.len(), "rule")
        )),
    ];
    let mut numbered: Vec<(usize, &Rule)> = (1..).zip(rules).collect();
    numbered.sort_by_key(|(_, rule)| state.layers().with_name(&rule.scope.layer));
    for of_layer in numbered.chunk_by(|a, b| a.1.scope.layer == b.1.scope.layer) {
        let name = &of_layer[0].1.scope.layer;
        let layer = state.layers().with_name(name);
        let heading = layer.map_or(name.clone(), |it| state.layers()[it].title.to_string());
        blocks.push(Block::Heading(2, heading));
        for &(number, rule) in of_layer {
            blocks.push(Block::Heading(3, format!("Rule {number}. {}", rule.title())));
            blocks.push(Block::Paragraph(rule.reason.clone()));
            blocks.push(Block::Examples(&rule.examples));
            if let Some(layer) = layer
                && let Some(tagset) = state.tagset(layer)
                && let Some(description) =
                    tagset.describe(state.layers()[layer].kind, rule.verdict.name())
                && !description.is_empty()
            {
                let text = format!("{} in the tagset: {description}", rule.verdict.name());
                blocks.push(Block::Paragraph(text));
            }
            blocks.push(Block::Paragraph(format!("Kept by {}, {}.", rule.by, time(rule.at))));
        }
    }
    for (number, kept) in (1..).zip(&state.guideline().kept_changes) {
        blocks.push(Block::Heading(2, format!("Kept change {number}")));
        let signature = format!("Kept by {}, {}.", kept.by, time(kept.at));
        blocks.extend([kept.reason.clone(), kept.title(), signature].map(Block::Paragraph));
    }
    blocks
}

/// A whole text is its own example, and has nothing to be set apart from.
fn example_with(
    example: &RuleExample,
    escape: fn(&str) -> String,
    [opening, closing]: [&str; 2],
) -> String {
    let [before, words, after] =
        [&example.before, &example.words, &example.after].map(|it| escape(it));
    if before.is_empty() && after.is_empty() {
        words
    } else {
        format!("{before}{opening}{words}{closing}{after}")
    }
}

fn in_html(title: &str, blocks: &[Block]) -> String {
    let mut body = String::new();
    for block in blocks {
        match block {
            Block::Heading(level, text) => {
                body += &format!("<h{level}>{}</h{level}>\n", markup(text))
            }
            Block::Paragraph(text) => body += &format!("<p dir=\"auto\">{}</p>\n", markup(text)),
            Block::Examples(examples) => {
                for example in *examples {
                    let text = example_with(example, markup, ["<mark>", "</mark>"]);
                    body += &format!("<section><p dir=\"auto\">{text}</p></section>\n");
                }
            }
        }
    }
    document(title, &body)
}

fn in_markdown(blocks: &[Block]) -> String {
    let mut written = blocks.iter().map(|block| match block {
        Block::Heading(level, text) => format!("{} {}\n", "#".repeat(*level), markdown(text)),
        Block::Paragraph(text) => format!("{}\n", markdown(text.trim())),
        Block::Examples(examples) => examples
            .iter()
            .map(|it| format!("- {}\n", example_with(it, markdown, ["**", "**"])))
            .collect(),
    });
    written.join("\n")
}

/// Users' text stays text: on one line, and with no emphasis, link, tag, heading or list in it.
fn markdown(text: &str) -> String {
    let leading_digits = text.bytes().take_while(u8::is_ascii_digit).count();
    let mut escaped = String::new();
    for (at, character) in text.char_indices() {
        let starts_a_list = at == 0 && "-+".contains(character)
            || at > 0 && at == leading_digits && ".)".contains(character);
        if starts_a_list || "\\`*_[]<>#|~&$".contains(character) {
            escaped.push('\\');
        }
        escaped.push(if character.is_control() { ' ' } else { character });
    }
    escaped
}
