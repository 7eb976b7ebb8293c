"""The two ways in which a command stops without a report, each with its exit code."""


class TachisError(Exception):
    """A problem that the user can mend; its text is the whole message."""

    exit_code: int


class InputError(TachisError):
    """Bad usage or input."""

    exit_code = 2


class ToolchainError(TachisError):
    """Coq, Iris or dune is missing or broken."""

    exit_code = 3
