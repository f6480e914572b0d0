"""How long a command waits for a store that someone else has locked."""

from fwdchain.errors import InputError

WAIT = 10.0


def seconds(wait: float) -> float:
    if not (isinstance(wait, int | float) and wait >= 0):
        raise InputError(f"--wait takes a number of seconds that is not negative, not {wait}.")
    return wait
