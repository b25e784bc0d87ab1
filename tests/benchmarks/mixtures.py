"""Degrees of tying, discriminants and conditional Gaussians (Digalakis and Murveit), beside the network.

Mixtures are trained on a sixth of the seed's utterances, with the seed's states and on its mixtures' alignments,
and tested on a third of the test recordings. The last three rows are the shipped model; `--shipped` gives only those.
"""

import functools
import sys
from dataclasses import replace

import numpy as np

from recognizer.acoustic.topology import phones_of_states
from recognizer.language.spelling import pronounce
from recognizer.profiles.loading import load_engine
from recognizer.signal.audio_file import read_samples
from recognizer.signal.cepstra import cepstra_with_differences
from recognizer.training.conditional import conditioned, with_history
from recognizer.training.examples import Example
from recognizer.training.flat_start import Lesson, aligned_features, realign, train_discriminants
from recognizer.training.genones import genones, tied_mixtures
from tests.benchmarks.support import SPEECH, error_rate, heading, recordings, row, text_heard


def training_lessons(seed):
    lines = [(path, line.split()) for path in sorted(SPEECH.glob("seed/**/*.trans.txt")) for line in path.open()]
    lessons = []
    for path, (name, *words) in lines[::6]:
        words, read = [word.lower() for word in words], functools.partial(read_samples, path.with_name(f"{name}.opus"))
        lessons.append(Lesson(Example(words, list(map(pronounce, words)), read), seed.frames(read())))
    realign(lessons, seed.streams[0], seed.tying)
    return lessons


def trained_streams(seed):
    lessons, phones, cepstra = training_lessons(seed), phones_of_states(seed.tying), cepstra_with_differences()
    data = aligned_features(lessons, cepstra, seed.tying)
    yield "Tied, 1 × 256", [tied_mixtures(cepstra, *data, 0 * phones, 256)]
    yield "Phonetically tied, 40 × 100", [phonetic := tied_mixtures(cepstra, *data, phones, 100)]
    yield "Genones, 400 × 32", [genonic := genones(phonetic, *data, 400, 32)]
    yield "Continuous, 1,400 × 8", [tied_mixtures(cepstra, *data, np.arange(len(phones)), 8)]
    yield "Genones, exponent 0.8", [replace(genonic, exponent=0.8)]
    conditional = conditioned(genonic, *aligned_features(lessons, with_history(cepstra), seed.tying))
    yield "Conditional genones", [conditional]
    yield "Genones and conditional genones, in parallel", [genonic, conditional]
    projection = train_discriminants(lessons, seed.tying)
    data = aligned_features(lessons, projection, seed.tying)
    yield "Genones on discriminants", [turned := genones(tied_mixtures(projection, *data, phones, 100), *data, 400, 32)]
    yield "Genones on cepstra and on discriminants, in parallel", [genonic, turned]


def parameters(streams):
    return sum(each.means.size * (2 + (each.slopes is not None)) + each.weights.size for each in streams)


def main():
    engine, files = load_engine(front_end="filter-bank"), recordings(every=3)
    seed, sounds = engine.model, list(map(read_samples, files))

    def report(name, size, **changes):
        trial = replace(engine, model=replace(seed, **changes))
        row(name, size, error_rate(files, [text_heard(trial, samples) for samples in sounds]))

    heading("Model", "Parameters", "Word errors %")
    for name, streams in () if "--shipped" in sys.argv else trained_streams(seed):
        report(name, parameters(streams), streams=tuple(streams), mixture_share=1.0)
    mixtures, network = (
        parameters(seed.streams),
        sum(layer.weights.size + layer.bias.size for layer in seed.network.layers),
    )
    report("Shipped mixtures: continuous, 1,400 × 16, on discriminants", mixtures, mixture_share=1.0)
    report("Shipped network", network, mixture_share=0.0)
    report("Network and mixtures in parallel, as shipped", network + mixtures)


if __name__ == "__main__":
    main()
