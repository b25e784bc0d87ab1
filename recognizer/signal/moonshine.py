"""Finds and opens the files of Moonshine tiny, the pretrained model whose weights we borrow.

They come from the `moonshine-voice` package, which is found through its metadata and never imported,
because it can download things.
"""

import functools
import hashlib
import importlib.metadata
from pathlib import Path
from typing import TYPE_CHECKING

from recognizer.errors import StarlingError

if TYPE_CHECKING:
    from onnxruntime import InferenceSession

ENCODER, DECODER, TOKENS = "encoder_model.ort", "decoder_model_merged.ort", "tokenizer.bin"

_PACKAGE = "moonshine-voice"
# Our network was trained on exactly this encoder, and a damaged graph may well load and then give nonsense.
_DIGESTS = {ENCODER: "94e90a4654fc45cd", DECODER: "cf524c4862d36e9e", TOKENS: "6884b35fd6377d4c"}


class UnavailableError(StarlingError):
    """A borrowed file is missing or damaged. Recognition can go on without it."""


def path_of(name: str) -> Path:
    try:
        package = importlib.metadata.distribution(_PACKAGE)
    except importlib.metadata.PackageNotFoundError:
        raise UnavailableError(f"the {_PACKAGE} package is not installed") from None
    return Path(str(package.locate_file(f"moonshine_voice/assets/tiny-en/{name}")))


def checked_path(name: str) -> Path:
    path = path_of(name)
    try:
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise UnavailableError(f"{path}: {error.strerror}") from None
    if not digest.startswith(_DIGESTS[name]):
        raise UnavailableError(f"{path} is damaged, or is not from {_PACKAGE} 0.0.73")
    return path


@functools.cache
def session(name: str) -> "InferenceSession":
    """A graph, ready to run on the calling thread alone. Threads may share it."""
    path = checked_path(name)
    try:
        import onnxruntime
    except ImportError as error:
        raise UnavailableError(f"onnxruntime cannot be loaded ({error})") from None
    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    # Either would hold on to memory for the longest input that it has ever had.
    options.enable_mem_pattern = options.enable_cpu_mem_arena = False
    options.log_severity_level = 3
    return onnxruntime.InferenceSession(path, options, ["CPUExecutionProvider"])
