"""Acoustic models on disk: a NumPy archive of plain arrays, described in docs/formats.md.

A model may come from a stranger, and kernels trust what they are given, so every shape and every
index is checked on loading.
"""

import contextlib
import functools
import io
import zipfile
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path

import numpy as np

from recognizer.acoustic.mixtures import Mixtures
from recognizer.acoustic.model import AcousticModel, FrontEnd
from recognizer.acoustic.network import Layer, Network, Wiring, as_input
from recognizer.acoustic.topology import TYING_SHAPE
from recognizer.errors import StarlingError
from recognizer.signal import cepstra
from recognizer.signal.spectra import BANDS
from recognizer.system import folders
from recognizer.units import Floats, Ints

FORMAT = 2
SEED_PATHS = {
    FrontEnd.FILTER_BANK: folders.RESOURCES / "seed.npz",
    FrontEnd.ENCODER: folders.RESOURCES / "encoder-seed.npz",
}

_LARGEST_BYTES = 500_000_000  # unpacked
_LARGEST_VALUE = 1e6
_MOST_STATES = 30_000
_LONGEST_CONTEXT = 500  # frames


def model_bytes(model: AcousticModel) -> bytes:
    """The contents of a model's file."""
    arrays = {"format": FORMAT, "tying": model.tying, "shape": model.shape, "mixture_share": model.mixture_share}
    arrays |= {"front_end": int(model.front_end), "trust": model.trust}
    for number, stream in enumerate(model.streams):
        values = {field.name: getattr(stream, field.name) for field in fields(stream)}
        arrays |= {f"stream{number}.{name}": value for name, value in values.items() if value is not None}
    if model.network:
        arrays |= {"log_priors": model.network.log_priors, "triphone_counts": model.network.triphone_counts}
        arrays["wiring"] = np.array([layer.wiring for layer in model.network.layers], np.int32)
        for number, layer in enumerate(model.network.layers):
            arrays[f"layer{number}.weights"] = layer.weights.astype(np.float16)
            arrays[f"layer{number}.bias"] = layer.bias
    buffer = io.BytesIO()
    np.savez(buffer, allow_pickle=False, **{name: np.asarray(array) for name, array in arrays.items()})
    return buffer.getvalue()


def load_model(path: Path) -> AcousticModel:
    """Read a model. Raises StarlingError if the file is unreadable, damaged or from a later release."""
    try:
        with zipfile.ZipFile(path) as archive:
            _require(sum(item.file_size for item in archive.infolist()) <= _LARGEST_BYTES, "it is too large")
            arrays = {
                name.removesuffix(".npy"): np.lib.format.read_array(archive.open(name), allow_pickle=False)
                for name in archive.namelist()
            }
        if _integers(arrays, "format", (), 2**31) > FORMAT:
            raise StarlingError(f"{path}: this model was made by a newer Starling; upgrade to use it")
        return _read_model(arrays)
    except OSError as error:
        raise StarlingError(f"{path}: {error.strerror or error}") from None
    except KeyError as error:
        raise StarlingError(f"{path}: the model is damaged ({error} is missing)") from None
    except Exception as error:
        if isinstance(error, StarlingError):
            raise
        # What zipfile and numpy raise on a mangled file is open-ended.
        raise StarlingError(f"{path}: the model is damaged ({error})") from None


def is_filter_bank_network(path: Path) -> bool:
    """Without reading the whole model. Damage is left for `load_model` to report."""
    with contextlib.suppress(Exception), np.load(path) as arrays:
        return "wiring" in arrays and arrays.get("front_end", 0) == FrontEnd.FILTER_BANK
    return False


def seed_model(front_end: FrontEnd = FrontEnd.ENCODER) -> AcousticModel:
    """A shipped, speaker-independent model."""
    return _shipped(SEED_PATHS[front_end])


_shipped = functools.cache(load_model)


def _read_model(arrays: Mapping[str, np.ndarray]) -> AcousticModel:
    states = len(arrays["stream0.codebooks"])
    _require(states <= _MOST_STATES, "it has too many states")
    front_end = FrontEnd(_integers(arrays, "front_end", (), len(FrontEnd)).item() if arrays["format"] > 1 else 0)
    streams: list[Mixtures] = []
    while f"stream{len(streams)}.means" in arrays:
        streams.append(_read_stream(arrays, f"stream{len(streams)}.", states, front_end))
    share = float(_floats(arrays, "mixture_share", ()))
    _require(bool(streams) and 0 <= share <= 1, "its mixtures are missing or wrongly weighted")
    trust = float(_floats(arrays, "trust", ())) if "trust" in arrays else 1.0
    _require(trust > 0, "trust is out of range")
    tying = _integers(arrays, "tying", TYING_SHAPE, states).astype(np.int16, order="C")
    network = _read_network(arrays, states, front_end) if "wiring" in arrays else None
    return AcousticModel(tying, _floats(arrays, "shape", (BANDS,)), tuple(streams), network, share, front_end, trust)


def _read_stream(arrays: Mapping[str, np.ndarray], prefix: str, states: int, front_end: FrontEnd) -> Mixtures:
    shape = codebooks, size, features = arrays[prefix + "means"].shape
    conditional = prefix + "slopes" in arrays
    features *= 1 + conditional
    stream = Mixtures(
        projection=_floats(arrays, prefix + "projection", (cepstra.WINDOW * front_end.width, features)),
        offset=_floats(arrays, prefix + "offset", (features,)),
        means=_floats(arrays, prefix + "means", shape),
        variances=_floats(arrays, prefix + "variances", shape),
        codebooks=_integers(arrays, prefix + "codebooks", (states,), codebooks),
        weights=_floats(arrays, prefix + "weights", (states, size)),
        exponent=float(_floats(arrays, prefix + "exponent", ())) if prefix + "exponent" in arrays else 1.0,
        slopes=_floats(arrays, prefix + "slopes", shape) if conditional else None,
    )
    _require(0 < stream.exponent <= 1, "an exponent is out of range")
    _require(stream.variances.min() > 0 and stream.weights.min() > 0, "a variance or weight is not positive")
    return stream


def _read_network(arrays: Mapping[str, np.ndarray], states: int, front_end: FrontEnd) -> Network:
    rows = _integers(arrays, "wiring", (len(arrays["wiring"]), len(Wiring._fields)), _LONGEST_CONTEXT)
    layers, shapes = [], [as_input(np.zeros(front_end.width)).shape]
    for number, wiring in enumerate(map(Wiring._make, rows.tolist())):
        (positions, channels), outputs = shapes[-1], len(arrays[f"layer{number}.bias"])
        fits = 0 < wiring.span <= positions and wiring.stride > 0 and len(wiring.offsets) == wiring.taps
        _require(fits, f"layer {number} does not fit its input")
        shapes.append(((positions - wiring.span) // wiring.stride + 1, outputs))
        _require(not wiring.bypassed or shapes[-3:-2] == shapes[-1:], f"layer {number} cannot be bypassed")
        weights = _floats(arrays, f"layer{number}.weights", (wiring.taps * wiring.span * channels, outputs))
        layers.append(Layer(wiring, weights, _floats(arrays, f"layer{number}.bias", (outputs,))))
    counts = _integers(arrays, "triphone_counts", TYING_SHAPE[:3], 2**31)
    network = Network(tuple(layers), _floats(arrays, "log_priors", (states,)), counts)
    _require(shapes[-1] == (1, states), "the network's outputs are not the states")
    contexts = network.before, network.after
    _require(cepstra.REACH <= min(contexts) <= max(contexts) <= _LONGEST_CONTEXT, "its context is out of range")
    return network


def _floats(arrays: Mapping[str, np.ndarray], name: str, shape: tuple[int, ...]) -> Floats:
    _require(arrays[name].dtype.kind == "f" and arrays[name].shape == shape, f"{name} has the wrong shape")
    array = arrays[name].astype(np.float32, order="C")
    _require(bool(np.abs(array).max() <= _LARGEST_VALUE), f"{name} is out of range")
    return array


def _integers(arrays: Mapping[str, np.ndarray], name: str, shape: tuple[int, ...], limit: int) -> Ints:
    array = arrays[name]
    _require(array.dtype.kind in "iu" and array.shape == shape, f"{name} has the wrong shape")
    _require(array.min() >= 0 and array.max() < limit, f"{name} is out of range")
    return array


def _require(condition: bool, fault: str) -> None:
    if not condition:
        raise ValueError(fault)
