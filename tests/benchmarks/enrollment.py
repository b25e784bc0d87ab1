"""Word errors on `slt` against the minutes enrolled, and after a flat start by Kenny's formula.

Arguments choose among the rows: 0 1 5 15 48 flat.
"""

import sys
import time

from tests.benchmarks.support import (
    STARLING,
    error_rate,
    first_minutes,
    fresh_home,
    heading,
    plain_words,
    recordings,
    row,
    run,
    said_in,
    transcribe,
)


def kenny_cost(said, heard):
    """Substitutions, and half of the deletions and insertions, on the alignment with the fewest errors."""
    costs = [(n, n / 2) for n in range(len(heard) + 1)]
    for word in said:
        above, costs = costs, [(costs[0][0] + 1, costs[0][1] + 0.5)]
        for n, other in enumerate(heard):
            moves = (above[n], word != other, 1), (above[n + 1], 1, 0.5), (costs[n], 1, 0.5)
            costs.append(min((errors + wrong, cost + wrong * weight) for (errors, cost), wrong, weight in moves))
    return costs[-1][1]


def main():
    files = recordings("slt")
    heading("Minutes enrolled", "Word errors %", "Kenny's accuracy %", "Seconds to enroll")
    for minutes in sys.argv[1:] or ["0", "1", "5", "15", "48", "flat"]:
        with fresh_home():
            start, flat = time.monotonic(), minutes == "flat"
            if chosen := first_minutes(recordings("slt", "enroll"), 60 if flat or minutes == "48" else int(minutes)):
                run([*STARLING, "enroll", *["--flat-start"] * flat, "slt", *chosen])
            seconds, texts = time.monotonic() - start, transcribe(files, "--profile", "slt" * bool(chosen))[0]
            cost = sum(kenny_cost(said_in(path), plain_words(text)) for path, text in zip(files, texts, strict=True))
            row(
                minutes,
                error_rate(files, texts),
                100 - 100 * cost / sum(len(said_in(path)) for path in files),
                round(seconds),
            )


if __name__ == "__main__":
    main()
