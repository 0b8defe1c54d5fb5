//! Turns a model's confidence into how often it was right at that confidence (Platt scaling).

/// With fewer checks than this, even the margin of error is too uncertain.
pub const MIN_CHECKS: usize = 100;
/// A calibration is one only if, 19 times in 20, its mean is this near to the share that is right.
const MAX_MARGIN_OF_ERROR: f64 = 0.05;
const NORMAL_QUANTILE: f64 = 1.96;
/// How strongly the curve is held to the model's own confidence.
const PULL: f64 = 1.0;
/// More confidence never comes out as less.
const MIN_SLOPE: f64 = 0.05;
const ITERATIONS: usize = 200;

/// One answer of the model that a person has judged. It was drawn at random, and the model has not
/// learnt from it.
#[derive(Debug, Clone, Copy)]
pub struct Check {
    pub confidence: f32,
    pub was_right: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Calibration {
    slope: f64,
    intercept: f64,
}

impl Calibration {
    /// `None` if there are too few `checks`.
    pub fn fit(checks: &[Check]) -> Option<Self> {
        if checks.len() < MIN_CHECKS {
            return None;
        }
        let points: Vec<(f64, &Check)> =
            checks.iter().map(|check| (log_odds(check.confidence), check)).collect();
        // The curvature of the loss is at most this, so steps that are scaled by it cannot overshoot.
        let [mut by_slope, mut mixed, mut by_intercept] = [PULL, 0.0, PULL];
        for &(odds, _) in &points {
            by_slope += odds * odds / 4.0;
            mixed += odds / 4.0;
            by_intercept += 0.25;
        }
        let determinant = by_slope * by_intercept - mixed * mixed;
        let mut curve = Self { slope: 1.0, intercept: 0.0 };
        for _ in 0..ITERATIONS {
            let (mut slope_gradient, mut intercept_gradient) =
                (PULL * (curve.slope - 1.0), PULL * curve.intercept);
            for &(odds, check) in &points {
                let error = curve.at(odds) - f64::from(check.was_right);
                slope_gradient += error * odds;
                intercept_gradient += error;
            }
            let best_step =
                (by_intercept * slope_gradient - mixed * intercept_gradient) / determinant;
            let slope_step = best_step.min(curve.slope - MIN_SLOPE);
            curve.slope -= slope_step;
            curve.intercept -= (intercept_gradient - mixed * slope_step) / by_intercept;
        }
        let variance: f64 =
            points.iter().map(|&(odds, _)| curve.at(odds) * (1.0 - curve.at(odds))).sum();
        let margin_of_error = NORMAL_QUANTILE * variance.sqrt() / checks.len() as f64;
        if margin_of_error <= MAX_MARGIN_OF_ERROR { Some(curve) } else { None }
    }

    pub fn apply(self, confidence: f32) -> f32 {
        self.at(log_odds(confidence)) as f32
    }

    fn at(self, log_odds: f64) -> f64 {
        1.0 / (1.0 + (-self.slope * log_odds - self.intercept).exp())
    }
}

fn log_odds(probability: f32) -> f64 {
    let probability = f64::from(probability).clamp(0.001, 0.999);
    (probability / (1.0 - probability)).ln()
}
