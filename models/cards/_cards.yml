version: 2

models:
  - name: btests__transaction_scores
    description: >
      One row per card transaction, with how well it fits the behaviour patterns of its account's past.
      docs/cards.md gives the method.
    columns:
      - name: transaction_id
        description: The key. Without ids in the input it is account/day/number in the day.
        data_tests: [unique, not_null]
      - name: account_id
        description: The card or account.
        data_tests: [not_null]
      - name: transaction_number
        description: The position in the account's history, from 1.
      - name: occurred_at
        description: When it happened; in UTC if the input has a zone.
      - name: amount
        description: The amount, negative for a refund.
      - name: description
        description: The description, trimmed.
      - name: place
        description: The place, trimmed and in lower case.
      - name: is_fraud
        description: The input's label, or null. A known fraud is scored, but is in no other transaction's past.
      - name: status
        description: "`scored`, or `too_little_history` with fewer than event_block + 1 past transactions."
        data_tests:
          - accepted_values:
              arguments:
                values: [scored, too_little_history]
      - name: reliability
        description: >
          From 0 (unlike the past) to 1: the mean of the lowest and highest cosine similarity to the account's past
          patterns. It is not a probability. Null when not scored.
      - name: is_suspicious
        description: Whether the reliability is at or below the threshold. False when not scored.
        data_tests: [not_null]
      - name: reason
        description: The score, or the lack of one, in plain words.
        data_tests: [not_null]
      - name: past_transactions
        description: The account's earlier transactions, without known frauds.
      - name: is_new_place
        description: Whether none of those was made in this place.
      - name: avg_amount_change
        description: The mean absolute change of amount over the block that this transaction ends.
      - name: avg_days_between
        description: The mean gap in calendar days over that block.
      - name: avg_description_similarity
        description: The mean similarity of consecutive descriptions over that block, from 0 to 1.
      - name: event_block
        description: The number of variations in a pattern, the paper's eb.
      - name: levels
        description: The number of discretisation levels, the paper's d.
      - name: threshold
        description: The highest suspicious reliability; `btests_card_threshold`, else tuned, else the default.
      - name: tuning_number
        description: The tuning in btests__card_tuning that supplied whatever was not set. Null when untuned.

  - name: btests__card_tuning
    description: >
      One row per tuning of card patterns and candidate: how well it ranked the known frauds, and on which data.
      Empty until there has been a tuning. A candidate that scored no fraud has no row.
    columns:
      - name: tuning_number
        description: The tuning, from 1. With event_block and levels, the key.
      - name: tuned_at
        description: When it ran, in UTC.
      - name: event_block
        description: The candidate's eb.
      - name: levels
        description: The candidate's d.
      - name: candidate_rank
        description: 1 for the highest average precision; ties go to the shorter block, then to fewer levels.
      - name: average_precision
        description: Over all labelled transactions, least reliable first, with the unscored ones tied in last place.
      - name: threshold
        description: The reliability at or below which flagging gave the best F1.
      - name: suspicious_transactions
        description: The labelled transactions at or below that threshold.
      - name: suspicious_frauds
        description: The frauds among them.
      - name: scored_transactions
        description: The labelled transactions with enough history for this candidate.
      - name: labelled_transactions
        description: The transactions whose is_fraud was true or false at the time.
      - name: frauds
        description: Those of them that were frauds.
      - name: first_occurred_at
        description: The time of the first labelled transaction.
      - name: last_occurred_at
        description: The time of the last one.
      - name: is_in_use
        description: Whether this candidate scores btests__transaction_scores now.

  - name: store_btests__card_tunings
    description: The kept rows of btests__card_tuning. Rows are only added, and a full refresh leaves them.

  - name: stg_btests__transactions
    description: One row per transaction of the input, mapped, checked and typed.

  - name: int_btests__card_variations
    description: One row per transaction, with its three variations from the account's last one that is no known fraud.
