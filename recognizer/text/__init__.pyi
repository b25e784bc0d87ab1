from .commands import CHOICES, COMMAND, Editing, cheat_sheet, editing_command
from .spoken import spoken_sentences
from .written import Modes, text_of, verbatim, write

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
