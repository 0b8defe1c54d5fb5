//! Flags, acceptable labels and notes as named fields: in MISC, and in the columns of a table.

use crate::corpus::{Label, LayerId, Layers, Remark, Sentence};
use crate::formats::base::error::Result;
use crate::formats::part::Builder;

/// Goes before a key of MISC that the annotator has used for something else.
pub const ADJUDICATOR_PREFIX: &str = "Adjudicator";
/// The attribute that is a flag in brat.
pub const BRAT_FLAG: &str = "Debatable";
/// In brat, the acceptable labels follow these words at the end of the note.
pub const BRAT_ACCEPTABLE: &str = "Acceptable: ";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum RemarkKind {
    Debatable,
    Acceptable,
    Note,
}

/// One of the three things that a remark says, on one layer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct RemarkField {
    layer: LayerId,
    kind: RemarkKind,
}

impl RemarkKind {
    const ALL: [Self; 3] = [Self::Debatable, Self::Acceptable, Self::Note];

    fn name(self) -> &'static str {
        match self {
            Self::Debatable => "Debatable",
            Self::Acceptable => "Acceptable",
            Self::Note => "Note",
        }
    }
}

impl RemarkField {
    pub fn of_layer(layer: LayerId) -> [Self; 3] {
        RemarkKind::ALL.map(|kind| Self { layer, kind })
    }

    /// As MISC has it: `Note` for tags, and else after the layer's name, as in `ArcNote`.
    pub fn key(self, layers: &Layers) -> String {
        if self.layer == LayerId::TAG {
            return self.kind.name().to_owned();
        }
        let mut letters = layers[self.layer].name.chars();
        let capital: String = letters.next().into_iter().flat_map(char::to_uppercase).collect();
        escape(&format!("{capital}{}{}", letters.as_str(), self.kind.name()), " |=")
    }

    /// As a table has it: `note` for tags, and else as in `arc_note`.
    pub fn heading(self, layers: &Layers) -> String {
        let kind = self.kind.name().to_lowercase();
        if self.layer == LayerId::TAG {
            kind
        } else {
            format!("{}_{kind}", layers[self.layer].name)
        }
    }

    pub fn with_key(key: &str, layers: &Layers) -> Option<Self> {
        let key = key.trim_start_matches(ADJUDICATOR_PREFIX);
        layers.ids().flat_map(Self::of_layer).find(|field| field.key(layers) == key)
    }

    pub fn with_heading(heading: &str, layers: &Layers) -> Option<Self> {
        layers.ids().flat_map(Self::of_layer).find(|field| field.heading(layers) == heading)
    }

    /// As [`Self::with_heading`], for a `layer` that was read from the column headed `name`.
    pub fn after_column(heading: &str, name: &str, layer: LayerId) -> Option<Self> {
        let ending = heading.strip_prefix(name)?.strip_prefix('_')?;
        Self::of_layer(layer).into_iter().find(|field| field.kind.name().to_lowercase() == ending)
    }

    /// Whether an export would give a column of remarks this heading.
    pub fn is_heading(heading: &str) -> bool {
        // An annotator's own notes are often headed `anna_note`, so that ending alone proves nothing.
        Self::with_heading(heading, &Layers::default()).is_some()
            || heading.ends_with("_debatable")
            || heading.ends_with("_acceptable")
    }

    /// Empty when the remark says nothing of this field.
    pub fn value(self, remark: &Remark, layers: &Layers) -> String {
        match self.kind {
            _ if remark.layer != self.layer => String::new(),
            RemarkKind::Debatable => if remark.debatable { "Yes" } else { "" }.to_owned(),
            RemarkKind::Acceptable => list_of_labels(&acceptable_names(remark, layers), ","),
            RemarkKind::Note => remark.note.clone(),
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
        if value.is_empty() || (self.kind == RemarkKind::Debatable && denied) {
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
            RemarkKind::Debatable => remarks[at].debatable = true,
            RemarkKind::Acceptable => {
                for name in labels_in_list(value) {
                    remarks[at].acceptable.extend(acceptable_label(&name, layer, builder)?);
                }
            }
            RemarkKind::Note => remarks[at].note = value.to_owned(),
        }
        Ok(())
    }
}

pub fn acceptable_names<'a>(remark: &Remark, layers: &'a Layers) -> Vec<&'a str> {
    remark.acceptable.iter().map(|&label| layers[remark.layer].labels.name(label)).collect()
}

/// `separator` is a comma, with or without a space.
pub fn list_of_labels(names: &[&str], separator: &str) -> String {
    let names = names.iter().map(|name| name.replace('%', "%25").replace(',', "%2C"));
    names.collect::<Vec<_>>().join(separator)
}

/// The inverse of [`list_of_labels`].
pub fn labels_in_list(list: &str) -> impl Iterator<Item = String> {
    let names = list.split(',').map(str::trim).filter(|name| !name.is_empty());
    names.map(|name| name.replace("%2C", ",").replace("%25", "%"))
}

/// A list has no gaps, so `_` in it is a value, such as having no features.
pub fn acceptable_label(
    name: &str,
    layer: LayerId,
    builder: &mut Builder,
) -> Result<Option<Label>> {
    if name != "_" {
        return builder.label(layer, name);
    }
    Ok(Some(builder.part.layers[layer].intern(name)?))
}

/// Where one cell has the remarks on several spans, each line starts with the offset that it is about.
pub fn line_at_offset(offset: usize, line: &str) -> String {
    format!("at {offset}: {line}")
}

/// The inverse of [`line_at_offset`].
pub fn offset_and_line(line: &str) -> Option<(usize, &str)> {
    let (offset, rest) = line.strip_prefix("at ")?.split_once(':')?;
    let rest = if rest.is_empty() { rest } else { rest.strip_prefix(' ')? };
    Some((offset.parse().ok()?, rest))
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
