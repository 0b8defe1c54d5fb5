//! Which tags are learnt, as plans and model files store it.

use serde::{Deserialize, Serialize};

use crate::corpus::LayerId;

/// Plans store it by name and models by position, so neither may change.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TagColumn {
    Tag,
    FineTag,
}

impl TagColumn {
    pub fn layer(self) -> LayerId {
        match self {
            Self::Tag => LayerId::TAG,
            Self::FineTag => LayerId::XPOS,
        }
    }

    pub fn of(layer: LayerId) -> Self {
        if layer == LayerId::XPOS { Self::FineTag } else { Self::Tag }
    }
}
