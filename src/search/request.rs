//! A request as it is once it has been read.

use std::ops::RangeInclusive;

use regex::Regex;

use super::field::{Field, Value};
use crate::corpus::LayerId;

/// An index into [`Request::nodes`].
pub type Node = usize;

#[derive(Debug, Default)]
pub struct Request {
    /// The names of the pattern's nodes, and after them those of each filter's own.
    pub nodes: Vec<String>,
    /// The pattern's named edges, each with its dependent.
    pub edges: Vec<(String, Node)>,
    pub pattern: Block,
    pub with: Vec<Block>,
    pub without: Vec<Block>,
    pub warnings: Vec<String>,
}

#[derive(Debug, Default)]
pub struct Block {
    /// Those that it brings in.
    pub nodes: Vec<Node>,
    pub clauses: Vec<Clause>,
}

/// A field of a node, or without one of the sentence.
#[derive(Debug, Clone, PartialEq)]
pub struct Place {
    pub node: Option<Node>,
    pub field: Field,
}

pub type FieldTests = Vec<(Field, Test)>;

#[derive(Debug)]
pub enum Clause {
    /// It passes all the tests of any one list.
    Fields {
        node: Option<Node>,
        alternatives: Vec<FieldTests>,
    },
    /// `None` is any word. The tests are on the dependent.
    Edge {
        head: Option<Node>,
        dependent: Option<Node>,
        tests: FieldTests,
    },
    Dominates {
        ancestor: Node,
        descendant: Node,
    },
    /// How many words later `to` is.
    Distance {
        from: Node,
        to: Node,
        ignores_direction: bool,
        range: RangeInclusive<i64>,
    },
    Comparison {
        places: [Place; 2],
        are_equal: bool,
    },
}

#[derive(Debug)]
pub enum Test {
    Present,
    Absent,
    Is(Vec<Wanted>),
    /// The field must have a value all the same.
    IsNot(Vec<Wanted>),
}

#[derive(Debug)]
pub enum Wanted {
    Text(String),
    Regex(Regex),
}

impl Test {
    pub fn passes(&self, value: &Value) -> bool {
        let is_among = |wanted: &[Wanted]| {
            value.any(|text| {
                wanted.iter().any(|wanted| match wanted {
                    Wanted::Text(wanted) => wanted == text,
                    Wanted::Regex(regex) => regex.is_match(text),
                })
            })
        };
        match self {
            Self::Present => value.is_given(),
            Self::Absent => *value == Value::Absent,
            Self::Is(wanted) => is_among(wanted),
            Self::IsNot(wanted) => value.is_given() && !is_among(wanted),
        }
    }
}

impl Clause {
    pub fn nodes(&self) -> impl Iterator<Item = Node> {
        let nodes = match *self {
            Self::Fields { node, .. } => [node, None],
            Self::Edge { head, dependent, .. } => [head, dependent],
            Self::Dominates { ancestor, descendant } => [Some(ancestor), Some(descendant)],
            Self::Distance { from, to, .. } => [Some(from), Some(to)],
            Self::Comparison { ref places, .. } => [places[0].node, places[1].node],
        };
        nodes.into_iter().flatten()
    }

    /// What it reads.
    pub fn places(&self) -> Vec<Place> {
        let arc_of =
            |node| [Field::Head, Field::Layer(LayerId::ARC)].map(|field| Place { node, field });
        match *self {
            Self::Fields { node, ref alternatives } => {
                let fields = alternatives.iter().flatten().map(|(field, _)| field.clone());
                fields.map(|field| Place { node, field }).collect()
            }
            Self::Edge { dependent, .. } => arc_of(dependent).into(),
            Self::Dominates { descendant, .. } => arc_of(Some(descendant)).into(),
            Self::Distance { .. } => Vec::new(),
            Self::Comparison { ref places, .. } => places.to_vec(),
        }
    }
}

impl Request {
    pub fn pattern_names(&self) -> &[String] {
        &self.nodes[..self.pattern.nodes.len()]
    }

    /// Those that any of its clauses reads, in order.
    pub fn layers(&self) -> Vec<LayerId> {
        let blocks = [&self.pattern].into_iter().chain(&self.with).chain(&self.without);
        let places = blocks.flat_map(|block| &block.clauses).flat_map(Clause::places);
        let mut layers: Vec<_> = places.filter_map(|place| place.field.layer()).collect();
        layers.sort();
        layers.dedup();
        layers
    }
}
