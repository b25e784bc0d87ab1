"""Audio files to samples: libsndfile for the formats that it knows, and FFmpeg's libraries for the rest."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, BinaryIO

import numpy as np
import soundfile

from recognizer.errors import StarlingError
from recognizer.units import Floats, Seconds

_BLOCK: Seconds = 2.0
_LENGTH_TOLERANCE: Seconds = 0.3  # encoders pad, and headers round
_UNKNOWN_LENGTHS = 0x7F000000  # a streamed header's stand-in for the length is at least this
# Only real containers: a playlist would have FFmpeg open other files, or the network.
_CONTAINERS = "mov,matroska,mp3,aac,ogg,wav,w64,flac,aiff,caf,asf,amr,avi,mpegts,wv,au"


@dataclass
class Decoded:
    rate: int
    blocks: Iterator[Floats] = field(init=False)  # each [sample, channel]
    cut_short: bool = False  # known once the blocks have been read


def decode_audio(file: BinaryIO, name: str) -> Decoded:
    start = file.read(12)
    file.seek(0)
    # libsndfile's MP3 decoder writes its complaints to standard error, so it is given only what it does well.
    if start[:4] in (b"RIFF", b"fLaC", b"OggS", b"FORM"):
        try:
            sound = soundfile.SoundFile(file)
        except soundfile.LibsndfileError:
            pass
        else:
            if 0 < sound.frames < _UNKNOWN_LENGTHS and "mp" not in sound.subtype.lower():
                decoded = Decoded(sound.samplerate, _header_promises_more(sound.extra_info))
                decoded.blocks = _sndfile_blocks(sound, decoded)
                return decoded
            decoded = _decode_with_ffmpeg(file, name)
            decoded.cut_short = _header_promises_more(sound.extra_info)
            return decoded
    return _decode_with_ffmpeg(file, name)


def _header_promises_more(log: str) -> bool:
    lengths = re.findall(r"(?:data|SSND) : (\d+) \(should be (\d+)\)", log)
    unfinished_ogg = re.search("end-of-stream|ended unexpectedly", log, re.IGNORECASE)
    return bool(unfinished_ogg) or any(int(real) < int(said) < _UNKNOWN_LENGTHS for said, real in lengths)


def _sndfile_blocks(sound: soundfile.SoundFile, decoded: Decoded) -> Iterator[Floats]:
    with sound:
        size = min(round(_BLOCK * sound.samplerate), 2**21 // sound.channels)
        try:
            while len(block := sound.read(size, "float32", always_2d=True)):
                yield block
        except soundfile.LibsndfileError:
            decoded.cut_short = True


def _decode_with_ffmpeg(file: BinaryIO, name: str) -> Decoded:
    import av

    file.seek(0)
    try:
        options = {"format_whitelist": _CONTAINERS, "protocol_whitelist": "none"}
        container = av.open(file, "r", container_options=options, metadata_errors="ignore")
    except (av.FFmpegError, ValueError):
        raise StarlingError(f"{name}: this is not audio in a format that can be read, or it is damaged") from None
    if not container.streams.audio or not container.streams.audio[0].codec_context:
        container.close()
        raise StarlingError(f"{name}: the file has no sound track that can be read")
    decoded = Decoded(container.streams.audio[0].rate)
    decoded.blocks = _ffmpeg_blocks(container, decoded)
    return decoded


def _ffmpeg_blocks(container: Any, decoded: Decoded) -> Iterator[Floats]:
    import av

    stream = container.streams.audio[0]
    to_float = av.AudioResampler("fltp", rate=decoded.rate, frame_size=round(_BLOCK * decoded.rate))
    heard = 0
    with container:
        promised = float(stream.duration * stream.time_base) if stream.duration else 0.0
        if not promised and len(container.streams) == 1:
            promised = (container.duration or 0) / av.time_base
        try:
            for packet in container.demux(stream):
                try:
                    frames = packet.decode()
                except av.InvalidDataError:
                    decoded.cut_short = True
                    continue
                for frame in frames:
                    heard += frame.samples
                    yield from (np.asarray(block.to_ndarray().T, np.float32) for block in to_float.resample(frame))
        except (av.FFmpegError, ValueError):
            decoded.cut_short = True
        yield from (np.asarray(block.to_ndarray().T, np.float32) for block in to_float.resample(None))
    # The length of a stream without a header is a guess from its bit rate.
    guessed = container.format.name in ("aac", "wav")
    decoded.cut_short |= not guessed and heard / decoded.rate < 0.95 * promised - _LENGTH_TOLERANCE
