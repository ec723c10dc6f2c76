//! Asking for what no flag gave. Without a terminal, the defaults apply.

use std::{
    fmt::Display,
    io::{IsTerminal, Write, stderr, stdin},
    str::FromStr,
};

use clap::ValueEnum;

use crate::cli::{Exit, Result, output};

pub(super) struct Questions {
    has_terminal: bool,
}

impl Questions {
    pub(super) fn new() -> Self {
        Self { has_terminal: stdin().is_terminal() }
    }

    pub(super) fn choice<T: ValueEnum + PartialEq>(
        &self,
        given: Option<T>,
        question: &str,
        default: T,
    ) -> Result<T> {
        if given.is_some() || !self.has_terminal {
            return Ok(given.unwrap_or(default));
        }
        output::remark(question);
        let options = T::value_variants();
        for (index, option) in options.iter().filter_map(T::to_possible_value).enumerate() {
            let help = option.get_help().map(ToString::to_string).unwrap_or_default();
            output::remark(format!("  {}. {help}", index + 1));
        }
        let number = options.iter().position(|option| *option == default).unwrap_or(0) + 1;
        repeat_until_valid("Number", Some(&number.to_string()), |answer| {
            let by_number =
                answer.parse::<usize>().ok().and_then(|it| options.get(it.checked_sub(1)?));
            let chosen = by_number.cloned().or(T::from_str(answer, true).ok());
            chosen.ok_or(format!("type a number from 1 to {}", options.len()))
        })
    }

    pub(super) fn text<T: FromStr<Err: Display>>(
        &self,
        given: Option<T>,
        question: &str,
        flag: &str,
        default: Option<&str>,
    ) -> Result<T> {
        let parse = |answer: &str| answer.parse().map_err(|why: T::Err| why.to_string());
        match (given, default) {
            (Some(value), _) => Ok(value),
            _ if self.has_terminal => repeat_until_valid(question, default, parse),
            (None, Some(default)) => parse(default).map_err(|why| Exit::Failed.because(why)),
            (None, None) => Err(Exit::Usage.because(format!("{question} Give it with {flag}"))),
        }
    }
}

fn repeat_until_valid<T>(
    prompt: &str,
    default: Option<&str>,
    parse: impl Fn(&str) -> Result<T, String>,
) -> Result<T> {
    loop {
        let shown = default.map(|default| format!(" [{default}]")).unwrap_or_default();
        let _ = write!(stderr(), "{prompt}{shown} ");
        let mut line = String::new();
        if stdin().read_line(&mut line).unwrap_or(0) == 0 {
            return Err(Exit::Failed.because("no answer was given, so nothing was written"));
        }
        let Some(answer) = Some(line.trim()).filter(|it| !it.is_empty()).or(default) else {
            continue;
        };
        match parse(answer) {
            Ok(value) => return Ok(value),
            Err(why) => output::remark(format!("That will not work: {why}.")),
        }
    }
}
