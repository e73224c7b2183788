"""Results out: the HTML report and the export. What they need is imported when one is written."""

from __future__ import annotations

from pathlib import Path

from evacrs._errors import InputError
from evacrs._extras import needs_extra
from evacrs._files import PathLike, file_path, replacing, require_writable
from evacrs._solution import Solution

TITLE = "Evacuation report"
_LAYERS = ("arcs", "routes", "catchments")


def report(solution: Solution, path: PathLike, *, title: str = TITLE) -> None:
    """Write one HTML file that needs no network: the answer, maps, bottlenecks, exits and the proof.

    Raises:
        VerificationError: The solution does not hold. Nothing is written.
    """
    from evacrs._report.page import page

    require_solution(solution, "report")
    check_report(path)
    text = page(solution, str(title))
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def export(solution: Solution, path: PathLike) -> list[Path]:
    """Write the tables `arcs`, `routes` and `catchments`, and return the files written.

    `plan.gpkg` gets them as three layers. CSV and GeoJSON hold one table a file, so `plan.csv` stands
    for `plan_arcs.csv`, `plan_routes.csv` and `plan_catchments.csv`. Only CSV needs no `geo` extra.
    """
    from evacrs._report.writers import write_layers

    require_solution(solution, "export")
    targets = check_export(path)
    write_layers(solution, targets)
    return list(dict.fromkeys(targets.values()))


def require_solution(given: object, user: str) -> None:
    if not isinstance(given, Solution):
        raise InputError(f"{user} needs a Solution, not {type(given).__name__}: see evacrs.solve")


def check_report(path: PathLike) -> None:
    """Fail now, before long work, for a report that cannot be written."""
    if file_path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"cannot write {path}: a report is HTML, so its name must end in .html")
    require_writable(path)


def check_export(path: PathLike) -> dict[str, Path]:
    """The file of each layer. Fails now, before long work, for an export that cannot be written."""
    given = file_path(path)
    suffix = given.suffix.lower()
    if suffix not in (".gpkg", ".geojson", ".csv"):
        raise InputError(f"cannot write {path}: the name of an export must end in .gpkg, .geojson or .csv")
    targets = {
        name: given if suffix == ".gpkg" else given.with_stem(f"{given.stem}_{name}") for name in _LAYERS
    }
    for target in targets.values():
        require_writable(target)
    if suffix != ".csv":
        with needs_extra("geo", f"Writing {suffix} files"):
            import evacrs._report.gis  # noqa: F401
    return targets
