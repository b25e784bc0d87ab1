"""Extends all the hypotheses of one stack by a word, together (Renals and Hochberg 1999, figure 5).

It is a frame-synchronous Viterbi pass through the lexical tree. Cross-word triphones make the first two
phones' scores depend on how the last word ended, so hypotheses that end in the same two phones form a
group, and each group has its own instances of the tree's nodes. Frames count from the start of the lead-in.
"""

from typing import NamedTuple

import numpy as np

from recognizer.acoustic.topology import Tying, duration_limits
from recognizer.language.lexicon import ROOT, Tables, follow, look_ahead
from recognizer.language.phones import SILENCE
from recognizer.search.options import Bound, SearchOptions, Smearing
from recognizer.search.sync.stacks import Stacks, combine, push
from recognizer.system.kernels import step
from recognizer.units import IMPOSSIBLE, LOG_ZERO, Floats, Frames, Ints, Nats, single

NOTHING = -1

# The best path into a state. Its score is acoustic, and counts from the reference time.
TOKEN = np.dtype([("score", np.float32), ("entered", np.int32), ("began", np.int32), ("cell", np.int32)])
# A node in use. As in the A* search, it scores the phone before the node's own, whose context is now known.
INSTANCE = np.dtype(
    [
        ("first_member", np.int32),  # its group's range of the popped hypotheses
        ("members_end", np.int32),
        ("node", np.int32),
        ("slots", np.int32),  # where its children's instances are listed, or NOTHING
        ("base", np.float32),  # the group's best score, with an estimate of the word's probability
        ("states", np.int16, 2),
        ("phone", np.int8),
        ("first", np.int8),  # the word's first phone
        ("at_root", np.bool_),
        ("active", np.bool_),
    ],
    align=True,
)
CELL = np.dtype([("score", np.float32), ("before", np.int32)])  # a frame of a path, for the backtrace
_ENTERING, _FIRST, _SECOND = range(3)


class Frontier(NamedTuple):
    """What is known of the frames; the first row is frame `start`."""

    start: Frames
    scores: Floats  # [frame, state], less each frame's best
    outlook: Floats  # [frame, phone] the best that a phone's first two frames can score
    garbage: Floats  # [frame] what any speech should be able to score
    bounds: Floats  # [Bound, frame] the least upper bounds on the scores of paths up to the frame


class TreeSearch(NamedTuple):
    """The models, and the memory that the search works in."""

    tables: Tables
    tying: Tying
    remembered: np.ndarray  # for `look_ahead`
    stacks: Stacks
    popped: np.ndarray  # HYPOTHESIS: every one that has come off a stack
    instances: np.ndarray  # INSTANCE
    tokens: np.ndarray  # [instance, entering or in the first state or in the second] TOKEN
    slots: Ints
    cells: np.ndarray  # CELL
    active: Ints  # instances; the last place holds how many
    new: np.ndarray  # one HYPOTHESIS


@step
def extend_by_one_word(
    search: TreeSearch, frontier: Frontier, options: SearchOptions, time: Frames, first: int, end: int,
    depth_first: bool,
) -> None:  # fmt: skip
    """Extend the popped hypotheses from `first` to `end`, which are in order of their groups.

    `depth_first` follows only the best instance and pushes nothing: it is a cheap way to raise the bounds.
    """
    _activate_roots(search, frontier, options, time, first, end)
    for now in range(time, time + options.longest_word):
        if not search.active[-1]:
            return
        _advance(search, frontier, options, now)
        if depth_first:
            _keep_only_the_best(search)
        for place in range(search.active[-1]):
            number = search.active[place]
            if _may_leave(search, frontier, options, number, now + 1):
                _end_words(search, frontier, options, number, now + 1, depth_first)
                _enter_children(search, frontier, options, number, now + 1)


@step
def _floor(frontier: Frontier, options: SearchOptions, time: Frames, beam: Nats) -> Nats:
    return single(max(frontier.bounds[options.bound, time - frontier.start] - beam, IMPOSSIBLE))


@step
def _activate_roots(
    search: TreeSearch, frontier: Frontier, options: SearchOptions, time: Frames, first: int, end: int
) -> None:
    tally, popped = search.stacks.tally[0], search.popped
    tally.instances = tally.slots = tally.cells = search.active[-1] = 0
    while first < end:
        # A group's root stands for the phone before its pending one, already scored.
        number = tally.instances
        root, token, head = search.instances[number], search.tokens[number, _SECOND], popped[first]
        tally.instances += 1
        root.first_member, root.node, root.slots, root.phone, root.base = (first, ROOT, NOTHING, head.left, LOG_ZERO)
        while first < end and popped[first].left == head.left and popped[first].pending == head.pending:
            root.base = max(root.base, popped[first].score)
            first += 1
        root.members_end, token.score, token.began, token.cell = first, 0, time, NOTHING
        _enter_children(search, frontier, options, number, time)


@step
def _advance(search: TreeSearch, frontier: Frontier, options: SearchOptions, now: Frames) -> None:
    """Take every active instance through one frame, and drop those that fall outside the state beam."""
    scores, row, kept = frontier.scores[now - frontier.start], now + 1 - frontier.start, 0
    search.stacks.tally[0].models += search.active[-1]
    for place in range(search.active[-1]):
        number = search.active[place]
        instance, tokens = search.instances[number], search.tokens[number]
        longest = duration_limits(instance.phone, search.tables.nodes[instance.node].phone)[1]
        for state in range(_SECOND, _ENTERING, -1):
            if now - tokens[state].entered >= longest:
                tokens[state].score = LOG_ZERO
        for state in range(_SECOND, _ENTERING, -1):
            score = combine(tokens[state].score, tokens[state - 1].score, options)
            if tokens[state - 1].score > tokens[state].score:
                tokens[state] = tokens[state - 1]
            tokens[state].score = score + scores[instance.states[state - _FIRST]]
        tokens[_ENTERING].score = LOG_ZERO
        best = instance.base + max(tokens[_FIRST].score, tokens[_SECOND].score)
        frontier.bounds[Bound.GREEDY.value, row] = max(frontier.bounds[Bound.GREEDY.value, row], best)
        instance.active = best > _floor(frontier, options, now + 1, options.state_beam)
        if instance.active:
            _add_cells(search, number)
            search.active[kept] = number
            kept += 1
    search.active[-1] = kept


@step
def _add_cells(search: TreeSearch, number: int) -> None:
    tally = search.stacks.tally[0]
    for state in range(_FIRST, _SECOND + 1):
        token = search.tokens[number, state]
        if tally.cells < len(search.cells):
            search.cells[tally.cells].score, search.cells[tally.cells].before = token.score, token.cell
            token.cell = tally.cells
            tally.cells += 1
        else:
            token.cell = NOTHING


@step
def _keep_only_the_best(search: TreeSearch) -> None:
    best = single(LOG_ZERO)
    for place in range(search.active[-1]):
        number = search.active[place]
        instance, tokens = search.instances[number], search.tokens[number]
        instance.active = False
        score = instance.base + max(tokens[_FIRST].score, tokens[_SECOND].score)
        if score > best:
            best, search.active[0] = score, number
    if search.active[-1]:
        search.instances[search.active[0]].active, search.active[-1] = True, 1


@step
def _may_leave(search: TreeSearch, frontier: Frontier, options: SearchOptions, number: int, time: Frames) -> bool:
    instance, token = search.instances[number], search.tokens[number, _SECOND]
    phone = search.tables.nodes[instance.node].phone
    score = instance.base + token.score + frontier.outlook[time - frontier.start, phone]
    return (
        score > _floor(frontier, options, time + 2, max(options.beam, options.state_beam))
        and time - token.entered >= duration_limits(instance.phone, phone)[0]
    )


@step
def _end_words(
    search: TreeSearch, frontier: Frontier, options: SearchOptions, number: int, time: Frames, depth_first: bool
) -> None:
    """Only here do the hypotheses of a group part ways: each gives the word its own probability."""
    instance, token, new = search.instances[number], search.tokens[number, _SECOND], search.new[0]
    node, best = search.tables.nodes[instance.node], single(LOG_ZERO)
    outlook, floor = (
        frontier.outlook[time - frontier.start, node.phone],
        _floor(frontier, options, time + 2, options.beam),
    )
    new.time, new.first, new.pending = time, instance.first, node.phone
    new.left = SILENCE if node.phone == SILENCE else instance.phone
    new.began = time if instance.at_root else token.began
    for entry in range(node.first_entry, node.own_entries_end):
        for member in range(instance.first_member, instance.members_end):
            old = search.popped[member]
            if old.score + token.score + outlook <= floor:
                continue
            language, new.context = follow(search.tables, old.context, entry)
            language = options.language_weight * language - (node.phone != SILENCE) * options.word_penalty
            new.score, new.language = old.score + token.score + language, old.language + language
            new.priority, new.entry, new.parent = new.score + outlook, entry, member
            if new.priority <= floor:
                search.stacks.tally[0].prunes += 1
                continue
            best = max(best, new.score)
            if not depth_first:
                push(search.stacks, new, options)
    if best > IMPOSSIBLE:
        _backtrace(search, frontier, token.cell, time, best - token.score)


@step
def _backtrace(search: TreeSearch, frontier: Frontier, cell: int, time: Frames, base: Nats) -> None:
    bound, row = frontier.bounds[Bound.BACKTRACE.value], time - frontier.start
    while cell != NOTHING:
        bound[row] = max(bound[row], base + search.cells[cell].score)
        cell, row = search.cells[cell].before, row - 1


@step
def _enter_children(search: TreeSearch, frontier: Frontier, options: SearchOptions, number: int, time: Frames) -> None:
    tally, nodes = search.stacks.tally[0], search.tables.nodes
    parent, token = search.instances[number], search.tokens[number, _SECOND]
    node = nodes[parent.node]
    count = node.children_end - node.first_child
    if tally.slots + count > len(search.slots) or tally.instances + count + options.stack_size > len(search.instances):
        return
    if parent.slots == NOTHING:
        parent.slots, tally.slots = tally.slots, tally.slots + count
        search.slots[parent.slots : tally.slots] = NOTHING
    phone = search.popped[parent.first_member].pending if parent.node == ROOT else node.phone
    scores, floor = (frontier.scores[time - frontier.start], _floor(frontier, options, time + 1, options.state_beam))
    for offset in range(count):
        child, slot = node.first_child + offset, parent.slots + offset
        score = token.score + scores[search.tying[parent.phone, phone, nodes[child].phone, 0]]
        if search.slots[slot] == NOTHING:
            if parent.base + score <= floor:
                continue
            search.slots[slot] = _new_instance(search, options, number, child, phone)
        instance, tokens = search.instances[search.slots[slot]], search.tokens[search.slots[slot]]
        if instance.base + score > floor:
            tokens[_ENTERING] = token
            tokens[_ENTERING].entered = time
            if parent.node != ROOT and parent.at_root:
                tokens[_ENTERING].began = time
            if not instance.active:
                instance.active, tokens[_FIRST].score, tokens[_SECOND].score = True, LOG_ZERO, LOG_ZERO
                search.active[search.active[-1]] = search.slots[slot]
                search.active[-1] += 1


@step
def _new_instance(search: TreeSearch, options: SearchOptions, parent_number: int, node: int, phone: int) -> int:
    tally, right = search.stacks.tally[0], search.tables.nodes[node].phone
    parent, instance = search.instances[parent_number], search.instances[tally.instances]
    instance.first_member, instance.members_end = parent.first_member, parent.members_end
    instance.node, instance.slots, instance.phone, instance.active = node, NOTHING, phone, False
    instance.at_root = parent.node == ROOT
    instance.first = right if instance.at_root else parent.first
    for state in range(2):
        instance.states[state] = search.tying[parent.phone, phone, right, state]
    instance.base = LOG_ZERO
    for member in range(parent.first_member, parent.members_end):
        old = search.popped[member]
        estimate = options.language_weight * _smeared(search, options, old.context, node)
        instance.base = max(instance.base, old.score + estimate)
    tally.instances += 1
    return tally.instances - 1


@step
def _smeared(search: TreeSearch, options: SearchOptions, context: int, number: int) -> Nats:
    """An estimate of the log probability of the word that is being said at a node."""
    node = search.tables.nodes[number]
    if options.smearing == Smearing.NONE:
        return single(0)
    if options.smearing == Smearing.UNIGRAM:
        return max(node.best_unigram, node.best_fixed)
    exact = options.smearing == Smearing.EXACT and node.entries_end - node.first_entry < options.exact_below
    return look_ahead(search.tables, search.remembered, context, number if exact else ROOT)
