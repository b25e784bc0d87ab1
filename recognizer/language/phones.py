"""The phone inventory: silence and the 39 phones of the CMU dictionary."""

PHONES = (
    "SIL", "AA", "AE", "AH", "AO", "AW", "AY", "B", "CH", "D", "DH", "EH", "ER", "EY",
    "F", "G", "HH", "IH", "IY", "JH", "K", "L", "M", "N", "NG", "OW", "OY", "P",
    "R", "S", "SH", "T", "TH", "UH", "UW", "V", "W", "Y", "Z", "ZH",
)  # fmt: skip
PHONE_COUNT = len(PHONES)
PHONE_NUMBERS = {name: number for number, name in enumerate(PHONES)}
SILENCE = PHONE_NUMBERS["SIL"]

# One byte a phone, each an index into PHONES.
Pronunciation = bytes


def parse_phones(text: str) -> Pronunciation:
    """Read "HH AH0 L OW1". Stress marks are dropped. Raises ValueError naming a phone we do not have."""
    try:
        phones = bytes([PHONE_NUMBERS[name.rstrip("012")] for name in text.upper().split()])
    except KeyError as error:
        raise ValueError(f"{error.args[0]} is not a phone") from None
    if not phones or SILENCE in phones:
        raise ValueError("a pronunciation needs at least one phone, and no silence")
    return phones


def spell_phones(phones: Pronunciation) -> str:
    """The inverse of `parse_phones`."""
    return " ".join(PHONES[phone] for phone in phones)
