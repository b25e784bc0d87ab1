"""Audio files to samples: libsndfile for the formats that it knows, and FFmpeg's libraries for the rest."""

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO, NamedTuple

import numpy as np
import soundfile

from recognizer.errors import StarlingError
from recognizer.signal.containers import joined_parts, mp3_is_cut_short
from recognizer.units import Floats, Seconds

_BLOCK: Seconds = 2.0
_MOST_BLOCK_VALUES = 2**21
_LENGTH_TOLERANCE: Seconds = 0.3  # encoders pad, and headers round
_UNKNOWN_LENGTHS = 0x7F000000  # a streamed header's stand-in for the length is at least this
# Only real containers: a playlist would have FFmpeg open other files, or the network.
_CONTAINERS = "mov,matroska,mp3,aac,ogg,wav,w64,flac,aiff,caf,asf,amr,avi,mpegts,wv,au"
_GUESSED_LENGTHS = ("aac", "mp3", "wav")  # without a header, FFmpeg goes by the bit rate
_MP3_TAG = re.compile(rb"ID3[\x02-\x04]\0|APETAGEX|^\0*TAG")
_SHORTEST_GAP: Seconds = 0.1  # in a track's times; a shorter one is rounding
_LONGEST_GAP: Seconds = 3600.0  # a longer one is a damaged time
_CLOCK_RESET: Seconds = 10.0  # a longer step back, or in a transport stream forward, starts a new clock


class Block(NamedTuple):
    """The rate and the number of channels may change from one block to the next."""

    rate: int
    samples: Floats  # [sample, channel]


class Decoding:
    """One pass through a file. `name` stands for it in errors."""

    def __init__(self, file: BinaryIO, name: str) -> None:
        self._file, self._name = file, name
        self.cut_short = False  # known once the blocks have been read

    def blocks(self) -> Iterator[Block]:
        """Raises StarlingError if no part of the file can be decoded."""
        parts, failures = joined_parts(self._file), []
        for part in parts:
            try:
                yield from self._decode(part)
            except StarlingError as error:
                failures.append(error)
            except (OSError, MemoryError):
                raise
            except Exception as error:  # what the libraries raise differs from release to release
                raise StarlingError(f"{self._name}: the decoder failed ({type(error).__name__}: {error})") from error
        if len(failures) == len(parts):
            raise failures[0]
        self.cut_short |= bool(failures)

    def _decode(self, file: BinaryIO) -> Iterator[Block]:
        start = file.read(4)
        file.seek(0)
        # libsndfile's MP3 decoder writes its complaints to standard error, so it is given only what it does well.
        if start in (b"RIFF", b"fLaC", b"OggS", b"FORM"):
            try:
                sound = soundfile.SoundFile(file)
            except soundfile.LibsndfileError:
                pass
            else:
                with sound:
                    self.cut_short |= _header_promises_more(sound.extra_info)
                    if 0 < sound.frames < _UNKNOWN_LENGTHS and "mp" not in sound.subtype.lower():
                        yield from self._sndfile_blocks(sound)
                        return
        yield from self._ffmpeg_blocks(file)

    def _sndfile_blocks(self, sound: soundfile.SoundFile) -> Iterator[Block]:
        size = _block_size(sound.samplerate, sound.channels)
        try:
            while len(samples := sound.read(size, "float32", always_2d=True)):
                yield Block(sound.samplerate, samples)
        except soundfile.LibsndfileError:
            self.cut_short = True

    def _ffmpeg_blocks(self, file: BinaryIO) -> Iterator[Block]:
        with self._open(file) as container:
            track, kind = self._sound_track(container), container.format.name
            promised, heard = _promised_length(container, track), 0.0
            for block in _float_blocks(_with_silences(container, self._frames(container, track))):
                heard += len(block.samples) / block.rate
                yield block
        self.cut_short |= heard < 0.95 * promised - _LENGTH_TOLERANCE or (kind == "mp3" and mp3_is_cut_short(file))

    def _open(self, file: BinaryIO) -> Any:
        import av

        file.seek(0)
        options = {"format_whitelist": _CONTAINERS, "protocol_whitelist": "none"}
        # Before 19, PyAV has to be told to put up with tags that are not UTF-8. From 19 it cannot be.
        lenient: dict[str, Any] = {"metadata_errors": "ignore"} if int(av.__version__.split(".")[0]) < 19 else {}
        try:
            return av.open(file, "r", container_options=options, **lenient)
        except (av.FFmpegError, ValueError):
            raise StarlingError(
                f"{self._name}: this is not audio in a format that can be read, or it is damaged"
            ) from None

    def _sound_track(self, container: Any) -> Any:
        """The one that a player would choose."""
        from av.stream import Disposition

        tracks = [track for track in container.streams.audio if track.codec_context]
        if not tracks:
            raise StarlingError(f"{self._name}: the file has no sound track that can be read")
        return next((track for track in tracks if track.disposition & Disposition.default), tracks[0])

    def _frames(self, container: Any, track: Any) -> Iterator[Any]:
        import av

        try:
            for packet in container.demux(track):
                try:
                    yield from packet.decode()
                except av.InvalidDataError:
                    self.cut_short |= not _MP3_TAG.search(bytes(packet))  # joined files have tags in the middle
        except (av.FFmpegError, ValueError):
            self.cut_short = True


def _header_promises_more(log: str) -> bool:
    lengths = re.findall(r"(?:data|SSND) : (\d+) \(should be (\d+)\)", log)
    unfinished_ogg = re.search("end-of-stream|ended unexpectedly", log, re.IGNORECASE)
    return bool(unfinished_ogg) or any(int(real) < int(said) < _UNKNOWN_LENGTHS for said, real in lengths)


def _block_size(rate: int, channels: int) -> int:
    return min(round(_BLOCK * rate), _MOST_BLOCK_VALUES // channels)


def _promised_length(container: Any, track: Any) -> Seconds:
    import av

    if container.format.name in _GUESSED_LENGTHS:
        return 0.0
    if track.duration:
        return float(track.duration * track.time_base)
    if len(container.streams) > 1:
        return 0.0
    # Matroska counts its length from time zero, wherever the sound starts.
    return ((container.duration or 0) - max(0, container.start_time or 0)) / av.time_base


def _with_silences(container: Any, frames: Iterable[Any]) -> Iterator[tuple[int, Any]]:
    """Each frame, after how many samples of silence keep it in step with a player's clock."""
    import av

    now = (container.start_time or 0) / av.time_base
    longest = _CLOCK_RESET if container.format.name == "mpegts" else _LONGEST_GAP
    for frame in frames:
        # A bare stream has no clock: its times are only counted, and wrongly so after a change of rate.
        gap = 0.0 if frame.time is None or container.format.name in _GUESSED_LENGTHS else frame.time - now
        yield round(gap * frame.rate) if _SHORTEST_GAP < gap < longest else 0, frame
        now += (0 if -_CLOCK_RESET < gap <= _SHORTEST_GAP else gap) + frame.samples / frame.rate


def _float_blocks(frames: Iterable[tuple[int, Any]]) -> Iterator[Block]:
    import av

    def form(item: tuple[int, Any]) -> tuple[int, str, str]:
        return item[1].rate, item[1].layout.name, item[1].format.name

    for (rate, _, _), alike in itertools.groupby(frames, form):
        to_float, held, length = av.AudioResampler("fltp"), [], 0
        for silence, frame in alike:
            channels = frame.layout.nb_channels
            size, frame.pts = _block_size(rate, channels), None
            zeros = (np.zeros((min(size, silence - at), channels), np.float32) for at in range(0, silence, size))
            for samples in itertools.chain(zeros, (each.to_ndarray().T for each in to_float.resample(frame))):
                held.append(samples)
                length += len(samples)
                if length >= size:
                    yield Block(rate, np.concatenate(held))
                    held, length = [], 0
        if held:
            yield Block(rate, np.concatenate(held))
