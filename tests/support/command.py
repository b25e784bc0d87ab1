"""Runs `starling` as a user would."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
STARLING = [sys.executable, "-m", "app"]


def starling(*arguments, **how):
    done = subprocess.run([*STARLING, *map(str, arguments)], capture_output=True, text=True, cwd=ROOT, **how)
    assert "Traceback" not in done.stderr, done.stderr
    return done
