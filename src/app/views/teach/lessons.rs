//! Guided lessons. Each page sets the view up; none says what the data will show.

use crate::experiment::Loss;

pub const SEEDS: usize = 6;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Tab {
    #[default]
    Steps,
    Costs,
}

pub struct Lesson {
    pub title: &'static str,
    pub pages: &'static [Page],
}

pub struct Page {
    pub text: &'static str,
    pub tab: Tab,
    pub loss: Loss,
    pub seeds: usize,
    /// Also train with this loss, to compare.
    pub rival: Option<Loss>,
}

const fn page(tab: Tab, loss: Loss, text: &'static str) -> Page {
    Page { text, tab, loss, seeds: SEEDS, rival: None }
}

pub const LESSONS: [Lesson; 3] = [
    Lesson {
        title: "Why some errors matter less",
        pages: &[
            page(
                Tab::Costs,
                Loss::Cm,
                "Two people tagged the same 500 tweets. Where they often swapped two tags, the choice is partly a matter of taste. Each cell is γ, the cost of that swap: find the lowest, and say why people might disagree there.",
            ),
            page(
                Tab::Steps,
                Loss::Cm,
                "A perceptron learns only from errors: it raises the weights of the right tag and lowers those of the wrong one. Press “Next discounted error”. The baseline moves each weight by 1, the weighted learner by γ.",
            ),
            page(
                Tab::Costs,
                Loss::Cm,
                "Does it help? Drag Strength to 0, where both learners are the same, then past 1. Click a cell and set it to 0 to stop learning from that error. Read the verdict, not only the lines.",
            ),
        ],
    },
    Lesson {
        title: "F1 against confusion weighting",
        pages: &[
            page(
                Tab::Costs,
                Loss::F1,
                "The loss f1 looks only at the right tag: if annotators disagree about PRT, every error on a PRT counts less, even calling it a verb. That is why each row has one colour.",
            ),
            page(
                Tab::Costs,
                Loss::Cm,
                "The loss cm looks at both tags. Taking a PRT for an ADP counts less, because people do that too. Taking it for a tag that nobody confuses it with counts in full.",
            ),
            Page {
                rival: Some(Loss::F1),
                ..page(
                    Tab::Costs,
                    Loss::Cm,
                    "Here both train against the baseline. Raise Strength and watch which suffers first: a learner that forgives every error on a tag soon stops learning that tag.",
                )
            },
        ],
    },
    Lesson {
        title: "Why one seed fools you",
        pages: &[
            Page {
                seeds: 1,
                ..page(
                    Tab::Costs,
                    Loss::Cm,
                    "The seed decides only the order of the training sentences. This is one run of each learner. Note which ends on top, then press “Other seeds” a few times. Would you have published the first result?",
                )
            },
            Page {
                seeds: 20,
                ..page(
                    Tab::Costs,
                    Loss::Cm,
                    "Now each line is the mean of 20 seeds, and its band shows how far single runs stray. The verdict gives an interval for the difference: if it holds 0, there is no clear difference.",
                )
            },
            Page {
                seeds: 20,
                rival: Some(Loss::Shuffled),
                ..page(
                    Tab::Costs,
                    Loss::Cm,
                    "The shuffled control has the same numbers on the wrong tags. If it does as well as the weighted learner, any gain came from shaking the learner, not from what the annotators knew.",
                )
            },
        ],
    },
];
