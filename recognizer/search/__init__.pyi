from .options import PRESETS, Bound, SearchOptions, Smearing
from .records import BlockReport, Fate

__all__ = ["PRESETS", "BlockReport", "Bound", "Fate", "SearchOptions", "Smearing"]
