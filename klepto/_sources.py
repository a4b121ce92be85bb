"""Copies of the book made by version 1.0's `klepto init` import this name from here."""

from klepto._support.sources import find_sources

__all__ = ["find_sources"]
