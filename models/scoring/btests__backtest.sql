-- One row per sample: what acting on each partner's first alert would have saved.
{{ config(enabled=btests.has_input('applications')) }}
{% set scope, settings = btests.scope(), btests.settings() %}

with

alerts as ({{ btests.active_rows('int_btests__alerts') }}),

judged_alerts as ({{ btests.active_rows('int_btests__judged_alerts') }}),

samples as (
    {{ btests.literal_rows(
        {'sample_name': 'text', 'first_day': 'date', 'last_day': 'date'},
        btests.samples(scope.dates, scope.input.last_day)
        | rejectattr('first_day', 'gt', scope.input.last_day) | list
    ) }}
),

amounts as (
    select
        sample_name,
        count(*) as partners_alerted,
        sum(issued_before) as issued_before,
        sum(defaulted_before) as defaulted_before,
        sum(issued_after) as issued_after,
        sum(defaulted_after) as defaulted_after
    from judged_alerts
    where alert_id in (select alerts.alert_id from alerts)
    group by sample_name
),

losses as (
    select
        samples.*,
        {% for name, part in [('actual_loss', 'before'), ('potential_loss', 'after')] %}
            coalesce({{ btests.rounded_ratio(btests.potential_loss(
                'amounts.issued_' ~ part, 'amounts.defaulted_' ~ part, scope.settings.break_even_rate
            ), 1, 2) }}, 0) as {{ name }},
        {% endfor %}
        coalesce(amounts.partners_alerted, 0) as partners_alerted
    from samples
    left join amounts on samples.sample_name = amounts.sample_name
)

select
    sample_name,
    {{ btests.as_text(btests.text(scope.run_id) if scope.run_id else 'null') }} as run_id,
    first_day,
    last_day,
    partners_alerted,
    actual_loss,
    potential_loss,
    {{ btests.rounded_ratio('potential_loss - partners_alerted * ' ~ settings.investigation_cost, 1, 2) }} as net_saving
from losses
where {{ 'true' if scope.input.applications else 'false' }}
