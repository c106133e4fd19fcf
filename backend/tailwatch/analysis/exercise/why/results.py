"""TO BE WRITTEN."""

from tailwatch.record import Record


class Drivers(Record):
    pass
