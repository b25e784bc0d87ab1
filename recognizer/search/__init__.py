"""From state scores to words: the decoders and what they leave behind."""
