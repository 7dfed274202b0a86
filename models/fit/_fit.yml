version: 2

models:
  - name: btests__segment_distributions
    description: >
      One row per B-test, bin count, segment and bin: the mix that partners are compared with, fitted on `train`
      by the latest full build.
    config:
      contract: {enforced: "{{ (target.type in ('duckdb', 'postgres', 'spark')) | as_bool }}"}
      on_schema_change: append_new_columns
    data_tests:
      - btests.shares_add_up:
          name: btests__segment_distributions_key_and_shares
          arguments: {group_by: [predictor, bin_count, segment], shares: [share]}
    columns:
      - name: predictor
        data_type: string
        description: The predictor's name in btests_predictors, or "<predictor> among <sub-population>".
      - name: bin_count
        data_type: integer
        description: The number of bins asked for. Equal cuts merge, and missing values have one more bin.
      - name: segment
        data_type: string
        description: >
          The values of btests_segment_by, lower-cased and joined by " / ", as far as the segment goes. "(All)" is
          the whole portfolio. A segment includes its narrower ones.
      - name: bin
        data_type: integer
        description: The bin's place, from 1. Numbers ascend; categories go by frequency; missing values come last.
      - name: bin_label
        data_type: string
        description: The bin in words, such as "2004-2007", a category, "(Other)" or "(Missing)".
      - name: applications
        data_type: bigint
        description: >
          The segment's `train` applications in the bin. Where it holds too few of a sub-population, those of the
          broader segment that stands in for it.
      - name: share
        data_type: "{{ 'double precision' if target.type == 'postgres' else 'double' }}"
        description: Their share of the segment.

  - name: int_btests__fit
    description: >
      One row: the sample dates and the settings of this build's fit, which a tuning run freezes, after the columns of
      stg_btests__input.
    columns:
      - name: known_until
        description: The last day whose outcomes count as known. Null, as are the days of `test`, with no outcome column.
      - name: fit_id
        description: The dbt invocation that made it. The driver stores no run if this changes while it tunes.
      - name: settings
        description: The settings that a run freezes, as JSON.

  - name: int_btests__known_values
    description: One row per answer of a field that has a list, and per segment of `train` that is too small to fit.
  - name: int_btests__levels
    description: >
      One row per B-test and fitted level: a number's upper cut, or one of the most frequent categories. Levels are the
      finest bins, and the bins of every bin count are runs of them. The known values follow, under their lists' names.
  - name: int_btests__bins
    description: One row per B-test, bin count and bin, with its label and the run of levels that it covers.
  - name: int_btests__segments
    description: One row per segment with enough `train` applications, and each segment that contains it.
  - name: int_btests__binned_applications
    description: One row per application, with its segment, each B-test's level in `level_N`, and its flags.
  - name: int_btests__level_counts
    description: One row per B-test, segment and level, with its `train` applications. This is the expected mix.
  - name: int_btests__sampled_answers
    description: One row per B-test and application of a sample of `train`, with its level, its group and its number.
  - name: int_btests__ties
    description: One row per B-test, the one that it is tied to, and pair of their groups, with their lift.
  - name: int_btests__tails
    description: One row per numeric B-test and segment, with the cuts of its lowest and highest tenth in `train`.
  - name: int_btests__patterns
    description: One row per number that the derived signals learn from `train`. docs/signals.md has the method.
