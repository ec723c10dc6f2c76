//! The commands, flags and flag values of the binary, from its `--help`.

use super::Surface;
use crate::support::*;

/// `--help` does not show aliases, so each is tried.
const ALIASES: [&str; 10] = [
    "audit export --since=1h",
    "audit export --until=1h",
    "audit list --since=1h",
    "audit list --until=1h",
    "audit tail --since=1h",
    "audit tail --until=1h",
    "block create",
    "block remove",
    "key create --scopes=read",
    "key import --dry-run",
];

pub fn add(surface: &mut Surface, node: &Node) {
    add_command(surface, node, "");
    for alias in ALIASES.into_iter().filter(|alias| help(node, alias).is_some()) {
        surface.insert(format!("command {}", alias.split('=').next().unwrap()));
    }
}

/// `None` if the binary does not accept these arguments.
fn help(node: &Node, args: &str) -> Option<String> {
    let output = node.command().args(args.split_whitespace()).arg("--help").output().unwrap();
    output.status.success().then(|| String::from_utf8(output.stdout).unwrap())
}

fn add_command(surface: &mut Surface, node: &Node, command: &str) {
    let help = help(node, command).unwrap();
    for entry in section(&help, "Commands").iter().filter(|entry| !entry.starts_with("help ")) {
        let subcommand = format!("{command} {}", entry.split(' ').next().unwrap());
        surface.insert(format!("command{subcommand}"));
        add_command(surface, node, &subcommand);
    }
    for (position, entry) in (1..).zip(section(&help, "Arguments")) {
        add_argument(surface, &format!("command{command} <argument {position}>"), &entry);
    }
    for entry in section(&help, "Options") {
        for flag in entry.split(' ').take_while(|word| word.starts_with('-')) {
            let flag = flag.trim_end_matches([',', '.']);
            add_argument(surface, &format!("command{command} {flag}"), &entry);
        }
    }
}

fn add_argument(surface: &mut Surface, name: &str, entry: &str) {
    surface.insert(name.into());
    if let Some((_, values)) = entry.split_once("[possible values: ") {
        let values = values.split(']').next().unwrap().split(", ");
        surface.extend(values.map(|value| format!("{name} = {value}")));
    }
}

/// The entries under one heading of a help text, each joined into one line.
fn section(help: &str, heading: &str) -> Vec<String> {
    let body = help.split_once(&format!("\n{heading}:\n")).map_or("", |(_, rest)| rest);
    let mut entries: Vec<String> = Vec::new();
    for line in body.lines().take_while(|line| line.is_empty() || line.starts_with(' ')) {
        let words = line.split_whitespace().collect::<Vec<_>>().join(" ");
        // An entry is indented by two spaces, or by six if it is a flag with no short form.
        let indent = line.len() - line.trim_start().len();
        match entries.last_mut() {
            Some(entry) if indent != 2 && indent != 6 => *entry += &format!(" {words}"),
            _ => entries.push(words),
        }
    }
    entries
}
