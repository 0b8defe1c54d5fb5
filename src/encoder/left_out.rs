//! What a build without the feature `encoders` answers.

use anyhow::{Result, anyhow};

use super::name::EncoderName;
use super::vectors::WordVectors;
use crate::control::Control;

fn refusal(name: &EncoderName) -> anyhow::Error {
    anyhow!(
        "this build of Adjudica has no encoders, so it cannot use {name}: install one of the \
         packages, or build with `--features encoders`"
    )
}

impl EncoderName {
    pub fn is_on_this_machine(&self) -> bool {
        false
    }

    pub fn download_size(&self, _: &Control) -> Result<u64> {
        Err(refusal(self))
    }

    pub fn download(&self, _: &Control) -> Result<()> {
        Err(refusal(self))
    }
}

pub fn word_vectors(
    name: &EncoderName,
    _: &[&[impl AsRef<str> + Sync]],
    _: &Control,
) -> Result<WordVectors> {
    Err(refusal(name))
}
