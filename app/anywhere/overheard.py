"""Follows the keys and clicks that a system-wide hook reports, as on macOS and Windows."""

from app.anywhere.desktop import OnKey, Place


class Overheard:
    """Only a count is kept, and whether the last key was Enter or Space."""

    def __init__(self, spacing_keys: dict[int, str]) -> None:
        self._spacing_keys = spacing_keys
        self._hotkey: tuple[int, frozenset[str], OnKey] | None = None
        self._held = False
        self._touches, self._last_key = 0, ""

    def listen_for(self, hotkey: tuple[int, frozenset[str], OnKey] | None) -> None:
        self._hotkey, self._held = hotkey, False

    def key(self, code: int, down: bool, modifiers: frozenset[str]) -> bool:
        """Whether it is the hotkey, which the focused program must not be given. Modifiers are not keys here."""
        hotkey = self._hotkey
        if hotkey and code == hotkey[0] and (self._held or (down and modifiers == hotkey[1])):
            if down != self._held:  # else the keyboard is repeating
                self._held = down
                hotkey[2](down)
            return True
        if down:
            self.touch(self._spacing_keys.get(code, ""))
        return False

    def touch(self, key: str = "") -> None:
        self._touches, self._last_key = self._touches + 1, key

    def place(self, window: object) -> Place:
        return Place(str(window), self._touches, self._last_key)
