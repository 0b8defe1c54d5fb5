//! A BERT with random weights, small enough for a test to write. The tests of the command line
//! include this file too.

use std::path::Path;

use safetensors::tensor::{Dtype, TensorView};
use serde_json::json;
use xxhash_rust::xxh3::xxh3_64_with_seed;

pub const WIDTH: usize = 16;
pub const POSITIONS: usize = 32;
const INNER_WIDTH: usize = 24;
const LAYERS: usize = 2;

/// Writes a model whose pieces are the printable ASCII characters, in lower case.
pub fn write(folder: &Path, seed: u64) {
    let characters = ('!'..='~').flat_map(|it| [it.to_string(), format!("##{it}")]);
    let pieces: Vec<_> =
        ["[UNK]", "[CLS]", "[SEP]"].map(String::from).into_iter().chain(characters).collect();
    // Saved models know the files by their bytes, so the order of keys is not left to a map.
    let vocabulary = pieces.iter().enumerate().map(|(id, piece)| format!("{}:{id}", json!(piece)));
    let tokenizer = format!(
        r###"{{"version": "1.0", "added_tokens": [],
"normalizer": {{"type": "BertNormalizer", "clean_text": true, "handle_chinese_chars": true, "strip_accents": null, "lowercase": true}},
"pre_tokenizer": {{"type": "BertPreTokenizer"}},
"post_processor": {{"type": "BertProcessing", "cls": ["[CLS]", 1], "sep": ["[SEP]", 2]}},
"model": {{"type": "WordPiece", "unk_token": "[UNK]", "continuing_subword_prefix": "##", "max_input_chars_per_word": 100, "vocab": {{{}}}}}}}"###,
        vocabulary.collect::<Vec<_>>().join(",")
    );
    let config = format!(
        r#"{{"model_type": "bert", "hidden_size": {WIDTH}, "intermediate_size": {INNER_WIDTH},
"num_attention_heads": 2, "num_hidden_layers": {LAYERS}, "max_position_embeddings": {POSITIONS},
"vocab_size": {}}}"#,
        pieces.len()
    );
    std::fs::create_dir_all(folder).unwrap();
    std::fs::write(folder.join("config.json"), config).unwrap();
    std::fs::write(folder.join("tokenizer.json"), tokenizer).unwrap();
    std::fs::write(folder.join("model.safetensors"), weights(pieces.len(), seed)).unwrap();
}

fn weights(pieces: usize, seed: u64) -> Vec<u8> {
    let tables = [("word", pieces), ("position", POSITIONS), ("token_type", 2)];
    let mut shapes = tables
        .map(|(name, rows)| (format!("embeddings.{name}_embeddings.weight"), vec![rows, WIDTH]))
        .to_vec();
    let mut add = |name: String, shape: &[usize]| {
        shapes.push((format!("{name}.weight"), shape.to_vec()));
        shapes.push((format!("{name}.bias"), vec![shape[0]]));
    };
    add("embeddings.LayerNorm".into(), &[WIDTH]);
    for layer in (0..LAYERS).map(|number| format!("encoder.layer.{number}")) {
        for part in ["self.query", "self.key", "self.value", "output.dense"] {
            add(format!("{layer}.attention.{part}"), &[WIDTH, WIDTH]);
        }
        add(format!("{layer}.attention.output.LayerNorm"), &[WIDTH]);
        add(format!("{layer}.intermediate.dense"), &[INNER_WIDTH, WIDTH]);
        add(format!("{layer}.output.dense"), &[WIDTH, INNER_WIDTH]);
        add(format!("{layer}.output.LayerNorm"), &[WIDTH]);
    }
    let bytes_of = |(name, shape): &(String, Vec<usize>)| -> Vec<u8> {
        let centre = if name.ends_with("Norm.weight") { 1.0 } else { 0.0 };
        let spread = if name.contains("word") { 2.0 } else { 0.4 };
        let number = |at| {
            let random = xxh3_64_with_seed(format!("{name}{at}").as_bytes(), seed) as u16;
            centre + spread * (f32::from(random) / f32::from(u16::MAX) - 0.5)
        };
        (0..shape.iter().product::<usize>()).flat_map(|at| number(at).to_le_bytes()).collect()
    };
    let bytes: Vec<_> = shapes.iter().map(bytes_of).collect();
    let tensors = shapes.iter().zip(&bytes).map(|((name, shape), bytes)| {
        (name, TensorView::new(Dtype::F32, shape.clone(), bytes).unwrap())
    });
    safetensors::serialize(tensors, None).unwrap()
}
