{#
    How surprising it is that `hits` of `trials` fall in a group whose share should be `share`: the binomial
    log-likelihood ratio, and 0 unless there are more than expected. Chance reaches x about once in e^x.
#}
{% macro surprise(hits, trials, share) -%}
    case
        when {{ hits }} <= {{ trials }} * {{ share }} then 0
        when {{ hits }} = {{ trials }} then -{{ hits }} * ln({{ share }})
        else {{ hits }} * ln({{ hits }} / ({{ trials }} * {{ share }}))
            + ({{ trials }} - {{ hits }}) * ln(({{ trials }} - {{ hits }}) / ({{ trials }} * (1 - {{ share }})))
    end
{%- endmacro %}


{#
    One row per scored partner-window and signal in it: a feature, the predictor and its most surprising group, the
    applications `observed` and `expected` there, and the `evidence`, in thousandths so that its sums are exact.
    Every scored window has a row for `volume_jump`; a predictor has one only if it gives evidence.
    docs/scorecard.md explains each constant.
#}
{% macro scorecard_signals(applications, level_counts, calendar, settings, features) %}
    {%- set design, predictors = btests.scorecard_design(settings), [] -%}
    {%- set bases, widths = [], [1] -%}
    {%- for predictor in settings.predictors -%}
        {%- for feature in btests.features_of(predictor) if feature in features -%}
            {%- do predictors.append(predictor) if loop.first -%}
            {%- do widths.append(btests.scorecard_groups(predictor) | length) -%}
            {%- do bases.append({'predictor_number': predictor.number, 'feature': feature, 'past_weight': (feature != 'mix_gap') | int}) -%}
        {%- endfor -%}
    {%- endfor -%}
    {%- set groups = range(1, widths | max + 1) -%}
    {#- Windows a whole number of lengths apart do not overlap, so their counts add up to the past. -#}
    {%- set past = 'mod(window_number, ' ~ (design.window_days // design.step_days) ~ ') order by window_number ' ~ design.past_frame -%}
    with

    calendar as ({{ calendar }}),

    members as (
        select applications.*, days.window_number, days.days_left
        from {{ applications }} as applications
        inner join ({{ btests.window_days('calendar', [design.window_days]) }}) as days
            on applications.applied_on = days.applied_on
    ),

    segment_mix as (
        select partner_number, window_number, segment, count(*) as applications
        from members
        group by partner_number, window_number, segment
    ),

    volumes as ({{ btests.scorecard_volumes(past, design.min_applications) }})

    {%- if predictors %},

    counts as (
        {%- for predictor in predictors %}
        {{ 'union all' if not loop.first }}
        select
            {%- set own = btests.scorecard_groups(predictor) %}
            {%- for number in groups %}
            {{ btests.as_integer('count(case when ' ~ own[loop.index0].condition ~ ' then 1 end)' if number <= own | length else 0) }}
                as hits_{{ number }},
            {%- endfor %}
            {{ btests.as_integer('count(*)') }} as hits_0,
            {{ predictor.number }} as predictor_number,
            partner_number,
            window_number
        from members
        group by partner_number, window_number
        {%- endfor %}
    ),

    {{ btests.scorecard_expectations(level_counts, predictors, bases, groups, past) }},

    {{ btests.strongest_groups(groups) }}
    {%- endif %}

    select
        partner_number,
        window_number,
        applications,
        {{ btests.as_text("'volume_jump'") }} as feature,
        0 as predictor_number,
        0 as group_number,
        applications as observed,
        expected,
        evidence
    from volumes
    {%- if predictors %}
    union all
    select partner_number, window_number, applications, feature, predictor_number, group_number, observed, expected, evidence
    from strongest
    where evidence > 0
    {%- endif %}
{%- endmacro %}


{#
    One row per scored partner-window: its applications against those that the partner's past share of the
    portfolio would bring. The first window of that past is left out, as the partner may have opened in it.
#}
{% macro scorecard_volumes(past, min_applications) -%}
    {%- set evidence = '(' ~ btests.surprise('applications', '(applications + own_past)', '(others / (others + others_past))')
        ~ ') / (1 + 0.15 * own_past * others / others_past)' -%}
    select
        partner_number,
        window_number,
        {{ btests.as_integer('applications') }} as applications,
        case when own_past > 0 then own_past * others / others_past end as expected,
        {{ btests.as_integer('case when own_past > 0 then floor(1000 * ' ~ evidence ~ ' + 0.5) else 0 end') }} as evidence
    from (
        select
            sizes.*,
            {%- for name, column in [('own_past', 'applications'), ('others_past', 'others')] %}
            {{ btests.as_double('sum(' ~ column ~ ') over own_past - first_value(' ~ column ~ ') over own_past') }} as {{ name }}{{ ',' if loop.first }}
            {%- endfor %}
        from (
            select
                partner_number,
                window_number,
                {{ btests.as_double('sum(applications)') }} as applications,
                {{ btests.as_double('1 + sum(sum(applications)) over (partition by window_number) - sum(applications)') }} as others
            from segment_mix
            group by partner_number, window_number
        ) as sizes
        window own_past as (partition by partner_number, {{ past }})
    ) as compared
    where
        applications >= {{ min_applications }}
        and window_number in (select window_number from calendar where sample_name is not null)
{%- endmacro %}


{#
    CTEs that end in `expectations`: for each scored window, predictor and feature, the share that each group should
    have. It blends the partner's past with 20 applications of their segment, and moves both as the other
    partners have moved since: what changes for everyone accuses no one. Group 0 is all applications.
#}
{% macro scorecard_expectations(level_counts, predictors, bases, groups, past) -%}
    {%- set totals = [0] + groups | list -%}
    segment_shares as (
        select
            {%- for number in groups %}
            (0.5 + {{ btests.as_double('sum(case when group_number = ' ~ number ~ ' then applications else 0 end)') }})
                / (1 + {{ btests.as_double('sum(applications)') }}) as share_{{ number }},
            {%- endfor %}
            bins.predictor_number,
            levels.segment
        from {{ level_counts }} as levels
        inner join ({{ btests.scorecard_group_rows(predictors) }}) as bins
            on levels.predictor = bins.predictor and levels.level_number between bins.first_level and bins.last_level
        group by bins.predictor_number, levels.segment
    ),

    window_shares as (
        select
            {%- for number in groups %}
            sum(segment_mix.applications * shares.share_{{ number }}) / {{ btests.as_double('sum(segment_mix.applications)') }}
                as share_{{ number }},
            {%- endfor %}
            shares.predictor_number,
            segment_mix.partner_number,
            segment_mix.window_number
        from segment_mix
        inner join volumes
            on segment_mix.partner_number = volumes.partner_number and segment_mix.window_number = volumes.window_number
        inner join segment_shares as shares on segment_mix.segment = shares.segment
        group by shares.predictor_number, segment_mix.partner_number, segment_mix.window_number
    ),

    portfolio_counts as (
        select
            {%- for number in totals %}
            {{ btests.as_double('sum(hits_' ~ number ~ ')') }} as hits_{{ number }},
            {{ btests.as_double('coalesce(sum(sum(hits_' ~ number ~ ')) over all_past, 0)') }} as past_{{ number }},
            {%- endfor %}
            predictor_number,
            window_number
        from counts
        group by predictor_number, window_number
        window all_past as (partition by predictor_number, {{ past }})
    ),

    {#- A flag has no frozen distribution: its usual share is the portfolio's, in the window and its past. #}
    portfolio as (
        select
            {%- for number in groups %}
            coalesce(trained.share_{{ number }}, (hits_{{ number }} + past_{{ number }} + 0.5) / (hits_0 + past_0 + 1))
                as usual_{{ number }},
            {%- endfor %}
            portfolio_counts.*
        from portfolio_counts
        left join segment_shares as trained
            on portfolio_counts.predictor_number = trained.predictor_number and trained.segment = '(All)'
    ),

    histories as (
        select
            {%- for number in totals %}
            {{ btests.as_double('coalesce(sum(hits_' ~ number ~ ') over own_past, 0)') }} as past_{{ number }},
            {%- endfor %}
            counts.*
        from counts
        window own_past as (partition by partner_number, predictor_number, {{ past }})
    ),

    expectations as (
        select
            {%- for n in groups %}
            {%- set usual = 'portfolio.usual_' ~ n %}
            {%- set others_now = '((portfolio.hits_' ~ n ~ ' - own.hits_' ~ n ~ ' + 200 * ' ~ usual ~ ') / (portfolio.hits_0 - own.hits_0 + 200))' %}
            {%- set others_then = '((portfolio.past_' ~ n ~ ' - own.past_' ~ n ~ ' + 200 * ' ~ usual ~ ') / (portfolio.past_0 - own.past_0 + 200))' %}
            least(0.997, 0.003 + {{ others_now }} * (
                bases.past_weight * own.past_{{ n }} / {{ others_then }} + 20 * coalesce(window_shares.share_{{ n }} / {{ usual }}, 1)
            ) / (bases.past_weight * own.past_0 + 20)) as share_{{ n }},
            own.hits_{{ n }},
            {%- endfor %}
            bases.past_weight * own.past_0 + 20 as basis,
            bases.feature,
            volumes.applications,
            own.predictor_number,
            own.partner_number,
            own.window_number
        from histories as own
        inner join volumes on own.partner_number = volumes.partner_number and own.window_number = volumes.window_number
        inner join portfolio on own.predictor_number = portfolio.predictor_number and own.window_number = portfolio.window_number
        inner join (
            {{ btests.literal_rows({'predictor_number': 'integer', 'feature': 'text', 'past_weight': 'integer'}, bases) }}
        ) as bases on own.predictor_number = bases.predictor_number
        left join window_shares
            on own.partner_number = window_shares.partner_number
            and own.window_number = window_shares.window_number
            and own.predictor_number = window_shares.predictor_number
    )
{%- endmacro %}


{#
    CTEs that end in `strongest`: each row of `expectations` with its most surprising group. The surprise is
    discounted for a tiny window, a short past and a huge window, and the first unit, which chance gives, is dropped.
#}
{% macro strongest_groups(groups) -%}
    {#- Surprise and group are packed in one number, so that each logarithm is taken once. Ties go to the first group. #}
    ranked as (
        select
            *,
            greatest(0 {%- for number in groups %},
                {{ btests.as_bigint('floor(1e6 * (' ~ btests.surprise('hits_' ~ number, 'applications', 'share_' ~ number) ~ '))') }}
                    * 100 + {{ 100 - number }}
            {%- endfor %}) as packed
        from expectations
    ),

    strongest as (
        select
            partner_number,
            window_number,
            applications,
            feature,
            predictor_number,
            {{ btests.as_integer('100 - mod(packed, 100)') }} as group_number,
            case 100 - mod(packed, 100) {%- for number in groups %} when {{ number }} then hits_{{ number }}{% endfor %} end as observed,
            applications * case 100 - mod(packed, 100) {%- for number in groups %} when {{ number }} then share_{{ number }}{% endfor %} end
                as expected,
            {{ btests.as_integer('floor(' ~ btests.as_double('packed') ~ ' / 1e5 * applications / (applications + 5)'
                ~ ' / (1 + applications / basis + 0.005 * applications) + 0.5) - 1000') }} as evidence
        from ranked
    )
{%- endmacro %}
