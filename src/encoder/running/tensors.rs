//! Reads numbers from a file of weights, which is mapped because most of it is never needed.

use std::fs::File;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use half::{bf16, f16};
use memmap2::Mmap;
use ndarray::Array2;
use safetensors::tensor::{Dtype, Metadata, SafeTensors, TensorInfo};

pub const WORD_TABLE: &str = "embeddings.word_embeddings.weight";

pub struct Tensors {
    file: Mmap,
    data_start: usize,
    metadata: Metadata,
    /// Such as `bert.`, in a model that was saved with a head.
    prefix: String,
}

impl Tensors {
    pub fn open(path: &Path) -> Result<Self> {
        // SAFETY: the hub's clients replace a model's files, and never write into them.
        let file = unsafe { Mmap::map(&File::open(path)?)? };
        let (header_size, metadata) =
            SafeTensors::read_metadata(&file).context("the file is damaged")?;
        let names = metadata.offset_keys();
        let prefix = names.iter().find_map(|name| name.strip_suffix(WORD_TABLE));
        let prefix = prefix.with_context(|| format!("it lacks {WORD_TABLE}"))?.to_owned();
        Ok(Self { file, data_start: size_of::<u64>() + header_size, metadata, prefix })
    }

    fn info(&self, name: &str) -> Result<&TensorInfo> {
        let older_name =
            || name.replace("Norm.weight", "Norm.gamma").replace("Norm.bias", "Norm.beta");
        let find = |name: &str| self.metadata.info(&format!("{}{name}", self.prefix));
        find(name).or_else(|| find(&older_name())).with_context(|| format!("it lacks {name}"))
    }

    fn bytes(&self, info: &TensorInfo) -> &[u8] {
        &self.file[self.data_start..][info.data_offsets.0..info.data_offsets.1]
    }

    fn numbers(&self, name: &str, shape: &[usize]) -> Result<Vec<f32>> {
        let info = self.info(name)?;
        ensure!(info.shape == shape, "{name} has the shape {:?}, not {shape:?}", info.shape);
        widened(self.bytes(info), info.dtype)
    }

    pub fn vector(&self, name: &str, length: usize) -> Result<Vec<f32>> {
        self.numbers(name, &[length])
    }

    pub fn matrix(&self, name: &str, rows: usize, columns: usize) -> Result<Array2<f32>> {
        Ok(Array2::from_shape_vec((rows, columns), self.numbers(name, &[rows, columns])?)?)
    }

    pub fn row(&self, name: &str, row: usize, columns: usize) -> Result<Vec<f32>> {
        let info = self.info(name)?;
        let has_row = matches!(info.shape[..], [rows, width] if row < rows && width == columns);
        ensure!(has_row, "{name} has no row {row} of {columns} numbers");
        let size = columns * info.dtype.bitsize() / 8;
        widened(&self.bytes(info)[row * size..][..size], info.dtype)
    }
}

fn widened(bytes: &[u8], kind: Dtype) -> Result<Vec<f32>> {
    let pairs = bytes.as_chunks().0.iter();
    Ok(match kind {
        Dtype::F32 => bytes.as_chunks().0.iter().map(|&it| f32::from_le_bytes(it)).collect(),
        Dtype::F16 => pairs.map(|&it| f16::from_le_bytes(it).to_f32()).collect(),
        Dtype::BF16 => pairs.map(|&it| bf16::from_le_bytes(it).to_f32()).collect(),
        other => bail!("Adjudica cannot read weights of the type {other}"),
    })
}
