import numpy as np
import pytest

from recognizer.signal.endpointer import LONGEST, Endpointer
from recognizer.signal.normalisation import frames_of
from recognizer.signal.quality import microphone_faults
from recognizer.signal.spectra import BANDS, FilterBank, spectra_of
from tests.support.speech import SENTENCE, quiet, speak, spoken


def test_spectra_do_not_depend_on_how_the_samples_are_cut_up():
    bank, samples = FilterBank(), spoken(SENTENCE)
    pieces = [bank.feed(piece) for piece in np.array_split(samples, 397)]
    assert np.concatenate(pieces) == pytest.approx(spectra_of(samples), abs=1e-2)


def test_frames_do_not_depend_on_gain_or_offset():
    samples, shape = spoken(SENTENCE), np.zeros(BANDS)
    expected = frames_of(spectra_of(samples), shape)
    assert frames_of(spectra_of(20 * samples + 0.1), shape) == pytest.approx(expected, abs=0.05)


def test_an_utterance_has_pre_roll_and_a_tail():
    speech = speak(SENTENCE)
    piece, end = Endpointer().feed(spectra_of(np.pad(speech, 48_000) + quiet(6 + len(speech) / 16_000)))
    assert piece.pausing and not piece.last and end.last and not len(end.spectra)
    assert (
        240 < piece.start < 300 and 300 + len(speech) / 160 < piece.start + len(piece.spectra) < 400 + len(speech) / 160
    )


def test_speech_without_pauses_is_cut_into_bounded_utterances():
    spectra = np.tile(np.repeat([0.0, 5, 5, 5, 5], 3), 1000)[:, None] * np.ones(BANDS, np.float32)
    lengths = [len(piece.spectra) for piece in Endpointer().feed(spectra)]
    assert sum(lengths) == len(spectra) and max(lengths) <= 100 * (LONGEST + 1)


@pytest.mark.parametrize(
    ("spoil", "advice"),
    [
        (lambda samples: 0 * samples, "nothing was heard"),
        (lambda samples: (12 * samples).clip(-1, 1), "too loud"),
        (lambda samples: samples + 300 * quiet(len(samples) / 16_000), "noise"),
    ],
)
def test_the_microphone_check_names_each_fault(spoil, advice):
    assert microphone_faults(spoken(SENTENCE)) == []
    assert advice in " ".join(microphone_faults(spoil(spoken(SENTENCE))))
