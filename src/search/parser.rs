//! Reads a request, and finds its fields among the layers of a corpus.

use regex::Regex;

use super::field::{Field, field_names};
use super::lexer::{Lexeme, SyntaxError, lexemes};
use super::request::{Block, Clause, FieldTests, Node, Place, Request, Test, Wanted};
use crate::corpus::{LayerId, Layers};

const MOST_NODES: usize = 32;
const SENTENCE: &str = "meta";

type Result<T> = std::result::Result<T, SyntaxError>;

pub fn parse(text: &str, layers: &Layers) -> Result<Request> {
    let mut parser = Parser::new(text, layers)?;
    let mut blocks = parser.find_blocks()?;
    // A filter knows the pattern's nodes, wherever it stands.
    blocks.sort_by_key(|(keyword, _)| keyword.starts_with("with"));
    for (keyword, start) in blocks {
        parser.next = start;
        let edges_before = parser.request.edges.len();
        let block = parser.block(keyword == "global")?;
        let request = &mut parser.request;
        if keyword.starts_with("with") {
            request.edges.truncate(edges_before);
            if keyword == "with" { &mut request.with } else { &mut request.without }.push(block);
        } else {
            request.pattern.nodes.extend(block.nodes);
            request.pattern.clauses.extend(block.clauses);
        }
    }
    Ok(parser.request)
}

/// Reads `X.lemma`, `e.label` or `meta.sent_id`, whose names are those of the request's pattern.
pub fn parse_place(text: &str, request: &Request, layers: &Layers) -> Result<Place> {
    let mut parser = Parser::new(text, layers)?;
    parser.request.nodes = request.pattern_names().to_vec();
    parser.request.edges.clone_from(&request.edges);
    parser.request.pattern.nodes.clone_from(&request.pattern.nodes);
    let place = parser.place()?;
    if !parser.own_nodes.is_empty() {
        return Err(SyntaxError::new(text, 0, "the pattern has no node of this name"));
    }
    if *parser.peek(0) != Lexeme::End {
        return Err(parser.expected("nothing more"));
    }
    Ok(place)
}

struct Parser<'a> {
    text: &'a str,
    layers: &'a Layers,
    lexemes: Vec<(usize, Lexeme)>,
    next: usize,
    request: Request,
    /// Those that the block at hand has brought in.
    own_nodes: Vec<Node>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, layers: &'a Layers) -> Result<Self> {
        let (lexemes, request) = (lexemes(text)?, Request::default());
        Ok(Self { text, layers, lexemes, next: 0, request, own_nodes: Vec::new() })
    }

    fn peek(&self, ahead: usize) -> &Lexeme {
        self.lexemes.get(self.next + ahead).map_or(&Lexeme::End, |(_, lexeme)| lexeme)
    }

    fn is_sign(&self, ahead: usize, signs: &[&str]) -> bool {
        matches!(self.peek(ahead), Lexeme::Sign(sign) if signs.contains(sign))
    }

    fn take(&mut self, sign: &str) -> bool {
        let is_there = self.is_sign(0, &[sign]);
        self.next += usize::from(is_there);
        is_there
    }

    fn error_at(&self, lexeme: usize, cause: impl Into<String>) -> SyntaxError {
        SyntaxError::new(self.text, self.lexemes[lexeme.min(self.lexemes.len() - 1)].0, cause)
    }

    fn expected(&self, what: &str) -> SyntaxError {
        self.error_at(self.next, format!("expected {what}"))
    }

    fn unsupported(&self, lexeme: usize, what: &str) -> SyntaxError {
        self.error_at(lexeme, format!("{what} is not supported"))
    }

    fn expect(&mut self, sign: &str) -> Result<()> {
        if self.take(sign) { Ok(()) } else { Err(self.expected(&format!("“{sign}”"))) }
    }

    fn name(&mut self, what: &str) -> Result<String> {
        let (Lexeme::Name(name) | Lexeme::Quoted(name)) = self.peek(0).clone() else {
            return Err(self.expected(what));
        };
        self.next += 1;
        Ok(name)
    }

    /// The keyword of each, and where its clauses start.
    fn find_blocks(&mut self) -> Result<Vec<(String, usize)>> {
        const KEYWORDS: &str = "pattern, with, without or global, as in pattern { X [upos=VERB] }";
        let mut blocks = Vec::new();
        while blocks.is_empty() || *self.peek(0) != Lexeme::End {
            let (at, keyword) = (self.next, self.name(KEYWORDS)?);
            match &*keyword {
                "pattern" | "with" | "without" | "global" => self.expect("{")?,
                "commands" | "rule" | "strat" | "package" => {
                    return Err(self.unsupported(at, &format!("rewriting with “{keyword}”")));
                }
                _ => return Err(self.error_at(at, format!("expected {KEYWORDS}"))),
            }
            blocks.push((keyword, self.next));
            while !self.take("}") && *self.peek(0) != Lexeme::End {
                self.next += 1;
            }
        }
        Ok(blocks)
    }

    fn block(&mut self, is_global: bool) -> Result<Block> {
        let mut clauses = Vec::new();
        while !self.take("}") {
            if self.take(";") {
                continue;
            }
            if *self.peek(0) == Lexeme::End {
                return Err(self.expected("“}”"));
            }
            clauses.push(if is_global {
                let test = self.field_test(Self::sentence_field)?;
                Clause::Fields { node: None, alternatives: vec![vec![test]] }
            } else {
                self.clause()?
            });
            let [last, next] = [self.next - 1, self.next].map(|at| self.lexemes[at].0);
            let ends_its_line = self.text.get(last..next).is_some_and(|it| it.contains('\n'));
            if !self.is_sign(0, &[";", "}"]) && !ends_its_line {
                return Err(self.expected("“;” or “}”"));
            }
        }
        Ok(Block { nodes: std::mem::take(&mut self.own_nodes), clauses })
    }

    fn clause(&mut self) -> Result<Clause> {
        if self.take("!") {
            let Place { node, field } = self.place()?;
            return Ok(Clause::Fields { node, alternatives: vec![vec![(field, Test::Absent)]] });
        }
        if self.is_sign(1, &["."]) {
            return self.constraint();
        }
        if self.is_sign(1, &["("]) {
            return self.distance();
        }
        let edge_name = self.edge_name();
        if edge_name.is_some() || self.is_sign(1, &["->", "-["]) {
            return self.edge(edge_name);
        }
        let first = self.node()?;
        if self.take("->>") {
            return Ok(Clause::Dominates { ancestor: first, descendant: self.node()? });
        }
        let far = i64::MAX;
        for (sign, range) in [("<", 1..=1), ("<<", 1..=far), (">", -1..=-1), (">>", -far..=-1)] {
            if self.take(sign) {
                let to = self.node()?;
                return Ok(Clause::Distance { from: first, to, ignores_direction: false, range });
            }
        }
        if !self.is_sign(0, &["["]) {
            return Err(self.expected("fields in “[ ]”, an edge such as “-[obj]->”, “<” or “<<”"));
        }
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || self.take("|") {
            self.expect("[")?;
            alternatives.push(self.field_tests(Self::word_field, "]")?);
        }
        Ok(Clause::Fields { node: Some(first), alternatives })
    }

    fn node(&mut self) -> Result<Node> {
        let (at, name) = (self.next, self.name("the name of a node")?);
        if self.request.edges.iter().any(|(edge, _)| *edge == name) {
            return Err(self.unsupported(at, "comparing the positions of edges"));
        }
        let mut known = self.request.pattern.nodes.iter().chain(&self.own_nodes).copied();
        if let Some(node) = known.find(|&node| self.request.nodes[node] == name) {
            return Ok(node);
        }
        if self.own_nodes.len() + self.request.pattern.nodes.len() == MOST_NODES {
            return Err(self.unsupported(at, &format!("a request of more than {MOST_NODES} nodes")));
        }
        self.own_nodes.push(self.request.nodes.len());
        self.request.nodes.push(name);
        Ok(self.request.nodes.len() - 1)
    }

    fn edge_name(&mut self) -> Option<String> {
        let Lexeme::Name(name) = self.peek(0).clone() else { return None };
        if self.is_sign(1, &[":"]) {
            self.next += 2;
            return Some(name);
        }
        // Without a space, `e:X` is one name.
        let (edge, head) = name.split_once(':')?;
        self.lexemes[self.next].1 = Lexeme::Name(head.into());
        Some(edge.into())
    }

    fn edge(&mut self, name: Option<String>) -> Result<Clause> {
        let start = self.next;
        let head = if self.take("*") { None } else { Some(self.node()?) };
        let mut tests = Vec::new();
        if !self.take("->") {
            self.expect("-[")?;
            if matches!(self.peek(0), Lexeme::Name(label) if label.starts_with("E:")) {
                return Err(self.unsupported(self.next, "searching enhanced dependencies"));
            }
            if self.is_sign(0, &["!"]) || self.is_sign(1, &["=", "<>"]) {
                tests = self.field_tests(Self::relation_part, "]->")?;
            } else {
                let test = if self.take("^") { Test::IsNot } else { Test::Is };
                tests.push((Field::Layer(LayerId::ARC), test(self.alternatives()?)));
                self.expect("]->")?;
            }
        }
        let dependent = if self.take("*") { None } else { Some(self.node()?) };
        if dependent.is_none() && (head.is_none() || name.is_some()) {
            return Err(self.error_at(start, "this edge needs a node in place of “*” at its end"));
        }
        self.request.edges.extend(name.zip(dependent));
        Ok(Clause::Edge { head, dependent, tests })
    }

    fn distance(&mut self) -> Result<Clause> {
        let (at, function) = (self.next, self.name("length or delta")?);
        if function != "length" && function != "delta" {
            return Err(self.unsupported(at, &format!("the function “{function}”")));
        }
        self.expect("(")?;
        let from = self.node()?;
        self.expect(",")?;
        let to = self.node()?;
        self.expect(")")?;
        let sign = ["=", "<", "<=", ">", ">="].into_iter().find(|sign| self.take(sign));
        let sign = sign.ok_or_else(|| self.expected("=, <, <=, > or >="))?;
        let direction = if self.take("-") { -1 } else { 1 };
        let number = self.name("a number")?.parse::<u32>();
        let number = number.map_err(|_| self.error_at(self.next - 1, "expected a number"))?;
        let number = direction * i64::from(number);
        let range = match sign {
            "<" => i64::MIN..=number - 1,
            "<=" => i64::MIN..=number,
            ">" => number + 1..=i64::MAX,
            ">=" => number..=i64::MAX,
            _ => number..=number,
        };
        Ok(Clause::Distance { from, to, ignores_direction: function == "length", range })
    }

    fn constraint(&mut self) -> Result<Clause> {
        if *self.peek(2) == Lexeme::Name("__id__".into()) {
            let from = self.node()?;
            self.next += 2;
            self.expect("<")?;
            let to = self.node()?;
            self.expect(".")?;
            if self.name("__id__")? != "__id__" {
                return Err(self.error_at(self.next - 1, "expected __id__"));
            }
            return Ok(Clause::Distance {
                from,
                to,
                ignores_direction: false,
                range: 1..=i64::MAX,
            });
        }
        let place = self.place()?;
        if self.is_sign(0, &["=", "<>"]) && self.is_sign(2, &["."]) {
            let are_equal = self.is_sign(0, &["="]);
            self.next += 1;
            let known_nodes = self.request.nodes.len();
            let (at, other) = (self.next, self.place()?);
            if self.request.nodes.len() > known_nodes {
                let cause = "no node of this name comes before, and a lexicon is not supported";
                return Err(self.error_at(at, cause));
            }
            return Ok(Clause::Comparison { places: [place, other], are_equal });
        }
        Ok(Clause::Fields {
            node: place.node,
            alternatives: vec![vec![(place.field, self.test()?)]],
        })
    }

    fn place(&mut self) -> Result<Place> {
        let owner = self.name("a node and its field, such as X.lemma")?;
        self.expect(".")?;
        if owner == SENTENCE {
            return Ok(Place { node: None, field: self.sentence_field()? });
        }
        if let Some(&(_, dependent)) = self.request.edges.iter().find(|(edge, _)| *edge == owner) {
            return Ok(Place { node: Some(dependent), field: self.relation_part()? });
        }
        self.next -= 2;
        let node = Some(self.node()?);
        self.next += 1;
        Ok(Place { node, field: self.word_field()? })
    }

    fn word_field(&mut self) -> Result<Field> {
        let (at, mut name) = (self.next, self.name("a field, such as upos or lemma")?);
        // Grew writes Number[psor] as Number__psor.
        if self.take("[") {
            name = format!("{name}[{}]", self.name("the feature's layer")?);
            self.expect("]")?;
        } else if let Some((feature, layer)) = name.split_once("__")
            && !feature.is_empty()
        {
            name = format!("{feature}[{layer}]");
        }
        if let Some(field) = Field::of_word(self.layers, &name) {
            if matches!(field, Field::Layer(layer) if self.layers[layer].labels.is_empty()) {
                self.request.warnings.push(format!("no word has a value for {name}"));
            }
            return Ok(field);
        }
        if name.starts_with(char::is_uppercase) {
            self.request
                .warnings
                .push(format!("no word has the feature {name}; MISC is not searched"));
            return Ok(Field::Feature(name));
        }
        if matches!(&*name, "textform" | "wordform") {
            return Err(self.unsupported(at, &format!("the field {name}")));
        }
        let known = field_names(self.layers).join(", ");
        Err(self.error_at(at, format!("words have no field “{name}”. They have {known}")))
    }

    fn sentence_field(&mut self) -> Result<Field> {
        const KNOWN: &str = "sent_id, text, document or a layer of labels on whole texts";
        let (at, name) = (self.next, self.name(KNOWN)?);
        Field::of_sentence(self.layers, &name).ok_or_else(|| {
            self.error_at(at, format!("“{name}” is not supported. A sentence has {KNOWN}"))
        })
    }

    fn relation_part(&mut self) -> Result<Field> {
        match &*self.name("label, 1 or 2")? {
            "label" => Ok(Field::Layer(LayerId::ARC)),
            "1" => Ok(Field::MainRelation),
            "2" => Ok(Field::Subtype),
            other => Err(self.unsupported(self.next - 1, &format!("the edge feature “{other}”"))),
        }
    }

    fn field_tests(
        &mut self,
        field: fn(&mut Self) -> Result<Field>,
        end: &str,
    ) -> Result<FieldTests> {
        let mut tests = Vec::new();
        while !self.take(end) {
            tests.push(self.field_test(field)?);
            if !self.take(",") && !self.is_sign(0, &[end]) {
                return Err(self.expected(&format!("“,” or “{end}”")));
            }
        }
        Ok(tests)
    }

    fn field_test(&mut self, field: fn(&mut Self) -> Result<Field>) -> Result<(Field, Test)> {
        if self.take("!") {
            return Ok((field(self)?, Test::Absent));
        }
        Ok((field(self)?, self.test()?))
    }

    fn test(&mut self) -> Result<Test> {
        if self.is_sign(0, &["<", "<=", ">", ">="]) {
            return Err(self.unsupported(self.next, "comparing fields as numbers"));
        }
        if self.take("<>") {
            return Ok(Test::IsNot(self.alternatives()?));
        }
        if !self.take("=") || self.take("*") {
            return Ok(Test::Present);
        }
        Ok(Test::Is(self.alternatives()?))
    }

    fn alternatives(&mut self) -> Result<Vec<Wanted>> {
        let mut wanted = Vec::new();
        while wanted.is_empty() || self.take("|") {
            let Lexeme::Regex(written) = self.peek(0) else {
                wanted.push(Wanted::Text(self.name("a value")?));
                continue;
            };
            let whole = Regex::new(written).and_then(|_| Regex::new(&format!("^(?:{written})$")));
            wanted.push(Wanted::Regex(whole.map_err(|error| {
                let error = error.to_string();
                let cause = error.rsplit("error: ").next().unwrap_or_default();
                self.error_at(self.next, format!("this regular expression is faulty: {cause}"))
            })?));
            self.next += 1;
        }
        Ok(wanted)
    }
}
