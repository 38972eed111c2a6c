"""Reads the manual's pages."""
import re

from support import CHECKOUT

PAGES = [CHECKOUT / "README.md", *sorted(CHECKOUT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.M | re.S)


def blocks(page):
    """The language and the text of each of its blocks of code."""
    return BLOCK.findall(page.read_text())


def prose(page):
    return BLOCK.sub("", page.read_text())


def anchors(page):
    """Those of its headings, as GitHub makes them."""
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", prose(page), re.M)}


def tables(page):
    """Each as rows of cells, the headings first."""
    return [[[cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]]
             for line in table.splitlines() if not line.startswith("|---")]
            for table in re.findall(r"(?:^\|.*\n)+", prose(page), re.M)]


def quoted(text):
    """The words between backquotes."""
    return [word for span in re.findall(r"`([^`]+)`", text) for word in span.split(", ")]
