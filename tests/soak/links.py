"""Random legal scenarios, which take each key's extremes as often as its middle.

A new receiver, channel or family of codes gets its place in `draw_link`."""
from dataclasses import dataclass

import numpy as np

import formulas
import memory

BUILT_IN = ["hr-sum-121", "sl2f5", "best-product:3:64", "g21-4", "cyclic:16:1,3,5,7",
            "parametric:18:17,9,2", "cube-split:2:3", "pilot-qam:3:1:4", "pilot-qam:4:2:4",
            "random:2:16", "random:1:32:3:7"]
LARGE_BUILT_IN = ["best-sum:2:4225", "best-product:2:4225", "best-sum:2:1089", "cube-split:2:5"]


@dataclass
class Link:
    words: np.ndarray  # L x T x M
    unitary: bool
    keys: dict  # of a [code] section, but for its source and SNRs

    @property
    def square(self):
        return self.unitary and self.words.shape[1] == self.words.shape[2]

    @property
    def frame_blocks(self):
        return self.keys.get("frame_blocks", 1)


def pick(random, *choices):
    return choices[random.integers(len(choices))]


def log_uniform(random, least, most):
    return float(f"{least * (most / least) ** random.random():.3g}")


def gaussian(random, *shape):
    return random.normal(size=shape) + 1j * random.normal(size=shape)


def nearest_unitary(matrices):
    left, _, right = np.linalg.svd(matrices, full_matrices=False)
    return left @ right


def spoil(random, words, unitary):
    """Makes a few words close to others, the same, or the same in all but one column."""
    size, rows, antennas = words.shape
    for word in random.choice(np.arange(1, size), min(size - 1, pick(random, 1, 3)), replace=False):
        kind = pick(random, "close", "close", "repeated", "low rank")
        change = gaussian(random, rows, antennas)
        if kind == "close":
            words[word] = words[word - 1] + log_uniform(random, 1e-4, 0.1) * change
        elif kind == "repeated":
            words[word] = words[word - 1] * (1 + 1e-16 * change)
        elif unitary:
            axis = nearest_unitary(change[:, :1])
            words[word] = words[word - 1] - (1 - 1j) * axis @ axis.conj().T @ words[word - 1]
        else:
            words[word] = change[:, :1] @ gaussian(random, 1, antennas) / 2


def draw_words(random, most_words, built_in):
    """The words, and whether they are unitary. `built_in` gives a name's words."""
    kind = pick(random, "square", "square", "diagonal", "general", "any", "pilots", "built in")
    size = min(most_words, pick(random, 2, 2, 2, 3, 4, 8, 16, 64, 200, 1300, 3000))
    if kind == "built in":
        names = pick(random, BUILT_IN, LARGE_BUILT_IN if most_words > 1000 else BUILT_IN)
        name = pick(random, *names)
        return built_in(name), not name.startswith("pilot")
    antennas = pick(random, 1, 2, 2, 2, 3, 3, 4, 8 if size <= 16 else 2)
    rows = antennas + (0 if kind in ("square", "diagonal") else pick(random, 1, 2, 4))
    if kind == "any":
        rows = pick(random, 1, antennas, rows)
    words = gaussian(random, size, rows, antennas)
    unitary = kind not in ("any", "pilots")
    if kind == "diagonal":
        words *= np.eye(antennas)
    if unitary:
        words = nearest_unitary(words)
    if random.random() < 0.4:
        spoil(random, words, unitary)
    if kind == "pilots":
        words[:, :antennas] = words[0, :antennas]
    if unitary:
        return nearest_unitary(words), True
    return words * np.sqrt(antennas * size / np.sum(abs(words) ** 2)), False


def gray(numbers):
    return numbers ^ numbers >> 1


def draw_symbols(random):
    """A family's name, and its words in the order of their labels, from the manual's formulas."""
    family = pick(random, "psk", "qam", "unipolar-pam")
    size = pick(random, 4, 16, 64) if family == "qam" else pick(random, 2, 2, 3, 4, 8, 64)
    labels = numbers = np.arange(size)
    if family == "qam":
        side = round(size ** 0.5)
        real, imaginary = divmod(numbers, side)
        labels = gray(real) * side + gray(imaginary)
        symbols = 2 * real - side + 1 - 1j * (2 * imaginary - side + 1)
    elif family == "psk":
        labels = numbers if size & (size - 1) else gray(numbers)
        symbols = np.exp(2j * np.pi * numbers / size)
    else:
        symbols = numbers + 0j
    symbols = symbols[np.argsort(labels)] / np.sqrt(np.mean(abs(symbols) ** 2))
    return f"{family}:{size}", symbols.reshape(size, 1, 1)


def draw_channel(random):
    fading = pick(random, "rayleigh", "rayleigh", "awgn", "awgn", "rician", "jakes", "rician-jakes")
    keys = {"fading": fading}
    if "jakes" in fading:
        keys["doppler"] = pick(random, 1e-5, 0.25, log_uniform(random, 1e-4, 0.1), 0.005)
    if "rician" in fading:
        keys["k_factor"] = pick(random, 1000, 0.01, log_uniform(random, 0.3, 100))
    for end in ("transmit", "receive"):
        if fading != "awgn" and random.random() < 0.4:
            keys[f"{end}_correlation"] = pick(random, 1, 0.99, round(random.random(), 2))
    return keys


def give_memory(random, link):
    """Frames and windows stay within the reach of memory.py."""
    keys = link.keys
    keys["receiver"] = pick(random, *memory.RECEIVERS)
    keys["frame_blocks"] = pick(random, 1, 2, 7, 10, 40)
    keys["window"] = pick(random, 2, 3, 3, 5, 9, 32)
    while (keys["receiver"] == "multiple-symbol" and len(link.words)
           ** min(keys["window"] - 1, link.frame_blocks) > memory.MOST_SEQUENCES):
        keys["window"] -= 1


def draw_formula_link(random):
    """Its `words` have only their shape. Sizes stay within the reach of formulas.py."""
    family = pick(random, "cube-split", "grass-lattice", "exp-map", "pilot-qam")
    receiver = pick(random, *(("pilot", "coherent") if "qam" in family else ("greedy", "refined")))
    antennas = 1 if family == "cube-split" else pick(random, 1, 2, 4 if "qam" in family else 2)
    rows = pick(random, 2 * antennas, 2 * antennas + 1, 9, 12 if receiver == "refined" else 64)
    most_bits = min(16, 506 // (2 * antennas * (rows - antennas)))
    if family == "pilot-qam":
        most_bits = min(most_bits, formulas.MOST_ROW_BITS // (2 * antennas))
    bits = pick(random, 1, min(2, most_bits), min(most_bits, 8 if receiver == "refined" else 16))
    source = {"cube-split": f"{rows}:{bits}", "pilot-qam": f"{rows}:{antennas}:{4 ** bits}",
              "grass-lattice": f"{rows}:{antennas}:{bits}:{pick(random, 0.18, 0.25, 0.4)}",
              "exp-map": f"{rows}:{antennas}:{bits}" + ("" if antennas == 1 else ":0.08")}[family]
    least = 1 if family == "pilot-qam" else antennas
    return Link(np.zeros((0, rows, antennas)), family != "pilot-qam", {
        "source": f"{family}:{source}", **draw_channel(random), "receiver": receiver,
        "receive_antennas": pick(random, least, least, antennas + 1, rows, 100),
        "seed": int(random.integers(1 << 30))})


def draw_link(random, most_words, built_in):
    if random.random() < 0.12:
        return draw_formula_link(random)
    words, unitary = draw_words(random, most_words, built_in)
    link = Link(words, unitary, draw_channel(random))
    if random.random() < 0.12:
        name, words = draw_symbols(random)
        unitary = False
        link = Link(words, unitary, {"source": name, **link.keys})
    size, rows, antennas = words.shape
    largest_array = 256 if size <= 200 else 2
    if size <= 8 and most_words > 1000:
        largest_array = pick(random, 256, 257, 1024)
    link.keys["receive_antennas"] = pick(random, 1, 1, 1, 2, 3, 4, largest_array)
    if not unitary:
        link.keys["unitary"] = "no"
    if link.square and random.random() < 0.7:
        link.keys["modulation"] = "differential"
        link.keys["frame_blocks"] = pick(random, 1, 2, 2, 3, 10, 1000)
    has_pilots = rows > antennas and np.allclose(words[:, :antennas], words[0, :antennas], 0, 1e-12)
    receivers = ["noncoherent", "noncoherent", "coherent"]
    if has_pilots or (link.square and "modulation" not in link.keys):
        receivers.append("pilot")
    if link.frame_blocks == 1 or (link.keys["fading"] in ("rayleigh", "jakes") and (
            antennas == 1 or not link.keys.get("transmit_correlation"))):
        receivers += ["matched", "matched"]
    link.keys["receiver"] = pick(random, *receivers)
    if "modulation" in link.keys and size <= memory.MOST_SEQUENCES and random.random() < 0.35:
        give_memory(random, link)
    link.keys["seed"] = int(random.integers(1 << 30))
    return link
