"""What can go wrong. Each exception carries the program's own message."""


class Error(Exception):
    """Any of the others, or a program that cannot be reached."""


class InputError(Error, ValueError):
    """Something given is wrong."""


class Fault(Error):
    """A device or the disk failed."""


class Busy(Error):
    """Other work has the bench."""


class Interrupted(Error):
    """Someone stopped the work."""
