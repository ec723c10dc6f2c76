//! Identity providers, sign-in and connected accounts.
