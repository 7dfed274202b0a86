version: 2

models:
  - name: btests__set_aside
    description: >
      One row per application that is left out for its date. Ratings, commitments, events, card transactions and
      investigations are listed in the same columns. A row returns by itself once its date is corrected.
    config:
      contract: {enforced: "{{ (target.type in ('duckdb', 'postgres', 'spark')) | as_bool }}"}
      on_schema_change: append_new_columns
    data_tests:
      - btests.unique_key:
          name: btests__set_aside_key
          arguments: {columns: [input_name, row_position]}
    columns:
      - name: input_name
        data_type: string
        description: applications, ratings, commitments, events, transactions or investigations.
      - name: row_position
        data_type: integer
        description: Numbers an input's rows here, as they need have no id.
      - name: application_id
        data_type: string
        description: The row's own id, if it has one.
      - name: partner_id
        data_type: string
        description: Its partner, entity or account.
      - name: applied_on
        data_type: date
        description: Its day.
      - name: reason
        data_type: string
        description: in the future, far before the other rows, far after the other rows, or after btests_as_of.
      - name: is_implausible
        data_type: boolean
        description: False for a row that only waits for btests_as_of to reach its day.
