"""The sentences to read, in the order that covers the sounds of English soonest."""

import re
from collections import Counter
from collections.abc import Iterable

from recognizer.language import pronounce
from recognizer.system import folders
from recognizer.text import spoken_sentences

_LONGEST_PROMPT = 28  # words
_PHONE_WORTH = 300  # a phone not yet heard, against a triphone that occurs once in the prompts


def shipped_prompts() -> list[str]:
    return (folders.RESOURCES / "prompts.txt").read_text("utf-8").splitlines()


def prompts_from(text: str) -> list[str]:
    """The user's own text, a sentence or a long clause at a time."""
    prompts = []
    for sentence in re.split(r"(?<=[a-z]{3}[.?!])\s+|(?<=[.?!][\"”’])\s+|\n\s*\n", text):
        words = sentence.split()
        while words:
            breaks = [n for n, word in enumerate(words[:_LONGEST_PROMPT], 1) if n > 8 and word[-1] in ",;:.?!"]
            length = len(words) if len(words) <= _LONGEST_PROMPT else max(breaks, default=_LONGEST_PROMPT * 2 // 3)
            prompts.append(" ".join(words[:length]))
            words = words[length:]
    return [prompt for prompt in prompts if re.search("[A-Za-z]{2}", prompt)]


def sounds_of(words: Iterable[str]) -> set[bytes]:
    """The phones and the triphones."""
    phones = b"".join(b"".join(pronounce(word)[:1]) for word in words)
    return {phones[n : n + length] for length in (1, 3) for n in range(len(phones) - length + 1)}


class Coverage:
    """The sounds of the shipped prompts, each triphone weighted by how common it is."""

    def __init__(self) -> None:
        self._sounds = {
            text: sounds_of(word for each in spoken_sentences(text) for word in each) for text in shipped_prompts()
        }
        self._weights = Counter(sound for sounds in self._sounds.values() for sound in sounds)

    def ordered_prompts(self) -> list[str]:
        """Each in turn is the one that adds most for its length."""
        fresh, order = {text: set(sounds) for text, sounds in self._sounds.items()}, []
        worth = {sound: _PHONE_WORTH if len(sound) == 1 else weight for sound, weight in self._weights.items()}
        while fresh:
            order.append(max(fresh, key=lambda text: sum(map(worth.__getitem__, fresh[text])) / len(text)))
            heard = fresh.pop(order[-1])
            for sounds in fresh.values():
                sounds -= heard
        return order
