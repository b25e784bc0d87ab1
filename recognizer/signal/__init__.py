"""From audio to normalised features: files, resampling, endpointing and the filter bank."""
