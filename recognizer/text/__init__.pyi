from .commands import CHOICES, COMMAND, EDITING, Editing, cheat_sheet, editing_command
from .heard_words import verbatim
from .spoken import spoken_sentences
from .written import Modes, Piece, Written, text_of, write

__all__ = [
    "CHOICES",
    "COMMAND",
    "EDITING",
    "Editing",
    "Modes",
    "Piece",
    "Written",
    "cheat_sheet",
    "editing_command",
    "spoken_sentences",
    "text_of",
    "verbatim",
    "write",
]
