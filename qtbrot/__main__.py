"""`python -m qtbrot` is the `qtbrot` command."""

import sys

from qtbrot.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
