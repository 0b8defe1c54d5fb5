"""Cuts the splits that the plans need from corpora/ into derived/, in the working directory."""

import re
from pathlib import Path

Sentence = list[str]


def sentences(name: str) -> list[Sentence]:
    text = (Path("corpora") / name).read_text(encoding="utf-8")
    return [block.split("\n") for block in re.split(r"\n\s*\n", text.strip())]


def write(name: str, blocks: list[Sentence]) -> None:
    Path("derived").mkdir(exist_ok=True)
    text = "".join("\n".join(lines) + "\n\n" for lines in blocks)
    (Path("derived") / name).write_text(text, encoding="utf-8")
    print(f"derived/{name}: {len(blocks)} sentences")


def words(lines: Sentence) -> tuple[str, ...]:
    """What a tweet keeps whether or not its URLs, users and numbers became placeholders."""
    forms = (line.split()[0] for line in lines)
    return tuple(form.lower() for form in forms if form.isalpha() and form not in ("URL", "NUMBER"))


def without(blocks: list[Sentence], others: list[Sentence]) -> list[Sentence]:
    known = {words(lines) for lines in others}
    return [lines for lines in blocks if words(lines) not in known]


# Most of lowlands-test is in the doubly annotated sample, and a little of it in the training data.
train, lowlands = sentences("tweets/train.tsv"), sentences("tweets/lowlands-test.tsv")
write("agreement.tsv", without(sentences("tweets/lowlands500.double.tsv"), lowlands))
write("lowlands-test.tsv", without(lowlands, train))

# The chunker is tested on the tweets that the tagger was not trained on.
chunked = sentences("downstream/ritter-chunk.txt")
unseen = without(chunked, train)
write("ritter-chunk-test.txt", unseen)
write("ritter-chunk-train.txt", without(chunked, unseen))

ewt = sentences("trees/ud-ewt/dev.conllu") + sentences("trees/ud-ewt/test.conllu")
for genre in ["answers", "email", "newsgroup", "reviews", "weblog"]:
    own = [lines for lines in ewt if any(line.startswith(f"# sent_id = {genre}") for line in lines)]
    write(f"ewt-{genre}.conllu", own)

# The span tagger learns from the crowd on most sentences, and meets the experts on the rest.
CROWD_SENTENCES = 5000
votes = Path("corpora/crowd/news-ner/votes.jsonl").read_text(encoding="utf-8").split("\n")
first_votes = "\n".join(votes[:CROWD_SENTENCES]) + "\n"
Path("derived/news-ner-votes.jsonl").write_text(first_votes, encoding="utf-8")
write("news-ner-test.tsv", sentences("crowd/news-ner/gold.tsv")[CROWD_SENTENCES:])
