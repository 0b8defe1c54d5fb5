//! learn/svm
