"""Looking into a search: its trace, the theories on its stack, and why it missed what was said."""
