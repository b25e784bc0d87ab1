import pytest

from recognizer import Word
from recognizer.language.english import Language
from recognizer.profiles.corrections import teach
from recognizer.profiles.documents import read_documents
from recognizer.profiles.loading import language_of, load_engine
from recognizer.profiles.profile import Profile
from recognizer.profiles.vocabulary import own_word
from tests.support.speech import finals, spoken, written_in


def correct(profile, name):
    return [word.written for word in teach(profile, [Word("ask", 0, 1), Word(name.lower(), 1, 2)], name, None)]


def test_words_and_corrections_are_written_with_no_compiling(engine, monkeypatch):
    monkeypatch.delattr(Language, "_compile")
    profile = Profile.open("me", create=True)
    profile.change_words([own_word("Marnavik")])
    correct(profile, "Jon")
    assert not language_of(profile).needs_compiling()
    taught, text = load_engine("me"), "I gave Jon the keys to Marnavik's house."
    assert written_in(finals(taught, spoken(text)), taught.forms) == text
    profile.learn_sentences([["many", "words"] * 6_000])
    assert language_of(profile).needs_compiling()


@pytest.mark.parametrize(
    ("name", "own"), [("Smyth", True), ("Jon", True), ("Gorsky", True), ("London", False), ("Monday", False)]
)
def test_a_corrected_name_becomes_an_own_word_if_it_would_be_missed_again(name, own):
    assert correct(Profile.open("me", create=True), name) == [name] * own


def test_a_document_offers_a_known_name_that_another_spelling_would_beat(tmp_path):
    (tmp_path / "a.txt").write_text("We met Kathryn in London on Monday.")
    assert [word.written for word in read_documents([tmp_path / "a.txt"])[1]] == ["Kathryn"]
