from fastapi import Response

from tailwatch.api import files
from tailwatch.api.dependencies import guarded_router
from tailwatch.intake.templates import TemplateName, template
from tailwatch.reports.tables import TableFormat, table_file

router = guarded_router("/templates", "templates")


@router.get("/{name}", **files.DOWNLOAD)
def download_template(name: TemplateName, format: TableFormat = "xlsx") -> Response:
    """A small example to fill in."""
    return files.download(table_file(template(name), name, format), f"{name} template", format)
