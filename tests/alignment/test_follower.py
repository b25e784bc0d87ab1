import numpy as np
import pytest
import soundfile

from app.wizard.prompts import shipped_prompts
from recognizer import AudioWarning, StarlingError, align
from recognizer.acoustic.topology import SILENCE_STATE, monophone_tying
from recognizer.alignment.script import Script
from recognizer.alignment.script_graph import build_script_graph
from recognizer.alignment.viterbi import ONE_WINDOW, align_scores, frame_states
from recognizer.alignment.viterbi import align as align_frames
from recognizer.language.phones import SILENCE
from recognizer.readings import reading_of
from tests.support.speech import SENTENCE, record, speak, spoken

LINES = shipped_prompts()[:16]


def test_sliding_and_semi_relaxed_alignment_agree_with_one_window(engine):
    script, tying = Script(" ".join(LINES[:4])), engine.model.tying
    graph, scores = script.graph(0, len(script)), engine.model.scores(spoken(*LINES[:4]))
    whole = align_scores(graph, tying, scores)
    for how in {}, {"previous": whole}, {"previous": whole, "options": ONE_WINDOW}:
        other = align_frames(graph, tying, lambda a, b, states: scores[a:b, states], len(scores), **how)
        assert np.isin(whole["start"][whole["phone"] > 0], other["start"]).mean() > 0.98


def test_a_reader_who_adds_skips_and_repeats_is_followed(tmp_path):
    read = [
        "this is a recording made at home on a rainy day in the spring",
        *LINES[:4],
        *LINES[8:12],
        LINES[11],
        *LINES[12:],
    ]
    with pytest.warns(AudioWarning) as warned:
        words = align(record(tmp_path / "a.wav", *read), "\n".join(LINES)).words
    starts = 0.4 + np.cumsum([0] + [len(speak(line)) / 16_000 + 1 for line in read])
    for line, start in zip(read[1:], starts[1:], strict=False):
        assert any(word.word == line.split()[0] and abs(word.start - start) < 0.4 for word in words), line
    report = " ".join(str(each.message) for each in warned)
    assert 'not heard: "My brother is learning' in report and "not in the text: the speech from 0.0 s" in report
    assert not {"cello", "library", "Thursday", "cardboard"} & {word.word for word in words}


def test_text_is_taken_as_people_have_it(tmp_path):
    said = "chapter two. mister snarfle paid twenty five dollars on the third of may, nineteen eighty four. wonderful"
    text = "CHAPTER II\n\n“Mr. Snarfle paid $25 on the 3rd of May, 1984.” Won-\nderful!"
    assert (
        align(record(tmp_path / "a.wav", said), text).text
        == "CHAPTER II\n\n“Mr. Snarfle paid $25 on the 3rd of May, 1984.” Wonderful!"
    )


def test_speech_that_is_not_the_text_is_refused(tmp_path):
    soundfile.write(tmp_path / "silence.wav", np.zeros(80_000), 16_000)
    for audio in record(tmp_path / "a.wav", *LINES[:2]), tmp_path / "silence.wav":
        with pytest.raises(StarlingError, match="does not match its text"):
            align(audio, " ".join(LINES[5:7]))


@pytest.mark.parametrize(
    "said",
    [
        "we should leave before",
        "we should stay at home until the weather gets any worse",
        SENTENCE + " than it was this morning",
    ],
)
def test_a_misread_take_is_not_accepted(engine, said):
    assert reading_of(spoken(SENTENCE), SENTENCE, engine) == SENTENCE.split()
    assert reading_of(spoken(said), SENTENCE, engine) == []


@pytest.mark.parametrize("pause", [0, 2, 9, 22, 23, 31, 50])
def test_a_closing_pause_of_any_length_is_left_out_of_the_last_phone(pause):
    tying = monophone_tying()
    states = np.repeat([*tying[SILENCE, 5, SILENCE], SILENCE_STATE], [3, 3, pause])
    scores = np.where(np.arange(tying.max() + 1) == states[:, None], 0, -1).astype(np.float32)
    assert (
        frame_states(align_scores(build_script_graph([[bytes([5])]]), tying, scores), tying).tolist() == states.tolist()
    )
