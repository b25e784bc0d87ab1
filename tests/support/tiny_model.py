"""An acoustic model that is sound in form and knows nothing."""

import numpy as np

from recognizer.acoustic.mixtures import Mixtures
from recognizer.acoustic.model import AcousticModel
from recognizer.acoustic.topology import monophone_tying
from recognizer.signal.cepstra import cepstra_with_differences
from recognizer.signal.spectra import BANDS


def tiny_model(seed=0):
    random = np.random.default_rng(seed)
    stream = Mixtures(
        projection=cepstra_with_differences()[:, :2],
        offset=np.zeros(2, np.float32),
        means=random.normal(size=(5, 3, 2)).astype(np.float32),
        variances=random.uniform(0.5, 2, (5, 3, 2)).astype(np.float32),
        codebooks=np.arange(79) % 5,
        weights=random.dirichlet(np.ones(3), 79).astype(np.float32),
    )
    return AcousticModel(monophone_tying(), np.zeros(BANDS, np.float32), (stream,))
