//! Features after Zhang and Nivre (2011), as 32-bit hashes.

use std::sync::LazyLock;

use multiversion::multiversion;
use serde::{Deserialize, Serialize};

use super::state::State;
use super::treebank::{Tree, Treebank};
use super::word::{Word, shape, suffix};
use crate::learn::hashed::hash::mix;

/// Templates, one a line; those before the empty line also choose between relations.
const TEMPLATES: &str = include_str!("templates.txt");
const MOST_ATOMS: usize = 4;

/// The words that templates look at. `s` is the stack from its top and `n` the buffer; `h` is a
/// head, `l` and `r` the outermost dependents (`l2`, `r2` the next), `e` a subtree's first word.
const PLACES: [&str; 20] = [
    "s0", "s1", "s2", "n0", "n1", "n2", "n3", "s0h", "s0h2", "s0l", "s0l2", "s0r", "s0r2", "n0l",
    "n0l2", "s0-1", "s0+1", "n0-1", "n0e", "n0e-1",
];

#[inline(always)]
fn places(state: &State) -> [usize; PLACES.len()] {
    let (s0, n0) = (state.stacked(0), state.next);
    let (top, next) = (&state.nodes[s0], &state.nodes[n0]);
    let before = |word: usize| word.wrapping_sub(1).min(state.nowhere());
    [
        s0,
        state.stacked(1),
        state.stacked(2),
        n0,
        state.buffered(1),
        state.buffered(2),
        state.buffered(3),
        top.head,
        state.nodes[top.head].head,
        top.left.outermost,
        top.left.second,
        top.right.outermost,
        top.right.second,
        next.left.outermost,
        next.left.second,
        before(s0),
        (s0 + 1).min(state.nowhere()),
        before(n0),
        next.left_edge,
        before(next.left_edge),
    ]
}

/// An atom is one of these of any place, as in `s0.tag`, or one of [`OTHER_ATOMS`].
const WORD_FIELDS: [&str; 4] = ["word", "tag", "suffix", "rel"];
const OTHER_ATOMS: [&str; 10] = [
    "distance",
    "s0.lefts",
    "s0.rights",
    "n0.lefts",
    "s0.leftrels",
    "s0.rightrels",
    "n0.leftrels",
    "s0.shape",
    "n0.shape",
    "bias",
];
const WORD_ATOMS: usize = PLACES.len() * WORD_FIELDS.len();
const ATOMS: usize = WORD_ATOMS + OTHER_ATOMS.len();
/// Pads a template; its value is always 0.
const NO_ATOM: u8 = u8::MAX;

fn atom_name(atom: usize) -> String {
    match atom.checked_sub(WORD_ATOMS) {
        Some(other) => OTHER_ATOMS[other].to_owned(),
        None => {
            let (place, field) = (atom / WORD_FIELDS.len(), atom % WORD_FIELDS.len());
            format!("{}.{}", PLACES[place], WORD_FIELDS[field])
        }
    }
}

/// A model keeps those it was trained with, so the built-in ones can change without breaking it.
/// The numbering and the values of the atoms cannot.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Templates {
    atoms: Vec<[u8; MOST_ATOMS]>,
    labelling: usize,
}

impl Templates {
    pub fn built_in() -> &'static Self {
        &PARSED
    }

    pub fn is_sound(&self) -> bool {
        self.labelling <= self.atoms.len()
    }
}

static PARSED: LazyLock<Templates> = LazyLock::new(|| {
    let names: Vec<_> = (0..ATOMS).map(atom_name).collect();
    let parse = |line: &str| {
        let mut atoms = [NO_ATOM; MOST_ATOMS];
        for (place, name) in line.split(' ').enumerate() {
            let atom = names.iter().position(|known| known == name);
            atoms[place] = atom.expect("built-in templates name known atoms") as u8;
        }
        atoms
    };
    Templates {
        atoms: TEMPLATES.lines().filter(|line| !line.is_empty()).map(parse).collect(),
        labelling: TEMPLATES.lines().take_while(|line| !line.is_empty()).count(),
    }
});

/// The features of one state, in a buffer that is reused.
#[derive(Debug, Clone)]
pub struct Features {
    templates: Templates,
    /// Indexed by a byte, which spares the bounds checks.
    atoms: [u32; 256],
    keys: Vec<u32>,
}

impl Features {
    pub fn new(templates: &Templates) -> Self {
        Self { templates: templates.clone(), atoms: [0; 256], keys: vec![0; templates.atoms.len()] }
    }

    pub fn extract(&mut self, state: &State, words: &[Word]) {
        extract(self, state, words);
    }

    /// One for each template.
    pub fn keys(&self) -> &[u32] {
        &self.keys
    }

    /// How many of the first keys also choose between relations.
    pub fn labelling(&self) -> usize {
        self.templates.labelling
    }
}

/// The values of [`OTHER_ATOMS`].
#[inline(always)]
fn other_atoms(state: &State, words: &[Word]) -> [u32; OTHER_ATOMS.len()] {
    let (s0, n0) = (state.stacked(0), state.next);
    let (top, next) = (&state.nodes[s0], &state.nodes[n0]);
    let shape = |at: usize| words.get(at).map_or(0, |word| word.shape);
    let distance = match n0.saturating_sub(s0) as u32 {
        near @ ..5 => near,
        5..10 => 5,
        _ => 10,
    };
    [
        distance,
        top.left.count,
        top.right.count,
        next.left.count,
        top.left.relations,
        top.right.relations,
        next.left.relations,
        shape(s0),
        shape(n0),
        1,
    ]
}

#[multiversion(targets("x86_64+avx2+avx512f+avx512vl", "x86_64+avx2"))]
fn extract(features: &mut Features, state: &State, words: &[Word]) {
    let atoms = &mut features.atoms;
    let beyond = [Word::ROOT, Word::default()];
    for (fields, at) in atoms.as_chunks_mut().0.iter_mut().zip(places(state)) {
        let word = words.get(at).unwrap_or(&beyond[usize::from(at != words.len())]);
        let relation = state.nodes[at].relation.map_or(0, |it| it.label.index() as u32 + 1);
        *fields = [word.lower, word.tag, word.suffix, relation];
    }
    atoms[WORD_ATOMS..ATOMS].copy_from_slice(&other_atoms(state, words));
    // Each atom is hashed once, with its own salt; a template's key is then just a sum.
    for (atom, value) in atoms[..ATOMS].iter_mut().enumerate() {
        *value = mix(value.wrapping_add((atom as u32 + 1).wrapping_mul(0x9e37_79b9)));
    }
    for (key, template) in features.keys.iter_mut().zip(&features.templates.atoms) {
        *key = template.iter().fold(0, |sum, &atom| atoms[usize::from(atom)].wrapping_add(sum));
    }
}

/// Each built-in feature in words, such as `s0.word=dog n0.tag=VERB`, in the order of the keys.
pub fn describe(state: &State, tree: &Tree, treebank: &Treebank) -> Vec<String> {
    let (places, others) = (places(state), other_atoms(state, &tree.words));
    let relation = |at: usize| Some(treebank.relations.name(state.nodes[at].relation?.label));
    let relations = |head: usize, side: std::ops::Range<usize>| {
        let dependents = side.filter(|&word| state.nodes[word].head == head);
        let names = std::collections::BTreeSet::from_iter(dependents.filter_map(relation));
        format!("{{{}}}", Vec::from_iter(names).join(","))
    };
    let of_word = |at: usize, field: &str| {
        let Some(form) = tree.forms.get(at) else {
            return (at == state.root()).then(|| "ROOT".to_owned());
        };
        Some(match field {
            "word" => form.to_lowercase().into(),
            "tag" => treebank.tags.name(tree.gold[at].tag?).to_owned(),
            "suffix" => suffix(&form.to_lowercase()).to_owned(),
            "shape" => shape(form).to_owned(),
            _ => relation(at)?.to_owned(),
        })
    };
    let atom = |atom: usize| {
        let name = atom_name(atom);
        let (place, field) = name.split_once('.').unwrap_or_default();
        let at = PLACES.iter().position(|&known| known == place).map(|place| places[place]);
        let value = match (at, field) {
            (Some(at), "leftrels") => Some(relations(at, 0..at)),
            (Some(at), "rightrels") => Some(relations(at, at..state.root())),
            (Some(at), _) if atom < WORD_ATOMS || field == "shape" => of_word(at, field),
            _ => Some(others[atom - WORD_ATOMS].to_string()),
        };
        format!("{name}={}", value.as_deref().unwrap_or("none"))
    };
    let atoms: Vec<_> = (0..ATOMS).map(atom).collect();
    let template = |template: &[u8; MOST_ATOMS]| {
        let parts = template.iter().filter_map(|&atom| atoms.get(usize::from(atom)));
        Vec::from_iter(parts.map(String::as_str)).join(" ")
    };
    PARSED.atoms.iter().map(template).collect()
}
