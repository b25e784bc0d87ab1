from . import curves
from .curves import Curves
from .theories import said_by, stack_before, steps_at
from .trace import REPORT, Trace, trace_utterance
from .trace_file import load_trace, save_trace
from .verdicts import Verdict, why_not

__all__ = [
    "REPORT",
    "Curves",
    "Trace",
    "Verdict",
    "curves",
    "load_trace",
    "said_by",
    "save_trace",
    "stack_before",
    "steps_at",
    "trace_utterance",
    "why_not",
]
