"""An exception for each way in which libltve fails."""


class Error(Exception):
    """The base of them all."""


class UsageError(Error, ValueError):
    """An argument is wrong."""


class InputError(Error, ValueError):
    """The data cannot be used, or does not cover the request."""


class FileError(Error, OSError):
    """A file could not be read or written."""


class TooLargeError(Error, MemoryError):
    """The work is past a limit on size, memory or disk."""


class DownloadError(Error, ConnectionError):
    """A download failed."""


BY_STATUS = {1: UsageError, 2: InputError, 3: FileError, 4: TooLargeError, 5: DownloadError}
