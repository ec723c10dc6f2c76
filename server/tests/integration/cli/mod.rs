//! The command line and key import.
