version: 2

models:
  - name: btests__profiles
    description: >
      One row per partner with an application in the current profile: how likely it is that fraud has changed its mix
      of applicants, judged against its own history. The pass-through columns follow. See docs/profiles.md.
    data_tests:
      - btests.always_true:
          name: btests__profiles_are_sound
          arguments:
            condition: coalesce(fraud_confidence, 0) between 0 and 1 and reason is not null
    columns:
      - name: partner_id
        description: The partner.
        data_tests: [unique, not_null]
      - name: current_from
        description: The first day of the current profile. The history ends the day before.
      - name: last_applied_on
        description: The day of the partner's last application.
      - name: current_applications
        description: Applications in the current profile.
      - name: history_applications
        description: Applications in the history.
      - name: effective_applications
        description: >
          The size of one plain sample that is as noisy as the comparison of the two profiles. Null with fewer than
          btests_profile_min_history applications in the history.
      - name: predictor
        description: The B-test that gives the most evidence, or else the one that has moved most.
      - name: distance
        description: That predictor's Hellinger distance, from 0 to 1.
      - name: change_confidence
        description: The partner's fraud_probability in btests__watchlist; 0 if it is not there.
      - name: matched_rules
        description: Rows of btests__profile_rules whose bin has clearly grown at this partner.
      - name: rule_confidence
        description: One minus the product of (1 - weight) over the matched rules; 0 with none.
      - name: fraud_confidence
        description: >
          1 - (1 - change_confidence) * (1 - rule_confidence). Null where there is too little history, or no B-test.
      - name: reason
        description: The bin that grew most and the heaviest matched rule, in plain words; or why there is no confidence.

  - name: btests__profile_distances
    description: One row per compared partner and B-test, with the distance between its two profiles.
    config: &contract
      contract: {enforced: "{{ (target.type in ('duckdb', 'postgres', 'spark')) | as_bool }}"}
      on_schema_change: append_new_columns
    data_tests:
      - btests.unique_key:
          name: btests__profile_distances_are_unique
          arguments:
            columns: [partner_id, predictor]
      - btests.always_true:
          name: btests__profile_distances_are_sound
          arguments:
            condition: distance between 0 and 1 and honest_variance >= 1
    columns:
      - name: partner_id
        data_type: string
        description: The partner.
      - name: predictor
        data_type: string
        description: The B-test.
      - name: distance
        data_type: &double "{{ 'double precision' if target.type == 'postgres' else 'double' }}"
        description: The Hellinger distance, from 0 (the same mix) to 1 (no bin in common). Large by luck when samples are small.
      - name: chi_square
        data_type: *double
        description: The distance scaled by the effective applications. By chance alone it is near degrees_of_freedom, or below.
      - name: degrees_of_freedom
        data_type: integer
        description: The bins that either profile fills, less one.
      - name: honest_variance
        data_type: *double
        description: How many times larger than by chance an honest partner's chi_square is expected to be; at least 1.
      - name: log_bayes_factor
        data_type: *double
        description: This B-test's term in today's evidence, as a natural log of odds. Below 0 if usual, and 0 if suspended.

  - name: btests__profile_histograms
    description: One row per compared partner, B-test and bin that either profile fills, in the active run's bins.
    config: *contract
    data_tests:
      - btests.shares_add_up:
          name: btests__profile_histograms_add_up
          arguments:
            group_by: [partner_id, predictor]
            shares: [current_share, history_share]
    columns:
      - name: partner_id
        data_type: string
        description: The partner.
      - name: predictor
        data_type: string
        description: The B-test.
      - name: bin
        data_type: integer
        description: The bin's number, at the middle bin count of the predictor's grid.
      - name: bin_label
        data_type: string
        description: The bin in words.
      - name: current_share
        data_type: *double
        description: The bin's share of the current profile, in which older applications weigh less.
      - name: history_share
        data_type: *double
        description: The bin's share of the history.

  - name: btests__profile_rules
    description: >
      One row per bin that at least two confirmed frauds overfilled with defaulted loans, against their segments.
      It has no rows without btests_investigations.
    config: *contract
    data_tests:
      - btests.unique_key:
          name: btests__profile_rules_are_unique
          arguments:
            columns: [predictor, bin]
      - btests.always_true:
          name: btests__profile_rules_are_sound
          arguments:
            condition: weight > 0 and weight < 1
    columns:
      - name: predictor
        data_type: string
        description: The B-test.
      - name: bin
        data_type: integer
        description: The bin's number, as in btests__profile_histograms.
      - name: bin_label
        data_type: string
        description: The bin in words.
      - name: frauds
        data_type: bigint
        description: Confirmed frauds that overfilled the bin.
      - name: confirmed_frauds
        data_type: bigint
        description: Partners confirmed in the last btests_profile_rule_days days that had a loan to learn from.
      - name: weight
        data_type: *double
        description: frauds / (confirmed_frauds + 1).
      - name: description
        data_type: string
        description: The rule in plain words.

  - name: btests__fraud_signatures
    description: >
      One row per confirmed fraud and B-test: how far its applications stood from their segments, in the active run's
      bins. An entity that was later cleared has none. See docs/investigating.md.
    config: *contract
    data_tests:
      - btests.unique_key:
          name: btests__fraud_signatures_are_unique
          arguments: {columns: [entity_id, fraud_from, fraud_until, predictor]}
    columns:
      - name: entity_id
        data_type: string
        description: The confirmed fraud.
      - name: fraud_from
        data_type: date
        description: Its first day. With none given, 364 days before its last, and only its defaulted loans count.
      - name: fraud_until
        data_type: date
        description: Its last day. With none given, that of the verdict.
      - name: predictor
        data_type: string
        description: The B-test.
      - name: predictor_rank
        data_type: integer
        description: Its place within the fraud, from 1, by S.
      - name: bin_count
        data_type: integer
        description: The grid's bin count nearest to six.
      - name: applications
        data_type: integer
        description: The applications counted.
      - name: s
        data_type: *double
        description: S, as in btests__metrics.
      - name: ks
        data_type: *double
        description: KS.
      - name: chi_square
        data_type: *double
        description: Chi-square.
      - name: overfilled_bin
        data_type: string
        description: The label of the bin whose share most exceeds the expected one.
      - name: overfilled_share
        data_type: *double
        description: That share.
      - name: expected_share
        data_type: *double
        description: The expected one.

  - name: btests__look_alikes
    description: >
      One row per confirmed fraud and other entity that now overfills the same bins: up to ten of each level, from a
      likeness of 0.4. See docs/investigating.md.
    config: *contract
    data_tests:
      - btests.unique_key:
          name: btests__look_alikes_are_unique
          arguments: {columns: [entity_id, fraud_from, fraud_until, like_entity_id]}
    columns:
      - name: entity_id
        data_type: string
        description: The confirmed fraud.
      - name: fraud_from
        data_type: date
        description: Its first day. With none given, 364 days before its last, and only its defaulted loans count.
      - name: fraud_until
        data_type: date
        description: Its last day. With none given, that of the verdict.
      - name: like_entity_id
        data_type: string
        description: The entity that resembles it now.
      - name: like_entity_level
        data_type: string
        description: That entity's level.
      - name: likeness_rank
        data_type: integer
        description: The place, from 1, among the fraud's look-alikes of that level.
      - name: likeness
        data_type: *double
        description: From 0 to 1. It is no probability.
      - name: reason
        data_type: string
        description: Up to three of the look-alike's signs that the fraud had too.

  - name: int_btests__fraud_histograms
    description: One row per confirmed fraud, B-test, bin count and bin, with its share beside its segments'.
  - name: int_btests__profile_sizes
    description: >
      One row per partner with an application in the current profile: how much each of its two profiles holds.
