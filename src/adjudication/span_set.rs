//! A set of spans as a number, so that a choice between spans is as cheap to copy as any other.

use std::sync::{LazyLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use crate::corpus::Span;

/// Equal sets have one number. Sets are never freed, which costs little: their positions count
/// within a sentence, so the same few recur.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct SpanSet(u32);

struct KnownSets {
    by_number: Vec<&'static [Span]>,
    numbers: FxHashMap<&'static [Span], SpanSet>,
}

static KNOWN_SETS: LazyLock<RwLock<KnownSets>> = LazyLock::new(|| {
    RwLock::new(KnownSets { by_number: vec![&[]], numbers: FxHashMap::default() })
});

impl SpanSet {
    pub const NONE: Self = Self(0);

    pub fn new(spans: impl IntoIterator<Item = Span>) -> Self {
        let mut spans: Vec<Span> = spans.into_iter().collect();
        if spans.is_empty() {
            return Self::NONE;
        }
        spans.sort_unstable();
        spans.dedup();
        let mut known = KNOWN_SETS.write().unwrap_or_else(PoisonError::into_inner);
        if let Some(&set) = known.numbers.get(spans.as_slice()) {
            return set;
        }
        let (spans, set) =
            (&*Box::leak(spans.into_boxed_slice()), Self(known.by_number.len() as u32));
        known.by_number.push(spans);
        known.numbers.insert(spans, set);
        set
    }

    /// In order.
    pub fn spans(self) -> &'static [Span] {
        KNOWN_SETS.read().unwrap_or_else(PoisonError::into_inner).by_number[self.0 as usize]
    }

    pub fn without(self, is_unwanted: impl Fn(&Span) -> bool) -> Self {
        Self::new(self.spans().iter().copied().filter(|span| !is_unwanted(span)))
    }
}
