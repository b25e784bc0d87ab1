"""Wayland, where each compositor offers something different."""
