"""A microphone as 16 kHz mono samples. It is opened again by itself if it is unplugged and comes back."""

import contextlib
import queue
import threading
import time
from collections.abc import Callable
from typing import Any, Self

import numpy as np
import soxr

from recognizer import StarlingError
from recognizer.signal import Downmixer, finite
from recognizer.units import SAMPLE_RATE, Floats, Seconds

BEHIND: Seconds = 1.5  # a backlog at which the search should hurry
BACK = "the microphone is back"

# Short blocks show words sooner; long ones wake the processor less.
SHORT_BLOCK: Seconds = 0.04
LONG_BLOCK: Seconds = 0.1

_LATENCY: Seconds = 0.08  # at least
_WAIT: Seconds = 0.2
_STALLED: Seconds = 3.0  # without a block, after which the device is taken to be gone
_RETRY: Seconds = 1.0
_ALL_ZEROS: Seconds = 3.0
_NONE_FOUND = "no microphone was found; plug one in, or open a recording"
_NO_SYSTEM = "the sound system does not answer"
_ZEROS_ADVICE = "the microphone gives only silence; it may be muted, or Starling may lack permission to use it"

_portaudio = threading.RLock()  # its list of devices is global, and is rebuilt to find new ones
_open_streams: set[Any] = set()


def sound_system(refresh: bool = False) -> Any:
    try:
        import sounddevice
    except OSError:
        raise StarlingError("the microphone needs PortAudio (on Debian: apt install libportaudio2)") from None
    except Exception as error:  # importing starts PortAudio, and a failed import leaves no name for its error
        raise StarlingError(f"{_NO_SYSTEM} ({error})") from None
    with _portaudio:
        if refresh and not _open_streams:
            with contextlib.suppress(sounddevice.PortAudioError):  # it is already stopped if its last start failed
                sounddevice.stop()
                sounddevice._terminate()
            try:
                sounddevice._initialize()
            except sounddevice.PortAudioError as error:
                raise StarlingError(f"{_NO_SYSTEM} ({error})") from None
    return sounddevice


def _inputs(system: Any) -> list[dict[str, Any]]:
    try:
        return [device for device in system.query_devices() if device["max_input_channels"]]
    except system.PortAudioError as error:
        raise StarlingError(f"{_NO_SYSTEM} ({error})") from None


def device_names() -> list[str]:
    with _portaudio:
        return list(dict.fromkeys(device["name"] for device in _inputs(sound_system(refresh=True))))


def require_a_microphone(name: str = "") -> None:
    if not (names := device_names()):
        raise StarlingError(_NONE_FOUND)
    if not any(name.casefold() in each.casefold() for each in names):
        raise StarlingError(f"the microphone {name!r} is not plugged in; plug it in, or choose another")


def play(samples: Floats) -> None:
    """Start playing 16 kHz samples, in place of any that are still playing."""
    system = sound_system()
    try:
        with _portaudio:
            rate = system.query_devices(kind="output")["default_samplerate"]
            peak = max(float(np.abs(samples).max(initial=0)), 1e-3)
            system.play(soxr.resample(samples * np.float32(0.5 / peak), SAMPLE_RATE, rate), rate)
    except (system.PortAudioError, ValueError):
        raise StarlingError("there is no loudspeaker to play on") from None


class Microphone:
    """Entering raises StarlingError if it cannot be opened. Later trouble is told to `notify`."""

    def __init__(self, name: str, notify: Callable[[str], None], block: Seconds = SHORT_BLOCK) -> None:
        self.level = 0.0  # the latest peak, as a share of full scale
        self.overflows = 0  # times that the system dropped audio before it reached us
        self._name, self._notify, self._block = name, notify, block
        self._blocks: queue.SimpleQueue[Floats] = queue.SimpleQueue()
        self._stream: Any = None
        self._zeros: Seconds = 0.0

    def __enter__(self) -> Self:
        try:
            self._open(refresh=False)
        except StarlingError:
            self._open(refresh=True)
        return self

    def __exit__(self, *failure: object) -> None:
        self._close()
        del self._resampler  # soxr complains of any that outlives the program

    @property
    def backlog(self) -> Seconds:
        return self._blocks.qsize() * self._block

    def read(self) -> Floats | None:
        """Wait briefly for samples. None means that the device is away, so any utterance is over."""
        try:
            blocks = [self._blocks.get(timeout=_WAIT)]
        except queue.Empty:
            return self._watch_for_trouble()
        return self._convert(blocks + self._waiting(round(1 / self._block)))

    def drain(self, tail: Seconds = 0.0) -> Floats:
        """Everything not yet read, after waiting for the `tail` that is still on its way through the system."""
        time.sleep(tail)
        return self._convert(self._waiting(self._blocks.qsize()), last=True)

    def _waiting(self, most: int) -> list[Floats]:
        return [self._blocks.get() for _ in range(min(most, self._blocks.qsize()))]

    def _convert(self, blocks: list[Floats], last: bool = False) -> Floats:
        samples = self._downmix(finite(np.concatenate(blocks))) if blocks else np.empty(0, np.float32)
        self.level = float(np.abs(samples).max(initial=0))
        before, self._zeros = self._zeros, -np.inf if self.level else self._zeros + len(blocks) * self._block
        if before < _ALL_ZEROS <= self._zeros:
            self._notify(_ZEROS_ADVICE)
        return self._resampler.resample_chunk(np.ascontiguousarray(samples), last)

    def _copy(self, block: Floats, length: int, times: Any, status: Any) -> None:
        self.overflows += bool(status.input_overflow)
        self._last_block = time.monotonic()
        self._blocks.put(block.copy())

    def _watch_for_trouble(self) -> Floats | None:
        quiet_for = time.monotonic() - self._last_block
        if self._stream and self._stream.active and quiet_for < _STALLED:
            return np.empty(0, np.float32)
        if self._stream:
            self._close()
            self._notify("the microphone has gone; what you said is kept, and listening resumes when it is back")
        elif quiet_for > _RETRY:
            self._last_block = time.monotonic()
            with contextlib.suppress(StarlingError):
                self._open(refresh=True)
                self._notify(BACK)
        return None

    def _open(self, refresh: bool) -> None:
        with _portaudio:
            system = sound_system(refresh)
            device = self._find(system)
            # Its own rate, since many refuse 16 kHz; two channels, since the voice may be on either.
            rate, channels = device["default_samplerate"], min(2, device["max_input_channels"])
            self._resampler, self._downmix = soxr.ResampleStream(rate, SAMPLE_RATE, 1), Downmixer()
            self._last_block, self._zeros = time.monotonic(), 0.0
            try:
                self._stream = system.InputStream(
                    rate,
                    round(self._block * rate),
                    device["index"],
                    channels,
                    "float32",
                    max(_LATENCY, self._block),
                    callback=self._copy,
                )
                _open_streams.add(self._stream)
                self._stream.start()
            except system.PortAudioError as error:
                self._close()
                raise StarlingError(f"the microphone {device['name']!r} cannot be opened ({error.args[0]})") from None

    def _find(self, system: Any) -> dict[str, Any]:
        inputs = _inputs(system)
        if not inputs:
            raise StarlingError(_NONE_FOUND)
        if not self._name:
            return next((device for device in inputs if device["index"] == system.default.device[0]), inputs[0])
        named = [device for device in inputs if self._name.casefold() in device["name"].casefold()]
        if not named:
            there = ", ".join(device["name"] for device in inputs)
            raise StarlingError(f"there is no microphone named {self._name!r} (there are: {there})")
        return min(named, key=lambda device: len(device["name"]))

    def _close(self) -> None:
        with _portaudio:
            stream, self._stream, self.level = self._stream, None, 0.0
            if stream:
                _open_streams.discard(stream)
                stream.close(ignore_errors=True)
