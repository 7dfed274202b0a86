-- One row per partner with an application in the last year or so: what it has lent lately, and so will lend next.
{{ config(enabled=btests.has_cases()) }}

{% if btests.has_input('applications') %}
    {% set settings, input = btests.settings(), btests.scope().input %}
    {% set days_read = [365, settings.saving_horizon_days, settings.case_evidence_days] | max %}
    {% set horizon_start = btests.date(btests.day_after(input.last_day, 1 - settings.saving_horizon_days)) %}
    select
        partner_id,
        {% if input.has_amount %}
            coalesce(sum(case when applied_on >= {{ horizon_start }} then amount end), 0) as recent_amount
        {% else %}
            {{ btests.as_money('null') }} as recent_amount
        {% endif %}
    from {{ ref('btests', 'stg_btests__unflagged_applications') }}
    where applied_on > {{ btests.date(btests.day_after(input.last_day, -days_read)) }}
    group by partner_id
{% else %}
    {{ btests.literal_rows({'partner_id': 'text', 'recent_amount': 'money'}, []) }}
{% endif %}
