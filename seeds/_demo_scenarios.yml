version: 2

seeds:
  - name: btests_demo__scenarios
    description: One row per transition of a made-up fraud, in which a partner takes an early payout and vanishes.
    config:
      enabled: "{{ (project_name == 'btests') | as_bool }}"
      tags: [btests_demo]
    columns:
      - {name: scenario, description: The scenario's name.}
      - {name: from_state, description: The state before the action.}
      - {name: action, description: The signature action.}
      - {name: to_state, description: The state after it.}
      - {name: is_initial, description: Whether every partner starts in `from_state`.}
      - {name: is_final, description: Whether `to_state` completes the fraud.}
      - {name: description, description: "`to_state` in plain words, for warnings."}
