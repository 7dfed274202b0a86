version: 2

models:
  - name: btests__cases
    description: >
      The investigators' queue: one row per entity with an open case, ranked by expected risk. The pass-through
      columns follow. See docs/cases.md.
    columns:
      - name: case_rank
        description: >
          The place in the queue, from 1. Alarms come first; then the order is by expected risk (unknown last), by
          confidence, by the count of evidence and by id.
        data_tests: [unique, not_null]
      - name: entity_id
        description: The partner, rated entity or card account. Equal ids in different inputs are one entity.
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
        description: The same id, if the entity has applications in the last year; else null.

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
        description: One of `trigger`, `score`, `profile`, `trust`, `scenario` and `card`.
      - name: description
        data_type: string
        description: The evidence in plain words.
      - name: confidence
        data_type: "{{ 'double precision' if target.type == 'postgres' else 'double' }}"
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
          the name of a scenario, or the transaction_id (else transaction_number) of a card transaction.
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
    description: One row per application that lies in the days of some evidence of an open case.
    config: *contract
    data_tests:
      - btests.always_true:
          name: btests__case_applications_have_evidence
          arguments: {condition: entity_id is not null and evidence_count >= 1}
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

  - name: int_btests__alert_evidence
    description: One row per recent alert of the active run.
  - name: int_btests__card_evidence
    description: One row per recent suspicious card transaction.
  - name: int_btests__evidence
    description: One row per entity with an open case and thing that is known against it, however weak.
  - name: int_btests__exposures
    description: >
      One row per partner with an application in the last year or so: what it has lent lately, and so will lend next.
  - name: int_btests__profile_evidence
    description: One row per partner on the watchlist.
  - name: int_btests__scenario_evidence
    description: One row per entity and scenario in which a recent action has led to a warning.
  - name: int_btests__standings
    description: >
      One row per investigated entity: its last verdict, and whether it is blocked.
  - name: int_btests__trust_evidence
    description: >
      One row per entity with a recent rating: the confidence that it means to deceive.
