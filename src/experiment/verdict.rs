//! Results in words, claiming no more than the tests allow.

use super::{Finding, Gap, Loss, Metric, ResultRow, Verdict};

/// This is the customary level of significance, and the one that the 95% intervals have.
const LEVEL: f64 = 0.05;

/// A difference of scores, in percentage points.
pub(super) fn points(delta: f64) -> String {
    format!("{:+.2}", 100.0 * delta)
}

pub(super) fn span([low, high]: [f64; 2]) -> String {
    format!("{} to {}", points(low), points(high))
}

/// One for each row that makes a claim, those of the mean over test sets first.
pub(super) fn verdicts(metric: Metric, overall: &[ResultRow], rows: &[ResultRow]) -> Vec<Verdict> {
    let claims = |row: &&ResultRow| row.against.is_some() && row.loss != Loss::Shuffled;
    let all = overall.iter().filter(claims).map(|row| (row, None));
    let all = all.chain(rows.iter().filter(claims).map(|row| (row, Some(row.test.clone()))));
    let mut judged = Vec::new();
    for (row, test) in all {
        judged.push((row.clone(), test.clone(), None));
        if let Some(on_agreement) = as_row_of_agreement(row) {
            judged.push((on_agreement, test, Some(Metric::Agreement)));
        }
    }
    let comparisons = judged.len();
    let verdict = |(row, test, other_metric): (ResultRow, Option<String>, Option<Metric>)| {
        let place = test.as_deref().unwrap_or("average over the test sets");
        let (finding, mut text) = judge(&row, place, other_metric.unwrap_or(metric), comparisons);
        // On a large crowd next to nothing is unanimous, and a score on that says little.
        if let Some(agreement) = &row.agreement
            && other_metric.is_none()
            && row.loss == Loss::Votes
            && 2 * row.tokens < agreement.tokens
        {
            text += &format!(" This counts only the {} that are not in dispute.", row.tokens);
        }
        Verdict { system: row.system, test, metric: other_metric, finding, text }
    };
    judged.into_iter().map(verdict).collect()
}

/// The row with expected agreement as its score, if that is what its loss aims at.
fn as_row_of_agreement(row: &ResultRow) -> Option<ResultRow> {
    if row.loss != Loss::Votes {
        return None;
    }
    let agreement = row.agreement.as_ref()?;
    let Gap { delta, interval } = agreement.change?;
    Some(ResultRow {
        delta: Some(delta),
        interval,
        p: agreement.p,
        p_sentences: None,
        against_shuffled: agreement.against_shuffled,
        ..row.clone()
    })
}

fn judge(row: &ResultRow, place: &str, metric: Metric, comparisons: usize) -> (Finding, String) {
    let (system, delta) = (&row.system, row.delta.unwrap_or(0.0));
    let other = match row.against.as_deref() {
        None | Some("baseline") => "the baseline",
        Some(other) => other,
    };
    let size = format!("{} points of {}", points(delta), metric.name());
    let Some((interval, p)) = row.interval.zip(row.p) else {
        let text = format!(
            "On {place}, {system} is {size} from {other}, but one seed cannot tell that from \
             chance: run several."
        );
        return (Finding::Untested, text);
    };
    let size = format!("{size} (95% interval {}, {} seeds)", span(interval), row.scores.len());
    if p >= LEVEL {
        let mut text =
            format!("On {place}, no clear difference between {system} and {other}: {size}.");
        if interval[0] > 0.0 || interval[1] < 0.0 {
            text += &format!(
                " The interval excludes zero, but not once all {comparisons} comparisons are \
                 allowed for."
            );
        }
        return (Finding::NoClearDifference, text);
    }
    let (finding, shuffled_remark) = match row.against_shuffled {
        _ if delta < 0.0 => (Finding::Worse, String::new()),
        Some(Gap { delta, interval: Some(interval) }) => {
            let size = format!("{}, {}", points(delta), span(interval));
            if interval[0] > 0.0 {
                (Finding::Better, format!(" It also beats its shuffled control ({size})."))
            } else {
                let text = format!(
                    " But it does not clearly beat its shuffled control ({size}), so the gain is \
                     not shown to come from which errors it discounts."
                );
                (Finding::NotBeyondControl, text)
            }
        }
        _ if row.loss == Loss::Baseline => (Finding::Better, String::new()),
        _ => (Finding::Better, " It was not checked against a shuffled control.".to_owned()),
    };
    let direction = if delta < 0.0 { "worse" } else { "better" };
    let mut text =
        format!("On {place}, {system} is {direction} than {other}: {size}.{shuffled_remark}");
    if let Some(p) = row.p_sentences
        && p >= LEVEL
    {
        text += &format!(" Other sentences might not show the same (randomization p = {p:.2}).");
    }
    (finding, text)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn judged(delta: f64, p: Option<f64>, shuffled_low: Option<f64>) -> (Finding, String) {
        let row = ResultRow {
            system: "cm".into(),
            loss: Loss::Cm,
            scores: vec![0.9; 20],
            delta: Some(delta),
            interval: p.map(|_| [delta - 0.001, delta + 0.001]),
            p,
            p_sentences: Some(0.001),
            against_shuffled: shuffled_low
                .map(|low| Gap { delta: 0.002, interval: Some([low, 0.004]) }),
            ..Default::default()
        };
        judge(&row, "dev.tsv", Metric::Accuracy, 6)
    }

    #[test]
    fn a_gain_is_claimed_with_its_interval_and_its_control() {
        let text = "On dev.tsv, cm is better than the baseline: +0.30 points of accuracy \
                    (95% interval +0.20 to +0.40, 20 seeds). \
                    It also beats its shuffled control (+0.20, +0.10 to +0.40).";
        assert_eq!(judged(0.003, Some(0.01), Some(0.001)), (Finding::Better, text.to_owned()));
    }

    #[test]
    fn a_gain_that_the_control_matches_is_not_credited_to_the_loss() {
        assert_eq!(judged(0.003, Some(0.01), Some(-0.001)).0, Finding::NotBeyondControl);
        assert!(judged(0.003, Some(0.01), None).1.contains("not checked"));
    }

    #[test]
    fn an_interval_that_fails_the_correction_is_no_clear_difference() {
        let (finding, text) = judged(0.003, Some(0.2), Some(0.001));
        assert_eq!(finding, Finding::NoClearDifference);
        assert!(text.contains("all 6 comparisons"), "{text}");
    }

    #[test]
    fn a_loss_is_called_a_loss_and_one_seed_decides_nothing() {
        assert_eq!(judged(-0.003, Some(0.01), Some(0.001)).0, Finding::Worse);
        assert_eq!(judged(0.05, None, None).0, Finding::Untested);
    }
}
