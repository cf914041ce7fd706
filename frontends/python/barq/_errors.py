class Error(Exception):
    """Lines and columns count from 1, and are 0 where there is no such place."""

    def __init__(self, message: str, cause: str = "", file: str = "", line: int = 0, column: int = 0) -> None:
        super().__init__(message)
        self.cause = cause or message
        self.file = file
        self.line = line
        self.column = column


class PatternError(Error, ValueError):
    """A pattern or rule does not compile."""


class OptionError(Error, ValueError):
    """An option has a bad value, or does not go with another."""


class InputError(Error):
    """Some input cannot be read, is malformed, or is past a limit."""


class IndexFileError(Error):
    """An index cannot be written, or is damaged or too new."""


class InputWarning(Error, UserWarning):
    """Some input was read, but perhaps not as it was meant; or an index is out of date."""
