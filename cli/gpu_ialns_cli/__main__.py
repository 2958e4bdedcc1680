"""Where the program starts. It imports nothing slow before Ctrl-C is taken care of."""

import os
import signal


def main() -> None:
    # Not by catching KeyboardInterrupt, which an extension module may turn into an ImportError.
    previous = signal.signal(signal.SIGINT, lambda number, _: os._exit(128 + number))
    from gpu_ialns_cli import app

    signal.signal(signal.SIGINT, previous)
    try:
        app.main()
    except KeyboardInterrupt:
        raise SystemExit(128 + signal.SIGINT) from None


if __name__ == "__main__":
    main()
