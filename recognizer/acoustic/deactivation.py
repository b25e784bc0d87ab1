"""Phone posteriors, and phone deactivation pruning (Renals and Hochberg 1999, section III)."""

import numpy as np

from recognizer.acoustic.model import AcousticModel
from recognizer.acoustic.topology import Tying, phones_of_states
from recognizer.language.phones import PHONE_COUNT
from recognizer.units import LOG_ZERO, Floats


class PhoneGroups:
    """Takes [frame, state] to [frame, phone]."""

    def __init__(self, tying: Tying) -> None:
        self.phone_of_state = phones_of_states(tying)
        members = [np.unique(tying[:, phone]) for phone in range(PHONE_COUNT)]
        self._members, self._firsts = np.concatenate(members), np.cumsum([0, *map(len, members[:-1])])

    def best(self, values: Floats) -> Floats:
        return np.maximum.reduceat(values[:, self._members], self._firsts, axis=1)

    def total(self, values: Floats) -> Floats:
        return np.add.reduceat(values[:, self._members], self._firsts, axis=1)


class PhonePosteriors:
    def __init__(self, model: AcousticModel) -> None:
        self._groups, self._scale = PhoneGroups(model.tying), model.posterior_scale
        self._log_priors = model.network.log_priors if model.network else 0.0

    def __call__(self, scores: Floats) -> Floats:
        """P(phone | frame), from the model's scores by Bayes' rule."""
        joint = scores / self._scale + self._log_priors
        phones = self._groups.total(np.exp(np.maximum(joint - joint.max(axis=1, keepdims=True), -60)))
        return phones / phones.sum(axis=1, keepdims=True)

    def deactivate(self, scores: Floats, threshold: float) -> Floats:
        """The scores, with the states of each frame's unlikely phones made impossible."""
        if not threshold:
            return scores
        unlikely = self(scores) < min(threshold, 1 / PHONE_COUNT)
        return np.where(unlikely[:, self._groups.phone_of_state], np.float32(LOG_ZERO), scores)
