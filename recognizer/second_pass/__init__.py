"""A dearer model's second opinion of each utterance (progressive search: Digalakis and Murveit 1994)."""
