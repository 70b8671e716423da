"""Make the pictures in docs/images: those of the tutorials, the figures and the screenshots."""

import argparse
import re
import tempfile
from contextlib import chdir
from pathlib import Path

from PIL import Image

from manual import figures, screenshots
from manual.blocks import DOCS, follow

_TUTORIALS = {page.stem: page for page in sorted((DOCS / "tutorials").glob("*.md"))}


def main() -> None:
    known = [*_TUTORIALS, "figures", "page"]
    parser = argparse.ArgumentParser(prog="python -m manual", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(known))
    names = parser.parse_args().names or known
    if unknown := set(names) - set(known):
        parser.error(f"there is nothing named {', '.join(sorted(unknown))}")
    for name in names:
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            if name == "figures":
                figures.draw_all(DOCS / "images")
            elif name == "page":
                screenshots.take_all()
                _keep(*Path().glob("*.png"))
            else:
                follow(page := _TUTORIALS[name])
                shown = re.findall(
                    r"\]\(\.\./images/(.*?\.png)\)", page.read_text(encoding="utf-8")
                )
                _keep(*(found for own in shown for found in Path().rglob(own)))


def _keep(*pictures: Path) -> None:
    """With few colours, a picture takes a third of the room."""
    for path in pictures:
        small = Image.open(path).convert("RGB").quantize(255, dither=Image.Dither.NONE)
        small.save(DOCS / "images" / path.name, optimize=True)


if __name__ == "__main__":
    main()
