//! The folder that holds a model.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use xxhash_rust::xxh3::Xxh3;

use super::config::{Config, Family};

pub const CONFIG: &str = "config.json";
pub const TOKENIZER: &str = "tokenizer.json";
pub const WEIGHTS: &str = "model.safetensors";
pub const ALL: [&str; 3] = [CONFIG, TOKENIZER, WEIGHTS];

/// A fingerprint reads this many stretches of each file, as reading a gigabyte takes too long.
const SAMPLES: u64 = 256;
const SAMPLE_BYTES: u64 = 4096;

pub struct ModelFiles(PathBuf);

impl ModelFiles {
    pub fn in_folder(folder: &Path) -> Result<Self> {
        let shown = folder.display();
        ensure!(folder.is_dir(), "the encoder's folder {shown} is not on this machine");
        let missing: Vec<_> = ALL.into_iter().filter(|it| !folder.join(it).is_file()).collect();
        ensure!(missing.is_empty(), "the encoder's folder {shown} lacks {}", missing.join(", "));
        Ok(Self(folder.to_owned()))
    }

    /// An error of `read` is told with the file's path.
    pub fn read<T>(&self, file: &str, read: impl FnOnce(&Path) -> Result<T>) -> Result<T> {
        let path = self.0.join(file);
        read(&path).with_context(|| path.display().to_string())
    }

    pub fn config(&self) -> Result<(Family, Config)> {
        self.read(CONFIG, |path| Config::parse(&std::fs::read(path)?))
    }

    /// Saved models store it, so it must not change.
    pub fn fingerprint(&self) -> Result<u64> {
        let (mut hasher, mut sample) = (Xxh3::new(), Vec::new());
        for name in ALL {
            self.read(name, |path| {
                let mut file = File::open(path)?;
                let size = file.metadata()?.len();
                hasher.update(&size.to_le_bytes());
                for start in (0..size).step_by((size / SAMPLES).max(SAMPLE_BYTES) as usize) {
                    file.seek(SeekFrom::Start(start))?;
                    sample.clear();
                    (&file).take(SAMPLE_BYTES).read_to_end(&mut sample)?;
                    hasher.update(&sample);
                }
                Ok(())
            })?;
        }
        Ok(hasher.digest())
    }

    /// When a file was last written, in seconds. It shows a change that the fingerprint misses.
    pub fn last_change(&self) -> u64 {
        let time = |name| self.0.join(name).metadata().ok()?.modified().ok();
        let latest = ALL.into_iter().filter_map(time).max();
        latest
            .and_then(|it| it.duration_since(std::time::UNIX_EPOCH).ok())
            .map_or(0, |it| it.as_secs())
    }
}
