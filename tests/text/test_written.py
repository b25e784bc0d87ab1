import pytest
from hypothesis import given
from hypothesis import strategies as st

from recognizer import Word
from recognizer.text.commands import COMMAND, FORMATTING, MARKS, Editing, editing_command
from recognizer.text.written import text_of, write


def words(spoken):
    """A command is given as !new_line."""
    return [Word(word.replace("_", " "), n, n + 1) for n, word in enumerate(spoken.split())]


@pytest.mark.parametrize(
    ("spoken", "text"),
    [
        ("hello !comma how are you !question_mark i am well !full_stop", "Hello, how are you? I am well."),
        ("a period of rest !period", "A period of rest."),
        ("dear john !comma !new_paragraph see you in london on monday", "Dear John,\n\nSee you in London on Monday"),
        ("she said !open_quote yes !close_quote !open_paren twice !close_paren", 'She said "yes" (twice)'),
        ("a well !hyphen known !cap thing !all_caps now", "A well-known Thing NOW"),
        ("note !no_space book and !literal !comma", "Notebook and comma"),
        ("ask cat !spell_that k a t", "Ask kat"),
        ("it cost twenty five dollars or forty percent", "It cost $25 or 40%"),
        ("one of them left in nineteen eighty four", "One of them left in 1984"),
        ("on march third twenty twenty one", "On March 3, 2021"),
        ("at three thirty p. m.", "At 3:30 p.m."),
        ("the twenty first of two thousand five hundred", "The 21st of 2,500"),
        ("about three point one four", "About 3.14"),
        ("take !numbers_mode_on one of them !numbers_mode_off or two", "Take 1 of them or two"),
        ("you may march to china with peter", "You may march to China with Peter"),
        ("mister brown's dog", "Mr. Brown's dog"),
    ],
)
def test_spoken_words_are_written_as_people_write_them(spoken, text):
    assert text_of(write(words(spoken)).pieces) == text


@pytest.mark.parametrize(
    ("before", "text"), [("Hello", " there"), ("Hello.", " There"), ("Hello\n", "There"), ("so (", "there")]
)
def test_an_utterance_continues_the_text_before_it(before, text):
    assert text_of(write(words("there"), before).pieces) == text


def test_the_users_own_forms_come_first():
    forms = {"my address": "1 High St\nLeeds", "iphone": "iPhone"}
    assert text_of(write(words("iphone at my address"), "", forms).pieces) == "iPhone at 1 High St\nLeeds"


VOCABULARY = [COMMAND + name.replace(" ", "_") for name in (*MARKS, *FORMATTING)]
NUMBERS = [
    "a",
    "oh",
    "one",
    "twenty",
    "hundred",
    "million",
    "first",
    "point",
    "and",
    "may",
    "dollars",
    "cents",
    "p.",
    "m.",
]


@given(st.lists(st.sampled_from(VOCABULARY) | st.sampled_from(NUMBERS) | st.sampled_from(NUMBERS), max_size=12))
def test_any_words_are_written_in_order_and_with_single_spaces(spoken):
    pieces = write(words(" ".join(spoken))).pieces
    starts = [word.start for piece in pieces for word in piece.spoken]
    assert starts == sorted(set(starts)) and "  " not in text_of(pieces)


def test_an_editing_command_must_be_the_whole_utterance():
    assert editing_command("choose two") == Editing("choose NUMBER", "2")
    assert editing_command("correct the dog") == Editing("correct PHRASE", "the dog")
    assert editing_command("do not scratch that") is None
