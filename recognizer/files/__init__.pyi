from .text_files import read_document, read_text

__all__ = ["read_document", "read_text"]
