"""The manual's table of receivers against the program."""
import itertools
import re
import warnings
from pathlib import Path

import numpy as np

import ustm
from support import BUILD, CHECKOUT, Case, examples, main

PAGE = "docs/receivers.md"

# Each name is a code, with the words of the table that cover it.
LISTED = {
    "cyclic:4:1,1": {"all", "square"},
    "random:2:4:4": {"all"},
    "psk:4": {"all"},
    "pilot-qam:3:2:4": {"all", "with pilots"},
    "cube-split:2:1": {"all", "Grassmannian"},
    "grass-lattice:4:2:1:0.15": {"all", "Grassmannian"},
    "exp-map:2:1:2": {"all", "Grassmannian"},
}
UNLISTED = {
    "pilot-qam:8:1:16": {"pilot-qam"},
    "cube-split:8:2": {"Grassmannian"},
    "grass-lattice:8:1:2:0.14": {"Grassmannian"},
    "exp-map:8:1:2": {"Grassmannian"},
}
CHANNELS = [
    ({"fading": "rayleigh"}, {"all", "isotropic", "independent Rayleigh"}),
    ({"fading": "jakes", "doppler": 0.02}, {"all", "isotropic"}),
    ({"fading": "rayleigh", "receive_correlation": 0.5}, {"all", "isotropic"}),
    ({"fading": "rayleigh", "transmit_correlation": 0.5}, {"all"}),
    ({"fading": "rician", "k_factor": 2}, {"all"}),
    ({"fading": "rician-jakes", "k_factor": 2, "doppler": 0.02}, {"all"}),
    ({"fading": "none"}, {"all"}),
]


def read_table():
    """Each receiver's row: the set of words under each heading."""
    text = re.search(r"^\| `receiver` \| Listed.*?\n\n", (CHECKOUT / PAGE).read_text(), re.M | re.S)
    headings, _, *rows = [line.replace("`", "").strip("| ").split(" | ")
                          for line in text[0].strip().splitlines()]
    return {row[0]: {heading: set(re.split(", (?:or )?", cell))
                     for heading, cell in zip(headings, row)} for row in rows}


def unless_refused(function, *arguments, **keys):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return function(*arguments, **keys)
        except ValueError:
            return None


def simulate(code, **keys):
    return unless_refused(ustm.simulate, code, snr_db=0, receive_antennas=2, window=3, blocks=64,
                          threads=1, **keys)


def has(rows, column):
    return rows is not None and bool(np.isfinite(rows[column][0]))


def usual_link(row):
    """A code with two transmit antennas, and a modulation, that the row allows."""
    code = next(name for name, kinds in LISTED.items()
                if kinds & row["Listed codes"] and ustm.Code(name).words.shape[2] == 2)
    return code, "differential" if row["Block"] == {"none"} else "block"


class Table(Case):
    def names(self, key):
        listed = re.search(rf"^  {key} .*\n((?: {{20,}}.*\n)+)",
                           self.command(BUILD / "ustm", "run", "--help"), re.M)
        return set(listed[1].replace(",", " ").split())

    def test_every_receiver_has_a_row_and_every_channel_is_tried(self):
        self.assertEqual(set(read_table()), self.names("receiver"))
        self.assertEqual({keys["fading"] for keys, _ in CHANNELS}, self.names("fading"))

    def test_the_codes(self):
        for receiver, row in read_table().items():
            for column, codes in (("Listed codes", LISTED), ("With no list", UNLISTED)):
                for code, kinds in codes.items():
                    rows = simulate(code, receiver=receiver, modulation=usual_link(row)[1])
                    self.assertEqual(has(rows, "bler"), bool(kinds & row[column]), (receiver, code))

    def test_the_modulations_channels_and_measures(self):
        for (receiver, row), modulation, (channel, kinds) in itertools.product(
                read_table().items(), ("Block", "Differential"), CHANNELS):
            code, keys = usual_link(row)[0], dict(channel, receiver=receiver, modulation=modulation)
            works = bool(kinds & row[modulation])
            predicts = works and row["Predictions, importance sampling"] == {"yes"}
            rows = simulate(code, mutual_information=True, bit_information=True, **keys)
            self.assertEqual(has(rows, "bler"), works, keys)
            self.assertEqual(has(rows, "union_bound"), predicts, keys)
            informs = works and bool(kinds & row["Information"])
            for column in ("mutual_information", "bit_information"):
                self.assertEqual(has(rows, column), informs, keys)
            rows = simulate(code, estimator="importance", **keys)
            self.assertEqual(rows is not None and rows["estimator"][0] == "importance", predicts,
                             keys)
            rows = simulate(code, outer_code="nr-ldpc:24:48", iterations=1, **keys)
            self.assertEqual(has(rows, "bler"), works and row["Outer code"] == {"yes"}, keys)

    def test_the_library(self):
        for receiver, row in read_table().items():
            name, modulation = usual_link(row)
            code = ustm.Code(name)
            blocks = code.modulate([1, 2, 3], modulation=modulation)
            for function in ("decode", "llr"):
                found = unless_refused(getattr(code, function), blocks, snr_db=10,
                                       modulation=modulation, receiver=receiver)
                self.assertEqual(found is not None, function in row["Library"],
                                 (receiver, function))

    def test_the_pages_example_has_six_curves(self):
        Path("page.ini").write_text(examples(PAGE, "ini")[0])
        self.command(BUILD / "ustm", "run", "page.ini", "-o", "out", "--no-plot",
                     "--set", "simulation.snr_db=10")
        self.assertEqual(len(Path("out/results.csv").read_text().splitlines()), 1 + 6)

    def test_simulate_sweeps_the_window(self):
        rows = ustm.simulate("dpsk:4", snr_db=40, modulation="differential", fading="jakes",
                             doppler=0.03, frame_blocks=12, blocks=60000, window=[2, 5],
                             receiver=["noncoherent", "multiple-symbol"])
        np.testing.assert_array_equal(rows["window"], [np.nan, 2, 5])
        self.assertEqual(rows["block_errors"][0], rows["block_errors"][1])
        self.assertLess(10 * rows["bler"][2], rows["bler"][0])


main()
