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
INSERT INTO doorward.__diesel_schema_migrations VALUES ('20261220000001', '2026-12-20 07:16:10.007337');
INSERT INTO doorward.__diesel_schema_migrations VALUES ('20261220000002', '2026-12-20 07:16:10.007337');
INSERT INTO doorward.__diesel_schema_migrations VALUES ('20261220000003', '2026-12-20 07:16:10.007337');
INSERT INTO doorward.account_states VALUES ('\x5dbc47c4863aa7048d2134c8688922389b38b6e72af7d41d2a378b1777fb7b21', '10e68869-e9e9-40fd-9075-a2df9cb09103', 'google', '\x767455492d30746b37705a333259714c6b6455733034554d797231744f334b71577a4f6664384144556d306f432d5856574873364e376e585038622d4d655438744b50623163366d736e524b662d3744344b5837447541504a7676714831344868486d75526a3558494b4b6451524b6a38773139716b4b59743468617158456c327a6975514648702d74746c3341313673564d31517366526e4865384f332d787a556e796a6943546b716f466b507773626e464c77306b547144734c53485969672d72796c6a53764a6b54527250495279747a30522d5a30375f434e2d77354876686d684a473439634a585836362d4e785058754d7956647775484e78346d3964477a6a316e3531414e4251', '2100-01-01 00:00:00+00');
INSERT INTO doorward.accounts VALUES ('033b6f76-2fad-4486-8534-284891229cd4', 'f7ebf4a4-573f-4442-ab50-ad65e1e3dd09', 'google', '{openid,email}', false, '\x6b666f586a4d69456c727676327a723067684353677656516e5a5875795775693174684f414b463579626a3650366d51596441436c6b545758713871706a6d37636c78734576486158416f4552653372727054497279544345377949396f394a745447422d493547474949484541316a596c5a657930583231746d375a53362d7759727848763867524b4b576f5f7358374d65483450773156774a4b76426438674c423454745376666f3164486e38426d72616a3842767750367554566173616364716155545a6e45552d6c34646d5f4e497a6e72627a436744416b76482d4f5150755773514d524468766c626a424537797a6d5875354863435559506e75535f5044554c51', '2026-12-20 07:16:11.525995+00', '2026-12-20 07:16:11.525631+00');
INSERT INTO doorward.accounts VALUES ('eb295ca1-4f3e-40b2-8eb4-bf70b4a80f1e', '18f5cf64-c08d-4e2a-b997-341fb8004e54', 'google', '{openid,email}', false, '\x6339775a6544334d457967667a6933736f304f4a335130737931415273314e506c704e396354354d4c717073315f5843796d59754a6433536942775242584a537639524f78446a473863773631415037307665363936476d4f58507445476c7a422d6b656838334446307a5530472d4b4d63414f353641547a535175636c4475456d465f774130433368326f664d55592d31496f4461703470737a4654734c5571357174545a5265674c447030674c7368436a707231376e2d4c6a68526f59736735556567614c7033322d6f735a54636656694e31586c6c6a4d3346436c326e58324a726f58376c4e75623842703831566e7341645f6e776f47575f4378746f705267487151', '2026-12-20 07:16:11.567891+00', '2026-12-20 07:16:11.567531+00');
INSERT INTO doorward.api_keys VALUES ('a2d0288a-f0de-4157-902d-dc1ea5a6460f', '7557b86f-b964-4975-ab1b-7e639f2a498f', 'main', 'dw_llt6PcP', '\x705dad4582915069051298822e00fd3df36d3e21a94bc3ab6f064bbcfe9cfb61', '{read,write}', '2026-12-20 07:16:11.152796+00', '2100-01-01 00:00:00+00', NULL, NULL, 2);
INSERT INTO doorward.api_keys VALUES ('7a035ae7-c88a-48a5-9be6-fd828e22c77f', '7557b86f-b964-4975-ab1b-7e639f2a498f', 'revoked', 'dw_XLEayFV', '\xe2be8605cfd5dbb49bcd3d41e95aa9e9b5fb4f4a3fac9209ee0d16eda9f6e99d', '{}', '2026-12-20 07:16:11.166384+00', NULL, '2026-12-20 07:16:11.179407+00', NULL, 4);
INSERT INTO doorward.api_keys VALUES ('fc656fe3-4e63-4e3b-9018-bf59dba1537f', '7557b86f-b964-4975-ab1b-7e639f2a498f', 'rotated', 'dw_bWSfOJj', '\x0cc9ec3096acd2e0dc06848758ffe9a64498a36c67402aa709ceda29abbb4006', '{}', '2026-12-20 07:16:11.200564+00', NULL, NULL, NULL, 6);
INSERT INTO doorward.api_keys VALUES ('0307f982-e098-4044-a320-863664f08bdb', '7557b86f-b964-4975-ab1b-7e639f2a498f', 'in grace', 'dw_VSzUqtH', '\x74ec054866a1bf25539dfad25283a514a653ca69b0b36a8ba1dd7954e0895847', '{}', '2026-12-20 07:16:11.228181+00', '2100-01-01 00:00:00+00', NULL, NULL, 9);
INSERT INTO doorward.api_keys VALUES ('aeccad87-3282-4d39-9ece-711afc6bbb02', '7557b86f-b964-4975-ab1b-7e639f2a498f', 'in grace', 'dw_cc3Tc2A', '\x8f74e1c4abdd494542bb468980afc8ce00b1878e02630374b17b9c34cd02af45', '{}', '2026-12-20 07:16:11.21521+00', '2100-01-01 00:00:00+00', NULL, '0307f982-e098-4044-a320-863664f08bdb', 9);
INSERT INTO doorward.api_keys VALUES ('9dbdee8e-7f62-44e0-a6bb-326bab6256ed', '7557b86f-b964-4975-ab1b-7e639f2a498f', 'rotated', 'dw_uySfgFW', '\x4b64bcdb81ffb97d03b089b0048fca3d090682bfc45cb20c40382efdbb6b629b', '{}', '2026-12-20 07:16:11.189108+00', '2000-01-01 00:00:00+00', NULL, 'fc656fe3-4e63-4e3b-9018-bf59dba1537f', 9);
INSERT INTO doorward.api_keys VALUES ('edd44eb1-ef7a-4eb3-96cb-9dfb5bc5243b', '57b17742-1a1d-4afc-91c1-0c52871d8d75', 'main', 'dw_7UFXbNS', '\x8e599bc9a9b885fa6207edafe3d006ff3c855eaf1279a325e7e28712d526d454', '{}', '2026-12-20 07:16:11.267942+00', NULL, NULL, NULL, 11);
INSERT INTO doorward.api_keys VALUES ('01a2924e-db94-7789-a421-d333a7126682', '01a2924e-db93-7449-bd70-e647264d198e', 'text', 'impo', '\x27506a6c47f774102181ddaba2c9b91d4cea91d68b5075784b696463a120483b', '{}', '2026-12-20 07:16:11.282035+00', NULL, NULL, NULL, 1000000011);
INSERT INTO doorward.api_keys VALUES ('01a2924e-db94-7789-a421-d334a9c288d5', '01a2924e-db93-7449-bd70-e647264d198e', 'digest', '', '\xe5a5c4ea92c3654a38441d3ef7794a375c78bf5dafada1e775121a5ae1a228f1', '{}', '2026-12-20 07:16:11.282035+00', NULL, NULL, NULL, 1000000011);
INSERT INTO doorward.api_keys VALUES ('10092e78-6056-452f-91bb-2b4e6dbab976', 'f7ebf4a4-573f-4442-ab50-ad65e1e3dd09', 'main', 'dw_dV4nd0C', '\xcea344a19ea8bb199b9fbea236b5ed5f83b01d98275d3199403f2612b4dc1a35', '{connections:read}', '2026-12-20 07:16:11.496914+00', NULL, NULL, NULL, 1000000023);
INSERT INTO doorward.api_keys VALUES ('8915d5c1-0870-4b78-8af3-c89e5291d176', '18f5cf64-c08d-4e2a-b997-341fb8004e54', 'main', 'dw_zIQym5G', '\xc726f3a3ecfba7c286726b376c9f16377ff2b2ce83f6d8360b472953479a787c', '{connections:read}', '2026-12-20 07:16:11.5418+00', NULL, NULL, NULL, 1000000025);
INSERT INTO doorward.api_keys VALUES ('5c07dbcf-736e-4f15-af2a-b3e277bbb8c0', '10e68869-e9e9-40fd-9075-a2df9cb09103', 'main', 'dw_g6Imofb', '\xcff1feb4a1988f9bb56b95bb409cb3b250d840e08a545cfea74f622962462d52', '{connections:read}', '2026-12-20 07:16:11.582858+00', NULL, NULL, NULL, 1000000027);
INSERT INTO doorward.audit_batches_20787 VALUES (207870000000000, 2, '01a22b4f-a88b-7000-8000-000000000000', '\x327446b094374626b9a34ad7d4f6d12ce4c9d041ed37a660a52ff546e47b3d26', '\xa095be85', '\xff59b1425f9236fab0d36923d9621e1bca455f0aa6e5ed57023de533b8069308');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000000, 3, '01a2924e-d877-7380-a0a1-ca527c8a30c1', '\x327446b094374626b9a34ad7d4f6d12ce4c9d041ed37a660a52ff546e47b3d26', '\xa095be85', '\x7a2baec50890b42fc2391429f4e522eb7228020e3721dd00cb8c059f14b8d5bf');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000001, 4, '01a2924e-db02-74c3-b09f-4d7914898081', '\xa102fbc96f9b0af27e537ee476ab92485492ffcc91ff331ac7edac87df28783e', '\x60409f2b', '\x274bd3199def5947e7b9e43ab611213681f5c34574ffe48e7a1af6dbb6ff0fb8');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000002, 5, '01a2924e-db14-72ee-9818-57a3f4dd7e6f', '\x1714bf20f11d3847edfb06b0e98eddbdfa854390a2840c8c671a12ff68280b07', '\x8d08f601', '\xcc56f6d6cc7cd4707de6a21dc4de3c334b1ed4795edf5aff127797e109961717');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000003, 6, '01a2924e-db20-710f-9f4c-61a97994f176', '\x45fb58f7a9e31cde0bfa79df3065b85ad26bca6895a45d0e8ba989fa2b4986e6', '\x98d1d1b7', '\x3e89e64651127e9296c1c81fc50bf4dfdbce080ad7634b1728a6f9fe736c5e84');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000004, 7, '01a2924e-db2b-7638-ba5d-4a5e427c61cd', '\xd48f9cee553b3a53abd1f3c1067d572371f3672c992f5a382d93fd74d994e048', '\x8d3f6077', '\x7bcc8388a67cf8320605b3e71c8b6fa1b2158cbb08833465c7ab1533a6b82511');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000005, 8, '01a2924e-db36-7145-b4dd-b2407e7cca6b', '\x3f9bb4ad635112db5f1ccded81d9295c57ab83732be5ef97ba49dab0580100ff', '\xc78e2e27', '\x7cee1539627cef4d353ea632c60adc2cb8b5959d0714656d14540b38ea0585fd');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000006, 9, '01a2924e-db44-7430-ac3d-7441b4b8bb34', '\xddc5144608a8e7c25339e2dc699315c3e450cbb193152e257b35d690f07fde26', '\x5b4c15cf', '\x308abe7d788144ac687d804486505adb0476dfafd3b7796cb6f74d5dd613849a');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000007, 10, '01a2924e-db51-7520-a15c-cf883459399d', '\xa60e3e7b3fa2920462ca29a7a005772575c2b380d136c684ab4ede1ef0341574', '\x2d287df2', '\x285ddba07a23baf6f515d3a40019bf50ee13dcda739dc999d667450c2f7979f5');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000008, 11, '01a2924e-db5f-737d-8f5e-7466eff14cfc', '\xa74a92e92f7d2a9855b029894a6a890822281a6a83345d91cb75bfcf0bd246d8', '\xd6e4db2f', '\xf702afeea552adb396684c84c6ee555b213ba95d84be6137a259389d5fd4642e');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000009, 12, '01a2924e-db75-7277-a086-ef17738a1967', '\x2c6074642bfb35cb95dab5c7e3ce9c0b23d874408b80c7ca93a77bffd0a586b7', '\x2f243430', '\x343c3118dd3fc22e5232b513eb5fb340da98d35e3fc537963419b4c8ef102f55');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000010, 13, '01a2924e-db85-774e-b7ec-73c0da669a81', '\x1fba8b3cbbf2ffcbdff7cfdca5f640e11dfa3b1d97609f4909ed00266ea5de1e', '\x8fde92f1', '\xa6a6f6488477a055eca482f0451d36431293aeba8508581e70a49b0144f92201');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000011, 14, '01a2924e-db95-772a-b3d7-9c8dff980738', '\xce435295aedc88e0cbe8872ad1b020495384bd6e1fe666f4fd90625d91b9ae2c', '\x6a0eb754', '\x4ac96076b81cfee116020ea5b9bf0df998c24196315bd322c1b07758acbab59a');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000012, 15, '01a2924e-dbac-76c4-b48a-fb7b5384cd80', '\xd84b7a0765e06822e0a8c0c4fb625d7a36718633fde9b921037377b594092e3f', '\x38470330', '\xb8594f2c96a6c6d8b21ad941a606ff7cae43121081266a4f5edd1f251a78e15e');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000013, 16, '01a2924e-dbb8-774f-a870-628761f7e327', '\x44a37675d3f28971ffdabba2d81335de0a3ad0346249978e3875940594d8928f', '\x06af1429', '\x5b09334e3293c4f8d5c125d394c7f02f5f24de3131989493eb07d45ca9c1d37f');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000014, 17, '01a2924e-dbc5-73ba-84a6-077571838bef', '\x54408c09aab2324fba29d9152efc1b23b1c04b82983838bd7223daf16e1b2918', '\x45b9de8a', '\x81347b1ce449e099cff7ceb62576a35986698b97efcf7b5bca4fe5d8f3215f63');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000015, 18, '01a2924e-dba8-77d3-b4e1-9c94908d7c78', '\xa42ff141c9e5f65c78e5509ef82ad28dac541a66b60ca5bc003a78e9dfab833f', '\x8d312993', '\x7ab9fb1656483d5d4f5af8dbb27e114806ac48c6e93ad00072cbd2a6fc2e46ac');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000016, 19, '01a2924e-dbd5-733b-950b-fbe5288c3c3d', '\x75a240a8e6de3ab817a8e8cc5948d8391de5d70696eb67b236822acb39b26873', '\xa0ad20a3', '\xf95419e69c4515e280a43862a89731f5b9f697211ed099ff5e6781a0f68e316a');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000017, 20, '01a2924e-dbe3-73c2-bcee-9f86b6578b2b', '\xd24310ecde5e87efe9bbfa9cffd0e0f1a40acc23b6cb92a1463a32a02d6f7d0d', '\x9f9f590a', '\x97fef1e32cf53cacb21ae47858c86e8e4356544b6ecc8e5b0d4ab0a8cd5b77fc');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000018, 21, '01a2924e-dbee-7641-b1e2-4cc6352ad592', '\x99f0ce98839ba3d7b9bc0739cba949f7270eca0969138b579402eff17f33f3e0', '\xb2e1df68', '\xf9f1368d13a94216ff02f15f5b26b20b181c85bc116c08e91f2e4ae8896a8ec5');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000019, 22, '01a2924e-dbfa-718b-a687-a15338422ed4', '\x76b1f92938090370964a502bf37809b31cb47e72b1003f502dbbef4290646197', '\x11b6d6d8', '\x5a2a514e4579d52b21b2378068f66c3f8f6fa3f28f7d198145704ed252459402');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000020, 23, '01a2924e-dc08-738c-854a-abe6d9a80590', '\x31414019d9e9fb665b6765d29483a9835c9f5088fc6f8b6cfb96da652044e761', '\xf42412ec', '\x5a41859e03335d3b11b8b22220bff0c66e5854791b07d48bc1d04bc6258fddd7');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000021, 24, '01a2924e-dc60-709e-8187-f0e532d12817', '\xa55972c15d2047ec0f831647feca34cf516985f0096c4e3d0af76b8bf701fb64', '\xfeca3335', '\xc470877ca1ca6415f9d1fcd3a0b7dfb4081d0b49e092d5d1bbe28a8ff0f57bd7');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000022, 25, '01a2924e-dc6b-711f-8bdc-1b966b719001', '\xbf7acbad834adcdddb2ee46a36e52425f81981bfa8fc1ce8d819b071ca96f139', '\x2ec140cd', '\x5170977e70d768d22dfd8abeff4b69a652953aae0b2c5f51ebb0f2eb1a0f7d3d');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000023, 26, '01a2924e-dc8c-721d-a033-bee46db0c589', '\x867a75d3948f53b9ba46ec2cdca6007df059956bdc0b10c4cdbb9b5054ee476a', '\x477d6db8', '\x38d8f79fa1b9f68b888dc378e386297b28b4a83674c3f38eec924356d95e1c6b');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000024, 27, '01a2924e-dc98-750f-8b3c-fc725478cd71', '\xe7f814bc28b0b5265c9ab68630c2d4d6c5bad9759b4bd1d34ee8bbdb0c92fc8c', '\xda0e8bb7', '\x1744c59d21d690eb8731552a00c3503f4c72b054fd9f79f64edafa86c6995074');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000025, 28, '01a2924e-dc23-7467-9056-1d38176f1336', '\xb4bbe0671b351e8e38a8cb6be4b88fdc68c3abf905bdd1a64bb35b97aaf4f04e', '\xee4c215477280442b6e98908c329d338438f4791fade2c6346954c3fca25ecb814c462e729919b5e', '\xd4f5423f0f090d1079697e7b9ffd9e9a79714d70b35708b495eb30f232e06234');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000035, 29, '01a2924e-dcb5-750e-84f0-869ffb6301c0', '\x19d43ba0a16a1cff8f906193aa48dd3098ff1035999b7e159d558669dbbcd7d3', '\x9b558c05', '\xb4c11d4a7f3b61765c16cc2853f7b6b9769b21df5cff936db621c224672c4a85');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000036, 30, '01a2924e-dcc0-7037-adee-f7ebf7bf2ffe', '\x8a1298368dad6a6a42185baaa09fc61a91442a3485918a61caab1c998d63013b', '\xf3e34913', '\xf9120764e4774caeda28ef7e2a1f308f65f903c02ce6dfa78bbe4230d2326650');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000037, 31, '01a2924e-dcc5-7344-8621-f09235c44457', '\x572983d29b3c9e3271547ba22a35445e4f2ed528e04fa9670242744be6dfa7df', '\xc6ade4d75c0ef3274512a7dc6e8ce44d1bcf8f17676dadc4a42e55e391f6536a4745f7a0cd094d197f77cc9001581a16fa25ca4310423eabaf9cca9beee7f60aee5882579c39f2e620e2bcb642f9f7876a23aa48a9b4d35b', '\xf60477d9308b5590ca9b4ee68edfd1cdc9405a24058443ba11123eef0a060746');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000059, 32, '01a2924e-dd15-7677-8fec-0e0800de39c1', '\xd5b287f7aadffc793606c6038ca801afd014f6c55f566654a8065b4f3245366e', '\x22617210aefaf15ff275bcb9aecc5f7c4870bd754e5be7eb5428e0b4d6c0b8090a3ca80b3fffeda0052a45cb3c9222008b337d4fd04d7692d1c6cc8b539c5e2b8ba1ea582079d04b9f7eed22cb366eed494383aabce16d96756eda53', '\x705a32d080f4b08aff4affb9a01bafece3cea1f316952824e4240e81acf80a59');
INSERT INTO doorward.audit_batches_20807 VALUES (208070000000082, 33, '01a2924e-dd7c-7556-a249-6dff63ab2192', '\xd83ba9da4f88df739ff15f5865db5276cdcae795a73d33ccc470584e0109c22a', '\xe8ff0dfe2b0c9e6f', '\xbd3ae354cf0bd408b2d63fe35ba742a06f67b61cff58dbb28bc8ca826ee06fc1');
INSERT INTO doorward.audit_chain VALUES (true, 1, '\x22faa07150f35348593523686a6f39938e4abdbf571ed6470154713d2a291cfe', 33, '\xbd3ae354cf0bd408b2d63fe35ba742a06f67b61cff58dbb28bc8ca826ee06fc1', 208070000000084, '\xb5fa6c01e5e03495421771013b6d4698e302ad8acdad92f6c2b1d96b37799a58');
INSERT INTO doorward.audit_events_20787 VALUES (207870000000000, '2026-12-20 07:16:10.474598+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2924e-d86a-72a0-8c75-626a41d5a00f', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000000, '2026-12-20 07:16:10.474598+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2924e-d86a-72a0-8c75-626a41d5a00f', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000001, '2026-12-20 07:16:11.138106+00', 'admin.tenant_created', NULL, 'Ünï «1»', '7557b86f-b964-4975-ab1b-7e639f2a498f', NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants', NULL, '01a2924e-dafc-7f16-a44e-d2294923ba70', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000002, '2026-12-20 07:16:11.156421+00', 'admin.key_created', NULL, 'main', '7557b86f-b964-4975-ab1b-7e639f2a498f', 'a2d0288a-f0de-4157-902d-dc1ea5a6460f', NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants/7557b86f-b964-4975-ab1b-7e639f2a498f/keys', NULL, '01a2924e-db0f-7632-8e62-c5bb45549142', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000003, '2026-12-20 07:16:11.168405+00', 'admin.key_created', NULL, 'revoked', '7557b86f-b964-4975-ab1b-7e639f2a498f', '7a035ae7-c88a-48a5-9be6-fd828e22c77f', NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants/7557b86f-b964-4975-ab1b-7e639f2a498f/keys', NULL, '01a2924e-db1d-76a6-af1f-a10e436f9c57', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000004, '2026-12-20 07:16:11.179866+00', 'admin.key_revoked', NULL, 'revoked', '7557b86f-b964-4975-ab1b-7e639f2a498f', '7a035ae7-c88a-48a5-9be6-fd828e22c77f', NULL, NULL, '127.0.0.1', 'DELETE', '/admin/api/keys/7a035ae7-c88a-48a5-9be6-fd828e22c77f', NULL, '01a2924e-db29-7dd1-a0c4-7d2c4c32b536', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000005, '2026-12-20 07:16:11.190927+00', 'admin.key_created', NULL, 'rotated', '7557b86f-b964-4975-ab1b-7e639f2a498f', '9dbdee8e-7f62-44e0-a6bb-326bab6256ed', NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants/7557b86f-b964-4975-ab1b-7e639f2a498f/keys', NULL, '01a2924e-db34-7aae-80c7-4ee7443cb197', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000006, '2026-12-20 07:16:11.204106+00', 'admin.key_rotated', NULL, 'rotated: replaced by fc656fe3-4e63-4e3b-9018-bf59dba1537f, with 0 s of grace', '7557b86f-b964-4975-ab1b-7e639f2a498f', '9dbdee8e-7f62-44e0-a6bb-326bab6256ed', NULL, NULL, '127.0.0.1', 'POST', '/admin/api/keys/9dbdee8e-7f62-44e0-a6bb-326bab6256ed/rotate', NULL, '01a2924e-db3f-7906-be2f-82094b2998a8', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000007, '2026-12-20 07:16:11.217542+00', 'admin.key_created', NULL, 'in grace', '7557b86f-b964-4975-ab1b-7e639f2a498f', 'aeccad87-3282-4d39-9ece-711afc6bbb02', NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants/7557b86f-b964-4975-ab1b-7e639f2a498f/keys', NULL, '01a2924e-db4e-7116-bad1-87d5438f82af', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000008, '2026-12-20 07:16:11.231297+00', 'admin.key_rotated', NULL, 'in grace: replaced by 0307f982-e098-4044-a320-863664f08bdb, with 3600 s of grace', '7557b86f-b964-4975-ab1b-7e639f2a498f', 'aeccad87-3282-4d39-9ece-711afc6bbb02', NULL, NULL, '127.0.0.1', 'POST', '/admin/api/keys/aeccad87-3282-4d39-9ece-711afc6bbb02/rotate', NULL, '01a2924e-db5b-7594-9a2b-d86c4af98b13', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000009, '2026-12-20 07:16:11.253443+00', 'admin.tenant_created', NULL, 'Suspended', '57b17742-1a1d-4afc-91c1-0c52871d8d75', NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants', NULL, '01a2924e-db72-791a-a8c2-97584018b1fc', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000010, '2026-12-20 07:16:11.269897+00', 'admin.key_created', NULL, 'main', '57b17742-1a1d-4afc-91c1-0c52871d8d75', 'edd44eb1-ef7a-4eb3-96cb-9dfb5bc5243b', NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants/57b17742-1a1d-4afc-91c1-0c52871d8d75/keys', NULL, '01a2924e-db83-76db-a1ce-e6bf4767932a', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000011, '2026-12-20 07:16:11.285404+00', 'admin.keys_imported', NULL, 'keys: 2; new tenants: 1', NULL, NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/api/keys/import', NULL, '01a2924e-db8f-70d2-a013-c6ce4a69b817', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000012, '2026-12-20 07:16:11.308742+00', 'admin.user_suspended', NULL, 'suspended@example.com', NULL, NULL, 'suspended', 'app', '127.0.0.1', 'PATCH', '/admin/api/users/a70cc719-0457-470c-b44e-acc239c2f957', NULL, '01a2924e-dba7-7eee-9467-9e8a43a6b1db', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000013, '2026-12-20 07:16:11.320962+00', 'admin.revocation_created', NULL, 'user revoked-by-user_id', NULL, NULL, 'revoked-by-user_id', 'app', '127.0.0.1', 'POST', '/admin/api/revocations', NULL, '01a2924e-dbb6-7330-8a78-d75a4561a855', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000014, '2026-12-20 07:16:11.333614+00', 'admin.revocation_created', NULL, 'session revoked-by-session_id', NULL, NULL, NULL, 'app', '127.0.0.1', 'POST', '/admin/api/revocations', NULL, '01a2924e-dbc3-7932-abd2-4cea4145b370', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000015, '2026-12-20 07:16:11.294892+00', 'jwt.auth_success', NULL, NULL, '7557b86f-b964-4975-ab1b-7e639f2a498f', NULL, 'suspended', 'app', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2924e-db9e-70d8-bd55-25d94ec7994f', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000016, '2026-12-20 07:16:11.34941+00', 'admin.revocation_created', NULL, 'token revoked-by-token_id', NULL, NULL, NULL, 'app', '127.0.0.1', 'POST', '/admin/api/revocations', NULL, '01a2924e-dbd0-7fd9-b57a-db604fa0ba6f', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000017, '2026-12-20 07:16:11.363813+00', 'admin.block_created', NULL, '127.0.1.0/24: why', NULL, NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/api/blocks', NULL, '01a2924e-dbe1-7f31-bf13-016c497183bc', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000018, '2026-12-20 07:16:11.374206+00', 'admin.block_created', NULL, '2001:db8::/32: why', NULL, NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/api/blocks', NULL, '01a2924e-dbec-7bf1-8f35-58f74e56aeb3', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000019, '2026-12-20 07:16:11.386829+00', 'admin.block_created', NULL, '127.0.0.3/32: why', NULL, NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/api/blocks', NULL, '01a2924e-dbf9-7811-afac-91ba445c88c7', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000020, '2026-12-20 07:16:11.400085+00', 'admin.block_lifted', NULL, '127.0.0.3/32', NULL, NULL, NULL, NULL, '127.0.0.1', 'DELETE', '/admin/api/blocks/380c81c4-50eb-4d9d-ba72-5419b8edd50f', NULL, '01a2924e-dc04-7700-a67f-36a84028aa7d', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000021, '2026-12-20 07:16:11.488282+00', 'admin.tenant_created', NULL, 'Example', 'f7ebf4a4-573f-4442-ab50-ad65e1e3dd09', NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants', NULL, '01a2924e-dc5e-703b-9a29-608c4973be52', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000022, '2026-12-20 07:16:11.499893+00', 'admin.key_created', NULL, 'main', 'f7ebf4a4-573f-4442-ab50-ad65e1e3dd09', '10092e78-6056-452f-91bb-2b4e6dbab976', NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants/f7ebf4a4-573f-4442-ab50-ad65e1e3dd09/keys', NULL, '01a2924e-dc68-7fa9-889a-ac074c1fbb54', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000023, '2026-12-20 07:16:11.532272+00', 'admin.tenant_created', NULL, 'Example', '18f5cf64-c08d-4e2a-b997-341fb8004e54', NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants', NULL, '01a2924e-dc8a-7b76-95c9-77ed430e861c', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000024, '2026-12-20 07:16:11.54422+00', 'admin.key_created', NULL, 'main', '18f5cf64-c08d-4e2a-b997-341fb8004e54', '8915d5c1-0870-4b78-8af3-c89e5291d176', NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants/18f5cf64-c08d-4e2a-b997-341fb8004e54/keys', NULL, '01a2924e-dc94-7487-80d0-5492468c89a3', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000025, '2026-12-20 07:16:11.409795+00', 'api_key.auth_failure', 'invalid_api_key', 'invalid', NULL, NULL, NULL, 'api_key', '127.0.0.2', 'GET', '/me', NULL, '01a2924e-dc11-7196-8ecf-b6214f27a539', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000026, '2026-12-20 07:16:11.412953+00', 'api_key.auth_failure', 'invalid_api_key', 'invalid', NULL, NULL, NULL, 'api_key', '127.0.0.2', 'GET', '/me', NULL, '01a2924e-dc14-700b-b110-30ac46cf8702', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000027, '2026-12-20 07:16:11.43746+00', 'session.signed_in', NULL, NULL, NULL, NULL, 'user-1', 'workos', '127.0.0.1', 'GET', '/auth/callback', NULL, '01a2924e-dc24-7662-81fb-a7234e62aa7e', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000028, '2026-12-20 07:16:11.447747+00', 'session.signed_in', NULL, NULL, NULL, NULL, 'user-1', 'id', '127.0.0.1', 'GET', '/auth/callback', NULL, '01a2924e-dc31-70d9-98de-9d5c4896a80e', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000029, '2026-12-20 07:16:11.460481+00', 'session.signed_in', NULL, NULL, NULL, NULL, 'user-1', 'id', '127.0.0.1', 'GET', '/auth/callback', NULL, '01a2924e-dc3c-78c3-8995-9efc4e678868', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000030, '2026-12-20 07:16:11.470748+00', 'session.signed_in', NULL, NULL, NULL, NULL, 'user-1', 'id', '127.0.0.1', 'GET', '/auth/callback', NULL, '01a2924e-dc48-7fa1-ae4f-52b04ca49d98', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000031, '2026-12-20 07:16:11.483948+00', 'admin.signed_in', NULL, 'the dashboard', NULL, NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/sign-in', NULL, '01a2924e-dc5b-75ae-91a3-8f5c4873b7f3', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000032, '2026-12-20 07:16:11.48188+00', 'session.signed_out', NULL, NULL, NULL, NULL, 'user-1', 'id', '127.0.0.1', 'GET', '/auth/logout', NULL, '01a2924e-dc50-7fbd-8176-cee34973a928', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000033, '2026-12-20 07:16:11.528712+00', 'account.connected', NULL, 'google', 'f7ebf4a4-573f-4442-ab50-ad65e1e3dd09', NULL, NULL, NULL, '127.0.0.1', 'GET', '/auth/google/callback', NULL, '01a2924e-dc7c-7a68-8216-48cd4ea8a329', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000034, '2026-12-20 07:16:11.509954+00', 'api_key.auth_success', NULL, NULL, 'f7ebf4a4-573f-4442-ab50-ad65e1e3dd09', '10092e78-6056-452f-91bb-2b4e6dbab976', NULL, 'api_key', '127.0.0.1', 'GET', '/auth/google/start', NULL, '01a2924e-dc75-76cb-9dc2-6469487aaf36', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000035, '2026-12-20 07:16:11.573871+00', 'admin.tenant_created', NULL, 'Example', '10e68869-e9e9-40fd-9075-a2df9cb09103', NULL, NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants', NULL, '01a2924e-dcb4-7a56-af07-ac7f428cb5d0', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000036, '2026-12-20 07:16:11.584563+00', 'admin.key_created', NULL, 'main', '10e68869-e9e9-40fd-9075-a2df9cb09103', '5c07dbcf-736e-4f15-af2a-b3e277bbb8c0', NULL, NULL, '127.0.0.1', 'POST', '/admin/api/tenants/10e68869-e9e9-40fd-9075-a2df9cb09103/keys', NULL, '01a2924e-dcbe-70aa-8715-b49943c98c2d', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000037, '2026-12-20 07:16:11.57018+00', 'account.connected', NULL, 'google', '18f5cf64-c08d-4e2a-b997-341fb8004e54', NULL, NULL, NULL, '127.0.0.1', 'GET', '/auth/google/callback', NULL, '01a2924e-dca7-7c5f-8930-bfb54d4bba78', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000038, '2026-12-20 07:16:11.553666+00', 'api_key.auth_success', NULL, NULL, '18f5cf64-c08d-4e2a-b997-341fb8004e54', '8915d5c1-0870-4b78-8af3-c89e5291d176', NULL, 'api_key', '127.0.0.1', 'GET', '/auth/google/start', NULL, '01a2924e-dca1-7baf-b00d-02084fdc99fd', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000039, '2026-12-20 07:16:11.597137+00', 'api_key.auth_success', NULL, NULL, '7557b86f-b964-4975-ab1b-7e639f2a498f', 'a2d0288a-f0de-4157-902d-dc1ea5a6460f', NULL, 'api_key', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2924e-dccd-78a4-bd90-d7d4450487b7', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000040, '2026-12-20 07:16:11.599292+00', 'api_key.auth_failure', 'invalid_api_key', 'expired', '7557b86f-b964-4975-ab1b-7e639f2a498f', '9dbdee8e-7f62-44e0-a6bb-326bab6256ed', NULL, 'api_key', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2924e-dccf-7ac1-9e06-d89647bf9d39', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000041, '2026-12-20 07:16:11.601463+00', 'api_key.auth_success', NULL, NULL, '7557b86f-b964-4975-ab1b-7e639f2a498f', 'fc656fe3-4e63-4e3b-9018-bf59dba1537f', NULL, 'api_key', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2924e-dcd1-7dea-afdb-9f06413a8c51', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000042, '2026-12-20 07:16:11.603362+00', 'api_key.auth_success', NULL, NULL, '01a2924e-db93-7449-bd70-e647264d198e', '01a2924e-db94-7789-a421-d333a7126682', NULL, 'api_key', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2924e-dcd3-719c-acb1-7c8d41558371', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000043, '2026-12-20 07:16:11.605282+00', 'jwt.auth_success', NULL, NULL, '7557b86f-b964-4975-ab1b-7e639f2a498f', NULL, 'welcome', 'app', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2924e-dcd5-7ac7-abb6-06194ab9ac2d', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000044, '2026-12-20 07:16:11.607766+00', 'jwt.auth_failure', 'token_revoked', 'the user was signed out everywhere after it was issued', '7557b86f-b964-4975-ab1b-7e639f2a498f', NULL, 'revoked-by-user_id', 'app', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2924e-dcd7-7c7c-a210-a95f48a69beb', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000045, '2026-12-20 07:16:11.61005+00', 'jwt.auth_failure', 'token_revoked', 'the token was revoked', '7557b86f-b964-4975-ab1b-7e639f2a498f', NULL, 'revoked-by-token_id', 'app', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2924e-dcda-7cf0-a910-af32451e9871', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000046, '2026-12-20 07:16:11.612049+00', 'auth.blocked_ip', 'ip_blocked', '127.0.0.2/32 is blocked', NULL, NULL, NULL, NULL, '127.0.0.2', 'GET', '/me', 'probe/1', '01a2924e-dcdc-7f13-b887-d9f84a3882dc', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000047, '2026-12-20 07:16:11.614081+00', 'session.auth_failure', 'invalid_session', 'the session has ended', NULL, NULL, NULL, 'id', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2924e-dcde-7a7d-97c0-b0364b1e97fe', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000048, '2026-12-20 07:16:11.620562+00', 'session.auth_success', NULL, NULL, '7557b86f-b964-4975-ab1b-7e639f2a498f', NULL, 'user-1', 'id', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2924e-dce4-7beb-a94a-f7994883a97b', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000049, '2026-12-20 07:16:11.592402+00', 'api_key.auth_success', NULL, NULL, '10e68869-e9e9-40fd-9075-a2df9cb09103', '5c07dbcf-736e-4f15-af2a-b3e277bbb8c0', NULL, 'api_key', '127.0.0.1', 'GET', '/auth/google/start', NULL, '01a2924e-dcc8-700c-8ab2-e8e6408abae1', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000050, '2026-12-20 07:16:11.598265+00', 'api_key.auth_failure', 'invalid_api_key', 'revoked', '7557b86f-b964-4975-ab1b-7e639f2a498f', '7a035ae7-c88a-48a5-9be6-fd828e22c77f', NULL, 'api_key', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2924e-dcce-7930-9135-76644f5a9766', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000051, '2026-12-20 07:16:11.600432+00', 'api_key.auth_success', NULL, NULL, '7557b86f-b964-4975-ab1b-7e639f2a498f', 'aeccad87-3282-4d39-9ece-711afc6bbb02', NULL, 'api_key', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2924e-dcd0-795d-a0f2-d7c049a1b56a', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000052, '2026-12-20 07:16:11.602491+00', 'auth.denied', 'suspended', 'the tenant is suspended', '57b17742-1a1d-4afc-91c1-0c52871d8d75', 'edd44eb1-ef7a-4eb3-96cb-9dfb5bc5243b', NULL, 'api_key', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2924e-dcd2-7474-ad47-83b04569b352', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000053, '2026-12-20 07:16:11.604371+00', 'api_key.auth_success', NULL, NULL, '01a2924e-db93-7449-bd70-e647264d198e', '01a2924e-db94-7789-a421-d334a9c288d5', NULL, 'api_key', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2924e-dcd4-71fa-9df6-89fe42038a98', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000054, '2026-12-20 07:16:11.606738+00', 'auth.denied', 'suspended', 'the user is suspended', '7557b86f-b964-4975-ab1b-7e639f2a498f', NULL, 'suspended', 'app', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2924e-dcd6-7665-90ee-5c744cf9a195', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000055, '2026-12-20 07:16:11.608951+00', 'jwt.auth_failure', 'token_revoked', 'the session was ended', '7557b86f-b964-4975-ab1b-7e639f2a498f', NULL, 'revoked-by-session_id', 'app', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2924e-dcd8-7532-931d-b8064d3c97d4', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000056, '2026-12-20 07:16:11.611107+00', 'auth.blocked_ip', 'ip_blocked', '127.0.1.0/24 is blocked', NULL, NULL, NULL, NULL, '127.0.1.7', 'GET', '/me', 'probe/1', '01a2924e-dcdb-7038-a525-7a504f4a8374', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000057, '2026-12-20 07:16:11.61304+00', 'api_key.auth_success', NULL, NULL, '7557b86f-b964-4975-ab1b-7e639f2a498f', 'a2d0288a-f0de-4157-902d-dc1ea5a6460f', NULL, 'api_key', '127.0.0.3', 'GET', '/me', 'probe/1', '01a2924e-dcdd-7953-b42b-06fb467b8cef', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000058, '2026-12-20 07:16:11.617562+00', 'session.auth_success', NULL, NULL, '7557b86f-b964-4975-ab1b-7e639f2a498f', NULL, 'user-1', 'id', '127.0.0.1', 'GET', '/me', 'probe/1', '01a2924e-dce1-73ee-b9a2-86764fd8b9a7', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000059, '2026-12-20 07:16:11.648075+00', 'api_key.auth_success', NULL, NULL, 'f7ebf4a4-573f-4442-ab50-ad65e1e3dd09', '10092e78-6056-452f-91bb-2b4e6dbab976', NULL, 'api_key', '127.0.0.1', 'GET', '/auth/google/token', 'probe/1', '01a2924e-dd00-7ebe-b20e-6097452a882c', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000060, '2026-12-20 07:16:11.65262+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2924e-dd04-7ba4-a9b0-614144cfb356', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000061, '2026-12-20 07:16:11.653568+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2924e-dd05-73c8-957d-9c3747eaa694', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000062, '2026-12-20 07:16:11.653784+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2924e-dd05-7cc7-8bc4-ca89444f9829', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000063, '2026-12-20 07:16:11.653984+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2924e-dd05-7ec4-88cf-685a45138961', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000064, '2026-12-20 07:16:11.654212+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2924e-dd06-7a68-a99f-a296464cba09', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000065, '2026-12-20 07:16:11.654383+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2924e-dd06-7022-a2c0-c7b14e168723', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000066, '2026-12-20 07:16:11.654553+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2924e-dd06-7a6f-9bdb-58bf4b6b9344', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000067, '2026-12-20 07:16:11.654723+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2924e-dd06-7b0a-a22b-22d74a2e9e00', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000068, '2026-12-20 07:16:11.654888+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2924e-dd06-78b1-845e-d7564beb828c', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000069, '2026-12-20 07:16:11.655056+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2924e-dd07-7975-b425-b1b84652ba32', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000070, '2026-12-20 07:16:11.655223+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2924e-dd07-7e27-8d7d-edb44ee085d6', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000071, '2026-12-20 07:16:11.655394+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2924e-dd07-7073-a1e2-524946218e8f', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000072, '2026-12-20 07:16:11.65556+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2924e-dd07-70eb-8ac4-66c44a7ab4e4', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000073, '2026-12-20 07:16:11.655765+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2924e-dd07-7692-b296-2de44a08b8de', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000074, '2026-12-20 07:16:11.655933+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2924e-dd07-7853-a0b6-aedb475d87dd', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000075, '2026-12-20 07:16:11.6561+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2924e-dd08-7795-8b47-2459495f926d', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000076, '2026-12-20 07:16:11.656319+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2924e-dd08-7671-98b7-126242f59b04', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000077, '2026-12-20 07:16:11.656487+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2924e-dd08-75c6-bdb0-294e4c648461', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000078, '2026-12-20 07:16:11.656649+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2924e-dd08-7030-bc7f-969446e48c41', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000079, '2026-12-20 07:16:11.656831+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2924e-dd08-7979-8400-3bba4c62acee', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000080, '2026-12-20 07:16:11.656996+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2924e-dd08-7372-afcf-216245d0af4d', 'node-1', 77);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000081, '2026-12-20 07:16:11.670031+00', 'auth.denied', 'no_route', 'no route matches this method and path', NULL, NULL, NULL, NULL, '127.0.0.1', 'GET', '/missing', NULL, '01a2924e-dd16-799b-bacd-7859496e95bb', 'node-1', 3);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000082, '2026-12-20 07:16:11.760172+00', 'api_key.auth_success', NULL, NULL, '7557b86f-b964-4975-ab1b-7e639f2a498f', 'a2d0288a-f0de-4157-902d-dc1ea5a6460f', NULL, 'api_key', '127.0.0.1', 'GET', '/ws', NULL, '01a2924e-dd70-77b2-a596-801b4606a0b7', 'node-1', 1);
INSERT INTO doorward.audit_events_20807 VALUES (208070000000083, '2026-12-20 07:16:11.76109+00', 'connection.opened', NULL, 'websocket', '7557b86f-b964-4975-ab1b-7e639f2a498f', 'a2d0288a-f0de-4157-902d-dc1ea5a6460f', NULL, 'api_key', '127.0.0.1', 'GET', '/ws', NULL, '01a2924e-dd70-77b2-a596-801b4606a0b7', 'node-1', 1);
INSERT INTO doorward.audit_rollup VALUES (true, 208070000000083);
INSERT INTO doorward.blocks VALUES ('b87d8d86-9609-4425-974f-fadfa6499489', '127.0.1.0/24', 'why', false, '2026-12-20 07:16:11.36147+00', NULL, 1000000016);
INSERT INTO doorward.blocks VALUES ('823b0eef-0f85-4e70-992d-68f632cc72b4', '2001:db8::/32', 'why', false, '2026-12-20 07:16:11.372701+00', NULL, 1000000017);
INSERT INTO doorward.blocks VALUES ('76e85201-3e9b-41d4-9e40-5a33ac005ae1', '127.0.0.2/32', '2 wrong credentials within 1m', true, '2026-12-20 07:16:11.412953+00', '2109-02-08 07:16:11.412953+00', 1000000020);
INSERT INTO doorward.connections VALUES ('01a2924e-dd70-7318-b5ea-0c6b1faa23af', '4d738bbb-02e6-42b3-b654-533a98e93394', 'websocket', 'api_key', NULL, NULL, '7557b86f-b964-4975-ab1b-7e639f2a498f', 'a2d0288a-f0de-4157-902d-dc1ea5a6460f', '/ws', '/ws', '127.0.0.1', '2026-12-20 07:16:11.761028+00', '2026-12-20 07:16:11.761028+00');
INSERT INTO doorward.data_keys VALUES ('key_hash', '\x10197d9ba8c86d7f3c6f6d7116e87d7b31c82f693db4bfaa75cff1044d88f8ba011da7ebbf862166dada786d601c26d893a9cc47da1b1637c4754a15');
INSERT INTO doorward.data_keys VALUES ('audit_seal', '\x41c22d3a219ffcc628544644ddfb6a6a8e52c631ec1d859fea89f6da620f1b61b4bd08d06dc2f2c99d7b0777ce0541e515647fde03275e7d87c02ba4');
INSERT INTO doorward.data_keys VALUES ('cookie', '\xe938871ba93057969e7b8942bd76f7695e20445d1af013617ab7b63651c9e609ec91e3684e73d4eacdc6bd9a81d06a66c745c6389afe122084f376e1b1ab1e5edaf84648e3a4b722a2674a1f5e8c9abb1da3d2eb39d0603022f08888');
INSERT INTO doorward.data_keys VALUES ('stored', '\x8d607cf0603f3fb5822a63ea8dee3e9ea11c218b8a890934c69e109bc284431a57f131c2f52fc93f0204bb8705236ede8ff5da5e81dadf5dab4a135a');
INSERT INTO doorward.data_keys VALUES ('signing', '\x5ad7057403296d0b11d085673c4931119b9313c58cea1f0c908c1d76dfb8f0284a29023e5f817032d899ccb9ba7b60d6a7ed04501aee45ee1f16d825ce943a7c75943570cc2189e9083f26fcb67faa45a76d5ac79bb591532c0f35deff3dd2f50ada8559f8eb052991683f66a79eb8f10b132f72e7fd7d14332c39d3eaec327fea7e1671387ce438b1c0ef6e40e9c63300837f21d2c21cbffb97ee1d986a1c9167d56dae5d1c');
INSERT INTO doorward.feed VALUES (true, '3f7e6dc3-e77b-4f89-b873-c1a7f702173b', 1000000027, 0);
INSERT INTO doorward.key_usage VALUES ('edd44eb1-ef7a-4eb3-96cb-9dfb5bc5243b', NULL, 0, 1);
INSERT INTO doorward.key_usage VALUES ('8915d5c1-0870-4b78-8af3-c89e5291d176', '2026-12-20 07:16:11.553666+00', 1, 0);
INSERT INTO doorward.key_usage VALUES ('7a035ae7-c88a-48a5-9be6-fd828e22c77f', NULL, 0, 1);
INSERT INTO doorward.key_usage VALUES ('fc656fe3-4e63-4e3b-9018-bf59dba1537f', '2026-12-20 07:16:11.601463+00', 1, 0);
INSERT INTO doorward.key_usage VALUES ('aeccad87-3282-4d39-9ece-711afc6bbb02', '2026-12-20 07:16:11.600432+00', 1, 0);
INSERT INTO doorward.key_usage VALUES ('01a2924e-db94-7789-a421-d333a7126682', '2026-12-20 07:16:11.603362+00', 1, 0);
INSERT INTO doorward.key_usage VALUES ('9dbdee8e-7f62-44e0-a6bb-326bab6256ed', NULL, 0, 1);
INSERT INTO doorward.key_usage VALUES ('5c07dbcf-736e-4f15-af2a-b3e277bbb8c0', '2026-12-20 07:16:11.592402+00', 1, 0);
INSERT INTO doorward.key_usage VALUES ('01a2924e-db94-7789-a421-d334a9c288d5', '2026-12-20 07:16:11.604371+00', 1, 0);
INSERT INTO doorward.key_usage VALUES ('10092e78-6056-452f-91bb-2b4e6dbab976', '2026-12-20 07:16:11.648075+00', 2, 0);
INSERT INTO doorward.key_usage VALUES ('a2d0288a-f0de-4157-902d-dc1ea5a6460f', '2026-12-20 07:16:11.760172+00', 3, 0);
INSERT INTO doorward.leases VALUES ('\x1964f9aab75b7c1fa2d3e748993f858a9e14c6b91a7d4c640231ef5b2b02391b', '2026-12-20 07:31:11.433634+00');
INSERT INTO doorward.leases VALUES ('\xfbf3264f18e3452e574d51185ff1a9f1233c54d7a96688b2b3cc81f889a7f6b5', '2026-12-20 07:31:11.44553+00');
INSERT INTO doorward.leases VALUES ('\x156b0c7607a10f911f90c8488da6f75516d9f6957f9670b3d993578462856632', '2026-12-20 07:31:11.458159+00');
INSERT INTO doorward.leases VALUES ('\x0ddef7b048909ce800d8da1a606938761c658c12fa4c5de84f16283dbb3f318b', '2026-12-20 07:31:11.468416+00');
INSERT INTO doorward.nodes VALUES ('2ba2cb7f-3c27-4ffb-b367-6f8d0e7467e8', 'node-1', '0.1.0', '2026-12-20 07:16:10.125415+00', '2026-12-20 07:16:10.144806+00', 0, true);
INSERT INTO doorward.nodes VALUES ('4d738bbb-02e6-42b3-b654-533a98e93394', 'node-1', '0.1.0', '2026-12-20 07:16:10.937983+00', '2026-12-20 07:16:11.764538+00', 0, false);
INSERT INTO doorward.revocations VALUES ('suspension', 'app', 'suspended', '2026-12-20 07:16:11.307665+00', NULL, 1000000012);
INSERT INTO doorward.revocations VALUES ('user', 'app', 'revoked-by-user_id', '2026-12-20 07:16:11.31928+00', NULL, 1000000013);
INSERT INTO doorward.revocations VALUES ('session', 'app', 'revoked-by-session_id', '2026-12-20 07:16:11.331614+00', NULL, 1000000014);
INSERT INTO doorward.revocations VALUES ('token', 'app', 'revoked-by-token_id', '2026-12-20 07:16:11.34453+00', NULL, 1000000015);
INSERT INTO doorward.revocations VALUES ('token', 'id', 'd1865e3e-07f6-4eb0-a6f1-fbcaf523c6a0', '2026-12-20 07:16:11.474645+00', '2109-02-08 07:16:11.467852+00', 1000000021);
INSERT INTO doorward.sessions VALUES ('\x9d59eebd24eb9a387f0fbf674a7ddf5971888c1231e08a3a1e9e0c0f66893807', 'user', '\x16f81e6c40f7dafc64ace066769863bce13695fb3ac9b69a576207ef21899ba2df4d7dccd7d274b23e065c48776a8ea45d3444ce07344629bbbd0abd1594a89d4fea7b4c5c43d779a6ab77fd5834de8a91d4b668427987d73051b671a7fa3089b05c42e6466a353d828dd459c2b4a84e6c9516bf958c43968512756d9de44d6ef156d3486138e9e185413ac4f69bbedc5957370b8c43cdacac60fe619ff83c82fb48ab262d8677b1fab90bbc1a5ace6833ef146e92f828f2010315de83901b9ed664e8e55ff729c8f2362926d50a1d3ef90c2d6d3bef87620d467ca99ddc18be6ba60630dbe5f848f084dbac47e106d7b057c4c99496e0aeda2d4770c7f9a52f930cd2dfa96d066607ea23732fb4d12545603687b3558bc8c239de7e7ed738d6cd26d6d1908918459543de87bc8da69956bec26a830b496888149c07e4d3ec535a44547959ca39b08ebf2642b31457145536043d723505ed5361b6c9b0ec2bb67e8194c0b8717d3beba130ec372988daa2d1d97873a96e4d39ea0d2df71a35c3de75dd1b66bdebd86f746a3ed7b5628d9f9bc7f745938680486f2019dbc1dd427c5bbcaa714f2a2052716bf418b5eca9d3faf2885eb58751688bb637b269ca', '2109-02-08 07:16:11.432546+00');
INSERT INTO doorward.sessions VALUES ('\xe7783750ebf55da53c230f149410a89cdc0da58332ca298a86ded5b365672403', 'user', '\x3c860317e42fe89032f80111b1be721ec381c2c19974ed548f0bf3f0ca6aacb1062484fc16609844559dc088e9a61603d599125ce2ae6a0f95122dcb1e29cd086ad66bc60eced3714de96303fdaf63a09959ca2548546f7b481edd1c03319473f12dc31ba14016c4969a3bcfd0468d52572a3ee1c875475b7d6dbae146bef3168808b11b403e058d2e3696bc8a3680cca312a03a8afb7b11dc4208b3f8c25f00f9c46009e17677c530a205501b6a199f2c3ee25fd311d8145899ebe5b712d79e5fe3c3d826a29b95a47d59857b87e7f49cc63ffcc2cbe88b939593b127fa49c3362f1a0bfd4857a7146c01e3f1b036c82158ab2ef7bae05695d0f0cbd7d66c3d98a1bee3a26ee9c220104a1c94a0e5e6bf6acd681de5b7ea797fb1c49199b94a618bb479f67c577e964d8b8582bf876016bfdf81f431040af6a8874a08c5e7933501e39c7cbe22eb642eccbadb1aeb8814057ce5c5f041c478a3c466adea7f0a4149a1435f3fb793431841a280ddcf6875ff5339fce3d487c4883241d74d162bca01c10eafa2c00e55696b844eeffd06072f3f27de1892480a217ca4bcc202012ec7a62d6ac4f99829db67c527eb1b18e2d446e7a11cb9646a0cd15654f97c6a700e4fc1a358357457976592a59f5b177f0c636db1536af6b28e64034c0e7ba7a51ee44c7a50dc3fed63890a284a40c81918127eb6e07ed2db3e341322a82448e85d00d13aa8a7c44c47f646915369c2c5eccbe45832d879dbf09abcb0025eca17ba126fe1b2f143e165f08b205d92bcde5a609b44bb55691019a4ba3720ecb81c1b7104212bb0a49d8460333af0c7027526b3cf2cb00ac19f67c7b58456183bc4f05731c6f5d39f847d68cb842cfe050e7073e35e7b750ab248e03eca208ff52f15d07232f0eab79f1bacbddbdc7d14bea54b338c65d9b1e86cdd601b457463a777caafb4ace6eac314b05ecfae9eb18f14aed878f19c29f3f25ea65ab34d7b06a35b78086db840d680aad06a58c37010acd36387d3bac8e7f4f348d27446ef5ac3258edd87480a7704b0fe63b5126bf989ba7821f4b2057575c371a115e9279eb308126183befba7d280053316776b555557900a5ec701ade81f17361c83d08b7c921d8b9059a0b9ae5f3e3aaf6d6ad7b0869080ea968c3699cc1e0c3c3852934829780e38f6f336ae64f3e0360fdac5cd6666b4de1a71c65eccad2539c9d00dfb014c091d328c97bac564326d0da261f1a6db0e24db14c343a2d6da3daf45d83cde60207e11b60625423a8e556b5350e647a7f28d9eba5a94cf8e2c5ce1123fac7bf904b770a05765268e50573d014e64e2f6f65d701d78c8a40b23bac93a947d541e9b69', '2109-02-08 07:16:11.444599+00');
INSERT INTO doorward.sessions VALUES ('\x60cf68d96512cb556d7db87a7bd87eb7aa663a759de0ea623f3ea260e7309ac8', 'user', '\xe2f310d328929b46767816a28bb1dccd86c47d7f70d2073990887850412b9f7d69041a852095310a1456adfef31840e16bac31d5429a3a01c8078b7ea54f80f705d093529b611d26d08935eb8c4b72662ef6ef167eca85b694cf88cd022d999774c1af757b3591a31c68704f8142a10cb94e62ba3cc2b5ff9e687e9fab1af150c9030887f4289a56c0a4fb1a085be55abbaaf81c1f02a61a23b7acba451a8ad8b82e2222ce474d8248f08d63947406340d4f1202636375b7037f7864c1e05e0c790d13ce590235b831294ddb557fae5cd48083d1eebee5dd5ee4201720e3b5a101b63a344b1c28e8bd9d1e4c755e671399edc0f1761db0d933f16e96a10e453beb08365d06642f2397a06b4280f2bf8dad3aa2f7259c90abbcef9e663a7fe3794dccb2aa6eea2842bc0ef3e8af5e4724a6788afd39fe7836d0e77c05a8d83702277ba74f18b46e10ea198610077bd0a91124c480ab672788ea247a16f9668ccac527f8e2cf1c5e7ba38a9be3afdbb75a417ad99c072269b0366b9df29b49bb984b2cd636880d1cfee3c58328c2cde01ee62cf5e37ee3df672c14bbb5afc2ca13c879489407b522f4bb9e66e8a0e7a89b427f5c09fec37b431e33eb6388c5e93cbf749b1f4eae7a6845be0bb7f8e7e6218c6c09a3f60066835bb80e9293f5ed984805170ae8e0aaf9f023817a6513192a592cc52bddba2a1c12f141d05b0cc2890b411f908930a4c3a1ff88d1d94b81f4fbbdc0507003e9ebcc81f6d799e2a76d13e694422af0d9602bb9f94476bfe1fcca932b0228d25ea01125baae940d3a7a48bd665854b83ed44f92f17a5566cf8bc50faf26effae76f57d403d37f40d92e33f67c095d4869eef9c99cbe65b2c03b2fe6adb8b664163a8c7dd922d74ce477dfd0a027caefd37ebc4df2c2a8ed4597910308125a1db3d9cc36973e52645b573e7fb6f3570e0219031298c99955f88789c1d3d76740ec67137fdfbbd2b274ef0f224eff69d18564c25a6bb5c7052f45dcb5ff29867cd9a60b263e1682feef59b7ffc80e0bdeeae4fe2d604612afb02ab7d681c770dc364ce69723fa48d9a3c4d348b0fe6c117a17a7bcd0e598aa59044015844d82430e0f754d513b184c34aee74c30eb34f614ce43307e121873e98a9402664857029e94a85dd0b2dfb42c15f985dc904d574349bd80ca231ccf71baf54c72ac6698d05c6060b39cc777e396ac8a35a73d958892bd83ce0dbb54e5ef5775429127e182ea495abdcecfcfaf59d3bfc3528e11be136fbfe533b7226a3e9c59fabb0d748b9f5feb84ee0c50261de05b45ceec458b03c7c3a74b61adc2e3c35e609a11768c3c4f7749de58ddca99a585b95921f560182e46981076d1f571b48b8562f8dfa3bdb7b6ff60ae13f79fe703d0329c71d5f72f94b1e7c3ba40569a5a2726059a81c0ddb6926382c4d03833355e9ad2e7dc1960c33cac06ca9a4638d62d2e334f834cf311ff5f94bc0bd0623df1ddc49aedf74d080b80ab2b', '2109-02-08 07:16:11.45717+00');
INSERT INTO doorward.sessions VALUES ('\x54634d96b546b991c0ee10dac1a8a36a655360fe9fd2e6dbd35a8aca2419f55a', 'admin', '\x01185bac1ead3ce7c0191ddf8fb22d318b82e84a7b5e03f1fd5a5abb79583c9d9edf4a313c31bf471bc5642488a718a4041d5de328ec26e64767eb9a63a8a38e091378a5b8bbd7af9c1cc3c793887390cf10e451b9ff807baf98c8e894b5b3651c7d7a716eeb3e3c', '2100-01-01 00:00:00+00');
INSERT INTO doorward.tenants VALUES ('7557b86f-b964-4975-ab1b-7e639f2a498f', 'Ünï «1»', 'org_1', 900, false, '2026-12-20 07:16:11.132973+00', 1);
INSERT INTO doorward.tenants VALUES ('57b17742-1a1d-4afc-91c1-0c52871d8d75', 'Suspended', NULL, NULL, true, '2026-12-20 07:16:11.250848+00', 10);
INSERT INTO doorward.tenants VALUES ('01a2924e-db93-7449-bd70-e647264d198e', 'Imported', NULL, NULL, false, '2026-12-20 07:16:11.282035+00', 1000000011);
INSERT INTO doorward.tenants VALUES ('f7ebf4a4-573f-4442-ab50-ad65e1e3dd09', 'Example', NULL, NULL, false, '2026-12-20 07:16:11.486668+00', 1000000022);
INSERT INTO doorward.tenants VALUES ('18f5cf64-c08d-4e2a-b997-341fb8004e54', 'Example', NULL, NULL, false, '2026-12-20 07:16:11.530885+00', 1000000024);
INSERT INTO doorward.tenants VALUES ('10e68869-e9e9-40fd-9075-a2df9cb09103', 'Example', NULL, NULL, false, '2026-12-20 07:16:11.572533+00', 1000000026);
INSERT INTO doorward.tombstones OVERRIDING SYSTEM VALUE VALUES (1, 1000000019, 'blocks', '{127.0.0.3/32}', '2026-12-20 07:16:11.39779+00');
INSERT INTO doorward.traffic VALUES ('minute', 'code', 'ip_blocked', '2096-12-20 07:16:00+00', 0, 2, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'code', 'suspended', '2096-12-20 07:00:00+00', 0, 2, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'tenant', '18f5cf64-c08d-4e2a-b997-341fb8004e54', '2096-12-20 07:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'code', 'token_revoked', '2096-12-20 07:00:00+00', 0, 3, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', '5c07dbcf-736e-4f15-af2a-b3e277bbb8c0', '2096-12-20 00:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'tenant', '01a2924e-db93-7449-bd70-e647264d198e', '2096-12-20 00:00:00+00', 2, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', '9dbdee8e-7f62-44e0-a6bb-326bab6256ed', '2096-12-20 07:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'tenant', '57b17742-1a1d-4afc-91c1-0c52871d8d75', '2096-12-20 07:16:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', '8915d5c1-0870-4b78-8af3-c89e5291d176', '2096-12-20 00:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', '01a2924e-db94-7789-a421-d333a7126682', '2096-12-20 07:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', '5c07dbcf-736e-4f15-af2a-b3e277bbb8c0', '2096-12-20 07:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'ip', '127.0.1.7', '2096-12-20 07:16:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'tenant', '57b17742-1a1d-4afc-91c1-0c52871d8d75', '2096-12-20 00:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', '01a2924e-db94-7789-a421-d334a9c288d5', '2096-12-20 00:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'tenant', '10e68869-e9e9-40fd-9075-a2df9cb09103', '2096-12-20 07:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'ip', '127.0.0.2', '2096-12-20 07:16:00+00', 0, 3, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'tenant', '7557b86f-b964-4975-ab1b-7e639f2a498f', '2096-12-20 00:00:00+00', 8, 6, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'code', 'invalid_api_key', '2096-12-20 07:00:00+00', 0, 4, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'ip', '127.0.1.7', '2096-12-20 00:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', 'aeccad87-3282-4d39-9ece-711afc6bbb02', '2096-12-20 00:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'code', 'invalid_session', '2096-12-20 07:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', '7a035ae7-c88a-48a5-9be6-fd828e22c77f', '2096-12-20 00:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', '7a035ae7-c88a-48a5-9be6-fd828e22c77f', '2096-12-20 07:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'code', 'suspended', '2096-12-20 00:00:00+00', 0, 2, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'tenant', '10e68869-e9e9-40fd-9075-a2df9cb09103', '2096-12-20 07:16:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'tenant', '7557b86f-b964-4975-ab1b-7e639f2a498f', '2096-12-20 07:16:00+00', 8, 6, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', 'aeccad87-3282-4d39-9ece-711afc6bbb02', '2096-12-20 07:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'code', 'invalid_api_key', '2096-12-20 07:16:00+00', 0, 4, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'ip', '127.0.0.2', '2096-12-20 07:00:00+00', 0, 3, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'tenant', '01a2924e-db93-7449-bd70-e647264d198e', '2096-12-20 07:16:00+00', 2, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', 'edd44eb1-ef7a-4eb3-96cb-9dfb5bc5243b', '2096-12-20 07:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', '8915d5c1-0870-4b78-8af3-c89e5291d176', '2096-12-20 07:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', 'a2d0288a-f0de-4157-902d-dc1ea5a6460f', '2096-12-20 00:00:00+00', 2, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', 'edd44eb1-ef7a-4eb3-96cb-9dfb5bc5243b', '2096-12-20 00:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'tenant', '10e68869-e9e9-40fd-9075-a2df9cb09103', '2096-12-20 00:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'code', 'invalid_session', '2096-12-20 07:16:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', '01a2924e-db94-7789-a421-d334a9c288d5', '2096-12-20 07:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'tenant', '18f5cf64-c08d-4e2a-b997-341fb8004e54', '2096-12-20 00:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'code', 'ip_blocked', '2096-12-20 07:00:00+00', 0, 2, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', 'a2d0288a-f0de-4157-902d-dc1ea5a6460f', '2096-12-20 07:00:00+00', 2, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'ip', '127.0.0.2', '2096-12-20 00:00:00+00', 0, 3, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'tenant', '18f5cf64-c08d-4e2a-b997-341fb8004e54', '2096-12-20 07:16:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', 'fc656fe3-4e63-4e3b-9018-bf59dba1537f', '2096-12-20 00:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'tenant', '01a2924e-db93-7449-bd70-e647264d198e', '2096-12-20 07:00:00+00', 2, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', '01a2924e-db94-7789-a421-d333a7126682', '2096-12-20 00:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'code', 'suspended', '2096-12-20 07:16:00+00', 0, 2, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'tenant', '7557b86f-b964-4975-ab1b-7e639f2a498f', '2096-12-20 07:00:00+00', 8, 6, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'tenant', '57b17742-1a1d-4afc-91c1-0c52871d8d75', '2096-12-20 07:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'code', 'no_route', '2096-12-20 00:00:00+00', 0, 103, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'all', '', '2096-12-20 00:00:00+00', 14, 115, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'code', 'no_route', '2096-12-20 07:16:00+00', 0, 103, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', '10092e78-6056-452f-91bb-2b4e6dbab976', '2096-12-20 00:00:00+00', 2, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'tenant', 'f7ebf4a4-573f-4442-ab50-ad65e1e3dd09', '2096-12-20 00:00:00+00', 2, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'tenant', 'f7ebf4a4-573f-4442-ab50-ad65e1e3dd09', '2096-12-20 07:16:00+00', 2, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'all', '', '2096-12-20 07:16:00+00', 14, 115, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'code', 'no_route', '2096-12-20 07:00:00+00', 0, 103, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'all', '', '2096-12-20 07:00:00+00', 14, 115, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'ip', '127.0.0.1', '2096-12-20 00:00:00+00', 0, 111, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'ip', '127.0.0.1', '2096-12-20 07:00:00+00', 0, 111, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'ip', '127.0.0.1', '2096-12-20 07:16:00+00', 0, 111, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'code', 'token_revoked', '2096-12-20 07:16:00+00', 0, 3, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'code', 'invalid_api_key', '2096-12-20 00:00:00+00', 0, 4, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'ip', '127.0.1.7', '2096-12-20 07:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', '9dbdee8e-7f62-44e0-a6bb-326bab6256ed', '2096-12-20 00:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'code', 'invalid_session', '2096-12-20 00:00:00+00', 0, 1, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', 'fc656fe3-4e63-4e3b-9018-bf59dba1537f', '2096-12-20 07:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'code', 'token_revoked', '2096-12-20 00:00:00+00', 0, 3, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'code', 'ip_blocked', '2096-12-20 00:00:00+00', 0, 2, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', '10092e78-6056-452f-91bb-2b4e6dbab976', '2096-12-20 07:00:00+00', 2, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'tenant', 'f7ebf4a4-573f-4442-ab50-ad65e1e3dd09', '2096-12-20 07:00:00+00', 2, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'key', 'a2d0288a-f0de-4157-902d-dc1ea5a6460f', '2026-12-20 00:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'all', '', '2026-12-20 07:16:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'key', 'a2d0288a-f0de-4157-902d-dc1ea5a6460f', '2026-12-20 07:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'tenant', '7557b86f-b964-4975-ab1b-7e639f2a498f', '2026-12-20 00:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'all', '', '2026-12-20 07:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('minute', 'tenant', '7557b86f-b964-4975-ab1b-7e639f2a498f', '2026-12-20 07:16:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('day', 'all', '', '2026-12-20 00:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.traffic VALUES ('hour', 'tenant', '7557b86f-b964-4975-ab1b-7e639f2a498f', '2026-12-20 07:00:00+00', 1, 0, DEFAULT);
INSERT INTO doorward.users VALUES ('a70cc719-0457-470c-b44e-acc239c2f957', 'app', 'suspended', 'suspended@example.com', NULL, '2026-12-20 07:16:11.294892+00', '2026-12-20 07:16:11.294892+00');
INSERT INTO doorward.users VALUES ('dca8dbd9-20d1-4bdc-9fdd-6927b5f1e449', 'id', 'user-1', 'alice@example.com', 'Alice', '2026-12-20 07:16:11.617562+00', '2026-12-20 07:16:11.617562+00');
INSERT INTO doorward.users VALUES ('6610dd69-9d66-493f-b45f-454bd4535254', 'app', 'welcome', 'welcome@example.com', NULL, '2026-12-20 07:16:11.605282+00', '2026-12-20 07:16:11.605282+00');
INSERT INTO public.invoices VALUES (1, 'of nil', '00000000-0000-0000-0000-000000000000');
INSERT INTO public.invoices VALUES (2, 'of another', '8704e30d-08a3-43c7-8bb9-8313a90b2f09');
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
