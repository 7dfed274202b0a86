-- One row per application that this build reads, mapped, typed and binned as the run that scores it was.
-- Its days are literals, so that the warehouse can skip the rest of your table.
{{ config(enabled=btests.has_input('applications'), **btests.layout_by(['applied_on'])) }}
{% set relation, run = btests.input_relation('applications'), btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set fitted = ref('btests', 'int_btests__binned_applications') %}
{% set levels, segments = ref('btests', 'int_btests__run_levels'), ref('btests', 'int_btests__run_level_counts') %}

{% if run.is_just_fitted %}
    select * from {{ fitted }}
{% else %}
    {% set fields = btests.application_fields(relation, run.settings) %}
    {% set look_back = [run.first_day, btests.day_after(run.first_read_day, -btests.identity_rule_days())] | max %}
    with

    typed as {{ btests.not_materialized() }} ({{ btests.select_fields(relation, fields) }}),

    -- The identity rules look at earlier applications too.
    staged as {{ btests.not_materialized() }} (
        select {{ btests.application_columns(fields, run.settings) }}
        from typed
        where {{ btests.within('applied_on', [look_back, run.last_day]) }}
    ),

    recent as {{ btests.not_materialized() }} (
        select * from staged
        where applied_on >= {{ btests.date(run.first_read_day) }}
    )

    select * from (
        {{ btests.binned_applications(
            'recent', levels, segments, run.settings, btests.tracing_columns() + ['checksum']
        ) }}
    ) as binned
{% endif %}
