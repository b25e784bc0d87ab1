"""A profile as one zip file. What is imported is checked in full before it is given a name."""

import re
import shutil
import zipfile
from pathlib import Path

from recognizer.acoustic.model_file import load_model
from recognizer.errors import StarlingError
from recognizer.profiles.profile import Profile, building
from recognizer.system.storage import make_private_folder, replacing

MOST_BYTES = 8_000_000_000  # unpacked: over a hundred hours of recordings
MOST_FILES = 200_000

_MEMBER = re.compile(
    r"profile\.json|words\.txt|sentences\.txt|models/\d{1,9}\.npz|recordings/[0-9a-f]{16}\.(json|flac)"
)


def export_profile(profile: Profile, path: Path) -> None:
    with replacing(path) as file, zipfile.ZipFile(file, "w", strict_timestamps=False) as archive:
        for member in sorted(profile.folder.rglob("*")):
            if _MEMBER.fullmatch(name := member.relative_to(profile.folder).as_posix()):
                archive.write(member, name)


def import_profile(path: Path, name: str) -> Profile:
    with building(name) as folder:
        try:
            _unpack(path, folder)
            _check(Profile(folder))
        except StarlingError as error:
            raise StarlingError(str(error).replace(str(folder), str(path))) from None
        except OSError as error:
            raise StarlingError(f"{path}: {error.strerror or error}") from None
        except Exception:  # what zipfile raises on a mangled file is open-ended
            raise StarlingError(f"{path}: this is not an exported profile, or it is damaged") from None
    return Profile.open(name)


def _unpack(path: Path, folder: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        members = [member for member in archive.infolist() if not member.is_dir()]
        if len(members) > MOST_FILES or sum(member.file_size for member in members) > MOST_BYTES:
            raise StarlingError(
                f"{path}: too large; a profile may have {MOST_FILES:,} files and {MOST_BYTES // 10**9} GB"
            )
        # A newer format may have other files, and that is the better thing to say about it.
        for member in sorted(members, key=lambda member: member.filename != "profile.json"):
            if not _MEMBER.fullmatch(member.filename):
                raise StarlingError(f"{path}: {member.filename[:80]!r} does not belong in a profile")
            target = folder / member.filename
            make_private_folder(target.parent)
            target.touch(0o600)
            with archive.open(member) as source, target.open("wb") as copy:
                shutil.copyfileobj(source, copy)
            if member.filename == "profile.json":
                Profile(folder)


def _check(profile: Profile) -> None:
    for path in profile.folder.glob("models/*.npz"):
        load_model(path)
    for take in profile.takes():
        take.samples()
    profile.model()
    profile.words()
    profile.sentences()
