"""Writing a file whole or not at all."""

import contextlib
import os
import stat

Path = str | os.PathLike[str]


def write(path: Path, content: bytes) -> None:
    """Replaces the file at `path`, or the one that it links to. A device or pipe is simply written to."""
    if os.path.exists(path) and not os.path.isfile(path):
        with open(path, "wb") as file:
            file.write(content)
        return
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".ilp2knap-{os.urandom(8).hex()}")
    try:
        with open(draft, "xb") as file:
            file.write(content)
        with contextlib.suppress(FileNotFoundError):
            os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
        os.replace(draft, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        with contextlib.suppress(OSError):
            os.remove(draft)
