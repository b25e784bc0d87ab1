"""Puts what the start-synchronous search did into the records that both decoders give."""

import numpy as np

from recognizer.language.lexicon import Lexicon
from recognizer.language.phones import SILENCE
from recognizer.search.decoder import LEAD_IN
from recognizer.search.records import CANDIDATE, MOST_STEPS, STEP, UNPOPPED, Fate, boundary
from recognizer.system.kernels import kernel, step
from recognizer.units import Floats, Ints

_AT_ONCE = 50_000  # hypotheses


def steps_of(popped: np.ndarray, offsets: Floats) -> np.ndarray:
    """`offsets` is what had been taken off the scores, up to each frame."""
    steps, offset = np.zeros(len(popped), STEP), offsets[popped["time"]]
    for name in ("parent", "pending", "entry", "language"):
        steps[name] = popped[name]
    for name in ("stack", "first", "time", "last"):
        steps[name] = popped["time"] - LEAD_IN
    steps["fate"], steps["next"] = np.where(popped["extended"], Fate.EXTENDED, Fate.PRUNED), -1
    steps["acoustic"] = popped["score"] - popped["language"] + offset
    steps["priority"] = popped["priority"] + offset
    return steps


def unpopped_of(popped: np.ndarray, pushed: np.ndarray, offsets: Floats, stack_size: int) -> np.ndarray:
    """The hypotheses that merged into better ones, were pushed out of a full stack, or still waited at the end."""
    futures = _futures(pushed)
    fates, ousters = _replay(pushed, futures, np.argsort(pushed["time"], kind="stable"), stack_size)
    stayed = np.flatnonzero(ousters < 0)
    until = np.where(ousters < 0, len(popped), pushed["parent"][ousters] + 1)
    kept = np.delete(np.arange(len(pushed)), stayed[np.isin(futures[stayed], _futures(popped))])
    never_waited = until[kept] <= pushed["parent"][kept] + 1
    kept = kept[np.argsort(never_waited, kind="stable")[:MOST_STEPS]]
    records = np.zeros(len(kept), UNPOPPED)
    records[list(STEP.names or ())] = steps_of(pushed[kept], offsets)
    records["fate"], records["until"] = fates[kept], until[kept]
    return records


@kernel
def _replay(pushed: np.ndarray, futures: Ints, order: Ints, stack_size: int) -> tuple[Ints, Ints]:
    """Does each stack's pushes again. Gives each one's fate, and the push that took it off its stack or else -1."""
    fates, ousters = np.full(len(pushed), Fate.PRUNED.value), np.full(len(pushed), -1)
    stack, size = np.zeros(stack_size, np.int64), 0
    for new in order:
        if size and pushed[stack[0]].time != pushed[new].time:
            size = 0
        place = worst = 0
        while place < size and futures[stack[place]] != futures[new]:
            worst = place if pushed[stack[place]].priority < pushed[stack[worst]].priority else worst
            place += 1
        if place < size:
            loser = new
            if pushed[new].score > pushed[stack[place]].score:
                loser, stack[place] = stack[place], new
            fates[loser], ousters[loser] = Fate.MERGED.value, new
        elif size < stack_size:
            stack[size], size = new, size + 1
        else:
            ousters[stack[worst]] = new
            stack[worst] = new
    return fates, ousters


def candidates_of(popped: np.ndarray, pushed: np.ndarray, lexicon: Lexicon, most: int) -> np.ndarray:
    """A pushed word ends wherever a word began that extended the hypothesis which it became or merged into."""
    pushed = pushed[leading_on(popped, pushed)]
    parents = popped[pushed["parent"]]
    sources = _boundaries(pushed["began"], parents["context"], parents["pending"], pushed["first"])
    opening = boundary(-LEAD_IN, lexicon.start_context, SILENCE, SILENCE)
    words = (
        np.r_[_futures(popped[:1]), _futures(pushed)],
        np.r_[opening, sources],
        np.r_[lexicon.end_entry, pushed["entry"]],
    )

    extended = _futures(parents)
    order = np.lexsort((sources, extended))
    extended, onward = extended[order], sources[order]
    distinct = np.r_[True, (np.diff(extended) != 0) | (np.diff(onward) != 0)][: len(order)]
    extended, onward = extended[distinct], onward[distinct]
    first, end = (np.searchsorted(extended, words[0], side) for side in ("left", "right"))
    counts = np.where(np.cumsum(end - first) <= most, end - first, 0)
    rows = np.repeat(np.arange(len(counts)), counts)
    candidates = np.zeros(len(rows), CANDIDATE)
    candidates["source"], candidates["entry"] = words[1][rows], words[2][rows]
    candidates["target"] = onward[np.arange(len(rows)) + (first - np.cumsum(counts) + counts)[rows]]
    return candidates


def leading_on(popped: np.ndarray, pushed: np.ndarray) -> np.ndarray:
    """Whether each pushed word is on some path that has got beyond the popped ones."""
    order = np.argsort(futures := _futures(popped))
    became = []
    for part in np.array_split(pushed, 1 + len(pushed) // _AT_ONCE):
        found = order[np.searchsorted(futures, wanted := _futures(part), sorter=order).clip(max=len(order) - 1)]
        became.append(np.where(futures[found] == wanted, found, -1))
    reaching = pushed["time"] > popped["time"][-1]
    _reach_back(pushed, np.concatenate(became), reaching, np.zeros(len(popped), bool))
    return reaching


@step
def _reach_back(pushed: np.ndarray, became: Ints, reaching: np.ndarray, alive: np.ndarray) -> None:
    """A word is pushed before any that follow it."""
    for n in range(len(pushed) - 1, -1, -1):
        if reaching[n] or (became[n] >= 0 and alive[became[n]]):
            reaching[n] = alive[pushed[n].parent] = True


def _futures(hypotheses: np.ndarray) -> Ints:
    """Equal for hypotheses that merge."""
    return _boundaries(hypotheses["time"], hypotheses["context"], hypotheses["left"], hypotheses["pending"])


def _boundaries(*columns: Ints) -> Ints:
    return _pack(np.array(columns, np.int64))


@kernel
def _pack(columns: Ints) -> Ints:
    keys = np.empty(columns.shape[1], np.int64)
    for n in range(len(keys)):
        keys[n] = boundary(columns[0, n] - LEAD_IN, columns[1, n], columns[2, n], columns[3, n])
    return keys
