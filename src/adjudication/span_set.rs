//! The spans that stand at one site.

use std::sync::Arc;

use crate::corpus::Span;

/// Clones share the spans. The empty set, which is the commonest, holds none.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct SpanSet(Option<Arc<Vec<Span>>>);

impl SpanSet {
    pub const NONE: Self = Self(None);

    pub fn new(spans: impl IntoIterator<Item = Span>) -> Self {
        let mut spans: Vec<Span> = spans.into_iter().collect();
        spans.sort_unstable();
        spans.dedup();
        if spans.is_empty() { Self::NONE } else { Self(Some(Arc::new(spans))) }
    }

    /// In order.
    pub fn spans(&self) -> &[Span] {
        self.0.as_deref().map_or(&[], Vec::as_slice)
    }

    #[cfg(test)]
    pub fn holder_count(&self) -> usize {
        self.0.as_ref().map_or(0, Arc::strong_count)
    }

    pub fn without(&self, is_unwanted: impl Fn(&Span) -> bool) -> Self {
        Self::new(self.spans().iter().copied().filter(|span| !is_unwanted(span)))
    }
}
