"""Who may read our tables by default: nobody who could not read all the followed rows."""

from collections.abc import Iterator

from psycopg.sql import SQL, Composed, Literal

from .connection import Connection
from .objects import Objects, ServerPlan

_OWNER = "pg_database_owner"  # whose pg_dump fails on a table that it may not read
_READS_ALL = SQL("""(SELECT coalesce(bool_and(
    NOT relrowsecurity AND has_table_privilege({role}, oid, 'SELECT')), true)
    FROM pg_class WHERE oid = ANY ({followed}::regclass[]))""")
# Default privileges are given as a table is made.
_REVOKE = SQL("""
DECLARE
    held record;
BEGIN
    FOR held IN SELECT DISTINCT oid::regclass AS name,
        CASE grantee WHEN 0 THEN 'public' ELSE pg_get_userbyid(grantee) END AS role
        FROM pg_class, aclexplode(relacl)
        WHERE oid = ANY ({ours}::regclass[]) AND grantee <> relowner
    LOOP
        IF NOT {reads_all} THEN
            EXECUTE format('REVOKE ALL ON %s FROM %I', held.name, held.role);
        END IF;
    END LOOP;
END""")
_OWNER_HAS_OUR_GRANT = """
SELECT FROM pg_class, aclexplode(relacl)
WHERE oid = $1::regclass AND grantee = to_regrole($2) AND grantee <> relowner"""


def first_statements(
    connection: Connection, objects: Objects, plan: ServerPlan
) -> Iterator[Composed]:
    ours = [name.sql().as_string(connection) for name in (objects.counts, objects.pending)]
    reads_all = _READS_ALL.format(role=SQL("held.role"), followed=[t.sql for t in plan.tables()])
    body = _REVOKE.format(ours=ours, reads_all=reads_all)
    yield SQL("DO {}").format(Literal(body.as_string(connection)))
    if connection.info.server_version >= 140_000 and _owner_reads_all(connection, plan):
        yield SQL(f"GRANT SELECT ON {{}}, {{}} TO {_OWNER}").format(
            objects.counts.sql(), objects.pending.sql()
        )


def withdrawal(connection: Connection, objects: Objects, plan: ServerPlan) -> Iterator[Composed]:
    """Take our own grant back once it shows too much. The user's grants stay."""
    counts = objects.counts.sql()
    has_grant = connection.execute(
        _OWNER_HAS_OUR_GRANT, [counts.as_string(connection), _OWNER]
    ).rowcount
    if has_grant and not _owner_reads_all(connection, plan):
        yield SQL(f"REVOKE SELECT ON {{}}, {{}} FROM {_OWNER}").format(
            counts, objects.pending.sql()
        )


def _owner_reads_all(connection: Connection, plan: ServerPlan) -> bool:
    reads_all = _READS_ALL.format(role=SQL("datdba"), followed=[t.sql for t in plan.tables()])
    query = SQL("SELECT {} FROM pg_database WHERE datname = current_database()").format(reads_all)
    return connection.execute(query).fetchone() == (True,)
