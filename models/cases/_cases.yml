version: 2

models:
  - name: btests__cases
    description: >
      The investigators' queue: one row per entity with an open case, ranked by expected risk. The pass-through
      columns follow; where one is named like the last four here, ours gets the prefix `btests_`. See docs/cases.md.
    columns:
      - name: case_rank
        description: >
          The place in the queue, from 1. Alarms come first; then the order is by expected risk (unknown last), by
          confidence, by the count of evidence and by id.
        data_tests: [unique, not_null]
      - name: entity_id
        description: >
          The partner or rated entity, or with a prefix one of a further level or a card account: employee:E17,
          card:107. Equal ids in different inputs are one entity.
        data_tests: [unique, not_null]
      - name: is_alarm
        description: True if the expected risk exceeds btests_investigation_cost, or is unknown.
      - name: expected_risk
        description: The result of the macro `expected_risk`, in the currency of `amount`; null with no estimated cost.
      - name: fraud_confidence
        description: The probability that it is cheating now, by the watchlist, a scenario or a card; null with none.
      - name: di_confidence
        description: That probability by its ratings, faded with the age of the conduct; null with no recent rating.
      - name: estimated_cost
        description: >
          What it lent in the last btests_saving_horizon_days days, plus its suspicious card transactions. With
          neither known, btests_case_default_cost, or null.
      - name: summary
        description: The leading evidence of each kind in plain words, strongest first, and how much more there is.
      - name: evidence_kinds
        description: The kinds of evidence, separated by commas.
      - name: evidence_count
        description: Its rows in btests__case_evidence.
      - name: first_evidence_on
        description: The date of its earliest evidence.
      - name: last_evidence_on
        description: The date of its latest evidence.
      - name: last_verdict
        description: The verdict of its last closed investigation, if it had one.
      - name: last_closed_on
        description: The day on which that investigation closed.
      - name: as_of
        description: The last day of the data that the case rests on.
      - name: partner_id
        description: The same id, if the entity is a partner with applications in the last year; else null.
      - name: entity_level
        description: partner, a name in btests_levels, or account for a card's.
      - name: status
        description: in_progress while it has an open investigation; else new.
      - name: owner
        description: Who has that investigation.
      - name: first_queued_on
        description: The data's last day when the case first entered the queue.
      - name: ring_id
        description: The same for partners whose odd habits are one inventor's, such as ring:D017. Null for the rest.

  - name: int_btests__rings
    description: One row per partner with grounds for a case that shares its odd habits with another such, and its ring.

  - name: btests__case_evidence
    description: One row per open case and piece of evidence.
    config: &contract
      contract: {enforced: "{{ (target.type in ('duckdb', 'postgres', 'spark')) | as_bool }}"}
      on_schema_change: append_new_columns
    columns:
      - name: evidence_id
        data_type: string
        description: The key. It stays the same across builds.
        data_tests: [unique]
      - name: entity_id
        data_type: string
        description: The case.
      - name: evidence_rank
        data_type: integer
        description: The order of reading within the case, from 1. New evidence comes first, then the more confident, then the later; of equals, a rule's alert last.
      - name: kind
        data_type: string
        description: >
          One of `trigger`, `score`, `profile`, `trust`, `scenario`, `card`, `level`, `data_fault` and `investigation`.
      - name: description
        data_type: string
        description: The evidence in plain words.
      - name: confidence
        data_type: &double "{{ 'double precision' if target.type == 'postgres' else 'double' }}"
        description: The probability that the entity is cheating now, by this kind of evidence.
      - name: occurred_on
        data_type: date
        description: Its date; for a profile or trust, that of the latest application or rating.
      - name: is_new
        data_type: boolean
        description: False if the entity's last closed investigation could have seen it.
      - name: source_id
        data_type: string
        description: >
          Its row at the source: the alert_id of an alert, the partner_id of a profile, the rating_number of a rating,
          the name of a scenario, the transaction_id (else transaction_number) of a card transaction, a fault in the
          data, or the entity that a `level` names.
      - name: applied_from
        data_type: date
        description: >
          The first day of the applications behind it: an alert's window, the current profile, or the month of loans
          that trust blames. Null for other evidence.
      - name: applied_until
        data_type: date
        description: The last day of those applications.
      - name: amount
        data_type: decimal(28, 6)
        description: The amount of a card transaction; null for other kinds.

  - name: btests__case_applications
    description: One row per open case and application in the days of its evidence, with how likely it is to be invented.
    config: *contract
    data_tests:
      - btests.always_true:
          name: btests__case_applications_have_evidence
          arguments: {condition: entity_id is not null and evidence_count >= 1 and suspicion between 0 and 1}
    columns:
      - name: entity_id
        data_type: string
        description: The case.
      - name: application_id
        data_type: string
        description: The id in your own table, if btests_applications_columns maps one.
      - name: applied_on
        data_type: date
        description: The day of the application. Compare it with an evidence's applied_from and applied_until to narrow down.
      - name: amount
        data_type: decimal(18, 4)
        description: The amount issued.
      - name: defaulted
        data_type: boolean
        description: The outcome, as your table has it today; null if unknown.
      - name: evidence_count
        data_type: integer
        description: How many pieces of the case's evidence cover this day.
      - name: suspicion
        data_type: *double
        description: From 0 to 1, how likely it is to be invented if the case is a fraud. It orders the calls, and is no proof.
      - name: reason
        data_type: string
        description: Up to three overfilled groups that it is in, or "Nothing unusual".
      - name: handled_by
        data_type: string
        description: Its partner and its entities of the further levels, separated by commas.

  - name: btests__application_flags
    description: >
      One row per application and bureau, identity or concentration rule that fired on it, by the active run's
      predictors. A view over all applications, so filter it. Its key is application_id, predictor and rule.
    config: *contract
    columns:
      - name: application_id
        data_type: string
        description: The id in your own table, if btests_applications_columns maps one.
      - name: partner_id
        data_type: string
        description: Its partner.
      - name: applied_on
        data_type: date
        description: The day of the application.
      - name: predictor
        data_type: string
        description: The concentration predictor.
      - name: rule
        data_type: string
        description: The identity rule; else the flag's parameters, or with none the predictor's name.
      - name: known_on
        data_type: date
        description: The day from which the flag counts.

  - name: btests__entity_links
    description: >
      One row per two entities of one level, either way round, and what they have shared in the last 365 days. It reads
      the columns of the bureau_hits preset, and holds none of their values.
    config: *contract
    data_tests:
      - btests.unique_key:
          name: btests__entity_links_are_unique
          arguments: {columns: [entity_id, other_entity_id, link]}
    columns:
      - name: entity_id
        data_type: string
        description: The entity.
      - name: other_entity_id
        data_type: string
        description: The one that it shares with.
      - name: link
        data_type: string
        description: phone or applicant.
      - name: applications
        data_type: integer
        description: The entity's applications with a phone or an applicant that the other has too.
      - name: shared_values
        data_type: integer
        description: How many phones or applicants those are.
      - name: last_applied_on
        data_type: date
        description: The day of the last of those applications.

  - name: store_btests__queue_days
    description: One row per case and day on which it was in the queue, with the day it first was. Rows are only added.

  - name: int_btests__alert_evidence
    description: One row per recent alert of the active run.
  - name: int_btests__excuses
    description: One row per recent alert of a rule that an accident or a drift in its own window explains.
  - name: int_btests__evidence
    description: One row per lead, an entity with grounds for a case, and thing that is known against it, however weak.
  - name: int_btests__lead_applications
    description: One row per lead and application in the days of its evidence.
  - name: int_btests__lead_groups
    description: One row per lead and group that the engine counts, with what being in it says of an application.
  - name: int_btests__level_evidence
    description: One row per lead and entity of another level that its story names.
  - name: int_btests__overlaps
    description: One row per lead and entity of another level that had some of its applications.
  - name: int_btests__suspicions
    description: One row per lead and application in the days of its evidence, with how likely it is to be invented.
  - name: int_btests__standings
    description: >
      One row per entity that is or was investigated: its last verdict, any block, and any open investigation.
  - name: int_btests__trust_evidence
    description: >
      One row per entity with a recent rating: the confidence that it means to deceive.
