"""The recipe for the shipped model on the encoder's frames: `python -m recognizer.recipes.encoder_seed --help`.

The filter-bank model aligns the speech, and hands on its tied states. Each stage leaves its result in the work
folder, so the same command resumes an interrupted run.
"""

import multiprocessing
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import click
import numpy as np

from recognizer.acoustic.mixtures import Mixtures
from recognizer.acoustic.model import AcousticModel, FrontEnd
from recognizer.acoustic.model_file import load_model, model_bytes, seed_model
from recognizer.errors import StarlingError
from recognizer.recipes.running import FOLDER, NEW_FILE, NEW_FOLDER, explained, report
from recognizer.recipes.seed import trained_network
from recognizer.recipes.shards import Shard, make_shard, plan_shards, read_shard
from recognizer.signal import cepstra
from recognizer.system.storage import write_atomically
from recognizer.system.threads import one_thread
from recognizer.training.augmentation import mask_encoded
from recognizer.training.discriminants import estimate_discriminants
from recognizer.training.reestimation import fit, single_gaussians
from recognizer.units import Floats, Ints

Versions = list[tuple[Floats, Ints]]

EPOCHS = 2.8

_MIXTURE_SHARE = 0.1
_DISCRIMINANTS, _GAUSSIANS = 48, 8
_FRAMES_FOR_DISCRIMINANTS, _FRAMES_FOR_MIXTURES = 700_000, 4_000_000


def _make(shard: Shard) -> str:
    with one_thread():
        return make_shard(shard, replace(seed_model(FrontEnd.FILTER_BANK), mixture_share=0.0))


def shard_stage(corpus: Path, work: Path, jobs: int) -> list[Shard]:
    work.mkdir(parents=True, exist_ok=True)
    shards = plan_shards(corpus, work)
    with multiprocessing.get_context("spawn").Pool(jobs) as pool:
        for line in pool.imap_unordered(_make, [shard for shard in shards if not shard.path.exists()]):
            report(line)
    if not (made := [shard for shard in shards if shard.path.exists()]):
        raise StarlingError(f"{corpus}: none of the speech could be aligned with its text")
    return made


def _features(versions: Versions, projection: Floats, most: int) -> tuple[Floats, Ints]:
    """Of an even sample of about `most` frames."""
    some = versions[:: max(1, round(sum(len(states) for _, states in versions) / most))]
    features = [cepstra.features_of(frames, projection) for frames, _ in some]
    return np.concatenate(features), np.concatenate([states for _, states in some])


def mixture_stage(versions: Versions, state_count: int) -> Mixtures:
    window = cepstra.encoder_in_window()
    projection = window @ estimate_discriminants(
        *_features(versions, window, _FRAMES_FOR_DISCRIMINANTS), _DISCRIMINANTS
    )
    features, states = _features(versions, projection, _FRAMES_FOR_MIXTURES)
    mixtures, likelihood = fit(
        single_gaussians(projection, features, states, state_count), features, states, _GAUSSIANS, 3
    )
    report(f"Mixtures: {likelihood:.2f} a frame")
    return mixtures


def _endlessly(versions: Versions) -> Iterator[tuple[Floats, Ints]]:
    random = np.random.default_rng()
    while True:
        for number in random.permutation(len(versions)):
            frames, states = versions[int(number)]
            yield mask_encoded(random, frames), states


@click.command()
@click.argument("corpus", type=FOLDER)
@click.argument("work", type=NEW_FOLDER)
@click.argument("output", type=NEW_FILE)
@click.option("--epochs", type=click.FloatRange(0), default=EPOCHS, help="Of the network; 0 for mixtures alone.")
@click.option("--jobs", type=click.IntRange(1), default=1, help="Processes that align and encode the speech.")
@explained
def main(corpus: Path, work: Path, output: Path, epochs: float, jobs: int) -> None:
    """Train on CORPUS, which has a folder in LibriSpeech's layout for each source, keeping checkpoints in WORK."""
    read = [read_shard(shard) for shard in shard_stage(corpus, work, jobs)]
    versions, aligner = [each for some, _ in read for each in some], seed_model(FrontEnd.FILTER_BANK)
    if not (mixtures_path := work / "mixtures.npz").exists():
        streams = (mixture_stage(versions, aligner.state_count),)
        write_atomically(
            mixtures_path, model_bytes(AcousticModel(aligner.tying, aligner.shape, streams, front_end=FrontEnd.ENCODER))
        )
    model = load_model(mixtures_path)
    if epochs:
        states, phones = np.concatenate([each for _, each in versions]), np.concatenate([each for _, each in read])
        network = trained_network(model, states, phones, _endlessly(versions), epochs, work)
        model = replace(model, network=network, mixture_share=_MIXTURE_SHARE)
    write_atomically(output, model_bytes(model))


if __name__ == "__main__":
    main()
