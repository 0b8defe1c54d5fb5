//! learn/parser
