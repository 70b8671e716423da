"""`spont schema` gives the JSON Schema of model files."""

import argparse
from pathlib import Path

from spont.cli.arguments import DONE

PURPOSE = "give the JSON Schema of model files, for an editor to check and complete them"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `spont schema`."""
    parser.add_argument(
        "file", type=Path, nargs="?", metavar="FILE", help="where to write it (standard output)"
    )


def main(options: argparse.Namespace) -> int:
    """Print the schema, or write it to a file that is new or that holds an earlier schema."""
    import json

    from spont.cli.display.terminal import say
    from spont.model.schema import model_schema
    from spont.results.own_files import ResultsError, read_own_json, replacing

    schema, file = model_schema(), options.file
    text = json.dumps(schema, indent=1)
    if file is None:
        print(text)
        return DONE
    if file.exists() and read_own_json(file).get("title") != schema["title"]:
        raise ResultsError(f"{file} is not a schema, and is left as it is")
    file.parent.mkdir(parents=True, exist_ok=True)
    with replacing(file) as partial:
        partial.write_text(f"{text}\n", encoding="utf-8")
    say(f"Wrote {file}. Name it on a model's first line: #:schema ./{file.name}")
    return DONE
