"""Running notebooks and publishing what they make. The commands are its interface, with `Record`."""

from klepto.publishing._record import Record

__all__ = ["Record"]
