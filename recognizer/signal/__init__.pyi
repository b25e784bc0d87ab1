from .audio_file import AUDIO_SUFFIXES, Downmixer, duration_of, finite, read_blocks
from .quality import microphone_faults
from .spectra import BANDS

__all__ = ["AUDIO_SUFFIXES", "BANDS", "Downmixer", "duration_of", "finite", "microphone_faults", "read_blocks"]
