"""The start-synchronous decoder (Renals and Hochberg 1999). Read stacks, tree and reference_times."""
