"""PocketSphinx with its own models and default settings: a line of text for each 16 kHz mono file given."""

import sys

import pocketsphinx
import soundfile

if __name__ == "__main__":
    peer = pocketsphinx.Decoder(loglevel="FATAL")
    for name in sys.argv[1:]:
        pcm, rate = soundfile.read(name, dtype="int16")
        assert rate == 16_000 and pcm.ndim == 1, name
        peer.start_utt()
        peer.process_raw(pcm.tobytes(), full_utt=True)
        peer.end_utt()
        print(getattr(peer.hyp(), "hypstr", ""))
