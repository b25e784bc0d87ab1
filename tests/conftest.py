import os

import pytest
from hypothesis import settings

from recognizer.profiles.loading import load_engine

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=120, database=None)
settings.load_profile("seeded")
os.environ.pop("WAYLAND_DISPLAY", None)


# What decodes little or no speech, opens no window and starts no program.
QUICK = (
    "acoustic/", "files/", "language/", "moonshine/", "lattice/", "search/test_astar", "second_pass/test_terms",
    "signal/test_containers", "signal/test_front_end", "text/", "training/", "app/test_subtitles", "app/test_typist",
    "profiles/test_word_lists", "pipeline/test_punctuation", "promises/test_interface",
)  # fmt: skip


def pytest_collection_modifyitems(items):
    for item in items:
        if item.nodeid.removeprefix("tests/").startswith(QUICK):
            item.add_marker(pytest.mark.quick)


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    path = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("STARLING_HOME", str(path))
    return path


@pytest.fixture(scope="session")
def engine():
    return load_engine()
