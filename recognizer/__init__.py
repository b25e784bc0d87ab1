"""Starling's speech recognizer. The names here are its public interface; the submodules may change."""

from recognizer.errors import AudioWarning, StarlingError
from recognizer.recognition import Recognizer, Stream
from recognizer.results import Transcript, Utterance, Word

__all__ = ["AudioWarning", "Recognizer", "StarlingError", "Stream", "Transcript", "Utterance", "Word"]
