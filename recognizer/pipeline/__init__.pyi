from .engine import DECODERS, Engine
from .listener import Heard, Listener, hear_file
from .utterance import Evidence

__all__ = ["DECODERS", "Engine", "Evidence", "Heard", "Listener", "hear_file"]
