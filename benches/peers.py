#!/usr/bin/env python3
"""Runs Adjudica and its peers side by side, and prints speed ratios with accuracy beside them.

    pip install python-crfsuite ufal.udpipe crowd-kit==1.4.2
    pip install onnxruntime "tokenizers<1" huggingface_hub
    cargo build --release
    ADJUDICA_CORPORA=FOLDER python3 benches/peers.py target/release/adjudica

Adjudica is timed as a whole process, reading and writing included. A peer is timed inside this
process, so it pays for no start-up. Everything runs on one thread, except in the `cores` row.
UDPipe trains for several minutes. The `encoder` row downloads a model, in two formats of 90 MB.
"""

import argparse
import functools
import itertools
import json
import os
import resource
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

TWEET_TESTS = ["gimpel-dev", "ritter-test", "lowlands-test"]
QUICK_SENTENCES = 60
# The test file is parsed once, and as this many copies, where loading the model counts for little.
COPIES = 10
# The full merging model has a goal in seconds, which its row gives as a ratio like the others.
FULL_MODEL_SECONDS = 3
ENCODER, ENCODER_AS_ONNX = "sentence-transformers/all-MiniLM-L6-v2", "Xenova/all-MiniLM-L6-v2"
SENTENCES_IN_BATCH = 16
FORM, UPOS, HEAD, RELATION = 1, 3, 6, 7

Result_co = TypeVar("Result_co", covariant=True)
Result = TypeVar("Result")
OtherResult = TypeVar("OtherResult")
Sentence = list[list[str]]


@dataclass(frozen=True)
class Timed(Generic[Result_co]):
    wall: float
    cpu: float
    result: Result_co


@dataclass
class Row:
    work: str
    ours: Timed[object]
    other: Timed[object]
    goal: float
    accuracy: str


def cpu_seconds() -> float:
    """Of this process and its finished children."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def timed_once(work: Callable[[], Result]) -> Timed[Result]:
    wall, cpu = time.perf_counter(), cpu_seconds()
    result = work()
    return Timed(time.perf_counter() - wall, cpu_seconds() - cpu, result)


def median_of(runs: list[Timed[Result]]) -> Timed[Result]:
    """The median times, with the last result."""
    walls, cpus = [run.wall for run in runs], [run.cpu for run in runs]
    return Timed(statistics.median(walls), statistics.median(cpus), runs[-1].result)


def timed(work: Callable[[], Result], repeats: int = 1) -> Timed[Result]:
    return median_of([timed_once(work) for _ in range(repeats)])


def timed_in_turns(
    one: Callable[[], Result], other: Callable[[], OtherResult], repeats: int
) -> tuple[Timed[Result], Timed[OtherResult]]:
    """Both then meet the same load on the machine, and neither finds the caches as it left them."""
    runs = [(timed_once(one), timed_once(other)) for _ in range(repeats)]
    return median_of([run[0] for run in runs]), median_of([run[1] for run in runs])


def sentences(text: str) -> list[Sentence]:
    """Each sentence as a list of its tab-separated lines, without comments."""
    blocks = (
        [line.split("\t") for line in block.split("\n") if "\t" in line]
        for block in text.split("\n\n")
    )
    return [block for block in blocks if block]


def words(conllu: str) -> list[Sentence]:
    """As `sentences`, without multiword tokens and empty nodes."""
    return [[line for line in sentence if line[0].isdigit()] for sentence in sentences(conllu)]


def joined(blocks: Iterable[Sentence]) -> str:
    return "".join("".join("\t".join(line) + "\n" for line in block) + "\n" for block in blocks)


def keeping(columns: Iterable[int], blocks: Iterable[Sentence]) -> str:
    """CoNLL-U with every column but the position and `columns` blanked."""
    kept = {0, *columns}
    return joined(
        [[cell if at in kept else "_" for at, cell in enumerate(line)] for line in block]
        for block in blocks
    )


def las(gold: list[Sentence], parsed: str) -> float:
    """With punctuation and relation subtypes."""
    pairs = list(zip(itertools.chain(*gold), itertools.chain(*words(parsed)), strict=True))
    return (
        100 * sum(a[HEAD] == b[HEAD] and a[RELATION] == b[RELATION] for a, b in pairs) / len(pairs)
    )


def shape(word: str) -> str:
    kinds = (
        "X" if c.isupper() else "x" if c.isalpha() else "d" if c.isdigit() else c for c in word
    )
    return "".join(kind for kind, _ in itertools.groupby(kinds))


def rich_features(sentence: Sentence) -> Iterator[list[str]]:
    """The features of Adjudica's `rich` set, for CRFsuite."""
    lower = ["", ""] + [line[0].lower() for line in sentence] + ["", ""]
    for at, (word, *_) in enumerate(sentence, 2):
        flags = {"capital": word[0].isupper(), "hyphen": "-" in word, "digit": "d" in shape(word)}
        lengths = range(1, min(4, len(word)) + 1)
        yield (
            ["bias", f"word={word}", f"shape={shape(word)}"]
            + [flag for flag, fires in flags.items() if fires]
            + [f"prefix={lower[at][:n]}" for n in lengths]
            + [f"suffix={lower[at][-n:]}" for n in lengths]
            + [f"word{offset:+}={lower[at + offset]}" for offset in range(-2, 3)]
            + [f"suffix{offset:+}={lower[at + offset][-3:]}" for offset in (-1, 1)]
        )


def mean_score(output: str, loss: str = "baseline") -> float:
    rows = json.loads(output)["results"]
    means: list[float] = [row["mean"] for row in rows if row["loss"] == loss]
    return 100 * statistics.mean(means)


class Bench:
    """A method for each row of the table."""

    def __init__(
        self, binary: Path, corpora: Path, scratch: Path, quick: bool, repeats: int
    ) -> None:
        self.binary, self.corpora, self.scratch = binary, corpora, scratch
        self.quick, self.repeats = quick, repeats
        self.tweets = self.file("tweets/train.tsv")
        self.tweet_tests = [self.file(f"tweets/{name}.tsv") for name in TWEET_TESTS]

    def write(self, name: str, text: str) -> Path:
        path = self.scratch / name
        path.write_text(text, encoding="utf-8")
        return path

    def file(self, name: str) -> Path:
        path = self.corpora / name
        if not self.quick:
            return path
        start = sentences(path.read_text(encoding="utf-8"))[:QUICK_SENTENCES]
        return self.write(name.replace("/", "-"), joined(start))

    def run(self, *arguments: str | Path, threads: int = 1) -> str:
        cache = str(self.scratch / "cache")
        environment = {**os.environ, "RAYON_NUM_THREADS": str(threads), "ADJUDICA_CACHE": cache}
        done = subprocess.run(
            [self.binary, *map(str, arguments)],
            capture_output=True,
            check=False,
            encoding="utf-8",
            env=environment,
        )
        if done.returncode != 0:
            raise SystemExit(f"adjudica {arguments[0]} failed: {done.stderr}")
        return done.stdout

    def train(
        self,
        task: str,
        train: Path,
        tests: list[Path],
        *extra: str | Path,
        losses: str = "baseline",
        seeds: int = 1,
        threads: int = 1,
    ) -> str:
        settings = ["--loss", losses, "--seeds", str(seeds), "--threads", str(threads), "--json"]
        return self.run(
            "train", task, "--train", train, "--test", *tests, *settings, *extra, threads=threads
        )

    def tagger(self) -> Iterator[Row]:
        import pycrfsuite

        model = str(self.scratch / "crfsuite.model")
        trainer = pycrfsuite.Trainer("ap", {"max_iterations": 13}, verbose=False)
        for sentence in sentences(self.tweets.read_text(encoding="utf-8")):
            trainer.append(list(rich_features(sentence)), [line[1] for line in sentence])
        ours, peer = timed_in_turns(
            lambda: self.train("tagger", self.tweets, self.tweet_tests),
            lambda: trainer.train(model),
            self.repeats,
        )
        tagger = pycrfsuite.Tagger()
        tagger.open(model)

        def accuracy(path: Path) -> float:
            text = sentences(path.read_text(encoding="utf-8"))
            pairs = (pair for s in text for pair in zip(s, tagger.tag(list(rich_features(s)))))
            correct: list[float] = [line[1] == tag for line, tag in pairs]
            return 100 * statistics.mean(correct)

        peer_accuracy = statistics.mean(map(accuracy, self.tweet_tests))
        scores = f"accuracy {mean_score(ours.result):.2f} : {peer_accuracy:.2f}"
        yield Row("tagger, whole process : CRFsuite's train call", ours, peer, 8, scores)

    @functools.cached_property
    def ewt(self) -> list[str]:
        """The training and test trees, with forms and UPOS as the only input to either parser."""
        parts = (
            words(self.file(f"trees/ud-ewt/{part}.conllu").read_text(encoding="utf-8"))
            for part in ("dev", "test")
        )
        return [keeping([FORM, UPOS, HEAD, RELATION], part) for part in parts]

    @functools.cached_property
    def ewt_files(self) -> tuple[Path, list[Path]]:
        return self.write("ewt-train.conllu", self.ewt[0]), [
            self.write("ewt-test.conllu", self.ewt[1])
        ]

    @functools.cached_property
    def udpipe_training(self) -> Timed[Path]:
        """Its result is the path of the model."""
        from ufal import udpipe

        reader, error = udpipe.InputFormat.newConlluInputFormat(), udpipe.ProcessingError()
        reader.setText(self.ewt[0])
        training = udpipe.Sentences()
        while reader.nextSentence(sentence := udpipe.Sentence(), error):
            training.append(sentence)
        none, default = udpipe.Trainer.NONE, udpipe.Trainer.DEFAULT
        run = timed(
            lambda: udpipe.Trainer.train(
                "morphodita_parsito", training, udpipe.Sentences(), none, none, default, error
            )
        )
        if error.occurred():
            raise SystemExit(f"UDPipe failed: {error.message}")
        path = self.scratch / "udpipe.model"
        path.write_bytes(run.result)
        return Timed(run.wall, run.cpu, path)

    def udpipe_parse(self, text: str) -> str:
        from ufal import udpipe

        model = udpipe.Model.load(str(self.udpipe_training.result))
        pipeline = udpipe.Pipeline(
            model, "conllu", udpipe.Pipeline.NONE, udpipe.Pipeline.DEFAULT, "conllu"
        )
        parsed: str = pipeline.process(text)
        return parsed

    def parser(self) -> Iterator[Row]:
        gold, peer = words(self.ewt[1]), self.udpipe_training
        ours = timed(functools.partial(self.train, "parser", *self.ewt_files), self.repeats)
        peer_las = las(gold, self.udpipe_parse(keeping([FORM, UPOS], gold)))
        scores = f"LAS {mean_score(ours.result):.2f} : {peer_las:.2f}"
        yield Row("parser, train and evaluate : UDPipe's training", ours, peer, 300, scores)

    def parsing(self) -> Iterator[Row]:
        model, _ = self.scratch / "parser.model", self.udpipe_training
        self.train("parser", *self.ewt_files, "--save", model)
        for copies in (1, COPIES):
            gold = words(self.ewt[1]) * copies
            text = keeping([FORM, UPOS], gold)
            ours = timed(
                functools.partial(self.run, "predict", model, self.write("text.conllu", text)),
                self.repeats,
            )
            peer = timed(
                functools.partial(self.udpipe_parse, text), self.repeats if copies == 1 else 1
            )
            tokens = sum(map(len, gold))
            scores = f"LAS {las(gold, ours.result):.2f} : {las(gold, peer.result):.2f}"
            rates = f"tokens/s {tokens / ours.wall:,.0f} : {tokens / peer.wall:,.0f}"
            yield Row(
                f"load, parse and write {tokens:,} tokens : UDPipe",
                ours,
                peer,
                15,
                f"{scores}, {rates}",
            )

    def encoder(self) -> Iterator[Row]:
        import numpy
        import onnxruntime
        from huggingface_hub import hf_hub_download
        from tokenizers import Tokenizer

        model, text = self.scratch / "encoder.model", self.tweet_tests[0]
        self.train("tagger", self.tweets, [text], "--encoder", ENCODER, "--save", model)
        tokenizer_file = hf_hub_download(ENCODER, "tokenizer.json")
        network_file = hf_hub_download(ENCODER_AS_ONNX, "onnx/model.onnx")
        forms = [[line[0] for line in it] for it in sentences(text.read_text(encoding="utf-8"))]

        def predict_without_cache() -> str:
            shutil.rmtree(self.scratch / "cache")
            return self.run("predict", model, text)

        def encode_with_onnx() -> int:
            tokenizer, options = Tokenizer.from_file(tokenizer_file), onnxruntime.SessionOptions()
            tokenizer.no_padding()
            tokenizer.no_truncation()
            options.intra_op_num_threads = 1
            session = onnxruntime.InferenceSession(network_file, options)
            pieces = sorted(
                (tokenizer.encode(it, is_pretokenized=True).ids for it in forms), key=len
            )
            for start in range(0, len(pieces), SENTENCES_IN_BATCH):
                batch = pieces[start : start + SENTENCES_IN_BATCH]
                ids = numpy.array([it + [0] * (len(batch[-1]) - len(it)) for it in batch])
                mask, kinds = numpy.sign(ids), numpy.zeros_like(ids)
                session.run(
                    None, {"input_ids": ids, "attention_mask": mask, "token_type_ids": kinds}
                )
            return sum(map(len, pieces))

        ours, peer = timed_in_turns(predict_without_cache, encode_with_onnx, self.repeats)
        size = f"{sum(map(len, forms)):,} words, {peer.result:,} pieces"
        yield Row("`predict` with an encoder, whole process : ONNX Runtime", ours, peer, 0.5, size)
        cached = timed(lambda: self.run("predict", model, text), self.repeats)
        yield Row("the same with cached vectors : without", cached, ours, 20, size)

    def cores(self) -> Iterator[Row]:
        sample = self.corpora / "tweets/lowlands500.double.tsv"
        arguments = ("tagger", self.tweets, self.tweet_tests, "--agreement", sample)
        run = functools.partial(self.train, *arguments, losses="baseline,cm,shuffled", seeds=20)
        two, one = (
            timed(functools.partial(run, threads=threads), self.repeats) for threads in (2, 1)
        )
        scores = f"accuracy {mean_score(two.result):.2f} : {mean_score(one.result):.2f}"
        yield Row("20 seeds × 3 losses, two cores : one", two, one, 1.8, scores)

    def alpha(self) -> Iterator[Row]:
        odin, thor, train, test = (
            self.file(f"trees/ndt/{name}")
            for name in ("odin.conll", "thor.conll", "train.conllu", "test.conllu")
        )
        agree = timed(lambda: self.run("agree", odin, thor, "--json"), self.repeats)
        parser = timed(lambda: self.train("parser", train, [test]), self.repeats)
        alpha = json.loads(agree.result)["trees"]["alpha"]
        scores = f"α {alpha:.5f}, LAS {mean_score(parser.result):.2f}"
        yield Row("α plain on ndt : one parser training on ndt", agree, parser, 1, scores)

    def merging(self) -> Iterator[Row]:
        import pandas
        from crowdkit.aggregation import DawidSkene

        folder, project = self.corpora / "crowd/tweets-pos", self.scratch / "crowd.adjudica"
        rows = list(itertools.chain(*sentences((folder / "votes.tsv").read_text(encoding="utf-8"))))
        places = sorted({(int(row[0]), int(row[1])) for row in rows[1:]})
        task_at = {place: task for task, place in enumerate(places)}
        votes = pandas.DataFrame(
            [(task_at[int(row[0]), int(row[1])], row[3], row[4]) for row in rows[1:]],
            columns=["task", "worker", "label"],
        )
        gold = sentences((folder / "gold.tsv").read_text(encoding="utf-8"))

        def accuracy(tags: Iterable[str]) -> float:
            pairs = zip(itertools.chain(*gold), tags, strict=True)
            return 100 * statistics.mean(float(line[1] == tag) for line, tag in pairs)

        peer = timed(lambda: DawidSkene().fit_predict(votes), self.repeats)
        peer_accuracy = accuracy(peer.result.sort_index())
        self.run("new", project, folder / "votes.tsv")
        for method, goal in (("dawid-skene", 10), ("model", peer.wall / FULL_MODEL_SECONDS)):
            vote = functools.partial(self.run, "vote", "--method", method, "--json")
            ours = timed(functools.partial(vote, project), self.repeats)
            merged, result = self.scratch / f"{method}.adjudica", self.scratch / f"{method}.tsv"
            shutil.copy(project, merged)
            vote(merged, "--apply")
            self.run("export", merged, "-o", result)
            lines = itertools.chain(*sentences(result.read_text(encoding="utf-8")))
            scores = f"accuracy {accuracy(line[1] for line in lines):.2f} : {peer_accuracy:.2f}"
            work = f"`vote --method {method}`, whole process : crowd-kit's Dawid–Skene fit"
            yield Row(work, ours, peer, round(goal, 2), scores)
            if method == "dawid-skene":
                runs = (json.loads(vote(project)) for _ in range(self.repeats))
                # On one thread that never waits, the time on the clock stands for both.
                fit = statistics.median(run["fit_seconds"] for run in runs)
                yield Row("its fit alone : the same", Timed(fit, fit, None), peer, goal, scores)


def print_table(rows: Iterable[Row]) -> None:
    print(
        "| Adjudica : compared with | wall, s | CPU, s | wall ratio | CPU ratio | goal | results |"
    )
    print("|---|---|---|---|---|---|---|")
    for row in rows:
        ours, other = row.ours, row.other
        times = [f"{ours.wall:.3f} : {other.wall:.3f}", f"{ours.cpu:.3f} : {other.cpu:.3f}"]
        ratios = [f"{other.wall / ours.wall:.2f}×", f"{other.cpu / ours.cpu:.2f}×", f"{row.goal}×"]
        print("|", " | ".join([row.work, *times, *ratios, row.accuracy]), "|", flush=True)


def main() -> None:
    names = ["tagger", "parser", "parsing", "encoder", "cores", "alpha", "merging"]
    flags = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    flags.add_argument("binary", type=Path, help="a release build of adjudica")
    flags.add_argument("--rows", nargs="+", choices=names, default=names, help="default: all")
    flags.add_argument(
        "--repeats", type=int, default=5, help="runs to take the median of (default: 5)"
    )
    flags.add_argument(
        "--quick",
        action="store_true",
        help="check this script on a small slice; the figures mean nothing",
    )
    arguments = flags.parse_args()
    corpora = Path(os.environ.get("ADJUDICA_CORPORA", ""))
    if not (corpora / "tweets").is_dir():
        flags.error("ADJUDICA_CORPORA must name the folder of public corpora (see docs/corpora.md)")
    if not arguments.binary.is_file():
        flags.error(f"{arguments.binary} is not a file")
    if arguments.repeats < 1:
        flags.error("--repeats must be at least 1")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(
            arguments.binary.resolve(), corpora, Path(scratch), arguments.quick, arguments.repeats
        )
        print_table(row for name in arguments.rows for row in getattr(bench, name)())


if __name__ == "__main__":
    main()
