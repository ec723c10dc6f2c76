//! One throwaway Postgres for the whole run, and a database in it for each test.

use std::{
    net::{SocketAddr, TcpListener},
    os::unix::process::CommandExt,
    path::PathBuf,
    process::{Child, Command, Stdio},
    sync::{Arc, LazyLock},
    time::{Duration, Instant},
};

use diesel::{connection::SimpleConnection, prelude::*, sql_types::Text};
use tokio::{net::TcpStream, sync::watch};

use super::{Value, WAIT_LIMIT};

/// `read` returns when this process ends, however it ends, and then the script cleans up.
const SCRIPT: &str = r#"
    folder=$(mktemp -d) && cd "$folder" || exit
    "$1/initdb" -D data -U test -A trust -E UTF8 --locale=C --no-sync >/dev/null || exit
    "$1/postgres" -D data -p "$2" -h 127.0.0.1 -k '' -F -N 400 >log 2>&1 &
    read -r _
    kill -QUIT $! && wait
    rm -rf "$folder"
"#;

static CLUSTER: LazyLock<(SocketAddr, Child)> = LazyLock::new(|| {
    let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let mut shell = Command::new("sh");
    shell.args(["-c", SCRIPT, "-"]).arg(programs()).arg(address.port().to_string());
    shell
        .current_dir("/")
        .env_remove("TMPDIR")
        .process_group(0)
        .stdin(Stdio::piped())
        .stdout(Stdio::null());
    if rustix::process::geteuid().is_root() {
        shell.uid(65534).gid(65534);
    }
    let mut shell = shell.spawn().unwrap();
    let deadline = Instant::now() + WAIT_LIMIT;
    while let Err(error) = PgConnection::establish(&url(address, "postgres")) {
        assert!(
            Instant::now() < deadline && shell.try_wait().unwrap().is_none(),
            "Postgres did not start: {error}"
        );
        std::thread::sleep(Duration::from_millis(50));
    }
    (address, shell)
});

/// An empty database for one test.
#[derive(Clone)]
pub struct Database(Arc<Name>);

struct Name(String);

/// A TCP proxy to a database, which a test can cut.
pub struct Link {
    pub url: String,
    is_cut: watch::Sender<bool>,
}

impl Database {
    pub fn new() -> Self {
        let name = format!("test_{}", uuid::Uuid::new_v4().simple());
        maintenance().batch_execute(&format!("CREATE DATABASE {name}")).unwrap();
        Self(Arc::new(Name(name)))
    }

    pub fn url(&self) -> String {
        url(CLUSTER.0, &self.0.0)
    }

    pub fn execute(&self, sql: &str) {
        PgConnection::establish(&self.url()).unwrap().batch_execute(sql).unwrap();
    }

    /// The rows of a query, as JSON objects.
    pub fn rows(&self, sql: &str) -> Vec<Value> {
        #[derive(QueryableByName)]
        struct Row(#[diesel(sql_type = Text, column_name = json)] String);

        let query =
            diesel::sql_query(format!("SELECT to_json(rows)::text AS json FROM ({sql}) AS rows"));
        let rows: Vec<Row> =
            query.load(&mut PgConnection::establish(&self.url()).unwrap()).unwrap();
        rows.iter().map(|row| serde_json::from_str(&row.0).unwrap()).collect()
    }

    /// As SQL that [`execute`](Self::execute) takes.
    pub fn dump(&self) -> String {
        // Where `initdb` on PATH is a link, the matching `pg_dump` is beside its target.
        let initdb = programs().join("initdb").canonicalize().unwrap();
        let mut pg_dump = Command::new(initdb.with_file_name("pg_dump"));
        let output = pg_dump.args(["--inserts", "--no-owner", &self.url()]).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let sql = String::from_utf8(output.stdout).unwrap();
        let is_sql = |line: &&str| !line.is_empty() && !line.starts_with(['\\', '-']);
        sql.lines().filter(is_sql).map(|line| format!("{line}\n")).collect()
    }

    /// The proxy runs on its own thread, because starting a node blocks the test's thread.
    pub fn link(&self) -> Link {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let (url, (is_cut, state)) =
            (url(listener.local_addr().unwrap(), &self.0.0), watch::channel(false));
        std::thread::spawn(move || actix_web::rt::System::new().block_on(relay(listener, state)));
        Link { url, is_cut }
    }
}

impl Drop for Name {
    fn drop(&mut self) {
        let _ = maintenance().batch_execute(&format!("DROP DATABASE {} WITH (FORCE)", self.0));
    }
}

impl Link {
    /// Ends all connections, and refuses new ones.
    pub fn cut(&self) {
        self.is_cut.send_replace(true);
    }

    pub fn restore(&self) {
        self.is_cut.send_replace(false);
    }
}

async fn relay(listener: TcpListener, mut is_cut: watch::Receiver<bool>) {
    listener.set_nonblocking(true).unwrap();
    let listener = tokio::net::TcpListener::from_std(listener).unwrap();
    loop {
        let mut watched = is_cut.clone();
        let mut client = tokio::select! {
            accepted = listener.accept() => accepted.unwrap().0,
            Err(_) = is_cut.wait_for(|_| false) => return,
        };
        tokio::spawn(async move {
            let carry = async {
                let mut server = TcpStream::connect(CLUSTER.0).await?;
                client.set_nodelay(true).and(server.set_nodelay(true))?;
                tokio::io::copy_bidirectional(&mut client, &mut server).await
            };
            tokio::select! {
                biased;
                _ = watched.wait_for(|is_cut| *is_cut) => {}
                _ = carry => {}
            }
        });
    }
}

fn maintenance() -> PgConnection {
    PgConnection::establish(&url(CLUSTER.0, "postgres")).unwrap()
}

fn url(address: SocketAddr, database: &str) -> String {
    format!("postgres://test@{address}/{database}")
}

fn programs() -> PathBuf {
    let on_path: Vec<_> = std::env::split_paths(&std::env::var_os("PATH").unwrap()).collect();
    let debian = std::fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    let mut folders = on_path.into_iter().chain(debian.map(|version| version.path().join("bin")));
    folders
        .find(|bin| bin.join("initdb").is_file())
        .expect("the tests need Postgres's initdb on PATH")
}
