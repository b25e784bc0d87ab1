"""What the text before the cursor is worth: each recording is cut in two, and its second half is dictated."""

import difflib

from recognizer.profiles.loading import load_engine
from recognizer.signal.audio_file import read_samples
from recognizer.text.heard_words import verbatim
from recognizer.text.word_errors import word_errors
from tests.benchmarks.support import heading, hear, plain_words, recordings, row, said_in, text_heard


def halves(engine, path):
    """The words said before the longest gap between two that were heard right, and the words and sound after it."""
    samples, said = read_samples(path), said_in(path)
    words = [word for heard in hear(engine, samples) for word in verbatim(heard.words)]
    runs = difflib.SequenceMatcher(None, said, [word.word for word in words], autojunk=False).get_matching_blocks()
    gaps = [(words[b + n].start - words[b + n - 1].end, a + n, b + n) for a, b, size in runs for n in range(1, size)]
    if gaps := [gap for gap in gaps if 3 <= gap[1] <= len(said) - 3]:
        gap, first, heard_first = max(gaps)
        yield said[:first], said[first:], samples[round((words[heard_first].start - gap / 2) * 16_000) :]


def main():
    engine = load_engine()
    files = [*recordings("cv-*", kind="everyday"), *recordings("libri-*", every=2)]
    cases = [case for path in files for case in halves(engine, path)]
    heading("Text before the cursor", f"Errors in {sum(len(said) for _, said, _ in cases):,} words")
    for name, known in ("None", False), ("The first half", True):
        texts = (text_heard(engine.after(" ".join(before) * known), samples) for before, _, samples in cases)
        row(name, sum(word_errors(case[1], plain_words(text)) for case, text in zip(cases, texts, strict=True)))


if __name__ == "__main__":
    main()
