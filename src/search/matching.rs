//! Finds the ways in which a request fits one sentence, by giving its nodes words one after another.

use anyhow::Result;

use super::request::{Block, Clause, FieldTests, Node, Request};
use super::version::{ROOT, Version, Word};
use crate::control::Control;

pub struct Matcher<'a> {
    request: &'a Request,
    pattern: Plan<'a>,
    /// Each with whether it must fit.
    filters: Vec<(Plan<'a>, bool)>,
    control: &'a Control,
}

struct Plan<'a> {
    /// Those that need none of the block's own nodes.
    first_checks: Vec<&'a Clause>,
    steps: Vec<Step<'a>>,
}

struct Step<'a> {
    node: Node,
    candidates: Candidates,
    /// Only the head of an edge can be the root, so that `X []` counts words.
    may_be_root: bool,
    distinct_from: Vec<Node>,
    /// Those whose last node this is.
    checks: Vec<&'a Clause>,
}

enum Candidates {
    HeadOf(Node),
    DependentsOf(Node),
    /// So many words after it.
    Beside(Node, i64),
    All,
}

/// Returns whether to go on.
type OnMatch<'a> = &'a mut dyn FnMut(&mut [Word]) -> Result<bool>;

impl<'a> Matcher<'a> {
    pub fn new(request: &'a Request, control: &'a Control) -> Self {
        let filter = |block, must_fit| (Plan::of(request, block, &request.pattern.nodes), must_fit);
        let with = request.with.iter().map(|block| filter(block, true));
        let filters =
            with.chain(request.without.iter().map(|block| filter(block, false))).collect();
        Self { request, pattern: Plan::of(request, &request.pattern, &[]), filters, control }
    }

    /// `found` gets the words of the pattern's nodes.
    pub fn each_match(
        &self,
        version: &Version,
        mut found: impl FnMut(&[Word]) -> Result<()>,
    ) -> Result<()> {
        let mut words = vec![ROOT; self.request.nodes.len()];
        self.run(&self.pattern, version, &mut words, &mut |words| {
            for (plan, must_fit) in &self.filters {
                let fits = !self.run(plan, version, words, &mut |_| Ok(false))?;
                if fits != *must_fit {
                    return Ok(true);
                }
            }
            found(&words[..self.request.pattern.nodes.len()]).map(|()| true)
        })?;
        Ok(())
    }

    /// Returns whether it got to the end.
    fn run(
        &self,
        plan: &Plan,
        version: &Version,
        words: &mut [Word],
        found: OnMatch,
    ) -> Result<bool> {
        if !plan.first_checks.iter().all(|clause| holds(clause, version, words)) {
            return Ok(true);
        }
        self.extend(&plan.steps, version, words, found)
    }

    fn extend(
        &self,
        steps: &[Step],
        version: &Version,
        words: &mut [Word],
        found: OnMatch,
    ) -> Result<bool> {
        let Some((step, later)) = steps.split_first() else { return found(words) };
        self.control.check()?;
        let only = |position: Option<usize>| {
            position.and_then(|at| version.words.get(at..=at)).unwrap_or_default()
        };
        let candidates = match step.candidates {
            Candidates::HeadOf(node) => {
                only(version.head(words[node]).and_then(|it| version.position(it)))
            }
            Candidates::Beside(node, distance) => only(
                version
                    .position(words[node])
                    .and_then(|it| it.checked_add_signed(distance as isize)),
            ),
            Candidates::DependentsOf(_) | Candidates::All => &version.words,
        };
        for &word in candidates {
            if matches!(step.candidates, Candidates::DependentsOf(it) if version.head(word) != Some(words[it]))
                || word == ROOT && !step.may_be_root
                || step.distinct_from.iter().any(|&other| words[other] == word)
            {
                continue;
            }
            words[step.node] = word;
            if step.checks.iter().all(|clause| holds(clause, version, words))
                && !self.extend(later, version, words, found)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl<'a> Plan<'a> {
    fn of(request: &Request, block: &'a Block, given: &[Node]) -> Self {
        let (mut bound, mut unbound) = (given.to_vec(), block.nodes.clone());
        let mut unchecked: Vec<&Clause> = block.clauses.iter().collect();
        let mut checks_for = |bound: &[Node]| {
            unchecked.extract_if(.., |it| it.nodes().all(|node| bound.contains(&node))).collect()
        };
        // In Grew, a node whose name ends in $ may share its word with another.
        let is_exclusive = |node: &Node| !request.nodes[*node].ends_with('$');
        let mut plan = Self { first_checks: checks_for(&bound), steps: Vec::new() };
        while let Some(&first) = unbound.first() {
            let linked = block.clauses.iter().find_map(|clause| linked_node(clause, &bound));
            let (node, candidates) = linked.unwrap_or((first, Candidates::All));
            let rivals = bound.iter().copied().filter(|it| is_exclusive(it) && is_exclusive(&node));
            let distinct_from = rivals.collect();
            let is_its_edge =
                |it: &Clause| matches!(it, Clause::Edge { head, .. } if *head == Some(node));
            let may_be_root = block.clauses.iter().any(is_its_edge);
            unbound.retain(|&other| other != node);
            bound.push(node);
            plan.steps.push(Step {
                node,
                candidates,
                may_be_root,
                distinct_from,
                checks: checks_for(&bound),
            });
        }
        plan
    }
}

/// A node for which the clause leaves few words, once those that are `bound` have theirs.
fn linked_node(clause: &Clause, bound: &[Node]) -> Option<(Node, Candidates)> {
    let [(one, of_one), (other, of_other)] = match *clause {
        Clause::Edge { head: Some(head), dependent: Some(dependent), .. } => {
            [(head, Candidates::HeadOf(dependent)), (dependent, Candidates::DependentsOf(head))]
        }
        Clause::Distance { from, to, ignores_direction: false, ref range }
            if range.start() == range.end() =>
        {
            [
                (from, Candidates::Beside(to, -range.start())),
                (to, Candidates::Beside(from, *range.start())),
            ]
        }
        _ => return None,
    };
    match (bound.contains(&one), bound.contains(&other)) {
        (false, true) => Some((one, of_one)),
        (true, false) => Some((other, of_other)),
        _ => None,
    }
}

fn holds(clause: &Clause, version: &Version, words: &[Word]) -> bool {
    let word_of = |node: Option<Node>| node.map(|node| words[node]);
    let passes = |word, tests: &FieldTests| {
        tests.iter().all(|(field, test)| test.passes(&version.value(word, field)))
    };
    match *clause {
        Clause::Fields { node, ref alternatives } => {
            alternatives.iter().any(|tests| passes(word_of(node), tests))
        }
        Clause::Edge { head, dependent, ref tests } => {
            let fits = |&word: &Word| {
                version.head(word).is_some_and(|its| word_of(head).is_none_or(|head| head == its))
                    && passes(Some(word), tests)
            };
            word_of(dependent).map_or_else(|| version.words.iter().any(fits), |word| fits(&word))
        }
        Clause::Dominates { ancestor, descendant } => {
            let above =
                std::iter::successors(version.head(words[descendant]), |&it| version.head(it));
            // An annotator's tree may have a cycle.
            above.take(version.words.len()).any(|word| word == words[ancestor])
        }
        Clause::Distance { from, to, ignores_direction, ref range } => {
            let [from, to] =
                [from, to].map(|node| version.position(words[node]).unwrap_or(0) as i64);
            range.contains(&if ignores_direction { (to - from).abs() } else { to - from })
        }
        Clause::Comparison { ref places, are_equal } => {
            let [one, other] =
                places.each_ref().map(|it| version.value(word_of(it.node), &it.field));
            one.is_given() && other.is_given() && (one == other) == are_equal
        }
    }
}
