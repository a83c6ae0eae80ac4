"""The `ilp2knap` command."""

import os
import signal
import sys

from ._native import run_program


def main() -> None:
    # The program sets its own handlers. Python's would only take note of Ctrl-C until the program returns.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # `compare` and `batch` start copies in other folders, which must find this package and no stray module there.
    paths = [os.path.abspath(path) for path in sys.path]
    copy = f"import sys; sys.path[:] = {paths!a}; from ilp2knap.__main__ import main; main()"
    sys.exit(run_program(["ilp2knap", *sys.argv[1:]], sys.executable, ["-S", "-c", copy]))


if __name__ == "__main__":
    main()
