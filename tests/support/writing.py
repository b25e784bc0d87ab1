"""Words as the recognizer hands them to the writer."""

from recognizer import Word
from recognizer.text.heard_words import Formed
from recognizer.text.written import Modes, text_of, write


def words(spoken, start=0):
    """A command is given as !new_line, an unspoken mark as ~., and a proposed form as ten=10:30/2."""
    made = []
    for time, word in enumerate(spoken.split(), start):
        name, _, proposed = word.replace("_", " ").partition("=")
        form, _, length = proposed.partition("/")
        made.append(Formed(name, time, time + 1, 1.0, form, int(length or 1)) if form else Word(name, time, time + 1))
    return made


def dictated(spoken, forms=None, can_erase=True):
    """A | is a pause that ends the utterance."""
    text, modes = "", Modes()
    for number, utterance in enumerate(spoken.split("|")):
        pieces, modes, erase = write(
            words(utterance, 100 * number), text, forms, modes if can_erase else modes.settled()
        )
        assert can_erase or not erase
        text = text[: len(text) - erase] + text_of(pieces)
    return text
