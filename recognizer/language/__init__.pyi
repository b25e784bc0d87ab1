from .ngram_files import read_language_model
from .phones import PHONE_COUNT, PHONES, spell_phones
from .spelling import pronounce

__all__ = ["PHONES", "PHONE_COUNT", "pronounce", "read_language_model", "spell_phones"]
