"""The report: results beside theory, figures, working and the uncertainty budget, in one file."""

import base64
from collections.abc import Sequence
from datetime import date
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2

from rigkit.figures import Figure, Plot
from rigkit.files import new_file
from rigkit.results import Result, tables


def write_report(results: Result | Sequence[Result], path: Path | str) -> Path:
    """Write one or several results as a page that needs no network. An existing file is never replaced."""
    results = [results] if isinstance(results, Result) else list(results)
    title = results[0].title if len(results) == 1 else "rigkit report"
    return write_page("report.html", path, title=title, results=results)


def write_page(template: str, path: Path | str, **context: Any) -> Path:
    """Fill a template of this package. Whatever is put in is escaped."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("rigkit.report"), autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.globals.update(tables=tables, image=_image, version=version("rigkit"), today=date.today())
    environment.tests["plot"] = lambda figure: isinstance(figure, Plot)
    environment.tests["barred"] = _has_error_bars
    page = environment.get_template(template).render(**context)
    with new_file(Path(path)) as file:
        file.write(page.encode(errors="replace"))
    return Path(path)


def _has_error_bars(figure: Figure) -> bool:
    return isinstance(figure, Plot) and any(series.y_u is not None for series in figure.series)


def _image(figure: Figure) -> str:
    from rigkit.figures.draw import render

    return f"data:image/svg+xml;base64,{base64.b64encode(render([figure])).decode()}"
