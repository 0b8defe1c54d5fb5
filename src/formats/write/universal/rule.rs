//! The rules, and how a warning words them.

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum UdRule {
    SpacesInLemma,
    TextAgainstTokens,
    UnknownTag,
    UnknownRelation,
    MalformedFeatures,
    RootRelation,
    TagAgainstRelation,
    HeadAfterDependent,
    SeveralSubjects,
    SeveralObjects,
    ObliqueOfNominal,
    DependentOfFunctionWord,
    PartsOfOneWord,
    CrossingPunctuation,
    UnattestedLabels,
}

impl UdRule {
    /// What follows “3 sentences with”.
    pub fn describe(self) -> String {
        let (fault, level) = match self {
            Self::SpacesInLemma => ("two spaces together in a lemma", 1),
            Self::TextAgainstTokens => ("a # text that the tokens and SpaceAfter do not spell", 2),
            Self::UnknownTag => ("a tag that is no UPOS", 2),
            Self::UnknownRelation => ("a relation that is not universal", 2),
            Self::MalformedFeatures => ("a feature that is not spelt as Name=Value", 2),
            Self::RootRelation => ("the relation root elsewhere than on the root, or not there", 3),
            Self::TagAgainstRelation => ("a UPOS that does not suit the word's relation", 3),
            Self::HeadAfterDependent => ("conj, appos, flat, fixed or goeswith pointing left", 3),
            Self::SeveralSubjects => ("two subjects of one word", 3),
            Self::SeveralObjects => ("two objects of one word", 3),
            Self::ObliqueOfNominal => ("obl where a nominal head wants nmod", 3),
            Self::DependentOfFunctionWord => ("a dependent that a function word may not have", 3),
            Self::PartsOfOneWord => ("goeswith on words that are not labelled as one", 3),
            Self::CrossingPunctuation => ("an arc of punctuation that crosses another", 3),
            Self::UnattestedLabels => {
                return "a subtype, an auxiliary or a feature of a UPOS that no annotator used, \
                    which the UD validator may refuse for this language at level 4 or 5"
                    .into();
            }
        };
        format!("{fault}, which the UD validator refuses at level {level}")
    }
}
