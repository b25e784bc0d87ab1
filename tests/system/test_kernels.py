import os
import subprocess
import sys

from tests.support.command import ROOT


def run(*arguments, **environment):
    return subprocess.run(
        [sys.executable, *arguments], cwd=ROOT, env=os.environ | environment, capture_output=True, text=True
    )


def test_a_damaged_or_unwritable_kernel_cache_does_no_harm(tmp_path):
    code = "from recognizer.acoustic.topology import duration_limits as f; print(f(1, 2), len(f.stats.cache_hits))"

    def result(cache=tmp_path):
        return run("-c", code, STARLING_CACHE=str(cache)).stdout.strip()

    assert [result(), result()] == ["(2, 24) 0", "(2, 24) 1"]
    for suffix in "nbc", "nbi":
        (path,) = tmp_path.rglob(f"*.{suffix}")
        path.write_bytes(path.read_bytes()[:40])
        assert [result(), result()] == ["(2, 24) 0", "(2, 24) 1"]
    assert result(cache=path / "beneath a file") == "(2, 24) 0"


def test_the_searches_stay_within_their_arrays():
    done = run("-m", "pytest", "-q", "tests/search", "-k", "limit or survives or no_frames", NUMBA_BOUNDSCHECK="1")
    assert done.returncode == 0, done.stdout
