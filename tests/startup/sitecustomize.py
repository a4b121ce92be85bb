"""Every Python that the tests start runs this first. It only saves time."""

import atexit
import gc
import sys

# Each search for garbage, and the last above all, goes through every library that was imported.
gc.set_threshold(100_000)
atexit.register(gc.freeze)
# jsonschema would spend seconds on this optional grammar.
sys.modules.setdefault("rfc3987_syntax", None)
