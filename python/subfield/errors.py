"""What the package raises, and what it warns of. The messages are those of the command."""


class Error(Exception):
    """The base of every exception that the package raises on purpose."""


class InputError(Error, ValueError):
    """A mesh, a field, an array or a file that cannot be used as it is given."""


class UsageError(InputError):
    """An option or a config that is wrong, found before any work."""


class OutOfMemoryError(InputError, MemoryError):
    """Work that is too large for the memory that this process may use."""


class SolverError(Error, RuntimeError):
    """A factorization that broke down, or an iteration that ran out of steps."""


class TimeLimitError(Error, TimeoutError):
    """A call that had no certified result by its `time_limit`."""


class ResultWarning(UserWarning):
    """A result is not all that was asked for: its certificate does not hold, say, or a constraint was released."""
