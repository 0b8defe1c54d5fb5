"""Tries margins and epochs for `votes` and its twin alike, by cross-validation on the votes.

usage: python3 plans/votes-choose.py tagger|parser INPUT...

It prints the expected agreement on held-out folds. No test set and no expert label is read.
"""

import json
import subprocess
import sys

MARGINS = {"tagger": [15, 30, 60, 120, 240], "parser": [15, 30, 60]}
EPOCHS = {"tagger": [6, 13, 26], "parser": [5, 10]}
SEEDS = {"tagger": 5, "parser": 2}
# The seeds that results are reported with start at 1.
FIRST_SEED = 101


def agreement(task: str, inputs: list[str], margin: int, epochs: int) -> list[float]:
    settings = f"--margin {margin} --epochs {epochs} --seeds {SEEDS[task]} --seed {FIRST_SEED}"
    flags = f"--loss votes --folds 5 --json {settings}".split()
    command = ["adjudica", "train", task, "--train", *inputs, *flags]
    output = subprocess.run(command, check=True, capture_output=True).stdout
    return [100 * row["agreement"]["mean"] for row in json.loads(output)["results"]]


def main(task: str, inputs: list[str]) -> None:
    print("margin epochs   twin  votes")
    for margin in MARGINS[task]:
        for epochs in EPOCHS[task]:
            twin, votes = agreement(task, inputs, margin, epochs)
            print(f"{margin:6} {epochs:6} {twin:6.2f} {votes:6.2f}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
