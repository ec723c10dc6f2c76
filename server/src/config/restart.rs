//! The settings that a reload cannot change.

use super::Settings;

type HasChanged = fn(&Settings, &Settings) -> bool;

/// Each key or variable, and how to tell that it changed. The warning at a reload and the marks in
/// the reference both come from this list. A table's name stands for adding or removing the table.
pub(super) const RESTART_ONLY: &[(&str, HasChanged)] = &[
    ("listen", |old, new| old.listen != new.listen),
    ("admin.listen", |old, new| old.admin.listen != new.admin.listen),
    ("base_path", |old, new| old.base_path != new.base_path),
    ("tls", |old, new| old.tls.is_some() != new.tls.is_some()),
    ("workers", |old, new| old.workers != new.workers),
    ("data_dir", |old, new| old.data_dir != new.data_dir),
    ("node", |old, new| old.node != new.node),
    ("shutdown_timeout", |old, new| old.shutdown_timeout != new.shutdown_timeout),
    ("DATABASE_URL", |old, new| old.secrets.database_url != new.secrets.database_url),
    ("REDIS_URL", |old, new| old.secrets.redis_url != new.secrets.redis_url),
    ("SECRET_KEY", |old, new| old.secrets.secret_key != new.secrets.secret_key),
    ("SECRET_KEY_PREVIOUS", |old, new| {
        old.secrets.secret_key_previous != new.secrets.secret_key_previous
    }),
];

/// The names of the changed settings that take effect only after a restart.
pub(crate) fn needing_restart(old: &Settings, new: &Settings) -> Vec<&'static str> {
    let changed = RESTART_ONLY.iter().filter(|(_, has_changed)| has_changed(old, new));
    changed.map(|(name, _)| *name).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Config;

    #[test]
    fn each_restart_only_setting_is_reported_under_its_own_name() {
        for (name, _) in RESTART_ONLY {
            let builder = Config::builder();
            let builder = match *name {
                "tls" => builder.toml("tls = { cert = 'cert.pem', key = 'key.pem' }"),
                "base_path" => builder.toml("base_path = '/x'"),
                "workers" => builder.toml("workers = 3"),
                _ if name.contains(char::is_uppercase) => builder.var(*name, "x".repeat(32)),
                _ => builder.toml(format!("{name} = '1s'")),
            };
            let new = builder.build().unwrap();
            assert_eq!(needing_restart(&Settings::default(), &new.0), [*name]);
        }
    }

    #[test]
    fn a_new_certificate_or_limit_needs_no_restart() {
        let build = |toml| Config::builder().toml(toml).build().unwrap().0;
        let old = build("tls = { cert = 'old.pem', key = 'key.pem' }");
        let new = build("tls = { cert = 'new.pem', key = 'key.pem' }\nrate_limit.per_minute = 1");
        assert!(needing_restart(&old, &new).is_empty());
    }
}
