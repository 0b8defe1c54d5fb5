#!/usr/bin/env python3
"""Times `agree` and `update` on generated inputs, each several times the size of the one before.

    python3 benches/scaling.py target/release/adjudica [NAME...]

NAME picks some of the benchmarks below. With ADJUDICA_CORPORA set, `tweets` times the public crowd.
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TypeVar

TAGS = ["ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "NOUN", "NUM", "PART", "PRON", "PROPN", "VERB"]
TOKENS_PER_SENTENCE = 20

Label = TypeVar("Label")
Token = tuple[str, str]
Sentence = list[Token]
WriteFiles = Callable[[Path, int, random.Random], None]
# An update needs two versions of the files, so the last argument asks for the second.
WriteVersion = Callable[[Path, int, random.Random, bool], None]


def text(sentence_count: int) -> list[Sentence]:
    """Sentences of (word, tag). Each of the 50,000 words is about as rare as its number says."""
    generator = random.Random(1)

    def token() -> Token:
        return f"word{int(50_000 ** generator.random())}", generator.choice(TAGS)

    return [[token() for _ in range(TOKENS_PER_SENTENCE)] for _ in range(sentence_count)]


def said(right: Label, choices: Sequence[Label], generator: random.Random) -> Label:
    return right if generator.random() < 0.8 else generator.choice(choices)


def tagged(sentences: list[Sentence], generator: random.Random) -> str:
    def lines(tokens: Sentence) -> str:
        return "".join(f"{word}\t{said(tag, TAGS, generator)}\n" for word, tag in tokens)

    return "\n".join(map(lines, sentences))


def conllu(sentences: list[Sentence], columns: Callable[[int, str, str], str]) -> str:
    """`columns` gives lemma, tag, XPOS, features, head and relation from a token and its number."""

    def lines(tokens: Sentence) -> str:
        return "".join(
            f"{number}\t{word}\t{columns(number, word, tag)}\t_\t_\n"
            for number, (word, tag) in enumerate(tokens, 1)
        )

    return "\n".join(map(lines, sentences)) + "\n"


def file_each(folder: Path, annotators: int, generator: random.Random) -> None:
    """Everyone tags the same 7,000 tokens."""
    sentences = text(350)
    for annotator in range(annotators):
        (folder / f"w{annotator}.tsv").write_text(tagged(sentences, generator), encoding="utf-8")


def row_each(folder: Path, annotators: int, generator: random.Random) -> None:
    """As file_each for 2,000 tokens, in one table with a row for each label."""
    with open(folder / "votes.tsv", "w", encoding="utf-8") as table:
        table.write("sentence\tposition\ttoken\tworker\ttag\n")
        for number, tokens in enumerate(text(100), 1):
            for position, (word, tag) in enumerate(tokens, 1):
                for worker in range(annotators):
                    label = said(tag, TAGS, generator)
                    table.write(f"{number}\t{position}\t{word}\tw{worker}\t{label}\n")


def sparse(folder: Path, annotators: int, generator: random.Random) -> None:
    """Everyone tags 50 sentences of a text that grows with the crowd."""
    sentences = text(10 * annotators + 50)
    for annotator in range(annotators):
        (folder / f"w{annotator}.tsv").write_text(
            tagged(generator.sample(sentences, 50), generator), encoding="utf-8"
        )


def trees(folder: Path, annotators: int, generator: random.Random) -> None:
    """Everyone parses the same 50 sentences."""

    def head(number: int) -> int:
        return said(number // 2, range(1, number) or [0], generator)

    def columns(number: int, _word: str, tag: str) -> str:
        return f"_\t{tag}\t_\t_\t{head(number)}\t{tag.lower()}"

    sentences = text(50)
    for annotator in range(annotators):
        (folder / f"w{annotator}.conllu").write_text(conllu(sentences, columns), encoding="utf-8")


def morphology(folder: Path, sentence_count: int, generator: random.Random) -> None:
    """Two annotators give lemmas and twenty features."""

    def feature(word: str) -> str:
        return f"Feature{len(word) + int(word[4:]) % 17}={said('A', 'BCD', generator)}"

    def lemma(word: str) -> str:
        return said(word, [word + "s"], generator)

    def columns(_number: int, word: str, tag: str) -> str:
        return f"{lemma(word)}\t{tag}\t_\t{feature(word)}\t_\t_"

    for name in ["anna", "ben"]:
        (folder / f"{name}.conllu").write_text(
            conllu(text(sentence_count), columns), encoding="utf-8"
        )


def recased(folder: Path, sentence_count: int, generator: random.Random, recase: bool) -> None:
    """Three annotators' text, and a copy of it in capitals."""
    for name in ["anna", "ben", "cleo"]:
        lines = tagged(text(sentence_count), generator)
        (folder / f"{name}.tsv").write_text(lines.upper() if recase else lines, encoding="utf-8")


def many_files(folder: Path, documents: int, generator: random.Random, _recase: bool) -> None:
    """Three annotators' folders of documents with one sentence each."""
    sentences = text(documents)
    for name in ["anna", "ben", "cleo"]:
        (folder / name).mkdir(exist_ok=True)
        for number, tokens in enumerate(sentences):
            (folder / name / f"{number}.tsv").write_text(
                tagged([tokens], generator), encoding="utf-8"
            )


def run(program: str, *arguments: str | Path) -> str:
    """The seconds and megabytes that the program took."""
    start = time.perf_counter()
    with tempfile.TemporaryFile() as messages:
        child = subprocess.Popen([program, *arguments], stdout=subprocess.DEVNULL, stderr=messages)
        _, status, usage = os.wait4(child.pid, 0)
        if status != 0:
            messages.seek(0)
            sys.exit(messages.read().decode())
    seconds, on_cores = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
    return f"{seconds:6.2f} s ({on_cores:6.2f} s of CPU) {usage.ru_maxrss // 1024:5} MB"


def time_reports(program: str, path: Path) -> str:
    return f"text {run(program, 'agree', path)}   JSON {run(program, 'agree', '--json', path)}"


def time_agree(program: str, generate: WriteFiles, size: int, scratch: Path) -> str:
    generate(scratch, size, random.Random(2))
    return time_reports(program, scratch)


def time_update(program: str, generate: WriteVersion, size: int, scratch: Path) -> str:
    folder, project = scratch / "files", scratch / "p.adjudica"
    folder.mkdir()
    generate(folder, size, random.Random(2), False)
    run(program, "new", project, folder)
    run(program, "vote", project, "--apply")
    generate(folder, size, random.Random(2), True)
    return f"update {run(program, 'update', project, folder)}"


AGREE_BENCHMARKS: list[tuple[WriteFiles, list[int]]] = [
    (file_each, [2, 5, 10, 20, 50, 100, 200, 2000]),
    (row_each, [20, 200, 2000]),
    (sparse, [20, 200, 2000]),
    (trees, [20, 200, 2000]),
    (morphology, [2000, 20_000]),
]
UPDATE_BENCHMARKS: list[tuple[WriteVersion, list[int]]] = [
    (recased, [2000, 20_000]),
    (many_files, [500, 5000]),
]


def print_times(name: str, sizes: list[int], measure: Callable[[int, Path], str]) -> None:
    for size in sizes:
        with tempfile.TemporaryDirectory() as scratch:
            result = measure(size, Path(scratch))
        print(f"{name:10} {size:6}  {result}", flush=True)


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    program, wanted = sys.argv[1], sys.argv[2:]

    def is_wanted(name: str) -> bool:
        return not wanted or name in wanted

    for write_files, sizes in AGREE_BENCHMARKS:
        if is_wanted(write_files.__name__):
            print_times(write_files.__name__, sizes, partial(time_agree, program, write_files))
    for write_version, sizes in UPDATE_BENCHMARKS:
        if is_wanted(write_version.__name__):
            print_times(write_version.__name__, sizes, partial(time_update, program, write_version))
    if "ADJUDICA_CORPORA" in os.environ and is_wanted("tweets"):
        votes = Path(os.environ["ADJUDICA_CORPORA"], "crowd/tweets-pos/votes.tsv")
        print(f"tweets{'':13}{time_reports(program, votes)}")


if __name__ == "__main__":
    main()
