//! The reverse proxy, forward auth and MCP routes.
