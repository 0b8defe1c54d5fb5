//! One run of tokens as a chain of BIO states, in which only well-formed paths exist.

use super::stretches::{BioState, Mark};

/// The chain comes from outside any span, and returns there.
pub struct Chain {
    /// The first is [`BioState::Outside`].
    pub states: Vec<BioState>,
    /// By the earlier state and then the later; 0 for a step that BIO forbids.
    pub transitions: Vec<f64>,
    /// A row for each token, of positive weights.
    pub weights: Vec<f64>,
}

/// What the chain's paths come to.
pub struct Sums {
    /// A row for each token.
    pub marginals: Vec<f64>,
    /// How often each transition is expected.
    pub steps: Vec<f64>,
    log_total: f64,
}

impl Chain {
    fn length(&self) -> usize {
        self.weights.len() / self.states.len()
    }

    /// The forward-backward algorithm, rescaled at each token.
    pub fn sums(&self) -> Sums {
        let (width, length) = (self.states.len(), self.length());
        let mut forward = vec![0.0; (length + 1) * width];
        forward[0] = 1.0;
        let mut scales = Vec::with_capacity(length);
        for (token, weights) in self.weights.chunks_exact(width).enumerate() {
            let (before, now) = forward[token * width..].split_at_mut(width);
            let now = &mut now[..width];
            for (reached, transitions) in before.iter().zip(self.transitions.chunks_exact(width)) {
                now.iter_mut()
                    .zip(transitions)
                    .for_each(|(sum, transition)| *sum += reached * transition);
            }
            now.iter_mut().zip(weights).for_each(|(sum, weight)| *sum *= weight);
            let scale: f64 = now.iter().sum();
            now.iter_mut().for_each(|sum| *sum /= scale);
            scales.push(scale);
        }
        let mut backward: Vec<f64> = self.transitions.iter().step_by(width).copied().collect();
        let last = &forward[length * width..];
        let ending: f64 =
            last.iter().zip(&backward).map(|(reached, leaving)| reached * leaving).sum();
        backward.iter_mut().for_each(|rest| *rest /= ending);

        let (mut marginals, mut steps) = (vec![0.0; length * width], vec![0.0; width * width]);
        (0..width).for_each(|state| steps[state * width] = last[state] * backward[state]);
        let mut earlier = vec![0.0; width];
        for token in (0..length).rev() {
            earlier.fill(0.0);
            for to in 0..width {
                marginals[token * width + to] = forward[(token + 1) * width + to] * backward[to];
                let onwards = self.weights[token * width + to] * backward[to] / scales[token];
                for from in 0..width {
                    let by_this_step = self.transitions[from * width + to] * onwards;
                    earlier[from] += by_this_step;
                    steps[from * width + to] += forward[token * width + from] * by_this_step;
                }
            }
            std::mem::swap(&mut backward, &mut earlier);
        }
        Sums {
            marginals,
            steps,
            log_total: ending.ln() + scales.iter().map(|scale| scale.ln()).sum::<f64>(),
        }
    }

    pub fn probability(&self, sums: &Sums, marks: &[Mark]) -> f32 {
        let width = self.states.len();
        let (mut previous, mut log_weight) = (0, 0.0);
        for (state, weights) in
            BioState::of_tokens(marks, self.length()).zip(self.weights.chunks_exact(width))
        {
            let Some(now) = self.states.iter().position(|&own| own == state) else { return 0.0 };
            log_weight += (self.transitions[previous * width + now] * weights[now]).ln();
            previous = now;
        }
        (log_weight + self.transitions[previous * width].ln() - sums.log_total).exp() as f32
    }
}
