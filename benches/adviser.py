#!/usr/bin/env python3
"""A simulated expert answers what the adviser asks, and the curves are printed as Markdown.

    cargo build --release
    python3 benches/adviser.py target/release/adjudica CORPORA [ROW...]

The expert knows the gold, and uses only `new`, `advise`, `decide --from`, `vote` and `export`. At
each checkpoint a copy of the project is merged by the model and scored, decided places included.
The treebanks have no curator, so one is simulated. Rows with an encoder download it.
"""

import argparse
import csv
import json
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

ENGLISH = "sentence-transformers/all-MiniLM-L6-v2"
MULTILINGUAL = "FacebookAI/xlm-roberta-base"
SEED = 22
# The expert takes small batches for this many decisions, and large ones after that.
EARLY_DECISIONS = 100
EXCEPTIONS_TO_A_CONVENTION = 0.1
MEAN_OF_CROWD_KITS_DAWID_SKENE = 78.5

Json = dict[str, Any]


class Value(NamedTuple):
    """A tag, an arc, a span or a text's label, with its tokens counted from 1."""

    first: int
    last: int
    label: str


class Place(NamedTuple):
    sentence: int
    first: int
    last: int


# The values of each sentence.
Labels = list[set[Value]]


def spans_in(tags: Sequence[str | None]) -> set[Value]:
    spans: list[Value] = []
    for token, tag in enumerate(tags, 1):
        if tag is None or tag == "O":
            continue
        if tag[0] == "I" and spans and spans[-1][1:] == (token - 1, tag[2:]):
            spans[-1] = spans[-1]._replace(last=token)
        else:
            spans.append(Value(token, token, tag[2:]))
    return set(spans)


def on_tokens(labels: Iterable[str | None]) -> set[Value]:
    return {Value(at, at, label) for at, label in enumerate(labels, 1) if label is not None}


def values_in(work: Json, layer: str) -> set[Value]:
    """`work` is an annotator's or the decision, as an export in JSON Lines has it."""
    if layer == "entities":
        return spans_in(work.get("layers", {}).get(layer, []))
    if layer == "arc":
        arcs = zip(work.get("heads", []), work.get("relations", []))
        return on_tokens(None if None in arc else f"{arc[0]}:{arc[1]}" for arc in arcs)
    return on_tokens(work.get("tags", []) if layer == "tag" else [work.get(layer)])


def touching(values: set[Value], place: Place) -> frozenset[Value]:
    return frozenset(it for it in values if it.first <= place.last and place.first <= it.last)


def versions(record: Json, layer: str) -> list[set[Value]]:
    return [values_in(work, layer) for work in record["annotations"].values()]


def cases_in(records: list[Json], layer: str) -> set[Place]:
    cases = set()
    for sentence, record in enumerate(records, 1):
        drawn, clusters = versions(record, layer), list[Place]()
        for first, last, _ in sorted(set[Value]().union(*drawn)):
            if clusters and first <= clusters[-1].last:
                clusters[-1] = clusters[-1]._replace(last=max(last, clusters[-1].last))
            else:
                clusters.append(Place(sentence, first, last))
        for place in clusters:
            votes = {touching(values, place) for values in drawn}
            # Having no span is a vote, and having no tag is none.
            if len(votes if layer == "entities" else votes - {frozenset()}) > 1:
                cases.add(place)
    return cases


def score(result: Labels, gold: Labels, layer: str) -> float:
    """Span F1, or else accuracy."""
    right = sum(len(own & expected) for own, expected in zip(result, gold, strict=True))
    given, expected = sum(map(len, result)), sum(map(len, gold))
    return 100 * right / ((given + expected) / 2 if layer == "entities" else expected)


def gold_in_columns(paths: list[Path], records: list[Json], layer: str) -> Labels:
    texts = [path.read_text(encoding="utf-8").strip("\n") for path in paths]
    sentences = [block.split("\n") for text in texts for block in text.split("\n\n")]
    if [len(lines) for lines in sentences] != [len(record["tokens"]) for record in records]:
        sys.exit(f"{paths[0]} does not have the project's sentences")
    read = spans_in if layer == "entities" else on_tokens
    return [read([line.split("\t")[1] for line in lines]) for lines in sentences]


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def gold_by_id(path: Path, records: list[Json], layer: str) -> Labels:
    labels = {row["id"]: row[layer] for row in read_rows(path)}
    return [on_tokens([labels[record["id"]]]) for record in records]


def simulated_curator(has_conventions: bool, records: list[Json], layer: str) -> Labels:
    """A coin says who is right: for each kind of difference, or else for each case."""
    gold, by_case = [], random.Random(SEED)
    for record in records:
        tags = next(iter(record["annotations"].values()))["tags"]
        arcs = defaultdict(list)
        for values in versions(record, layer):
            for value in values:
                arcs[value.first].append(value)
        chosen = set()
        for token, offered in sorted(arcs.items()):
            takes_first = by_case.random() < 0.5
            if has_conventions:
                kind = [SEED, tags[token - 1], *(it.label.split(":", 1)[1] for it in offered)]
                is_exception = by_case.random() < EXCEPTIONS_TO_A_CONVENTION
                takes_first = (random.Random(str(kind)).random() < 0.5) != is_exception
            chosen.add(offered[0 if takes_first else -1])
        gold.append(chosen)
    return gold


def with_two_votes_a_text(votes: Path, folder: Path) -> Path:
    by_text, draw = defaultdict(list), random.Random(SEED)
    rows = read_rows(votes)
    for row in rows:
        by_text[row["id"]].append(row)
    path = folder / "two-votes.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(row for own in by_text.values() for row in draw.sample(own, 2))
    return path


@dataclass(frozen=True)
class Row:
    inputs: list[Path]
    layer: str
    gold: Callable[[list[Json], str], Labels]
    checkpoints: list[int]
    goals: dict[int, str] = field(default_factory=dict)
    reference: Path | None = None
    encoder: str | None = None


def rows_in(corpora: Path, scratch: Path) -> dict[str, Callable[[], Row]]:
    """A row is made only when it is run, so that the other rows' corpora may be missing."""
    crowd, papers = corpora / "crowd", corpora / "curated/newspapers"
    dev, weather = corpora / "tweets/gimpel-dev.tsv", crowd / "weather/votes.csv"

    def in_columns(votes: Path, layer: str, checkpoints: list[int]) -> Row:
        return Row(
            [votes], layer, partial(gold_in_columns, [votes.parent / "gold.tsv"]), checkpoints
        )

    def trees(folder: str, names: list[str], has_conventions: bool) -> Row:
        inputs = [corpora / "trees" / folder / f"{name}.conll" for name in names]
        curator = partial(simulated_curator, has_conventions)
        return Row(inputs, "arc", curator, [0, 25, 50, 100, 200])

    tweets = in_columns(crowd / "tweets-pos/votes.tsv", "tag", [0, 50, 100, 250, 500, 1000])
    news = in_columns(crowd / "news-ner/votes.jsonl", "entities", [0, 100, 250, 500])
    texts = Row(
        [weather], "label", partial(gold_by_id, weather.parent / "gold.csv"), [0, 25, 50, 100]
    )
    return {
        "tweets": lambda: replace(tweets, goals={250: "86.5", 1000: "90"}),
        "tweets-reference": lambda: replace(tweets, reference=dev, goals={50: "90"}),
        "tweets-english": lambda: replace(tweets, encoder=ENGLISH),
        "tweets-reference-multilingual": lambda: replace(
            tweets, reference=dev, encoder=MULTILINGUAL, goals={250: "93.5"}
        ),
        "news-ner": lambda: replace(news, goals={500: "84"}),
        "newspapers": lambda: Row(
            [papers / "annotators"],
            "entities",
            partial(gold_in_columns, sorted((papers / "curated").glob("*.tsv"))),
            [0, 100, 250, 500],
            {0: "the annotators' mean", 250: "78% of cases"},
        ),
        "weather": lambda: texts,
        "weather-two-votes": lambda: replace(
            texts, inputs=[with_two_votes_a_text(weather, scratch)]
        ),
        "weather-two-votes-english": lambda: replace(
            texts, inputs=[with_two_votes_a_text(weather, scratch)], encoder=ENGLISH
        ),
        "cdt-en": lambda: trees("cdt-en", ["lotte", "morten"], True),
        "cdt-en-random": lambda: trees("cdt-en", ["lotte", "morten"], False),
        "ndt": lambda: trees("ndt", ["odin", "thor"], True),
        "ndt-random": lambda: trees("ndt", ["odin", "thor"], False),
    }


def place_of(item: Json) -> Place:
    return Place(item["sentence"], item["token"], item.get("last_token") or item["token"])


class Expert:
    """Works on one project, which it makes in `folder`."""

    def __init__(self, binary: Path, row: Row, folder: Path) -> None:
        self.binary, self.row, self.project = binary, row, folder / "project.adjudica"
        self.decisions = 0
        self.project.unlink(missing_ok=True)
        self.run("new", self.project, *row.inputs)
        self.records = self.export(self.project)
        self.gold = row.gold(self.records, row.layer)
        self.cases = cases_in(self.records, row.layer)
        setup: list[str | Path] = ["--reference", row.reference] if row.reference else []
        setup += ["--encoder", row.encoder] if row.encoder else []
        if setup:
            self.ask(1, *setup)

    def run(self, *arguments: str | Path, lines: str = "") -> str:
        command = [str(it) for it in (self.binary, *arguments)]
        done = subprocess.run(
            command, input=lines, capture_output=True, check=False, encoding="utf-8"
        )
        if done.returncode != 0:
            sys.exit(f"{' '.join(command)}\n{done.stderr}")
        return done.stdout

    def export(self, project: Path) -> list[Json]:
        path = project.with_suffix(".jsonl")
        path.unlink(missing_ok=True)
        self.run("export", project, "-o", path)
        with path.open(encoding="utf-8") as file:
            return [json.loads(line) for line in file]

    def ask(self, count: int, *setup: str | Path) -> list[Json]:
        flags = ["--layer", self.row.layer, "--next", str(count), "--json"]
        return list(json.loads(self.run("advise", self.project, *flags, *setup))["next"])

    def answer(self, place: Place) -> str:
        values = sorted(touching(self.gold[place.sentence - 1], place))
        if self.row.layer != "entities":
            return values[0].label
        return "; ".join(f"{first}-{last}:{label}" for first, last, label in values) or "_"

    def decide_until(self, checkpoint: int, batches: list[int]) -> None:
        """It stops early if the adviser has nothing left to ask."""
        while self.decisions < checkpoint:
            batch = batches[0] if self.decisions < EARLY_DECISIONS else batches[1]
            asked = self.ask(min(batch, checkpoint - self.decisions))
            if not asked:
                return
            lines = [json.dumps(item | {"value": self.answer(place_of(item))}) for item in asked]
            self.run("decide", self.project, "--from", "-", lines="\n".join(lines))
            self.decisions += len(asked)

    def merge(self) -> tuple[Labels, list[Json]]:
        """The merged corpus, and the model's decisions on cases."""
        copy = Path(shutil.copy(self.project, self.project.with_name("copy.adjudica")))
        flags = ["--method", "model", "--also-agreed", "--json", "--apply"]
        voted = json.loads(self.run("vote", copy, *flags))["decisions"]
        result = [values_in(record["decision"], self.row.layer) for record in self.export(copy)]
        of_layer = (it for it in voted if it["layer"] == self.row.layer)
        return result, [it for it in of_layer if place_of(it) in self.cases]

    def share_right(self, result: Labels, places: Iterable[Place]) -> float:
        return 100 * statistics.fmean(
            touching(result[it.sentence - 1], it) == touching(self.gold[it.sentence - 1], it)
            for it in places
        )

    def describe_annotators(self) -> str:
        names = {name for record in self.records for name in record["annotations"]}
        scores, layer = {}, self.row.layer
        if len(names) != 2:
            return f"{len(names)} annotators."
        for name in sorted(names):
            work = [values_in(it["annotations"].get(name, {}), layer) for it in self.records]
            scores[name] = score(work, self.gold, layer)
        each = ", ".join(f"{name} {own:.1f}" for name, own in scores.items())
        return f"The annotators score: {each}, mean {statistics.fmean(scores.values()):.1f}."


def print_line(*cells: object) -> None:
    texts = (f"{cell:.1f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print(f"| {' | '.join(texts)} |", flush=True)


def print_header(*titles: str) -> None:
    print_line(*titles)
    print("|---" * len(titles) + "|")


def print_curve(expert: Expert, most_decisions: int | None, batches: list[int]) -> None:
    row, checkpoints = expert.row, expert.row.checkpoints
    if most_decisions is not None and most_decisions < checkpoints[-1]:
        checkpoints = [it for it in checkpoints if it < most_decisions] + [most_decisions]
    print(f"{len(expert.cases)} cases. {expert.describe_annotators()}\n")
    measure = {"entities": "span F1", "arc": "labelled attachment"}.get(row.layer, "accuracy")
    of_model = ["mean confidence", "of those, right", "called calibrated"]
    print_header("decisions", measure, "cases right", "goal", *of_model)
    for checkpoint in checkpoints:
        expert.decide_until(checkpoint, batches)
        result, voted = expert.merge()
        confidence: list[object] = ["–"] * len(of_model)
        if voted:
            calibrated = sum(it["calibrated"] for it in voted)
            confidence = [
                100 * statistics.fmean(it["confidence"] for it in voted),
                expert.share_right(result, map(place_of, voted)),
                {0: "no", len(voted): "yes"}.get(calibrated, "in part"),
            ]
        scores = score(result, expert.gold, row.layer), expert.share_right(result, expert.cases)
        print_line(expert.decisions, *scores, row.goals.get(checkpoint, ""), *confidence)
        if expert.decisions < checkpoint:
            break
    print("\nOnce it is called calibrated, the confidence is to be within 5 of the share right.")


def accuracy_of_majority(expert: Expert) -> float:
    """A tie among the most votes is broken by lot."""
    chances = []
    for record, gold in zip(expert.records, expert.gold):
        votes = Counter(value for values in versions(record, "label") for value in values)
        leaders = {value for value, count in votes.items() if count == max(votes.values())}
        chances.append(len(leaders & gold) / len(leaders))
    return 100 * statistics.fmean(chances)


def print_unworded(binary: Path, corpora: Path, scratch: Path) -> None:
    print_header("crowd", "majority", "model", "goal", "mean confidence", "of those, right")
    majorities, models = [], []
    for crowd in sorted((corpora / "crowd/unworded").iterdir()):
        row = Row([crowd / "votes.csv"], "label", partial(gold_by_id, crowd / "gold.csv"), [0])
        expert = Expert(binary, row, scratch)
        result, voted = expert.merge()
        majorities.append(accuracy_of_majority(expert))
        models.append(score(result, expert.gold, row.layer))
        confidence = 100 * statistics.fmean(it["confidence"] for it in voted)
        right = expert.share_right(result, map(place_of, voted))
        print_line(crowd.name, majorities[-1], models[-1], majorities[-1] - 3, confidence, right)
    means = statistics.fmean(majorities), statistics.fmean(models)
    print_line("mean", *means, MEAN_OF_CROWD_KITS_DAWID_SKENE, "", "")


def main() -> None:
    names = [*rows_in(Path(), Path()), "unworded"]
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("binary", type=Path)
    parser.add_argument("corpora", type=Path)
    parser.add_argument("rows", nargs="*", help=f"any of {', '.join(names)} (default: all)")
    parser.add_argument("--most-decisions", type=int, metavar="N", help="end each curve there")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="copy each project there")
    parser.add_argument(
        "--batches",
        type=int,
        nargs=2,
        default=[10, 25],
        metavar=("EARLY", "LATE"),
        help=f"how much to ask at once, up to {EARLY_DECISIONS} decisions and after",
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.rows) - set(names):
        parser.error(f"there is no row {', '.join(sorted(unknown))}")
    binary = arguments.binary.resolve()
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        for name in arguments.rows or names:
            print(f"\n## {name}\n", flush=True)
            if name == "unworded":
                print_unworded(binary, arguments.corpora, scratch)
                continue
            expert = Expert(binary, rows_in(arguments.corpora, scratch)[name](), scratch)
            print_curve(expert, arguments.most_decisions, arguments.batches)
            if arguments.keep:
                shutil.copy(expert.project, arguments.keep / f"{name}.adjudica")


if __name__ == "__main__":
    main()
