//! The tables as Diesel sees them. `migrations/` is the source.

use diesel::prelude::*;

table! {
    doorward.feed (single) {
        single -> Bool,
        database_id -> Uuid,
        version -> Int8,
        pruned_through -> Int8,
    }
}

table! {
    doorward.tombstones {
        id -> Int8,
        version -> Int8,
        source -> Text,
        key -> Array<Text>,
        deleted_at -> Timestamptz,
    }
}

table! {
    doorward.data_keys (name) {
        name -> Text,
        wrapped -> Bytea,
    }
}

table! {
    doorward.tenants {
        id -> Uuid,
        name -> Text,
        external_id -> Nullable<Text>,
        rate_limit_per_minute -> Nullable<Int4>,
        suspended -> Bool,
        created_at -> Timestamptz,
        version -> Int8,
    }
}

table! {
    doorward.api_keys {
        id -> Uuid,
        tenant_id -> Uuid,
        name -> Text,
        prefix -> Text,
        hash -> Bytea,
        scopes -> Array<Text>,
        created_at -> Timestamptz,
        expires_at -> Nullable<Timestamptz>,
        revoked_at -> Nullable<Timestamptz>,
        replaced_by -> Nullable<Uuid>,
        version -> Int8,
    }
}

table! {
    doorward.key_usage (key_id) {
        key_id -> Uuid,
        last_used_at -> Nullable<Timestamptz>,
        allowed -> Int8,
        denied -> Int8,
    }
}

table! {
    doorward.blocks {
        id -> Uuid,
        cidr -> Cidr,
        reason -> Nullable<Text>,
        automatic -> Bool,
        created_at -> Timestamptz,
        expires_at -> Nullable<Timestamptz>,
        version -> Int8,
    }
}

table! {
    doorward.revocations (kind, provider, subject) {
        kind -> Text,
        provider -> Text,
        subject -> Text,
        revoked_at -> Timestamptz,
        expires_at -> Nullable<Timestamptz>,
        version -> Int8,
    }
}

table! {
    doorward.users {
        id -> Uuid,
        provider -> Text,
        user_id -> Text,
        email -> Nullable<Text>,
        name -> Nullable<Text>,
        first_seen_at -> Timestamptz,
        last_seen_at -> Timestamptz,
    }
}

table! {
    doorward.sessions {
        id -> Bytea,
        realm -> Text,
        state -> Bytea,
        expires_at -> Timestamptz,
    }
}

table! {
    doorward.leases {
        id -> Bytea,
        expires_at -> Timestamptz,
    }
}

table! {
    doorward.accounts {
        id -> Uuid,
        tenant_id -> Uuid,
        platform -> Text,
        scopes -> Array<Text>,
        needs_reconnect -> Bool,
        tokens -> Bytea,
        created_at -> Timestamptz,
        updated_at -> Timestamptz,
    }
}

table! {
    doorward.account_states {
        id -> Bytea,
        tenant_id -> Uuid,
        platform -> Text,
        attempt -> Bytea,
        expires_at -> Timestamptz,
    }
}

table! {
    doorward.nodes {
        id -> Uuid,
        name -> Text,
        version -> Text,
        started_at -> Timestamptz,
        seen_at -> Timestamptz,
        audit_backlog -> Int8,
        polling -> Bool,
    }
}

table! {
    doorward.connections {
        id -> Uuid,
        node_id -> Uuid,
        kind -> Text,
        provider -> Text,
        user_id -> Nullable<Text>,
        email -> Nullable<Text>,
        tenant_id -> Nullable<Uuid>,
        key_id -> Nullable<Uuid>,
        route -> Text,
        path -> Text,
        ip -> Nullable<Inet>,
        opened_at -> Timestamptz,
        last_seen_at -> Timestamptz,
    }
}

table! {
    doorward.audit_events {
        id -> Int8,
        at -> Timestamptz,
        event -> Text,
        code -> Nullable<Text>,
        reason -> Nullable<Text>,
        tenant_id -> Nullable<Uuid>,
        key_id -> Nullable<Uuid>,
        user_id -> Nullable<Text>,
        provider -> Nullable<Text>,
        ip -> Nullable<Inet>,
        method -> Nullable<Text>,
        path -> Nullable<Text>,
        user_agent -> Nullable<Text>,
        request_id -> Nullable<Uuid>,
        node -> Text,
        count -> Int8,
    }
}

table! {
    doorward.audit_batches (first_id) {
        first_id -> Int8,
        seq -> Int8,
        batch_id -> Uuid,
        digest -> Bytea,
        checksums -> Bytea,
        seal -> Bytea,
    }
}

table! {
    doorward.audit_chain (single) {
        single -> Bool,
        start_seq -> Int8,
        start_seal -> Bytea,
        head_seq -> Int8,
        head_seal -> Bytea,
        next_id -> Int8,
        signature -> Bytea,
    }
}

table! {
    doorward.audit_rollup (single) {
        single -> Bool,
        last_id -> Int8,
    }
}

joinable!(api_keys -> tenants (tenant_id));
joinable!(key_usage -> api_keys (key_id));
joinable!(connections -> nodes (node_id));
allow_tables_to_appear_in_same_query!(api_keys, key_usage, tenants);
allow_tables_to_appear_in_same_query!(connections, nodes);
allow_tables_to_appear_in_same_query!(revocations, users);
