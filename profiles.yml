# The demo's warehouse. A project that installs the package uses its own profile.
btests:
  target: duckdb
  outputs:
    duckdb:
      type: duckdb
      path: "{{ env_var('BTESTS_DUCKDB_PATH', 'btests.duckdb') }}"
      threads: 1
      keep_open: false
