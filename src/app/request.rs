//! What a view asks of the application. A view changes nothing but its own state.

use std::path::PathBuf;
use std::sync::Arc;

use super::command::Command;
use super::file_purpose::FilePurpose;
use crate::adjudication::guideline::GuidelineChange;
use crate::adjudication::queue::Filter;
use crate::adjudication::rules::RuleProposal;
use crate::adjudication::{Intent, Method, Site};
use crate::corpus::LayerId;
use crate::experiment::Outcome;
use crate::operations::change::ProjectChange;
use crate::project::RunNumber;
use crate::search::Preview;

pub enum Request {
    Run(Command),
    Open(Vec<PathBuf>),
    ChooseFiles(FilePurpose),
    /// Asks where to save what is intact in a damaged project, which is the open one if none is named.
    Recover(Option<PathBuf>),
    /// Shows a site in the Adjudicate view, and sets its queue's filter if one is given.
    GoTo(Site, Option<Filter>),
    /// Shows the suggestions that decisions have changed, in the Groups view.
    SkimChangedSuggestions,
    Change(ProjectChange),
    /// Opens the dialog in which the layer's labels are put in order.
    OrderLabels(LayerId),
    /// Opens the dialog that makes a label map, with these labels ticked.
    MapLabels(LayerId, Vec<String>),

    Project(ProjectRequest),
}

/// A change to the open project.
pub enum ProjectRequest {
    Decide(Intent, Method),
    AddRun(Arc<Outcome>),
    DeleteRun(RunNumber),
    RetryUnsaved,
    DiscardUnsaved,
    /// Stores the changes that clashed with another program's, over theirs.
    OverruleClashes,
    ForgetClashes,
    PostponeUnreadLayers,
    ChangeGuideline(GuidelineChange),
    ApplyRules(Vec<RuleProposal>),
    PostponeRuleProposals,
    /// With a reason, the change is also kept as a rule.
    ChangeHits {
        preview: Arc<Preview>,
        ticks: Vec<bool>,
        reason: Option<String>,
    },
}
