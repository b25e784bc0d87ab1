"""Words: their pronunciations, the lexical tree and the n-gram model."""
