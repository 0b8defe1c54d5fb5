//! learn/crf
