import contextlib
import errno
import os
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from recognizer import StarlingError
from recognizer.profiles import archive
from recognizer.profiles.archive import export_profile, import_profile
from recognizer.profiles.documents import read_documents
from recognizer.profiles.profile import SEED, Profile, delete_profile, folder_for, profile_names, profiles_folder
from recognizer.profiles.takes import DICTATION, PROMPT
from recognizer.profiles.vocabulary import format_word_list, own_word, parse_word_list
from tests.support.speech import quiet
from tests.support.tiny_model import tiny_model


@pytest.fixture
def profile():
    made = Profile.open("Zoë", create=True)
    made.add_take(quiet(1), "Hello.", ["hello"], PROMPT)
    made.change_words([own_word("iPhone", "eye phone")])
    made.learn_sentences([["hello", "there"]])
    made.install(tiny_model())
    return made


def contents(profile):
    return {path.relative_to(profile.folder): path.read_bytes() for path in profile.folder.rglob("*.*")}


def test_a_profile_is_renamed_exported_imported_and_deleted(profile, tmp_path):
    before = contents(profile)
    export_profile(profile.rename("Zoe B"), tmp_path / "p.zip")
    assert contents(import_profile(tmp_path / "p.zip", "copy")) == before
    with pytest.raises(StarlingError, match="already"):
        import_profile(tmp_path / "p.zip", "copy")
    delete_profile("Zoe B")
    assert profile_names() == ["copy"]


def test_rolling_back_goes_to_the_model_before_and_then_to_the_seed(profile):
    profile.install(tiny_model(1))
    profile.roll_back()
    assert (profile.model().streams[0].means == tiny_model().streams[0].means).all()
    profile.roll_back()
    assert profile.model_number() == SEED and len(profile.takes()) == 1


def test_only_kept_dictation_is_erased(profile):
    profile.add_take(quiet(2), "secret", ["secret"], DICTATION)
    assert profile.erase_dictation() == 1
    assert [take.text for take in profile.takes()] == ["Hello."] and len(list(profile.folder.glob("*/*.flac"))) == 1


def test_nobody_else_can_read_a_profile(profile):
    assert not any(path.stat().st_mode & 0o077 for path in (profiles_folder(), *profiles_folder().rglob("*")))


def test_a_full_disk_changes_nothing(profile, monkeypatch):
    def full(handle):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = contents(profile)
    monkeypatch.setattr(os, "fsync", full)
    for change in lambda: profile.install(tiny_model(1)), lambda: profile.change_words([own_word("cat")]):
        with pytest.raises(StarlingError, match="No space"):
            change()
    assert contents(profile) == before


@pytest.mark.parametrize(("manifest", "cause"), [('{"format": 2}', "newer"), ('{"format": 1', "damaged")])
def test_a_newer_or_damaged_profile_is_named_and_left_alone(profile, manifest, cause):
    (profile.folder / "profile.json").write_text(manifest)
    before = contents(profile)
    for use in lambda: Profile.open("Zoë", create=True), lambda: profile.install(tiny_model(1)):
        with pytest.raises(StarlingError, match=f"Zoë.*{cause}"):
            use()
    assert contents(profile) == before


@pytest.mark.parametrize("member", ["../escape", "/tmp/escape", "models/../../escape.npz", "run.py", "models/9.npz"])
def test_an_archive_with_a_foreign_or_damaged_member_leaves_nothing(profile, tmp_path, home, member):
    export_profile(profile, tmp_path / "p.zip")
    with zipfile.ZipFile(tmp_path / "p.zip", "a") as file:
        file.writestr(member, "x")
    before = set(home.rglob("*"))
    with pytest.raises(StarlingError, match=r"p\.zip"):
        import_profile(tmp_path / "p.zip", "copy")
    assert set(home.rglob("*")) == before


def test_an_oversized_archive_is_refused(profile, tmp_path, monkeypatch):
    export_profile(profile, tmp_path / "p.zip")
    monkeypatch.setattr(archive, "MOST_BYTES", 1000)
    with pytest.raises(StarlingError, match="too large"):
        import_profile(tmp_path / "p.zip", "copy")


@given(st.text("ab./\\: \0\n~-", max_size=6))
def test_no_name_leads_outside_the_profiles_folder(name):
    with contextlib.suppress(StarlingError):
        assert folder_for(name).resolve().parent == profiles_folder().resolve()


@given(st.text("ab é\\nt\n\t<&", min_size=1, max_size=12).filter(str.strip))
def test_any_snippet_survives_a_word_list(written):
    word = own_word(written, "my snippet")
    assert parse_word_list(format_word_list([word]), "list") == [word]


@given(st.lists(st.sampled_from(["cat", "\t", "\t", "\n", "K AE T", ",", " ", "9", "?", "猫", "SIL"])).map("".join))
def test_any_word_list_gives_sayable_words_or_is_refused(text):
    with contextlib.suppress(StarlingError):
        assert all(word.written and word.spoken and all(word.pronunciations) for word in parse_word_list(text, "list"))


def test_documents_offer_their_new_words_with_their_capitals(tmp_path):
    (tmp_path / "a.md").write_text("# Notes\n\nWe met **Zorblat** at the [shop](https://example.org). It was good.")
    sentences, words = read_documents([tmp_path / "a.md"])
    assert ["we", "met", "zorblat", "at", "the", "shop"] in sentences
    assert [word.written for word in words] == ["Zorblat"]
