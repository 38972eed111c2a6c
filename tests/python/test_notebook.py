"""The example notebook, in Jupyter."""
import ast
import os
import sys
from pathlib import Path
from unittest import mock
from xml.etree import ElementTree

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from support import CHECKOUT, Case, main

# Ctrl-C comes only once the bar is shown. The bar is copied, since the call wipes it.
LONG_CALL = """
import os, signal, threading, IPython.display
shown = IPython.display.display
def display_and_interrupt(*arguments, **keys):
    handle = shown(*arguments, **keys)
    shown(*arguments, raw=True)
    threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
    return handle
IPython.display.display = display_and_interrupt
try:
    ustm.simulate({"<b>": "sl2f5"}, snr_db=5, blocks=10**13, threads=1)
except KeyboardInterrupt:
    print("interrupted")
"""


def execute(notebook):
    """In this Python, over sockets in this folder, and with none of the user's configuration."""
    home = str(Path.cwd())
    with mock.patch.dict(os.environ, IPYTHONDIR=home, JUPYTER_RUNTIME_DIR=home):
        kernel = AsyncKernelManager(transport="ipc", ip="kernel",
                                    kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
        assert kernel.kernel_spec.argv[0] == sys.executable
        client = NotebookClient(notebook, kernel, timeout=200, startup_timeout=200)
        client.execute(cleanup_kc=True)


class Notebook(Case):
    def test_it_runs_from_a_comparison_to_a_figure(self):
        notebook = nbformat.read(CHECKOUT / "docs/comparison.ipynb", 4)
        nbformat.validate(notebook)
        cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
        self.assertFalse(any(cell.outputs or cell.execution_count for cell in cells))
        notebook.cells.append(nbformat.v4.new_code_cell(LONG_CALL))
        execute(notebook)

        self.assertEqual([out for cell in cells for out in cell.outputs if "text" in out], [])
        *tables, snrs, screen, paper = [cell.outputs[-1].data for cell in cells]
        for table in tables:
            self.assertIn("<table>", table["text/html"])
        snrs = ast.literal_eval(snrs["text/plain"])
        self.assertEqual(sorted(snrs, key=snrs.get), ["designed", "orthogonal", "diagonal"])
        for picture in screen, paper:
            texts = set(ElementTree.fromstring(picture["image/svg+xml"]).itertext())
            self.assertLessEqual({"diagonal", "orthogonal", "designed"}, texts)
        self.assertTrue(Path("comparison.pdf").read_bytes().startswith(b"%PDF"))

        wiped, bar, printed = notebook.cells[-1].outputs
        self.assertRegex(bar.data["text/html"], "<progress .* &lt;b&gt; at 5 dB")
        self.assertEqual((wiped.data["text/html"], printed.text), ("", "interrupted\n"))


main()
