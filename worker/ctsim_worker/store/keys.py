"""A task's key covers the library's source, which decides the form of its inputs and output.

The model version does not: an added outcome changes no number, yet older batches lack it.
"""

import hashlib
from pathlib import Path

import ctsim

# Read at the start, since an upgrade may replace the files under a process that still runs.
_FILES = sorted(Path(ctsim.__file__).parent.rglob("*.py"))
_SOURCE = hashlib.sha256(b"\0".join(map(Path.read_bytes, _FILES))).hexdigest()[:8]


def of_this_source(key: str) -> str:
    """The key under which the library's `key` is stored. It is as long."""
    return _SOURCE + key[len(_SOURCE) :]


def is_of_this_source(task_id: str) -> bool:
    return task_id.startswith(_SOURCE)
