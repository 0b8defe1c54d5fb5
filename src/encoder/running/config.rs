//! A model's `config.json`, and the families of models that can be run.

use anyhow::{Result, bail, ensure};
use serde::Deserialize;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Family {
    Bert,
    DistilBert,
    Roberta,
    Mpnet,
}

#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Activation {
    #[default]
    Gelu,
    #[serde(alias = "gelu_pytorch_tanh")]
    GeluNew,
    Relu,
}

#[derive(Debug, Deserialize)]
pub struct Config {
    #[serde(rename = "hidden_size", alias = "dim")]
    pub width: usize,
    #[serde(rename = "intermediate_size", alias = "hidden_dim")]
    pub inner_width: usize,
    #[serde(rename = "num_attention_heads", alias = "n_heads")]
    pub heads: usize,
    #[serde(rename = "num_hidden_layers", alias = "n_layers")]
    pub layers: usize,
    #[serde(rename = "max_position_embeddings")]
    pub positions: usize,
    #[serde(default, rename = "hidden_act", alias = "activation")]
    pub activation: Activation,
    pub layer_norm_eps: Option<f32>,
    pub pad_token_id: Option<u16>,
    position_embedding_type: Option<String>,
    #[serde(default)]
    is_decoder: bool,
}

impl Config {
    pub fn parse(json: &[u8]) -> Result<(Family, Self)> {
        let json: serde_json::Value = serde_json::from_slice(json)?;
        let family = match json["model_type"].as_str().unwrap_or("unknown") {
            "bert" => Family::Bert,
            "distilbert" => Family::DistilBert,
            "roberta" | "xlm-roberta" | "camembert" => Family::Roberta,
            "mpnet" => Family::Mpnet,
            other => bail!(
                "the model is of the type “{other}”, and Adjudica runs only BERT, DistilBERT, \
                 RoBERTa, XLM-RoBERTa, CamemBERT and MPNet"
            ),
        };
        let config = Self::deserialize(json)?;
        ensure!(!config.is_decoder, "the model is a decoder, not an encoder");
        if let Some(kind) = &config.position_embedding_type {
            ensure!(kind == "absolute", "Adjudica cannot run positions of the type “{kind}”");
        }
        let sizes = [config.width, config.inner_width, config.heads, config.layers];
        let are_in_range = sizes.iter().all(|size| (1..=1 << 16).contains(size));
        ensure!(
            are_in_range && config.width.is_multiple_of(config.heads),
            "the model's sizes do not fit together"
        );
        Ok((family, config))
    }
}
