//! Doorward as a library.
