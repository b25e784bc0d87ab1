from . import folders
from .storage import make_private_folder, read_json, write_atomically
from .threads import one_thread

__all__ = ["folders", "make_private_folder", "one_thread", "read_json", "write_atomically"]
