version: 2

macros:
  - name: edit_distance
    description: >
      The Levenshtein distance between two texts, in characters. For a warehouse that names the function otherwise,
      dispatch `edit_distance_function`.
    arguments:
      - name: first
        type: string
        description: SQL for one text.
      - name: second
        type: string
        description: SQL for the other.
