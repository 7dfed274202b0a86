{#
    What the drill reads after the chain has scored, of the partners with no fraud verdict. `bounds` part the
    probabilities into bands. A partner has a case on the day of an alert, or of a probability that opens one alone.
#}
{% macro drill_queries(run, calendar, bounds) %}
    {% set plan, settings = btests.evidence_plan(run), btests.settings() %}
    {% set staged = ref('btests', 'stg_btests__scoring_applications') %}
    {% set first_day = btests.date(calendar.first_day) %}
    {% set period = btests.period_of(btests.days_between(first_day, 'seen_on') | trim, calendar.period_days) %}
    {% set is_planted = btests.within('seen_on', [calendar.first_day, calendar.judged_days[-1]]) %}
    {% set segment = 'segment_1' if run.settings.segment_by else btests.as_text('null') %}
    {% set steps %}
        with

        frauds as (
            select partner_id from {{ ref('btests', 'stg_btests__investigations') }} where verdict != 'no_fraud'
        ),

        applications as (
            select partner_id, applied_on as seen_on, {{ segment }} as segment from {{ staged }}
            where partner_id not in (select frauds.partner_id from frauds)
        ),

        weeks as (
            select
                evidence.entity_id as partner_id,
                least({{ btests.last_day_of('week_number', plan) }}, {{ btests.date(run.last_day) }}) as seen_on,
                evidence.week_applications,
                evidence.raw_evidence,
                {{ btests.probability_of(btests.prior_log_odds(run) ~ ' + constant_value * raw_evidence') }}
                    as probability
            from {{ ref('btests', 'int_btests__weekly_evidence') }} as evidence
            inner join {{ ref('btests', 'int_btests__constants') }} as constants on constants.name = 'scale'
            where evidence.week_number >= 0 and evidence.entity_id not in (select frauds.partner_id from frauds)
        ),

        case_days as (
            select partner_id, seen_on from weeks
            where raw_evidence > 0 and probability >= {{ settings.case_min_confidence }}
            union all
            select partner_id, window_end as seen_on from {{ ref('btests', 'int_btests__firings') }}
            where partner_id not in (select frauds.partner_id from frauds)
        )
    {% endset %}

    {% set histories %}
        {{ steps }},

        partners as (
            select
                partner_id,
                segment,
                min(min(seen_on)) over (partition by partner_id) as first_seen_on,
                row_number() over (
                    partition by partner_id order by count(*) desc, {{ btests.by_code_point('segment') }}
                ) as place
            from applications
            group by partner_id, segment
        ),

        events as (
            select partner_id, seen_on, 1 as weeks, week_applications as applications, 0 as cases from weeks
            union all
            select partner_id, seen_on, 0 as weeks, 0 as applications, 1 as cases
            from (
                select *, lag(seen_on) over (partition by partner_id order by seen_on) as previous_on from case_days
            ) as ordered
            where not coalesce({{ btests.is_recent('previous_on', 'seen_on') }}, false)
        )

        select
            events.partner_id,
            partners.segment,
            -- Whoever was there when the data began may be of any age.
            partners.first_seen_on >= {{ btests.date(btests.day_after(run.first_day, 2 * plan.window_days)) }}
            and events.seen_on < {{ btests.add_days('partners.first_seen_on', 365) }} as is_new,
            sum(events.weeks) as weeks,
            sum(events.applications) as applications,
            sum(events.cases) as cases
        from events
        inner join partners on events.partner_id = partners.partner_id and partners.place = 1
        group by 1, 2, 3
    {% endset %}

    {% set bands %}
        {{ steps }}
        select
            partner_id,
            {{ period }} as period_number,
            0 {%- for bound in bounds %} + case when probability >= {{ bound }} then 1 else 0 end{% endfor %} as band,
            count(*) as weeks,
            sum(probability) as probabilities
        from weeks
        where {{ is_planted }}
        group by 1, 2, 3
    {% endset %}

    {% set judged_days = [] %}
    {% for day in calendar.judged_days %}{% do judged_days.append(btests.date(day)) %}{% endfor %}
    {% set by_period = steps ~ ' select partner_id, ' ~ period ~ ' as period_number, ' %}
    {{ return({
        'histories': histories,
        'bands': bands,
        'activity': by_period ~ 'count(*) as applications from applications where ' ~ is_planted ~ ' group by 1, 2',
        'cases': by_period ~ 'min(seen_on) as case_on from case_days where ' ~ is_planted ~ ' group by 1, 2',
        'standings': steps ~ ' select partner_id, seen_on, raw_evidence from weeks where seen_on in ('
            ~ judged_days | join(', ') ~ ')',
    }) }}
{% endmacro %}
