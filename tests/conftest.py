import os

import pytest
from hypothesis import settings

from recognizer.profiles.loading import load_engine

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=120, database=None)
settings.load_profile("seeded")
os.environ.pop("WAYLAND_DISPLAY", None)


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    path = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("STARLING_HOME", str(path))
    return path


@pytest.fixture(scope="session")
def engine():
    return load_engine()
