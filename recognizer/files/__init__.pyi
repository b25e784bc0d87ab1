from .documents import read_document, read_transcript
from .text_files import read_text

__all__ = ["read_document", "read_text", "read_transcript"]
