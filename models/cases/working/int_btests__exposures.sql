-- One row per entity with an application in the last year or so: what it has lent lately, and so will lend next.
{{ config(enabled=btests.has_cases()) }}

{% if btests.has_input('applications') %}
    {% set settings = btests.settings() %}
    {% set days_read = [365, settings.saving_horizon_days, settings.case_evidence_days] | max %}
    with

    applications as ({{ btests.by_entity(ref('btests', 'stg_btests__unflagged_applications')) }}),

    scope as (select * from {{ ref('btests', 'int_btests__scope') }})

    select
        applications.entity_id,
        sum(case
            when not scope.has_amount then null
            when applications.applied_on <= {{ btests.add_days('last_day', -settings.saving_horizon_days) }} then 0
            else coalesce(applications.amount, 0)
        end) as recent_amount
    from applications
    inner join scope on applications.applied_on > {{ btests.add_days('scope.last_day', -days_read) }}
    group by applications.entity_id
{% else %}
    {{ btests.literal_rows({'entity_id': 'text', 'recent_amount': 'money'}, []) }}
{% endif %}
