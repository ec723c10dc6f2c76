//! Request counts by the minute, hour and day, which the audit log's rollup writes.

use chrono::Utc;
use diesel::{
    prelude::*,
    sql_types::{Int8, Text, Timestamptz},
};
use doorward_api::{Bucket, Range};

use crate::domain::Time;

/// `subject` is empty for the dimension `all`.
pub(crate) fn buckets(
    conn: &mut PgConnection,
    range: Range,
    dimension: &str,
    subject: &str,
) -> QueryResult<Vec<Bucket>> {
    #[derive(QueryableByName)]
    struct Row {
        #[diesel(sql_type = Timestamptz)]
        bucket: Time,
        #[diesel(sql_type = Int8)]
        allowed: i64,
        #[diesel(sql_type = Int8)]
        denied: i64,
    }
    let rows = diesel::sql_query(
        "SELECT bucket, allowed, denied FROM doorward.traffic
         WHERE width = $1 AND dimension = $2 AND subject = $3 AND bucket >= $4",
    )
    .bind::<Text, _>(width(range))
    .bind::<Text, _>(dimension)
    .bind::<Text, _>(subject)
    .bind::<Timestamptz, _>(range.start(Utc::now()))
    .load::<Row>(conn)?;
    let bucket = |row: Row| Bucket {
        start: row.bucket,
        allowed: row.allowed.unsigned_abs(),
        denied: row.denied.unsigned_abs(),
    };
    Ok(rows.into_iter().map(bucket).collect())
}

/// The five subjects with the most requests, and their exact totals. Only subjects that were among
/// the busiest of some bucket are considered, so the cost does not grow with their number.
pub(crate) fn busiest(
    conn: &mut PgConnection,
    range: Range,
    dimension: &str,
) -> QueryResult<Vec<(String, u64)>> {
    #[derive(QueryableByName)]
    struct Row {
        #[diesel(sql_type = Text)]
        subject: String,
        #[diesel(sql_type = Int8)]
        total: i64,
    }
    let rows = diesel::sql_query(
        "WITH candidates AS (
             SELECT subject
             FROM generate_series($3, now(), $4 * interval '1 second') AS starts (start),
                 LATERAL (
                     SELECT subject, allowed + denied AS requests FROM doorward.traffic
                     WHERE width = $1 AND dimension = $2 AND bucket = start
                     ORDER BY magnitude DESC LIMIT 50
                 ) AS leaders
             GROUP BY subject ORDER BY sum(requests) DESC LIMIT 20
         )
         SELECT subject, (
             SELECT sum(allowed + denied)::bigint FROM doorward.traffic
             WHERE width = $1 AND dimension = $2 AND subject = candidates.subject AND bucket >= $3
         ) AS total
         FROM candidates ORDER BY total DESC, subject LIMIT 5",
    )
    .bind::<Text, _>(width(range))
    .bind::<Text, _>(dimension)
    .bind::<Timestamptz, _>(range.start(Utc::now()))
    .bind::<Int8, _>(range.step().num_seconds())
    .load::<Row>(conn)?;
    Ok(rows.into_iter().map(|row| (row.subject, row.total.unsigned_abs())).collect())
}

fn width(range: Range) -> &'static str {
    match range {
        Range::Hour => "minute",
        Range::Day => "hour",
        Range::Month => "day",
    }
}
