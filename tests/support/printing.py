"""Printing a workbook's first sheet through LibreOffice, and measuring what comes out."""

import re
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import pdfplumber

from tests.support.spreadsheet import ALWAYS_RECALCULATE

MOST_PAGES, SMALLEST_TYPE = 8, 8.0
A4_LANDSCAPE = 842, 595


class Page(NamedTuple):
    size: tuple[int, int]  # in points
    smallest_type: float
    text: str
    overlaps: list[str]  # letters that are printed over others, as text that outgrows its cell is


def print_pdfs(soffice, paths, folder, pages=MOST_PAGES + 1):
    """The first pages of each workbook, recalculated. One more than the pack may have shows where it ends."""
    only_first = f'pdf:calc_pdf_Export:{{"PageRange":{{"type":"string","value":"1-{pages}"}}}}'
    with tempfile.TemporaryDirectory() as profile:
        settings = Path(profile, "user", "registrymodifications.xcu")
        settings.parent.mkdir()
        settings.write_text(ALWAYS_RECALCULATE)
        command = [soffice, f"-env:UserInstallation={Path(profile).as_uri()}", "--headless"]
        command += ["--convert-to", only_first, "--outdir", folder, *paths]
        subprocess.run(command, check=True, capture_output=True, timeout=900)
    return [Path(folder) / Path(path).with_suffix(".pdf").name for path in paths]


def pages_of(pdf, sheet_name):
    """The pages whose footer names that sheet."""
    found = []
    with pdfplumber.open(pdf) as document:
        for page in document.pages:
            letters = [letter for letter in page.chars if letter["text"].strip()]
            lowest = max((letter["top"] for letter in letters), default=0)
            footer = "".join(letter["text"] for letter in letters if letter["top"] > lowest - 2)
            if squeezed(sheet_name) not in footer:
                break
            # The footer is no part of the sheet, and a slanted letter's size is that of its bounding box.
            body = [letter for letter in letters if letter["top"] <= lowest - 2]
            upright = [letter for letter in body if abs(letter["matrix"][1]) < 1e-6]
            sizes = [letter["size"] for letter in upright]
            text = "".join(letter["text"] for letter in page.chars)
            found.append(
                Page((round(page.width), round(page.height)), min(sizes, default=0), text, _overlaps(upright))
            )
    return found


def _overlaps(letters):
    """Those whose middle lies inside the box of another."""
    near = defaultdict(list)
    for letter in letters:
        for step in range(int(letter["x0"] // 4), int(letter["x1"] // 4) + 1):
            near[step].append(letter)
    found = []
    for letter in letters:
        x, y = (letter["x0"] + letter["x1"]) / 2, (letter["top"] + letter["bottom"]) / 2
        others = (other for other in near[int(x // 4)] if other is not letter)
        if any(other["x0"] < x < other["x1"] and other["top"] < y < other["bottom"] for other in others):
            found.append(f"{letter['text']} at {x:.0f}, {y:.0f}")
    return found


def squeezed(text):
    """Without spaces, which wrapping moves."""
    return re.sub(r"\s", "", text)
