version: 2

models:
  - name: btests__transaction_scores
    description: >
      One row per card transaction, with how well it fits the behaviour patterns of its account's past.
      docs/cards.md gives the method.
    config: &contract
      contract: {enforced: "{{ (target.type in ('duckdb', 'postgres', 'spark')) | as_bool }}"}
      on_schema_change: append_new_columns
    columns:
      - name: transaction_id
        data_type: string
        description: The key. Without ids in the input it is account/day/number in the day.
        data_tests: [unique, not_null]
      - name: account_id
        data_type: string
        description: The card or account.
        data_tests: [not_null]
      - name: transaction_number
        data_type: bigint
        description: The position in the account's history, from 1.
      - name: occurred_at
        data_type: timestamp
        description: When it happened; in UTC if the input has a zone.
      - name: amount
        data_type: decimal(18, 4)
        description: The amount, negative for a refund.
      - name: description
        data_type: string
        description: The description, trimmed.
      - name: place
        data_type: string
        description: The place, trimmed and in lower case.
      - name: is_fraud
        data_type: boolean
        description: The input's label, or null. A known fraud is scored, but is in no other transaction's past.
      - name: status
        data_type: string
        description: "`scored`, or `too_little_history` with fewer than event_block + 1 past transactions."
        data_tests:
          - accepted_values:
              arguments:
                values: [scored, too_little_history]
      - name: reliability
        data_type: &double "{{ 'double precision' if target.type == 'postgres' else 'double' }}"
        description: >
          From 0 (unlike the past) to 1: the mean of the lowest and highest cosine similarity to the account's past
          patterns. It is not a probability. Null when not scored.
      - name: is_suspicious
        data_type: boolean
        description: Whether the reliability is at or below the threshold. False when not scored.
        data_tests: [not_null]
      - name: reason
        data_type: string
        description: The score, or the lack of one, in plain words.
        data_tests: [not_null]
      - name: past_transactions
        data_type: bigint
        description: The account's earlier transactions, without known frauds.
      - name: is_new_place
        data_type: boolean
        description: Whether none of those was made in this place.
      - name: avg_amount_change
        data_type: *double
        description: The mean absolute change of amount over the block that this transaction ends.
      - name: avg_days_between
        data_type: *double
        description: The mean gap in calendar days over that block.
      - name: avg_description_similarity
        data_type: *double
        description: The mean similarity of consecutive descriptions over that block, from 0 to 1.
      - name: event_block
        data_type: integer
        description: The number of variations in a pattern, the paper's eb.
      - name: levels
        data_type: integer
        description: The number of discretisation levels, the paper's d.
      - name: threshold
        data_type: *double
        description: The highest suspicious reliability; `btests_card_threshold`, else tuned, else the default.
      - name: tuning_number
        data_type: integer
        description: The tuning in btests__card_tuning that supplied whatever was not set. Null when untuned.

  - name: btests__card_tuning
    description: >
      One row per tuning of card patterns and candidate: how well it ranked the known frauds, and on which data.
      Empty until there has been a tuning. A candidate that scored no fraud has no row.
    config: *contract
    columns:
      - name: tuning_number
        data_type: integer
        description: The tuning, from 1. With event_block and levels, the key.
      - name: tuned_at
        data_type: timestamp
        description: When it ran, in UTC.
      - name: event_block
        data_type: integer
        description: The candidate's eb.
      - name: levels
        data_type: integer
        description: The candidate's d.
      - name: candidate_rank
        data_type: integer
        description: 1 for the highest average precision; ties go to the shorter block, then to fewer levels.
      - name: average_precision
        data_type: *double
        description: Over all labelled transactions, least reliable first, with the unscored ones tied in last place.
      - name: threshold
        data_type: *double
        description: The reliability at or below which flagging gave the best F1.
      - name: suspicious_transactions
        data_type: bigint
        description: The labelled transactions at or below that threshold.
      - name: suspicious_frauds
        data_type: bigint
        description: The frauds among them.
      - name: scored_transactions
        data_type: bigint
        description: The labelled transactions with enough history for this candidate.
      - name: labelled_transactions
        data_type: bigint
        description: The transactions whose is_fraud was true or false at the time.
      - name: frauds
        data_type: bigint
        description: Those of them that were frauds.
      - name: first_occurred_at
        data_type: timestamp
        description: The time of the first labelled transaction.
      - name: last_occurred_at
        data_type: timestamp
        description: The time of the last one.
      - name: is_in_use
        data_type: boolean
        description: Whether this candidate scores btests__transaction_scores now.
      - name: first_level
        data_type: integer
        description: Where levels started. 1, or 0 in a tuning of release 0.1.0, which is never in use.

  - name: store_btests__card_tunings
    description: The kept rows of btests__card_tuning. Rows are only added, and a full refresh leaves them.

  - name: int_btests__card_variations
    description: >
      One row per transaction, mapped, typed and checked, with its three variations from the account's last one that is
      no known fraud.
