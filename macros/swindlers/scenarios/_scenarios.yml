version: 2

macros:
  - name: has_scenarios
    description: Whether the scenario tables are built, that is, whether both events and scenarios are set.
