"""`python -m hubnet_core` is the `hubnet` command."""

import sys

from hubnet_core.cli import main

if __name__ == "__main__":
    sys.exit(main())
