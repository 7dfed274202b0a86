version: 2

macros:
  - name: has_trust
    description: Whether `btests__trust` is built, that is, whether ratings, commitments or an agreed default rate are set.
