"""Text and tables for a terminal or a notebook, in which users' text stays text."""
import html
from typing import Sequence


def as_text(text: str) -> str:
    """With control characters spelt out."""
    return "".join(each if each.isprintable() else repr(each)[1:-1] for each in text)


def as_html(text: str) -> str:
    """MathJax does not read across elements, so a delimiter in one of its own starts no formula."""
    escaped = html.escape(as_text(text))
    return escaped.replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def text_table(rows: Sequence[Sequence[str]], left: Sequence[bool]) -> str:
    """The first row has the headings. `left` says which columns are aligned to the left."""
    cells = [[as_text(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells)]
    return "\n".join("  ".join(cell.ljust(width) if to_left else cell.rjust(width)
                               for cell, width, to_left in zip(row, widths, left)).rstrip()
                     for row in cells)


def html_table(rows: Sequence[Sequence[str]], left: Sequence[bool]) -> str:
    """The same, as HTML."""
    def row_of(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(
            f'<{tag} style="text-align: {"left" if to_left else "right"}">{as_html(cell)}</{tag}>'
            for cell, to_left in zip(cells, left)) + "</tr>"

    body = "\n".join(row_of("td", row) for row in rows[1:])
    return f'<table>\n<thead>{row_of("th", rows[0])}</thead>\n<tbody>{body}</tbody>\n</table>'
