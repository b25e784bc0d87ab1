"""Starling's speech recognizer."""
