//! What one annotator said of each token of a sentence, on every layer.

use super::ids::Head;
use super::labels::Label;
use super::layers::{LayerId, MAX_LAYERS};
use super::spans::SpanColumn;

/// What an annotator wrote beside their labels. It is shown, and never compared.
#[derive(Debug, Clone, PartialEq)]
pub struct AnnotatorComment {
    /// `None` is the whole sentence.
    pub token: Option<u16>,
    pub text: String,
    /// The heading of a column that all annotators share, so that it need not be this one's.
    pub column: Option<String>,
}

impl AnnotatorComment {
    /// One whose token has no `new_place` is about the whole sentence.
    pub fn moved(&self, new_place: impl Fn(usize) -> Option<usize>) -> Self {
        let token = self.token.and_then(|token| Some(new_place(token.into())? as u16));
        Self { token, ..self.clone() }
    }
}

/// One annotator's labels on one layer. Finding it once spares the search for every token.
#[derive(Debug, Clone, Copy)]
pub struct LabelColumn<'a> {
    /// From the first token's cell on. It is empty if the layer has no column.
    cells: &'a [Option<Label>],
    width: usize,
}

impl LabelColumn<'_> {
    pub fn label(self, token: usize) -> Option<Label> {
        *self.cells.get(token * self.width)?
    }
}

/// A row for each token and a column for each layer in use. What was never set reads as missing,
/// and missing is never a category.
#[derive(Debug, Clone, Default)]
pub struct TokenLabels {
    /// Bit n is set if layer n has a column, so that a layer nobody uses takes no room.
    columns: u64,
    /// How many bits of `columns` are set. Counting them at each look-up would be slow.
    width: u32,
    token_count: u32,
    /// Rows at the end are left out until one is needed, so a label on the whole text takes one cell.
    cells: Vec<Option<Label>>,
    /// The heads of the arc layer: empty, or one for each token.
    heads: Vec<Option<Head>>,
    /// In the order of their layers.
    span_columns: Vec<(LayerId, SpanColumn)>,
    comments: Vec<AnnotatorComment>,
}

impl TokenLabels {
    pub const EMPTY: Self = Self {
        columns: 0,
        width: 0,
        token_count: 0,
        cells: Vec::new(),
        heads: Vec::new(),
        span_columns: Vec::new(),
        comments: Vec::new(),
    };

    pub fn blank(token_count: usize) -> Self {
        Self { token_count: token_count as u32, ..Self::EMPTY }
    }

    /// Blank, with the columns of `layers` made at once rather than as they are set.
    pub fn with_columns(token_count: usize, layers: impl IntoIterator<Item = LayerId>) -> Self {
        let columns = layers.into_iter().fold(0u64, |columns, layer| columns | 1 << layer.index());
        Self { columns, width: columns.count_ones(), ..Self::blank(token_count) }
    }

    pub fn token_count(&self) -> usize {
        self.token_count as usize
    }

    pub fn has_spare_room(&self) -> bool {
        self.cells.capacity() > self.cells.len() || self.heads.capacity() > self.heads.len()
    }

    fn width(&self) -> usize {
        self.width as usize
    }

    /// No token from this one on has a label or a head.
    pub fn rows_in_use(&self) -> usize {
        self.rows_of_cells().max(self.heads.len())
    }

    fn rows_of_cells(&self) -> usize {
        self.cells.len() / self.width().max(1)
    }

    fn put(&mut self, token: usize, column: usize, label: Option<Label>) {
        let cell = token * self.width() + column;
        if cell >= self.cells.len() {
            if label.is_none() {
                return;
            }
            if token == 0 {
                self.cells = vec![None; self.width()];
            } else {
                self.cells.resize(self.token_count() * self.width(), None);
            }
        }
        self.cells[cell] = label;
    }

    fn column_of(&self, layer: LayerId) -> Option<usize> {
        let bit = 1u64 << layer.index();
        if self.columns & bit == 0 {
            return None;
        }
        Some((self.columns & (bit - 1)).count_ones() as usize)
    }

    /// The layers that have a column, in order.
    pub fn layers(&self) -> impl Iterator<Item = LayerId> + Clone + use<> {
        let columns = self.columns;
        let end = MAX_LAYERS - columns.leading_zeros() as usize;
        (0..end).filter(move |index| columns & (1 << index) != 0).map(LayerId::from_index)
    }

    pub fn label(&self, token: usize, layer: LayerId) -> Option<Label> {
        *self.cells.get(token * self.width() + self.column_of(layer)?)?
    }

    pub fn column(&self, layer: LayerId) -> LabelColumn<'_> {
        let cells = self.column_of(layer).and_then(|first| self.cells.get(first..));
        LabelColumn { cells: cells.unwrap_or_default(), width: self.width() }
    }

    /// One for each token.
    pub fn labels(&self, layer: LayerId) -> impl Iterator<Item = Option<Label>> + Clone {
        let column = self.column(layer);
        (0..self.token_count()).map(move |token| column.label(token))
    }

    /// Those that are not missing, in the order of their tokens.
    pub fn given_labels(&self, layer: LayerId) -> impl Iterator<Item = Label> + Clone {
        self.labels(layer).take(self.rows_of_cells()).flatten()
    }

    pub fn labels_mut(&mut self, layer: LayerId) -> impl Iterator<Item = &mut Label> {
        let (column, width) = (self.column_of(layer), self.width().max(1));
        self.cells.chunks_mut(width).filter_map(move |row| row[column?].as_mut())
    }

    /// The value on a layer that labels the whole text.
    pub fn text_label(&self, layer: LayerId) -> Option<Label> {
        self.label(0, layer)
    }

    pub fn set_text_label(&mut self, layer: LayerId, label: Option<Label>) {
        self.set_label(0, layer, label);
    }

    /// `None` if the annotator has not done this layer of the sentence.
    pub fn spans(&self, layer: LayerId) -> Option<&SpanColumn> {
        self.span_columns.iter().find(|(own, _)| *own == layer).map(|(_, column)| column)
    }

    pub fn spans_mut(&mut self, layer: LayerId) -> Option<&mut SpanColumn> {
        self.span_columns.iter_mut().find(|(own, _)| *own == layer).map(|(_, column)| column)
    }

    pub fn span_columns(&self) -> &[(LayerId, SpanColumn)] {
        &self.span_columns
    }

    pub fn set_spans(&mut self, layer: LayerId, column: SpanColumn) {
        match self.span_columns.binary_search_by_key(&layer, |(own, _)| *own) {
            Ok(at) => self.span_columns[at].1 = column,
            Err(at) => {
                self.span_columns.reserve_exact(1);
                self.span_columns.insert(at, (layer, column));
            }
        }
    }

    pub fn comments(&self) -> &[AnnotatorComment] {
        &self.comments
    }

    /// An empty cell is no comment.
    pub fn add_comment(&mut self, comment: AnnotatorComment) {
        if !matches!(comment.text.trim(), "" | "_") {
            self.comments.push(comment);
        }
    }

    pub fn remove_column(&mut self, layer: LayerId) {
        let span_columns = std::mem::take(&mut self.span_columns);
        *self = Self { span_columns, ..self.with_only(self.layers().filter(|&own| own != layer)) };
    }

    pub fn head(&self, token: usize) -> Option<Head> {
        *self.heads.get(token)?
    }

    /// Empty if no head was ever set, and else one for each token.
    pub fn heads(&self) -> &[Option<Head>] {
        &self.heads
    }

    pub fn take_heads(&mut self) -> Vec<Option<Head>> {
        std::mem::take(&mut self.heads)
    }

    pub fn has_heads(&self) -> bool {
        self.heads.iter().any(Option::is_some)
    }

    /// Adds rows up to `token` if there are fewer.
    pub fn set_label(&mut self, token: usize, layer: LayerId, label: Option<Label>) {
        self.extend_to(token + 1);
        let mut column = self.column_of(layer);
        if label.is_some() && column.is_none() {
            let span_columns = std::mem::take(&mut self.span_columns);
            *self = Self { span_columns, ..self.with_only(self.layers().chain([layer])) };
            column = self.column_of(layer);
        }
        if let Some(column) = column {
            self.put(token, column, label);
        }
    }

    /// Adds rows up to `token` if there are fewer.
    pub fn set_head(&mut self, token: usize, head: Option<Head>) {
        self.extend_to(token + 1);
        if head.is_some() && self.heads.is_empty() {
            self.heads = vec![None; self.token_count()];
        }
        if let Some(slot) = self.heads.get_mut(token) {
            *slot = head;
        }
    }

    /// Adds blank rows until there are `token_count`.
    pub fn extend_to(&mut self, token_count: usize) {
        if token_count <= self.token_count() {
            return;
        }
        self.token_count = token_count as u32;
        if !self.heads.is_empty() {
            self.heads.resize(token_count, None);
        }
    }

    pub fn is_blank_at(&self, token: usize) -> bool {
        let width = self.width();
        let row = self.cells.get(token * width..(token + 1) * width).unwrap_or_default();
        row.iter().all(Option::is_none) && self.head(token).is_none()
    }

    pub fn is_blank(&self) -> bool {
        self.cells.iter().all(Option::is_none) && !self.has_heads() && self.span_columns.is_empty()
    }

    /// A copy with the heads and the columns of `layers` only.
    pub fn with_only(&self, layers: impl Iterator<Item = LayerId> + Clone) -> Self {
        self.with_layers_moved(layers.map(|layer| (layer, layer)))
    }

    /// A copy with the heads, and with the first layer of each pair as the column of the second.
    pub fn with_layers_moved(
        &self,
        moves: impl Iterator<Item = (LayerId, LayerId)> + Clone,
    ) -> Self {
        let moves_of_cells = moves.clone().filter(|&(from, _)| self.spans(from).is_none());
        let mut moved = Self::with_columns(self.token_count(), moves_of_cells.map(|(_, to)| to));
        moved.heads.clone_from(&self.heads);
        moved.comments.clone_from(&self.comments);
        let (old_width, new_width) = (self.width(), moved.width());
        moved.cells = vec![None; self.rows_of_cells() * new_width];
        for (from, to) in moves {
            if let Some(column) = self.spans(from) {
                moved.set_spans(to, column.clone());
            }
            if let (Some(from), Some(to)) = (self.column_of(from), moved.column_of(to)) {
                for token in 0..self.rows_of_cells() {
                    moved.cells[token * new_width + to] = self.cells[token * old_width + from];
                }
            }
        }
        moved
    }

    /// A copy of `token_count` rows, with each token at its `new_place` or left out. A head moves
    /// with the token that it names, and is missing if that token is left out.
    pub fn with_tokens_moved(
        &self,
        token_count: usize,
        new_place: impl Fn(usize) -> Option<usize>,
    ) -> Self {
        let mut moved = Self::with_columns(token_count, self.layers());
        moved.comments.extend(self.comments.iter().map(|comment| comment.moved(&new_place)));
        for (layer, column) in &self.span_columns {
            moved.set_spans(*layer, column.moved(&new_place));
        }
        let width = self.width();
        for token in 0..self.token_count() {
            let Some(place) = new_place(token) else { continue };
            let row = self.cells.get(token * width..(token + 1) * width).unwrap_or_default();
            for (column, &label) in row.iter().enumerate() {
                moved.put(place, column, label);
            }
            moved.set_head(place, self.head(token).and_then(|head| head.moved(&new_place)));
        }
        moved
    }
}

/// A column without labels equals no column.
impl PartialEq for TokenLabels {
    fn eq(&self, other: &Self) -> bool {
        let mut layers = self.layers().chain(other.layers());
        self.token_count() == other.token_count()
            && self.span_columns == other.span_columns
            && layers.all(|layer| self.labels(layer).eq(other.labels(layer)))
            && (0..self.token_count()).all(|token| self.head(token) == other.head(token))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_label_on_the_whole_text_takes_one_cell_in_every_copy() {
        let (mut labels, label) = (TokenLabels::blank(75), Some(Label::from_index(3)));
        let layers = [6, 7, 8].map(LayerId::from_index);
        layers.iter().for_each(|&layer| labels.set_text_label(layer, label));
        labels.extend_to(80);
        for copy in [labels.with_only(layers.into_iter()), labels.with_tokens_moved(80, Some)] {
            assert_eq!((copy.cells.len(), &copy), (3, &labels));
        }
    }

    proptest! {
        #![proptest_config(crate::corpus::testing::seeded(200))]

        #[test]
        fn labels_read_back_as_from_a_map_in_whatever_order_they_were_set(
            writes in prop::collection::vec((0..6usize, 0..MAX_LAYERS, prop::option::of(0..9usize)), 0..40)
        ) {
            let (mut labels, mut expected) = (TokenLabels::default(), BTreeMap::new());
            for (token, layer, label) in writes {
                let label = label.map(Label::from_index);
                labels.set_label(token, LayerId::from_index(layer), label);
                expected.insert((token, layer), label);
            }
            for token in 0..7 {
                for layer in 0..MAX_LAYERS {
                    let expected = expected.get(&(token, layer)).copied().flatten();
                    prop_assert_eq!(labels.label(token, LayerId::from_index(layer)), expected);
                }
            }
        }
    }
}
