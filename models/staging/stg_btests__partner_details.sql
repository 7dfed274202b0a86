-- One row per partner and pass-through column, with its latest known value.
-- A partner whose applications the input has dropped keeps its rows, for the history.
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook='{{ btests.forget_present_partners() }}',
    tags=['btests_tuning', 'btests_refresh']
) }}
{% set input = btests.applications_input() %}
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
    where {{ btests.is_in_span('applied_on', input) }}
    group by partner_id
{% endfor %}
