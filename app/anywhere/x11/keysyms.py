"""X's numbers for characters, which Wayland uses too."""

_CONTROL_KEYS = {"\b": 0xFF08, "\t": 0xFF09, "\n": 0xFF0D}
_UNICODE = 0x1000000


def keysym_of(character: str) -> int:
    return _CONTROL_KEYS.get(character) or ord(character) + _UNICODE * (ord(character) > 0xFF)
