"""Estimates acoustic models from aligned speech, and moves them to one speaker."""
