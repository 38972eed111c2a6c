"""Designs for a link, through the package."""
from pathlib import Path

import numpy as np
import ustm
from support import BUILD, Case, main

LINK = dict(criterion="link", design_snr_db=15, receive_antennas=2, fading="jakes", doppler=0.1)


class LinkDesign(Case):
    def test_a_design_is_the_programs(self):
        keys = dict(LINK, transmit_antennas=2, block_length=3, size=8, unitary="no", effort=0.001)
        code = ustm.design(**keys)
        code.save("mine.ustm")
        flags = [f"--{key.replace('_', '-')}={value}" for key, value in keys.items()]
        self.command(BUILD / "ustm", "design", *flags, "-o", "its.ustm")
        self.assertEqual(Path("mine.ustm").read_text(), Path("its.ustm").read_text())
        self.assertAlmostEqual(np.sum(abs(code.words) ** 2), 8 * 2, 12)

    def test_a_start_may_be_a_code_or_an_array(self):
        start = ustm.Code("random:2:8:3")
        designs = [ustm.design(given, unitary=False, effort=0.001, **LINK)
                   for given in (start, start.words)]
        np.testing.assert_array_equal(designs[0].words, designs[1].words)
        before, after = (ustm.simulate(code, receiver="matched", snr_db=15, receive_antennas=2,
                                       fading="jakes", doppler=0.1)
                         for code in (start, designs[0]))
        self.assertLess(after["bler_high"][0], before["bler_low"][0])

    def test_a_subset_is_chosen_for_the_link_by_a_code_or_by_a_simulation(self):
        run = dict(receiver="matched", snr_db=15, blocks=2000, name="a")
        chosen = ustm.Code("pilot-qam:2:1:16", subset=4, **LINK)
        first = ustm.simulate(chosen, receive_antennas=2, fading="jakes", doppler=0.1, **run)
        second = ustm.simulate("pilot-qam:2:1:16", subset=4, **LINK, **run)
        self.assertEqual(first["block_errors"][0], second["block_errors"][0])
        self.assertAlmostEqual(np.sum(abs(chosen.words) ** 2), 4, 12)


if __name__ == "__main__":
    main()
