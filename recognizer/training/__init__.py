"""From recordings and their texts to models: alignment, the seed recipe and enrollment."""
