version: 2

models:
  - name: btests__trust
    description: >
      One row per entity and rating: what the deceiving-intention predictor (DIP) believed just after that rating,
      from it and the earlier ones alone. Filter on `is_latest` for each entity's present standing.
    config: &contract
      contract: {enforced: "{{ (target.type in ('duckdb', 'postgres', 'spark')) | as_bool }}"}
      on_schema_change: append_new_columns
    data_tests:
      - btests.unique_key:
          name: btests__trust_has_one_row_per_rating
          arguments: {columns: [entity_id, rating_number]}
    columns:
      - name: entity_id
        data_type: string
        description: Who was rated. For ratings from loans, the partner.
        data_tests: [not_null]
      - name: rating_number
        data_type: integer
        description: The rating's place in the entity's sequence, from 1.
      - name: rated_at
        data_type: timestamp
        description: When the rating was given, the commitment was settled, or the month's loans had matured.
      - name: rating
        data_type: &double "{{ 'double precision' if target.type == 'postgres' else 'double' }}"
        description: The satisfaction, from 0 (unacceptable) to 1 (no worse than promised).
      - name: di_confidence
        data_type: *double
        description: The belief that the entity means to deceive, from 0 to 1. It is 1 - trust, or 1 if `is_proven`.
      - name: pattern
        data_type: string
        description: >
          The kind of deceit that the ratings so far resemble: `uncovered` (bad from the start), `trapping` (good,
          then bad) or `illusive` (good and bad in turns). Null unless `di_confidence` is at least 0.7 and at least
          two ratings were below 0.5.
        data_tests:
          - accepted_values:
              arguments:
                values: [uncovered, trapping, illusive]
      - name: is_latest
        data_type: boolean
        description: Whether this is the entity's last rating.
      - name: is_foul
        data_type: boolean
        description: Whether the rating is at or below the foul threshold.
      - name: fouls
        data_type: bigint
        description: The entity's fouls so far.
      - name: supervision_left
        data_type: *double
        description: The ratings with no foul that the entity still needs to leave supervision; 0 if it is not under it.
      - name: construction_factor
        data_type: *double
        description: The weight that the next rating gets if it is above the trust (Wc).
      - name: destruction_factor
        data_type: *double
        description: The weight that the next rating gets if it is not (Wd), before any penalty for that rating.
      - name: rating_source
        data_type: string
        description: "`ratings`, `commitments` or `loans`."
      - name: rating_id
        data_type: string
        description: The given rating's id, the commitment's id, or the loans' month.
      - name: reason
        data_type: string
        description: What a derived rating rests on, in plain words. Null for a given rating.
      - name: is_proven
        data_type: boolean
        description: Whether the entity has broken an intention-testifying term beyond its tolerance, now or earlier.
      - name: evidence_at
        data_type: timestamp
        description: The time of the rating that `evidence` describes.
      - name: evidence
        data_type: string
        description: >
          The strongest reason for distrust so far, in plain words: the last proof of deceit, or else
          the last foul, or else the last rating below 0.5. Null if there is none.

  - name: btests__commitment_terms
    description: One row per term of a settled commitment, with the promise set against the outcome.
    config: *contract
    data_tests:
      - btests.unique_key:
          name: btests_commitments_has_each_term_once_in_a_commitment
          arguments: {columns: [entity_id, commitment_id, term]}
    columns:
      - name: entity_id
        data_type: string
        description: Who made the commitment.
      - name: commitment_id
        data_type: string
        description: "The commitment, such as an order. Two entities may use the same id."
      - name: term
        data_type: string
        description: The term's name in `btests_commitment_terms`.
      - name: settled_at
        data_type: timestamp
        description: When the outcome became known.
      - name: promised
        data_type: string
        description: "The promised value, as text."
      - name: actual
        data_type: string
        description: "The outcome, as text."
      - name: intention
        data_type: string
        description: "`testifying` if breaking the term proves deceit, `dependent` if it may be bad luck."
      - name: rating
        data_type: *double
        description: The satisfaction with this term, from 0 to 1.
        data_tests: [not_null]
      - name: is_broken
        data_type: boolean
        description: Whether the outcome is worse than the promise.
      - name: is_proof
        data_type: boolean
        description: Whether the term is intention-testifying, and was broken by more than its tolerance.

  - name: int_btests__ratings
    description: One row per rating from any source, numbered in each entity's order of time.
