"""Trains the seeds' networks. This is the only module that needs PyTorch."""

import math
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from recognizer.acoustic.model import FrontEnd
from recognizer.acoustic.network import BYPASS, Layer, Wiring, as_input
from recognizer.training.batches import BatchShape, batches
from recognizer.training.criterion import Criterion
from recognizer.units import Floats, Frames, Ints

_WIDTH, _BOTTLENECK = 448, 112
# How far each block reaches back and ahead. What it reaches ahead delays the text.
_REACHES = {
    FrontEnd.FILTER_BANK: ((1, 1), (1, 1), (2, 2), (3, 2), (3, 3), (4, 2), (6, 2), (8, 0)),
    FrontEnd.ENCODER: ((1, 1), (2, 1), (2, 2), (3, 1), (4, 2)),
}

_CHUNK: Frames = 256
_CHUNKS_PER_STEP = 16
FRAMES_PER_STEP = _CHUNK * _CHUNKS_PER_STEP
_STEPS_SHUFFLED_TOGETHER = 40
_LEARNING_RATE, _WEIGHT_DECAY = 3e-3, 0.08
_WARM_UP_STEPS, _CHECKPOINT_STEPS = 60, 200


def architecture(front_end: FrontEnd, state_count: int) -> list[tuple[Wiring, int]]:
    """Each layer's wiring and its number of output channels."""
    layers = [
        (Wiring(1, 1, taps=3, span=6, stride=2, rectified=True, bypassed=False), 32),
        (Wiring(1, 0, taps=2, span=4, stride=2, rectified=True, bypassed=False), 64),
        (Wiring(0, 0, taps=1, span=8, stride=1, rectified=True, bypassed=False), _WIDTH),
    ]
    if front_end is FrontEnd.ENCODER:
        layers = [(Wiring(1, 1, taps=3, span=1, stride=1, rectified=True, bypassed=False), _WIDTH)]
    for before, after in _REACHES[front_end]:
        layers.append((Wiring(before, 0, 2, 1, 1, rectified=False, bypassed=False), _BOTTLENECK))
        layers.append((Wiring(0, after, 2 if after else 1, 1, 1, rectified=True, bypassed=True), _WIDTH))
    plain = Wiring(0, 0, taps=1, span=1, stride=1, rectified=False, bypassed=False)
    return [*layers, (plain, 192), (plain, state_count)]


class _TrainedLayer(nn.Module):
    """A `Layer` whose outputs are batch-normalised while it learns; exporting folds that into its weights."""

    def __init__(self, wiring: Wiring, channels: int, outputs: int, normalised: bool) -> None:
        super().__init__()
        self.wiring = wiring
        inputs = wiring.taps * wiring.span * channels
        self.weights = nn.Parameter(torch.randn(inputs, outputs) / math.sqrt(inputs))
        self.norm = nn.BatchNorm1d(outputs, momentum=0.02) if normalised else None

    def forward(self, inputs: Tensor) -> Tensor:
        wiring, weights = self.wiring, self.weights.to(inputs.dtype)
        length = len(inputs) - wiring.before - wiring.after
        if wiring.span > 1:
            inputs = inputs.flatten(2).unfold(2, wiring.span * inputs.shape[3], wiring.stride * inputs.shape[3])
        if inputs.shape[3] > weights.shape[1]:
            # The same sum either way; shift whichever side is narrower.
            parts = (inputs @ torch.cat(weights.chunk(wiring.taps), 1)).chunk(wiring.taps, -1)
            outputs: Tensor = sum(part[t : t + length] for t, part in zip(wiring.offsets, parts, strict=True))
        else:
            outputs = torch.cat([inputs[t : t + length] for t in wiring.offsets], -1) @ weights
        if self.norm:
            outputs = self.norm(outputs.flatten(0, 2)).view(outputs.shape)
        return outputs.relu() if wiring.rectified else outputs

    def export(self) -> Layer:
        weights, bias = self.weights, torch.zeros(self.weights.shape[1])
        if self.norm:
            scale = self.norm.weight / (self.norm.running_var + self.norm.eps).sqrt()
            weights, bias = weights * scale, self.norm.bias - self.norm.running_mean * scale
        return Layer(self.wiring, weights.detach().numpy().copy(), bias.detach().numpy().copy())


class TrainedNetwork(nn.Module):
    def __init__(self, front_end: FrontEnd, log_priors: Floats) -> None:
        super().__init__()
        torch.manual_seed(0)
        self.layers, channels = nn.ModuleList(), as_input(np.zeros(front_end.width)).shape[-1]
        plan = architecture(front_end, len(log_priors))
        for number, (wiring, outputs) in enumerate(plan):
            self.layers.append(_TrainedLayer(wiring, channels, outputs, wiring.rectified or number == len(plan) - 2))
            channels = outputs
        self.bias = nn.Parameter(torch.tensor(log_priors))
        self.before, self.after = (sum(wiring[side] for wiring, _ in plan) for side in (0, 1))

    def forward(self, values: Tensor) -> Tensor:
        """[frame, chunk, position, channel] to logits, [fewer frames, chunk, state]."""
        block_input, lag = values, 0
        for layer in self.layers:
            outputs = layer(values)
            if layer.wiring.bypassed:
                outputs = outputs + BYPASS * block_input[lag + layer.wiring.before :][: len(outputs)]
            block_input, values, lag = values, outputs, layer.wiring.before
        return values[:, :, 0].float() + self.bias

    def export(self) -> tuple[Layer, ...]:
        *hidden, last = (layer.export() for layer in self.layers)
        return (*hidden, Layer(last.wiring, last.weights, self.bias.detach().numpy().copy()))


def train_network(
    network: TrainedNetwork,
    utterances: Iterator[tuple[Floats, Ints]],
    criterion: Criterion,
    steps: int,
    checkpoint: Path,
    report: Callable[[str], None],
) -> tuple[Layer, ...]:
    """Train on an endless supply of frames with their states, going on from `checkpoint` if it exists."""
    torch.set_flush_denormal(True)
    hidden = [layer.weights for layer in network.layers[1:-1]]
    others = [p for p in network.parameters() if not any(p is weights for weights in hidden)]
    optimisers = [
        torch.optim.Muon(hidden, weight_decay=_WEIGHT_DECAY, momentum=0.9, adjust_lr_fn="match_rms_adamw"),
        torch.optim.AdamW(others, betas=(0.9, 0.98), weight_decay=0.01, fused=True),
    ]
    done = _resume(network, checkpoint)
    shape = BatchShape(_CHUNKS_PER_STEP, _CHUNK, network.before, network.after)
    supply, losses = batches(utterances, shape, _STEPS_SHUFFLED_TOGETHER), []
    for step, (frames, states) in zip(range(done, steps), supply, strict=False):
        # The optimisers' state is not saved, so a resumed run warms up again.
        rate = _LEARNING_RATE * min((step - done + 1) / _WARM_UP_STEPS, 1, 0.01 + 1.5 * (1 - step / steps))
        logits = network(torch.from_numpy(as_input(frames)).contiguous().bfloat16())
        gradient, loss = criterion.gradient(logits.detach().numpy(), states)
        logits.backward(torch.from_numpy(gradient))
        nn.utils.clip_grad_norm_(network.parameters(), FRAMES_PER_STEP)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = rate
            optimiser.step()
        network.zero_grad()
        losses.append(loss)
        if (step + 1) % _CHECKPOINT_STEPS == 0 or step + 1 == steps:
            _save(network, step + 1, checkpoint)
            sequence, cross_entropy = np.mean(losses, axis=0)
            report(f"Step {step + 1} of {steps}: sequence loss {sequence:.4f}, cross-entropy {cross_entropy:.3f}")
            losses.clear()
    return network.export()


def _save(network: TrainedNetwork, steps: int, checkpoint: Path) -> None:
    partial = checkpoint.with_suffix(".partial.npz")
    np.savez(partial, steps=steps, **{name: value.numpy() for name, value in network.state_dict().items()})
    partial.replace(checkpoint)


def _resume(network: TrainedNetwork, checkpoint: Path) -> int:
    if not checkpoint.exists():
        return 0
    with np.load(checkpoint) as saved:
        network.load_state_dict({name: torch.from_numpy(saved[name]) for name in network.state_dict()})
        return int(saved["steps"])
