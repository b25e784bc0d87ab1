import pytest

from recognizer import StarlingError
from recognizer.language.dictionary import parse_dictionary
from recognizer.language.phones import parse_phones

VARIETIES = {
    "cmu": ";;; words\nGOOD  G UH1 D\nGOOD(1)  G IH0 D # rare\n",
    "montreal": "<unk>\t0.99\tspn\ngood\t0.99\t0.1\t1.0\t1.0\tG UH1 D\ngood\t1e-2\t0.1\t1.0\t1.0\tG IH0 D",
    "kaldi": "!SIL SIL\n<SPOKEN_NOISE> SPN\n[noise] NSN\ngood G UH D\ngood G IH D\n",
    "kaldi with places": "<eps> 1.0 SIL_S\ngood 1.0 G_B UH1_I D_E\ngood 0.5 G_B IH0_I D_E\n",
    "htk": "## made by hand\n</s> [] sil\nGOOD [GOOD] g uh d sp\nGOOD [GOOD] 0.2 g ih d sil\n",
    "sphinx": "<s> SIL\n++UM++ +UM+\ngood\tG UH D\ngood(2)\tG IH D\n",
}


@pytest.mark.parametrize("variety", VARIETIES)
def test_every_variety_gives_the_same_words(variety):
    assert parse_dictionary(VARIETIES[variety], "d") == {"good": [parse_phones("G UH D"), parse_phones("G IH D")]}


def test_a_word_before_a_tab_may_hold_a_space():
    assert parse_dictionary("a lot\tAH L AA T", "d") == {"a lot": [parse_phones("AH L AA T")]}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("good G UH D\nbad B QQ D", "line 2: QQ is not a phone"),
        ("good 0.5", "line 1"),
        ("good\t0.99\tɡ ʊ d", "International Phonetic Alphabet"),
        ('<?xml version="1.0"?>\n<lexicon/>', "an XML lexicon"),
        ('("good" nil (((g uh d) 1)))', "Festival"),
        ('{"good": "G UH D"}', "JSON"),
    ],
)
def test_what_cannot_be_read_is_named(text, cause):
    with pytest.raises(StarlingError, match=cause):
        parse_dictionary(text, "d")
