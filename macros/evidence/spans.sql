{#
    CTEs that end in `volumes` and `compared`, which btests.weighed_spans reads: each partner's spans that end in the
    plan's steps, or a window before one of them, beside the portfolio and the partner's past.
#}
{% macro partner_spans(applications, level_counts, portfolio, pasts, plan) -%}
    {%- set steps, longest = plan.block_steps, plan.spans[-1] -%}
    {%- set is_wanted -%}
        period_number + ages.n between {{ plan.first_step - steps }} and {{ plan.last_step }}
        {%- if plan.last_step - plan.first_step < steps - 1 %}
        and period_number + ages.n not between {{ plan.last_step - steps + 1 }} and {{ plan.first_step - 1 }}
        {%- endif %}
    {%- endset -%}
    {%- set spans = [] -%}
    {%- for span in plan.spans %}{% do spans.append({'span': span}) %}{% endfor -%}
    {%- set read = dict(plan, days=[
        btests.day_after(plan.origin, (plan.first_step - 4 * steps) * plan.step_days), plan.days[1],
    ]) -%}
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
        where {{ is_wanted }}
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

    step_counts as (
        {{ btests.group_counts('periodic', plan, plan.step_days, ['partner_number']) }}
        {{ btests.clustered_by('partner_number, predictor_number, period_number') }}
    ),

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
        where {{ is_wanted }}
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

    {#- Every row has its sizes. As a left join, DuckDB hashes that small side rather than the wide one. #}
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
        left join span_sizes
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
        left join pasts
            on own.partner_number = pasts.partner_number
            and own.predictor_number = pasts.predictor_number
            and {{ btests.period_of('own.period_number + 1 - ' ~ longest, steps) }} = pasts.period_number
        inner join {{ portfolio }} as portfolio
            on own.predictor_number = portfolio.predictor_number and own.period_number = portfolio.period_number
        where portfolio.span = {{ steps }} and not portfolio.is_suspended
        {{ btests.computed_once() }}
    )
{%- endmacro %}


{# SQL for the memory that an application leads to in those CTEs, for btests.start_batches. #}
{% macro signal_load(plan) %}
    {% set first_day = btests.day_after(plan.origin, (plan.first_step - plan.block_steps) * plan.step_days) %}
    {% set load = plan.predictors | length * plan.spans | sum / 5 %}
    {{ return('case when applied_on >= ' ~ btests.date(first_day) ~ ' then ' ~ load ~ ' end') }}
{% endmacro %}
