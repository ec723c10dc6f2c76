//! The command line and key import.

mod import;
