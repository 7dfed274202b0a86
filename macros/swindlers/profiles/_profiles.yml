version: 2

macros:
  - name: hellinger_distance
    description: SQL for the Hellinger distance between two distributions, as an aggregate over one row a bin.
    arguments:
      - name: share
        type: string
        description: SQL for the bin's share in one distribution.
      - name: other_share
        type: string
        description: SQL for its share in the other.
