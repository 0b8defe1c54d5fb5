//! What decisions add to the opinions on an item: a softmax regression over its answers, whose
//! weights are pulled towards zero.
//!
//! It is fitted by dual coordinate ascent (Shalev-Shwartz and Zhang 2013). So the weights are a sum
//! over the lessons, and a lesson can be taken out again to check the rest against it.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::probabilities::softmax;
use super::question::{OPINION_COUNT, Question};
use super::vectors::{add_scaled, dot};
use crate::control::{Cancelled, Control};

const MAX_EPOCHS: usize = 30;
/// Fitting ends once the lessons' probabilities are this near, on average, to those that they rest on.
const CLOSE_ENOUGH: f32 = 0.01;
/// A smaller change in an answer's probability is not worth a step.
const NEGLIGIBLE_CHANGE: f32 = 1e-4;
const BISECTIONS: usize = 10;
const FOLDS: usize = 4;

/// A question that a person has answered.
#[derive(Debug, Clone)]
pub struct Lesson {
    pub question: Question,
    pub right_answer: usize,
}

#[derive(Debug, Clone)]
pub struct Correction {
    weights: Weights,
    /// For each lesson, the probabilities of its answers on which its part of the weights rests.
    assumed: Vec<Vec<f32>>,
}

impl Correction {
    /// Every claim's class is below `class_count`.
    pub fn fit(
        lessons: &[Lesson],
        class_count: usize,
        control: &Control,
    ) -> Result<Self, Cancelled> {
        let weights = Weights { class_count, ..Weights::default() };
        let mut correction = Self { weights, assumed: lessons.iter().map(certainty).collect() };
        correction.learn(lessons, (0..lessons.len()).collect(), control)?;
        Ok(correction)
    }

    pub fn probabilities(&self, question: &Question) -> Vec<f32> {
        let mut scores = self.weights.scores(question);
        softmax(&mut scores);
        scores
    }

    /// For each of the `checked` lessons, its probabilities by a correction that has not learnt it.
    pub fn probabilities_unseen(
        &self,
        lessons: &[Lesson],
        checked: &[usize],
        control: &Control,
    ) -> Result<Vec<Vec<f32>>, Cancelled> {
        let unseen = |fold: &[usize]| {
            let mut without = self.clone();
            for &index in fold {
                let certain = certainty(&lessons[index]);
                let undoing = difference(&without.assumed[index], &certain);
                without.weights.add(&lessons[index].question, &undoing);
            }
            let others = (0..lessons.len()).filter(|index| !fold.contains(index));
            without.learn(lessons, others.collect(), control)?;
            Ok(fold.iter().map(|&index| without.probabilities(&lessons[index].question)).collect())
        };
        let folds = checked.par_chunks(checked.len().div_ceil(FOLDS).max(1));
        Ok(folds.map(unseen).collect::<Result<Vec<Vec<_>>, _>>()?.concat())
    }

    fn learn(
        &mut self,
        lessons: &[Lesson],
        mut order: Vec<usize>,
        control: &Control,
    ) -> Result<(), Cancelled> {
        let mut random = Pcg64Mcg::seed_from_u64(0);
        for _ in 0..MAX_EPOCHS {
            control.check()?;
            order.shuffle(&mut random);
            let distance: f32 =
                order.iter().map(|&index| self.step(index, &lessons[index].question)).sum();
            if distance <= CLOSE_ENOUGH * order.len() as f32 {
                break;
            }
        }
        Ok(())
    }

    /// Moves what is assumed of one lesson towards what the weights say. Returns how far apart they were.
    fn step(&mut self, index: usize, question: &Question) -> f32 {
        let scores = self.weights.scores(question);
        let mut probabilities = scores.clone();
        softmax(&mut probabilities);
        let assumed = &mut self.assumed[index];
        let excess = difference(assumed, &probabilities);
        let distance = excess.iter().map(|it| it.abs()).sum::<f32>() / 2.0;
        if distance < 10.0 * NEGLIGIBLE_CHANGE {
            return distance;
        }
        // The whole step is tried, since its effect on the scores tells how much of it is best.
        self.weights.add(question, &excess);
        let curvature = dot(&excess, &difference(&self.weights.scores(question), &scores));
        let share = best_share_of_step(assumed, &excess, &scores, curvature);
        let surplus: Vec<f32> = excess.iter().map(|it| (share - 1.0) * it).collect();
        self.weights.add(question, &surplus);
        add_scaled(assumed, -share, &excess);
        distance
    }
}

fn certainty(lesson: &Lesson) -> Vec<f32> {
    (0..lesson.question.answers.len())
        .map(|answer| f32::from(answer == lesson.right_answer))
        .collect()
}

fn difference(one: &[f32], other: &[f32]) -> Vec<f32> {
    one.iter().zip(other).map(|(one, other)| one - other).collect()
}

/// Where the dual objective is highest, from 0 to 1.
fn best_share_of_step(assumed: &[f32], excess: &[f32], scores: &[f32], curvature: f32) -> f32 {
    let slope_of_scores = dot(excess, scores);
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..BISECTIONS {
        let share = (low + high) / 2.0;
        let mut slope = -slope_of_scores - share * curvature;
        for (assumed, excess) in assumed.iter().zip(excess) {
            slope += excess * (assumed - share * excess).max(f32::MIN_POSITIVE).ln();
        }
        if slope > 0.0 { low = share } else { high = share }
    }
    (low + high) / 2.0
}

#[derive(Debug, Clone, Default)]
struct Weights {
    class_count: usize,
    of_opinions: [f32; OPINION_COUNT],
    of_answers_clues: FxHashMap<u32, f32>,
    /// Where each clue's weights start in `of_subjects_clues`.
    starts: FxHashMap<u32, usize>,
    of_subjects_clues: Vec<f32>,
    /// For each class that has any.
    of_vectors: FxHashMap<usize, Vec<f32>>,
}

impl Weights {
    fn scores(&self, question: &Question) -> Vec<f32> {
        let mut by_subject = vec![0.0; question.subjects.len() * self.class_count];
        for (subject, sums) in
            question.subjects.iter().zip(by_subject.chunks_exact_mut(self.class_count))
        {
            for clue in &subject.clues {
                if let Some(&start) = self.starts.get(&clue.hash) {
                    let weights = &self.of_subjects_clues[start..];
                    sums.iter_mut()
                        .zip(weights)
                        .for_each(|(sum, weight)| *sum += clue.value * weight);
                }
            }
            for (&class, weights) in &self.of_vectors {
                sums[class] += dot(&subject.vector, weights);
            }
        }
        let mut scores = Vec::with_capacity(question.answers.len());
        for answer in &question.answers {
            let mut score = answer.first_score + dot(&answer.opinions, &self.of_opinions);
            for claim in &answer.claims {
                score += by_subject[claim.subject * self.class_count + claim.class];
            }
            for clue in &answer.clues {
                score +=
                    self.of_answers_clues.get(&clue.hash).map_or(0.0, |weight| weight * clue.value);
            }
            scores.push(score);
        }
        scores
    }

    /// Adds all that speaks for each answer, times that answer's factor.
    fn add(&mut self, question: &Question, factors: &[f32]) {
        let mut by_subject = vec![0.0; question.subjects.len() * self.class_count];
        for (answer, &factor) in question.answers.iter().zip(factors) {
            add_scaled(&mut self.of_opinions, factor, &answer.opinions);
            for claim in &answer.claims {
                by_subject[claim.subject * self.class_count + claim.class] += factor;
            }
            for clue in &answer.clues {
                *self.of_answers_clues.entry(clue.hash).or_default() += factor * clue.value;
            }
        }
        for (subject, factors) in
            question.subjects.iter().zip(by_subject.chunks_exact(self.class_count))
        {
            for clue in &subject.clues {
                let start = *self.starts.entry(clue.hash).or_insert(self.of_subjects_clues.len());
                if start == self.of_subjects_clues.len() {
                    self.of_subjects_clues.resize(start + self.class_count, 0.0);
                }
                let weights = &mut self.of_subjects_clues[start..];
                weights
                    .iter_mut()
                    .zip(factors)
                    .for_each(|(weight, factor)| *weight += clue.value * factor);
            }
            for (class, &factor) in factors.iter().enumerate() {
                if factor.abs() > NEGLIGIBLE_CHANGE && !subject.vector.is_empty() {
                    let weights = self.of_vectors.entry(class).or_default();
                    weights.resize(subject.vector.len(), 0.0);
                    add_scaled(weights, factor, &subject.vector);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::crowd::{Answer, Claim, Clue, Subject};

    /// Two classes for a subject with one clue, whose value is 1.
    fn lesson(hash: u32, right_answer: usize) -> Lesson {
        let answer =
            |class| Answer { claims: vec![Claim { subject: 0, class }], ..Answer::default() };
        let subject = Subject { clues: vec![Clue { hash, value: 1.0 }], ..Subject::default() };
        let question = Question { subjects: vec![subject], answers: vec![answer(0), answer(1)] };
        Lesson { question, right_answer }
    }

    #[test]
    fn the_fit_is_the_optimum_and_a_lesson_that_is_taken_out_leaves_no_trace() {
        let lessons = [lesson(1, 0), lesson(1, 0), lesson(1, 0), lesson(2, 1)];
        let correction = Correction::fit(&lessons, 2, &Control::default()).unwrap();
        // With n like lessons the optimum has log odds of 2n(1 − p).
        let [of_three, of_one] = [0, 3].map(|at| correction.probabilities(&lessons[at].question));
        assert!((of_three[0] - 0.784).abs() < 0.01 && (of_one[1] - 0.663).abs() < 0.01);

        let unseen =
            correction.probabilities_unseen(&lessons, &[0, 3], &Control::default()).unwrap();
        assert!((unseen[0][0] - 0.739).abs() < 0.01 && (unseen[1][1] - 0.5).abs() < 1e-4);
    }
}
