import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from recognizer import StarlingError
from recognizer.files.text_files import decode_text
from recognizer.text.spoken import spoken_sentences, tokenise

TEXT = "“It’s a café,” she said.\n\nThen – nothing.\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp1250"])
def test_every_encoding_reads_the_same(encoding, line_end):
    assert decode_text(TEXT.replace("\n", line_end).encode(encoding), "a") == TEXT


def test_a_stray_byte_and_colour_codes_spoil_nothing_else():
    assert decode_text("Zoë’s ".encode() + b"\x1b[1;31mcaf\xe9\x1b[0m", "a") == "Zoë’s café"


@given(st.binary(max_size=80))
def test_any_bytes_are_text_or_are_refused(data):
    with contextlib.suppress(StarlingError):
        assert not {"\r", "\0"} & set(decode_text(data, "a"))


@pytest.mark.parametrize(
    ("text", "spoken"),
    [
        ("Dr. Lee paid $3.50.", "doctor lee paid three dollars and fifty cents"),
        ("In 1984, 40% left", "in nineteen eighty four forty percent left"),
        ("the 21st of the 1960s", "the twenty first of the nineteen sixties"),
        ("a won-\nderful well-known day", "a wonderful well known day"),
    ],
)
def test_written_text_has_a_likeliest_reading(text, spoken):
    assert spoken_sentences(text) == [spoken.split()]


@given(st.text(max_size=30) | st.text("0123456789.,:/$£%-' stIVX\n", max_size=40))
def test_every_token_of_any_text_has_a_reading(text):
    assert all(token.written and token.readings for token in tokenise(text))
