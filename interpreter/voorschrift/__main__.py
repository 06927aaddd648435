"""Starts the program. What is set here is for a process of our own, and so not part of `cli.main`."""

import atexit
import gc
import os
import sys

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def run() -> None:
    # Modules and rulesets are many small objects that live long. Searching them for garbage, while starting
    # and again at the end, took a fifth of the time of checking one design.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    try:
        from voorschrift.cli import main

        main()
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    run()
