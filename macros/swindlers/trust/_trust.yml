version: 2

macros:
  - name: has_trust
    description: Whether `btests__trust` is built, as it is for ratings, commitments or an agreed default rate.
