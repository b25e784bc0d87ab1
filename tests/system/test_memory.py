import re
import sys
from pathlib import Path

import numba
import pytest

from recognizer.system.memory import release_compiler


def megabytes_of_files():
    return int(re.search(r"RssFile:\s+(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux is asked to take the pages back")
def test_the_compiler_leaves_memory_and_still_compiles_afterwards():
    double, before = numba.njit("int64(int64)")(lambda n: 2 * n), megabytes_of_files()
    release_compiler()
    assert megabytes_of_files() < before - 5
    assert (double(4), numba.njit(lambda n: n + 1)(4)) == (8, 5)
