version: 2

# The chain, in order. An entity is a partner or a member of a further level. docs/evidence.md has the method.
models:
  - name: int_btests__shared_identities
    description: One row per application with a phone or an applicant of a confirmed fraud, and when that is known.
  - name: int_btests__flagged_applications
    description: One row per application that this build reads, with its derived flags.
  - name: int_btests__mixes
    description: >
      One row per segment and signal, with each group's share: in `train`, or for a new segment in each week that this
      build counts.
  - name: int_btests__weekly_counts
    description: >
      One row per entity, week and signal, with its applications in each group. A build recounts the weeks from the
      first day that has changed.
  - name: int_btests__faults
    description: One row per entity, week, signal and fault in its data.
  - name: int_btests__weeks
    description: One row per entity, week and signal, with what its segments and that week's portfolio lead one to expect.
  - name: int_btests__suspensions
    description: One row per signal and week in which its mix, or that of a field it reads, has changed everywhere.
  - name: int_btests__spreads
    description: One row per signal, with how far partners differ on it in `train`, and its weight. A run freezes these.
  - name: int_btests__blocks
    description: One row per entity, block and signal, with whether the block is usual and so may join the past.
  - name: int_btests__pasts
    description: One row per entity, signal and block, with the sums of its latest usual blocks up to that one.
  - name: int_btests__spans
    description: One row per entity, week that this build weighs, span and signal, with its counts and its past's.
  - name: int_btests__terms
    description: One row per entity, week that this build weighs and signal, with what it adds to the raw evidence.
  - name: int_btests__ring_terms
    description: One row per partner and week in which it shares an odd partner's habits, with what that adds.
  - name: int_btests__weekly_evidence
    description: One row per entity and week, with its raw evidence, each feature's part of it, and its reasons.
  - name: int_btests__constants
    description: One row per number that the scoring run's evidence rests on, with its reason.
