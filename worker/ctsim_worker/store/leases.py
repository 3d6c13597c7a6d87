"""Which work is due, and who holds it. Any copy of a message may try; one claim wins."""

from typing import Any, Literal, NamedTuple

from sqlalchemy import (
    ColumnElement,
    Connection,
    Double,
    Row,
    Table,
    case,
    exists,
    func,
    select,
    update,
)
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.functions import FunctionElement

from ctsim.version import MODEL_VERSION
from ctsim_worker.store.tables import UNFINISHED, jobs, needs, tasks


class Piece(NamedTuple):
    """What a worker is handed: a job whose plan can go on, or a task."""

    table: Literal["jobs", "tasks"]
    id: str
    priority: int
    # In whose turn it is run. A task that two owners need waits in the queues of both.
    owner: str


class LeaseLostError(Exception):
    """The piece was cancelled, or is now somebody else's."""


class Now(FunctionElement[float]):
    """Unix seconds on the database's clock, since the workers' clocks need not agree."""

    type = Double()
    inherit_cache = True


@compiles(Now)
def _now(element: Now, compiler: Any, **_: Any) -> str:
    if compiler.dialect.name == "sqlite":
        return "((julianday('now') - 2440587.5) * 86400.0)"
    return "CAST(extract(epoch FROM clock_timestamp()) AS double precision)"


_TABLES: dict[str, Table] = {"jobs": jobs, "tasks": tasks}
_UNFINISHED = {jobs: jobs.c.status.in_(UNFINISHED), tasks: ~tasks.c.finished}
_children = jobs.alias("children")
_DUE: dict[str, ColumnElement[bool]] = {
    "jobs": _UNFINISHED[jobs]
    & (jobs.c.held_until < Now())
    & ~exists().where(needs.c.job_id == jobs.c.id, needs.c.task_id == tasks.c.id, ~tasks.c.finished)
    & ~exists().where(_children.c.parent_id == jobs.c.id, _children.c.status.in_(UNFINISHED)),
    # While an upgrade rolls, a newer worker's tasks are left to the newer workers.
    "tasks": _UNFINISHED[tasks]
    & (tasks.c.held_until < Now())
    & (tasks.c.model_version <= MODEL_VERSION),
}


def due(
    connection: Connection,
    name: Literal["jobs", "tasks"],
    *among: ColumnElement[bool],
    most: int | None = None,
) -> list[Piece]:
    table = _TABLES[name]
    # The arms' first replicates come first, so that an early answer can pair them.
    place = (tasks.c.start if table is tasks else jobs.c.id).label("place")
    query = select(table.c.id, table.c.priority, jobs.c.owner, place).where(_DUE[name], *among)
    if table is tasks:
        query = query.where(needs.c.task_id == tasks.c.id, needs.c.job_id == jobs.c.id).distinct()
    found = query.subquery()
    in_order = found.c.priority, found.c.place, found.c.id
    # Owners alternate, so that one's backlog does not fill `most`.
    turn = func.row_number().over(partition_by=found.c.owner, order_by=in_order)
    pieces = select(found.c.id, found.c.priority, found.c.owner).order_by(turn).limit(most)
    return [Piece(name, *row) for row in connection.execute(pieces)]


def unfinished_ids(connection: Connection) -> set[str]:
    queries = (select(table.c.id).where(unfinished) for table, unfinished in _UNFINISHED.items())
    return {piece_id for query in queries for piece_id in connection.scalars(query)}


def claim(connection: Connection, piece: Piece, holder: str, seconds: float) -> Row[Any] | None:
    """The piece's row, if it was due. The attempt counts until the piece is released."""
    table = _TABLES[piece.table]
    is_repeated = (table.c.holder == holder) & (table.c.held_until >= Now()) & _UNFINISHED[table]
    attempts = table.c.attempts + case((is_repeated, 0), else_=1)
    return connection.execute(
        update(table)
        .where(table.c.id == piece.id, _DUE[piece.table] | is_repeated)
        .values(holder=holder, held_until=Now() + seconds, attempts=attempts)
        .returning(table)
    ).first()


def while_held(connection: Connection, piece: Piece, holder: str, /, **values: Any) -> None:
    """Change the piece's row, which also locks it until the commit. Raises if it is not ours."""
    table = _TABLES[piece.table]
    change = update(table).where(table.c.id == piece.id, table.c.holder == holder)
    if connection.execute(change.values(values or {"holder": holder})).rowcount == 0:
        raise LeaseLostError


def renew(connection: Connection, piece: Piece, holder: str, seconds: float, **values: Any) -> None:
    while_held(connection, piece, holder, held_until=Now() + seconds, **values)


def release(connection: Connection, piece: Piece, holder: str, /, **values: Any) -> None:
    while_held(connection, piece, holder, holder=None, held_until=0, attempts=0, **values)


def expire(connection: Connection, holder: str | None = None) -> None:
    """End the leases of a worker that is known to be dead, or of all. The attempts stay counted."""
    for table, unfinished in _UNFINISHED.items():
        held = table.c.holder == holder if holder else table.c.holder.is_not(None)
        connection.execute(update(table).where(unfinished, held).values(holder=None, held_until=0))
