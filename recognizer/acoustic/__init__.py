"""The score of state s at frame t: state tying, Gaussian mixtures and the network."""
