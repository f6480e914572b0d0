"""Processes that a failing test does not wait for."""

import subprocess
from contextlib import contextmanager


@contextmanager
def spawned(command, **options):
    """Like `with Popen`, which would wait for a stuck process even after the test's timeout."""
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        except BaseException:
            process.kill()
            raise
