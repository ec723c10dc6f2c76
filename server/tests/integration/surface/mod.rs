//! Nothing that a release offered has gone: routes, fields, flags, settings, metrics and codes.
//!
//! The test describes this build as lines of text. `server/tests/surface` holds those lines for each
//! release, and every one of them must still be true.

mod builtin;
mod commands;
mod schemas;
mod variables;

use std::{collections::BTreeSet, fs, io::Write};

use crate::{source, source::in_repository, support::*};

type Surface = BTreeSet<String>;

async fn current_surface() -> Surface {
    let node = Node::start("").await;
    let mut surface = Surface::new();
    schemas::add_admin_api(&mut surface, &node).await;
    schemas::add_settings(&mut surface);
    commands::add(&mut surface, &node);
    builtin::add(&mut surface).await;
    variables::add(&mut surface).await;
    for (status, code) in source::error_codes() {
        surface.insert(format!("error {code}"));
        if status.parse::<u16>().is_ok() {
            surface.insert(format!("error {code} {status}"));
        }
    }
    surface
}

#[actix_web::test]
async fn this_version_offers_all_that_each_release_did() {
    let (surface, folder) = (current_surface().await, in_repository("server/tests/surface"));
    if std::env::var_os("KEEP_RELEASE").is_some() {
        let path = folder.join(concat!(env!("CARGO_PKG_VERSION"), ".txt"));
        let mut file = fs::File::create_new(path).expect("this version's list exists already");
        surface.iter().for_each(|line| writeln!(file, "{line}").unwrap());
    }

    let lists: Vec<_> = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect();
    assert!(!lists.is_empty());
    for path in lists {
        let released = fs::read_to_string(&path).unwrap();
        assert!(!released.is_empty(), "{} is empty", path.display());
        let gone: Vec<_> = released.lines().filter(|line| !surface.contains(*line)).collect();
        assert!(gone.is_empty(), "gone since {}:\n{}", path.display(), gone.join("\n"));
    }
}
