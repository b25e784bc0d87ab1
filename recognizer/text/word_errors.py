"""Counts word errors."""

from collections.abc import Sequence


def word_errors(said: Sequence[str], heard: Sequence[str]) -> int:
    """The fewest substitutions, insertions and deletions that turn one into the other."""
    costs = list(range(len(heard) + 1))
    for word in said:
        earlier, costs = costs, [costs[0] + 1]
        for column, other in enumerate(heard):
            costs.append(min(earlier[column] + (word != other), earlier[column + 1] + 1, costs[column] + 1))
    return costs[-1]
