version: 2

macros:
  - name: has_trust
    description: Whether `btests__trust` is built, that is, whether ratings, commitments or an agreed default rate are set.
  - name: dip_parameters
    description: The setting `btests_dip`, checked and merged over the paper's values.
