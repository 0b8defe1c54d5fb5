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
from pathlib import Path

TAGS = "ADJ ADP ADV AUX CCONJ DET NOUN NUM PART PRON PROPN VERB".split()
TOKENS_PER_SENTENCE = 20


def text(sentences):
    """Sentences of (word, tag). Each of the 50,000 words is about as rare as its number says."""
    rng = random.Random(1)
    token = lambda: (f"word{int(50_000 ** rng.random())}", rng.choice(TAGS))
    return [[token() for _ in range(TOKENS_PER_SENTENCE)] for _ in range(sentences)]


def said(right, choices, rng):
    return right if rng.random() < 0.8 else rng.choice(choices)


def tagged(sentences, rng):
    lines = lambda tokens: "".join(f"{word}\t{said(tag, TAGS, rng)}\n" for word, tag in tokens)
    return "\n".join(map(lines, sentences))


def conllu(sentences, columns):
    """`columns` gives lemma, tag, XPOS, features, head and relation from a token and its number."""
    line = lambda number, token: f"{number}\t{token[0]}\t{columns(number, *token)}\t_\t_\n"
    blocks = ("".join(line(*it) for it in enumerate(tokens, 1)) for tokens in sentences)
    return "\n".join(blocks) + "\n"


def file_each(folder, annotators, rng):
    """Everyone tags the same 7,000 tokens."""
    sentences = text(350)
    for annotator in range(annotators):
        (folder / f"w{annotator}.tsv").write_text(tagged(sentences, rng))


def row_each(folder, annotators, rng):
    """As file_each for 2,000 tokens, in one table with a row for each label."""
    with open(folder / "votes.tsv", "w") as table:
        table.write("sentence\tposition\ttoken\tworker\ttag\n")
        for number, tokens in enumerate(text(100), 1):
            for position, (word, tag) in enumerate(tokens, 1):
                for worker in range(annotators):
                    table.write(f"{number}\t{position}\t{word}\tw{worker}\t{said(tag, TAGS, rng)}\n")


def sparse(folder, annotators, rng):
    """Everyone tags 50 sentences of a text that grows with the crowd."""
    sentences = text(10 * annotators + 50)
    for annotator in range(annotators):
        (folder / f"w{annotator}.tsv").write_text(tagged(rng.sample(sentences, 50), rng))


def trees(folder, annotators, rng):
    """Everyone parses the same 50 sentences."""
    head = lambda number: said(number // 2, range(1, number) or [0], rng)
    columns = lambda number, word, tag: f"_\t{tag}\t_\t_\t{head(number)}\t{tag.lower()}"
    sentences = text(50)
    for annotator in range(annotators):
        (folder / f"w{annotator}.conllu").write_text(conllu(sentences, columns))


def morphology(folder, sentences, rng):
    """Two annotators give lemmas and twenty features."""
    feature = lambda word: f"Feature{len(word) + int(word[4:]) % 17}={said('A', 'BCD', rng)}"
    lemma = lambda word: said(word, [word + "s"], rng)
    columns = lambda number, word, tag: f"{lemma(word)}\t{tag}\t_\t{feature(word)}\t_\t_"
    for name in ["anna", "ben"]:
        (folder / f"{name}.conllu").write_text(conllu(text(sentences), columns))


def recased(folder, sentences, rng, recase):
    """Three annotators' text, and a copy of it in capitals."""
    for name in ["anna", "ben", "cleo"]:
        lines = tagged(text(sentences), rng)
        (folder / f"{name}.tsv").write_text(lines.upper() if recase else lines)


def many_files(folder, documents, rng, _):
    """Three annotators' folders of documents with one sentence each."""
    sentences = text(documents)
    for name in ["anna", "ben", "cleo"]:
        (folder / name).mkdir(exist_ok=True)
        for number, tokens in enumerate(sentences):
            (folder / name / f"{number}.tsv").write_text(tagged([tokens], rng))


def run(*arguments):
    """The seconds and megabytes that the program took."""
    start = time.perf_counter()
    with tempfile.TemporaryFile() as messages:
        child = subprocess.Popen([PROGRAM, *arguments], stdout=subprocess.DEVNULL, stderr=messages)
        _, status, usage = os.wait4(child.pid, 0)
        if status != 0:
            messages.seek(0)
            sys.exit(messages.read().decode())
    seconds, on_cores = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
    return f"{seconds:6.2f} s ({on_cores:6.2f} s of CPU) {usage.ru_maxrss // 1024:5} MB"


def time_agree(generate, size, scratch):
    generate(scratch, size, random.Random(2))
    return f"text {run('agree', scratch)}   JSON {run('agree', '--json', scratch)}"


def time_update(generate, size, scratch):
    folder, project = scratch / "files", scratch / "p.adjudica"
    folder.mkdir()
    generate(folder, size, random.Random(2), False)
    run("new", project, folder)
    run("vote", project, "--apply")
    generate(folder, size, random.Random(2), True)
    return f"update {run('update', project, folder)}"


BENCHMARKS = [
    (file_each, time_agree, [2, 5, 10, 20, 50, 100, 200, 2000]),
    (row_each, time_agree, [20, 200, 2000]),
    (sparse, time_agree, [20, 200, 2000]),
    (trees, time_agree, [20, 200, 2000]),
    (morphology, time_agree, [2000, 20_000]),
    (recased, time_update, [2000, 20_000]),
    (many_files, time_update, [500, 5000]),
]

if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    PROGRAM, wanted = sys.argv[1], sys.argv[2:]
    for generate, measure, sizes in BENCHMARKS:
        for size in sizes if not wanted or generate.__name__ in wanted else []:
            with tempfile.TemporaryDirectory() as scratch:
                result = measure(generate, size, Path(scratch))
            print(f"{generate.__name__:10} {size:6}  {result}", flush=True)
    if "ADJUDICA_CORPORA" in os.environ and (not wanted or "tweets" in wanted):
        votes = Path(os.environ["ADJUDICA_CORPORA"], "crowd/tweets-pos/votes.tsv")
        print(f"tweets{'':13}text {run('agree', votes)}   JSON {run('agree', '--json', votes)}")
