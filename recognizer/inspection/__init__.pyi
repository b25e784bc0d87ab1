from . import curves, readings
from .curves import Curves
from .findings import Finding
from .second_opinion import Label, SecondOpinion
from .theories import Theories
from .trace import REPORT, Trace, trace_utterance
from .trace_file import load_trace, save_trace
from .tree import Tree
from .verdicts import Verdict, why_not

__all__ = [
    "REPORT",
    "Curves",
    "Finding",
    "Label",
    "SecondOpinion",
    "Theories",
    "Trace",
    "Tree",
    "Verdict",
    "curves",
    "load_trace",
    "readings",
    "save_trace",
    "trace_utterance",
    "why_not",
]
