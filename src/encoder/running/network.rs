//! The lower layers of a transformer.
//!
//! The windows of a batch are stacked without padding, with a row for each piece. Only attention
//! looks at one window at a time.

use anyhow::{Result, ensure};
use ndarray::linalg::general_mat_mul;
use ndarray::{Array2, s};

use super::arithmetic::{activate, add_scaled, normalise, softmax};
use super::config::{Config, Family};
use super::tensors::{Tensors, WORD_TABLE};
use crate::control::Control;

/// The middle layers say most about a word's form and role, and the upper ones cost as much again.
const MOST_LAYERS: usize = 6;
const AVERAGED_LAYERS: usize = 3;
const LONGEST_WINDOW: usize = 512;
const SHORTEST_WINDOW: usize = 8;
const DISTANCE_BUCKETS: usize = 32;

struct Linear {
    /// A row for each output.
    weights: Array2<f32>,
    bias: Vec<f32>,
}

impl Linear {
    fn add_to(&self, input: &Array2<f32>, output: &mut Array2<f32>) {
        rows_mut(output).for_each(|row| add_scaled(row, &self.bias, 1.0));
        general_mat_mul(1.0, input, &self.weights.t(), 1.0, output);
    }

    fn of(&self, input: &Array2<f32>) -> Array2<f32> {
        let mut output = Array2::zeros((input.nrows(), self.bias.len()));
        self.add_to(input, &mut output);
        output
    }
}

struct Norm {
    scales: Vec<f32>,
    shifts: Vec<f32>,
    epsilon: f32,
}

impl Norm {
    fn read(tensors: &Tensors, name: &str, config: &Config) -> Result<Self> {
        Ok(Self {
            scales: tensors.vector(&format!("{name}.weight"), config.width)?,
            shifts: tensors.vector(&format!("{name}.bias"), config.width)?,
            epsilon: config.layer_norm_eps.unwrap_or(1e-12),
        })
    }

    fn apply(&self, states: &mut Array2<f32>) {
        rows_mut(states).for_each(|row| normalise(row, &self.scales, &self.shifts, self.epsilon));
    }
}

/// Loops over slices are quick in any build, which those of `ndarray` are not.
pub fn rows(matrix: &Array2<f32>) -> impl Iterator<Item = &[f32]> {
    matrix.as_slice().unwrap_or_default().chunks_exact(matrix.ncols())
}

fn rows_mut(matrix: &mut Array2<f32>) -> impl Iterator<Item = &mut [f32]> {
    let width = matrix.ncols();
    matrix.as_slice_mut().unwrap_or_default().chunks_exact_mut(width)
}

struct Layer {
    query: Linear,
    key: Linear,
    value: Linear,
    after_attention: Linear,
    attention_norm: Norm,
    widening: Linear,
    narrowing: Linear,
    output_norm: Norm,
}

impl Layer {
    fn read(tensors: &Tensors, number: usize, family: Family, config: &Config) -> Result<Self> {
        let (stack, [widening, narrowing, output_norm]) = match family {
            Family::DistilBert => ("transformer", ["ffn.lin1", "ffn.lin2", "output_layer_norm"]),
            _ => ("encoder", ["intermediate.dense", "output.dense", "output.LayerNorm"]),
        };
        let ([query, key, value, after_attention], attention_norm) = match family {
            Family::DistilBert => (["q_lin", "k_lin", "v_lin", "out_lin"], "sa_layer_norm"),
            Family::Mpnet => (["attn.q", "attn.k", "attn.v", "attn.o"], "attention.LayerNorm"),
            Family::Bert | Family::Roberta => (
                ["self.query", "self.key", "self.value", "output.dense"],
                "attention.output.LayerNorm",
            ),
        };
        let (layer, width) = (format!("{stack}.layer.{number}"), config.width);
        let linear = |name: &str, outputs, inputs| -> Result<Linear> {
            let weights = tensors.matrix(&format!("{layer}.{name}.weight"), outputs, inputs)?;
            Ok(Linear { weights, bias: tensors.vector(&format!("{layer}.{name}.bias"), outputs)? })
        };
        let of_attention = |name| linear(&format!("attention.{name}"), width, width);
        let norm = |name| Norm::read(tensors, &format!("{layer}.{name}"), config);
        Ok(Self {
            query: of_attention(query)?,
            key: of_attention(key)?,
            value: of_attention(value)?,
            after_attention: of_attention(after_attention)?,
            attention_norm: norm(attention_norm)?,
            widening: linear(widening, config.inner_width, width)?,
            narrowing: linear(narrowing, width, config.inner_width)?,
            output_norm: norm(output_norm)?,
        })
    }
}

pub struct Network {
    config: Config,
    tensors: Tensors,
    /// What is added to a piece's embedding at each place of a window.
    places: Array2<f32>,
    embedding_norm: Norm,
    /// What MPNet adds to attention, for each bucket of distances and each head.
    distance_bias: Option<Array2<f32>>,
    layers: Vec<Layer>,
}

impl Network {
    pub fn read(tensors: Tensors, family: Family, config: Config) -> Result<Self> {
        let first_position = match family {
            Family::Bert | Family::DistilBert => 0,
            Family::Roberta | Family::Mpnet => usize::from(config.pad_token_id.unwrap_or(1)) + 1,
        };
        let window = config.positions.saturating_sub(first_position).min(LONGEST_WINDOW);
        ensure!(window >= SHORTEST_WINDOW, "the model has too few positions");
        let name = "embeddings.position_embeddings.weight";
        let positions = tensors.matrix(name, config.positions, config.width)?;
        let mut places =
            positions.slice(s![first_position..first_position + window, ..]).to_owned();
        if matches!(family, Family::Bert | Family::Roberta) {
            let kind = tensors.row("embeddings.token_type_embeddings.weight", 0, config.width)?;
            rows_mut(&mut places).for_each(|place| add_scaled(place, &kind, 1.0));
        }
        let name = "encoder.relative_attention_bias.weight";
        let distance_bias = (family == Family::Mpnet)
            .then(|| tensors.matrix(name, DISTANCE_BUCKETS, config.heads))
            .transpose()?;
        let layers = (0..config.layers.min(MOST_LAYERS))
            .map(|number| Layer::read(&tensors, number, family, &config))
            .collect::<Result<_>>()?;
        let embedding_norm = Norm::read(&tensors, "embeddings.LayerNorm", &config)?;
        Ok(Self { config, tensors, places, embedding_norm, distance_bias, layers })
    }

    /// The most pieces that the model reads at once.
    pub fn window(&self) -> usize {
        self.places.nrows()
    }

    /// A row for each piece of each window: the mean of the last layers that are run.
    pub fn run(&self, windows: &[&[u32]], control: &Control) -> Result<Array2<f32>> {
        let mut states = self.embed(windows)?;
        let mut mean = Array2::zeros(states.dim());
        let averaged = self.layers.len().min(AVERAGED_LAYERS);
        for (number, layer) in self.layers.iter().enumerate() {
            control.check()?;
            let attended = self.attend(layer, &states, windows);
            layer.after_attention.add_to(&attended, &mut states);
            layer.attention_norm.apply(&mut states);
            let mut inner = layer.widening.of(&states);
            rows_mut(&mut inner).for_each(|row| activate(self.config.activation, row));
            layer.narrowing.add_to(&inner, &mut states);
            layer.output_norm.apply(&mut states);
            if number + averaged >= self.layers.len() {
                for (sums, state) in rows_mut(&mut mean).zip(rows(&states)) {
                    add_scaled(sums, state, 1.0 / averaged as f32);
                }
            }
        }
        let is_finite = rows(&mean).all(|row| row.iter().sum::<f32>().is_finite());
        ensure!(is_finite, "its weights give no finite vectors");
        Ok(mean)
    }

    fn embed(&self, windows: &[&[u32]]) -> Result<Array2<f32>> {
        let width = self.config.width;
        let mut states = Array2::zeros((windows.iter().map(|it| it.len()).sum(), width));
        let pieces = windows.iter().flat_map(|window| rows(&self.places).zip(*window));
        for (state, (place, &piece)) in rows_mut(&mut states).zip(pieces) {
            state.copy_from_slice(&self.tensors.row(WORD_TABLE, piece as usize, width)?);
            add_scaled(state, place, 1.0);
        }
        self.embedding_norm.apply(&mut states);
        Ok(states)
    }

    fn attend(&self, layer: &Layer, states: &Array2<f32>, windows: &[&[u32]]) -> Array2<f32> {
        let [queries, keys, values] =
            [&layer.query, &layer.key, &layer.value].map(|it| it.of(states));
        let head_width = self.config.width / self.config.heads;
        let scale = (head_width as f32).sqrt().recip();
        let (mut attended, mut start) = (Array2::zeros(states.dim()), 0);
        for length in windows.iter().map(|it| it.len()) {
            let mut scores = Array2::zeros((length, length));
            let biases = self.distance_bias.as_ref().map(|bias| {
                (bias, Array2::from_shape_fn(scores.dim(), |(from, to)| distance_bucket(from, to)))
            });
            for head in 0..self.config.heads {
                let part = s![start..start + length, head * head_width..(head + 1) * head_width];
                general_mat_mul(
                    scale,
                    &queries.slice(part),
                    &keys.slice(part).t(),
                    0.0,
                    &mut scores,
                );
                if let Some((bias, buckets)) = &biases {
                    scores.zip_mut_with(buckets, |score, &bucket| *score += bias[[bucket, head]]);
                }
                rows_mut(&mut scores).for_each(softmax);
                general_mat_mul(
                    1.0,
                    &scores,
                    &values.slice(part),
                    0.0,
                    &mut attended.slice_mut(part),
                );
            }
            start += length;
        }
        attended
    }
}

/// Each direction has a bucket for each distance under 8, and eight more that widen up to 128.
fn distance_bucket(from: usize, to: usize) -> usize {
    let distance = from.abs_diff(to);
    let bucket = if distance < 8 { distance } else { 2 + (distance * distance).ilog2() as usize };
    bucket.min(DISTANCE_BUCKETS / 2 - 1) + if to > from { DISTANCE_BUCKETS / 2 } else { 0 }
}
