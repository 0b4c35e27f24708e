"""How the files were read, as text. This loads nothing slow, since making a moments file prints it."""

from wagerigidity.estimation.wages.sample.dataset import Dataset
from wagerigidity.estimation.wages.sample.ledger import ledger_lines
from wagerigidity.estimation.wages.sample.linking import link_lines


def reading_report(dataset: Dataset) -> list[str]:
    """Paragraphs on which year each file got, the lines skipped, and how the years link."""
    years = ", ".join(f"{name or 'the file'}: {year}" for name, year in dataset.file_years.items())
    paragraphs = [
        f"Years given: {years}." if years else "",
        "\n".join(["Skipped, as not being data", *ledger_lines(dataset.skipped)]) if dataset.skipped else "",
        "\n".join(["Linking", *link_lines(dataset.links)]) if dataset.links else "",
    ]
    return [text for text in paragraphs if text]
