//! Guided lessons. Each page sets the view up; none says what the data will show.

use crate::experiment::Loss;

pub const SEEDS: usize = 6;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Tab {
    #[default]
    Steps,
    Costs,
    OneCost,
    SimulatedAnnotators,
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

pub const LESSONS: [Lesson; 5] = [
    Lesson {
        title: "Make one error expensive",
        pages: &[
            page(
                Tab::OneCost,
                Loss::Cm,
                "Suppose that one error hurts you more than the others: a missed verb, say. At cost 1 this is the baseline. Drag the cost up, and watch the first row. The learner now moves further after that error, and wants a wider margin against it.",
            ),
            page(
                Tab::OneCost,
                Loss::Cm,
                "Nothing is free. Look at the other rows: where do the errors go? Then try another confusion. Cost-sensitive learning lets you choose which errors to make; it does not promise fewer.",
            ),
        ],
    },
    Lesson {
        title: "Learn from disagreement",
        pages: &[
            page(
                Tab::SimulatedAnnotators,
                Loss::Cm,
                "Five simulated annotators retag the training tweets. With no noise they agree, and the three learners are one. Drag the noise up: how many tokens are left if you keep only the unanimous ones?",
            ),
            page(
                Tab::SimulatedAnnotators,
                Loss::Cm,
                "“majority” learns the tag that three or more chose. “votes” learns every token, and an error costs less the more votes it had. From what noise does that pay? Real annotators err together, so expect less from them.",
            ),
        ],
    },
    Lesson {
        title: "Why some errors matter less",
        pages: &[
            page(
                Tab::Costs,
                Loss::Cm,
                "Two people tagged the same 500 tweets. Where they often swapped two tags, the choice is partly a matter of taste. Each cell is the cost γ (gamma) of that swap: find the lowest, and say why people might disagree there.",
            ),
            page(
                Tab::Steps,
                Loss::Cm,
                "A perceptron learns only from errors: it raises the weights of the right tag and lowers those of the wrong one. Press “Next discounted error”. The baseline moves each weight by 1, the weighted learner by the cost γ.",
            ),
            page(
                Tab::Costs,
                Loss::Cm,
                "Does it help? Drag Strength to 0, where both learners are the same, then past 1. Click a cell and set it to 0 to stop learning from that error. Accuracy often does not move: read the verdict, then switch the measure to the cost-weighted error.",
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
                    "The seed decides only the order of the training sentences. This is one run of each learner. Note whether the line ends above zero, then press “Other seeds” a few times. Would you have published the first result?",
                )
            },
            Page {
                seeds: 20,
                ..page(
                    Tab::Costs,
                    Loss::Cm,
                    "Now the line is the mean difference over 20 seeds, and its band is the 95% interval. If that holds 0, there is no clear difference.",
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
