"""``python -m pgseda`` is the ``pgseda`` command."""

import sys

from pgseda.cli import main

if __name__ == "__main__":
    sys.exit(main())
