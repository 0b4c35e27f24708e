"""A visitor's own tables for this page: uploaded, or sent from the Distributions page."""

from pathlib import Path

from wagerigidity.components.server.jobs import Job, wait_for
from wagerigidity.components.server.uploads import Upload
from wagerigidity.components.server.workspace import Workspace
from wagerigidity.data.countries.tables import CountryTable, read_country_table
from wagerigidity.estimation.common import InputError, Progress

PAGE = "countries"


def own_table(workspace: Workspace, upload: Upload) -> CountryTable:
    return wait_for(
        lambda: workspace.result(Job(f"countries {upload.folder}", _read, (upload.path, upload.name)), [upload])
    )


def accept(workspace: Workspace, upload: Upload) -> None:
    """Keep an upload for this page if it can be read, and delete it if not."""
    try:
        own_table(workspace, upload)
    except InputError as problem:
        workspace.uploads.delete(upload.folder)
        raise InputError(f"{upload.name}: {problem}") from None
    upload.confirm({"page": PAGE})


def _read(path: Path, name: str, _: Progress) -> CountryTable:
    return read_country_table(path, name)
