version: 2

models:
  - name: btests__set_aside
    description: >
      One row per application that is left out for its date. Ratings, commitments, events, card transactions and
      investigations are listed in the same columns. A row returns by itself once its date is corrected.
    data_tests:
      - btests.unique_key:
          name: btests__set_aside_key
          arguments: {columns: [input_name, row_position]}
    columns:
      - name: input_name
        description: applications, ratings, commitments, events, transactions or investigations.
      - name: row_position
        description: Numbers an input's rows here, as they need have no id.
      - name: application_id
        description: The row's own id, if it has one.
      - name: partner_id
        description: Its partner, entity or account.
      - name: applied_on
        description: Its day.
      - name: reason
        description: in the future, far before the other rows, far after the other rows, or after btests_as_of.
      - name: is_implausible
        description: False for a row that only waits for btests_as_of to reach its day.
