"""The name by which every copy of `_config.yml` loads the Sphinx extension. It must not move."""

from klepto.publishing._site.extension import setup

__all__ = ["setup"]
