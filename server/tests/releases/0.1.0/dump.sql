SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE SCHEMA doorward;
CREATE SCHEMA doorward_rls;
CREATE FUNCTION doorward.begin_change() RETURNS bigint
    LANGUAGE plpgsql
    AS $$
DECLARE
    taken bigint := nullif(current_setting('doorward.version', true), '')::bigint;
BEGIN
    IF taken IS NULL THEN
        UPDATE doorward.feed SET version = version + 1 RETURNING version INTO taken;
        PERFORM set_config('doorward.version', taken::text, true);
        PERFORM pg_notify('doorward', 'changed');
    END IF;
    RETURN taken;
END $$;
CREATE PROCEDURE doorward.drop_audit_partitions(IN before_day bigint)
    LANGUAGE plpgsql
    AS $_$
DECLARE
    part text;
BEGIN
    FOR part IN
        SELECT tablename FROM pg_tables
        WHERE schemaname = 'doorward'
            AND substring(tablename FROM '^audit_(?:events|batches)_(\d+)$')::bigint < before_day
        ORDER BY tablename DESC
    LOOP
        EXECUTE format('DROP TABLE doorward.%I', part);
    END LOOP;
END $_$;
CREATE FUNCTION doorward.force_reload() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
DECLARE
    taken bigint := doorward.begin_change();
BEGIN
    UPDATE doorward.feed SET pruned_through = taken;
    RETURN NULL;
END $$;
CREATE FUNCTION doorward.leave_tombstone() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    INSERT INTO doorward.tombstones (version, source, key)
    SELECT doorward.begin_change(), TG_TABLE_NAME, array_agg(to_jsonb(OLD) ->> name ORDER BY place)
    FROM unnest(TG_ARGV) WITH ORDINALITY AS columns (name, place);
    RETURN NULL;
END $$;
CREATE FUNCTION doorward.lock_feed() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    PERFORM doorward.begin_change();
    RETURN NULL;
END $$;
CREATE PROCEDURE doorward.open_audit_partition(IN day bigint)
    LANGUAGE plpgsql
    AS $$
DECLARE
    parent text;
    part   text;
BEGIN
    FOREACH parent IN ARRAY ARRAY['audit_events', 'audit_batches'] LOOP
        part := parent || '_' || day;
        CONTINUE WHEN to_regclass('doorward.' || part) IS NOT NULL;
        -- ATTACH, unlike PARTITION OF, does not wait for running exports.
        EXECUTE format('CREATE TABLE doorward.%I (LIKE doorward.%I)', part, parent);
        EXECUTE format('ALTER TABLE doorward.%I ATTACH PARTITION doorward.%I FOR VALUES FROM (%s) TO (%s)',
            parent, part, day * 10000000000, (day + 1) * 10000000000);
    END LOOP;
END $$;
CREATE PROCEDURE doorward.replicate(IN target regclass, IN key_columns text)
    LANGUAGE plpgsql
    AS $_$
BEGIN
    EXECUTE format('ALTER TABLE %s ADD version bigint NOT NULL DEFAULT 0', target);
    EXECUTE format('CREATE INDEX ON %s (version)', target);
    EXECUTE format('CREATE TRIGGER lock_feed BEFORE INSERT OR UPDATE OR DELETE ON %s
        FOR EACH STATEMENT EXECUTE FUNCTION doorward.lock_feed()', target);
    EXECUTE format('CREATE TRIGGER stamp_version BEFORE INSERT OR UPDATE ON %s
        FOR EACH ROW EXECUTE FUNCTION doorward.stamp_version()', target);
    EXECUTE format('CREATE TRIGGER leave_tombstone AFTER DELETE OR UPDATE OF %2$s ON %1$s
        FOR EACH ROW EXECUTE FUNCTION doorward.leave_tombstone(%2$s)', target, key_columns);
    EXECUTE format('CREATE TRIGGER force_reload BEFORE TRUNCATE ON %s
        FOR EACH STATEMENT EXECUTE FUNCTION doorward.force_reload()', target);
END $_$;
CREATE FUNCTION doorward.stamp_version() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    NEW.version := doorward.begin_change();
    RETURN NEW;
END $$;
CREATE FUNCTION doorward_rls.admit(target regclass, rights text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    caller name := doorward_rls.caller_role();
    home regnamespace := (SELECT relnamespace FROM pg_class WHERE oid = target);
BEGIN
    IF NOT has_schema_privilege(caller, home, 'USAGE') THEN
        EXECUTE format('GRANT USAGE ON SCHEMA %s TO %I', home, caller);
    END IF;
    EXECUTE format('GRANT %s ON %s TO %I', rights, target, caller);
END $$;
CREATE FUNCTION doorward_rls.caller_role() RETURNS name
    LANGUAGE sql STABLE
    RETURN ('doorward_caller_'::text || CASE WHEN (octet_length((current_database())::text) <= 47) THEN (current_database())::text ELSE "left"(encode(sha256(convert_to((current_database())::text, 'UTF8'::name)), 'hex'::text), 32) END);
CREATE FUNCTION doorward_rls.enter(user_id text, tenant_id text) RETURNS void
    LANGUAGE plpgsql
    AS $_$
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
END $_$;
CREATE FUNCTION doorward_rls.exposed() RETURNS SETOF regclass
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    AS $$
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
CREATE FUNCTION doorward_rls.mark(target regclass, owner name, kind text, type regtype) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET client_min_messages TO 'warning'
    AS $$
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
CREATE FUNCTION doorward_rls.obeys_policies(kind "char", options text[]) RETURNS boolean
    LANGUAGE sql IMMUTABLE
    RETURN ((kind = ANY (ARRAY['r'::"char", 'p'::"char"])) OR ((kind = 'v'::"char") AND (EXISTS (SELECT FROM pg_options_to_table(obeys_policies.options) pg_options_to_table(option_name, option_value) WHERE CASE WHEN (pg_options_to_table.option_name = 'security_invoker'::text) THEN (pg_options_to_table.option_value)::boolean ELSE NULL::boolean END))));
CREATE FUNCTION doorward_rls.owned_by_tenant(target regclass, owner name DEFAULT 'tenant_id'::name) RETURNS void
    LANGUAGE sql
    AS $$ SELECT doorward_rls.mark(target, owner, 'tenant', 'uuid') $$;
CREATE FUNCTION doorward_rls.owned_by_user(target regclass, owner name DEFAULT 'owner'::name) RETURNS void
    LANGUAGE sql
    AS $$ SELECT doorward_rls.mark(target, owner, 'user', 'text') $$;
CREATE FUNCTION doorward_rls.readable(target regclass) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    PERFORM pg_advisory_xact_lock(hashtext('doorward_rls'));
    IF NOT (SELECT doorward_rls.obeys_policies(relkind, reloptions) FROM pg_class WHERE oid = target) THEN
        RAISE '% is neither a table nor a view with security_invoker', target
            USING ERRCODE = 'wrong_object_type';
    END IF;
    PERFORM doorward_rls.admit(target, 'SELECT');
END $$;
CREATE FUNCTION doorward_rls.tenant_id() RETURNS uuid
    LANGUAGE sql STABLE PARALLEL SAFE
    RETURN (NULLIF(current_setting('doorward.tenant_id'::text, true), ''::text))::uuid;
CREATE FUNCTION doorward_rls.user_id() RETURNS text
    LANGUAGE sql STABLE PARALLEL SAFE
    RETURN NULLIF(current_setting('doorward.user_id'::text, true), ''::text);
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE doorward.__diesel_schema_migrations (
    version character varying(50) NOT NULL,
    run_on timestamp without time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
CREATE TABLE doorward.account_states (
    id bytea NOT NULL,
    tenant_id uuid NOT NULL,
    platform text NOT NULL,
    attempt bytea NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
CREATE TABLE doorward.accounts (
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    tenant_id uuid NOT NULL,
    platform text NOT NULL,
    scopes text[] NOT NULL,
    needs_reconnect boolean DEFAULT false NOT NULL,
    tokens bytea NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    updated_at timestamp with time zone DEFAULT now() NOT NULL
);
CREATE TABLE doorward.api_keys (
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    tenant_id uuid NOT NULL,
    name text NOT NULL,
    prefix text NOT NULL,
    hash bytea NOT NULL,
    scopes text[] DEFAULT '{}'::text[] NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    expires_at timestamp with time zone,
    revoked_at timestamp with time zone,
    replaced_by uuid,
    version bigint DEFAULT 0 NOT NULL,
    CONSTRAINT api_keys_hash_check CHECK ((length(hash) = 32))
);
CREATE TABLE doorward.audit_batches (
    first_id bigint NOT NULL,
    seq bigint NOT NULL,
    batch_id uuid NOT NULL,
    digest bytea NOT NULL,
    checksums bytea NOT NULL,
    seal bytea NOT NULL
)
PARTITION BY RANGE (first_id);
CREATE TABLE doorward.audit_batches_20807 (
    first_id bigint NOT NULL,
    seq bigint NOT NULL,
    batch_id uuid NOT NULL,
    digest bytea NOT NULL,
    checksums bytea NOT NULL,
    seal bytea NOT NULL
);
CREATE TABLE doorward.audit_chain (
    single boolean DEFAULT true NOT NULL,
    start_seq bigint NOT NULL,
    start_seal bytea NOT NULL,
    head_seq bigint NOT NULL,
    head_seal bytea NOT NULL,
    next_id bigint NOT NULL,
    signature bytea NOT NULL,
    CONSTRAINT audit_chain_single_check CHECK (single)
);
CREATE TABLE doorward.audit_events (
    id bigint NOT NULL,
    at timestamp with time zone NOT NULL,
    event text NOT NULL,
    code text,
    reason text,
    tenant_id uuid,
    key_id uuid,
    user_id text,
    provider text,
    ip inet,
    method text,
    path text,
    user_agent text,
    request_id uuid,
    node text NOT NULL,
    count bigint NOT NULL
)
PARTITION BY RANGE (id);
CREATE TABLE doorward.audit_events_20807 (
    id bigint NOT NULL,
    at timestamp with time zone NOT NULL,
    event text NOT NULL,
    code text,
    reason text,
    tenant_id uuid,
    key_id uuid,
    user_id text,
    provider text,
    ip inet,
    method text,
    path text,
    user_agent text,
    request_id uuid,
    node text NOT NULL,
    count bigint NOT NULL
);
CREATE TABLE doorward.audit_rollup (
    single boolean DEFAULT true NOT NULL,
    last_id bigint DEFAULT 0 NOT NULL,
    CONSTRAINT audit_rollup_single_check CHECK (single)
);
CREATE TABLE doorward.blocks (
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    cidr cidr NOT NULL,
    reason text,
    automatic boolean DEFAULT false NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    expires_at timestamp with time zone,
    version bigint DEFAULT 0 NOT NULL
);
CREATE TABLE doorward.connections (
    id uuid NOT NULL,
    node_id uuid NOT NULL,
    kind text NOT NULL,
    provider text NOT NULL,
    user_id text,
    email text,
    tenant_id uuid,
    key_id uuid,
    route text NOT NULL,
    path text NOT NULL,
    ip inet,
    opened_at timestamp with time zone NOT NULL,
    last_seen_at timestamp with time zone NOT NULL
);
CREATE TABLE doorward.data_keys (
    name text NOT NULL,
    wrapped bytea NOT NULL
);
CREATE TABLE doorward.feed (
    single boolean DEFAULT true NOT NULL,
    database_id uuid DEFAULT gen_random_uuid() NOT NULL,
    version bigint DEFAULT 0 NOT NULL,
    pruned_through bigint DEFAULT 0 NOT NULL,
    CONSTRAINT feed_single_check CHECK (single)
);
CREATE TABLE doorward.key_usage (
    key_id uuid NOT NULL,
    last_used_at timestamp with time zone,
    allowed bigint NOT NULL,
    denied bigint NOT NULL
)
WITH (fillfactor='80');
CREATE TABLE doorward.leases (
    id bytea NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
CREATE TABLE doorward.nodes (
    id uuid NOT NULL,
    name text NOT NULL,
    version text NOT NULL,
    started_at timestamp with time zone NOT NULL,
    seen_at timestamp with time zone DEFAULT now() NOT NULL,
    audit_backlog bigint NOT NULL,
    polling boolean NOT NULL
);
CREATE TABLE doorward.revocations (
    kind text NOT NULL,
    provider text NOT NULL,
    subject text NOT NULL,
    revoked_at timestamp with time zone NOT NULL,
    expires_at timestamp with time zone,
    version bigint DEFAULT 0 NOT NULL,
    CONSTRAINT revocations_kind_check CHECK ((kind = ANY (ARRAY['user'::text, 'session'::text, 'token'::text, 'suspension'::text, 'connection'::text])))
);
CREATE TABLE doorward.sessions (
    id bytea NOT NULL,
    realm text NOT NULL,
    state bytea NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
CREATE TABLE doorward.tenants (
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    name text NOT NULL,
    external_id text,
    rate_limit_per_minute integer,
    suspended boolean DEFAULT false NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    version bigint DEFAULT 0 NOT NULL,
    CONSTRAINT tenants_rate_limit_per_minute_check CHECK ((rate_limit_per_minute >= 0))
);
CREATE TABLE doorward.tombstones (
    id bigint NOT NULL,
    version bigint NOT NULL,
    source text NOT NULL,
    key text[] NOT NULL,
    deleted_at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE doorward.tombstones ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME doorward.tombstones_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE doorward.traffic (
    width text NOT NULL,
    dimension text NOT NULL,
    subject text NOT NULL,
    bucket timestamp with time zone NOT NULL,
    allowed bigint NOT NULL,
    denied bigint NOT NULL,
    magnitude smallint GENERATED ALWAYS AS (((4)::double precision * ln((((1 + allowed) + denied))::double precision))) STORED NOT NULL,
    CONSTRAINT traffic_dimension_check CHECK ((dimension = ANY (ARRAY['all'::text, 'code'::text, 'tenant'::text, 'key'::text, 'ip'::text]))),
    CONSTRAINT traffic_width_check CHECK ((width = ANY (ARRAY['minute'::text, 'hour'::text, 'day'::text])))
)
WITH (fillfactor='80');
CREATE TABLE doorward.users (
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    provider text NOT NULL,
    user_id text NOT NULL,
    email text,
    name text,
    first_seen_at timestamp with time zone NOT NULL,
    last_seen_at timestamp with time zone NOT NULL
);
CREATE TABLE public.notes (
    id integer NOT NULL,
    body text NOT NULL,
    owner text DEFAULT doorward_rls.user_id() NOT NULL
);
CREATE SEQUENCE public.notes_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.notes_id_seq OWNED BY public.notes.id;
ALTER TABLE ONLY doorward.audit_batches ATTACH PARTITION doorward.audit_batches_20807 FOR VALUES FROM ('208070000000000') TO ('208080000000000');
ALTER TABLE ONLY doorward.audit_events ATTACH PARTITION doorward.audit_events_20807 FOR VALUES FROM ('208070000000000') TO ('208080000000000');
ALTER TABLE ONLY public.notes ALTER COLUMN id SET DEFAULT nextval('public.notes_id_seq'::regclass);
INSERT INTO doorward.__diesel_schema_migrations VALUES ('20261220000001', '2026-12-20 05:31:28.611226');
INSERT INTO doorward.__diesel_schema_migrations VALUES ('20261220000002', '2026-12-20 05:31:28.611226');
INSERT INTO doorward.__diesel_schema_migrations VALUES ('20261220000003', '2026-12-20 05:31:28.611226');
INSERT INTO doorward.account_states VALUES ('\xe20544ee05d47f9d396c3e9f3f1526a45f76d8a15694ac4fe36d0b5a90bde54d', 'dfe5ad93-5170-47d6-86a4-18158217a6dd', 'google', '\x786a6b6939737a2d4650614e3952633631544f333637724c584450396b38785571726a4b653846396b6e624c6f63445f30756f513566336c515861504867704c45454551395f716446556245754468495030634778796b5f51654e4a6c6b4965514445484e556a786d6c694262564a482d664a75624d5456366f70553453512d6150785a356b694d5754396f35483738705a566b525a5a3951544a516e45356e4b58522d5f43776931445a4a574d685970374e35487057366d35794d4c58414a41734273376472363342316a47425150385178574271696a65692d553668444f766142585f4e674c76336b6a726b35575f727946726a6844544749456b5368495634504e71774f5442656551', '2100-01-01 00:00:00+00');
INSERT INTO doorward.accounts VALUES ('b3d31e68-66ef-4c0e-8188-9a4cf420e69e', 'dfe5ad93-5170-47d6-86a4-18158217a6dd', 'google', '{openid,email}', false, '\x4c535f314b504d694c496d3374386e464d705f6a397947435171334d5359693833694e35675f4d476d6463486771335a7a39467330624664486938336e587843317151467836724c4d7179635a5564326c785f53384471524a7a374f695775656b55717a6d36336b4e75586d5164326f662d6163575a624e5669332d776862306662664a502d576845595f4934754671706376693233637154715a4c396c7732626757454c663676726a424b637a456b706a46385f6c347568514234534b5458396f3532587264374762305267447a386b454b6e654d56686159796658646b475f7653563145474f58366f536a55574d647753557a6f62595a6236547a5275554d2d59', '2026-12-20 05:31:29.145233+00', '2026-12-20 05:31:29.144851+00');
INSERT INTO doorward.api_keys VALUES ('3a5196e2-6eed-442a-8dd6-9d6e1d084437', '96ca5143-10ea-4821-af17-b8ace15de15d', 'main', 'dw_QDVvyHQ', '\x8eb0bf12520ec83340e0d91699f3a09a555714df042bd9962d2d50f270047860', '{read,write}', '2026-12-20 05:31:28.841915+00', '2100-01-01 00:00:00+00', NULL, NULL, 2);
INSERT INTO doorward.api_keys VALUES ('e72190f4-fb1e-456e-b907-9dce8114bdb5', '96ca5143-10ea-4821-af17-b8ace15de15d', 'revoked', 'dw_OeA6J33', '\xe4f692de07b14d257ab34b51a530d1042ed0cd31b3f6246bc1de7d04728a2ae1', '{}', '2026-12-20 05:31:28.858803+00', NULL, '2026-12-20 05:31:28.88451+00', NULL, 4);
INSERT INTO doorward.api_keys VALUES ('f2873bc2-2acf-45a3-8c2f-9b1ec63e05cb', '96ca5143-10ea-4821-af17-b8ace15de15d', 'rotated', 'dw_4vRnuF8', '\x96801ff055d279a148afa8a1540512bc1463d5b999318cd76f2c2aea791b32c9', '{}', '2026-12-20 05:31:28.910671+00', NULL, NULL, NULL, 6);
INSERT INTO doorward.api_keys VALUES ('497d1440-bd05-46d6-852c-dc87627947fe', '96ca5143-10ea-4821-af17-b8ace15de15d', 'rotated', 'dw_ifdZVWV', '\x6bbc1ff6767b0d5e2027e5a5bf32b3f1a7470944767d931663628da13fdae4a8', '{}', '2026-12-20 05:31:28.896715+00', '2026-12-20 05:31:28.91262+00', NULL, 'f2873bc2-2acf-45a3-8c2f-9b1ec63e05cb', 6);
INSERT INTO doorward.api_keys VALUES ('0699693b-1bf3-413f-8e3f-5a99a9776613', '2b8c59bf-43fb-43ec-8268-383b20b31cef', 'main', 'dw_DjmP5Vz', '\x5654643b99fd4b59ba9dce789d1c329f4c655d79ba2166b202d030d8d58b289f', '{}', '2026-12-20 05:31:28.938899+00', NULL, NULL, NULL, 8);
INSERT INTO doorward.api_keys VALUES ('01a291ee-ff3c-755a-8165-925be8b47fc5', '01a291ee-ff3b-7442-b91d-1fff692d7d20', 'text', 'impo', '\xb882035edcdd46ba912b33bb824a93ca04076088c73544b37d1e82b2c73427ba', '{}', '2026-12-20 05:31:28.954005+00', NULL, NULL, NULL, 1000000008);
INSERT INTO doorward.api_keys VALUES ('01a291ee-ff3c-755a-8165-925cabe44963', '01a291ee-ff3b-7442-b91d-1fff692d7d20', 'digest', '', '\xa37293fe5c1d2610d1782143fa530f6ca21ce7fb197278cec3cb29581b24552c', '{}', '2026-12-20 05:31:28.954005+00', NULL, NULL, NULL, 1000000008);
INSERT INTO doorward.api_keys VALUES ('9a720811-d7db-47e2-82d5-32518ccd8c01', 'dfe5ad93-5170-47d6-86a4-18158217a6dd', 'main', 'dw_vA2o7YI', '\xe3cfe2f0ae4522672a79637476c9b807517c23d8e81de23a527274eb200ac92e', '{connections:read}', '2026-12-20 05:31:29.118362+00', NULL, NULL, NULL, 1000000019);
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000000, 1, '01a291ee-feab-7466-99bb-2a2f62375fa9', '\xeac04a675e8ec2116b3ba145fdb3a79c33ebcc333dffb58300e4b00a64272907', '\x1c7bbfec', '\xe129073656246c76c9a5c1e7d8de79cce2200216ef0898c6ea8a2b9a54fb8ac8');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000001, 2, '01a291ee-fece-7382-b547-5e9a0e2c09a5', '\x193b78cbbadb148dda5a0ca55c7a43f900f7e4d997a78209b34c26cfeaf5f747', '\x0013dcfa', '\xc4429635cce85d30b15b2af929ba4fc49d872f94a664f31b53574a4069011d1e');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000002, 3, '01a291ee-fedd-7531-b795-5248878e3e48', '\x3405c870e94c157659fdfbf0213ec18e1efdc9e4c3e7f1921922e3a1c0d68825', '\xa8dbe392', '\x05d4abc71f40ef210bf1e9b61a9da09f6343bd1ed345bdd28d690d19ed8113ae');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000003, 4, '01a291ee-fef5-77f3-8cfd-5b8712a18fc7', '\x81dd784a0e3736e91c207ef96527202dd2399e8210522ea66d24601560ec4f87', '\x820d7444', '\x31627f2772aadc1ad31baac19b74c0072cd169c2e2b51aa59184c18d7beef74d');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000004, 5, '01a291ee-ff03-75e8-a54d-32e44b91ef07', '\xb3bed862f4916c7159a09de13b36d96e98600e2e841029aec71e16c6129142d6', '\x82f747c3', '\x26f6191f259897035cb3836fc4c36f7c279c230a992bb763dec252515bb12a73');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000005, 6, '01a291ee-ff13-7226-8562-fdab67cb30e7', '\x40e597ba5fe79449d70e55ef9430ccdad638b16c0f3df4697bdff80f4916e5d7', '\x73abe0c9', '\x6885d3d19f89c25d110c1755816054aa82aa91a8b8d69798c64eff667dfe78d8');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000006, 7, '01a291ee-ff20-7240-82f1-3f4b61c7a55e', '\xe3f384fae54c63757fdbe61f3cad6db572a7f6366a929972de863c01284471b4', '\x61c71b41', '\x34518a40781f7b981d79345314f3348f332ec57bfd62e04b34a3d9dcc5461f1a');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000007, 8, '01a291ee-ff2d-75ad-ab99-1f626d4cefb0', '\x8d44e48019fd9da858c64fef645c04da5553b4b06ffaa62fdc9dc7fcff8b5b01', '\x1ca9b1bb', '\xf3336f7b5628c6631357d1861547dea0564ffc3204ae18cd7925f888614c0d81');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000008, 9, '01a291ee-ff3e-76e9-801e-d7df5edb64ab', '\xb6c043fc41e3cf6c2cba771d763fb31814942e600ba18826d3b26cb5d3957ca2', '\x5c9c982a', '\x702c9a2843405db595e7e03059ffe70c380fe976685ea7039a7f45791f388a56');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000009, 10, '01a291ee-ff55-7236-afa8-ad8f87b50a53', '\xdea04415ef50b0dcdfe0fdf4eb6f013a549c3b1ecda1ba2587867844291518a2', '\x8f06d593', '\xe6cb621b2972a3d18f9ed380f4cc34e0809c1d06630cec33c085431002146011');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000010, 11, '01a291ee-ff61-7720-8dd4-ec4115eb5561', '\xa8fd2eb1078a0c9b1ddc7b47855f297e1371011b37be0f82757b31affe22e04b', '\x50366c50', '\xac7ee8527d9d35486e300df356a54a5c848ea6b6d71d2e145111591c0bccbf72');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000011, 12, '01a291ee-ff6d-7407-a7e6-8001bf5bde6b', '\xea8c035da184e278c3e93c62ee008ec43bee9b92eb41485d8ebe246e8c20f50a', '\xf53fc874', '\x925d1cdcac1144235c4608322cfaa7d39255af409561c4faabc7fa9cb3df144b');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000012, 13, '01a291ee-ff7a-76dd-a98b-c441e96d5a81', '\x408369bd8c9288d00f09a9b2e2f438768c1fd23a8b76dfa4e8d1e276fb466779', '\x62540fb2', '\x3f9a83be2c20f09e1b0475f1b9020ed6ae33befd4d31e743ae3d2ac9d05fcb74');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000013, 14, '01a291ee-ff87-7555-aa1b-169d0e7c749e', '\xfe40440f9a9b7cf01b7d4d67bb5aa7b8cbbb15f48802aa079733b7a25c7d0d7a', '\x3ae4b888', '\x9caeef56551cc62812fb963efedd1a6a70103b8330cd2c96debcce87a4b8ed90');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000014, 15, '01a291ee-ff95-7431-8bee-836c7b32aec2', '\x43c0d037e22c2fd5700b90cd81c97ef2a73dd90c7652a2b17fa81b018062c8a7', '\xcf552dab', '\x130bfc0e083ecc26c407ee7e5db30bd39140637437bce9c2f8e1cbeb2304dbac');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000015, 16, '01a291ee-ffa1-74d6-8522-53c4b147e9d7', '\x290152d0fdf149e23c6f29dc5bf783cf79c37f001be63a0ef290f2ac698e0cc0', '\x72beb5d6', '\xc20ca6c6f45f5a6c1030a2f148c3f32d092d439c856d1dfe330b4eda3be6f101');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000016, 17, '01a291ee-ffad-717f-b9fb-60deb3218ac0', '\x50da8744340534256db6e3d834e366e35f9a3d066207b457d1cc8960a1c1b217', '\xe800b866', '\x2fd9fc6a458f0726156c0a13a9d93b137d8c08554efdefbdb2b5d91250cac6d0');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000017, 18, '01a291ee-ffd4-776a-a31f-d0e9e089eb7c', '\x241cf9f0dcd93ead6f2e793b8c4fa52d1258a350d2b33a994bf97a599373bc31', '\x8c210e53', '\x8d1603a7305f0867585ca08f2c9095201106677e5c66e59df3ce3014e06c886e');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000018, 19, '01a291ee-ffe0-73f8-a337-5cbac3b5786c', '\x2ab108e75cb1c4633734e3df979cb4cda1ba6331806f32f8ffbcd1e0feadf07c', '\x1ab4569f', '\x2e471ac811093cea99499b01b9076fea997dd96661b2a34c5fe24768b5517595');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000019, 20, '01a291ee-ff69-7519-a1b6-20a47a21131c', '\x51eb67941a499a7d20c8054fc490af083fd7b2e966880872ef1b60f06d0da823', '\x73cefcfb217d21a709374e89d34ba5ac', '\x887c13a5b994bb079525863bff2778e5f4d5dd29ce71d646ab28a82683072544');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000023, 21, '01a291ef-000b-767f-91c7-2fc133a702cb', '\xdf811af5bd12c3e5d17b4dd3c63c044c9ba08f173d697e19ba98fcb5b23d912f', '\xcd6bee0ee126dbb1c95662a3da30b08ae5ec0f667a320323b0ba7650fbb2768e59b49b37ac361908200a295887f736979010ba2fa4141b2aa0f308b728fd8092b594e90152d4a953fe970fbbe9dc8bde322e28d7', '\xd3a58bd417c7b37a0be28dc3cbc3e8b22314d5b63f2b34e0effb351c94534d96');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000044, 22, '01a291ef-007b-775e-9ff5-8fc4ac84d2d8', '\x2efefbf0b46b4b88af73d49d9a093d9b66c1f31ed75faa08db36be36086301ac', '\xf2462b75492b5383', '\xe06751234454da00d3dd501300fcc76125ba9563818cce5c16417e41c9f034c0');
INSERT INTO doorward.audit_chain VALUES (true, 0, '\x', 22, '\xe06751234454da00d3dd501300fcc76125ba9563818cce5c16417e41c9f034c0', 208070000000046, '\x5213370dd16f0640ce1309c8b3625ed7d51b90aac8a33380915bfe633efe030c');
INSERT INTO doorward.audit_events_20807 VALUES (208070000000000, '2026-12-20 05:31:28.811849+00', 'admin.tenant_created', NULL, 'Ünï «1»', '96ca5143-10ea-4821-af17-b8ace15de15d', NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants', NULL, '01a291ee-fea6-71b2-b8b1-dd1e4d38b6cf', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000001, '2026-12-20 05:31:28.846004+00', 'admin.key_created', NULL, 'main', '96ca5143-10ea-4821-af17-b8ace15de15d', '3a5196e2-6eed-442a-8dd6-9d6e1d084437', NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants/96ca5143-10ea-4821-af17-b8ace15de15d/keys', NULL, '01a291ee-fec8-768f-b76a-b0e449d39022', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000002, '2026-12-20 05:31:28.861325+00', 'admin.key_created', NULL, 'revoked', '96ca5143-10ea-4821-af17-b8ace15de15d', 'e72190f4-fb1e-456e-b907-9dce8114bdb5', NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants/96ca5143-10ea-4821-af17-b8ace15de15d/keys', NULL, '01a291ee-fed9-7651-9e92-cdc442e4bf45', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000003, '2026-12-20 05:31:28.88529+00', 'admin.key_revoked', NULL, 'revoked', '96ca5143-10ea-4821-af17-b8ace15de15d', 'e72190f4-fb1e-456e-b907-9dce8114bdb5', NULL, NULL, '127.0.0.1', 'DELETE', '/admin/api/keys/e72190f4-fb1e-456e-b907-9dce8114bdb5', NULL, '01a291ee-fef1-794c-bd7c-9cfb40d78b31', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000004, '2026-12-20 05:31:28.898928+00', 'admin.key_created', NULL, 'rotated', '96ca5143-10ea-4821-af17-b8ace15de15d', '497d1440-bd05-46d6-852c-dc87627947fe', NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants/96ca5143-10ea-4821-af17-b8ace15de15d/keys', NULL, '01a291ee-feff-74be-871c-19ce43969d58', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000005, '2026-12-20 05:31:28.914966+00', 'admin.key_rotated', NULL, 'rotated: replaced by f2873bc2-2acf-45a3-8c2f-9b1ec63e05cb, with 0 s of grace', '96ca5143-10ea-4821-af17-b8ace15de15d', '497d1440-bd05-46d6-852c-dc87627947fe', NULL, NULL, '127.0.0.1', 'POST', '/admin/api/keys/497d1440-bd05-46d6-852c-dc87627947fe/rotate', NULL, '01a291ee-ff0d-799f-9ab6-538a4fc98393', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000006, '2026-12-20 05:31:28.928598+00', 'admin.tenant_created', NULL, 'Suspended', '2b8c59bf-43fb-43ec-8268-383b20b31cef', NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants', NULL, '01a291ee-ff1e-7087-9468-33944b78b3cb', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000007, '2026-12-20 05:31:28.941373+00', 'admin.key_created', NULL, 'main', '2b8c59bf-43fb-43ec-8268-383b20b31cef', '0699693b-1bf3-413f-8e3f-5a99a9776613', NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants/2b8c59bf-43fb-43ec-8268-383b20b31cef/keys', NULL, '01a291ee-ff2a-726a-8500-32b44a3b97e5', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000008, '2026-12-20 05:31:28.958445+00', 'admin.keys_imported', NULL, 'keys: 2; new tenants: 1', NULL, NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/api/keys/import', NULL, '01a291ee-ff37-74d6-af20-08d749fb970c', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000009, '2026-12-20 05:31:28.981485+00', 'admin.user_suspended', NULL, 'suspended@example.com', NULL, NULL, 'suspended', 'app', '127.0.0.1', 'PATCH', '/admin/api/users/3cea96c2-6315-41de-ad00-c224a3f36fa2', NULL, '01a291ee-ff52-7cf3-85a9-5ba74889a460', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000010, '2026-12-20 05:31:28.993392+00', 'admin.revocation_created', NULL, 'user revoked-by-user_id', NULL, NULL, 'revoked-by-user_id', 'app', '127.0.0.1', 'POST', '/admin/api/revocations', NULL, '01a291ee-ff5f-7b3b-a819-44994a8290fa', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000011, '2026-12-20 05:31:29.005318+00', 'admin.revocation_created', NULL, 'session revoked-by-session_id', NULL, NULL, NULL, 'app', '127.0.0.1', 'POST', '/admin/api/revocations', NULL, '01a291ee-ff6a-7322-9a34-6a6d40978b52', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000012, '2026-12-20 05:31:29.018416+00', 'admin.revocation_created', NULL, 'token revoked-by-token_id', NULL, NULL, NULL, 'app', '127.0.0.1', 'POST', '/admin/api/revocations', NULL, '01a291ee-ff78-7958-b3fe-a11649a685e1', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000013, '2026-12-20 05:31:29.031192+00', 'admin.block_created', NULL, '127.0.1.0/24: why', NULL, NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/api/blocks', NULL, '01a291ee-ff84-7b3b-8f2c-a55d47c7913d', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000014, '2026-12-20 05:31:29.045768+00', 'admin.block_created', NULL, '2001:db8::/32: why', NULL, NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/api/blocks', NULL, '01a291ee-ff93-7f36-a094-ee8241fdbc17', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000015, '2026-12-20 05:31:29.057232+00', 'admin.block_created', NULL, '127.0.0.3/32: why', NULL, NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/api/blocks', NULL, '01a291ee-ff9f-7c83-8321-f5be45b38eda', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000016, '2026-12-20 05:31:29.069207+00', 'admin.block_lifted', NULL, '127.0.0.3/32', NULL, NULL, NULL, NULL, '127.0.0.1', 'DELETE', '/admin/api/blocks/ad91fa71-933d-4fca-89df-739b8d5ea563', NULL, '01a291ee-ffaa-7fa5-a67f-7c0f48b7bf81', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000017, '2026-12-20 05:31:29.108382+00', 'admin.tenant_created', NULL, 'Example', 'dfe5ad93-5170-47d6-86a4-18158217a6dd', NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants', NULL, '01a291ee-ffd2-7b81-b4d8-fe304a6abe89', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000018, '2026-12-20 05:31:29.120483+00', 'admin.key_created', NULL, 'main', 'dfe5ad93-5170-47d6-86a4-18158217a6dd', '9a720811-d7db-47e2-82d5-32518ccd8c01', NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants/dfe5ad93-5170-47d6-86a4-18158217a6dd/keys', NULL, '01a291ee-ffdd-7939-92d1-ce0d4792a612', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000019, '2026-12-20 05:31:28.968441+00', 'jwt.auth_success', NULL, NULL, '96ca5143-10ea-4821-af17-b8ace15de15d', NULL, 'suspended', 'app', '127.0.0.1', 'GET', '/me', NULL, '01a291ee-ff48-7ec5-963a-48154e069910', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000020, '2026-12-20 05:31:29.077424+00', 'api_key.auth_failure', 'invalid_api_key', 'invalid', NULL, NULL, NULL, 'api_key', '127.0.0.2', 'GET', '/me', NULL, '01a291ee-ffb5-7d6c-a9ed-92584a4b98f5', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000021, '2026-12-20 05:31:29.080255+00', 'api_key.auth_failure', 'invalid_api_key', 'invalid', NULL, NULL, NULL, 'api_key', '127.0.0.2', 'GET', '/me', NULL, '01a291ee-ffb8-7d2d-b7bc-a9b24578941c', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000022, '2026-12-20 05:31:29.105095+00', 'session.signed_in', NULL, NULL, NULL, NULL, 'user-1', 'workos', '127.0.0.1', 'GET', '/auth/callback', NULL, '01a291ee-ffc9-7b36-983b-5b324563aaa6', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000023, '2026-12-20 05:31:29.148207+00', 'account.connected', NULL, 'google', 'dfe5ad93-5170-47d6-86a4-18158217a6dd', NULL, NULL, NULL, '127.0.0.1', 'GET', '/auth/google/callback', NULL, '01a291ee-fff0-72d0-8d58-5fc945ddb388', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000024, '2026-12-20 05:31:29.155044+00', 'admin.signed_in', NULL, 'the dashboard', NULL, NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/sign-in', NULL, '01a291ef-0002-7c00-9cb4-be9f4caba366', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000025, '2026-12-20 05:31:29.159103+00', 'api_key.auth_failure', 'invalid_api_key', 'revoked', '96ca5143-10ea-4821-af17-b8ace15de15d', 'e72190f4-fb1e-456e-b907-9dce8114bdb5', NULL, 'api_key', '127.0.0.1', 'GET', '/me', NULL, '01a291ef-0007-7090-8068-182a47ce97da', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000026, '2026-12-20 05:31:29.161344+00', 'api_key.auth_success', NULL, NULL, '96ca5143-10ea-4821-af17-b8ace15de15d', 'f2873bc2-2acf-45a3-8c2f-9b1ec63e05cb', NULL, 'api_key', '127.0.0.1', 'GET', '/me', NULL, '01a291ef-0009-76b9-9de5-6fe5445092bd', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000027, '2026-12-20 05:31:29.130725+00', 'api_key.auth_success', NULL, NULL, 'dfe5ad93-5170-47d6-86a4-18158217a6dd', '9a720811-d7db-47e2-82d5-32518ccd8c01', NULL, 'api_key', '127.0.0.1', 'GET', '/auth/google/start', NULL, '01a291ee-ffea-7483-83c9-4c7b4e8199e6', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000028, '2026-12-20 05:31:29.149925+00', 'api_key.auth_success', NULL, NULL, 'dfe5ad93-5170-47d6-86a4-18158217a6dd', '9a720811-d7db-47e2-82d5-32518ccd8c01', NULL, 'api_key', '127.0.0.1', 'GET', '/auth/google/start', NULL, '01a291ee-fffd-7f8c-a944-6aa64d0689fb', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000029, '2026-12-20 05:31:29.157836+00', 'api_key.auth_success', NULL, NULL, '96ca5143-10ea-4821-af17-b8ace15de15d', '3a5196e2-6eed-442a-8dd6-9d6e1d084437', NULL, 'api_key', '127.0.0.1', 'GET', '/me', NULL, '01a291ef-0005-7f1e-aee9-69c94a31b500', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000030, '2026-12-20 05:31:29.16024+00', 'api_key.auth_failure', 'invalid_api_key', 'expired', '96ca5143-10ea-4821-af17-b8ace15de15d', '497d1440-bd05-46d6-852c-dc87627947fe', NULL, 'api_key', '127.0.0.1', 'GET', '/me', NULL, '01a291ef-0008-7908-ab11-81e64ecca8e2', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000031, '2026-12-20 05:31:29.16245+00', 'auth.denied', 'suspended', 'the tenant is suspended', '2b8c59bf-43fb-43ec-8268-383b20b31cef', '0699693b-1bf3-413f-8e3f-5a99a9776613', NULL, 'api_key', '127.0.0.1', 'GET', '/me', NULL, '01a291ef-000a-72a1-8917-50d3467b8dd5', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000032, '2026-12-20 05:31:29.164083+00', 'api_key.auth_success', NULL, NULL, '01a291ee-ff3b-7442-b91d-1fff692d7d20', '01a291ee-ff3c-755a-8165-925be8b47fc5', NULL, 'api_key', '127.0.0.1', 'GET', '/me', NULL, '01a291ef-000c-7aa1-b198-fab94b90ac8d', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000033, '2026-12-20 05:31:29.166335+00', 'jwt.auth_success', NULL, NULL, '96ca5143-10ea-4821-af17-b8ace15de15d', NULL, 'welcome', 'app', '127.0.0.1', 'GET', '/me', NULL, '01a291ef-000e-79f9-b387-f4974f94b99b', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000034, '2026-12-20 05:31:29.168956+00', 'jwt.auth_failure', 'token_revoked', 'the user was signed out everywhere after it was issued', '96ca5143-10ea-4821-af17-b8ace15de15d', NULL, 'revoked-by-user_id', 'app', '127.0.0.1', 'GET', '/me', NULL, '01a291ef-0010-7c1a-8409-58b3400193df', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000035, '2026-12-20 05:31:29.171527+00', 'jwt.auth_failure', 'token_revoked', 'the token was revoked', '96ca5143-10ea-4821-af17-b8ace15de15d', NULL, 'revoked-by-token_id', 'app', '127.0.0.1', 'GET', '/me', NULL, '01a291ef-0013-7bc3-9062-53e74a49b23d', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000036, '2026-12-20 05:31:29.174511+00', 'auth.blocked_ip', 'ip_blocked', '127.0.0.2/32 is blocked', NULL, NULL, NULL, NULL, '127.0.0.2', 'GET', '/me', NULL, '01a291ef-0016-7cb0-8261-fc2f4e3ca8a7', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000037, '2026-12-20 05:31:29.176951+00', 'session.auth_success', NULL, NULL, NULL, NULL, 'user-1', 'workos', '127.0.0.1', 'GET', '/me', NULL, '01a291ef-0018-71fe-acaf-c630497cb107', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000038, '2026-12-20 05:31:29.165311+00', 'api_key.auth_success', NULL, NULL, '01a291ee-ff3b-7442-b91d-1fff692d7d20', '01a291ee-ff3c-755a-8165-925cabe44963', NULL, 'api_key', '127.0.0.1', 'GET', '/me', NULL, '01a291ef-000d-7158-806e-b14746358092', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000039, '2026-12-20 05:31:29.167841+00', 'auth.denied', 'suspended', 'the user is suspended', '96ca5143-10ea-4821-af17-b8ace15de15d', NULL, 'suspended', 'app', '127.0.0.1', 'GET', '/me', NULL, '01a291ef-000f-7e6e-80a3-ace24951b445', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000040, '2026-12-20 05:31:29.170222+00', 'jwt.auth_failure', 'token_revoked', 'the session was ended', '96ca5143-10ea-4821-af17-b8ace15de15d', NULL, 'revoked-by-session_id', 'app', '127.0.0.1', 'GET', '/me', NULL, '01a291ef-0012-7da6-8e9c-d0224930abdb', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000041, '2026-12-20 05:31:29.173055+00', 'auth.blocked_ip', 'ip_blocked', '127.0.1.0/24 is blocked', NULL, NULL, NULL, NULL, '127.0.1.7', 'GET', '/me', NULL, '01a291ef-0015-731a-80b2-cca440589678', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000042, '2026-12-20 05:31:29.175523+00', 'api_key.auth_success', NULL, NULL, '96ca5143-10ea-4821-af17-b8ace15de15d', '3a5196e2-6eed-442a-8dd6-9d6e1d084437', NULL, 'api_key', '127.0.0.3', 'GET', '/me', NULL, '01a291ef-0017-7f8d-bb49-a0204d6b9346', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000043, '2026-12-20 05:31:29.182011+00', 'api_key.auth_success', NULL, NULL, 'dfe5ad93-5170-47d6-86a4-18158217a6dd', '9a720811-d7db-47e2-82d5-32518ccd8c01', NULL, 'api_key', '127.0.0.1', 'GET', '/auth/google/token', NULL, '01a291ef-001d-707c-b77c-dce5446aac6a', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000044, '2026-12-20 05:31:29.264971+00', 'api_key.auth_success', NULL, NULL, '96ca5143-10ea-4821-af17-b8ace15de15d', '3a5196e2-6eed-442a-8dd6-9d6e1d084437', NULL, 'api_key', '127.0.0.1', 'GET', '/ws', NULL, '01a291ef-0070-79f4-bae8-8cf04e28a827', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000045, '2026-12-20 05:31:29.265555+00', 'connection.opened', NULL, 'websocket', '96ca5143-10ea-4821-af17-b8ace15de15d', '3a5196e2-6eed-442a-8dd6-9d6e1d084437', NULL, 'api_key', '127.0.0.1', 'GET', '/ws', NULL, '01a291ef-0070-79f4-bae8-8cf04e28a827', 'node-1', 1);
INSERT INTO doorward.audit_rollup VALUES (true, 208070000000045);
INSERT INTO doorward.blocks VALUES ('b4470f38-5455-471b-8ed3-1c7d83f5d908', '127.0.1.0/24', 'why', false, '2026-12-20 05:31:29.02863+00', NULL, 1000000013);
INSERT INTO doorward.blocks VALUES ('61198017-080a-4c88-955b-8802ffa1bdf2', '2001:db8::/32', 'why', false, '2026-12-20 05:31:29.043896+00', NULL, 1000000014);
INSERT INTO doorward.blocks VALUES ('5acf47e1-93ec-4f4c-a412-9d7751eda49e', '127.0.0.2/32', '2 wrong credentials within 1m', true, '2026-12-20 05:31:29.080255+00', '2109-02-08 05:31:29.080255+00', 1000000017);
INSERT INTO doorward.connections VALUES ('01a291ef-0071-7230-b796-615ee5f5ac78', 'c061a2e7-2ce3-4cd2-83a1-c7151662718c', 'websocket', 'api_key', NULL, NULL, '96ca5143-10ea-4821-af17-b8ace15de15d', '3a5196e2-6eed-442a-8dd6-9d6e1d084437', '/ws', '/ws', '127.0.0.1', '2026-12-20 05:31:29.265518+00', '2026-12-20 05:31:29.265518+00');
INSERT INTO doorward.data_keys VALUES ('key_hash', '\x6e0bde4d11dab6111f99c41cdc80f628f651f6ff61cbe197e59ce276c334713f0f52ca253f8888cb9726180821b1373a0774e460ea42677904cb2502');
INSERT INTO doorward.data_keys VALUES ('audit_seal', '\xcc753f89d071ee6b94a7e24aa737c678c5b02c524841f36385907abf9a8ea346e966f0b0067d4f12682ce179603eb09efd80d2acf87ccc14a18e6715');
INSERT INTO doorward.data_keys VALUES ('cookie', '\x3dfeb17f2c86adafdda4d52850763a53ff52a66f1fe9c4b0c43f6814c5dd62ad0431b2402f28d33b263bd58f0916aa3be9193bda8f45cf68dc069b98373f1621ee81ab3c22f0c48c95b865372b4106b0a47b0675178ac56663fdcce7');
INSERT INTO doorward.data_keys VALUES ('stored', '\xa7df6f168096d05d230815e458320c5e357c2cf3c232b2d2ea3d7168abb8c5fcde4aeab0fe7632d9bac46f4065b8777a3528f8a107ec3b85c5ee9f0c');
INSERT INTO doorward.data_keys VALUES ('signing', '\x439c32332568e4b844cf1b5b52de00a57b79719e8c9f27a40b51b81299a705308790411eaa882055faaf205e60bca9c5285ea76de770674166ee020293c87cb5a48d413cefc13e91abd1220a7fc339798ffbd57bb77a9abaad55c332d5c2793ffc1635729cc20edf11bcb524d8e36543e120bf8cf9808401b575e8f2fae66df1fc074460ac49325c82c6e03d6ddcbd617bfb2a2749829a06ce96e07da4d343e49803fbb07fa9');
INSERT INTO doorward.feed VALUES (true, 'f80e16a2-f02d-4936-adfd-74c4f91d6eeb', 1000000019, 0);
INSERT INTO doorward.key_usage VALUES ('0699693b-1bf3-413f-8e3f-5a99a9776613', NULL, 0, 1);
INSERT INTO doorward.key_usage VALUES ('01a291ee-ff3c-755a-8165-925be8b47fc5', '2026-12-20 05:31:29.164083+00', 1, 0);
INSERT INTO doorward.key_usage VALUES ('9a720811-d7db-47e2-82d5-32518ccd8c01', '2026-12-20 05:31:29.182011+00', 3, 0);
INSERT INTO doorward.key_usage VALUES ('497d1440-bd05-46d6-852c-dc87627947fe', NULL, 0, 1);
INSERT INTO doorward.key_usage VALUES ('f2873bc2-2acf-45a3-8c2f-9b1ec63e05cb', '2026-12-20 05:31:29.161344+00', 1, 0);
INSERT INTO doorward.key_usage VALUES ('e72190f4-fb1e-456e-b907-9dce8114bdb5', NULL, 0, 1);
INSERT INTO doorward.key_usage VALUES ('01a291ee-ff3c-755a-8165-925cabe44963', '2026-12-20 05:31:29.165311+00', 1, 0);
INSERT INTO doorward.key_usage VALUES ('3a5196e2-6eed-442a-8dd6-9d6e1d084437', '2026-12-20 05:31:29.264971+00', 3, 0);
INSERT INTO doorward.leases VALUES ('\x26d41830a62beff54ae17ed53005a563fc56098f6cb14f5a436c3ec1abd9a361', '2026-12-20 05:46:29.101711+00');
INSERT INTO doorward.nodes VALUES ('c061a2e7-2ce3-4cd2-83a1-c7151662718c', 'node-1', '0.1.0', '2026-12-20 05:31:28.716723+00', '2026-12-20 05:31:29.267656+00', 0, false);
INSERT INTO doorward.revocations VALUES ('suspension', 'app', 'suspended', '2026-12-20 05:31:28.980532+00', NULL, 1000000009);
INSERT INTO doorward.revocations VALUES ('user', 'app', 'revoked-by-user_id', '2026-12-20 05:31:28.991823+00', NULL, 1000000010);
INSERT INTO doorward.revocations VALUES ('session', 'app', 'revoked-by-session_id', '2026-12-20 05:31:29.003073+00', NULL, 1000000011);
INSERT INTO doorward.revocations VALUES ('token', 'app', 'revoked-by-token_id', '2026-12-20 05:31:29.01666+00', NULL, 1000000012);
INSERT INTO doorward.sessions VALUES ('\xcafcb542012fa2cceef54481a2509a134d92f34d3eb347f696e7797a1c3557ac', 'user', '\x537e85048c38cc74f2b70d793a7b4af5393f74b220244c159820a32ec9410f2a79bec87031d69c956b2b9ce287e35ef52b5dbbe285ae811c95da666e3d8bab287f545e252bc2069844b4dbe68b36f105b2f51d9053df0976c001a70125cfc93437973339c5eba2ad316fff11ea1dfc8db12ec380248951cb3f0cb62a611bd2e07b53cd53a54ba78080dd2c015bcccff13daf282fd51dff9526d35f1c0d5081ae323241967f694a44c54fe7391c0c6be980cb08351f7231425d8d21c7aa2df4ab48a69df1645f8f30ccd5a5802e563753a0b66adcf4f8759937f92ad79e84507d44b65a4bf5b138b779a5daf489378b1d236a1fba14fb8ef41fa974a476e28ab35577ccde7f4637bb2283e4840aae03434de7a152e8766a5292bff02eba10bb7e0390821f2dea74b2d22dd6f25ff3d85aa1c550824833df6e306ae5b0c6a47c686f844a5da58d38707aa7dc34c87ec1d7f48800519ed228a512937160c72d09109e4d8237f9509da053d40e5919012095a28ef535a88de15bfaada04793fa0d43bfdd29dbdf239c57a6d0adbd9ae25c15dd784059cf6eb26c56edd20c953cbf9d', '2109-02-08 05:31:29.100428+00');
INSERT INTO doorward.sessions VALUES ('\xb247df55a3d74ac0c79004dd03b8fd6d0b3aa8e0febe6c177c51ed9458b0b7f2', 'admin', '\x439f456f963cf25f001a478d663252ac2bb753e38d145e6ca2a6a52465b7a372cab314aa29c0e0e996fb13951623a3ca2a90d8f2dcacc14bab6ac2646487f8c813d565446330bf07b872e66e149860ece1a61db76a034fdbfdb7b032ff5aa0edb3085711f7b6e62b', '2100-01-01 00:00:00+00');
INSERT INTO doorward.tenants VALUES ('96ca5143-10ea-4821-af17-b8ace15de15d', 'Ünï «1»', 'org_1', 900, false, '2026-12-20 05:31:28.80675+00', 1);
INSERT INTO doorward.tenants VALUES ('2b8c59bf-43fb-43ec-8268-383b20b31cef', 'Suspended', NULL, NULL, true, '2026-12-20 05:31:28.926619+00', 7);
INSERT INTO doorward.tenants VALUES ('01a291ee-ff3b-7442-b91d-1fff692d7d20', 'Imported', NULL, NULL, false, '2026-12-20 05:31:28.954005+00', 1000000008);
INSERT INTO doorward.tenants VALUES ('dfe5ad93-5170-47d6-86a4-18158217a6dd', 'Example', NULL, NULL, false, '2026-12-20 05:31:29.106955+00', 1000000018);
INSERT INTO doorward.tombstones OVERRIDING SYSTEM VALUE VALUES (1, 1000000016, 'blocks', '{127.0.0.3/32}', '2026-12-20 05:31:29.067062+00');
INSERT INTO doorward.traffic VALUES ('day', 'code', 'ip_blocked', '2026-12-20 00:00:00+00', 0, 2, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'tenant', '01a291ee-ff3b-7442-b91d-1fff692d7d20', '2026-12-20 05:31:00+00', 2, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', '9a720811-d7db-47e2-82d5-32518ccd8c01', '2026-12-20 00:00:00+00', 3, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', 'f2873bc2-2acf-45a3-8c2f-9b1ec63e05cb', '2026-12-20 00:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', '9a720811-d7db-47e2-82d5-32518ccd8c01', '2026-12-20 05:00:00+00', 3, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', 'f2873bc2-2acf-45a3-8c2f-9b1ec63e05cb', '2026-12-20 05:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'ip', '127.0.0.1', '2026-12-20 05:00:00+00', 0, 7, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'code', 'invalid_api_key', '2026-12-20 05:00:00+00', 0, 4, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'tenant', 'dfe5ad93-5170-47d6-86a4-18158217a6dd', '2026-12-20 00:00:00+00', 3, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'code', 'ip_blocked', '2026-12-20 05:31:00+00', 0, 2, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'code', 'invalid_api_key', '2026-12-20 05:31:00+00', 0, 4, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', '0699693b-1bf3-413f-8e3f-5a99a9776613', '2026-12-20 00:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'code', 'token_revoked', '2026-12-20 05:00:00+00', 0, 3, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'ip', '127.0.1.7', '2026-12-20 05:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'ip', '127.0.0.2', '2026-12-20 00:00:00+00', 0, 3, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', '497d1440-bd05-46d6-852c-dc87627947fe', '2026-12-20 00:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', '01a291ee-ff3c-755a-8165-925cabe44963', '2026-12-20 05:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'tenant', '01a291ee-ff3b-7442-b91d-1fff692d7d20', '2026-12-20 00:00:00+00', 2, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'tenant', 'dfe5ad93-5170-47d6-86a4-18158217a6dd', '2026-12-20 05:31:00+00', 3, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'tenant', 'dfe5ad93-5170-47d6-86a4-18158217a6dd', '2026-12-20 05:00:00+00', 3, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'tenant', '01a291ee-ff3b-7442-b91d-1fff692d7d20', '2026-12-20 05:00:00+00', 2, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'code', 'ip_blocked', '2026-12-20 05:00:00+00', 0, 2, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', 'e72190f4-fb1e-456e-b907-9dce8114bdb5', '2026-12-20 05:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'tenant', '2b8c59bf-43fb-43ec-8268-383b20b31cef', '2026-12-20 05:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', '01a291ee-ff3c-755a-8165-925cabe44963', '2026-12-20 00:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', '01a291ee-ff3c-755a-8165-925be8b47fc5', '2026-12-20 05:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'ip', '127.0.1.7', '2026-12-20 00:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'code', 'suspended', '2026-12-20 05:00:00+00', 0, 2, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'ip', '127.0.0.2', '2026-12-20 05:31:00+00', 0, 3, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'ip', '127.0.0.1', '2026-12-20 05:31:00+00', 0, 7, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'tenant', '2b8c59bf-43fb-43ec-8268-383b20b31cef', '2026-12-20 05:31:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'code', 'invalid_api_key', '2026-12-20 00:00:00+00', 0, 4, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', '0699693b-1bf3-413f-8e3f-5a99a9776613', '2026-12-20 05:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'code', 'suspended', '2026-12-20 00:00:00+00', 0, 2, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'tenant', '2b8c59bf-43fb-43ec-8268-383b20b31cef', '2026-12-20 00:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'ip', '127.0.1.7', '2026-12-20 05:31:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', '497d1440-bd05-46d6-852c-dc87627947fe', '2026-12-20 05:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'code', 'suspended', '2026-12-20 05:31:00+00', 0, 2, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'ip', '127.0.0.1', '2026-12-20 00:00:00+00', 0, 7, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'code', 'token_revoked', '2026-12-20 05:31:00+00', 0, 3, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'ip', '127.0.0.2', '2026-12-20 05:00:00+00', 0, 3, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', '01a291ee-ff3c-755a-8165-925be8b47fc5', '2026-12-20 00:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'code', 'token_revoked', '2026-12-20 00:00:00+00', 0, 3, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', 'e72190f4-fb1e-456e-b907-9dce8114bdb5', '2026-12-20 00:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'tenant', '96ca5143-10ea-4821-af17-b8ace15de15d', '2026-12-20 00:00:00+00', 6, 6, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'tenant', '96ca5143-10ea-4821-af17-b8ace15de15d', '2026-12-20 05:00:00+00', 6, 6, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'all', '', '2026-12-20 05:00:00+00', 12, 11, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'all', '', '2026-12-20 00:00:00+00', 12, 11, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'all', '', '2026-12-20 05:31:00+00', 12, 11, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', '3a5196e2-6eed-442a-8dd6-9d6e1d084437', '2026-12-20 05:00:00+00', 3, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'tenant', '96ca5143-10ea-4821-af17-b8ace15de15d', '2026-12-20 05:31:00+00', 6, 6, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', '3a5196e2-6eed-442a-8dd6-9d6e1d084437', '2026-12-20 00:00:00+00', 3, 0, DEFAULT);
INSERT INTO doorward.users VALUES ('3cea96c2-6315-41de-ad00-c224a3f36fa2', 'app', 'suspended', 'suspended@example.com', NULL, '2026-12-20 05:31:28.968441+00', '2026-12-20 05:31:28.968441+00');
INSERT INTO doorward.users VALUES ('30216064-9930-4d9f-abdc-ca288b6265aa', 'workos', 'user-1', 'alice@example.com', 'Alice Example', '2026-12-20 05:31:29.176951+00', '2026-12-20 05:31:29.176951+00');
INSERT INTO doorward.users VALUES ('3dd47425-1b05-4b58-a918-fa7fcbf4f1e0', 'app', 'welcome', 'welcome@example.com', NULL, '2026-12-20 05:31:29.166335+00', '2026-12-20 05:31:29.166335+00');
INSERT INTO public.notes VALUES (1, 'of a', 'app:a');
INSERT INTO public.notes VALUES (2, 'of b', 'app:b');
SELECT pg_catalog.setval('doorward.tombstones_id_seq', 1, true);
SELECT pg_catalog.setval('public.notes_id_seq', 2, true);
ALTER TABLE ONLY doorward.__diesel_schema_migrations
    ADD CONSTRAINT __diesel_schema_migrations_pkey PRIMARY KEY (version);
ALTER TABLE ONLY doorward.account_states
    ADD CONSTRAINT account_states_pkey PRIMARY KEY (id);
ALTER TABLE ONLY doorward.accounts
    ADD CONSTRAINT accounts_pkey PRIMARY KEY (id);
ALTER TABLE ONLY doorward.accounts
    ADD CONSTRAINT accounts_tenant_id_platform_key UNIQUE (tenant_id, platform);
ALTER TABLE ONLY doorward.api_keys
    ADD CONSTRAINT api_keys_hash_key UNIQUE (hash);
ALTER TABLE ONLY doorward.api_keys
    ADD CONSTRAINT api_keys_pkey PRIMARY KEY (id);
ALTER TABLE ONLY doorward.audit_batches
    ADD CONSTRAINT audit_batches_pkey PRIMARY KEY (first_id);
ALTER TABLE ONLY doorward.audit_batches_20807
    ADD CONSTRAINT audit_batches_20807_pkey PRIMARY KEY (first_id);
ALTER TABLE ONLY doorward.audit_chain
    ADD CONSTRAINT audit_chain_pkey PRIMARY KEY (single);
ALTER TABLE ONLY doorward.audit_events
    ADD CONSTRAINT audit_events_pkey PRIMARY KEY (id);
ALTER TABLE ONLY doorward.audit_events_20807
    ADD CONSTRAINT audit_events_20807_pkey PRIMARY KEY (id);
ALTER TABLE ONLY doorward.audit_rollup
    ADD CONSTRAINT audit_rollup_pkey PRIMARY KEY (single);
ALTER TABLE ONLY doorward.blocks
    ADD CONSTRAINT blocks_cidr_key UNIQUE (cidr);
ALTER TABLE ONLY doorward.blocks
    ADD CONSTRAINT blocks_pkey PRIMARY KEY (id);
ALTER TABLE ONLY doorward.connections
    ADD CONSTRAINT connections_pkey PRIMARY KEY (id);
ALTER TABLE ONLY doorward.data_keys
    ADD CONSTRAINT data_keys_pkey PRIMARY KEY (name);
ALTER TABLE ONLY doorward.feed
    ADD CONSTRAINT feed_pkey PRIMARY KEY (single);
ALTER TABLE ONLY doorward.key_usage
    ADD CONSTRAINT key_usage_pkey PRIMARY KEY (key_id);
ALTER TABLE ONLY doorward.leases
    ADD CONSTRAINT leases_pkey PRIMARY KEY (id);
ALTER TABLE ONLY doorward.nodes
    ADD CONSTRAINT nodes_pkey PRIMARY KEY (id);
ALTER TABLE ONLY doorward.revocations
    ADD CONSTRAINT revocations_pkey PRIMARY KEY (kind, provider, subject);
ALTER TABLE ONLY doorward.sessions
    ADD CONSTRAINT sessions_pkey PRIMARY KEY (id);
ALTER TABLE ONLY doorward.tenants
    ADD CONSTRAINT tenants_external_id_key UNIQUE (external_id);
ALTER TABLE ONLY doorward.tenants
    ADD CONSTRAINT tenants_pkey PRIMARY KEY (id);
ALTER TABLE ONLY doorward.tombstones
    ADD CONSTRAINT tombstones_pkey PRIMARY KEY (id);
ALTER TABLE ONLY doorward.traffic
    ADD CONSTRAINT traffic_pkey PRIMARY KEY (width, dimension, subject, bucket);
ALTER TABLE ONLY doorward.users
    ADD CONSTRAINT users_pkey PRIMARY KEY (id);
ALTER TABLE ONLY doorward.users
    ADD CONSTRAINT users_user_id_provider_key UNIQUE (user_id, provider);
ALTER TABLE ONLY public.notes
    ADD CONSTRAINT notes_pkey PRIMARY KEY (id);
CREATE INDEX account_states_tenant_id_expires_at_idx ON doorward.account_states USING btree (tenant_id, expires_at);
CREATE INDEX accounts_created_at_id_idx ON doorward.accounts USING btree (created_at, id);
CREATE INDEX api_keys_created_at_id_idx ON doorward.api_keys USING btree (created_at, id);
CREATE INDEX api_keys_expires_at_idx ON doorward.api_keys USING btree (expires_at) WHERE ((expires_at IS NOT NULL) AND (revoked_at IS NULL));
CREATE INDEX api_keys_tenant_id_created_at_id_idx ON doorward.api_keys USING btree (tenant_id, created_at, id);
CREATE INDEX api_keys_version_idx ON doorward.api_keys USING btree (version);
CREATE INDEX audit_batches_batch_id_idx ON ONLY doorward.audit_batches USING btree (batch_id);
CREATE INDEX audit_batches_20807_batch_id_idx ON doorward.audit_batches_20807 USING btree (batch_id);
CREATE INDEX audit_events_at_idx ON ONLY doorward.audit_events USING btree (at);
CREATE INDEX audit_events_20807_at_idx ON doorward.audit_events_20807 USING btree (at);
CREATE INDEX audit_events_code_at_idx ON ONLY doorward.audit_events USING btree (code, at) WHERE (code IS NOT NULL);
CREATE INDEX audit_events_20807_code_at_idx ON doorward.audit_events_20807 USING btree (code, at) WHERE (code IS NOT NULL);
CREATE INDEX audit_events_event_at_idx ON ONLY doorward.audit_events USING btree (event, at);
CREATE INDEX audit_events_20807_event_at_idx ON doorward.audit_events_20807 USING btree (event, at);
CREATE INDEX audit_events_ip_at_idx ON ONLY doorward.audit_events USING btree (ip, at) WHERE (ip IS NOT NULL);
CREATE INDEX audit_events_20807_ip_at_idx ON doorward.audit_events_20807 USING btree (ip, at) WHERE (ip IS NOT NULL);
CREATE INDEX audit_events_key_id_at_idx ON ONLY doorward.audit_events USING btree (key_id, at) WHERE (key_id IS NOT NULL);
CREATE INDEX audit_events_20807_key_id_at_idx ON doorward.audit_events_20807 USING btree (key_id, at) WHERE (key_id IS NOT NULL);
CREATE INDEX audit_events_request_id_idx ON ONLY doorward.audit_events USING btree (request_id) WHERE (request_id IS NOT NULL);
CREATE INDEX audit_events_20807_request_id_idx ON doorward.audit_events_20807 USING btree (request_id) WHERE (request_id IS NOT NULL);
CREATE INDEX audit_events_tenant_id_at_idx ON ONLY doorward.audit_events USING btree (tenant_id, at) WHERE (tenant_id IS NOT NULL);
CREATE INDEX audit_events_20807_tenant_id_at_idx ON doorward.audit_events_20807 USING btree (tenant_id, at) WHERE (tenant_id IS NOT NULL);
CREATE INDEX audit_events_user_id_at_idx ON ONLY doorward.audit_events USING btree (user_id, at) WHERE (user_id IS NOT NULL);
CREATE INDEX audit_events_20807_user_id_at_idx ON doorward.audit_events_20807 USING btree (user_id, at) WHERE (user_id IS NOT NULL);
CREATE INDEX blocks_created_at_id_idx ON doorward.blocks USING btree (created_at, id);
CREATE INDEX blocks_expires_at_idx ON doorward.blocks USING btree (expires_at);
CREATE INDEX blocks_version_idx ON doorward.blocks USING btree (version);
CREATE INDEX connections_node_id_idx ON doorward.connections USING btree (node_id);
CREATE INDEX connections_opened_at_id_idx ON doorward.connections USING btree (opened_at, id);
CREATE INDEX leases_expires_at_idx ON doorward.leases USING btree (expires_at);
CREATE INDEX revocations_expires_at_idx ON doorward.revocations USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX revocations_version_idx ON doorward.revocations USING btree (version);
CREATE INDEX sessions_expires_at_idx ON doorward.sessions USING btree (expires_at);
CREATE INDEX tenants_created_at_id_idx ON doorward.tenants USING btree (created_at, id);
CREATE INDEX tenants_lower_idx ON doorward.tenants USING btree (lower(name));
CREATE INDEX tenants_version_idx ON doorward.tenants USING btree (version);
CREATE INDEX tombstones_version_idx ON doorward.tombstones USING btree (version);
CREATE INDEX traffic_width_dimension_bucket_magnitude_idx ON doorward.traffic USING btree (width, dimension, bucket, magnitude);
CREATE INDEX users_first_seen_at_id_idx ON doorward.users USING btree (first_seen_at, id);
CREATE INDEX notes_owner_idx ON public.notes USING btree (owner);
ALTER INDEX doorward.audit_batches_batch_id_idx ATTACH PARTITION doorward.audit_batches_20807_batch_id_idx;
ALTER INDEX doorward.audit_batches_pkey ATTACH PARTITION doorward.audit_batches_20807_pkey;
ALTER INDEX doorward.audit_events_at_idx ATTACH PARTITION doorward.audit_events_20807_at_idx;
ALTER INDEX doorward.audit_events_code_at_idx ATTACH PARTITION doorward.audit_events_20807_code_at_idx;
ALTER INDEX doorward.audit_events_event_at_idx ATTACH PARTITION doorward.audit_events_20807_event_at_idx;
ALTER INDEX doorward.audit_events_ip_at_idx ATTACH PARTITION doorward.audit_events_20807_ip_at_idx;
ALTER INDEX doorward.audit_events_key_id_at_idx ATTACH PARTITION doorward.audit_events_20807_key_id_at_idx;
ALTER INDEX doorward.audit_events_pkey ATTACH PARTITION doorward.audit_events_20807_pkey;
ALTER INDEX doorward.audit_events_request_id_idx ATTACH PARTITION doorward.audit_events_20807_request_id_idx;
ALTER INDEX doorward.audit_events_tenant_id_at_idx ATTACH PARTITION doorward.audit_events_20807_tenant_id_at_idx;
ALTER INDEX doorward.audit_events_user_id_at_idx ATTACH PARTITION doorward.audit_events_20807_user_id_at_idx;
CREATE TRIGGER force_reload BEFORE TRUNCATE ON doorward.api_keys FOR EACH STATEMENT EXECUTE FUNCTION doorward.force_reload();
CREATE TRIGGER force_reload BEFORE TRUNCATE ON doorward.blocks FOR EACH STATEMENT EXECUTE FUNCTION doorward.force_reload();
CREATE TRIGGER force_reload BEFORE TRUNCATE ON doorward.revocations FOR EACH STATEMENT EXECUTE FUNCTION doorward.force_reload();
CREATE TRIGGER force_reload BEFORE TRUNCATE ON doorward.tenants FOR EACH STATEMENT EXECUTE FUNCTION doorward.force_reload();
CREATE TRIGGER leave_tombstone AFTER DELETE OR UPDATE OF hash ON doorward.api_keys FOR EACH ROW EXECUTE FUNCTION doorward.leave_tombstone('hash');
CREATE TRIGGER leave_tombstone AFTER DELETE OR UPDATE OF cidr ON doorward.blocks FOR EACH ROW EXECUTE FUNCTION doorward.leave_tombstone('cidr');
CREATE TRIGGER leave_tombstone AFTER DELETE OR UPDATE OF kind, provider, subject ON doorward.revocations FOR EACH ROW EXECUTE FUNCTION doorward.leave_tombstone('kind', 'provider', 'subject');
CREATE TRIGGER leave_tombstone AFTER DELETE OR UPDATE OF id ON doorward.tenants FOR EACH ROW EXECUTE FUNCTION doorward.leave_tombstone('id');
CREATE TRIGGER lock_feed BEFORE INSERT OR DELETE OR UPDATE ON doorward.api_keys FOR EACH STATEMENT EXECUTE FUNCTION doorward.lock_feed();
CREATE TRIGGER lock_feed BEFORE INSERT OR DELETE OR UPDATE ON doorward.blocks FOR EACH STATEMENT EXECUTE FUNCTION doorward.lock_feed();
CREATE TRIGGER lock_feed BEFORE INSERT OR DELETE OR UPDATE ON doorward.revocations FOR EACH STATEMENT EXECUTE FUNCTION doorward.lock_feed();
CREATE TRIGGER lock_feed BEFORE INSERT OR DELETE OR UPDATE ON doorward.tenants FOR EACH STATEMENT EXECUTE FUNCTION doorward.lock_feed();
CREATE TRIGGER stamp_version BEFORE INSERT OR UPDATE ON doorward.api_keys FOR EACH ROW EXECUTE FUNCTION doorward.stamp_version();
CREATE TRIGGER stamp_version BEFORE INSERT OR UPDATE ON doorward.blocks FOR EACH ROW EXECUTE FUNCTION doorward.stamp_version();
CREATE TRIGGER stamp_version BEFORE INSERT OR UPDATE ON doorward.revocations FOR EACH ROW EXECUTE FUNCTION doorward.stamp_version();
CREATE TRIGGER stamp_version BEFORE INSERT OR UPDATE ON doorward.tenants FOR EACH ROW EXECUTE FUNCTION doorward.stamp_version();
ALTER TABLE ONLY doorward.account_states
    ADD CONSTRAINT account_states_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES doorward.tenants(id) ON DELETE CASCADE;
ALTER TABLE ONLY doorward.accounts
    ADD CONSTRAINT accounts_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES doorward.tenants(id) ON DELETE CASCADE;
ALTER TABLE ONLY doorward.api_keys
    ADD CONSTRAINT api_keys_tenant_id_fkey FOREIGN KEY (tenant_id) REFERENCES doorward.tenants(id) ON DELETE CASCADE;
ALTER TABLE ONLY doorward.connections
    ADD CONSTRAINT connections_node_id_fkey FOREIGN KEY (node_id) REFERENCES doorward.nodes(id) ON DELETE CASCADE;
CREATE POLICY doorward_caller ON public.notes TO doorward_caller_DATABASE USING (true);
CREATE POLICY doorward_user ON public.notes AS RESTRICTIVE TO doorward_caller_DATABASE USING ((owner = doorward_rls.user_id()));
ALTER TABLE public.notes ENABLE ROW LEVEL SECURITY;
GRANT USAGE ON SCHEMA doorward_rls TO PUBLIC;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.notes TO doorward_caller_DATABASE;
GRANT USAGE ON SEQUENCE public.notes_id_seq TO doorward_caller_DATABASE;
