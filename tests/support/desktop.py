"""A private X display, and a private sound server whose microphone hears what is played."""

import os
import subprocess
import tempfile
from contextlib import contextmanager

import soundfile

from tests.support.command import ROOT

VIRTUAL_MIC = ROOT.parent / "shared" / "tools" / "virtual-mic"


@contextmanager
def x_display():
    """Gives its name."""
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1500x1050x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            yield f":{server.stdout.readline().strip()}"
        finally:
            server.terminate()


@contextmanager
def sound_server():
    """Gives a function that starts to play samples into the microphone, and returns the player."""
    command = [VIRTUAL_MIC, "bash", "-c", "echo $PULSE_SERVER; read -r _"]
    with (
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as server,
        tempfile.TemporaryDirectory() as folder,
    ):
        os.environ["PULSE_SERVER"], players = server.stdout.readline().strip(), []

        def play(samples):
            soundfile.write(path := f"{folder}/{len(players)}.wav", samples, 16_000)
            players.append(subprocess.Popen(["paplay", "--latency-msec=30", path]))
            return players[-1]

        try:
            yield play
        finally:
            for player in players:
                player.kill()
                player.wait()
            del os.environ["PULSE_SERVER"]
            server.communicate("\n")
