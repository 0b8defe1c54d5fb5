//! A group's decision, kept for like cases. It goes by names alone, so it outlasts any update.

#[derive(Debug, Clone, PartialEq)]
pub struct Rule {
    pub scope: RuleScope,
    pub verdict: RuleValue,
    pub reason: String,
    pub by: String,
    /// Seconds since 1970, UTC.
    pub at: i64,
    pub examples: Vec<RuleExample>,
    pub exceptions: Vec<Exception>,
}

/// The group that a rule is for. No two rules have the same.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct RuleScope {
    pub layer: String,
    pub subject: String,
    pub options: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum RuleValue {
    /// One of the scope's options.
    Option(String),
    /// A label that no annotator gave.
    Label(String),
    /// No span, where every annotator has one.
    NoSpan,
}

/// A case that was decided so, in its sentence.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct RuleExample {
    pub before: String,
    pub words: String,
    pub after: String,
}

/// A case for which the rule is never proposed.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Exception {
    /// The text of its sentence.
    pub sentence: String,
    pub token: usize,
}

impl RuleScope {
    /// `up: ADP or PRT`.
    pub fn title(&self) -> String {
        format!("{}: {}", self.subject, self.options.join(" or "))
    }
}

impl RuleValue {
    pub fn name(&self) -> &str {
        match self {
            Self::Option(name) | Self::Label(name) => name,
            Self::NoSpan => crate::agreement::NO_SPAN,
        }
    }
}

impl Rule {
    /// `up: ADP or PRT → PRT`.
    pub fn title(&self) -> String {
        format!("{} → {}", self.scope.title(), self.verdict.name())
    }
}
