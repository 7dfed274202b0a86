{#
    One row per partner, step and signal: a feature, the predictor and its overfilled group, the applications
    `observed` and `expected` there in the likeliest span, and the signal's share of the step's evidence. Each step
    has a row for `volume_jump`. `total_evidence` is how far the step raises the log-odds of fraud, and the shares
    add up to its excess over a floor. Both are in thousandths.
#}
{% macro partner_signals(applications, level_counts, spreads, portfolio, pasts, plan) %}
    {%- set steps, longest, floor = plan.block_steps, plan.spans[-1], 1000 * btests.evidence_constants().floor -%}
    {%- set is_wanted = 'between ' ~ (plan.first_step - steps) ~ ' and ' ~ plan.last_step -%}
    {%- set spans = [] -%}
    {%- for span in plan.spans %}{% do spans.append({'span': span}) %}{% endfor -%}
    {%- set read = dict(plan, days=[
        btests.day_after(plan.origin, (plan.first_step - 4 * steps) * plan.step_days), plan.days[1],
    ]) -%}
    with

    periodic as {{ btests.not_materialized() }} (
        {{ btests.periodic_applications(applications, read, plan.step_days) }} and {{ btests.is_in_batch() }}
    ),

    {{ btests.segment_lifts(level_counts, plan) }},

    spans as ({{ btests.literal_rows({'span': 'integer'}, spans) }}),

    ages as (
        select
            {%- for span in plan.spans %}
            {{ btests.as_double('case when n < ' ~ span ~ ' then 1 else 0 end') }} as is_in_{{ span }},
            {%- endfor %}
            n
        from ({{ btests.integers(longest) }}) as numbers
    ),

    segment_steps as (
        select partner_number, period_number, segment, count(*) as applications
        from periodic
        group by partner_number, period_number, segment
    ),

    {#- Each step's applications belong to the spans that end in it and in the steps after it. #}
    members as (
        select partner_number, period_number + ages.n as period_number, ages.n as age, segment, applications
        from segment_steps
        cross join ages
        where period_number + ages.n {{ is_wanted }}
        {{ btests.planned_once() }}
    ),

    segment_mix as (
        select partner_number, period_number, segment, sum(applications) as applications
        from members
        group by partner_number, period_number, segment
    ),

    sizes as (
        select
            partner_number,
            period_number,
            span,
            {{ btests.as_double('sum(applications)') }} as applications,
            period_number - max(age) as first_step
        from members
        inner join spans on members.age < spans.span
        group by partner_number, period_number, span
        {{ btests.planned_once() }}
    ),

    pasts as (select * from {{ pasts }} where partner_number in (select partner_number from segment_steps)),

    past_sizes as (select * from pasts where predictor_number = 1),

    {#- A span's volume is compared with the blocks before it, and its mix with those before the longest span. #}
    volumes as (
        select
            sizes.*,
            portfolio.applications - sizes.applications + 1 as others,
            coalesce(longest_past.past_applications, 0) as past_applications,
            coalesce(own_past.past_volume, 0) as past_volume,
            own_past.past_others,
            own_past.past_blocks,
            coalesce(own_past.odd_since * {{ steps }}, sizes.first_step) as since_step
        from sizes
        inner join {{ portfolio }} as portfolio
            on sizes.period_number = portfolio.period_number and sizes.span = portfolio.span
        {%- for name, span in {'own_past': 'sizes.span', 'longest_past': longest}.items() %}
        left join past_sizes as {{ name }}
            on sizes.partner_number = {{ name }}.partner_number
            and {{ btests.period_of('sizes.period_number + 1 - ' ~ span, steps) }} = {{ name }}.period_number
        {%- endfor %}
        where portfolio.predictor_number = 1
        {{ btests.planned_once() }}
    ),

    step_counts as ({{ btests.group_counts('periodic', plan, plan.step_days, ['partner_number']) }}),

    span_counts as (
        select
            {%- for span in plan.spans %}
            {%- for n in plan.groups %}
            sum({{ btests.as_double('hits_' ~ n) }} {%- if span < longest %} * ages.is_in_{{ span }}{% endif %})
                as hits_{{ n }}_in_{{ span }},
            {%- endfor %}
            {%- endfor %}
            partner_number,
            predictor_number,
            period_number + ages.n as period_number
        from step_counts
        cross join ages
        where period_number + ages.n {{ is_wanted }}
        group by partner_number, predictor_number, period_number + ages.n
    ),

    span_sizes as (
        select
            {%- for span in plan.spans %}
            max(case when span = {{ span }} then applications else 0 end) as applications_in_{{ span }},
            {%- endfor %}
            partner_number,
            period_number
        from sizes
        group by partner_number, period_number
    ),

    own_counts as (
        select
            {%- for span in plan.spans %}
            {%- for n in plan.groups %}
            least(coalesce(hits_{{ n }}_in_{{ span }}, 0), applications_in_{{ span }}) as hits_{{ n }}_in_{{ span }},
            {%- endfor %}
            applications_in_{{ span }},
            {%- endfor %}
            mixed.*
        from ({{ btests.mean_lifts('segment_mix', plan) }}) as mixed
        inner join span_sizes
            on mixed.partner_number = span_sizes.partner_number and mixed.period_number = span_sizes.period_number
        left join span_counts
            on mixed.partner_number = span_counts.partner_number
            and mixed.period_number = span_counts.period_number
            and mixed.predictor_number = span_counts.predictor_number
        {{ btests.computed_once() }}
    ),

    compared as (
        select
            {%- for n in plan.groups %}
            {{ btests.segment_share(
                'portfolio.hits_' ~ n ~ ' - own.hits_' ~ n ~ '_in_' ~ steps,
                'portfolio.applications - own.applications_in_' ~ steps, 'portfolio.usual_' ~ n, 'own.lift_' ~ n
            ) }} as segment_{{ n }},
            coalesce(pasts.past_hits_{{ n }}, 0) as past_hits_{{ n }},
            coalesce(pasts.past_expected_{{ n }}, 0) as past_expected_{{ n }},
            {%- endfor %}
            coalesce(pasts.past_applications, 0) as past_applications,
            own.*
        from own_counts as own
        inner join {{ portfolio }} as portfolio
            on own.predictor_number = portfolio.predictor_number and own.period_number = portfolio.period_number
        left join pasts
            on own.partner_number = pasts.partner_number
            and own.predictor_number = pasts.predictor_number
            and {{ btests.period_of('own.period_number + 1 - ' ~ longest, steps) }} = pasts.period_number
        where portfolio.span = {{ steps }} and not portfolio.is_suspended
        {{ btests.computed_once() }}
    ),

    {{ btests.weighed_spans(spreads, plan, plan.spans) }},

    {#- The evidence and the span share one integer. Ties go to the shortest. #}
    steps as (
        select
            partner_number,
            period_number,
            max(({{ btests.as_bigint('evidence') }} + 1000000) * 1000 + 999 - span) as packed,
            max(evidence) as strongest,
            coalesce(max(case when span = {{ plan.spans[0] }} then evidence end), {{ floor }}) as latest,
            max(case when span = {{ steps }} then evidence end) as in_window,
            coalesce(max(case when span = {{ steps }} then applications end), 0) as window_applications
        from weighed
        group by partner_number, period_number
        {{ btests.planned_once() }}
    ),

    {#- A fraud that has ended shows in the long span but not in the latest. One that lasts outlives a campaign. #}
    {%- set lasting = btests.clipped(
        'least(steps.latest + 1600, coalesce(earlier.in_window, ' ~ floor ~ ') + 900)', 0, 2400) %}
    totals as (
        select
            weighed.*,
            steps.window_applications,
            volumes.since_step,
            least(steps.strongest, steps.latest + 4000) + {{ btests.as_integer('floor(55 * ' ~ lasting ~ ' / 1e2)') }}
                as total_evidence
        from steps
        inner join weighed
            on steps.partner_number = weighed.partner_number
            and steps.period_number = weighed.period_number
            and 999 - mod(steps.packed, 1000) = weighed.span
        inner join volumes
            on weighed.partner_number = volumes.partner_number
            and weighed.period_number = volumes.period_number
            and weighed.span = volumes.span
        left join steps as earlier
            on steps.partner_number = earlier.partner_number
            and steps.period_number - {{ steps }} = earlier.period_number
        where
            steps.period_number >= {{ plan.first_step }}
            and (steps.window_applications >= {{ plan.min_applications }} or steps.period_number = {{ plan.last_step }})
        {{ btests.planned_once() }}
    ),

    parts as (
        select
            partner_number, period_number, window_applications, applications, since_step, span, total_evidence,
            {{ btests.as_text("'volume_jump'") }} as feature,
            0 as predictor_number,
            0 as group_number,
            applications as observed,
            expected,
            volume_evidence as part
        from totals
        union all
        select
            totals.partner_number, totals.period_number, window_applications, applications, since_step, totals.span,
            total_evidence,
            case when is_flag then 'flag_rise' when is_against_segment then 'mix_gap' else 'mix_change' end as feature,
            crowdings.predictor_number,
            crowdings.group_number,
            crowdings.hits as observed,
            applications * case when is_against_segment then segment_share else own_share end as expected,
            case when is_against_segment then against_segment else against_past end as part
        from totals
        inner join crowdings
            on totals.partner_number = crowdings.partner_number
            and totals.period_number = crowdings.period_number
            and totals.span = crowdings.span
        where
            total_evidence > {{ floor }}
            and hits > applications * case when is_against_segment then segment_share else own_share end
    ),

    shared as (
        select
            *,
            {{ btests.as_integer('coalesce(floor(' ~ btests.ratio(
                btests.as_double('part') ~ ' * greatest(total_evidence - (' ~ floor ~ '), 0)',
                'sum(part) over (partition by partner_number, period_number)'
            ) ~ '), 0)') }} as evidence
        from parts
    )

    select
        shared.partner_number,
        partners.partner_id,
        period_number as window_number,
        {{ btests.as_integer('window_applications') }} as applications,
        feature,
        predictor_number,
        group_number,
        {{ btests.as_integer('observed') }} as observed,
        {{ btests.as_integer('applications') }} as span_applications,
        least((period_number + 1) * {{ plan.step_days }}, {{ btests.day_count(plan.origin, plan.days[1]) }})
            - greatest((period_number + 1 - span) * {{ plan.step_days }}, {{ plan.first_number }}) as span_days,
        expected,
        evidence,
        total_evidence,
        {{ btests.add_days(btests.date(plan.origin), 'since_step * ' ~ plan.step_days) }} as likely_since
    from shared
    inner join (select distinct partner_number, partner_id from periodic) as partners
        on shared.partner_number = partners.partner_number
    where evidence > 0 or predictor_number = 0
{%- endmacro %}
