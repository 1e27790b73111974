"""`python -m editgraph` is the `editgraph` command."""

import sys

from editgraph._cli import main

if __name__ == "__main__":
    sys.exit(main())
