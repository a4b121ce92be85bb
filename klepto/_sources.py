"""The page on speed imports this name from here, in every copy of the book. It must not move."""

from klepto._support.sources import find_sources

__all__ = ["find_sources"]
