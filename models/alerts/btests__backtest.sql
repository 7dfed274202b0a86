-- One row per sample: what acting on each partner's first alert would have saved.
{{ config(enabled=btests.has_input('applications')) }}

with

active_run as (select * from {{ ref('btests', 'int_btests__active_run') }}),

scope as (
    select * from {{ ref('btests', 'int_btests__scope') }}
    where applications > 0
),

alerts as (
    select * from {{ ref('btests', 'int_btests__alerts') }}
    where run_key = (select active_run.run_key from active_run)
),

judged_alerts as (
    select * from {{ ref('btests', 'int_btests__judged_alerts') }}
    where run_key = (select active_run.run_key from active_run)
),

samples as ({{ btests.samples('scope') }}),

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
        samples.sample_name,
        scope.run_id,
        samples.first_day,
        samples.last_day,
        coalesce(amounts.partners_alerted, 0) as partners_alerted,
        coalesce({{ btests.rounded_ratio(
            btests.potential_loss('issued_before', 'defaulted_before', 'scope.break_even_rate'), 1, 2
        ) }}, 0) as actual_loss,
        coalesce({{ btests.rounded_ratio(
            btests.potential_loss('issued_after', 'defaulted_after', 'scope.break_even_rate'), 1, 2
        ) }}, 0) as potential_loss
    from samples
    inner join scope on samples.first_day <= scope.last_day
    left join amounts on samples.sample_name = amounts.sample_name
)

select
    *,
    {{ btests.rounded_ratio('potential_loss - partners_alerted * ' ~ btests.settings().investigation_cost, 1, 2) }}
        as net_saving,
    -- Section 8.2 of the B-tests paper. A profit on either side of the alert counts as no loss.
    {{ btests.ratio('greatest(potential_loss, 0)', 'greatest(actual_loss, 0) + greatest(potential_loss, 0)') }}
        as potential_loss_share
from losses
