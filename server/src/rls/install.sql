-- Safe to run again, and from several nodes at once. Run it in a transaction.

SELECT pg_advisory_xact_lock(hashtext('doorward_rls'));
SET LOCAL client_min_messages = warning;

-- `CREATE SCHEMA IF NOT EXISTS` would need the right to create one even when it is there.
DO $$ BEGIN
    IF NOT EXISTS (SELECT FROM pg_namespace WHERE nspname = 'doorward_rls') THEN
        CREATE SCHEMA doorward_rls;
    END IF;
END $$;

-- Each database gets its own role, because roles belong to the whole cluster. With a shared role,
-- any application that could switch to it could read the other applications' tables.
CREATE OR REPLACE FUNCTION doorward_rls.caller_role() RETURNS name LANGUAGE sql STABLE
RETURN 'doorward_caller_' || CASE
    WHEN octet_length(current_database()::text) <= 47 THEN current_database()::text
    ELSE left(encode(sha256(convert_to(current_database(), 'UTF8')), 'hex'), 32)
END;

-- A setting left over from an earlier transaction reads as '', which must match no row.
CREATE OR REPLACE FUNCTION doorward_rls.user_id() RETURNS text LANGUAGE sql STABLE PARALLEL SAFE
RETURN nullif(current_setting('doorward.user_id', true), '');

CREATE OR REPLACE FUNCTION doorward_rls.tenant_id() RETURNS uuid LANGUAGE sql STABLE PARALLEL SAFE
RETURN nullif(current_setting('doorward.tenant_id', true), '')::uuid;

CREATE OR REPLACE FUNCTION doorward_rls.admit(target regclass, rights text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    caller name := doorward_rls.caller_role();
    home regnamespace := (SELECT relnamespace FROM pg_class WHERE oid = target);
BEGIN
    IF NOT has_schema_privilege(caller, home, 'USAGE') THEN
        EXECUTE format('GRANT USAGE ON SCHEMA %s TO %I', home, caller);
    END IF;
    EXECUTE format('GRANT %s ON %s TO %I', rights, target, caller);
END $$;

CREATE OR REPLACE FUNCTION doorward_rls.mark(target regclass, owner name, kind text, type regtype)
RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
SET client_min_messages = warning AS $$
DECLARE
    caller name := doorward_rls.caller_role();
    own_id text := format('doorward_rls.%s_id()', kind);
    existing pg_attribute;
    counter regclass;
BEGIN
    PERFORM pg_advisory_xact_lock(hashtext('doorward_rls'));
    IF (SELECT relkind FROM pg_class WHERE oid = target) NOT IN ('r', 'p') THEN
        RAISE '% is not a table', target USING ERRCODE = 'wrong_object_type';
    END IF;

    SELECT * INTO existing FROM pg_attribute WHERE attrelid = target AND attname = owner;
    IF NOT FOUND THEN
        EXECUTE format('ALTER TABLE %s ADD %I %s NOT NULL', target, owner, type);
        EXECUTE format('CREATE INDEX ON %s (%I)', target, owner);
    -- A column that ignores case would take two users for one.
    ELSIF existing.atttypid <> type
        OR NOT (SELECT collisdeterministic FROM pg_collation WHERE oid = existing.attcollation)
    THEN
        RAISE 'the column % of % must be plain %', owner, target, type
            USING ERRCODE = 'datatype_mismatch';
    END IF;
    EXECUTE format('ALTER TABLE %s ALTER %I SET DEFAULT %s, ENABLE ROW LEVEL SECURITY',
        target, owner, own_id);

    -- The rule is restrictive, so that no other policy can widen it. Postgres applies such a rule
    -- only beside a permissive one.
    EXECUTE format('DROP POLICY IF EXISTS doorward_%s ON %s', kind, target);
    EXECUTE format('CREATE POLICY doorward_%s ON %s AS RESTRICTIVE TO %I USING (%I = %s)',
        kind, target, caller, owner, own_id);
    EXECUTE format('DROP POLICY IF EXISTS doorward_caller ON %s', target);
    EXECUTE format('CREATE POLICY doorward_caller ON %s TO %I USING (true)', target, caller);

    PERFORM doorward_rls.admit(target, 'SELECT, INSERT, UPDATE, DELETE');
    FOR counter IN
        SELECT refobjid FROM pg_attrdef
        JOIN pg_depend ON classid = 'pg_attrdef'::regclass AND objid = pg_attrdef.oid
        JOIN pg_sequence ON refclassid = 'pg_class'::regclass AND refobjid = seqrelid
        WHERE adrelid = target
    LOOP
        PERFORM doorward_rls.admit(counter, 'USAGE');
    END LOOP;
END $$;

CREATE OR REPLACE FUNCTION doorward_rls.owned_by_user(target regclass, owner name DEFAULT 'owner')
RETURNS void LANGUAGE sql AS $$ SELECT doorward_rls.mark(target, owner, 'user', 'text') $$;

CREATE OR REPLACE FUNCTION doorward_rls.owned_by_tenant(target regclass, owner name DEFAULT 'tenant_id')
RETURNS void LANGUAGE sql AS $$ SELECT doorward_rls.mark(target, owner, 'tenant', 'uuid') $$;

-- Any other view, and any materialized one, reads its tables with its owner's rights.
CREATE OR REPLACE FUNCTION doorward_rls.obeys_policies(kind "char", options text[]) RETURNS boolean
LANGUAGE sql IMMUTABLE
RETURN kind IN ('r', 'p') OR kind = 'v' AND EXISTS (
    SELECT FROM pg_options_to_table(options)
    WHERE CASE WHEN option_name = 'security_invoker' THEN option_value::boolean END
);

CREATE OR REPLACE FUNCTION doorward_rls.readable(target regclass) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM pg_advisory_xact_lock(hashtext('doorward_rls'));
    IF NOT (SELECT doorward_rls.obeys_policies(relkind, reloptions) FROM pg_class WHERE oid = target) THEN
        RAISE '% is neither a table nor a view with security_invoker', target
            USING ERRCODE = 'wrong_object_type';
    END IF;
    PERFORM doorward_rls.admit(target, 'SELECT');
END $$;

-- The relations in which callers could reach more than their own rows. No role can be denied what
-- PUBLIC is granted, so the only defence is to check. Oids below 16384 are Postgres's own.
CREATE OR REPLACE FUNCTION doorward_rls.exposed() RETURNS SETOF regclass
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp SET jit = off AS $$
DECLARE
    caller oid := quote_ident(doorward_rls.caller_role())::regrole;
BEGIN
    RETURN QUERY SELECT c.oid::regclass FROM pg_class c
    WHERE c.oid >= 16384 AND c.relkind IN ('r', 'p', 'v', 'm', 'f', 'S') AND c.relpersistence <> 't'
    AND CASE
        WHEN NOT has_schema_privilege(caller, c.relnamespace, 'USAGE') THEN false
        WHEN c.relkind = 'S' THEN has_sequence_privilege(caller, c.oid, 'UPDATE')
        -- Policies have no say over these.
        WHEN has_table_privilege(caller, c.oid, 'TRUNCATE, TRIGGER') THEN true
        WHEN c.relrowsecurity AND EXISTS (
            SELECT FROM pg_policy WHERE polrelid = c.oid AND caller = ANY (polroles)
            AND polname IN ('doorward_user', 'doorward_tenant') AND NOT polpermissive
        ) THEN false
        WHEN has_any_column_privilege(caller, c.oid, 'INSERT, UPDATE')
            OR has_table_privilege(caller, c.oid, 'DELETE') THEN true
        WHEN NOT has_any_column_privilege(caller, c.oid, 'SELECT') THEN false
        -- A grant to the role itself is the work of `readable`.
        ELSE NOT doorward_rls.obeys_policies(c.relkind, c.reloptions)
            OR NOT EXISTS (SELECT FROM aclexplode(c.relacl) WHERE grantee = caller)
    END
    -- Extensions publish tables on purpose, as PostGIS does.
    AND NOT EXISTS (
        SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e'
    );
END $$;

-- Becomes the caller until the transaction ends.
CREATE OR REPLACE FUNCTION doorward_rls.enter(user_id text, tenant_id text) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    caller name := doorward_rls.caller_role();
    exposed text;
BEGIN
    IF (SELECT rolsuper OR rolbypassrls FROM pg_catalog.pg_roles WHERE rolname = caller) THEN
        RAISE 'the role % bypasses row-level security: make it NOSUPERUSER NOBYPASSRLS', caller;
    END IF;
    SELECT string_agg(relation::text, ', ') INTO exposed FROM doorward_rls.exposed() AS relation;
    IF exposed IS NOT NULL THEN
        RAISE 'callers could reach more than their own rows in %: revoke the grant, or mark it', exposed;
    END IF;

    -- "$user" in the path would come to mean the new role, and tables would go missing.
    PERFORM set_config('search_path', coalesce(string_agg(quote_ident(name), ','), ''), true)
    FROM unnest(current_schemas(false)) AS name;
    PERFORM set_config('doorward.user_id', user_id, true),
        set_config('doorward.tenant_id', tenant_id, true),
        set_config('role', caller, true);
END $$;

-- Every function runs with the rights of whoever calls it, so this gives nothing away.
GRANT USAGE ON SCHEMA doorward_rls TO PUBLIC;
GRANT EXECUTE ON ALL FUNCTIONS IN SCHEMA doorward_rls TO PUBLIC;

DO $$
DECLARE
    caller name := doorward_rls.caller_role();
    -- From Postgres 16, a member may lack the right to take the role.
    may_take text := CASE WHEN current_setting('server_version_num')::int >= 160000
        THEN 'SET' ELSE 'MEMBER' END;
BEGIN
    IF NOT EXISTS (SELECT FROM pg_roles WHERE rolname = caller) THEN
        EXECUTE format('CREATE ROLE %I NOLOGIN NOINHERIT', caller);
    END IF;
    IF NOT pg_has_role(session_user, caller, may_take) THEN
        EXECUTE format('GRANT %I TO SESSION_USER', caller);
    END IF;
EXCEPTION WHEN insufficient_privilege THEN
    RAISE 'this user may not set up the callers'' role: have an administrator run `%`',
        format('CREATE ROLE %1$I; GRANT %1$I TO %2$I', caller, session_user)
        USING ERRCODE = 'insufficient_privilege';
END $$;
