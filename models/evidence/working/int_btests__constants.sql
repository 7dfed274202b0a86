-- One row per number that the run's evidence rests on, with its reason. The `scale` turns raw evidence into log-odds,
-- so that about one honest partner in a hundred is alerted in a year of the lender's own history.
{{ config(
    enabled=btests.has_input('applications'),
    post_hook="{{ btests.store_constants(ref('btests', 'int_btests__scope')) }}"
) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set plan, columns = btests.evidence_plan(run), btests.store_parts().constants %}
{% set stored, spreads = ref('btests', 'store_btests__constants'), ref('btests', 'int_btests__spreads') %}
{% set evidence, given = ref('btests', 'int_btests__weekly_evidence'), [] %}
{% for name, (value, reason) in btests.evidence_constants().items() %}
    {% do given.append({'name': name, 'constant_value': value, 'reason': reason}) %}
{% endfor %}
{% set verdicts = ref('btests', 'stg_btests__investigations') %}
{% set applications = ref('btests', 'int_btests__scoring_applications') %}
{% set week = btests.week_of('applied_on', plan) %}
{% set year = btests.period_of('week_number * ' ~ plan.week_days, 364) %}

{% if 'scale' in run.constants %}
    select {{ columns | join(', ') }}
    from {{ stored }}
    where run_id = {{ btests.text(run.run_id) }}
{% else %}
    with

    -- Without amounts, each loan counts as 1.
    loans as (
        select
            partner_id,
            defaulted,
            {{ 'amount' if run.has_amount else 1 }} as amount,
            {{ week }} as week_number
        from {{ applications }}
    ),

    lending as (
        select
            partner_id,
            count(*) as contracts,
            sum(defaulted) as defaults,
            sum(amount) as issued_amount,
            sum(amount * defaulted) as defaulted_amount,
            {{ btests.ratio('sum(sum(defaulted)) over ()', 'sum(count(*)) over ()') }} as usual_rate
        from loans
        where defaulted is not null and amount is not null and week_number between 0 and {{ plan.last_train_week }}
        group by partner_id, {{ btests.period_of('week_number', plan.block_weeks) }}
    ),

    -- An alert on these would not have been in vain, so they are no measure of the honest.
    set_apart as (
        select partner_id from {{ verdicts }}
        where verdict != 'no_fraud'
        union all
        select partner_id from lending
        where {{ btests.is_loss('#', 'usual_rate', run.settings) }}
    ),

    partner_years as (
        select
            max(raw_evidence) as peak,
            count(case when week_applications > 0 then 1 end) as weeks
        from {{ evidence }}
        where
            week_number between 0 and {{ plan.last_train_week }}
            and window_applications >= {{ plan.fewest }}
            and {{ btests.level_name('entity_id') }} = 'partner'
            and entity_id not in (select set_apart.partner_id from set_apart)
        group by entity_id, {{ year }}
    ),

    ranked as (
        select
            peak,
            row_number() over (order by peak desc, weeks desc) as place,
            {{ btests.ratio(
                'sum(weeks) over (order by peak desc, weeks desc rows between unbounded preceding and current row)',
                'sum(weeks) over ()'
            ) }} as share_above
        from partner_years
    ),

    -- In a calm history one partner in ten is odd in a year, and one in a hundred twice as odd. A wilder one shows in
    -- the first of those, which fraud hardly moves.
    bars as (
        select
            least(
                2 * {{ plan.odd_evidence }}
                + {{ plan.tail_slope }} * greatest(coalesce(max(peak), 0) - {{ plan.odd_evidence }}, 0),
                {{ plan.most_bar }}
            ) as bar
        from ranked
        where place >= {{ plan.fewest }} and share_above + {{ plan.honest_share }} >= 1
    )

    select {{ columns | join(', ') }}
    from ({{ btests.literal_rows(columns, given) }}) as given
    {% for name, reason in btests.measured_constants().items() %}
        union all
        select
            '{{ name }}' as name,
            predictor,
            {{ name }} as constant_value,
            {{ btests.text(reason) }} as reason
        from {{ spreads }}
        where {{ name }} is not null
    {% endfor %}
    {% for name, value, reason in [
        ('bar', 'bar', 'The raw evidence that about one honest partner in a hundred reaches in a year.'),
        ('scale', '(' ~ btests.log_odds_of(plan.alert_probability) ~ ' - '
            ~ btests.log_odds_of(btests.setting_definitions().expected_fraud_share.default) ~ ') / bar',
            'What raw evidence is multiplied by, so that the bar takes the default prior to alert_probability.'),
    ] %}
        union all
        select
            '{{ name }}' as name,
            {{ btests.as_text('null') }} as predictor,
            {{ btests.rounded_share(value, 6) }} as constant_value,
            {{ btests.text(reason) }} as reason
        from bars
    {% endfor %}
{% endif %}
