"""Tables to take away. Text stays text: a spreadsheet never runs it as a formula, nor LaTeX as a command."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real

import pandas as pd
import xlsxwriter


def to_csv(table: pd.DataFrame) -> str:
    out = io.StringIO()
    columns = [[_csv_cell(value) for value in (name, *column.tolist())] for name, column in table.items()]
    csv.writer(out, lineterminator="\n").writerows(zip(*columns))
    return out.getvalue()


def _csv_cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.8g}" if math.isfinite(value) else ""
    if isinstance(value, str):
        looks_like_formula = value.lstrip().startswith(("=", "+", "-", "@"))
        return "'" + value if looks_like_formula else value.replace("\r", " ")
    return "" if value is None or value is pd.NA else str(value)


def to_excel(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for name, table in sheets.items():
            sheet = book.add_worksheet(name)
            rows = [tuple(table.columns), *map(tuple, table.itertuples(index=False))]
            for row, values in enumerate(rows):
                for column, value in enumerate(values):
                    if isinstance(value, str):
                        sheet.write_string(row, column, value, bold if row == 0 else None)
                    elif isinstance(value, Real) and math.isfinite(value):
                        sheet.write_number(row, column, value)
            sheet.freeze_panes(1, 0)
            sheet.autofit(600)
    return out.getvalue()


def to_latex(
    header: Sequence[str], rows: Iterable[Sequence[str]], caption: str, label: str, footnotes: Iterable[str]
) -> str:
    """A table that needs the packages booktabs and graphicx. It shrinks if it is wider than the text."""

    def written(cells: Sequence[str]) -> str:
        return " & ".join(map(_latex, cells)) + r" \\"

    alignment = "l" + "r" * (len(header) - 1)
    lines = [
        r"% Needs \usepackage{booktabs,graphicx}",
        r"\begin{table}",
        r"\centering\footnotesize",
        rf"\caption{{{_latex(caption)}}}",
        rf"\label{{{label}}}",
        r"\smallskip\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{alignment}}}",
        r"\toprule",
        written(header),
        r"\midrule",
        *map(written, rows),
        r"\bottomrule",
        r"\end{tabular}}",
        r"\par\smallskip\raggedright\scriptsize",
        *map(_latex, footnotes),
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "−": "$-$", "–": "--"}
_LATEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "*": "{*}", "\n": " "}
_LATEX |= {"×": r"$\times$", "±": r"$\pm$", "≤": r"$\le$", "≥": r"$\ge$", "²": "$^2$", "·": r"$\cdot$", "…": r"\dots{}"}
_LATEX |= {"—": "---", "“": "``", "”": "''", "‘": "`", "’": "'", '"': "''", "€": r"\texteuro{}", "£": r"\pounds{}"}
_LATEX |= {letter: rf"$\{unicodedata.name(letter).split()[-1].lower()}$" for letter in "αβγδεζηθκμνξπρστφχψω"}
_ALWAYS_SET = r"[ -~ßæøåœłÆØÅŒŁ]|[A-Za-z][\u0300-\u0304\u0306-\u0308\u030a-\u030c\u0327]"


def _latex(text: str) -> str:
    return "".join(map(_latex_character, unicodedata.normalize("NFC", text)))


def _latex_character(character: str) -> str:
    if character in "&%$#_{}":
        return "\\" + character
    if character in _LATEX:
        return _LATEX[character]
    if character < "\u0180" and re.fullmatch(_ALWAYS_SET, unicodedata.normalize("NFD", character)):
        return character
    # Other scripts would stop pdfLaTeX, so it gets a question mark. XeLaTeX and LuaLaTeX set them.
    return rf"{{\ifdefined\Umathchar {character}\else?\fi}}" if character.isprintable() else " "


def file_stem(name: str) -> str:
    """A safe start for a file name."""
    without_extensions = re.sub(r"(\.[a-z]+)+$", "", name.lower())
    words = re.findall(r"[a-z0-9]+", without_extensions)
    return "-".join(words)[:50] or "wage-rigidity"
