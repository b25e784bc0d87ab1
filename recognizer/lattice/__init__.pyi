from .paths import best_paths, htk_slf, with_language_model

__all__ = ["best_paths", "htk_slf", "with_language_model"]
