//! The command line.

mod serve;

use std::{path::PathBuf, process::ExitCode};

use clap::{Args, Parser, Subcommand};

use crate::{Config, ConfigBuilder};

/// An authentication gateway for HTTP, WebSocket and MCP traffic.
#[derive(Parser)]
#[command(name = "doorward", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run the gateway
    Serve(serve::ServeArgs),
}

/// Where the settings come from. Flags beat the environment, which beats the file.
#[derive(Args)]
struct ConfigArgs {
    /// The settings file [default: doorward.toml, if present]
    #[arg(long, value_name = "FILE", env = "DOORWARD_CONFIG")]
    config: Option<PathBuf>,
    /// Where generated secrets, the audit spool and the private Postgres are kept
    #[arg(long, value_name = "DIR")]
    data_dir: Option<String>,
}

/// Runs the `doorward` command.
pub fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Serve(args) => serve::run(&args),
    };
    result.map_or_else(
        |error| {
            eprintln!("doorward: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

impl ConfigArgs {
    fn builder(&self) -> ConfigBuilder {
        let builder = Config::builder().environment();
        let builder = self.config.iter().fold(builder, ConfigBuilder::file);
        self.data_dir.iter().fold(builder, |builder, dir| builder.var("DOORWARD_DATA_DIR", dir))
    }
}
