//! The message that is printed once the gateway is listening.

use std::{
    io::Write,
    net::{Ipv4Addr, SocketAddr},
};

use crate::{
    config::{Builtin, RouteSettings},
    gate::Gate,
};

pub(super) fn print(gate: &Gate, public: SocketAddr, private: Option<SocketAddr>) {
    let (policy, store) = (gate.policy(), &gate.services().store);
    let settings = &policy.settings;
    let url = |mut address: SocketAddr| {
        if address.ip().is_unspecified() {
            address.set_ip(Ipv4Addr::LOCALHOST.into());
        }
        format!("http{}://{address}", if settings.tls.is_some() { "s" } else { "" })
    };
    let (base, folder) = (url(public), store.data_dir.path());

    let admin = url(private.unwrap_or(public));
    let mut lines = vec![match cfg!(feature = "dashboard") {
        true => ("Dashboard", format!("{admin}/admin")),
        false => ("Admin API", format!("{admin}/admin/api")),
    }];
    lines.push((
        "Admin token",
        match settings.secrets.admin_token {
            Some(_) => "the value of ADMIN_TOKEN".into(),
            None => format!("cat {:?}", folder.join("admin-token")),
        },
    ));
    lines.push((
        "Database",
        match store.is_private() {
            true => format!("a private Postgres in {}", folder.display()),
            false => "DATABASE_URL".into(),
        },
    ));
    if let Some(upstream) = &settings.upstream {
        lines.push(("Protecting", upstream.to_string()));
    }
    if settings.dev {
        lines.push((
            "Dev mode",
            "callers on this machine are user \"1\", with no credential".into(),
        ));
    }

    let is_simple_route = |route: &RouteSettings| {
        route.mcp.is_none()
            && route.builtin != Some(Builtin::Echo)
            && !route.path.as_str().contains('{')
    };
    let example =
        policy.routes.listed().iter().find(|it| it.takes_keys && is_simple_route(&it.settings));
    let me = format!("{}/auth/me", policy.base_path);
    let path = example.map_or(&*me, |route| route.settings.path.stem());
    let table: String =
        lines.iter().map(|(name, value)| format!("  {name:<13}{value}\n")).collect();
    // Keep serving even if standard output is closed.
    let _ = writeln!(
        std::io::stdout(),
        "\nDoorward is listening on {base}\n\n{table}\n\
         Next: sign in, create a tenant and an API key, and then try\n\n  \
         curl -H \"X-Api-Key: <key>\" {base}{}\n",
        if path.is_empty() { "/" } else { path }
    );
}
