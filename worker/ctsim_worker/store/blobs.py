"""A job's large values: its upload, its arrays and its results."""

import io
import lzma
import zlib
from itertools import count
from typing import IO

from pydantic import BaseModel
from sqlalchemy import Connection, delete, insert, select

from ctsim_worker.store.tables import blobs

UPLOAD = "upload"
ARRAYS = "arrays"
SAMPLES = "samples"

# Small enough that neither a driver nor a database holds several copies of a whole file.
_PART_BYTES = 4_000_000
_XZ = b"\xfd7zXZ"


def encode(document: BaseModel) -> bytes:
    # The next preset saves a tenth of the bytes, in up to twice the time.
    return lzma.compress(document.model_dump_json().encode(), preset=1)


def write_blob(connection: Connection, job_id: str, name: str, source: IO[bytes]) -> None:
    source.seek(0)
    for part in count():
        data = source.read(_PART_BYTES)
        connection.execute(
            insert(blobs), {"job_id": job_id, "name": name, "part": part, "data": data}
        )
        if len(data) < _PART_BYTES:
            return


def copy_blob(connection: Connection, job_id: str, name: str, target: IO[bytes]) -> bool:
    """Whether it was there. Only the last part is short, so a blob deleted midway is noticed."""
    target.seek(0)
    of_blob = select(blobs.c.data).where(blobs.c.job_id == job_id, blobs.c.name == name)
    part = 0
    while (data := connection.scalar(of_blob.where(blobs.c.part == part))) is not None:
        target.write(data)
        if len(data) < _PART_BYTES:
            return True
        part += 1
    return False


def delete_a_part(connection: Connection, job_id: str) -> bool:
    """Whether the job had one left."""
    own = blobs.c.job_id == job_id
    if found := connection.execute(select(blobs.c.name, blobs.c.part).where(own).limit(1)).first():
        name, part = found
        connection.execute(delete(blobs).where(own, blobs.c.name == name, blobs.c.part == part))
    return found is not None


def read_blob(connection: Connection, job_id: str, name: str) -> bytes | None:
    buffer = io.BytesIO()
    return buffer.getvalue() if copy_blob(connection, job_id, name, buffer) else None


def read_json(connection: Connection, job_id: str, name: str) -> bytes | None:
    """The JSON text of a document that went through `encode`."""
    stored = read_blob(connection, job_id, name)
    if stored is None:
        return None
    # The first release wrote zlib, whose short memory misses what curves have in common.
    return lzma.decompress(stored) if stored.startswith(_XZ) else zlib.decompress(stored)
