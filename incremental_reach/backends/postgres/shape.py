"""A digest of all that can change a source's rows, or stop its triggers, with none firing."""

from psycopg.sql import SQL, Literal

from .connection import Connection
from .objects import Objects, ServerPlan

# A row's xmin changes with every ALTER or GRANT that concerns it, even one that is taken back.
_SHAPE = SQL("""
WITH RECURSIVE family (oid) AS (
    SELECT to_regclass(name)::oid FROM unnest({names}::text[]) AS name
    UNION SELECT inhrelid FROM pg_inherits JOIN family ON inhparent = oid
), members AS (SELECT ARRAY(SELECT oid FROM family ORDER BY oid) AS oids)
SELECT md5(concat(
    ARRAY(SELECT (oid, relfilenode, relrowsecurity, relforcerowsecurity) FROM pg_class
        WHERE oid = ANY (oids) ORDER BY oid),
    ARRAY(SELECT (attrelid, attnum, attname, atttypid, atttypmod, attcollation) FROM pg_attribute
        WHERE attrelid = ANY (oids) AND attnum > 0
            AND coalesce(attname = ANY ({columns}::name[]), true) ORDER BY attrelid, attnum),
    ARRAY(SELECT (oid, xmin) FROM pg_trigger
        WHERE tgrelid = ANY (oids) AND starts_with(tgname, {prefix}) ORDER BY oid),
    ARRAY(SELECT (inhrelid, xmin) FROM pg_inherits WHERE inhparent = ANY (oids) ORDER BY inhrelid),
    ARRAY(SELECT (oid, xmin) FROM pg_rewrite WHERE ev_class = ANY (oids) ORDER BY oid),
    ARRAY(SELECT (oid, xmin) FROM pg_attrdef WHERE adrelid = ANY (oids) AND {has_virtual}
        ORDER BY oid),
    ARRAY(SELECT (oid, enumlabel) FROM pg_enum ORDER BY oid),
    (SELECT (c.xmin, n.xmin) FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
        WHERE c.oid = to_regclass({pending}))
)), (SELECT string_agg(writer, ' ') FROM {state})
FROM members""")


def shape_query(connection: Connection, objects: Objects, plan: ServerPlan) -> str:
    """Return a query for the digest, and for the token of the follower that last loaded."""
    names = [table.name for table in plan.tables()] + [objects.counts]
    columns = None  # all, unless it is known which are read
    used = [watch.used for watch in plan.watches if watch.used is not None]
    if len(used) == len(plan.watches) and all(t.is_a_table for t in plan.tables()):
        columns = sorted({column.name for some in used for column in some} | {*plan.count_columns})
    query = _SHAPE.format(
        names=Literal([name.sql().as_string(connection) for name in names]),
        columns=Literal(columns),
        prefix=Literal(objects.trigger_prefix),
        has_virtual=any(c.is_virtual for table in plan.tables() for c in table.columns.values()),
        pending=Literal(objects.pending.sql().as_string(connection)),
        state=objects.state.sql(),
    )
    return query.as_string(connection)
