//! What a line that starts with `#` says.

pub enum Comment<'a> {
    SentenceId(&'a str),
    Document(&'a str),
    User(&'a str),
    Other,
}

impl<'a> Comment<'a> {
    pub fn parse(line: &'a str) -> Self {
        let Some((key, value)) = line.trim_start_matches('#').split_once('=') else {
            return Self::Other;
        };
        match (key.trim(), value.trim()) {
            (_, "") => Self::Other,
            ("sent_id" | "Sentence.id", id) => Self::SentenceId(id),
            ("newdoc id" | "newdoc_id", name) => Self::Document(name),
            ("user_id", name) => Self::User(name),
            _ => Self::Other,
        }
    }
}
