"""What is stored about one person: their recordings, models, words and sentences. See docs/formats.md."""
