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
CREATE TABLE doorward.audit_batches_20787 (
    first_id bigint NOT NULL,
    seq bigint NOT NULL,
    batch_id uuid NOT NULL,
    digest bytea NOT NULL,
    checksums bytea NOT NULL,
    seal bytea NOT NULL
);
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
CREATE TABLE doorward.audit_events_20787 (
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
CREATE TABLE public.invoices (
    id integer NOT NULL,
    body text NOT NULL,
    tenant_id uuid DEFAULT doorward_rls.tenant_id() NOT NULL
);
CREATE SEQUENCE public.invoices_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.invoices_id_seq OWNED BY public.invoices.id;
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
ALTER TABLE ONLY doorward.audit_batches ATTACH PARTITION doorward.audit_batches_20787 FOR VALUES FROM ('207870000000000') TO ('207880000000000');
ALTER TABLE ONLY doorward.audit_batches ATTACH PARTITION doorward.audit_batches_20807 FOR VALUES FROM ('208070000000000') TO ('208080000000000');
ALTER TABLE ONLY doorward.audit_events ATTACH PARTITION doorward.audit_events_20787 FOR VALUES FROM ('207870000000000') TO ('207880000000000');
ALTER TABLE ONLY doorward.audit_events ATTACH PARTITION doorward.audit_events_20807 FOR VALUES FROM ('208070000000000') TO ('208080000000000');
ALTER TABLE ONLY public.invoices ALTER COLUMN id SET DEFAULT nextval('public.invoices_id_seq'::regclass);
ALTER TABLE ONLY public.notes ALTER COLUMN id SET DEFAULT nextval('public.notes_id_seq'::regclass);
INSERT INTO doorward.__diesel_schema_migrations VALUES ('20261220000001', '2026-12-20 06:02:09.63826');
INSERT INTO doorward.__diesel_schema_migrations VALUES ('20261220000002', '2026-12-20 06:02:09.63826');
INSERT INTO doorward.__diesel_schema_migrations VALUES ('20261220000003', '2026-12-20 06:02:09.63826');
INSERT INTO doorward.account_states VALUES ('\x5dbcddc82b65227aeb0fe86aab9d3a1f0577666f2ff6986e339c417b9981917d', 'e31407f9-9447-4c8b-aa03-309ad1cda972', 'google', '\x6149734550303231426653565565426331396a70316c62796a647a797a526763344730794a456a515877794b30663570465134415175624b775342367a4954795250734d32336c33766e6f2d72793561306775766c53733164465273413836526d733073686154784f51785245797241676c543344554e70586362713364496656667a6b76485241734b4a42524f526d47356432536679745f67633775494669776f616276694d48692d4832665041684d75396b3841636350596351776d7a564c6e32467a467173416a4243456c366c446134535750307845582d55444a384b7648566464324974394e44566f4b5a6533666541575136547741624d665a666e77366d304433316e6e485267', '2100-01-01 00:00:00+00');
INSERT INTO doorward.accounts VALUES ('b489cfed-3e4e-4785-99e2-438e63f85e8c', 'ca8e38c4-6e2c-42aa-8016-9d787f75f7c1', 'google', '{openid,email}', false, '\x593274736457364b6b543575724e662d6c727a47323631644a6469655235383876497a5f386b7834474634425777737a585161476a3675746c5173677a6e455867504f6c57572d5837614d485177496b626c56784e58426f6238363743484f6b6854425a6e73674a377a485453566f4752434951614774554c4151713733335a48756c6e7934796d7064533264316876485134635374686d7970447936677a376a6756314745347a4a754d70586772617243394c4b7565646f64544f2d695472654d47616b58596d6d664732526f686371526e5967395f73514c3335725945564474617544716b464a7a4858496e4f7946374c4b57777377312d576b544651766139774d5451', '2026-12-20 06:02:12.172898+00', '2026-12-20 06:02:12.172053+00');
INSERT INTO doorward.accounts VALUES ('d0fae065-12da-422b-8f34-8d03adbea50d', '50183bd5-deed-468b-8ab7-26a1f384878c', 'google', '{openid,email}', false, '\x51625547694a48346232326368623866356866504344454964302d2d6463516b4a30487265444f7970616177446c6446436a474134536f755363794d4631633837436443474772735a4963776930687a5344715555684e4271576357576778776d69726852784f6b2d704d766846616d616259797473634d686472743674424e507032467374694e4d49314b793871587761612d4d31616777326c663135712d576c323434335a73336e765f3639377766544a4132637541665f46636e6a3330744b75756d6130726f6c4458744769477470486437553338306754544e376332456c582d65445279706537666d506233354672666e79473248306371665155314a6149697567', '2026-12-20 06:02:12.276119+00', '2026-12-20 06:02:12.275417+00');
INSERT INTO doorward.api_keys VALUES ('cead6460-4c9b-442f-b492-3149f90a67ee', '5f24704e-afe9-4082-8628-070426278407', 'main', 'dw_vst2f1s', '\x45d2e41816d2d0c0995658a5b3e4a4931fea255a6852e708004965d1c98cb537', '{read,write}', '2026-12-20 06:02:11.302479+00', '2100-01-01 00:00:00+00', NULL, NULL, 2);
INSERT INTO doorward.api_keys VALUES ('b014c957-551f-42d3-b382-8733f6456c45', '5f24704e-afe9-4082-8628-070426278407', 'revoked', 'dw_Gx7cXj3', '\x8360fb55682d9fc111ce62760775d2b51b6592bd540067347c695267eaf6cf09', '{}', '2026-12-20 06:02:11.333681+00', NULL, '2026-12-20 06:02:11.37003+00', NULL, 4);
INSERT INTO doorward.api_keys VALUES ('762a3396-6f53-4715-a7e8-99f4e69b1d79', '5f24704e-afe9-4082-8628-070426278407', 'rotated', 'dw_Qw5mg8m', '\x6cbe1c25994a74d1c5e2316d33cdf12a8faae4a97304f671a510d1117f59c886', '{}', '2026-12-20 06:02:11.411815+00', NULL, NULL, NULL, 6);
INSERT INTO doorward.api_keys VALUES ('3d101da9-8521-413f-96f7-77c5143ad99c', '5f24704e-afe9-4082-8628-070426278407', 'rotated', 'dw_BR89Ky6', '\x49a9e1e610b8d1f5f64e3fca1becefa97edc2a4c5a61c8cab2fd9558b36b441c', '{}', '2026-12-20 06:02:11.391291+00', '2026-12-20 06:02:11.413182+00', NULL, '762a3396-6f53-4715-a7e8-99f4e69b1d79', 6);
INSERT INTO doorward.api_keys VALUES ('86c80389-6da1-4455-ad0b-04121215bde9', '5f24704e-afe9-4082-8628-070426278407', 'in grace', 'dw_GPvYmTJ', '\xcc3b8ffd780dd1e55b62d504442a42981457f932c9a0c475987b59ef621c087c', '{}', '2026-12-20 06:02:11.476916+00', '2100-01-01 00:00:00+00', NULL, NULL, 9);
INSERT INTO doorward.api_keys VALUES ('109d7cd5-2b53-4ff5-97e4-dd43236146f1', '5f24704e-afe9-4082-8628-070426278407', 'in grace', 'dw_XBW6AIa', '\xf92ae0ebc6dd6a40a1b78d19d62b768cfed2786bd168b3193dcce968029ceeff', '{}', '2026-12-20 06:02:11.447175+00', '2100-01-01 00:00:00+00', NULL, '86c80389-6da1-4455-ad0b-04121215bde9', 9);
INSERT INTO doorward.api_keys VALUES ('1c3d006c-7ffc-4c61-8d0d-551f72a1d898', '36b559f5-9e2e-49be-8c3f-93b0f14b54f0', 'main', 'dw_RaC72Sk', '\x64dba6fc4e78d7a054d1d23549e00107e692e6cbff8da3740bb20063aff62090', '{}', '2026-12-20 06:02:11.562371+00', NULL, NULL, NULL, 11);
INSERT INTO doorward.api_keys VALUES ('01a2920b-1d1e-70f3-adb1-e7423c5bcf8a', '01a2920b-1d1c-7761-a954-edd1d556e525', 'text', 'impo', '\xcd8c5d99a30f9900948a108e1483e9f70dd354e5c2c4f3051fe1c3bde20b8042', '{}', '2026-12-20 06:02:11.610102+00', NULL, NULL, NULL, 1000000011);
INSERT INTO doorward.api_keys VALUES ('01a2920b-1d1e-70f3-adb1-e7437cc23fb6', '01a2920b-1d1c-7761-a954-edd1d556e525', 'digest', '', '\xb6f376739f91e4b60c8f4bcf4038eaf7dd58f6b10dda8d6ec2daab04ae6fe42e', '{}', '2026-12-20 06:02:11.610102+00', NULL, NULL, NULL, 1000000011);
INSERT INTO doorward.api_keys VALUES ('57a2a081-63c3-43ba-a3dc-55a194f51c06', 'ca8e38c4-6e2c-42aa-8016-9d787f75f7c1', 'main', 'dw_yZBBp7L', '\x98328b89dbc632a0075c1a5775c4c31eb7f8b95777c8c992b7a1beff53a27fb0', '{connections:read}', '2026-12-20 06:02:12.118643+00', NULL, NULL, NULL, 1000000023);
INSERT INTO doorward.api_keys VALUES ('a763b21d-6daf-43d1-ae05-4651f0d0767b', '50183bd5-deed-468b-8ab7-26a1f384878c', 'main', 'dw_phtxzbK', '\xf7f972e8ae4f501a0bb99095549aecf6f738dafe688a4bf027f2128169cbe1b6', '{connections:read}', '2026-12-20 06:02:12.198962+00', NULL, NULL, NULL, 1000000025);
INSERT INTO doorward.api_keys VALUES ('0190f87f-fa2e-4a54-af83-e1dccf00a065', 'e31407f9-9447-4c8b-aa03-309ad1cda972', 'main', 'dw_XsIgrDO', '\xa63f28497e39d79990c15d2adeac7067437b7ac6982489baf0aeb5a4c68322dc', '{connections:read}', '2026-12-20 06:02:12.32849+00', NULL, NULL, NULL, 1000000027);
INSERT INTO doorward.audit_batches_20787 VALUES (207870000000000, 2, '01a22b0b-e7ff-7000-8000-000000000000', '\x0f69cd6dda09764670077f6e2095315dec284dec38727def2c2426bf5a6399f7', '\xa1745864', '\x5fee51ee1bf610065fb89b6d6e0e3cf7ac8905cb15ebeedb0206be3f62cadef2');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000000, 3, '01a2920b-17c7-75e1-a4de-fafba2fea1e7', '\x0f69cd6dda09764670077f6e2095315dec284dec38727def2c2426bf5a6399f7', '\xa1745864', '\x65973f500d62543657626d60995e9acde5be8d21607d25baaa9646b8f58fd604');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000001, 4, '01a2920b-1bb7-71d6-849a-6562441cf2a9', '\x5b74c9d891162708333696fb8525b5afb3ae344dc1e60e951b28b0c3035cc27b', '\xd85c543f', '\xa50a608486d1e65b38d6ef2aa21cf833860174b712310bc840f042bf73a04d88');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000002, 5, '01a2920b-1bec-779c-aeeb-96bb52c71056', '\x073fbbc76cea39dc60b8c9d7187565e90647d904171a2ff63e2430c833a8f4cf', '\x2927e4ba', '\xf676bdeaf5d61b8d18f292130d2edc850e9f3104405c2f11f01209f40bbfa205');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000003, 6, '01a2920b-1c0e-770a-b777-2c74d6720905', '\x1c2dc3896c948097b65047b72f2c9e176a94a6ba799218031ca3d51f65bc019a', '\x7dadcb48', '\x1722f151acc153b5a364d5bfa1759d8ba5051c4aab5a5a29dcca44870166747d');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000004, 7, '01a2920b-1c2a-75e7-8cb8-eb4f20098ae4', '\x54b0a49a900269cae960ce41250252133a7488069376f1e41959f64acf8e899f', '\x7d186079', '\x437ca098ca0410b0cf8675941552902432952fb941c3278a89bf48428c3cde51');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000005, 8, '01a2920b-1c42-7080-8342-5b20ec883a88', '\x661fc29ff5e15e67b76033c732acbe2f54abace72cb45aa3e8ef4a08caaa93df', '\xfe9f8498', '\xbcedee52933f943c87cac69d5cdeb8129ed6cb4177b5bb1f690bea3030da87f7');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000006, 9, '01a2920b-1c57-77a7-b5a9-20b780bada80', '\x53a7080a99fd7d291b5ce8ed678f8926834d5c2a951a94396af8c5b1b9e14882', '\x9640122e', '\xef6be7ee6c840c3a64f42ca5521835ba66a6dd19f396afa05543d916eef5e359');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000007, 10, '01a2920b-1c7f-7600-bc9b-46906bf23221', '\x9c5ac62ed2f95dd28bf35f4229374caa0c492a18581f86056eacce3dba1488e8', '\x3cbde69a', '\x92f9d82d94f371936046ed5a4f696722bd0d9432d5aa738301e3ac23d66575b9');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000008, 11, '01a2920b-1c9d-76d2-b598-d6006164d78e', '\x74cfcae64f95ff6a0b5d33dda081b81d11f85b461c6c48c92eb385c52500573a', '\xb2311a4d', '\xa6742494a6b0a9c628af254e8287f3353121f5d17c129de6e701c2a19d6598b1');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000009, 12, '01a2920b-1ccc-75bb-8bab-a3825a8502b6', '\x507873a14442be3c300792a59e5135f8d7375f2bf3ee79b018bc5d9c687e623c', '\x21571ba3', '\x1d37b87654da0f827f21e05fa4fd1e80f6223e31d6827849648774d71ec1959d');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000010, 13, '01a2920b-1cf6-703e-9b03-9bdaca1b0411', '\x0dccbb3ec64845f882278a6e099421be11a7563bd696427cf3841f07da243f2b', '\x0d6c4aac', '\x4d109b3b9bd2df155ef468167e39e4d5cb579b186b4a6fcbd981d5036113efed');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000011, 14, '01a2920b-1d26-70bc-af2d-70d650834cae', '\x73f6925ab34e5c43b34aa6abcb6a509bd8747fd0de63f616b97ae1e7aa806db2', '\xa6a94152', '\x58c917867d90949c546c7647afa41da9f200d4d3eca1dfe6e267b37e265eaa8d');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000012, 15, '01a2920b-1d5a-771f-a444-9aca92239e05', '\xf3c9f024d97657fa025a4f4a48ee2e5d7bad9b30576fe23e94130bda36e16084', '\x39781917', '\x315230b96bdba0e7377272bd2199d356d879707bafd68ac8866bb0154de1b961');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000013, 16, '01a2920b-1d73-7452-9c62-d2ae38ba83f9', '\xcd844f7c527d700cde04eb6ed8481db495b1c84a70626dbbd8b5770de797abec', '\xf231415f', '\x1d131e1fa479acc136c33af5d994fd8a4e35a4578fe684fd94c574687d804dc6');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000014, 17, '01a2920b-1d92-75e7-86ed-97d58bc60325', '\xfb13285be30515e66df596436acd2974208f01ae93be70d8f2a0a06a4758956a', '\x0d2149f8', '\x33aa6abadd335f02731d0cb321216a9d1282eb102f9fb7413eb5c8a5a9656f14');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000015, 18, '01a2920b-1da5-7422-874d-9447b2be2169', '\x31a1456b643098be1218057c0f5a79367258e4a8d30b85e73254b57d744edf0a', '\xb2b6182a', '\x240ca5e1841f7a18e670201ebdbdb074dd6e134765c0cb68e1895883e73e6db8');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000016, 19, '01a2920b-1dbb-7197-a68e-e0d92824845e', '\x7a3af6d5bab4a59d7af54a2fa97a2ee798e78b44a4eb92782ecd43ec24f48b8c', '\x4a3b4480', '\x24113dde19f908bce0c3d085cb6f753f77e6a6b4089f3f7ef04f5214d0775132');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000017, 20, '01a2920b-1dd1-7114-a057-d153c2fc6775', '\x20ffe65776102c27663dd455bf7ab8645d91d3ad465e0e2b5a83d84bc818b765', '\xfdd96d00', '\xb1b2f242ba7723339f54d4b2f6903aef001585c34f227cea1e333f0fb24bfc7f');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000018, 21, '01a2920b-1de8-76a8-bbaf-18c9913f0f7e', '\xf09ee16c35787debafd93c5b7a2f750a92fd3e0832db41652806cb755f6b1381', '\xd5cedf44', '\x13034635d08f83e11dd47b5c0b906cef9d945ba62f53551149320a43b24b4bca');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000019, 22, '01a2920b-1d40-7604-a8ba-e6e199f6aefe', '\xc9326dc94aaee4c4edfed4391664b54d59009b6661afbe867ce36277a89d61d3', '\x6c721aca', '\xc9973a26911c5b25f81396776831587b379787560ea17f0cdc0fb8d981976fc0');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000020, 23, '01a2920b-1e3a-7086-8436-3d519c856840', '\x979145837ba85c1d2d5297c0a923bf8fe3b66c41965dfff78db97892d4151259', '\x06d8d3b7', '\x670d4f93b8d2a2f22f07d82da2cdb027fc6f178d947e15b86c669ad85b7feb45');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000021, 24, '01a2920b-1e5f-7561-b264-18d92a13e62d', '\xaa5a022d91870fcba0c418ac877d99ee0c8b53b89f318a10fd6e9287e92fba1a', '\xc750f681cac1e035dfd7556421a7dec637ccbccc45c03c16', '\x82e01576cfadf47decd5a07748bd079e781d8974f3f02a6e0ddf34ef4e7b0a3f');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000027, 25, '01a2920b-1efd-7066-b707-4141c8845452', '\xa45f63917cce57640435776aa65b5268ce4f24bfcd2ce554f132e72b26651406', '\x299a8b5e', '\x5d2c133abcac3b8347b1d7698fa1afdcfa40efabe435b7e5021337fbf4f76f45');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000028, 26, '01a2920b-1f1a-7639-ba1a-4d1e878245cc', '\x42b6fc383c443b1b4f45d44798dc21fe06759a7d75c2923d69fff90dfd77bb64', '\x55d56ad6', '\xb762fc3f4009e9b265f203b6d2b191d37d835e175edaca4f1d7114582d298e3e');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000029, 27, '01a2920b-1f58-70b0-84a1-fb28bba1c42b', '\xdc1eaa8dccb8b01c1c94685235da6b26a6eada44cc7d7fbc5f08d2a95482bc35', '\xc6f47e5d', '\xee3837bbb4e1be7d8f61b80cc4c79a49b3f3391f74f93673e728b2399f2d5723');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000030, 28, '01a2920b-1f6b-7247-8ed4-864cc6f3806a', '\x66833ffbf152fe7f3fcd1e2b595b3b0addf21badf16bc7af7b0052d9be790e6b', '\xc8950728', '\xc7688de500951c9c87def7149b0aecf8eccc8bd67f170f887e22b6db5234ab36');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000031, 29, '01a2920b-1fc3-7251-9093-8682fe89d22f', '\xf16444317e19e63958fbcfbae73e57570f7ddd6fe475f2c9944d5755ba5d50c8', '\x5f3d70c8', '\xd8dc8c268f0be01e7acbce7eb488651882cf12ce86fb41960b6123659374acf0');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000032, 30, '01a2920b-1f01-7798-9d1a-a34654a9fb02', '\x6d326648c2c3fbea6e71dc6832e5f75442374e35667dac0f76b8087745f973be', '\x6f760aea91cd863493fcba6f6bf2834e4ea6dc255f9cc316', '\x669a635293a898056a9cd736a2eb50d9a60d543b04e00b578b36357394e9f2e2');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000038, 31, '01a2920b-1ff5-72dd-bb66-36238a1c8853', '\x3886e55caa6bb39e8cc33901725944065322cf4c2ed5e82206d5c19ca8eb9f6c', '\x805b15f6', '\x40b27a8d611bcde122b250c23de291959ecf8f1aa87a5e2e0d0ac0f548b7d7a4');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000039, 32, '01a2920b-201e-77ff-97d2-fcdcdc3369f6', '\xa1c06efc2dedfe94441a6f4e815b9420b45a5e4bdee247baad52939cd4b033bd', '\xd51b17dd34e211eb3384575838f1d78ebb712a2ef52a04ce38db4421e41cc87c19f59d6360b7bc98f2b1b2ae53e1b4272f4e73e9acf7936831c07df8bedc1e2815dab161bcd02811877e27147d9ca885', '\xf8773092b516e1c613ad53b1adb1ac0f1df58f094bd9e3334d25547fa223cbce');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000059, 33, '01a2920b-20c1-758e-a62d-9013293212ad', '\x792250c0db8156751ddef8a2ab2ac122770eb1471104dcf762c83830526719b8', '\x03dcaa3cb4420a77071aaca69f3df65f89c08c4b1ffcb58a2782cf95c402456adcbd800e9286b5fbf68e1318d6df01c08df0911a75c7289978578bb50b6369a2c5321475969ad7caa5a899c9bbdae0e17aefa3ca5c812607', '\x86cca7b39365ca9731bf2428172c371d9b27c40dbd1932c9533f1f1d62f7c245');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000081, 34, '01a2920b-2163-721b-a58d-d0739af2c156', '\xcd0e6ed90509af22415c9878ad2b61a5ed7a4da2a5eba13622b8b33a60da7632', '\x76718aa78c506191', '\x8e4cff1dad0b8b5dc53de62b9bc2c932dcd68272d4e77a33c47236744a118517');
INSERT INTO doorward.audit_chain VALUES (true, 1, '\x9dc9be6c11fa460036a2d0330a6330b33606f0d26f719e7dc6346971e3a48aad', 34, '\x8e4cff1dad0b8b5dc53de62b9bc2c932dcd68272d4e77a33c47236744a118517', 208070000000083, '\x49006831aaade011a737c5f51cc8aba37c528247bd45802071410a43819dd006');
INSERT INTO doorward.audit_events_20787 VALUES (207870000000000, '2026-12-20 06:02:10.232748+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2920b-17b8-7582-9584-59064a6895b0', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000000, '2026-12-20 06:02:10.232748+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2920b-17b8-7582-9584-59064a6895b0', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000001, '2026-12-20 06:02:11.255348+00', 'admin.tenant_created', NULL, 'Ünï «1»', '5f24704e-afe9-4082-8628-070426278407', NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants', NULL, '01a2920b-1ba8-725b-8ff7-aba042d2a17c', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000002, '2026-12-20 06:02:11.308376+00', 'admin.key_created', NULL, 'main', '5f24704e-afe9-4082-8628-070426278407', 'cead6460-4c9b-442f-b492-3149f90a67ee', NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants/5f24704e-afe9-4082-8628-070426278407/keys', NULL, '01a2920b-1be5-7735-a680-5cc5434d8c02', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000003, '2026-12-20 06:02:11.342025+00', 'admin.key_created', NULL, 'revoked', '5f24704e-afe9-4082-8628-070426278407', 'b014c957-551f-42d3-b382-8733f6456c45', NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants/5f24704e-afe9-4082-8628-070426278407/keys', NULL, '01a2920b-1c02-715d-9e6f-13ed4262ad25', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000004, '2026-12-20 06:02:11.370862+00', 'admin.key_revoked', NULL, 'revoked', '5f24704e-afe9-4082-8628-070426278407', 'b014c957-551f-42d3-b382-8733f6456c45', NULL, NULL, '127.0.0.1', 'DELETE', '/admin/api/keys/b014c957-551f-42d3-b382-8733f6456c45', NULL, '01a2920b-1c20-7776-9818-2729444b91c2', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000005, '2026-12-20 06:02:11.394102+00', 'admin.key_created', NULL, 'rotated', '5f24704e-afe9-4082-8628-070426278407', '3d101da9-8521-413f-96f7-77c5143ad99c', NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants/5f24704e-afe9-4082-8628-070426278407/keys', NULL, '01a2920b-1c3e-7bc4-b12b-da374c2ea269', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000006, '2026-12-20 06:02:11.415457+00', 'admin.key_rotated', NULL, 'rotated: replaced by 762a3396-6f53-4715-a7e8-99f4e69b1d79, with 0 s of grace', '5f24704e-afe9-4082-8628-070426278407', '3d101da9-8521-413f-96f7-77c5143ad99c', NULL, NULL, '127.0.0.1', 'POST', '/admin/api/keys/3d101da9-8521-413f-96f7-77c5143ad99c/rotate', NULL, '01a2920b-1c52-7206-bbb0-069f4c66b560', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000007, '2026-12-20 06:02:11.45565+00', 'admin.key_created', NULL, 'in grace', '5f24704e-afe9-4082-8628-070426278407', '109d7cd5-2b53-4ff5-97e4-dd43236146f1', NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants/5f24704e-afe9-4082-8628-070426278407/keys', NULL, '01a2920b-1c76-716c-9c73-a2d54d49a624', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000008, '2026-12-20 06:02:11.484925+00', 'admin.key_rotated', NULL, 'in grace: replaced by 86c80389-6da1-4455-ad0b-04121215bde9, with 3600 s of grace', '5f24704e-afe9-4082-8628-070426278407', '109d7cd5-2b53-4ff5-97e4-dd43236146f1', NULL, NULL, '127.0.0.1', 'POST', '/admin/api/keys/109d7cd5-2b53-4ff5-97e4-dd43236146f1/rotate', NULL, '01a2920b-1c90-7ebd-8ba7-b02b4f2f8811', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000009, '2026-12-20 06:02:11.532102+00', 'admin.tenant_created', NULL, 'Suspended', '36b559f5-9e2e-49be-8c3f-93b0f14b54f0', NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants', NULL, '01a2920b-1cc1-7907-919d-97dd4ac3b51d', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000010, '2026-12-20 06:02:11.574598+00', 'admin.key_created', NULL, 'main', '36b559f5-9e2e-49be-8c3f-93b0f14b54f0', '1c3d006c-7ffc-4c61-8d0d-551f72a1d898', NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants/36b559f5-9e2e-49be-8c3f-93b0f14b54f0/keys', NULL, '01a2920b-1ce8-7d7b-a1b8-63a94399acfc', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000011, '2026-12-20 06:02:11.622499+00', 'admin.keys_imported', NULL, 'keys: 2; new tenants: 1', NULL, NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/api/keys/import', NULL, '01a2920b-1d16-7aad-8b00-da1943e5afe4', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000012, '2026-12-20 06:02:11.674062+00', 'admin.user_suspended', NULL, 'suspended@example.com', NULL, NULL, 'suspended', 'app', '127.0.0.1', 'PATCH', '/admin/api/users/7f03a180-ed53-4a96-8ef1-a822f3c815d6', NULL, '01a2920b-1d51-75e5-9e74-521149c48e74', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000013, '2026-12-20 06:02:11.699766+00', 'admin.revocation_created', NULL, 'user revoked-by-user_id', NULL, NULL, 'revoked-by-user_id', 'app', '127.0.0.1', 'POST', '/admin/api/revocations', NULL, '01a2920b-1d6c-79b2-b1bf-5cfe4f9898d6', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000014, '2026-12-20 06:02:11.730288+00', 'admin.revocation_created', NULL, 'session revoked-by-session_id', NULL, NULL, NULL, 'app', '127.0.0.1', 'POST', '/admin/api/revocations', NULL, '01a2920b-1d8e-7e2e-a7e1-332b46e38694', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000015, '2026-12-20 06:02:11.749706+00', 'admin.revocation_created', NULL, 'token revoked-by-token_id', NULL, NULL, NULL, 'app', '127.0.0.1', 'POST', '/admin/api/revocations', NULL, '01a2920b-1da1-7b2a-8888-106a4527999f', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000016, '2026-12-20 06:02:11.771608+00', 'admin.block_created', NULL, '127.0.1.0/24: why', NULL, NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/api/blocks', NULL, '01a2920b-1db7-753e-b411-659c4f49aee6', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000017, '2026-12-20 06:02:11.793277+00', 'admin.block_created', NULL, '2001:db8::/32: why', NULL, NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/api/blocks', NULL, '01a2920b-1dcc-7e6f-8136-be264c85943f', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000018, '2026-12-20 06:02:11.816281+00', 'admin.block_created', NULL, '127.0.0.3/32: why', NULL, NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/api/blocks', NULL, '01a2920b-1de4-7e90-b468-ec5f4b84bff0', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000019, '2026-12-20 06:02:11.646859+00', 'jwt.auth_success', NULL, NULL, '5f24704e-afe9-4082-8628-070426278407', NULL, 'suspended', 'app', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2920b-1d3e-7afd-b7da-47ce4203a77f', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000020, '2026-12-20 06:02:11.898316+00', 'admin.block_lifted', NULL, '127.0.0.3/32', NULL, NULL, NULL, NULL, '127.0.0.1', 'DELETE', '/admin/api/blocks/98826d61-7124-449d-be32-7edc3f1df7a4', NULL, '01a2920b-1e2d-7c23-b1c8-becb42f9bc45', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000021, '2026-12-20 06:02:11.914935+00', 'api_key.auth_failure', 'invalid_api_key', 'invalid', NULL, NULL, NULL, 'api_key', '127.0.0.2', 'GET', '/me', NULL, '01a2920b-1e4a-7a0f-9826-90b74735ba3d', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000022, '2026-12-20 06:02:11.927401+00', 'api_key.auth_failure', 'invalid_api_key', 'invalid', NULL, NULL, NULL, 'api_key', '127.0.0.2', 'GET', '/me', NULL, '01a2920b-1e57-7a27-be85-766c47cba0bd', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000023, '2026-12-20 06:02:11.969605+00', 'session.signed_in', NULL, NULL, NULL, NULL, 'user-1', 'workos', '127.0.0.1', 'GET', '/auth/callback', NULL, '01a2920b-1e6d-7456-81f9-15604d3dbc20', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000024, '2026-12-20 06:02:11.990146+00', 'session.signed_in', NULL, NULL, NULL, NULL, 'user-1', 'id', '127.0.0.1', 'GET', '/auth/callback', NULL, '01a2920b-1e8b-7cac-924d-983c48f29160', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000025, '2026-12-20 06:02:12.022319+00', 'session.signed_in', NULL, NULL, NULL, NULL, 'user-1', 'id', '127.0.0.1', 'GET', '/auth/callback', NULL, '01a2920b-1e9f-75ec-8a8f-c2ec4d0e908e', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000026, '2026-12-20 06:02:12.042819+00', 'session.signed_in', NULL, NULL, NULL, NULL, 'user-1', 'id', '127.0.0.1', 'GET', '/auth/callback', NULL, '01a2920b-1ec1-7cac-97cb-8e534e7298e5', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000027, '2026-12-20 06:02:12.09337+00', 'admin.tenant_created', NULL, 'Example', 'ca8e38c4-6e2c-42aa-8016-9d787f75f7c1', NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants', NULL, '01a2920b-1ef6-7cb4-86b0-d835442c872f', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000028, '2026-12-20 06:02:12.122397+00', 'admin.key_created', NULL, 'main', 'ca8e38c4-6e2c-42aa-8016-9d787f75f7c1', '57a2a081-63c3-43ba-a3dc-55a194f51c06', NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants/ca8e38c4-6e2c-42aa-8016-9d787f75f7c1/keys', NULL, '01a2920b-1f14-7b43-b46c-799b40958f07', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000029, '2026-12-20 06:02:12.184641+00', 'admin.tenant_created', NULL, 'Example', '50183bd5-deed-468b-8ab7-26a1f384878c', NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants', NULL, '01a2920b-1f55-7852-af0c-b00b49179cae', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000030, '2026-12-20 06:02:12.203842+00', 'admin.key_created', NULL, 'main', '50183bd5-deed-468b-8ab7-26a1f384878c', 'a763b21d-6daf-43d1-ae05-4651f0d0767b', NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants/50183bd5-deed-468b-8ab7-26a1f384878c/keys', NULL, '01a2920b-1f65-71d6-9946-3812413b9ba1', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000031, '2026-12-20 06:02:12.291685+00', 'admin.tenant_created', NULL, 'Example', 'e31407f9-9447-4c8b-aa03-309ad1cda972', NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants', NULL, '01a2920b-1fbf-763e-a36c-58af43a9b0a1', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000032, '2026-12-20 06:02:12.076934+00', 'admin.signed_in', NULL, 'the dashboard', NULL, NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/sign-in', NULL, '01a2920b-1eec-7db0-9aea-2a224c8f9ac3', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000033, '2026-12-20 06:02:12.071292+00', 'session.signed_out', NULL, NULL, NULL, NULL, 'user-1', 'id', '127.0.0.1', 'GET', '/auth/logout', NULL, '01a2920b-1ecd-75b2-8447-f69d49e4a514', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000034, '2026-12-20 06:02:12.137573+00', 'api_key.auth_success', NULL, NULL, 'ca8e38c4-6e2c-42aa-8016-9d787f75f7c1', '57a2a081-63c3-43ba-a3dc-55a194f51c06', NULL, 'api_key', '127.0.0.1', 'GET', '/auth/google/start', NULL, '01a2920b-1f29-7732-a19e-c60541c38af4', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000035, '2026-12-20 06:02:12.179411+00', 'account.connected', NULL, 'google', 'ca8e38c4-6e2c-42aa-8016-9d787f75f7c1', NULL, NULL, NULL, '127.0.0.1', 'GET', '/auth/google/callback', NULL, '01a2920b-1f3c-73a0-b753-e60b4f8b96e6', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000036, '2026-12-20 06:02:12.241423+00', 'api_key.auth_success', NULL, NULL, '50183bd5-deed-468b-8ab7-26a1f384878c', 'a763b21d-6daf-43d1-ae05-4651f0d0767b', NULL, 'api_key', '127.0.0.1', 'GET', '/auth/google/start', NULL, '01a2920b-1f91-788f-a7a3-602d4639aecb', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000037, '2026-12-20 06:02:12.284515+00', 'account.connected', NULL, 'google', '50183bd5-deed-468b-8ab7-26a1f384878c', NULL, NULL, NULL, '127.0.0.1', 'GET', '/auth/google/callback', NULL, '01a2920b-1f9e-7e0e-b292-9bba41e1a6bc', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000038, '2026-12-20 06:02:12.341434+00', 'admin.key_created', NULL, 'main', 'e31407f9-9447-4c8b-aa03-309ad1cda972', '0190f87f-fa2e-4a54-af83-e1dccf00a065', NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants/e31407f9-9447-4c8b-aa03-309ad1cda972/keys', NULL, '01a2920b-1fe5-7e02-b864-d8b440b6a035', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000039, '2026-12-20 06:02:12.375402+00', 'api_key.auth_success', NULL, NULL, 'e31407f9-9447-4c8b-aa03-309ad1cda972', '0190f87f-fa2e-4a54-af83-e1dccf00a065', NULL, 'api_key', '127.0.0.1', 'GET', '/auth/google/start', NULL, '01a2920b-2017-7d01-991d-32e94671bede', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000040, '2026-12-20 06:02:12.38831+00', 'api_key.auth_success', NULL, NULL, '5f24704e-afe9-4082-8628-070426278407', 'cead6460-4c9b-442f-b492-3149f90a67ee', NULL, 'api_key', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2920b-2024-717f-a267-e4e04319adf0', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000041, '2026-12-20 06:02:12.395185+00', 'api_key.auth_failure', 'invalid_api_key', 'expired', '5f24704e-afe9-4082-8628-070426278407', '3d101da9-8521-413f-96f7-77c5143ad99c', NULL, 'api_key', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2920b-202b-7cb7-be23-777947bd86c0', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000042, '2026-12-20 06:02:12.399405+00', 'api_key.auth_success', NULL, NULL, '5f24704e-afe9-4082-8628-070426278407', '762a3396-6f53-4715-a7e8-99f4e69b1d79', NULL, 'api_key', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2920b-202f-7608-bf64-b47d413ab790', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000043, '2026-12-20 06:02:12.403975+00', 'api_key.auth_success', NULL, NULL, '01a2920b-1d1c-7761-a954-edd1d556e525', '01a2920b-1d1e-70f3-adb1-e7423c5bcf8a', NULL, 'api_key', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2920b-2033-74b8-988f-21d94f9e821f', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000044, '2026-12-20 06:02:12.408365+00', 'jwt.auth_success', NULL, NULL, '5f24704e-afe9-4082-8628-070426278407', NULL, 'welcome', 'app', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2920b-2038-72ed-82f1-1b244098ae1b', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000045, '2026-12-20 06:02:12.412808+00', 'jwt.auth_failure', 'token_revoked', 'the user was signed out everywhere after it was issued', '5f24704e-afe9-4082-8628-070426278407', NULL, 'revoked-by-user_id', 'app', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2920b-203c-717e-9204-4e454231af16', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000046, '2026-12-20 06:02:12.417975+00', 'jwt.auth_failure', 'token_revoked', 'the token was revoked', '5f24704e-afe9-4082-8628-070426278407', NULL, 'revoked-by-token_id', 'app', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2920b-2041-76dc-b140-3d1c46e38275', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000047, '2026-12-20 06:02:12.421431+00', 'auth.blocked_ip', 'ip_blocked', '127.0.0.2/32 is blocked', NULL, NULL, NULL, NULL, '127.0.0.2', 'GET', '/me', 'probe/1', '01a2920b-2045-712a-89fe-d3b7435cad4d', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000048, '2026-12-20 06:02:12.391513+00', 'api_key.auth_failure', 'invalid_api_key', 'revoked', '5f24704e-afe9-4082-8628-070426278407', 'b014c957-551f-42d3-b382-8733f6456c45', NULL, 'api_key', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2920b-2027-7d03-a241-dd6145248ed6', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000049, '2026-12-20 06:02:12.397498+00', 'api_key.auth_success', NULL, NULL, '5f24704e-afe9-4082-8628-070426278407', '109d7cd5-2b53-4ff5-97e4-dd43236146f1', NULL, 'api_key', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2920b-202d-7642-8325-260c44fb92d2', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000050, '2026-12-20 06:02:12.40188+00', 'auth.denied', 'suspended', 'the tenant is suspended', '36b559f5-9e2e-49be-8c3f-93b0f14b54f0', '1c3d006c-7ffc-4c61-8d0d-551f72a1d898', NULL, 'api_key', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2920b-2031-7ac9-8bd2-53dc4f36816e', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000051, '2026-12-20 06:02:12.406337+00', 'api_key.auth_success', NULL, NULL, '01a2920b-1d1c-7761-a954-edd1d556e525', '01a2920b-1d1e-70f3-adb1-e7437cc23fb6', NULL, 'api_key', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2920b-2036-748e-a786-40e046fa907d', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000052, '2026-12-20 06:02:12.410722+00', 'auth.denied', 'suspended', 'the user is suspended', '5f24704e-afe9-4082-8628-070426278407', NULL, 'suspended', 'app', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2920b-203a-7f15-aed1-6670468480c3', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000053, '2026-12-20 06:02:12.415844+00', 'jwt.auth_failure', 'token_revoked', 'the session was ended', '5f24704e-afe9-4082-8628-070426278407', NULL, 'revoked-by-session_id', 'app', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2920b-203f-781e-b30d-274c41acb648', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000054, '2026-12-20 06:02:12.419712+00', 'auth.blocked_ip', 'ip_blocked', '127.0.1.0/24 is blocked', NULL, NULL, NULL, NULL, '127.0.1.7', 'GET', '/me', 'probe/1', '01a2920b-2043-713e-9f1a-565145f5b1bb', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000055, '2026-12-20 06:02:12.425118+00', 'session.auth_failure', 'invalid_session', 'the session has ended', NULL, NULL, NULL, 'id', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2920b-2049-7292-b0e6-f5b843e59ed3', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000056, '2026-12-20 06:02:12.441982+00', 'session.auth_success', NULL, NULL, '5f24704e-afe9-4082-8628-070426278407', NULL, 'user-1', 'id', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2920b-2059-7823-a81c-591347e9941c', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000057, '2026-12-20 06:02:12.422851+00', 'api_key.auth_success', NULL, NULL, '5f24704e-afe9-4082-8628-070426278407', 'cead6460-4c9b-442f-b492-3149f90a67ee', NULL, 'api_key', '127.0.0.3', 'GET', '/me', 'probe/1', '01a2920b-2046-79e2-bcf6-d459410bb40b', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000058, '2026-12-20 06:02:12.431333+00', 'session.auth_success', NULL, NULL, '5f24704e-afe9-4082-8628-070426278407', NULL, 'user-1', 'id', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2920b-204f-7026-ae38-e95a4c2fa147', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000059, '2026-12-20 06:02:12.508849+00', 'api_key.auth_success', NULL, NULL, 'ca8e38c4-6e2c-42aa-8016-9d787f75f7c1', '57a2a081-63c3-43ba-a3dc-55a194f51c06', NULL, 'api_key', '127.0.0.1', 'GET', '/auth/google/token', 'probe/1', '01a2920b-209c-73e7-afc1-c0b4413aa1d7', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000060, '2026-12-20 06:02:12.524013+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2920b-20ac-7cd3-9d73-542146e0a950', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000061, '2026-12-20 06:02:12.526037+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2920b-20ae-748d-911b-eb7947ae8877', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000062, '2026-12-20 06:02:12.526422+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2920b-20ae-77b0-a15f-c86b4725b5bc', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000063, '2026-12-20 06:02:12.526548+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2920b-20ae-70e6-81b8-b73c4e419cd0', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000064, '2026-12-20 06:02:12.526656+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2920b-20ae-7625-9a66-feb64c0ab28b', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000065, '2026-12-20 06:02:12.526761+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2920b-20ae-7f62-b1d4-40d14d8c8adb', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000066, '2026-12-20 06:02:12.526866+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2920b-20ae-7068-abe0-69174c698e79', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000067, '2026-12-20 06:02:12.52697+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2920b-20ae-7710-a1dc-2d2440bc9435', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000068, '2026-12-20 06:02:12.527076+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2920b-20af-77da-84cc-46ee4ec2989c', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000069, '2026-12-20 06:02:12.52721+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2920b-20af-719f-9065-4c5e4b27a642', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000070, '2026-12-20 06:02:12.527326+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2920b-20af-7c55-a22e-bb224475acd8', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000071, '2026-12-20 06:02:12.527435+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2920b-20af-7039-87da-3f1f4bcfb4dd', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000072, '2026-12-20 06:02:12.527539+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2920b-20af-78ce-94a7-7843425ebfa2', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000073, '2026-12-20 06:02:12.527639+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2920b-20af-734d-bdfa-189f45668011', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000074, '2026-12-20 06:02:12.527741+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2920b-20af-7ad5-91f3-e8484c159a62', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000075, '2026-12-20 06:02:12.527844+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2920b-20af-71ef-92cb-92c843ae8c91', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000076, '2026-12-20 06:02:12.527948+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2920b-20af-7198-841c-81ab4f47b6ab', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000077, '2026-12-20 06:02:12.528077+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2920b-20b0-73b1-bc45-88124be58cbc', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000078, '2026-12-20 06:02:12.528247+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2920b-20b0-7652-a8fb-05f24526b74e', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000079, '2026-12-20 06:02:12.528361+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2920b-20b0-7535-85e0-13fc444d9e46', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000080, '2026-12-20 06:02:12.528459+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2920b-20b0-7d54-abed-3c394035a36c', 'node-1', 80);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000081, '2026-12-20 06:02:12.705442+00', 'api_key.auth_success', NULL, NULL, '5f24704e-afe9-4082-8628-070426278407', 'cead6460-4c9b-442f-b492-3149f90a67ee', NULL, 'api_key', '127.0.0.1', 'GET', '/ws', NULL, '01a2920b-2161-772d-a64d-d30c416d8181', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000082, '2026-12-20 06:02:12.70609+00', 'connection.opened', NULL, 'websocket', '5f24704e-afe9-4082-8628-070426278407', 'cead6460-4c9b-442f-b492-3149f90a67ee', NULL, 'api_key', '127.0.0.1', 'GET', '/ws', NULL, '01a2920b-2161-772d-a64d-d30c416d8181', 'node-1', 1);
INSERT INTO doorward.audit_rollup VALUES (true, 208070000000082);
INSERT INTO doorward.blocks VALUES ('7b6a0fee-9ff5-4652-bef7-53aa35907321', '127.0.1.0/24', 'why', false, '2026-12-20 06:02:11.767667+00', NULL, 1000000016);
INSERT INTO doorward.blocks VALUES ('b193c198-8560-4d17-a398-43556d97f563', '2001:db8::/32', 'why', false, '2026-12-20 06:02:11.788445+00', NULL, 1000000017);
INSERT INTO doorward.blocks VALUES ('17b45112-01d5-468b-9a0c-f1ad725a541f', '127.0.0.2/32', '2 wrong credentials within 1m', true, '2026-12-20 06:02:11.927401+00', '2109-02-08 06:02:11.927401+00', 1000000020);
INSERT INTO doorward.connections VALUES ('01a2920b-2161-74e6-a7a2-979c031bd0e8', '3225b883-439b-4737-871e-ac18314e129f', 'websocket', 'api_key', NULL, NULL, '5f24704e-afe9-4082-8628-070426278407', 'cead6460-4c9b-442f-b492-3149f90a67ee', '/ws', '/ws', '127.0.0.1', '2026-12-20 06:02:12.706025+00', '2026-12-20 06:02:12.706025+00');
INSERT INTO doorward.data_keys VALUES ('key_hash', '\xd6527f4a8e3c0cd2e5a46aef3d9ac898220801bd874deeb95965492f8bb79c31d32963ad588d3b49a1cd1fbd466537f941d8761cc67ab8ea7595d8d4');
INSERT INTO doorward.data_keys VALUES ('audit_seal', '\xe6a6c5cf88cd2d1fc5555194ba1b1557fc31f2241f1e30b81c3a40f4f3dfdc9b6975c27e23ca7f390e92921a01e9d7fbad7b8dae8573601d6def22c9');
INSERT INTO doorward.data_keys VALUES ('cookie', '\xacf1085ef0078c4020f4689151606abc1fc0b001591b8d6c11784fa30d176da7623d4b7c30f905809ad1884a3d816fe1a27da2e5f7118ba6330bce3d389e28f0ac1bd6e7fe9267acfd8aeecb3091af4c3f1df137f8f209069644536e');
INSERT INTO doorward.data_keys VALUES ('stored', '\xacc5646dbf986ef263e3e9e4784a801a8bf57c166fa7217ddabd89a6d27ad181af59d6a1f7ddf21440b5f197a093c27f6dede6746386702704f6993e');
INSERT INTO doorward.data_keys VALUES ('signing', '\x0b50b558675501d3d9d45819cdeb4a52505090d8984e40b9c91bfeae7e1ef502a6c552f23d881537e5e199502abec0249e161bc5326d70abe54d9d4ce0d2f3393f135e62d01845ae3a119a7e4709c808447f0ada39e5d881c20bc8f6d9ee679e29b4c6a74bf8c543b46bca9ea98c8fb1fa7bf2f2f0798d6db26004d201c83cd1f55cc659e519a15b17f9de0f89b54cfd523e1423a5187102078abf1ad9bfb929d43b26c42457');
INSERT INTO doorward.feed VALUES (true, 'f0f9837e-4408-490d-92a7-5a252ad44696', 1000000027, 0);
INSERT INTO doorward.key_usage VALUES ('3d101da9-8521-413f-96f7-77c5143ad99c', NULL, 0, 1);
INSERT INTO doorward.key_usage VALUES ('0190f87f-fa2e-4a54-af83-e1dccf00a065', '2026-12-20 06:02:12.375402+00', 1, 0);
INSERT INTO doorward.key_usage VALUES ('109d7cd5-2b53-4ff5-97e4-dd43236146f1', '2026-12-20 06:02:12.397498+00', 1, 0);
INSERT INTO doorward.key_usage VALUES ('01a2920b-1d1e-70f3-adb1-e7437cc23fb6', '2026-12-20 06:02:12.406337+00', 1, 0);
INSERT INTO doorward.key_usage VALUES ('a763b21d-6daf-43d1-ae05-4651f0d0767b', '2026-12-20 06:02:12.241423+00', 1, 0);
INSERT INTO doorward.key_usage VALUES ('01a2920b-1d1e-70f3-adb1-e7423c5bcf8a', '2026-12-20 06:02:12.403975+00', 1, 0);
INSERT INTO doorward.key_usage VALUES ('1c3d006c-7ffc-4c61-8d0d-551f72a1d898', NULL, 0, 1);
INSERT INTO doorward.key_usage VALUES ('762a3396-6f53-4715-a7e8-99f4e69b1d79', '2026-12-20 06:02:12.399405+00', 1, 0);
INSERT INTO doorward.key_usage VALUES ('b014c957-551f-42d3-b382-8733f6456c45', NULL, 0, 1);
INSERT INTO doorward.key_usage VALUES ('57a2a081-63c3-43ba-a3dc-55a194f51c06', '2026-12-20 06:02:12.508849+00', 2, 0);
INSERT INTO doorward.key_usage VALUES ('cead6460-4c9b-442f-b492-3149f90a67ee', '2026-12-20 06:02:12.705442+00', 3, 0);
INSERT INTO doorward.leases VALUES ('\x4e37ebeb7b2f2dfcf7b86889b0d9c66183118261dcb665a30d26063f9a61a19d', '2026-12-20 06:17:11.954634+00');
INSERT INTO doorward.leases VALUES ('\x1df58035fff26fb05250d864f466d84aeae0bef36fa5ba085d822c720c2bfe9a', '2026-12-20 06:17:11.986654+00');
INSERT INTO doorward.leases VALUES ('\x6c0440970de8680216a2b9b7e079ff136a0443853c45fa778ebc8561f1dbc56e', '2026-12-20 06:17:12.012032+00');
INSERT INTO doorward.leases VALUES ('\x582515009da17d2160976fdeb5fe69eb0cb8432c297d6615d971d6133b002137', '2026-12-20 06:17:12.037708+00');
INSERT INTO doorward.nodes VALUES ('257977bc-77ba-4349-b895-ba63be0cefd0', 'node-1', '0.1.0', '2026-12-20 06:02:09.873188+00', '2026-12-20 06:02:09.914802+00', 0, true);
INSERT INTO doorward.nodes VALUES ('3225b883-439b-4737-871e-ac18314e129f', 'node-1', '0.1.0', '2026-12-20 06:02:10.954372+00', '2026-12-20 06:02:12.812945+00', 0, false);
INSERT INTO doorward.revocations VALUES ('suspension', 'app', 'suspended', '2026-12-20 06:02:11.672401+00', NULL, 1000000012);
INSERT INTO doorward.revocations VALUES ('user', 'app', 'revoked-by-user_id', '2026-12-20 06:02:11.692564+00', NULL, 1000000013);
INSERT INTO doorward.revocations VALUES ('session', 'app', 'revoked-by-session_id', '2026-12-20 06:02:11.727043+00', NULL, 1000000014);
INSERT INTO doorward.revocations VALUES ('token', 'app', 'revoked-by-token_id', '2026-12-20 06:02:11.745595+00', NULL, 1000000015);
INSERT INTO doorward.revocations VALUES ('token', 'id', '9a78f490-c62c-45be-b9bd-c466ba4301ef', '2026-12-20 06:02:12.052226+00', '2109-02-08 06:02:12.036727+00', 1000000021);
INSERT INTO doorward.sessions VALUES ('\x46c138eac0330bc3e844f3cb39e5ef329080fbb2ad4262b8df61bda90cf4a774', 'user', '\xbd6496ce4d1194257979f925f75d972c44d42c9dbf2eebe0b925528e6d9262e08c3198c09b6e8a1104ea52777b414260d2c24e983ae8be8667aed66f47b612557d6bca470ca31599139c2e5c136638e9d94433cdbaf2c9974398d33d4f81d9cbef9ac0f14881d9063f602f153578be5cbf7a8dd4104f3eea2cd3140fb8581141f6554fbef407f01dcef1d77cf10716f2b6c73595c8845ea716ee58e437f7e914d0fd451de11abf83af96836a60069d9afb9084b0661ee7b76e667fe9e239cbe90aa9bcf3ab5a08f4858d18bf602664cbcd5b6d1667977ee59fe23737461973b62bcb3929b64bed35d87ecb573be21d969702efeb26d4622c2cd5184790e2adb6611451c18cc0cdc610fd7c165cab8ea12bf3861be4cbce614fdebc50cc4c727acc0a417db4d33265ef86d31f409e310d30260050e45adfabd904259413959ee79267fab1a97eabb889007260eb2a6e61ded2019f25ad0131d0ae92a533f8f7ea7c67f10dd9a5edd61086e4d2ff1655ebb3690f34936946b6aefe372cd5ab350dc20e21dd13d04d12356b731d68b1895439c6c433f9f91bb86ace230ba8952496830ff655cf22bf339aa1627ffb245da87e8b7d8242bea58e362540085ddb3d', '2109-02-08 06:02:11.953541+00');
INSERT INTO doorward.sessions VALUES ('\x09814dfdef5e972170e13b57b2f85c67d0527767f20ab8a245295bd9813bfcab', 'user', '\xe4febdb99272f91fc46d8a6089252eba3922d18c5dd604d875f65df874085d550f49f0879913f244f5b40435fe98304c038653df279b48f7dc4611117de01a0ff16b0df80ef4c44f3434e748be3ecbf01f83851514f4c633099307e08ac9c3ba26e70eea05b9551d705e8a1d82de585276a8a1b48147f2ae99450e1adacbf47995417715def3d166ac81acfac5e59d02c68ac977d827bbc4aecf2a59adb5ca26d47b298efd21b6bcf94ae37a477b4b96b1eddb7a7a45041b79f566aa8e2f12a6a28e4f3f847de91f4e5be8174a85932d62fdaadd2b2b81f1ca97e8e67b44d5bb43a493a25ccf8adec39721c14ed81247b532775f09769f4b9762af687b3a3bd0b7f97ac89524c777bd90bc11fa165b3a462f726fd8e991783b0536349b47108e48f164bc870dfe2b1415410d70ae04e9014147f75adf6697ea05229a4b09070fb38fce11251176e7028eeef5134554b39531da90e868c486cc7a52214b2f95a4fc051eec39045fbd0a1a0767f1ef7db73b2c3b8f83bee71d885eeb3aff4ae367183480c553cadb1f2e78683f7f96e03201a9dc8817c57ec4a197ba33a5b8ccc8f415e3355ea58a80f85db129307f8cac0714d592df66f9ea5054c5266b97c9fba4eb14d4bb4af7a0dbd8f77d5fb7dcac9e7bd939ef04481ac2f6bf2de4bbe32d0ea5d1af76f3889f221ba9aaaf9458613acbd727d496d2c13bc5eac15993bcc55a088633aa1bdb663d14f4d6df281d6a0677704e74781457adc389e3acd7115e2e0cfb4db142642e14b3b90c041b4c0bacc37e05bdc0b28a5c5ebee49f1de9ce6e5697277d172745910849bddd9e4cc4b9518af85502271dcdb47c847176e5d3ab5cf7b694e5d5f51f6f39c49aa6f360297b7e2d3b597c15fe43cbd187aefed7c6a6f128abe00f412c2f85801d4aeda8df11dc9e2194e4230fe4f6687525be10d7359cdd46233b9655c7e9f8065f493ffa2f77ca510fa537b6f929b2a95afd3b12d8dbe4e99e26b5671e462e0b0af9ce5eb98bdd2e59d9810efd0b7437b23958a1a604f9d8963af422cd359fd3270e4cb3f817a0281f8bdbaa45d386d2bb1461ac370826eef7f865975c79e813aff250c68e8b00342b8684ec77600e3b9455ed7cba66ba9164e5d7846eafc1ac40655ce82a60846bc4b53652d9742f9ef462c8cd8302c04d9de17a42ccfd5e8254c63c8a8dd0f892261f5678bb0796ecf369e9eb381563b2771ca95b7b46c51dc70343238cb8597daa366801753787486b2503bf82db0f93d5a7413df97db7fb64dfd19f39cf250b05b7fae08e75f2c3d1d00a25e60c4f1739642c0040bc3ed478dfa9f9057fdbef3bdc038db69444e627a282a61a0d60aff8', '2109-02-08 06:02:11.985385+00');
INSERT INTO doorward.sessions VALUES ('\x16c4d37159f0ceddc59d5462343d93ebd40cf673cf5321271c3a716cdd2dde22', 'user', '\x047a61b2f0d6dac2fe5ac70d02d5c439b4a71c2ac672565aad0776fe9c4fcae35d3da517854eabb0a10250c1e173f674cdfcdd08c4133863600540e4e1065b815dbb9b4d8ccf55399cf9a400a159c855e7ac19938e1b6c51819ff3c2e82e3f13bd5de81ba86bbafd70f4abac3d1dafc48beb78d2fbb097d9220e35db4c78a2956e2ddef988ee0636fbbb4232dab0997dbfbb13ae21ba7454e17214eecde990a6443e29932d8aeee12ed5fb832fbe9fb1c8dc10c552b4ccdd7af3f0d537c05b6d5fcaa8c5138a93132b8d85f5662405bda8da9385240532152279261914a99896e2c8c74ff70501dd71b81dd5e0bd0594ed0a58a038495bc798a1f5ac6d4663d880b80ee79eaf26105722b4ca31a012cfd131a565356532fea42058efafa6e4ad5806fddf0b83a80adb3af1cce2037841118b6f3600a0d2dc774808e6f9a7f954de72c87deb26c8cc0ef5113db19f94686b521ff3911707a27397265651668cfbcd980b43db8ac2ce33429b0508a705f5f5bc058ea36d97793ce1050de2d1f2861ea895782a962018984e79921f69e666e6112ee47c1ea9140fa78c935a5a3b2fcb59de188c737957ab9f79598e2b7e5ca787b8d1383eaffd73e79e5d4807d68254f0e349d3e1825c7d9c99792ab39872a7a3b219f3fb8f54babd183263e375e02c3903c5409f4b6cafd2c970d8944758b45e8b8f24affd3924a4ee82d2e8fa2922614fa743d6fc02955543973d6f159ca06e1f09c7d906e97107ec1e44d42877bdac12570ffbafaaa23fd144ac6c2c7af3fece66b669824ce168055251cb334760eb4a887e3030a4d71577cf64c6816dd15c700457c9a3d1ff6f0194afbb12f9ab73120687483cd6a3a0aafb0cca2bd6cf28be7d87cfef11cc741fe0a4d95894da85cfd3301df7effea92c522cd0c6874bbb7b007ea50d03452d9c22bde3226124fa4a8948ee9e48b455a9f002e6bf7bb96460980e1719503ff2652e4a5033448ef65ac205fbf9e5f64e19099c156309fb7fe142c95867b7d26817ce397a2230f99079be59d3a0eefb3fe3c814443487bcb07358427e234cc2c4c1e6c06a625d074b965561a8d17b6f4bcffb7def79bb20818e6e568f16a237a6366e98d35ad48a4aee0640bd47824c1e65fd90bf5227ee3b783bca2dd37bb71858415e337796bfdf217ef57a056a1a4158529492cdc154421bbfc1cbd10b70e422387bd6af549d125d335c7537604f82af868bbace5b5f3b1541003742a16b583504b0799eb39b8ee890930a3ee530d6204f15883dd4fc1609ed618f224924831968e7682a59a9033714d3d3a7ac7105c4156f15feae1bf1c38e3d69824b438b4ae549fec186115b37d8cfb4ba0d47a00246990aed97bb112f88cb5ce78d0d709329a2d6faacf04a46980cdb5ddc961cc6bcc5157e52e561da4e8b98c0e0c09e0056c18f43fccb4a003e33ba7913d03efad8310b31f4567e348eb42d2d1a20385ab50b3dcb5eca22c2504c51733857bf30f5bcd3', '2109-02-08 06:02:12.0139+00');
INSERT INTO doorward.sessions VALUES ('\x42a911872e8577270a746e52537975c52ab5a7b7bc31fa720fed689a22e8429c', 'admin', '\x6bede1fa11727b2093ab0171cb1ed1a6be68c37feed379faea83d44b030faa9d645f9d8b5ddc63704e7867ac123588c1a2cd8a8dc5233bc5f9f44fd4dd0df823fcf7f445422fe453db23bab5b018d13d5e90af33ef05b20c8ad1a4123ec3b7bd7d23b56d66e3a957', '2100-01-01 00:00:00+00');
INSERT INTO doorward.tenants VALUES ('5f24704e-afe9-4082-8628-070426278407', 'Ünï «1»', 'org_1', 900, false, '2026-12-20 06:02:11.240569+00', 1);
INSERT INTO doorward.tenants VALUES ('36b559f5-9e2e-49be-8c3f-93b0f14b54f0', 'Suspended', NULL, NULL, true, '2026-12-20 06:02:11.521388+00', 10);
INSERT INTO doorward.tenants VALUES ('01a2920b-1d1c-7761-a954-edd1d556e525', 'Imported', NULL, NULL, false, '2026-12-20 06:02:11.610102+00', 1000000011);
INSERT INTO doorward.tenants VALUES ('ca8e38c4-6e2c-42aa-8016-9d787f75f7c1', 'Example', NULL, NULL, false, '2026-12-20 06:02:12.08722+00', 1000000022);
INSERT INTO doorward.tenants VALUES ('50183bd5-deed-468b-8ab7-26a1f384878c', 'Example', NULL, NULL, false, '2026-12-20 06:02:12.181951+00', 1000000024);
INSERT INTO doorward.tenants VALUES ('e31407f9-9447-4c8b-aa03-309ad1cda972', 'Example', NULL, NULL, false, '2026-12-20 06:02:12.288016+00', 1000000026);
INSERT INTO doorward.tombstones OVERRIDING SYSTEM VALUE VALUES (1, 1000000019, 'blocks', '{127.0.0.3/32}', '2026-12-20 06:02:11.886322+00');
INSERT INTO doorward.traffic VALUES ('day', 'code', 'ip_blocked', '2096-12-20 00:00:00+00', 0, 2, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', '3d101da9-8521-413f-96f7-77c5143ad99c', '2096-12-20 06:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'ip', '127.0.1.7', '2096-12-20 06:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', '01a2920b-1d1e-70f3-adb1-e7423c5bcf8a', '2096-12-20 06:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'tenant', '5f24704e-afe9-4082-8628-070426278407', '2096-12-20 06:02:00+00', 8, 6, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', '0190f87f-fa2e-4a54-af83-e1dccf00a065', '2096-12-20 06:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'tenant', 'e31407f9-9447-4c8b-aa03-309ad1cda972', '2096-12-20 06:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'tenant', '50183bd5-deed-468b-8ab7-26a1f384878c', '2096-12-20 06:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'code', 'suspended', '2096-12-20 06:02:00+00', 0, 2, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', 'a763b21d-6daf-43d1-ae05-4651f0d0767b', '2096-12-20 06:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'code', 'ip_blocked', '2096-12-20 06:02:00+00', 0, 2, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'ip', '127.0.0.2', '2096-12-20 06:02:00+00', 0, 3, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'code', 'ip_blocked', '2096-12-20 06:00:00+00', 0, 2, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', 'cead6460-4c9b-442f-b492-3149f90a67ee', '2096-12-20 00:00:00+00', 2, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', 'cead6460-4c9b-442f-b492-3149f90a67ee', '2096-12-20 06:00:00+00', 2, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'ip', '127.0.1.7', '2096-12-20 00:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'tenant', '01a2920b-1d1c-7761-a954-edd1d556e525', '2096-12-20 06:00:00+00', 2, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', '762a3396-6f53-4715-a7e8-99f4e69b1d79', '2096-12-20 06:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'tenant', '50183bd5-deed-468b-8ab7-26a1f384878c', '2096-12-20 00:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'code', 'token_revoked', '2096-12-20 06:00:00+00', 0, 3, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'code', 'suspended', '2096-12-20 00:00:00+00', 0, 2, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', '01a2920b-1d1e-70f3-adb1-e7437cc23fb6', '2096-12-20 06:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'tenant', '36b559f5-9e2e-49be-8c3f-93b0f14b54f0', '2096-12-20 06:02:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'tenant', '5f24704e-afe9-4082-8628-070426278407', '2096-12-20 00:00:00+00', 8, 6, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'tenant', '50183bd5-deed-468b-8ab7-26a1f384878c', '2096-12-20 06:02:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', '01a2920b-1d1e-70f3-adb1-e7423c5bcf8a', '2096-12-20 00:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'code', 'invalid_api_key', '2096-12-20 06:00:00+00', 0, 4, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'tenant', '5f24704e-afe9-4082-8628-070426278407', '2096-12-20 06:00:00+00', 8, 6, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'code', 'invalid_session', '2096-12-20 06:02:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'tenant', '36b559f5-9e2e-49be-8c3f-93b0f14b54f0', '2096-12-20 06:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'tenant', '01a2920b-1d1c-7761-a954-edd1d556e525', '2096-12-20 00:00:00+00', 2, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'ip', '127.0.0.2', '2096-12-20 00:00:00+00', 0, 3, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'code', 'invalid_session', '2096-12-20 06:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', 'a763b21d-6daf-43d1-ae05-4651f0d0767b', '2096-12-20 00:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'code', 'suspended', '2096-12-20 06:00:00+00', 0, 2, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'code', 'token_revoked', '2096-12-20 06:02:00+00', 0, 3, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'ip', '127.0.0.2', '2096-12-20 06:00:00+00', 0, 3, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'tenant', 'e31407f9-9447-4c8b-aa03-309ad1cda972', '2096-12-20 06:02:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', 'b014c957-551f-42d3-b382-8733f6456c45', '2096-12-20 06:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', '109d7cd5-2b53-4ff5-97e4-dd43236146f1', '2096-12-20 00:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'tenant', '01a2920b-1d1c-7761-a954-edd1d556e525', '2096-12-20 06:02:00+00', 2, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', '109d7cd5-2b53-4ff5-97e4-dd43236146f1', '2096-12-20 06:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'tenant', '36b559f5-9e2e-49be-8c3f-93b0f14b54f0', '2096-12-20 00:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', 'b014c957-551f-42d3-b382-8733f6456c45', '2096-12-20 00:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', '3d101da9-8521-413f-96f7-77c5143ad99c', '2096-12-20 00:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', '762a3396-6f53-4715-a7e8-99f4e69b1d79', '2096-12-20 00:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'code', 'invalid_api_key', '2096-12-20 00:00:00+00', 0, 4, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'tenant', 'ca8e38c4-6e2c-42aa-8016-9d787f75f7c1', '2096-12-20 00:00:00+00', 2, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'ip', '127.0.0.1', '2096-12-20 00:00:00+00', 0, 111, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'code', 'no_route', '2096-12-20 06:02:00+00', 0, 103, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'ip', '127.0.0.1', '2096-12-20 06:00:00+00', 0, 111, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'code', 'no_route', '2096-12-20 00:00:00+00', 0, 103, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'all', '', '2096-12-20 00:00:00+00', 14, 115, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', '57a2a081-63c3-43ba-a3dc-55a194f51c06', '2096-12-20 00:00:00+00', 2, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', '57a2a081-63c3-43ba-a3dc-55a194f51c06', '2096-12-20 06:00:00+00', 2, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'all', '', '2096-12-20 06:00:00+00', 14, 115, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'code', 'no_route', '2096-12-20 06:00:00+00', 0, 103, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'all', '', '2096-12-20 06:02:00+00', 14, 115, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'tenant', 'ca8e38c4-6e2c-42aa-8016-9d787f75f7c1', '2096-12-20 06:02:00+00', 2, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'ip', '127.0.0.1', '2096-12-20 06:02:00+00', 0, 111, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', '1c3d006c-7ffc-4c61-8d0d-551f72a1d898', '2096-12-20 00:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'tenant', 'e31407f9-9447-4c8b-aa03-309ad1cda972', '2096-12-20 00:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'code', 'invalid_session', '2096-12-20 00:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', '01a2920b-1d1e-70f3-adb1-e7437cc23fb6', '2096-12-20 00:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', '0190f87f-fa2e-4a54-af83-e1dccf00a065', '2096-12-20 00:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'code', 'invalid_api_key', '2096-12-20 06:02:00+00', 0, 4, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', '1c3d006c-7ffc-4c61-8d0d-551f72a1d898', '2096-12-20 06:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'code', 'token_revoked', '2096-12-20 00:00:00+00', 0, 3, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'ip', '127.0.1.7', '2096-12-20 06:02:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'tenant', 'ca8e38c4-6e2c-42aa-8016-9d787f75f7c1', '2096-12-20 06:00:00+00', 2, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'tenant', '5f24704e-afe9-4082-8628-070426278407', '2026-12-20 06:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'tenant', '5f24704e-afe9-4082-8628-070426278407', '2026-12-20 06:02:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'all', '', '2026-12-20 00:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', 'cead6460-4c9b-442f-b492-3149f90a67ee', '2026-12-20 00:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'all', '', '2026-12-20 06:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'all', '', '2026-12-20 06:02:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', 'cead6460-4c9b-442f-b492-3149f90a67ee', '2026-12-20 06:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'tenant', '5f24704e-afe9-4082-8628-070426278407', '2026-12-20 00:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.users VALUES ('7f03a180-ed53-4a96-8ef1-a822f3c815d6', 'app', 'suspended', 'suspended@example.com', NULL, '2026-12-20 06:02:11.646859+00', '2026-12-20 06:02:11.646859+00');
INSERT INTO doorward.users VALUES ('2eded6ce-d0a4-467e-8eb8-3ece7fde48e8', 'app', 'welcome', 'welcome@example.com', NULL, '2026-12-20 06:02:12.408365+00', '2026-12-20 06:02:12.408365+00');
INSERT INTO doorward.users VALUES ('64ab0736-8686-4f6f-bff8-bdd4b472ff4a', 'id', 'user-1', 'alice@example.com', 'Alice', '2026-12-20 06:02:12.431333+00', '2026-12-20 06:02:12.431333+00');
INSERT INTO public.invoices VALUES (1, 'of nil', '00000000-0000-0000-0000-000000000000');
INSERT INTO public.invoices VALUES (2, 'of another', '7a1fabd7-8434-4d43-ab21-e23c2a8aa211');
INSERT INTO public.notes VALUES (1, 'of a', 'app:a');
INSERT INTO public.notes VALUES (2, 'of b', 'app:b');
SELECT pg_catalog.setval('doorward.tombstones_id_seq', 1, true);
SELECT pg_catalog.setval('public.invoices_id_seq', 2, true);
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
ALTER TABLE ONLY doorward.audit_batches_20787
    ADD CONSTRAINT audit_batches_20787_pkey PRIMARY KEY (first_id);
ALTER TABLE ONLY doorward.audit_batches_20807
    ADD CONSTRAINT audit_batches_20807_pkey PRIMARY KEY (first_id);
ALTER TABLE ONLY doorward.audit_chain
    ADD CONSTRAINT audit_chain_pkey PRIMARY KEY (single);
ALTER TABLE ONLY doorward.audit_events
    ADD CONSTRAINT audit_events_pkey PRIMARY KEY (id);
ALTER TABLE ONLY doorward.audit_events_20787
    ADD CONSTRAINT audit_events_20787_pkey PRIMARY KEY (id);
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
ALTER TABLE ONLY public.invoices
    ADD CONSTRAINT invoices_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.notes
    ADD CONSTRAINT notes_pkey PRIMARY KEY (id);
CREATE INDEX account_states_tenant_id_expires_at_idx ON doorward.account_states USING btree (tenant_id, expires_at);
CREATE INDEX accounts_created_at_id_idx ON doorward.accounts USING btree (created_at, id);
CREATE INDEX api_keys_created_at_id_idx ON doorward.api_keys USING btree (created_at, id);
CREATE INDEX api_keys_expires_at_idx ON doorward.api_keys USING btree (expires_at) WHERE ((expires_at IS NOT NULL) AND (revoked_at IS NULL));
CREATE INDEX api_keys_tenant_id_created_at_id_idx ON doorward.api_keys USING btree (tenant_id, created_at, id);
CREATE INDEX api_keys_version_idx ON doorward.api_keys USING btree (version);
CREATE INDEX audit_batches_batch_id_idx ON ONLY doorward.audit_batches USING btree (batch_id);
CREATE INDEX audit_batches_20787_batch_id_idx ON doorward.audit_batches_20787 USING btree (batch_id);
CREATE INDEX audit_batches_20807_batch_id_idx ON doorward.audit_batches_20807 USING btree (batch_id);
CREATE INDEX audit_events_at_idx ON ONLY doorward.audit_events USING btree (at);
CREATE INDEX audit_events_20787_at_idx ON doorward.audit_events_20787 USING btree (at);
CREATE INDEX audit_events_code_at_idx ON ONLY doorward.audit_events USING btree (code, at) WHERE (code IS NOT NULL);
CREATE INDEX audit_events_20787_code_at_idx ON doorward.audit_events_20787 USING btree (code, at) WHERE (code IS NOT NULL);
CREATE INDEX audit_events_event_at_idx ON ONLY doorward.audit_events USING btree (event, at);
CREATE INDEX audit_events_20787_event_at_idx ON doorward.audit_events_20787 USING btree (event, at);
CREATE INDEX audit_events_ip_at_idx ON ONLY doorward.audit_events USING btree (ip, at) WHERE (ip IS NOT NULL);
CREATE INDEX audit_events_20787_ip_at_idx ON doorward.audit_events_20787 USING btree (ip, at) WHERE (ip IS NOT NULL);
CREATE INDEX audit_events_key_id_at_idx ON ONLY doorward.audit_events USING btree (key_id, at) WHERE (key_id IS NOT NULL);
CREATE INDEX audit_events_20787_key_id_at_idx ON doorward.audit_events_20787 USING btree (key_id, at) WHERE (key_id IS NOT NULL);
CREATE INDEX audit_events_request_id_idx ON ONLY doorward.audit_events USING btree (request_id) WHERE (request_id IS NOT NULL);
CREATE INDEX audit_events_20787_request_id_idx ON doorward.audit_events_20787 USING btree (request_id) WHERE (request_id IS NOT NULL);
CREATE INDEX audit_events_tenant_id_at_idx ON ONLY doorward.audit_events USING btree (tenant_id, at) WHERE (tenant_id IS NOT NULL);
CREATE INDEX audit_events_20787_tenant_id_at_idx ON doorward.audit_events_20787 USING btree (tenant_id, at) WHERE (tenant_id IS NOT NULL);
CREATE INDEX audit_events_user_id_at_idx ON ONLY doorward.audit_events USING btree (user_id, at) WHERE (user_id IS NOT NULL);
CREATE INDEX audit_events_20787_user_id_at_idx ON doorward.audit_events_20787 USING btree (user_id, at) WHERE (user_id IS NOT NULL);
CREATE INDEX audit_events_20807_at_idx ON doorward.audit_events_20807 USING btree (at);
CREATE INDEX audit_events_20807_code_at_idx ON doorward.audit_events_20807 USING btree (code, at) WHERE (code IS NOT NULL);
CREATE INDEX audit_events_20807_event_at_idx ON doorward.audit_events_20807 USING btree (event, at);
CREATE INDEX audit_events_20807_ip_at_idx ON doorward.audit_events_20807 USING btree (ip, at) WHERE (ip IS NOT NULL);
CREATE INDEX audit_events_20807_key_id_at_idx ON doorward.audit_events_20807 USING btree (key_id, at) WHERE (key_id IS NOT NULL);
CREATE INDEX audit_events_20807_request_id_idx ON doorward.audit_events_20807 USING btree (request_id) WHERE (request_id IS NOT NULL);
CREATE INDEX audit_events_20807_tenant_id_at_idx ON doorward.audit_events_20807 USING btree (tenant_id, at) WHERE (tenant_id IS NOT NULL);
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
CREATE INDEX invoices_tenant_id_idx ON public.invoices USING btree (tenant_id);
CREATE INDEX notes_owner_idx ON public.notes USING btree (owner);
ALTER INDEX doorward.audit_batches_batch_id_idx ATTACH PARTITION doorward.audit_batches_20787_batch_id_idx;
ALTER INDEX doorward.audit_batches_pkey ATTACH PARTITION doorward.audit_batches_20787_pkey;
ALTER INDEX doorward.audit_batches_batch_id_idx ATTACH PARTITION doorward.audit_batches_20807_batch_id_idx;
ALTER INDEX doorward.audit_batches_pkey ATTACH PARTITION doorward.audit_batches_20807_pkey;
ALTER INDEX doorward.audit_events_at_idx ATTACH PARTITION doorward.audit_events_20787_at_idx;
ALTER INDEX doorward.audit_events_code_at_idx ATTACH PARTITION doorward.audit_events_20787_code_at_idx;
ALTER INDEX doorward.audit_events_event_at_idx ATTACH PARTITION doorward.audit_events_20787_event_at_idx;
ALTER INDEX doorward.audit_events_ip_at_idx ATTACH PARTITION doorward.audit_events_20787_ip_at_idx;
ALTER INDEX doorward.audit_events_key_id_at_idx ATTACH PARTITION doorward.audit_events_20787_key_id_at_idx;
ALTER INDEX doorward.audit_events_pkey ATTACH PARTITION doorward.audit_events_20787_pkey;
ALTER INDEX doorward.audit_events_request_id_idx ATTACH PARTITION doorward.audit_events_20787_request_id_idx;
ALTER INDEX doorward.audit_events_tenant_id_at_idx ATTACH PARTITION doorward.audit_events_20787_tenant_id_at_idx;
ALTER INDEX doorward.audit_events_user_id_at_idx ATTACH PARTITION doorward.audit_events_20787_user_id_at_idx;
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
CREATE POLICY doorward_caller ON public.invoices TO doorward_caller_DATABASE USING (true);
CREATE POLICY doorward_caller ON public.notes TO doorward_caller_DATABASE USING (true);
CREATE POLICY doorward_tenant ON public.invoices AS RESTRICTIVE TO doorward_caller_DATABASE USING ((tenant_id = doorward_rls.tenant_id()));
CREATE POLICY doorward_user ON public.notes AS RESTRICTIVE TO doorward_caller_DATABASE USING ((owner = doorward_rls.user_id()));
ALTER TABLE public.invoices ENABLE ROW LEVEL SECURITY;
ALTER TABLE public.notes ENABLE ROW LEVEL SECURITY;
GRANT USAGE ON SCHEMA doorward_rls TO PUBLIC;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.invoices TO doorward_caller_DATABASE;
GRANT USAGE ON SEQUENCE public.invoices_id_seq TO doorward_caller_DATABASE;
GRANT SELECT,INSERT,DELETE,UPDATE ON TABLE public.notes TO doorward_caller_DATABASE;
GRANT USAGE ON SEQUENCE public.notes_id_seq TO doorward_caller_DATABASE;
