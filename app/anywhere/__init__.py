"""Dictation into whichever application has the focus."""
