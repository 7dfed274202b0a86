-- One row per partner-window of `train` and `test`: its score, its label, and the loss that followed.
-- It has rows only while `btests tune` weighs a draft against outcomes.
{{ config(enabled=btests.has_input('applications')) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set settings, ledger = run.settings, ref('btests', 'int_btests__ledger') %}
{% set scores, fit = ref('btests', 'int_btests__scorecard_scores'), ref('btests', 'int_btests__fit') %}
{% set investigations = ref('btests', 'stg_btests__investigations') %}

{% if not run.is_draft %}
    {{ btests.literal_rows({'partner_id': 'text'}, []) }}
{% else %}
    with

    fit as (select * from {{ fit }}),

    investigations as (select * from {{ investigations }}),

    -- Without amounts, each loan counts as 1.
    ledger as (
        select
            entries.partner_id,
            entries.entry_day,
            entries.contracts,
            entries.defaults,
            entries.blockings,
            case when fit.has_amount then entries.issued_amount else entries.contracts end as issued_amount,
            case when fit.has_amount then entries.defaulted_amount else entries.defaults end as defaulted_amount
        from {{ ledger }} as entries
        cross join fit
    ),

    windows as (
        select
            partner_id,
            sample_name,
            window_start,
            window_end,
            applications,
            score,
            dense_rank() over (order by partner_id) as partner_number,
            {{ btests.week_of('window_end', btests.evidence_plan(run)) }} as window_number,
            {{ btests.add_days('window_end', settings.saving_horizon_days) }} as loss_period_end
        from {{ scores }}
        where run_key = {{ btests.text(run.run_key) }} and sample_name != 'live'
    ),

    outcomes as ({{ btests.window_outcomes('windows', 'ledger') }}),

    usual as (
        select {{ btests.ratio('sum(defaults)', 'sum(contracts)') }} as default_rate
        from {{ ledger }} as entries
        inner join fit on entries.entry_day between fit.train_first_day and fit.train_last_day
    ),

    -- `train` may know of a verdict no later than it knows of its own last defaults.
    verdicts as (
        select
            windows.partner_number,
            windows.window_number,
            max(case when investigations.verdict = 'no_fraud' then 0 else 1 end) as is_confirmed
        from windows
        inner join investigations on windows.partner_id = investigations.partner_id
        cross join fit
        where
            investigations.closed_on between windows.window_end
            and {{ btests.add_days('windows.window_end', btests.verdict_days()) }}
            and (
                windows.sample_name = 'test'
                or investigations.closed_on <= {{ btests.add_days('fit.train_last_day', settings.outcome_lag_days) }}
            )
        group by windows.partner_number, windows.window_number
    ),

    judged as (
        select
            outcomes.*,
            verdicts.is_confirmed,
            {% for name, side in [('is_loss', 'within'), ('is_loss_after', 'after')] %}
                case when {{ btests.is_loss('outcomes.#_' ~ side, 'usual.default_rate', settings) }} then 1 else 0 end
                    as {{ name }},
            {% endfor %}
            {{ btests.as_money(btests.potential_loss('issued_amount_after', 'defaulted_amount_after')) }}
                as potential_loss,
            case when outcomes.loss_period_end <= fit.known_until then 1 else 0 end as is_observation,
            case when outcomes.loss_period_end <= least(fit.train_last_day, fit.known_until) then 1 else 0 end
                as is_fitted
        from outcomes
        left join verdicts
            on outcomes.partner_number = verdicts.partner_number and outcomes.window_number = verdicts.window_number
        cross join usual
        cross join fit
    ),

    -- Both samples are judged on one label, so verdicts are used only if each has enough of them.
    confirmed as (
        select
            count(distinct case when is_fitted = 1 then partner_number end) >= 5
            and count(distinct case when sample_name = 'test' and is_observation = 1 then partner_number end) >= 2
                as is_enough
        from judged
        where is_loss = 1 and is_confirmed = 1
    )

    select
        judged.score as metric_value,
        judged.partner_number,
        judged.partner_id,
        judged.sample_name,
        judged.window_number,
        judged.window_end,
        judged.applications,
        judged.is_loss,
        judged.is_loss_after,
        judged.is_observation,
        judged.is_fitted,
        judged.potential_loss,
        {{ btests.target_terms(settings.target) }},
        case when confirmed.is_enough then 'confirmed_fraud' else 'loss' end as label_kind,
        -- A verdict says who and the loss says when. A window with only one of the two is neither fraud nor honest.
        case
            when not confirmed.is_enough then judged.is_loss
            when judged.is_confirmed = 0 then 0
            when judged.is_loss = coalesce(judged.is_confirmed, 0) then judged.is_loss
        end as label
    from judged
    cross join confirmed
{% endif %}
