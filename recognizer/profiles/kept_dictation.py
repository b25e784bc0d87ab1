"""Dictation that the user has let a profile keep, as speech to train on."""

from collections.abc import Sequence

from recognizer.profiles.profile import Profile
from recognizer.profiles.takes import DICTATION, Take
from recognizer.results import Word
from recognizer.text.heard_words import verbatim
from recognizer.text.written import text_of, write
from recognizer.units import Floats, Seconds

MOST_KEPT_BYTES = 100_000_000  # about an hour and a half

# Of an utterance that was left as written. The user may have overlooked an error, and a short one teaches little.
_LEAST_CONFIDENCE, _FEWEST_WORDS = 0.6, 3
# Training is worth its time after so much new speech, if that is also this share of all that there is.
_NEW_SPEECH: Seconds = 180.0
_NEW_SHARE = 0.15


def keep_dictation(profile: Profile, samples: Floats, words: Sequence[Word], corrected: bool) -> None:
    """Keep it if it was corrected, or is very likely right. Past the limit, the oldest uncorrected makes room."""
    said = verbatim(words)
    if corrected or (len(said) >= _FEWEST_WORDS and all(word.confidence >= _LEAST_CONFIDENCE for word in said)):
        profile.add_take(samples, text_of(write(words).pieces), [word.word for word in said], DICTATION, corrected)
        profile.erase_dictation(_beyond_the_limit)


def worth_retraining(profile: Profile) -> bool:
    """Whether it has enough new speech, and some with certain words on which to check a new model."""
    takes, since = profile.takes(), profile.last_trained()
    new = sum(take.seconds for take in takes if take.stored_at > since)
    enough = new >= max(_NEW_SPEECH, _NEW_SHARE * sum(take.seconds for take in takes))
    return enough and any(take.certain for take in takes)


def _beyond_the_limit(takes: list[Take]) -> list[Take]:
    """An earlier release had no limit, and what it kept is not taken from the user."""
    room, surplus = MOST_KEPT_BYTES, []
    for take in sorted(takes, key=lambda take: (take.limited, not take.certain, -take.stored_at)):
        room -= take.size
        if room < 0 and take.limited:
            surplus.append(take)
    return surplus
