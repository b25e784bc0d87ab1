import random

import pytest

from app.anywhere import typist as typist_module
from app.anywhere.trail import REVISIONS
from app.anywhere.typist import Typist
from tests.support.pretended_desktop import PretendedDesktop
from tests.support.utterances import heard, tell

ABILITIES = [(True, False), (True, True), (False, True), (False, False)]  # whether watched, and whether accessible


@pytest.fixture(autouse=True)
def at_once(monkeypatch):
    monkeypatch.setattr(typist_module, "_ECHO_WAIT", 0)


@pytest.mark.parametrize("abilities", ABILITIES[:3])
@pytest.mark.parametrize(
    ("speech", "expected"),
    [
        ("we sat|it ran|scratch that|undo|scratch that", "We sat"),
        ("we sat|it ran|undo|redo|delete that|scratch that|scratch that", ""),
        ("we sat|it ran|cap that", "We sat It Ran"),
        ("we sat|it ran|all caps that|scratch that", "We sat"),
        ("we sat|it ran|delete the last word", "We sat it"),
        ("stop !period we sat|down|delete the last sentence", "Stop."),
        ("it costs twenty|five dollars", "It costs $25"),
        ("it costs twenty|five dollars|scratch that", "It costs 20"),
        ("it costs twenty|five dollars|undo|five dollars", "It costs 20 $5"),
    ],
)
def test_commands(abilities, speech, expected):
    tell(Typist(desktop := PretendedDesktop(*abilities)), *speech.split("|"))
    assert desktop.text == expected


def test_where_nothing_vouches_for_the_text_nothing_is_erased():
    outcome = tell(Typist(desktop := PretendedDesktop(watched=False)), "twenty", "five dollars", "scratch that")
    assert desktop.text == "20 $5" and "neither the desktop nor the program" in outcome.trouble


def test_nothing_is_rewritten_after_a_click_or_in_the_preview():
    tell(typist := Typist(desktop := PretendedDesktop()), "twenty")
    assert typist.preview(heard("five dollars").words, {}) == " $5"
    desktop.click("first")
    tell(typist, "five dollars")
    assert desktop.text == "20 $5"


def test_text_that_the_program_has_changed_is_not_erased():
    tell(typist := Typist(desktop := PretendedDesktop(accessible=True)), "we sat")
    desktop.enter("\b\b\bgo", by_user=True)
    assert "not what Starling typed" in tell(typist, "scratch that").trouble and desktop.text == "We go"


@pytest.mark.parametrize(
    ("written", "reason"),
    [("a\nb", "Enter or Tab"), ("a\tb", "Enter or Tab"), ("👍🏽", "emoji"), ("q\u0301", "accent")],
)
def test_what_backspace_may_not_undo_exactly_is_left(written, reason):
    typist = Typist(desktop := PretendedDesktop())
    typist.dictate(heard("snippet").words, {"snippet": written})
    assert reason in tell(typist, "scratch that").trouble and len(desktop.sent) == 1


def test_a_snippet_cannot_press_control_keys():
    Typist(desktop := PretendedDesktop()).dictate(heard("snippet").words, {"snippet": "A\b\x1b\x7fB"})
    assert desktop.sent == ["AB"]


def test_after_a_failure_scratch_that_is_about_the_words_that_failed():
    tell(typist := Typist(desktop := PretendedDesktop()), "we sat")
    desktop.broken = True
    assert tell(typist, "it ran").stranded == "It ran"
    desktop.broken = False
    assert tell(typist, "scratch that").stranded == ""
    assert tell(typist, "scratch that").trouble and desktop.text == "We sat"


@pytest.mark.parametrize("abilities", ABILITIES)
def test_nothing_that_the_user_typed_is_ever_erased(abilities):
    speech = ["we sat ~.", "!new_line", "twenty", "five dollars", "it ran"] * 2 + list(REVISIONS)
    for seed in range(40):
        chance, typist = random.Random(seed), Typist(desktop := PretendedDesktop(*abilities))
        for _ in range(60):
            desktop.broken = chance.random() < 0.03
            if (luck := chance.random()) < 0.1:
                desktop.press("".join(chance.choices("qxz\b", k=3)))
            elif luck < 0.2:
                desktop.click(chance.choice(["first", "second"]), chance.randrange(6))
            else:
                tell(typist, chance.choice(speech))
        assert desktop.eaten == "", seed
