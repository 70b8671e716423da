"""Let `python -m spont` do what the `spont` command does."""

import sys

from spont.cli.main import script

if __name__ == "__main__":
    sys.exit(script())
