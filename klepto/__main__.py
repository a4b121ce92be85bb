"""``python -m klepto`` is the ``klepto`` command."""

import sys

from klepto.cli import main

if __name__ == "__main__":
    sys.exit(main())
