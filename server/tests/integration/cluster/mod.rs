//! Several nodes on one Postgres, and the audit log under faults.
