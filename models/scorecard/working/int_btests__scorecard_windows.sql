-- One row per partner-window of `train` and `test`: its features' bins, its label, and the loss that followed.
{{ config(enabled=btests.is_scorecard_tuned(), tags=['btests_tuning']) }}
{% set fit = btests.fit() %}
{% set settings, dates = fit.settings, fit.dates %}
{% set last_day = dates.test[1] if dates.test else dates.train[0] %}
{% set known_until = dates.known_until or dates.train[0] %}
{% set fitted_until = [dates.train[1], known_until] | min %}
{% set horizon_end = btests.add_days('window_end', settings.saving_horizon_days) %}
{% set frames = {
    'within': (settings.scorecard_window_days - 1) ~ ' preceding and current row',
    'after': '1 following and ' ~ settings.saving_horizon_days ~ ' following',
} %}
{% set totals = ['issued', 'lost', 'contracts', 'defaults'] %}
{% set amount = 'amount' if fit.input.has_amount else '1' %}
{% set potential_loss = btests.as_money(
    btests.potential_loss('issued_after', 'lost_after', settings.break_even_rate)
) %}
{% set target_sum, target_weight = {
    'potential_loss': (potential_loss, '1'),
    'default_rate': ('defaults_within', 'contracts_within'),
    'blocked_share': ('coalesce(is_blocked, 0)', '1'),
}[settings.target] %}

with

signals as (select * from {{ ref('btests', 'int_btests__scorecard_signals') }}),

partners as (
    select distinct
        partner_number,
        partner_id
    from {{ ref('btests', 'int_btests__binned_applications') }}
),

loans as (
    select * from {{ ref('btests', 'stg_btests__applications') }}
    where {{ btests.is_known_loan(dates.known_until, fit.input.has_amount) }}
),

investigations as ({{ btests.investigations() }}),

calendar as ({{ btests.scorecard_calendar(settings, dates, [dates.train[0], last_day]) }}),

features as (
    select
        {% for feature in btests.scorecard_features() %}
            sum(case when feature = '{{ feature }}' then evidence else 0 end) as {{ feature }},
        {% endfor %}
        partner_number,
        window_number,
        max(applications) as applications
    from signals
    group by partner_number, window_number
),

windows as (
    select
        features.*,
        partners.partner_id,
        calendar.sample_name,
        calendar.window_end
    from features
    inner join partners on features.partner_number = partners.partner_number
    inner join calendar on features.window_number = calendar.window_number
),

-- Each window's last day joins the ledger as an empty entry, so that it has totals on both sides.
ledger as (
    select
        partner_id,
        applied_on as entry_day,
        {{ amount }} as issued,
        {{ amount }} * defaulted as lost,
        1 as contracts,
        defaulted as defaults
    from loans
    union all
    {{ 'select partner_id, window_end, 0, 0, 0, 0 from windows' }}
),

outcomes as (
    select
        {% for side, frame in frames.items() %}
            {% for total in totals %}
                coalesce(sum(sum({{ total }})) over (
                    partition by partner_id
                    order by {{ btests.days_between(btests.date(dates.train[0]), 'entry_day') }}
                    range between {{ frame }}
                ), 0) as {{ total }}_{{ side }},
            {% endfor %}
        {% endfor %}
        partner_id,
        entry_day
    from ledger
    group by partner_id, entry_day
),

-- Where the whole portfolio defaults above break-even, doing so marks no one.
usual as (
    select
        least(0.99, greatest(
            0.01, {{ settings.break_even_rate }}, coalesce({{ btests.ratio('sum(defaulted)', 'count(*)') }}, 0)
        )) as default_rate
    from loans
    where {{ btests.within('applied_on', dates.train) }}
),

-- `train` may know of a verdict no later than it knows of its own last defaults.
verdicts as (
    select
        windows.partner_number,
        windows.window_number,
        max(case
            when
                investigations.closed_on between windows.window_end
                and {{ btests.add_days('windows.window_end', btests.verdict_days()) }}
                and (
                    windows.sample_name = 'test'
                    or investigations.closed_on
                    <= {{ btests.date(btests.day_after(dates.train[1], settings.outcome_lag_days)) }}
                )
                then case when investigations.verdict = 'no_fraud' then 0 else 1 end
        end) as is_confirmed,
        max(case
            when investigations.blocked_on > windows.window_end and investigations.blocked_on <= {{ horizon_end }}
                then 1
        end) as is_blocked
    from windows
    inner join investigations on windows.partner_id = investigations.partner_id
    group by windows.partner_number, windows.window_number
),

-- A loss is above the floor, and has more defaults than chance would give once in some thousand windows.
judged as (
    select
        windows.*,
        verdicts.is_confirmed,
        {% for name, side in [('is_loss', 'within'), ('is_loss_after', 'after')] %}
            case
                when
                    {{ btests.potential_loss('issued_' ~ side, 'lost_' ~ side, settings.break_even_rate) }}
                    > {{ settings.scorecard_loss_floor }} * issued_{{ side }}
                    and {{ btests.surprise(
                        btests.as_double('defaults_' ~ side), 'contracts_' ~ side, 'usual.default_rate'
                    ) }} >= 7
                    then 1
                else 0
            end as {{ name }},
        {% endfor %}
        {{ potential_loss }} as potential_loss,
        {{ btests.as_money(target_sum) }} as target_sum,
        {{ btests.as_integer(target_weight) }} as target_weight,
        case when {{ horizon_end }} <= {{ btests.date(known_until) }} then 1 else 0 end as is_observation,
        case when {{ horizon_end }} <= {{ btests.date(fitted_until) }} then 1 else 0 end as is_fitted
    from windows
    inner join outcomes on windows.partner_id = outcomes.partner_id and windows.window_end = outcomes.entry_day
    left join verdicts
        on windows.partner_number = verdicts.partner_number and windows.window_number = verdicts.window_number
    cross join usual
),

-- Verdicts come late, so `test` may have too few of them where `train` has enough.
confirmed_samples as (
    select sample_name
    from judged
    where is_loss = 1 and is_confirmed = 1 and (is_fitted = 1 or sample_name = 'test' and is_observation = 1)
    group by sample_name
    having count(distinct partner_number) >= 5
)

select
    {% for feature in btests.scorecard_features() %}
        {{ btests.evidence_bin(feature) }} as {{ feature }}_bin,
    {% endfor %}
    judged.*,
    case when confirmed_samples.sample_name is null then 'loss' else 'confirmed_fraud' end as label_kind,
    -- A verdict says who and the loss says when. A window with only one of the two is neither fraud nor honest.
    case
        when confirmed_samples.sample_name is null then judged.is_loss
        when judged.is_confirmed = 0 then 0
        when judged.is_loss = coalesce(judged.is_confirmed, 0) then judged.is_loss
    end as label
from judged
left join confirmed_samples on judged.sample_name = confirmed_samples.sample_name
