//! Turns a model's confidence into how often it was right at that confidence (Platt scaling).

/// Fewer checks than this say too little to be called a calibration.
pub const MIN_CHECKS: f64 = 30.0;
/// How strongly the curve is held to the model's own confidence.
const PULL: f64 = 1.0;
/// More confidence never comes out as less.
const MIN_SLOPE: f64 = 0.05;
const ITERATIONS: usize = 200;

/// One answer of the model that a person has judged.
#[derive(Debug, Clone, Copy)]
pub struct Check {
    pub confidence: f32,
    pub was_right: bool,
    /// Below 1 where one judgement covered several answers.
    pub weight: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Calibration {
    slope: f64,
    intercept: f64,
}

impl Calibration {
    /// `None` if there are too few `checks`.
    pub fn fit(checks: &[Check]) -> Option<Self> {
        if checks.iter().map(|check| check.weight).sum::<f64>().round() < MIN_CHECKS {
            return None;
        }
        let points: Vec<(f64, &Check)> =
            checks.iter().map(|check| (log_odds(check.confidence), check)).collect();
        // The curvature of the loss is at most this, so steps that are scaled by it cannot overshoot.
        let [mut by_slope, mut mixed, mut by_intercept] = [PULL, 0.0, PULL];
        for &(odds, check) in &points {
            by_slope += check.weight * odds * odds / 4.0;
            mixed += check.weight * odds / 4.0;
            by_intercept += check.weight / 4.0;
        }
        let determinant = by_slope * by_intercept - mixed * mixed;
        let mut curve = Self { slope: 1.0, intercept: 0.0 };
        for _ in 0..ITERATIONS {
            let (mut slope_gradient, mut intercept_gradient) =
                (PULL * (curve.slope - 1.0), PULL * curve.intercept);
            for &(odds, check) in &points {
                let error = check.weight * (curve.at(odds) - f64::from(check.was_right));
                slope_gradient += error * odds;
                intercept_gradient += error;
            }
            let best_step =
                (by_intercept * slope_gradient - mixed * intercept_gradient) / determinant;
            let slope_step = best_step.min(curve.slope - MIN_SLOPE);
            curve.slope -= slope_step;
            curve.intercept -= (intercept_gradient - mixed * slope_step) / by_intercept;
        }
        Some(curve)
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
