//! How files are about to be read, for people to check and correct.

use super::bundle::{is_zip, members};
use super::file_preview::Preview;
use super::member::MemberKind;
use super::read::{describe, describe_with_text};
use super::{ImportError, ImportOptions, Source};

/// One preview for each file, in an archive or not, also for those that cannot be imported.
pub fn preview(sources: &[Source], options: &ImportOptions) -> Vec<Preview> {
    let unreadable = |source: &Source, error: &ImportError| Preview {
        file: source.name.clone(),
        format: "unreadable".to_owned(),
        guesses: vec![error.to_string()],
        ..Preview::default()
    };
    let one = |source: &Source| {
        describe(source, options).unwrap_or_else(|error| unreadable(source, &error))
    };
    match members(sources, options, &mut Vec::new()) {
        Ok(members) => {
            let shown = members.iter().filter(|it| it.kind != MemberKind::FoundPreAnnotation);
            shown
                .map(|it| {
                    describe_with_text(it, options)
                        .unwrap_or_else(|error| unreadable(&it.source, &error))
                })
                .collect()
        }
        Err(error) => sources
            .iter()
            .map(|it| if is_zip(it) { unreadable(it, &error) } else { one(it) })
            .collect(),
    }
}
