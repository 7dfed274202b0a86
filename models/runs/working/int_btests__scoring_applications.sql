-- One row per application that this build reads, mapped, typed and binned as the run that scores it was. Rows that a
-- join has repeated have a `copy_number`. Its days are literals, so that the warehouse can skip the rest of your table.
{{ config(enabled=btests.has_input('applications'), **btests.layout_by(['applied_on'])) }}
{% set relation, run = btests.input_relation('applications'), btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set fitted = ref('btests', 'int_btests__binned_applications') %}
{% set levels, segments = ref('btests', 'int_btests__run_levels'), ref('btests', 'int_btests__run_level_counts') %}
{% set fields = btests.application_fields(relation, run.settings) %}
{% set week = btests.week_of('applied_on', btests.evidence_plan(run)) %}

with

{% if run.is_just_fitted %}
    binned as {{ btests.not_materialized() }} (select * from {{ fitted }})
{% else %}
    {% set look_back = [run.first_day, btests.day_after(run.first_read_day, -btests.identity_rule_days())] | max %}
    typed as {{ btests.not_materialized() }} ({{ btests.select_fields(relation, fields) }}),

    -- The identity rules look at earlier applications too.
    staged as {{ btests.not_materialized() }} (
        {% if var('_btests_planted', none) %}
            -- `btests drill` gives a copy with frauds in it.
            select * from ({{ var('_btests_planted') }}) as planted
        {% else %}
            select {{ btests.application_columns(fields, run.settings) }}
            from typed
        {% endif %}
        where {{ btests.within('applied_on', [look_back, run.last_day]) }}
    ),

    recent as {{ btests.not_materialized() }} (
        select * from staged
        where applied_on >= {{ btests.date(run.first_read_day) }}
    ),

    binned as (
        select * from (
            {{ btests.binned_applications(
                'recent', levels, segments, run.settings, btests.kept_columns(run.settings)
            ) }}
        ) as with_levels
    )
{% endif %}

{% if btests.has_ids(fields) %}
    select
        *,
        {{ btests.as_integer('null') }} as copy_number
    from binned
{% else %}
    , forms as (
        select
            partner_id,
            applied_on,
            form_key,
            count(*) as copies,
            count(*) over (partition by partner_id, applied_on) as forms_of_day,
            count(*) over (partition by {{ week }}) as forms_of_week,
            count(*) over (partition by {{ week }}, form_key) - 1 as elsewhere,
            count(*) over (partition by {{ week }}, form_key, partner_id) - 1 as on_other_days
        from binned
        group by partner_id, applied_on, form_key
    ),

    -- A join repeats a row on its own day. A form that is also sent on other days, or is common, may be many people's.
    repeats as (
        select * from forms
        where
            copies > 1
            and on_other_days = 0
            and forms_of_day * elsewhere < {{ btests.rare_share(run.constants) }} * forms_of_week
    )

    {% for is_repeated in [false, true] %}
        {{ 'union all' if is_repeated }}
        select
            binned.*,
            {{ btests.as_integer(
                'row_number() over (partition by binned.partner_id, binned.applied_on, binned.form_key '
                ~ 'order by binned.defaulted)' if is_repeated else 'null'
            ) }} as copy_number
        from binned
        left join repeats
            on
                binned.partner_id = repeats.partner_id
                and binned.applied_on = repeats.applied_on
                and binned.form_key = repeats.form_key
        where repeats.copies is {{ 'not' if is_repeated }} null
    {% endfor %}
{% endif %}
