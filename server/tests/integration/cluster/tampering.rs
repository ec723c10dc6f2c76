//! What somebody who can write to Postgres, but has no `SECRET_KEY`, cannot hide.

use super::*;

/// A node with five batches of one row each, and those rows' ids.
async fn with_log() -> (Node, Vec<i64>) {
    let node = Node::start("").await;
    for _ in 0..5 {
        node.tenant(json!({ "name": "Example" })).await;
    }
    assert_intact(&node).await;
    let ids = node.audit("").await.iter().map(|row| row["id"].as_i64().unwrap()).collect();
    (node, ids)
}

/// The kind, batch and row of each finding after `sql`.
async fn findings_after(node: &Node, sql: &str) -> Value {
    node.database().execute(&format!("SET search_path = doorward; {sql}"));
    let report = verify(node).await;
    let findings = report["findings"].as_array().unwrap();
    assert_eq!(report["intact"], findings.is_empty());
    findings.iter().map(|it| json!([it["kind"], it["batch"], it["row_id"]])).collect()
}

#[actix_web::test]
async fn edited_deleted_and_inserted_rows_are_each_located() {
    let (node, ids) = with_log().await;
    let (edited, deleted, planted) = (ids[1], ids[3], ids[4] + 1);
    let sql = format!(
        "UPDATE audit_events SET ip = '192.0.2.1' WHERE id = {edited};
         DELETE FROM audit_events WHERE id = {deleted};
         INSERT INTO audit_events (id, at, event, node, count) VALUES ({planted}, now(), 'x', 'x', 1)"
    );
    let expected = json!([
        ["row_edited", 2, edited],
        ["row_deleted", 4, deleted],
        ["row_inserted", null, planted]
    ]);
    assert_eq!(findings_after(&node, &sql).await, expected);

    // The planted row has taken the next id, which neither stops the log nor gets it sealed.
    node.tenant(json!({ "name": "Later" })).await;
    assert_eq!(findings_after(&node, "").await, expected);
}

#[actix_web::test]
async fn a_time_that_no_clock_can_show_is_located_like_any_other_edit() {
    let (node, ids) = with_log().await;
    let sql = format!("UPDATE audit_events SET at = 'infinity' WHERE id = {}", ids[2]);
    assert_eq!(findings_after(&node, &sql).await, json!([["row_edited", 3, ids[2]]]));
}

#[actix_web::test]
async fn a_deleted_batch_and_a_cut_tail_are_located() {
    let (node, ids) = with_log().await;
    let delete = |id| {
        format!(
            "DELETE FROM audit_events WHERE id = {id}; DELETE FROM audit_batches WHERE first_id = {id}"
        )
    };
    assert_eq!(findings_after(&node, &delete(ids[1])).await, json!([["batch_deleted", 2, null]]));
    assert_eq!(
        findings_after(&node, &delete(ids[4])).await,
        json!([["batch_deleted", 2, null], ["batch_deleted", 5, null]])
    );
}

#[actix_web::test]
async fn moving_the_head_to_hide_a_cut_tail_shows_even_after_more_is_written() {
    let (node, ids) = with_log().await;
    let sql = format!(
        "DELETE FROM audit_events WHERE id = {}; DELETE FROM audit_batches WHERE seq = 5;
         UPDATE audit_chain SET head_seq = 4, head_seal = (SELECT seal FROM audit_batches WHERE seq = 4)",
        ids[4]
    );
    assert_eq!(findings_after(&node, &sql).await, json!([["head_moved", null, null]]));

    node.tenant(json!({ "name": "Later" })).await;
    assert_eq!(findings_after(&node, "").await, json!([["batch_deleted", 5, null]]));
}

#[actix_web::test]
async fn no_choice_of_ends_gets_a_cut_signed_over() {
    let seal = |seq: u32| format!("(SELECT seal FROM audit_batches WHERE seq = {seq})");
    for (ends, cut) in [
        (format!("head_seq = 3, head_seal = {}", seal(4)), 5),
        (format!("head_seq = 4, start_seq = 1, start_seal = {}", seal(1)), 1),
    ] {
        let (node, ids) = with_log().await;
        let id = ids[cut - 1];
        let sql = format!(
            "UPDATE audit_chain SET {ends};
             DELETE FROM audit_events WHERE id = {id}; DELETE FROM audit_batches WHERE seq = {cut}"
        );
        findings_after(&node, &sql).await;
        node.tenant(json!({ "name": "Later" })).await;
        assert_eq!(findings_after(&node, "").await[0][0], "batch_edited", "{ends}");
    }
}

#[actix_web::test]
async fn a_rollback_to_an_earlier_copy_shows_against_a_head_that_was_kept_elsewhere() {
    let (node, ids) = with_log().await;
    let earlier = verify(&node).await["head"].clone();
    node.database().execute("CREATE TABLE public.copy AS TABLE doorward.audit_chain");
    node.tenant(json!({ "name": "To be hidden" })).await;
    let later = verify(&node).await["head"].clone();

    let sql = format!(
        "DELETE FROM audit_events WHERE id > {}; DELETE FROM audit_batches WHERE seq > 5;
         DELETE FROM audit_chain; INSERT INTO audit_chain TABLE public.copy",
        ids[4]
    );
    assert_eq!(findings_after(&node, &sql).await, json!([]));
    node.tenant(json!({ "name": "Takes its number" })).await;

    let against = async |head: Value| {
        node.admin("POST", "/audit/verify").json(json!({ "expect": head })).await.expect(200)
    };
    assert_eq!(against(earlier).await["intact"], true);
    let finding = &against(later).await["findings"][0];
    assert_eq!((&finding["kind"], &finding["batch"]), (&json!("head_moved"), &json!(6)));
}
