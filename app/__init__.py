"""The command line and the desktop application."""

import os

# NumPy reads these when it is imported.
os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")  # idle threads sleep at once, rather than spin
os.environ.setdefault("NUMPY_MADVISE_HUGEPAGE", "0")  # huge pages would fill the unused ends of the decoders' arrays
