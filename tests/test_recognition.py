import socket

import numpy as np
import pytest
import soundfile
import soxr

import recognizer
from recognizer import Recognizer, StarlingError
from recognizer.training.augmentation import coloured_noise, hum, typing
from tests.support.models import ARPA, DICTIONARY
from tests.support.speech import SENTENCE, finals, record, speak, spoken, text_in

NOISES = {
    "digital silence": lambda _, length: np.zeros(length),
    "a muted microphone": lambda random, length: random.integers(-1, 2, length) / 32768,
    "hiss": lambda random, length: random.normal(0, 0.01, length),
    "rumble": lambda random, length: 1e-1 * coloured_noise(random, length, 1.5),
    "hum": lambda random, length: 0.02 * hum(random, length),
    "typing": lambda random, length: 0.3 * (keys := typing(random, length)) / np.abs(keys).max(),
}


@pytest.mark.parametrize("search", ["astar", "sync"])
@pytest.mark.parametrize("preset", ["fast", "balanced", "accurate"])
def test_one_recording_gives_one_sentence_in_every_search_mode(tmp_path, search, preset):
    transcript = Recognizer(search=search, preset=preset, verbatim=True).transcribe(
        record(tmp_path / "a.wav", SENTENCE)
    )
    assert transcript.text == SENTENCE
    times = [time for word in transcript.words for time in (word.start, word.end)]
    assert (
        times == sorted(times) and 0.4 < times[0] < 0.8 and all(0 < word.confidence <= 1 for word in transcript.words)
    )


def test_mixtures_alone_can_be_chosen(tmp_path):
    assert "before the weather" in Recognizer(acoustic="mixtures").transcribe(record(tmp_path / "a.wav", SENTENCE)).text


@pytest.mark.parametrize("front_end", ["encoder", "filter-bank"])
def test_a_stream_shows_words_early_and_never_changes_settled_ones(front_end):
    stream = Recognizer(verbatim=True, front_end=front_end).stream(44_100)
    samples = soxr.resample(spoken(SENTENCE), 16_000, 44_100)
    updates = [update for block in np.array_split(samples, 150) for update in stream.feed(block)]
    assert [update.final for update in updates] == [False] * (len(updates) - 1) + [True] and len(updates) > 5
    assert updates[-1].text == updates[-2].text == SENTENCE and bool(updates[-2].settled) == (front_end != "encoder")
    assert all(SENTENCE.split()[: u.settled] == [word.word for word in u.words[: u.settled]] for u in updates)


def test_a_stream_ends_in_the_same_words_as_a_file_however_it_is_fed(tmp_path):
    texts = " and ".join([SENTENCE] * 7), "Can you call me on Monday?"
    listener, path = Recognizer(), record(tmp_path / "a.wav", *texts)
    stream, blocks = listener.stream(), np.array_split(soundfile.read(path, dtype="float32")[0], 37)
    updates = [update for block in blocks for update in stream.feed(block)] + stream.finish()
    assert tuple(word for update in updates if update.final for word in update.words) == listener.transcribe(path).words


def test_scratch_that_can_be_obeyed(tmp_path):
    path = record(tmp_path / "a.wav", "Thank you for the report.", "It was very late.", "scratch that", "It was good.")
    listener, expected = Recognizer(obey=True), ["Thank you for the report.", "It was good."]
    stream = listener.stream()
    assert listener.transcribe(path).text == " ".join(expected)
    assert [each.text for each in stream.feed(soundfile.read(path)[0]) + stream.finish()] == expected


def test_no_word_is_clipped_when_speech_fills_the_recording(engine):
    samples = speak(SENTENCE)
    loud = np.flatnonzero(np.abs(samples) > 0.01)
    assert text_in(finals(engine, samples[loud[0] : loud[-1]])) == SENTENCE


def test_period_is_a_word_or_a_mark_by_its_context(tmp_path):
    path = record(tmp_path / "a.wav", "we all need a period of rest period")
    assert Recognizer().transcribe(path).text == "We all need a period of rest."


@pytest.mark.parametrize("kind", NOISES)
def test_minutes_of_noise_give_no_text_and_do_no_harm(engine, kind):
    noise = NOISES[kind](np.random.default_rng(5), 2**21).astype(np.float32)
    assert text_in(finals(engine, np.r_[noise, spoken(SENTENCE)])) == SENTENCE


def test_another_language_model_and_dictionary_load(tmp_path):
    (tmp_path / "m.arpa").write_text(ARPA)
    (tmp_path / "d.dict").write_text(DICTIONARY)
    listener = Recognizer(language_model=tmp_path / "m.arpa", dictionary=tmp_path / "d.dict")
    assert listener.transcribe(record(tmp_path / "a.wav", "good evening")).text == "Good evening"


@pytest.mark.parametrize(
    ("misuse", "cause"),
    [
        (lambda: Recognizer("nobody"), "no profile named"),
        (lambda: Recognizer(search="beam"), "choose from"),
        (lambda: Recognizer(passes=3), "choose from 2, 1"),
        (lambda: Recognizer().stream(0), "sample rate"),
        (lambda: Recognizer().stream().feed(np.zeros((9, 2))), "mono"),
    ],
)
def test_misuse_names_its_cause(misuse, cause):
    with pytest.raises(StarlingError, match=cause):
        misuse()


def test_nothing_opens_a_socket(tmp_path, monkeypatch):
    monkeypatch.setattr(socket, "socket", lambda *_: pytest.fail("a socket was opened"))
    path = record(tmp_path / "a.wav", SENTENCE)
    assert len(recognizer.align(path, Recognizer().transcribe(path).text).words) == len(SENTENCE.split())
