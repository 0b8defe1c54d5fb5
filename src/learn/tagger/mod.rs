//! learn/tagger
