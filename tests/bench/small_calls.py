"""200 calls on a few blocks each, against one call on them all; the best of five runs."""
import time
import timeit

import numpy as np
import ustm

CALLS = 200
MATCHED = dict(receiver="matched", fading="rician", k_factor=2, snr_db=15)
rng = np.random.default_rng(1)


def seconds(work):
    return min(timeit.repeat(work, number=1, repeat=5, timer=time.process_time))


def ratio(code, method, keys, blocks):
    sent = code.modulate(rng.integers(2, size=(CALLS, blocks, code.bits)), bits=True)
    shape = (CALLS, blocks, sent.shape[-1], 2, 2)
    received = 5 * sent @ rng.standard_normal(shape).view(complex)[..., 0]
    received += rng.standard_normal((*received.shape, 2)).view(complex)[..., 0] * 0.5**0.5
    return (seconds(lambda: [method(code, part, threads=1, **keys) for part in received])
            / seconds(lambda: method(code, received, threads=1, **keys)))


print("| Code | Work | 100 blocks a call | 1,000 |\n|---|---|---|---|")
for name, method, keys in [("orthogonal:4", ustm.Code.decode, {}),
                           ("random:2:4096", ustm.Code.decode, {}),
                           ("random:2:1024", ustm.Code.llr, dict(snr_db=15)),
                           ("random:2:1024", ustm.Code.decode, MATCHED),
                           ("grass-lattice:8:1:4:0.1", ustm.Code.decode, dict(receiver="greedy")),
                           ("cube-split:8:2", ustm.Code.decode, dict(receiver="refined"))]:
    work = f"`{method.__name__}`" + (f", {keys['receiver']}" if "receiver" in keys else "")
    ratios = (f"{ratio(ustm.Code(name), method, keys, blocks):.1f}" for blocks in (100, 1000))
    print(f"| `{name}` |", work, "|", " | ".join(ratios), "|")
