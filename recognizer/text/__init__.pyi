from .commands import CHOICES, COMMAND, Editing, cheat_sheet, editing_command
from .heard_words import verbatim
from .spoken import spoken_sentences
from .written import Modes, text_of, write

__all__ = [
    "CHOICES",
    "COMMAND",
    "Editing",
    "Modes",
    "cheat_sheet",
    "editing_command",
    "spoken_sentences",
    "text_of",
    "verbatim",
    "write",
]
