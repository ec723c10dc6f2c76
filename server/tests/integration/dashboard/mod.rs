//! The dashboard's pages and server functions.
