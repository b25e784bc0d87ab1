"""The main window: the editor, its voice commands and corrections, and the dialogs."""
