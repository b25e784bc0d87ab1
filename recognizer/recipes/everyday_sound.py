"""What everyday recordings suffer besides noise and rooms: haste, codecs, few bits, noise suppression and coughs."""

import io
from fractions import Fraction

import av
import numpy as np
import soundfile
import soxr

from recognizer.acoustic.topology import SILENCE_STATE
from recognizer.training.augmentation import Augmenter, coloured_noise, stretch_states
from recognizer.units import FRAME_RATE, SAMPLE_RATE, SAMPLES_PER_FRAME, Floats, Ints

# The share of utterances that get each treatment.
_UNTOUCHED, _HASTY, _COUGHING, _SUPPRESSED, _CODED, _EIGHT_BIT, _MUSIC_ONLY = 0.12, 0.35, 0.12, 0.2, 0.2, 0.05, 0.01
_TEMPO = (1.08, 1.38)
_SUPPRESSOR_HOP = 256  # samples


def hastened(samples: Floats, tempo: float) -> Floats:
    """Faster, at the same pitch."""
    graph = av.filter.Graph()
    source = graph.add_abuffer(format="flt", sample_rate=SAMPLE_RATE, layout="mono", time_base=Fraction(1, SAMPLE_RATE))
    graph.link_nodes(source, graph.add("atempo", f"{tempo:.4f}"), graph.add("abuffersink")).configure()
    frame = av.AudioFrame.from_ndarray(np.pad(samples, (0, 4096)).astype(np.float32)[None], "flt", "mono")
    frame.sample_rate = SAMPLE_RATE
    graph.push(frame)
    graph.push(None)
    pieces = []
    while True:
        try:
            pieces.append(graph.pull().to_ndarray()[0])
        except EOFError:
            return np.concatenate(pieces)[: round(len(samples) / tempo)]


def suppressed(samples: Floats, strength: float, floor: float) -> Floats:
    """Spectral subtraction, which leaves the holes and warbles that a phone's noise suppression does."""
    hop, taper = _SUPPRESSOR_HOP, np.sin(np.pi * (np.arange(2 * _SUPPRESSOR_HOP) + 0.5) / (2 * _SUPPRESSOR_HOP))
    halves = np.pad(samples, (hop, hop + -len(samples) % hop)).reshape(-1, hop)
    spectra = np.fft.rfft(np.hstack([halves[:-1], halves[1:]]) * taper)
    power = np.abs(spectra) ** 2 + 1e-12
    gains = np.maximum(1 - strength * np.quantile(power, 0.3, axis=0) / power, floor)
    windows = np.fft.irfft(spectra * gains) * taper
    return (windows[:-1, hop:] + windows[1:, :hop]).ravel()[: len(samples)]


def coded(random: np.random.Generator, samples: Floats) -> Floats:
    """Through MP3 or Vorbis at a low rate, or a telephone's codec."""
    kind, subtype, rate = (
        ("MP3", "MPEG_LAYER_III", SAMPLE_RATE), ("MP3", "MPEG_LAYER_III", SAMPLE_RATE), ("OGG", "VORBIS", SAMPLE_RATE),
        ("WAV", "GSM610", 8000),
    )[random.integers(4)]  # fmt: skip
    level = None if kind == "WAV" else random.uniform(0.75, 0.98)
    file = io.BytesIO()
    sent = soxr.resample(0.7 * samples / np.abs(samples).max(), SAMPLE_RATE, rate)
    soundfile.write(file, sent, rate, subtype, format=kind, compression_level=level)
    file.seek(0)
    received = soxr.resample(soundfile.read(file, dtype="float32")[0], rate, SAMPLE_RATE)
    return np.pad(received, (0, max(0, len(samples) - len(received))))[: len(samples)]


def breath_or_cough(random: np.random.Generator) -> Floats:
    """Up to a second, of about unit loudness: a slow swell of hiss, or bursts that die away."""
    length = int(random.integers(15, FRAME_RATE)) * SAMPLES_PER_FRAME
    time, noise = np.linspace(0, 1, length), coloured_noise(random, length, random.uniform(-0.3, 1.6))
    if random.uniform() < 0.5:
        return noise / noise.std() * np.sin(np.pi * time) ** 2 * 10 ** random.uniform(-1.5, -0.4)
    since = time * random.integers(1, 4) % 1
    rasp = 1 + random.uniform(0, 1) * np.sin(2 * np.pi * random.uniform(80, 300) * np.arange(length) / SAMPLE_RATE)
    return noise / noise.std() * rasp * np.minimum(since * 30, 1) * np.exp(-since * random.uniform(4, 8)) * 3


def music(random: np.random.Generator, length: int) -> Floats:
    """A few voices of plucked or held notes."""
    time, sound = np.arange(length) / SAMPLE_RATE, np.zeros(length)
    for _ in range(random.integers(1, 5)):
        beat, within = np.divmod(time, random.uniform(0.15, 0.9))
        pitch = 110 * 2 ** (random.integers(0, 30, int(beat[-1]) + 1)[beat.astype(int)] / 12)
        phase = 2 * np.pi * np.cumsum(pitch) / SAMPLE_RATE
        tone = sum(random.uniform() / n * np.sin(n * phase) for n in range(1, 9))
        sound += tone * np.exp(-within * random.uniform(0, 8))
    return sound


class EverydayAugmenter:
    """Draws a new version of an utterance each time it is called."""

    def __init__(self, random: np.random.Generator, rooms: Augmenter) -> None:
        self._random, self._rooms = random, rooms

    def __call__(self, samples: Floats, states: Ints) -> tuple[Floats, Ints]:
        """The altered samples, and the state of each of their frames."""
        random = self._random
        if self._happens(_UNTOUCHED):
            return samples, states
        if self._happens(_HASTY):
            samples = hastened(samples, random.uniform(*_TEMPO))
            states = stretch_states(states, len(samples) // SAMPLES_PER_FRAME)
        samples = samples[: len(states) * SAMPLES_PER_FRAME]
        if self._happens(_COUGHING):
            sound = breath_or_cough(random) * samples.std()
            at = random.choice([0, len(states)])
            samples = np.insert(samples, at * SAMPLES_PER_FRAME, sound)
            states = np.insert(states, at, np.full(len(sound) // SAMPLES_PER_FRAME, SILENCE_STATE))
        if self._happens(_MUSIC_ONLY):
            states = np.full(min(len(states), 5 * FRAME_RATE), SILENCE_STATE)
            samples = music(random, len(states) * SAMPLES_PER_FRAME)
        samples, states = self._rooms.alter(samples.astype(np.float32), states)
        if self._happens(_SUPPRESSED):
            samples = suppressed(samples, random.uniform(2, 8), 10 ** random.uniform(-2.5, -0.8))
        if self._happens(_CODED):
            samples = coded(random, samples)
        if self._happens(_EIGHT_BIT):
            samples = np.round(samples / np.abs(samples).max() * random.uniform(20, 127))
        return samples.astype(np.float32), states

    def _happens(self, share: float) -> bool:
        return self._random.uniform() < share
