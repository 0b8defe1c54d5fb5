//! Flags, acceptable labels and notes as named fields: in MISC, and in the columns of a table.

use super::error::Result;
use super::part::Builder;
use crate::corpus::{Layer, Remark, Sentence, Vocabulary};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Debatable,
    Acceptable,
    Note,
}

/// One of the three things that a remark says, on one layer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Field {
    layer: Layer,
    kind: Kind,
}

const KEYS: [[&str; 3]; 3] = [
    ["Debatable", "Acceptable", "Note"],
    ["XposDebatable", "XposAcceptable", "XposNote"],
    ["ArcDebatable", "ArcAcceptable", "ArcNote"],
];
const HEADINGS: [[&str; 3]; 3] = [
    ["debatable", "acceptable", "note"],
    ["xpos_debatable", "xpos_acceptable", "xpos_note"],
    ["arc_debatable", "arc_acceptable", "arc_note"],
];

impl Field {
    pub fn of_layer(layer: Layer) -> [Self; 3] {
        [Kind::Debatable, Kind::Acceptable, Kind::Note].map(|kind| Self { layer, kind })
    }

    fn all() -> impl Iterator<Item = Self> {
        Layer::ALL.into_iter().flat_map(Self::of_layer)
    }

    pub fn key(self) -> &'static str {
        KEYS[self.layer as usize][self.kind as usize]
    }

    pub fn heading(self) -> &'static str {
        HEADINGS[self.layer as usize][self.kind as usize]
    }

    pub fn with_key(key: &str) -> Option<Self> {
        Self::all().find(|field| field.key() == key)
    }

    pub fn with_heading(heading: &str) -> Option<Self> {
        Self::all().find(|field| field.heading() == heading)
    }

    /// Empty when the remark says nothing of this field.
    pub fn value(self, remark: &Remark, vocabulary: &Vocabulary) -> String {
        match self.kind {
            _ if remark.layer != self.layer => String::new(),
            Kind::Debatable => if remark.debatable { "Yes" } else { "" }.to_owned(),
            Kind::Acceptable => {
                let names = remark.acceptable.iter().map(|&it| vocabulary[self.layer].name(it));
                let names = names.map(|name| name.replace('%', "%25").replace(',', "%2C"));
                names.collect::<Vec<_>>().join(",")
            }
            Kind::Note => remark.note.clone(),
        }
    }

    /// The inverse of [`Self::value`]. Tokens must come in order.
    pub fn read(
        self,
        value: &str,
        sentence: &mut Sentence,
        token: usize,
        builder: &mut Builder,
    ) -> Result<()> {
        let denied = ["no", "false", "0"].iter().any(|no| no.eq_ignore_ascii_case(value));
        if value.is_empty() || (self.kind == Kind::Debatable && denied) {
            return Ok(());
        }
        let (token, layer) = (token as u16, self.layer);
        let remarks = &mut sentence.remarks;
        let at = remarks.iter().rposition(|it| (it.token, it.layer) == (token, layer));
        let at = at.unwrap_or_else(|| {
            let (acceptable, note) = Default::default();
            remarks.push(Remark { token, layer, debatable: false, acceptable, note });
            remarks.len() - 1
        });
        match self.kind {
            Kind::Debatable => remarks[at].debatable = true,
            Kind::Acceptable => {
                for name in value.split(',') {
                    let name = name.replace("%2C", ",").replace("%25", "%");
                    remarks[at].acceptable.extend(builder.label(layer, &name)?);
                }
            }
            Kind::Note => remarks[at].note = value.to_owned(),
        }
        Ok(())
    }
}

/// The escapes that Universal Dependencies uses in `SpacesAfter`, and `\e` and `\q`.
const ESCAPES: [(char, char); 8] = [
    ('\\', '\\'),
    ('\t', 't'),
    ('\n', 'n'),
    ('\r', 'r'),
    (' ', 's'),
    ('|', 'p'),
    ('=', 'e'),
    ('"', 'q'),
];

/// Hides backslashes, line ends, tabs and the characters of `also`, which are among ` |="`.
pub fn escape(text: &str, also: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        let hidden = c == '\\' || c.is_control() || also.contains(c);
        match ESCAPES.iter().find(|&&(plain, _)| plain == c) {
            Some(&(_, code)) if hidden => escaped.extend(['\\', code]),
            // Some readers end a line at any of these.
            None if hidden || (c.is_whitespace() && !c.is_ascii()) => {
                escaped += &format!("\\u{:04X}", u32::from(c));
            }
            _ => escaped.push(c),
        }
    }
    escaped
}

pub fn unescape(text: &str) -> String {
    unescape_with(text, |after| {
        let short = ESCAPES.iter().find(|&&(_, code)| after.starts_with(code));
        short.map(|&(c, _)| (c, 1)).or_else(|| {
            let digits = after.strip_prefix('u')?.get(..4)?;
            Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, 5))
        })
    })
}

/// Given what follows a backslash, `decode` says which character it is and how many bytes it takes.
pub fn unescape_with(text: &str, decode: impl Fn(&str) -> Option<(char, usize)>) -> String {
    let (mut plain, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once('\\') {
        let (c, used) = decode(after).unwrap_or(('\\', 0));
        plain += before;
        plain.push(c);
        rest = &after[used..];
    }
    plain + rest
}
