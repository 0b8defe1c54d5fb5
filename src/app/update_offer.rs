//! Another way to read a project's files, which a note on the import points to.

use crate::formats::{ImportOptions, Setting};
use crate::project::Origin;
use crate::project::update::Update;

pub struct UpdateOffer {
    setting: Setting,
    pub button: &'static str,
    /// It follows the word “To”.
    pub purpose: &'static str,
    choose: fn(&mut ImportOptions),
}

static OFFERS: [UpdateOffer; 3] = [
    UpdateOffer {
        setting: Setting::LeaveOutUntouched,
        button: "Leave out untouched work…",
        purpose: "leave the untouched work out",
        choose: |options| options.leave_out_untouched = true,
    },
    UpdateOffer {
        setting: Setting::CurationAsDecisions,
        button: "Take the curation as decisions…",
        purpose: "take the curation as decisions",
        choose: |options| options.curation_as_decisions = true,
    },
    UpdateOffer {
        setting: Setting::SpansAsTags,
        button: "Take the spans as tags…",
        purpose: "take the spans as tags",
        choose: |options| options.spans_as_tags = true,
    },
];

impl UpdateOffer {
    pub fn first_for(origin: &Origin) -> Option<&'static Self> {
        OFFERS.iter().find(|offer| origin.offers(offer.setting))
    }

    pub fn update(&self) -> Update {
        let mut update = Update::default();
        (self.choose)(&mut update.options);
        update
    }
}
