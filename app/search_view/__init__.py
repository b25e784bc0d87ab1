"""Plots and tables of the search at work."""
