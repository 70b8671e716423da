"""Move what was made from earlier results out of the way of new ones. Nothing is deleted."""

from contextlib import suppress
from itertools import count
from pathlib import Path

from spont.results.own_files import (
    CSV_FOLDER,
    CSV_LISTING,
    REPORT,
    WORKBOOK,
    ResultsError,
    is_marked,
    read_own_json,
    refusal_explained,
)
from spont.results.retrying import retried


def set_aside(folder: Path, model_hash: str) -> None:
    """Move the report, tables, comparison and design to outdated/1, outdated/2 and so on.

    A comparison or a design stays if it was made from the model that has this hash.
    """
    found = [path for path in (folder / REPORT, folder / WORKBOOK) if is_marked(path)]
    with suppress(ResultsError):
        read_own_json(folder / CSV_FOLDER / CSV_LISTING)
        found.append(folder / CSV_FOLDER)
    for path in folder / "compare.json", folder / "design.json":
        with suppress(ResultsError):
            found += [path] * (read_own_json(path).get("model_hash") != model_hash)
    if found:
        places = (folder / "outdated" / str(number) for number in count(1))
        (place := next(place for place in places if not place.exists())).mkdir(parents=True)
        for path in found:
            with refusal_explained("move the outdated", path):
                retried(path.rename, place / path.name)
