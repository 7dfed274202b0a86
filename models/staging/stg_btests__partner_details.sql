-- One row per partner and pass-through column, with its latest known value.
-- Its rows are replaced, never the table: Postgres would drop the BI views with it.
-- depends_on: {{ ref('btests', 'stg_btests__input') }}
{{ config(
    enabled=btests.has_input('applications'),
    materialized='incremental',
    full_refresh=false,
    pre_hook="{{ btests.delete_rows(this, '1 = 1') if btests.is_built(this) }}",
    tags=['btests_tuning', 'btests_refresh']
) }}
{% set relation, names = btests.input_relation('applications'), btests.settings().passthrough_columns %}
{% set fields = btests.mapped_fields('applications', {'partner_id': 'text', 'applied_on': 'date'}) %}
{% for name in names %}
    {% do fields.append(
        {'name': 'detail_' ~ loop.index, 'column': name, 'kind': 'text', 'setting': 'btests_passthrough_columns'}
    ) %}
{% endfor %}

with

applications as (
    {{ btests.select_fields(relation, btests.resolved_fields('applications', relation, fields)) }}
)

{{ btests.literal_rows({'partner_id': 'text', 'column_name': 'text', 'column_value': 'text'}, []) }}
{% for name in names %}
    union all
    select
        partner_id,
        {{ btests.text(name) }} as column_name,
        -- A date sorts as text, so the largest date-and-value carries the latest value.
        substr(max({{ btests.as_text('applied_on') }} || detail_{{ loop.index }}), 11) as column_value
    from applications
    group by partner_id
{% endfor %}
