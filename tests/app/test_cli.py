import json
import os
import re

import pytest

from app.settings import save_settings
from tests.support.command import starling
from tests.support.speech import SENTENCE, record

WRITTEN = SENTENCE.capitalize() + "."


@pytest.fixture(scope="module")
def audio(tmp_path_factory, engine):
    path = record(tmp_path_factory.mktemp("cli") / "a.wav", SENTENCE)
    path.with_suffix(".txt").write_text(WRITTEN, "utf-16")
    return path


def test_json_has_the_promised_fields(audio):
    result = json.loads(starling("transcribe", "--format", "json", "--verbatim", audio).stdout)
    assert list(result) == ["file", "text", "words"] and (result["file"], result["text"]) == (str(audio), SENTENCE)
    assert list(result["words"][0]) == ["word", "start", "end", "confidence"]


@pytest.mark.parametrize(("kind", "start", "mark"), [("srt", "1\n", ","), ("vtt", "WEBVTT\n\n", r"\.")])
def test_subtitles(audio, kind, start, mark):
    clock, lines = rf"00:00:0\d{mark}\d\d\d", WRITTEN.replace(" before", "\nbefore")
    assert re.fullmatch(
        f"{start}{clock} --> {clock}\n{lines}\n\n", starling("transcribe", "--format", kind, audio).stdout
    )


@pytest.mark.parametrize("jobs", [1, 2])
def test_bad_files_get_a_line_each_and_the_others_are_transcribed(audio, tmp_path, jobs):
    (tmp_path / "empty.wav").touch()
    done = starling("transcribe", "--jobs", jobs, tmp_path / "missing.wav", audio, tmp_path / "empty.wav", tmp_path)
    assert done.returncode == 1 and done.stdout == WRITTEN + "\n"
    assert [line.split(": ")[1] for line in done.stderr.splitlines()] == [
        str(tmp_path / name) for name in ("missing.wav", "empty.wav", "")
    ]


def test_standard_input(audio):
    assert (
        starling("transcribe", "-", input=audio.read_bytes().decode("latin-1"), encoding="latin-1").stdout
        == WRITTEN + "\n"
    )


def test_align_gives_json_and_a_textgrid(audio):
    words = json.loads(starling("align", audio, audio.with_suffix(".txt")).stdout)["words"]
    assert [word["word"] for word in words] == WRITTEN[:-1].split()
    grid = starling("align", "--format", "textgrid", audio, audio.with_suffix(".txt")).stdout
    assert grid.startswith('File type = "ooTextFile"') and re.findall(r'text = "(\w+)"', grid) == WRITTEN[:-1].split()


def test_align_times_subtitles_afresh_and_keeps_their_cues_and_wording(audio, tmp_path):
    cues = ["ANN: We should [coughs] leave —", "before the “weather” gets any worse!"]
    text = f"1\n00:01:00,000 --> 00:01:02,000\n<i>{cues[0]}</i>\n\n2\n00:01:02,000 --> 00:01:04,000\n{cues[1]}\n"
    (tmp_path / "a.srt").write_text(text, "utf-8")
    done = starling("align", "--format", "vtt", audio, tmp_path / "a.srt", encoding="utf-8")
    assert re.findall(r"00:00:0\S+ --> .*\n(.*)\n\n", done.stdout) == cues and "warning" not in done.stderr


def test_redirected_output_is_utf_8_whatever_the_code_page(tmp_path):
    (tmp_path / "a.csv").write_text("Word;Sounds like;Notes\nŁódź™;woods;a city\n", "utf-16")
    windows = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = starling("words", "me", "--import", tmp_path / "a.csv", env=windows, encoding="utf-8")
    assert done.stdout == "Łódź™\twoods\tW UH D Z\n"


def test_lattices_and_n_best(audio):
    assert starling("lattice", audio).stdout.startswith("VERSION=1.0")
    assert json.loads(starling("lattice", "--n-best", 2, audio).stdout)["readings"][0]["text"] == SENTENCE


def test_the_profile_last_used_in_the_window_is_the_default(audio, tmp_path):
    assert starling("words", "me", "--add", "WEATHER™=weather").stdout.startswith("WEATHER™\tweather\tW EH DH ER")
    save_settings(profile="me")
    assert starling("profiles", "rename", "me", "you").returncode == 0
    assert "WEATHER™" in starling("transcribe", audio).stdout
    assert starling("transcribe", "--profile", "", audio).stdout == WRITTEN + "\n"
    assert starling("profiles").stdout == "you\t0.0 minutes recorded, own words: 1, the shipped model\n"


@pytest.mark.parametrize("display", [{}, {"DISPLAY": ":4093"}])
def test_with_no_display_it_shows_the_commands_that_need_none(display):
    done = starling(env={k: v for k, v in os.environ.items() if k not in ("DISPLAY", "QT_QPA_PLATFORM")} | display)
    assert done.returncode == 1 and "no display" in done.stderr and "starling transcribe" in done.stderr


def test_version():
    assert re.fullmatch(r"starling \d+\.\d+\.\d+\n", starling("--version").stdout)
