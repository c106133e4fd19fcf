"""Make the audit trail append-only

Written by hand, since Alembic does not see triggers. On SQLite, a later `batch_alter_table` that
rebuilds audit_events drops them, and must create them again.
"""

from alembic import op

revision = "0002"
down_revision = "0001"

REFUSAL = "'the audit trail is append-only'"
ON_SQLITE = {
    "update": "UPDATE ON audit_events",
    "delete": "DELETE ON audit_events",
    # INSERT OR REPLACE removes a row without firing the trigger on DELETE.
    "replace": "INSERT ON audit_events WHEN EXISTS "
    "(SELECT 1 FROM audit_events WHERE id = NEW.id OR rowid = NEW.rowid)",
}


def upgrade() -> None:
    if op.get_bind().dialect.name == "sqlite":
        for name, change in ON_SQLITE.items():
            op.execute(
                f"CREATE TRIGGER audit_events_no_{name} BEFORE {change} "
                f"BEGIN SELECT RAISE(ABORT, {REFUSAL}); END"
            )
        return
    op.execute(  # A restore drops an unused schema's tables, which leaves the function.
        "CREATE OR REPLACE FUNCTION refuse_audit_change() RETURNS trigger LANGUAGE plpgsql "
        f"AS $$ BEGIN RAISE EXCEPTION {REFUSAL}; END $$"
    )
    op.execute(
        "CREATE TRIGGER audit_events_append_only BEFORE UPDATE OR DELETE OR TRUNCATE "
        "ON audit_events FOR EACH STATEMENT EXECUTE FUNCTION refuse_audit_change()"
    )
