"""batched.py CODE.npy N: the link at 15 dB in single-precision NumPy, scoring each batch with one
matrix product. Prints blocks per second and the BLER."""
import sys
import time

import numpy as np

words = np.load(sys.argv[1]).astype(np.complex64)
size, rows, antennas = words.shape
receivers = int(sys.argv[2])
square = rows == antennas
if square:
    identities = np.broadcast_to(np.eye(antennas, dtype=np.complex64), words.shape)
    frames = np.concatenate([identities, words], axis=1) * np.float32(0.5**0.5)
else:
    frames = words
length = frames.shape[1]
batch = max(64, min(4096, 2**20 // size))
amplitude = np.float32((10**1.5 * length / antennas) ** 0.5)
rng = np.random.default_rng(1)


def gaussian(*shape):
    parts = rng.standard_normal((*shape, 2), dtype=np.float32) * np.float32(0.5**0.5)
    return parts.view(np.complex64)[..., 0]


def times_adjoint(a, b):
    return np.einsum("bik,bjk->bij", a, b.conj())


def as_reals(matrices):
    return np.ascontiguousarray(matrices).reshape(len(matrices), -1).view(np.float32)


table = as_reals(words if square else times_adjoint(words, words)).T.copy()
blocks = errors = 0
began = time.perf_counter()
while time.perf_counter() - began < 1:
    sent = rng.integers(size, size=batch)
    gains = amplitude * gaussian(batch, antennas, receivers)
    received = np.einsum("btm,bmn->btn", frames[sent], gains) + gaussian(batch, length, receivers)
    halves = (received[:, antennas:], received[:, :antennas]) if square else (received, received)
    errors += np.count_nonzero((as_reals(times_adjoint(*halves)) @ table).argmax(axis=1) != sent)
    blocks += batch
print(f"{blocks / (time.perf_counter() - began):.4g} {errors / blocks:.4g}")
