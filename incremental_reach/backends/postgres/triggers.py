"""The triggers that log which keys of a source have changed, and their functions."""

from collections.abc import Iterator

from psycopg.sql import SQL, Composable, Composed, Identifier, Literal

from ...errors import InputError
from ...following.dialect import Watch
from ...following.options import columns_in
from .catalog import Member, ServerTable
from .connection import Connection
from .objects import MARK, Objects

# Nothing here may fail a write. Whatever could fail is in a block that writes nothing, and so takes
# no transaction id. A row with no keys asks for the whole source. A session keeps the types that it
# first saw, so after a column is widened it needs a fresh plan.
#
# Anybody may put the function on a table, as whoever adds a partition must. It runs with its
# maker's rights, so it uses `concat` and no cast, which that table's owner could have defined.
_LOG_KEYS = SQL("""
DECLARE
    old_key text[];
    new_key text[];
    is_same boolean := false;
BEGIN
    BEGIN
        IF NOT has_table_privilege({pending_name}, 'INSERT') THEN RETURN NULL; END IF;
        IF TG_OP <> 'TRUNCATE' THEN
            BEGIN
                is_same := TG_OP = 'UPDATE' AND {is_same};
                old_key := {old};
                new_key := {new};
            EXCEPTION WHEN OTHERS THEN
                BEGIN
                    EXECUTE {replanned} INTO old_key, new_key USING OLD, NEW;
                EXCEPTION WHEN OTHERS THEN
                    old_key := NULL;
                    new_key := NULL;
                END;
            END;
        END IF;
    EXCEPTION WHEN OTHERS THEN
        RETURN NULL;
    END;
    IF NOT is_same THEN
        INSERT INTO {pending} (role, old_row, new_row) VALUES (
            {role},
            CASE WHEN TG_OP <> 'INSERT' THEN old_key END,
            CASE WHEN TG_OP <> 'DELETE' THEN new_key END
        );
    END IF;
    RETURN NULL;
END""")
_STATE = """
SELECT tgrelid, tgname, tgenabled FROM pg_trigger
WHERE tgrelid = ANY ($1::oid[]) AND tgname = ANY ($2::name[])"""
_FUNCTION = """
SELECT prosrc, EXISTS (SELECT FROM aclexplode(proacl) WHERE grantee = 0) OR proacl IS NULL
FROM pg_proc WHERE oid = to_regprocedure($1)"""


class Triggers:
    def __init__(self, connection: Connection, objects: Objects, watch: Watch[ServerTable]) -> None:
        self._connection = connection
        self._objects = objects
        self._watch = watch
        self._function = objects.function(watch.role).sql()
        self._of_rows = objects.trigger(watch.role)
        self._of_truncation = f"{self._of_rows}_truncate"

    def all_statements(self) -> Iterator[Composed]:
        yield from self._function_statements()
        yield from self._trigger_statements({}, True)

    def missing_statements(self, may_alter: bool) -> list[Composed]:
        """Return those that it takes to renew what is installed. Raise if that cannot be done."""
        name = f"{self._function.as_string(self._connection)}()"
        installed = self._connection.execute(_FUNCTION, [name]).fetchone()
        if installed is not None and not self._objects.has_function(
            self._connection, self._watch.role
        ):
            raise InputError(
                f"{name} exists, and incremental-reach did not make it: choose another --into"
            )
        statements = [] if installed == (self._body(), True) else list(self._function_statements())
        oids = [member.oid for member in self._watch.table.family]
        rows = self._connection.execute(_STATE, [oids, [self._of_rows, self._of_truncation]])
        enabled = {(oid, trigger): state for oid, trigger, state in rows}
        return [*statements, *self._trigger_statements(enabled, may_alter)]

    def _function_statements(self) -> Iterator[Composed]:
        """It runs with its maker's rights, so the application's writes need no grant."""
        key = self._watch.key
        spelling = " SET bytea_output = hex" if key and key.type == "bytea" else ""
        yield SQL(
            "CREATE OR REPLACE FUNCTION {}() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER\n"
            "SET search_path = pg_catalog, pg_temp{} AS {}"
        ).format(self._function, SQL(spelling), Literal(self._body()))
        yield SQL("COMMENT ON FUNCTION {}() IS {}").format(self._function, Literal(MARK))
        yield SQL("GRANT EXECUTE ON FUNCTION {}() TO PUBLIC").format(self._function)

    def _body(self) -> str:
        pending = self._objects.pending.sql()
        replanned = SQL("SELECT {}, {}").format(self._key_of("($1)"), self._key_of("($2)"))
        body = _LOG_KEYS.format(
            pending_name=Literal(pending.as_string(self._connection)),
            is_same=self._is_same(),
            old=self._key_of("OLD"),
            new=self._key_of("NEW"),
            replanned=Literal(replanned.as_string(self._connection)),
            pending=pending,
            role=Literal(self._watch.role),
        )
        return body.as_string(self._connection)

    def _key_of(self, row: str) -> Composable:
        if self._watch.key is None:
            return SQL("NULL::text[]")
        key, columns = self._watch.key.name, self._watch.table.columns
        if key in columns:
            return SQL("ARRAY[{}]").format(_as_text(row, key))
        # An expression gets its columns by way of text, so that it meets only the types it knows.
        cells = [
            SQL("({})::{} AS {}").format(
                _as_text(row, c), SQL(columns[c].sized_type), Identifier(c)
            )
            for c in columns_in(key, columns)
        ]
        query = SQL("ARRAY(SELECT ({})::text FROM (SELECT {}) AS changed)")
        return query.format(SQL(key), SQL(", ").join(cells))

    def _is_same(self) -> Composable:
        """Only equal bytes are sure to be equal for every purpose."""
        used = self._watch.used
        if used is None or any(column.is_virtual for column in used):
            return SQL("false")
        rows = [
            SQL(", ").join(SQL("{}.{}").format(SQL(row), Identifier(c.name)) for c in used)
            for row in ("OLD", "NEW")
        ]
        return SQL("record_image_eq(ROW({}), ROW({}))").format(*rows)

    def _trigger_statements(
        self, installed: dict[tuple[int, str], str], may_alter: bool
    ) -> Iterator[Composed]:
        """A trigger names no column, or it would keep that from being altered."""
        is_old = (
            self._connection.info.server_version < 150_000
        )  # where partitions' are the system's
        for member in self._watch.table.family:
            if not member.is_a_table():
                continue
            for name in (self._of_rows, self._of_truncation):
                enabled = installed.get((member.oid, name))
                if name == self._of_rows and enabled not in (None, "O", "A"):
                    raise InputError(f"the trigger {name} on {member.name} is disabled")
                is_inherited = name == self._of_rows and member.is_partition
                if enabled is None and not is_inherited:
                    if member.is_partition and not member.may_get_triggers:
                        continue  # its truncation is noticed all the same, if a little later
                    yield self._create(name, member)
                # So that it also fires for logical replication's writes.
                is_system = (
                    name == self._of_rows and is_old and (member.is_partition or member.kind == "p")
                )
                if enabled != "A" and member.is_owned and may_alter and not is_system:
                    enable = SQL("ALTER TABLE {} ENABLE ALWAYS TRIGGER {}")
                    yield enable.format(member.name.sql(), Identifier(name))

    def _create(self, name: str, member: Member) -> Composed:
        events, each = ("INSERT OR UPDATE OR DELETE", "ROW")
        if name == self._of_truncation:
            events, each = "TRUNCATE", "STATEMENT"
        return SQL("CREATE TRIGGER {} AFTER {} ON {} FOR EACH {} EXECUTE FUNCTION {}()").format(
            Identifier(name), SQL(events), member.name.sql(), SQL(each), self._function
        )


def _as_text(row: str, column: str) -> Composable:
    cell = SQL("{}.{}").format(SQL(row), Identifier(column))
    return SQL("CASE WHEN num_nulls({0}) = 0 THEN concat({0}) END").format(cell)
