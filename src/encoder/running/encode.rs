//! Finds each sentence's vectors in the cache, or runs the model on it.

use std::path::Path;

use anyhow::{Context, Result};
use itertools::Itertools;
use ndarray::Array2;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::arithmetic::add_scaled;
use super::cache::{self, Cache, Key};
use super::files::{ModelFiles, TOKENIZER, WEIGHTS};
use super::hub::Hub;
use super::network::{Network, rows};
use super::pieces::{Cutter, Window};
use super::tensors::Tensors;
use crate::control::Control;
use crate::encoder::name::EncoderName;
use crate::encoder::vectors::{Block, Place, WordVectors, pack};

/// Work that is cancelled keeps its finished blocks.
const WORDS_IN_BLOCK: usize = 16_384;
const PIECES_IN_BATCH: usize = 512;

/// Never downloads. The model is loaded only if some sentence is not in the cache.
pub fn word_vectors(
    name: &EncoderName,
    sentences: &[&[impl AsRef<str> + Sync]],
    control: &Control,
) -> Result<WordVectors> {
    // Tests leave nothing in the user's folders.
    let cache_folder = cache::folder_of_user().filter(|_| !cfg!(test));
    encode(&Hub::of_user().files(name)?, cache_folder.as_deref(), sentences, control)
}

pub fn encode(
    files: &ModelFiles,
    cache_folder: Option<&Path>,
    sentences: &[&[impl AsRef<str> + Sync]],
    control: &Control,
) -> Result<WordVectors> {
    let (width, fingerprint) = (files.config()?.1.width, files.fingerprint()?);
    let cache = cache_folder.map(|folder| Cache::new(folder, fingerprint, files.last_change()));
    let keys: Vec<_> = sentences.par_iter().map(|it| cache::key_of(it)).collect();
    let mut found =
        Found { blocks: Vec::new(), starts: keys.iter().map(|&it| (it, None)).collect() };

    let cached = cache.as_ref().map(Cache::files).unwrap_or_default();
    let is_wanted = |key| found.starts.contains_key(&key);
    let cached: Vec<_> =
        cached.par_iter().filter_map(|it| cache::read(it, width, is_wanted)).collect();
    cached.into_iter().for_each(|block| found.add(block, width));

    let all = keys.iter().copied().zip(sentences.iter().copied());
    let missing =
        all.filter(|(key, _)| found.starts[key].is_none()).unique_by(|it| it.0).collect_vec();
    if !missing.is_empty() {
        control.check()?;
        control.begin(missing.iter().map(|it| it.1.len() as u64).sum());
        cache.iter().for_each(Cache::remove_unused);
        let mut model = Model::read(files)?;
        for group in groups(&missing, WORDS_IN_BLOCK, |it| it.1.len()) {
            let packed = model.packed_vectors(group.iter().map(|it| it.1), width, control);
            let packed = packed.context("the encoder stopped")?;
            let block =
                cache::block_of(&group.iter().map(|it| (it.0, it.1.len())).collect_vec(), &packed);
            match &cache {
                Some(cache) => found.add(cache.keep(block), width),
                None => found.add(Box::new(block), width),
            }
        }
    }
    let place = |(key, sentence): (&Key, &&[_])| {
        let (block, start) =
            found.starts[key].context("the cache of vectors changed while in use")?;
        Ok(Place { block, start, words: sentence.len() })
    };
    let places = keys.iter().zip(sentences).map(place).collect::<Result<_>>()?;
    Ok(WordVectors { width, fingerprint, blocks: found.blocks, places })
}

struct Found {
    blocks: Vec<Block>,
    /// For each sentence that is wanted, its block and its start there.
    starts: FxHashMap<Key, Option<(usize, usize)>>,
}

impl Found {
    fn add(&mut self, block: Block, width: usize) {
        for (key, start) in cache::contents((*block).as_ref(), width).unwrap_or_default() {
            self.starts.entry(key).and_modify(|it| *it = Some((self.blocks.len(), start)));
        }
        self.blocks.push(block);
    }
}

/// Runs of items, each ending with the item that brings its size to `least`.
fn groups<T>(items: &[T], least: usize, size_of: impl Fn(&T) -> usize) -> Vec<&[T]> {
    let mut size = 0;
    let is_last = |item: &T| {
        size = if size >= least { 0 } else { size } + size_of(item);
        size >= least
    };
    items.split_inclusive(is_last).collect()
}

struct Model {
    cutter: Cutter,
    network: Network,
    /// On the shared pool, other work would wait for whole blocks.
    threads: rayon::ThreadPool,
}

impl Model {
    fn read(files: &ModelFiles) -> Result<Self> {
        let (family, config) = files.config()?;
        let threads = rayon::ThreadPoolBuilder::new().build()?;
        let (cutter, network) = threads.join(
            || files.read(TOKENIZER, Cutter::read),
            || files.read(WEIGHTS, |path| Network::read(Tensors::open(path)?, family, config)),
        );
        Ok(Self { cutter: cutter?, network: network?, threads })
    }

    /// A word's vector is the mean of its pieces' vectors.
    fn packed_vectors<'a>(
        &mut self,
        sentences: impl Iterator<Item = &'a [impl AsRef<str> + 'a]>,
        width: usize,
        control: &Control,
    ) -> Result<Vec<u8>> {
        let (mut windows, mut piece_counts) = (Vec::new(), Vec::new());
        for sentence in sentences {
            let mut pieces = Vec::new();
            for word in sentence {
                let of_word = self.cutter.pieces(word.as_ref())?;
                piece_counts.push(of_word.len());
                pieces.extend(of_word);
            }
            windows.extend(self.cutter.windows(&pieces, self.network.window()));
        }
        let batches = groups(&windows, PIECES_IN_BATCH, |it| it.pieces.len());
        let run = |(number, batch): (usize, &&[Window])| {
            let pieces = batch.iter().map(|it| &it.pieces[..]).collect_vec();
            let states = self.network.run(&pieces, control)?;
            let words_before = |number| piece_counts.len() * number / batches.len();
            control.advance((words_before(number + 1) - words_before(number)) as u64);
            Ok(states)
        };
        let runs = batches.par_iter().with_max_len(1).enumerate().map(run);
        let states: Vec<Array2<f32>> = self.threads.install(|| runs.collect::<Result<_>>())?;

        let is_kept =
            windows.iter().flat_map(|it| (0..it.pieces.len()).map(|at| it.kept.contains(&at)));
        let mut kept_rows =
            states.iter().flat_map(rows).zip(is_kept).filter(|it| it.1).map(|it| it.0);
        let mut packed = Vec::new();
        for count in piece_counts {
            let mut mean = vec![0.0; width];
            kept_rows
                .by_ref()
                .take(count)
                .for_each(|row| add_scaled(&mut mean, row, 1.0 / count as f32));
            pack(&mean, &mut packed);
        }
        Ok(packed)
    }
}
