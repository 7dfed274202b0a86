-- One row: the scope, once all of it is scored. A build that died before this is redone in full by the next.
-- depends_on: {{ ref('btests', 'int_btests__scored_days') }}
{{ config(enabled=btests.has_input('applications')) }}

select * from {{ ref('btests', 'int_btests__scope') }}
