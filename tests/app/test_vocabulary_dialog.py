import types

from PySide6.QtWidgets import QWidget

from app.window import vocabulary
from recognizer.profiles import Profile


def test_importing_a_list_shows_its_words_and_what_was_guessed(qtbot, tmp_path, monkeypatch):
    (tmp_path / "a.csv").write_text("eye phone,iPhone\n")
    monkeypatch.setattr(vocabulary, "file_to_open", lambda *_: tmp_path / "a.csv")
    profile = Profile.open("me", create=True)
    qtbot.addWidget(parent := QWidget())
    workspace = types.SimpleNamespace(
        profile=lambda: profile, profile_in_use=lambda: profile, reload=lambda urgent: None
    )
    dialog = vocabulary.VocabularyDialog(workspace, parent)
    dialog._import()
    qtbot.waitUntil(lambda: "spoken forms seem to come first" in dialog.status.text(), timeout=60_000)
    assert [word[:2] for word in profile.words()] == [("iPhone", "eye phone")] and dialog.table.rowCount() == 1
