//! Which encoder is meant.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Result, ensure};
use serde::{Deserialize, Deserializer, Serialize};

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(into = "String")]
pub enum EncoderName {
    Preset(&'static Preset),
    /// A model's name on the Hugging Face hub.
    Hub(String),
    Folder(PathBuf),
}

/// A model of the hub that goes by a short name.
#[derive(Debug, PartialEq, Eq)]
pub struct Preset {
    pub name: &'static str,
    pub hub_name: &'static str,
    /// For menus.
    pub description: &'static str,
}

impl EncoderName {
    pub const PRESETS: &[Preset] = &[
        Preset {
            name: "english",
            hub_name: "sentence-transformers/all-MiniLM-L6-v2",
            description: "English, small and quick",
        },
        Preset {
            name: "multilingual",
            hub_name: "FacebookAI/xlm-roberta-base",
            description: "Multilingual, large",
        },
    ];

    /// It means the same whatever folders this machine has.
    pub fn as_stored(text: &str) -> Self {
        match Self::PRESETS.iter().find(|preset| preset.name == text) {
            Some(preset) => Self::Preset(preset),
            None if is_hub_name(text) => Self::Hub(text.into()),
            None => Self::Folder(text.into()),
        }
    }

    pub fn of_folder(folder: &Path) -> Result<Self> {
        ensure!(folder.is_dir(), "there is no folder {}", folder.display());
        Ok(Self::Folder(std::path::absolute(folder)?.components().collect()))
    }

    pub fn hub_name(&self) -> Option<&str> {
        match self {
            Self::Preset(preset) => Some(preset.hub_name),
            Self::Hub(name) => Some(name),
            Self::Folder(_) => None,
        }
    }

    /// `english (sentence-transformers/all-MiniLM-L6-v2)`, for messages.
    pub fn in_full(&self) -> String {
        match self {
            Self::Preset(preset) => format!("{} ({})", preset.name, preset.hub_name),
            _ => self.to_string(),
        }
    }
}

/// `model` or `owner/model`. Such a name is safe in an address and in a folder's name.
fn is_hub_name(text: &str) -> bool {
    let is_part = |part: &str| {
        part.starts_with(|it: char| it.is_ascii_alphanumeric())
            && part.chars().all(|it| it.is_ascii_alphanumeric() || "-_.".contains(it))
    };
    text.splitn(2, '/').all(is_part)
}

/// Not by way of `From<String>`, which clap would use in place of `FromStr`.
impl<'de> Deserialize<'de> for EncoderName {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self::as_stored(&String::deserialize(deserializer)?))
    }
}

/// A typed name. A folder that exists goes before a model of the hub, but not before a preset.
impl FromStr for EncoderName {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, path) = (Self::as_stored(text), Path::new(text));
        if path.is_dir() && !matches!(name, Self::Preset(_)) {
            return Self::of_folder(path);
        }
        ensure!(
            name.hub_name().is_some(),
            "“{text}” is not english, multilingual, a name on the Hugging Face hub, or a folder"
        );
        Ok(name)
    }
}

impl fmt::Display for EncoderName {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Preset(preset) => preset.name.fmt(formatter),
            Self::Hub(name) => name.fmt(formatter),
            Self::Folder(folder) => folder.display().fmt(formatter),
        }
    }
}

impl From<EncoderName> for String {
    fn from(name: EncoderName) -> Self {
        name.to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_stored_as_a_string_that_means_the_same_anywhere() {
        for typed in ["english", "multilingual", "google-bert/bert-base-cased", "src/encoder/"] {
            let name: EncoderName = typed.parse().unwrap();
            let stored = serde_json::to_value(&name).unwrap();
            assert_eq!(stored, name.to_string());
            assert_eq!(serde_json::from_value::<EncoderName>(stored).unwrap(), name);
        }
        let folder = std::env::current_dir().unwrap().join("src/encoder");
        assert_eq!("src/encoder".parse::<EncoderName>().unwrap(), EncoderName::Folder(folder));
        assert_eq!(EncoderName::as_stored("src/encoder").hub_name(), Some("src/encoder"));
    }

    #[test]
    fn what_is_neither_a_folder_nor_a_hub_name_is_refused() {
        for typed in ["", "./missing", "a/b/c", "a/../missing", "a b", "a?b=c"] {
            assert!(typed.parse::<EncoderName>().is_err(), "{typed}");
        }
    }
}
