//! Tables as LaTeX. The comment at the top of each says all that it needs to compile.

use std::sync::LazyLock;

use itertools::Itertools;
use regex::Regex;
use unicode_normalization::UnicodeNormalization;

use crate::table::{Cell, Table};

/// What pdfLaTeX can print beyond ASCII with no package and its default fonts.
const BUILT_IN: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ\
    ĆćČčĎďĚěŁłŃńŇňŐőŒœŘřŚśŠšŤťŮůŰűŹźŻżŽž–—‘’“”…";
/// The names of our own figures, which need no font that has Greek.
const MATHEMATICS: [(char, &str); 9] = [
    ('κ', "\\kappa"),
    ('α', "\\alpha"),
    ('γ', "\\gamma"),
    ('Δ', "\\Delta"),
    ('−', "-"),
    ('∞', "\\infty"),
    ('±', "\\pm"),
    ('×', "\\times"),
    ('→', "\\rightarrow"),
];
const TEXT_FONT: &str = "DejaVu Sans";
const EMOJI_FONT: &str = "Noto Color Emoji";

/// One emoji, which may be several characters that the font joins.
static EMOJI: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r"(?x)
        \p{Regional_Indicator}{1,2}
      | (?: \p{Emoji_Presentation} | \p{Extended_Pictographic}\u{FE0F} | \p{Emoji_Modifier_Base} )
        (?: \u{FE0F} | \p{Emoji_Modifier} | [\u{E0020}-\u{E007F}] | \u{200D}\p{Extended_Pictographic} )*";
    Regex::new(pattern).expect("the pattern is valid")
});

#[derive(Debug, Clone, Copy, PartialEq)]
enum Engine {
    Any,
    Lua,
}

impl Table {
    pub fn to_latex(&self) -> String {
        let cells = self.rows.iter().flatten().map(Cell::as_str);
        let texts: Vec<&str> =
            self.header.iter().chain([&self.title]).map(String::as_str).chain(cells).collect();
        let engine = if texts.iter().all(|it| is_built_in(it)) { Engine::Any } else { Engine::Lua };
        let line = |cells: Vec<&str>| {
            cells.into_iter().map(|cell| escape(cell, engine)).join(" & ") + " \\\\\n"
        };
        let columns: String =
            (0..self.header.len()).map(|at| if self.is_numeric(at) { 'r' } else { 'l' }).collect();
        let header = line(self.header.iter().map(String::as_str).collect());
        let rows: String =
            self.rows.iter().map(|row| line(row.iter().map(Cell::as_str).collect())).collect();
        let font = match engine {
            Engine::Any => String::new(),
            Engine::Lua => format!("\\fontspec{{{TEXT_FONT}}}\n"),
        };
        format!(
            "{}\\begin{{table}}\n\\centering\n{font}\\begin{{tabular}}{{{columns}}}\n\\toprule\n\
             {header}\\midrule\n{rows}\\bottomrule\n\\end{{tabular}}\n{}\n\\end{{table}}\n",
            opening_comment(engine, &texts),
            caption(&self.title, engine),
        )
    }
}

fn opening_comment(engine: Engine, texts: &[&str]) -> String {
    if engine == Engine::Any {
        return "% Needs \\usepackage{booktabs}\n".into();
    }
    let mut fonts = format!("the font {TEXT_FONT}");
    if texts.iter().any(|text| EMOJI.is_match(text)) {
        fonts = format!("the fonts {TEXT_FONT} and {EMOJI_FONT}");
    }
    let mut comment = format!(
        "% Needs \\usepackage{{booktabs}} \\usepackage{{fontspec}}\n\
         % Compile with lualatex. It uses {fonts}.\n"
    );
    let has_other_script = |text: &&str| !EMOJI.replace_all(text, "").chars().all(is_in_text_font);
    if texts.iter().any(has_other_script) {
        comment += "% A character that the font lacks is printed as its code, [U+...]: name another font below.\n\
            % Scripts that join their letters or run from right to left also need a package such as babel.\n";
    }
    comment
}

fn caption(title: &str, engine: Engine) -> String {
    if engine == Engine::Any {
        return format!("\\caption{{{}}}", escape(title, engine));
    }
    // The list of tables is set in the document's own font, and a class may reset the caption's.
    let built_in =
        title.split(' ').map(|word| if is_built_in(word) { word } else { "…" }).join(" ");
    let (short, full) = (escape(&built_in, Engine::Any), escape(title, engine));
    format!("\\caption[{{{short}}}]{{{{\\fontspec{{{TEXT_FONT}}}{full}}}}}")
}

fn mathematics(character: char) -> Option<&'static str> {
    MATHEMATICS.iter().find(|(symbol, _)| *symbol == character).map(|&(_, command)| command)
}

fn is_built_in(text: &str) -> bool {
    let is_symbol = |character| mathematics(character).is_some();
    // A Greek letter among other letters is part of a word, and no symbol.
    let mut words = text.split(|character: char| !character.is_alphabetic());
    !words.any(|word| word.chars().count() > 1 && word.chars().any(is_symbol))
        && text.chars().all(|it| it.is_ascii() || BUILT_IN.contains(it) || is_symbol(it))
}

/// The common letters of the Latin, Greek and Cyrillic alphabets, and common punctuation.
fn is_in_text_font(character: char) -> bool {
    matches!(character, '\0'..='\u{24F}' | 'Α'..='Ρ' | 'Σ'..='ώ' | 'Ѐ'..='ӿ' | '‐'..='…')
        || mathematics(character).is_some()
}

fn escape(text: &str, engine: Engine) -> String {
    let text: String = text.nfc().collect();
    let (mut escaped, mut done) = (String::new(), 0);
    for emoji in EMOJI.find_iter(&text) {
        escaped += &escape_letters(&text[done..emoji.start()], engine);
        let guarded = or_its_code(emoji.as_str());
        escaped += &format!("{{\\fontspec{{{EMOJI_FONT}}}[Renderer=HarfBuzz]{guarded}}}");
        done = emoji.end();
    }
    escaped + &escape_letters(&text[done..], engine)
}

/// TeX leaves out a character that its font lacks, and says so only in its log.
fn or_its_code(glyph: &str) -> String {
    let code = glyph.chars().next().map_or(0, u32::from);
    format!(
        "\\iffontchar\\font\"{code:X}\\relax {glyph}\\else{{\\normalfont[U+{code:04X}]}}\\fi{{}}"
    )
}

fn escape_letters(text: &str, engine: Engine) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        // TeX would print the tags `--` and `''` as a dash and a quotation mark.
        if "-'`,".contains(character) && escaped.ends_with(['-', '\'', '`', ',', '!', '?']) {
            escaped += "{}";
        }
        match character {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => escaped.extend(['\\', character]),
            // After a row's end, these would be read as its arguments.
            '[' | ']' | '*' => escaped.extend(['{', character, '}']),
            '\\' => escaped += "\\textbackslash{}",
            '~' => escaped += "\\textasciitilde{}",
            '^' => escaped += "\\textasciicircum{}",
            '<' => escaped += "\\textless{}",
            '>' => escaped += "\\textgreater{}",
            '|' => escaped += "\\textbar{}",
            // LuaTeX takes the replacement character for a fault in the file.
            char::REPLACEMENT_CHARACTER => escaped += "\\char\"FFFD{}",
            _ if character.is_control() => escaped.push(' '),
            _ => match mathematics(character) {
                Some(command) if engine == Engine::Any => escaped += &format!("${command}$"),
                _ if is_in_text_font(character) => escaped.push(character),
                _ => escaped += &or_its_code(&character.to_string()),
            },
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::process::Command;

    use super::*;

    fn table_of(title: &str, words: &[&str]) -> Table {
        let rows = words.iter().map(|&word| vec![Cell::text(word), Cell::number("−0.25")]);
        Table::new(title, ["Word", "κ"]).with_rows(rows)
    }

    #[test]
    fn a_table_asks_for_lualatex_only_if_it_needs_it() {
        let plain = table_of("Cohen's κ", &["café", "50% -- [x]"]).to_latex();
        assert!(plain.starts_with("% Needs \\usepackage{booktabs}\n\\begin{table}"), "{plain}");
        assert!(plain.contains("50\\% -{}- {[}x{]} & $-$0.25") && plain.contains("$\\kappa$"));
        for word in ["się", "κακα", "да", "🔥"] {
            let latex = table_of("", &[word]).to_latex();
            assert!(latex.contains("% Compile with lualatex") && latex.contains(word), "{latex}");
            assert_eq!(latex.contains(EMOJI_FONT), word == "🔥");
        }
    }

    /// Compiles the table with no more than its comment asks for, and returns the text of the page.
    fn printed(table: &Table) -> String {
        let latex = table.to_latex();
        let preamble = latex.lines().next().unwrap().strip_prefix("% Needs ").unwrap();
        let engine =
            if latex.contains("% Compile with lualatex") { "lualatex" } else { "pdflatex" };
        let folder = tempfile::tempdir().unwrap();
        let document = format!(
            "\\documentclass{{article}}\n{preamble}\n\\begin{{document}}\n\\listoftables\n{latex}\\end{{document}}\n"
        );
        fs::write(folder.path().join("t.tex"), document).unwrap();
        let run = |program: &str, arguments: &[&str]| {
            let output = Command::new(program).args(arguments).current_dir(&folder).output();
            let output = output.unwrap_or_else(|error| panic!("{program}: {error}"));
            let said = String::from_utf8_lossy(&output.stdout).into_owned();
            assert!(output.status.success(), "{said}");
            said
        };
        // The second run prints the list of tables.
        for _ in 0..2 {
            run(engine, &["-interaction=nonstopmode", "-halt-on-error", "t.tex"]);
        }
        let log = fs::read(folder.path().join("t.log")).unwrap();
        let log = String::from_utf8_lossy(&log);
        assert!(!log.contains("Missing character"), "{log}");
        run("pdftotext", &["-layout", "t.pdf", "-"])
    }

    #[test]
    #[ignore = "needs TeX"]
    fn polish_greek_cyrillic_and_emoji_compile_as_the_comment_says() {
        let words =
            ["zażółć gęślą", "καλημέρα", "ἀρχῇ", "съешь їжак", "a_b & 50% #1 {x} ~^\\", "--"];
        let emoji = ["🔥", "ok👍🏽!", "👩‍💻", "🇵🇱", "❤️", "☺"];
        let page = printed(&table_of("Łódź, Αθήνα, Київ 🎉 [κ]", &[words, emoji].concat()));
        for word in words.into_iter().chain(["Łódź, Αθήνα, Київ"]) {
            assert!(page.contains(word), "{word} is not in {page}");
        }
        assert!(!page.contains("U+"), "{page}");
    }

    #[test]
    #[ignore = "needs TeX"]
    fn a_character_that_no_font_has_is_printed_as_its_code() {
        let every_letter: Vec<char> = (' '..='…').filter(|&it| is_in_text_font(it)).collect();
        let lines: Vec<String> = every_letter.chunks(40).map(String::from_iter).collect();
        let mut words = vec!["中", "\u{FFFD}", "1\u{FE0F}\u{20E3}", "a\u{200B}b"];
        words.extend(lines.iter().map(String::as_str));
        assert!(printed(&table_of("中", &words)).contains("[U+4E2D]"));
    }

    #[test]
    #[ignore = "needs TeX"]
    fn all_that_is_taken_to_be_built_in_compiles_with_pdflatex() {
        let symbols: String = MATHEMATICS.iter().flat_map(|&(symbol, _)| [symbol, ' ']).collect();
        let ascii: String = (' '..='~').collect();
        let table = table_of("Cohen's κ [all]", &[BUILT_IN, &symbols, &ascii, "[a]", "*"]);
        assert!(!table.to_latex().contains("lualatex"));
        assert!(printed(&table).contains("[a]"));
    }
}
