"""The lower and union bounds of docs/model.md, over every pair and every previous block.

It shares no code with ustm, and goes another way: through the covariance of the received block."""
import numpy as np
from scipy.special import erfc, j0

MOST_TERMS = 20000  # eigenvalues, over all pairs and previous blocks: about half a second's work
MOST_Q_FUNCTIONS = 2e7
HIGHEST_POWER = 1e8  # beyond it, a covariance keeps too few digits


def adjoint(matrices):
    return matrices.conj().swapaxes(-1, -2)


def correlation(r, order):
    return float(r) ** abs(np.subtract.outer(np.arange(order), np.arange(order)))


class Channel:
    """Receive antennas are turned to be independent, and those of equal power are grouped."""

    def __init__(self, keys, rows, antennas):
        receive = keys["receive_antennas"]
        scattered = 0 if keys["fading"] == "awgn" else 1 / (1 + keys.get("k_factor", 0))
        direct = np.exp(-2j * np.pi * np.outer(range(antennas), range(receive))
                        / max(antennas, receive)) * np.sqrt(1 - scattered)
        powers, turn = np.linalg.eigh(correlation(keys.get("receive_correlation", 0), receive))
        powers = scattered * np.where(powers > 1e-12, powers, 0)
        self.groups = [(power, (direct @ turn)[:, powers == power]) for power in np.unique(powers)]
        lags = np.subtract.outer(range(rows), range(rows))
        self.time = j0(2 * np.pi * keys.get("doppler", 0) * lags)
        self.transmit = correlation(keys.get("transmit_correlation", 0), antennas)

    def moments(self, signals):
        """For each group: the covariance and the means of what arrives without noise."""
        covariance = self.time * (signals @ self.transmit @ adjoint(signals))
        return [(power * covariance, signals @ direct) for power, direct in self.groups]


def coherent_errors(channel, differences):
    """Craig's form of the Q function, averaged over the gains."""
    nodes = np.arange(0.025, 14, 0.05)
    u = np.cosh(nodes) ** 2 / 4
    logs = np.zeros((len(differences), len(u)))
    for covariance, means in channel.moments(differences):
        values, vectors = np.linalg.eigh(covariance)
        values = np.where(values > 1e-14 * values[:, -1:], values, 0)
        spread = 1 + values[..., None] * u
        along = np.sum(abs(adjoint(vectors) @ means) ** 2, -1)[..., None]
        logs -= np.sum(means.shape[-1] * np.log(spread) + along * u / spread, 1)
    return np.exp(logs) @ (0.05 / np.pi / np.cosh(nodes))


def metric_forms(receiver, matrices):
    """A and c of each word's metric, the sum over columns y of y^* A y + c."""
    antennas = matrices.shape[2]
    if receiver == "pilot":
        pilots, data = matrices[:, :antennas], matrices[:, antennas:]
        estimate = adjoint(pilots) @ np.linalg.inv(np.eye(antennas) + pilots @ adjoint(pilots))
        others = np.broadcast_to(np.eye(data.shape[1]), (len(data),) + 2 * data.shape[1:2])
        residual = np.concatenate([-data @ estimate, others], 2)
        return -adjoint(residual) @ residual, np.zeros(len(matrices))
    gram = np.eye(antennas) + adjoint(matrices) @ matrices
    return matrices @ np.linalg.solve(gram, adjoint(matrices)), -np.linalg.slogdet(gram)[1]


def tail(values, first, second, counts, constant):
    """P(D > 0), or NaN if two paths of integration differ. With r = 1 - values s, the mean of
    exp(s D) is exp(constant s) times the product of exp((first s + second s^2) / r) / r^counts."""
    def log_transform(s):
        along = s[:, None]
        rest = 1 - values[..., None] * along
        terms = (first[..., None] + second[..., None] * along) * along / rest
        return (terms - counts[:, None] * np.log(rest)).sum(1) + constant[:, None] * s - np.log(s)

    def slope(s):
        rest = 1 - values * s[:, None]
        terms = values * counts + (first + second * s[:, None] * (1 + rest)) / rest
        return np.sum(terms / rest, 1) + constant - 1 / s

    high = 1 / np.maximum(values.max(1), 1e-12 * np.maximum(abs(values), np.sqrt(second)).max(1))
    low = 1e-25 * high
    for _ in range(60):
        saddle = np.sqrt(low * high)
        rising = slope(saddle) > 0
        low, high = np.where(rising, low, saddle), np.where(rising, saddle, high)
    rest = 1 - values * saddle[:, None]
    curvatures = (values ** 2 * counts + 2 * (first * values + second) / rest) / rest ** 2
    width = (curvatures.sum(1) + saddle ** -2) ** -0.5
    offset = constant - np.sum(second / np.where(values == 0, np.inf, values), 1)
    found = []
    for step, bend in ((0.1, 0.3), (0.13, 0.2)):
        u, lean = np.arange(step / 2, 12, step), -bend * np.sign(offset)[:, None]
        s = saddle[:, None] + width[:, None] * (lean * (np.cosh(u) - 1) + 1j * np.sinh(u))
        along_path = width[:, None] * (lean * np.sinh(u) + 1j * np.cosh(u))
        found.append(np.sum(np.exp(log_transform(s)) * along_path, 1).imag * step / np.pi)
    return np.where(abs(found[0] - found[1]) <= 1e-4 * found[0] + 1e-305, found[0], np.nan)


def blind_errors(channel, signals, forms, constants):
    values, along, counts = [], [], []
    for covariance, means in channel.moments(signals):
        root = np.linalg.cholesky(np.eye(signals.shape[1]) + covariance)
        found, vectors = np.linalg.eigh(adjoint(root) @ forms @ root)
        values.append(found)
        along.append(np.sum(abs(adjoint(vectors) @ np.linalg.solve(root, means)) ** 2, -1))
        counts += [means.shape[-1]] * found.shape[1]
    antennas = sum(counts) / signals.shape[1]
    values, along = np.hstack(values), np.hstack(along)
    return tail(values, along * values, 0 * along, np.array(counts), antennas * constants)


def matched_errors(channel, signals, rivals):
    """By the Chernoff coefficient of two Gaussian densities, where the sent one is white."""
    ratios, along, counts, constant, largest = [], [], [], 0, 1
    identity = np.eye(signals.shape[1])
    for (own, mean), (other, other_mean) in zip(channel.moments(signals), channel.moments(rivals)):
        root, other_root = np.linalg.cholesky(identity + own), np.linalg.cholesky(identity + other)
        left, singular, _ = np.linalg.svd(np.linalg.solve(other_root, root))
        ratios.append(singular ** 2)
        shift = adjoint(left) @ np.linalg.solve(other_root, mean - other_mean)
        along.append(np.sum(abs(shift) ** 2, -1))
        counts += [mean.shape[-1]] * len(identity)
        constant += mean.shape[-1] * np.log(ratios[-1]).sum(1)
        largest = max(largest, abs(own).max(), abs(mean).max())
    values, along, counts = 1 - np.hstack(ratios), np.hstack(along), np.array(counts)
    spread = np.sqrt(np.sum(counts * values ** 2 + 2 * along, 1) / counts.sum())
    found = tail(values, -along, along, counts, constant)
    # Words that arrive alike are a tie, and between that and a clear difference lies rounding.
    return np.where(spread < min(1e-14 * largest, 1e-10), 0.5,
                    np.where(spread < 1e-12 * largest, np.nan, found))


def previous_blocks(link, most):
    """Each with its probability, or None if there are more than `most`."""
    size, _, antennas = link.words.shape
    keys, blocks = link.keys, [np.eye(antennas)[None]]
    white = keys["fading"] in ("rayleigh", "jakes") and not keys.get("transmit_correlation")
    places = 1 if white or antennas == 1 else link.frame_blocks
    if places > 20 or sum(size ** place for place in range(places)) > most:
        return None
    while len(blocks) < places:
        blocks.append((link.words[:, None] @ blocks[-1]).reshape(-1, antennas, antennas))
    return np.concatenate(blocks), np.concatenate([[1 / places / len(b)] * len(b) for b in blocks])


def pair_errors(link, channel, matrices, blocks):
    """P(l, l') for each previous block, as blocks x L x L."""
    size = len(matrices)
    errors = np.zeros((len(blocks), size, size))
    block, sent, rival = np.nonzero(np.broadcast_to(~np.eye(size, dtype=bool), errors.shape))
    signals = matrices[sent] @ blocks[block]
    if link.keys["receiver"] == "coherent":
        found = coherent_errors(channel, signals - matrices[rival] @ blocks[block])
    elif link.keys["receiver"] == "matched":
        found = matched_errors(channel, signals, matrices[rival] @ blocks[block])
    else:
        forms, constants = metric_forms(link.keys["receiver"], matrices)
        differences = forms[rival] - forms[sent]
        found = blind_errors(channel, signals, differences,
                             (constants[rival] - constants[sent]) * (not link.unitary))
        found[abs(differences).max((1, 2)) < 1e-12 * abs(forms).max()] = 0.5
    errors[block, sent, rival] = found
    return errors


def noise_errors(channel, matrices, blocks):
    """The same for the coherent receiver in noise alone, by the Q function."""
    gains = blocks @ channel.groups[0][1]
    points = (matrices @ gains[:, None]).reshape(len(blocks), len(matrices), -1)
    powers = np.sum(abs(points) ** 2, -1)
    distances = powers[:, None] + powers[..., None] - 2 * (points @ adjoint(points)).real
    distances[distances < 1e-14 * powers.max()] = 0
    return erfc(np.sqrt(distances) / 2) / 2 * ~np.eye(len(matrices), dtype=bool)


def bounds(link, snr_db):
    """The lower and the union bound, which are the BLER if L = 2; None if out of reach."""
    size, _, antennas = link.words.shape
    matrices = link.words
    if link.square:
        references = np.broadcast_to(np.eye(antennas), matrices.shape)
        matrices = np.concatenate([references, matrices], 1) / np.sqrt(2)
    rows = matrices.shape[1]
    power = 10 ** (snr_db / 10) * rows / antennas
    channel = Channel(link.keys, rows, antennas)
    by_q = link.keys["fading"] == "awgn" and link.keys["receiver"] == "coherent"
    most = MOST_Q_FUNCTIONS if by_q else MOST_TERMS / rows / len(channel.groups)
    previous = previous_blocks(link, most / size ** 2)
    if previous is None or power * link.keys["receive_antennas"] > HIGHEST_POWER:
        return None
    matrices = np.sqrt(power) * matrices
    with np.errstate(all="ignore"):
        errors = np.tensordot(previous[1], noise_errors(channel, matrices, previous[0]) if by_q
                              else pair_errors(link, channel, matrices, previous[0]), 1)
    return None if np.isnan(errors).any() else (errors.max(1).mean(), errors.sum(1).mean())
