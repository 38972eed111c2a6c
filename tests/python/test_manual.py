"""The manual's links, and its agreement with the help, the man page and the completion."""
import json
import os
import re
from pathlib import Path

from manual import PAGES, anchors, blocks, prose, quoted, tables
from support import BUILD, CHECKOUT, Case, main

DOCS = CHECKOUT / "docs"
SOURCES = [path for folder in ("channel", "codes", "common", "decoder", "outer", "packaging",
                               "plots", "python", "scenarios", "scripts", "sim", "tests")
           for path in (CHECKOUT / folder).rglob("*")
           if path.suffix in (".c", ".h", ".py", ".sh", ".mk", ".ini")]
ENTRY = re.compile(r"^  (\S+).*\n((?: {20,}.*\n)*)", re.M)


def first_column(page, *headings):
    """The names in the first column of the tables with one of those first headings."""
    return {name for table in tables(page) if table[0][0].startswith(headings)
            for row in table[1:] for name in quoted(row[0])}


def described(key):
    """The names in the rows that have this key first, and in the tables that it heads."""
    names = set()
    for table in (table for page in PAGES for table in tables(page)):
        for row in table[1:]:
            if table[0][0].startswith("Key") and key in quoted(row[0]):
                names.update(quoted(" ".join(row[1:])))
            elif table[0][0] == f"`{key}`":
                names.update(quoted(row[0]))
    return names


class Links(Case):
    def test_every_link_and_anchor_resolves(self):
        texts = {page: prose(page) for page in PAGES}
        for notebook in DOCS.glob("*.ipynb"):
            texts[notebook] = "".join(line for cell in json.loads(notebook.read_text())["cells"]
                                      if cell["cell_type"] == "markdown" for line in cell["source"])
        reached = set()
        for page, text in texts.items():
            for link in re.findall(r'(?:\]\(|src=")([^)" ]+)[)"]', text):
                path, _, anchor = link.partition("#")
                target = (page.parent / path).resolve() if path else page
                reached.add(target)
                with self.subTest(page=page.name, link=link):
                    self.assertTrue(target.is_file())
                    if anchor:
                        self.assertIn(anchor, anchors(target))
        self.assertEqual({path for path in DOCS.rglob("*.*") if not path.name.startswith(".")}
                         - reached, set())

    def test_the_files_that_pages_and_sources_name_exist(self):
        named = [(page, path) for page in PAGES for path in re.findall(
            r"(?<![\w/])(?:scenarios|tests|sim|codes|decoder|channel|common|outer|scripts)"
            r"/[\w/-]+\.(?:ini|csv|[ch]|py|sh|txt)\b", page.read_text())]
        named += [(source, path) for source in SOURCES for path in re.findall(
            r"docs/[\w-]+\.md", source.read_text(errors="replace"))]
        self.assertEqual([pair for pair in named if not (CHECKOUT / pair[1]).exists()], [])

    def test_the_make_targets_are_listed_and_exist(self):
        listed = {word for name in first_column(DOCS / "install.md", "Command")
                  for word in name.split()[1:]}
        used = {word for page in PAGES for _, text in blocks(page)
                for line in re.findall(r"^(?:sudo )?make ([a-z -]+)", text, re.M)
                for word in line.split()}
        self.assertEqual(used - listed, {"all", "deps"})
        rules = "".join(path.read_text()
                        for path in [CHECKOUT / "Makefile", *CHECKOUT.glob("*/*.mk")])
        self.assertEqual(listed - set(re.findall(r"^([a-z-]+):", rules, re.M)), set())


class Agreement(Case):
    def ustm(self, *words):
        return self.command(BUILD / "ustm", *words)

    def entries(self, command):
        """Each flag and key of its help, with its choices."""
        text = self.ustm(command, "--help").partition("Flags:")[2]
        return [(name, set(choices.replace(",", " ").split()))
                for name, choices in ENTRY.findall(text)]

    def commands(self):
        return re.findall(r"^  (\w+)  +[A-Z]", self.ustm("--help"), re.M)

    def complete(self, *words):
        return set(self.command(
            "bash", "-c", '. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _ustm "$1"; '
            'echo "${COMPREPLY[@]}"', CHECKOUT / "packaging/ustm.bash", BUILD / "ustm",
            *words).split())

    def families(self):
        return set(re.findall(r"^  (\S+)", self.ustm("codes"), re.M)) - {"code"}

    def test_the_keys_and_their_choices(self):
        keys = [entry for entry in self.entries("run") if not entry[0].startswith("-")]
        self.assertEqual({key for page in PAGES for key in first_column(page, "Key")},
                         {key for key, _ in keys})
        for key, choices in keys:
            if key == "x_axis":  # the manual says "a swept number"
                choices &= {"snr_db", "ebn0_db"}
            self.assertEqual(choices - described(key), set(), key)
            for page in PAGES:
                self.assertEqual(first_column(page, f"`{key}`") - choices, set(), key)

    def test_the_names_of_codes(self):
        self.assertEqual(first_column(DOCS / "codes.md", "CODE", "Square", "General", "Single"),
                         self.families())
        self.assertEqual(first_column(DOCS / "model.md", "CODE"),
                         {name for name in self.families() if re.match(r"(?!best-).*:", name)})

    def test_the_columns(self):
        Path("all.ini").write_text(
            "[simulation]\nsnr_db = 0\nblocks = 64\n"
            "[code a]\nsource = cube-split:2:1\nreceiver = refined\n"
            "[code b]\nsource = cube-split:2:1\nouter_code = nr-ldpc:24:48\n"
            "bit_information = yes\n")
        self.ustm("run", "all.ini", "-o", "out", "--no-plot")
        documented = [[name for row in table[1:] for name in quoted(row[0])]
                      for table in tables(DOCS / "results.md") if table[0][0] == "Columns"]
        self.assertEqual(documented, [Path("out", name).read_text().splitlines()[0].split(",")
                                      for name in ("results.csv", "summary.csv")])
        self.assertEqual(
            first_column(DOCS / "codes.md", "Column"),
            set(self.ustm("info", "--csv", "--neighbours", "sl2f3").splitlines()[0].split(",")))

    def test_the_man_page_has_every_command_and_flag(self):
        text = (CHECKOUT / "packaging/ustm.1").read_text().replace("\\-", "-")
        self.assertEqual(re.findall(r"^\\fBustm (\w+)", text, re.M), self.commands())
        flags = {name for command in self.commands() for name, _ in self.entries(command)
                 if name.startswith("--")}
        keys = {"--" + name.replace("_", "-") for name, _ in self.entries("run")}
        in_man_page = set(re.findall(r"--[a-z][a-z-]+", text))
        self.assertEqual(flags - keys - in_man_page, set())
        self.assertEqual(in_man_page - flags, set())

    def test_the_completion_offers_what_the_help_lists(self):
        self.assertEqual(self.complete(""), {*self.commands(), "--help", "--version"})
        for command in self.commands():
            flags = {name: choices for name, choices in self.entries(command) if name[0] == "-"}
            self.assertEqual(self.complete(command, "--"), set(flags))
            for flag, choices in flags.items():
                if choices:
                    self.assertEqual(self.complete(command, flag, ""), choices, flag)
        self.assertEqual(self.complete("info", "") - set(os.listdir()),
                         {re.sub(":.*", ":", name) for name in self.families()})


main()
