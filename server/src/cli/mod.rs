//! The command line.

mod access;
mod audit;
mod block;
mod cell;
mod check;
mod client;
mod explain;
mod failure;
mod import;
mod init;
mod key;
mod output;
mod revocation;
mod risks;
mod serve;
mod status;
mod tenant;

use std::{path::PathBuf, process::ExitCode, time::Duration};

use clap::{Args, CommandFactory, Parser, Subcommand};
use clap_complete::Shell;
use client::{Client, NodeArgs};
use failure::{Exit, Failure, Result};

use crate::{Config, ConfigBuilder, store::DataDir};

/// An authentication gateway for HTTP, WebSocket and MCP traffic.
#[derive(Parser)]
#[command(name = "doorward", version, after_help = Exit::HELP, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Write a first doorward.toml, from a few questions or from flags
    Init(init::InitArgs),
    /// Run the gateway
    Serve(serve::ServeArgs),
    /// Check the settings, and list the routes in the order they are tried
    Check(check::CheckArgs),
    /// Show the nodes, providers and audit backlog
    Status(NodeArgs),
    /// Manage tenants, the customers who hold API keys
    Tenant(Group<tenant::Command>),
    /// Manage API keys
    Key(Group<key::Command>),
    /// Manage blocked addresses
    Block(Group<block::Command>),
    /// Manage users who have signed in
    User(Group<access::UserCommand>),
    /// List revoked tokens, sessions and users
    Revocation(Group<revocation::Command>),
    /// List and close open WebSockets, streams and other long responses
    Connection(Group<access::ConnectionCommand>),
    /// Read, export and verify the audit log
    Audit(Group<audit::Command>),
    /// Show each step of the decision on a request
    Explain(explain::ExplainArgs),
    /// Print the admin token that `serve` would use
    AdminToken(ConfigArgs),
    /// Print the JSON Schema of doorward.toml, for editors
    Schema,
    /// Print a completion script for a shell
    Completions {
        /// The shell that will read it
        shell: Shell,
    },
}

#[derive(Args)]
struct Group<C: Subcommand> {
    #[command(subcommand)]
    command: C,
    #[command(flatten)]
    node: NodeArgs,
}

// Where the settings come from. Flags override the environment, which overrides the file.
#[derive(Args)]
struct ConfigArgs {
    /// The settings file [default: doorward.toml, if present]
    #[arg(long, value_name = "FILE", env = "DOORWARD_CONFIG", global = true, display_order = 50)]
    config: Option<PathBuf>,
    /// The file of variables [default: .env, if present]
    #[arg(long, value_name = "FILE", env = "DOORWARD_ENV_FILE", global = true, display_order = 50)]
    env_file: Option<PathBuf>,
    /// Where generated secrets, the audit spool and the private Postgres are kept
    #[arg(long, value_name = "DIR", global = true, display_order = 50)]
    data_dir: Option<String>,
}

/// Runs the `doorward` command.
pub fn main() -> ExitCode {
    // `cargo leptos watch` starts the binary with no arguments, and names the address it expects.
    let cli = match std::env::var("LEPTOS_SITE_ADDR") {
        Ok(address) if std::env::args_os().len() == 1 => {
            Cli::parse_from(["doorward", "serve", "--listen", &address])
        }
        _ => Cli::parse(),
    };
    let result = match cli.command {
        Command::Init(args) => args.run(),
        Command::Serve(args) => serve::run(&args).map_err(Failure::from),
        Command::Check(args) => args.run(),
        Command::Status(node) => node.run(status::show),
        Command::Tenant(group) => group.run(tenant::Command::run),
        Command::Key(group) => group.run(key::Command::run),
        Command::Block(group) => group.run(block::Command::run),
        Command::User(group) => group.run(access::UserCommand::run),
        Command::Revocation(group) => group.run(revocation::Command::run),
        Command::Connection(group) => group.run(access::ConnectionCommand::run),
        Command::Audit(group) => group.command.run(&group.node),
        Command::Explain(args) => args.run(),
        Command::AdminToken(config) => print_admin_token(&config),
        Command::Schema => output::write(include_str!("../../doorward.schema.json")),
        Command::Completions { shell } => print_completions(shell),
    };
    result.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

impl<C: Subcommand> Group<C> {
    fn run(self, run: impl AsyncFnOnce(C, &Client) -> Result) -> Result {
        self.node.run(async |client| run(self.command, client).await)
    }
}

impl ConfigArgs {
    fn builder(&self) -> ConfigBuilder {
        let builder = Config::builder().environment();
        let builder = self.config.iter().fold(builder, ConfigBuilder::file);
        let builder = self.env_file.iter().fold(builder, ConfigBuilder::env_file);
        self.data_dir.iter().fold(builder, |builder, dir| builder.var("DOORWARD_DATA_DIR", dir))
    }
}

/// Generates the token if `serve` has yet to, so that it can be fetched before the first start.
fn print_admin_token(config: &ConfigArgs) -> Result {
    let settings = config.builder().build()?.0;
    let given = settings.secrets.admin_token.as_ref();
    output::write(format!("{}\n", DataDir::of(&settings)?.secret("admin-token", given)?.expose()))
}

fn print_completions(shell: Shell) -> Result {
    // The generator panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "doorward", &mut script);
    output::write(script)
}

/// Parses a flag such as `15m` or `30d`.
fn duration(text: &str) -> Result<Duration, String> {
    humantime::parse_duration(text)
        .ok()
        .filter(|span| span.subsec_nanos() == 0 && u32::try_from(span.as_secs()).is_ok())
        .ok_or_else(|| "write whole seconds or more, such as 90s, 15m, 12h or 30d".into())
}

/// For a span that [`duration`] accepted, which always fits.
fn seconds(span: Duration) -> u32 {
    u32::try_from(span.as_secs()).unwrap_or(u32::MAX)
}
