"""The block A* decoder (Kenny 1992). Read stack, heuristic, block_search and blocks, in that order."""
