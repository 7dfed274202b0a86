-- One row per number that the derived signals learn from `train`. A signal that is on, and that the input allows, has
-- a row of its own name for each variant. `lift`, `log_share` and `distance` describe answers, in thousandths.
{{ config(enabled=btests.has_input('applications')) }}
{% set settings = btests.settings() %}
{% set identities = btests.identity_columns(btests.input_relation('applications'), settings) %}

with

fit as (select * from {{ ref('btests', 'int_btests__fit') }}),

answers as {{ btests.not_materialized() }} (select * from {{ ref('btests', 'int_btests__sampled_answers') }}),

ties as (select * from {{ ref('btests', 'int_btests__ties') }}),

tails as (select * from {{ ref('btests', 'int_btests__tails') }}),

grouped as (
    select
        predictor,
        group_number,
        {{ btests.ratio('count(*)', 'sum(count(*)) over (partition by predictor)') }} as share
    from answers
    where group_number > 0
    group by predictor, group_number
),

levels as (
    select
        predictor,
        level_number,
        {{ btests.ratio('count(*)', 'sum(count(*)) over (partition by predictor)') }} as share,
        {{ btests.ratio(
            'sum(count(*)) over (partition by predictor order by level_number rows unbounded preceding)',
            'sum(count(*)) over (partition by predictor)'
        ) }} as share_so_far
    from answers
    where given_number is not null
    group by predictor, level_number
),

-- The square of the share of the values that lie between a level and the median, over the most that it can be.
distances as (
    select
        predictor,
        level_number,
        {{ btests.thousandths('power(2 * greatest(5e-1 - share_so_far, share_so_far - share - 5e-1, 0), 2)') }}
            as distance
    from levels
),

lifts as (
    select
        own.sample_number,
        ties.lift
    from answers as own
    inner join ties on own.predictor = ties.predictor and own.group_number = ties.group_number
    inner join answers as other
        on
            own.sample_number = other.sample_number
            and ties.other_predictor = other.predictor
            and ties.other_group = other.group_number
),

scores as (
    select
        'odd_combinations' as pattern,
        sum(lift) as score
    from lifts
    group by sample_number
    union all
    select
        'too_ordinary' as pattern,
        sum(coalesce(distances.distance, 1000)) as score
    from answers
    left join distances on answers.predictor = distances.predictor and answers.level_number = distances.level_number
    where answers.predictor in (select known.predictor from distances as known)
    group by answers.sample_number
    having count(*) > 1
),

ranked as (
    select
        *,
        row_number() over (partition by pattern order by score) as place,
        count(*) over (partition by pattern) as total
    from scores
),

variants as (
    {{ btests.literal_rows({'pattern': 'text', 'variant': 'integer', 'one_in': 'integer'}, [
        {'pattern': 'odd_combinations', 'variant': 1, 'one_in': 50},
        {'pattern': 'odd_combinations', 'variant': 2, 'one_in': 200},
        {'pattern': 'too_ordinary', 'variant': 1, 'one_in': 5},
        {'pattern': 'too_ordinary', 'variant': 2, 'one_in': 20},
    ]) }}
),

-- A flag is raised below a cut, and so for at most one in so many. The rarer variant suits a blatant fraud.
cuts as (
    select
        ranked.pattern,
        variants.variant,
        min(ranked.score) as cut
    from ranked
    inner join variants on ranked.pattern = variants.pattern
    where ranked.place * variants.one_in > ranked.total
    group by ranked.pattern, variants.variant
),

given as {{ btests.not_materialized() }} (
    select * from answers
    where given_number != 0
),

sizes as (
    select
        predictor,
        stddev_pop(given_number) as spread,
        {{ btests.rounded_share('avg(ln(abs(given_number))) / ln(' ~ btests.as_double(10) ~ ')', 6) }} as digits
    from given
    group by predictor
),

-- A flag has up to six variants. The largest numbers go first, as they are money.
numbers as (
    select * from (
        select
            *,
            row_number() over (order by digits desc, {{ btests.by_code_point('predictor') }} asc) as variant
        from sizes
    ) as ordered
    where variant <= 6
),

factors as (
    {{ btests.literal_rows({'factor': 'double'}, [
        {'factor': 1}, {'factor': 5}, {'factor': 10}, {'factor': 50},
    ]) }}
),

-- People who make a number up give two digits. Where a quarter of all values stop there too, the step is longer.
-- One that is longer than the values' spread would pick out a value, and say nothing of its digits.
candidates as (
    select
        numbers.*,
        factors.factor * power({{ btests.as_double(10) }}, floor(numbers.digits) - 1) as step
    from numbers
    cross join factors
),

rare_steps as (
    select
        candidates.predictor,
        candidates.variant,
        candidates.step
    from given
    inner join candidates on given.predictor = candidates.predictor
    where candidates.step <= candidates.spread
    group by candidates.predictor, candidates.variant, candidates.step
    having 4 * count(case when {{ btests.is_multiple('given.given_number', 'candidates.step') }} then 1 end) < count(*)
),

steps as (
    select
        predictor,
        variant,
        min(step) as step
    from rare_steps
    group by predictor, variant
),

defaults as (
    select
        applications.segment,
        count(*) as applications,
        count({{ btests.default_delay(settings) }}) as early_defaults
    from {{ ref('btests', 'int_btests__binned_applications') }} as applications
    inner join fit on applications.applied_on between fit.train_first_day and fit.train_last_day
    where fit.has_outcome
    group by applications.segment
),

overall as (
    select {{ btests.ratio('sum(early_defaults)', 'sum(applications)') }} as rate from defaults
),

-- The overall rate counts as one more segment of the least size.
rates as (
    select
        defaults.segment,
        (defaults.early_defaults + {{ settings.min_segment_applications }} * overall.rate)
        / (defaults.applications + {{ settings.min_segment_applications }}) as rate
    from defaults
    cross join overall
),

{% set has_ties = '(select lift from ties limit 1) as one_tie' %}
patterns as (
    {% for source, columns in [
        ('ties', {'pattern': "'lift'", 'predictor': 'predictor', 'level_number': 'group_number',
            'other_predictor': 'other_predictor', 'other_group': 'other_group', 'pattern_value': 'lift'}),
        ('grouped', {'pattern': "'log_share'", 'predictor': 'predictor', 'level_number': 'group_number',
            'pattern_value': btests.thousandths('ln(share)')}),
        ('distances', {'pattern': "'distance'", 'predictor': 'predictor', 'level_number': 'level_number',
            'pattern_value': 'distance'}),
        ('tails', {'pattern': "'low_cut'", 'predictor': 'predictor', 'segment': 'segment', 'pattern_value': 'low_cut'}),
        ('tails', {'pattern': "'high_cut'", 'predictor': 'predictor', 'segment': 'segment',
            'pattern_value': 'high_cut'}),
        ('numbers', {'pattern': "'high_numbers'", 'predictor': 'predictor', 'level_number': 'variant'}),
        ('numbers', {'pattern': "'low_numbers'", 'predictor': 'predictor', 'level_number': 'variant'}),
        ('cuts', {'pattern': 'pattern', 'level_number': 'variant', 'pattern_value': 'cut'}),
        ('steps', {'pattern': "'round_numbers'", 'predictor': 'predictor',
            'level_number': 'variant', 'pattern_value': 'step'}),
        ('overall where rate is not null', {'pattern': "'early_defaults'",
            'pattern_value': btests.rounded_share('rate')}),
        ('rates', {'pattern': "'default_rate'", 'segment': 'segment', 'pattern_value': btests.rounded_share('rate')}),
        ('fit where ' ~ (identities != [] and btests.has_input('investigations')), {'pattern': "'shared_with_fraud'"}),
        (has_ties ~ ' cross join (' ~ btests.integers(2) ~ ') as earlier',
            {'pattern': "'near_copies'", 'level_number': 'n + 1'}),
        (has_ties, {'pattern': "'rings'"}),
    ] %}
        {{ 'union all' if not loop.first }}
        {% set typed = [] %}
        {% for name, kind in btests.store_parts().patterns.items() %}
            {% do typed.append('cast(' ~ columns.get(name, 'null') ~ ' as ' ~ btests.type_of(kind) ~ ') as ' ~ name) %}
        {% endfor %}
        select {{ typed | join(', ') }}
        from {{ source }}
    {% endfor %}
)

select * from patterns
where
    pattern in ('lift', 'log_share', 'distance', 'low_cut', 'high_cut', 'default_rate')
    or pattern in {{ btests.in_list(settings.derived_signals) }}
