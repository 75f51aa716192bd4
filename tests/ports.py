"""Another program on our port."""

import fcntl
import os


def hold(path):
    """Take the port as another program would; fails while we have it."""
    holder = os.open(path, os.O_RDWR | os.O_NOCTTY)
    try:
        fcntl.flock(holder, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        os.close(holder)
        raise
    return holder


def is_free(path):
    try:
        os.close(hold(path))
    except BlockingIOError:
        return False
    return True
