//! Whether the files of an INCEpTION curation are read.

use itertools::Itertools;

use super::member::{Member, MemberKind};
use crate::formats::base::error::{Setting, Warning};
use crate::words::count;

/// What the curation is called among the annotators.
pub const CURATOR: &str = "curation";

/// Makes the curation an annotator's work, if it is to be decisions or if there is only one
/// annotator to compare. Otherwise it is left out.
pub fn sort_out(members: &mut Vec<Member>, is_to_be_decisions: bool, warnings: &mut Vec<Warning>) {
    let curated: Vec<&Member> =
        members.iter().filter(|it| it.kind == MemberKind::Curation).collect();
    let Some(first) = curated.first() else {
        if is_to_be_decisions {
            warnings.push(Warning::general("these files have no curation to take as decisions"));
        }
        return;
    };
    let mut work = members.iter().filter(|member| member.is_work()).map(|member| &member.kind);
    let has_one_annotator = work.all_equal_value().is_ok_and(|one| *one != MemberKind::Work);
    let documents = count(curated.len(), "document");
    let message = match (is_to_be_decisions, has_one_annotator) {
        (true, _) => format!("the curation of {documents} was taken as decisions already made"),
        (false, true) => format!(
            "there is only one annotator, so the curation of {documents} counts as another, though it was made from their work"
        ),
        (false, false) => {
            format!("the curation of {documents} was left out, as no annotator's own work")
        }
    };
    let project = first.source.name.split("/curation/").next().unwrap_or_default();
    let note = Warning::in_file(project, message);
    warnings.push(if is_to_be_decisions {
        note
    } else {
        note.with_remedy(Setting::CurationAsDecisions)
    });
    if !is_to_be_decisions && !has_one_annotator {
        members.retain(|member| member.kind != MemberKind::Curation);
    }
}
