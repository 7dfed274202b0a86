-- One row per number that the derived signals learn from `train`. A signal that is on, and that the input allows, has
-- a row of its own name for each variant. `lift`, `log_share` and `distance` describe answers, in thousandths.
{{ config(enabled=btests.has_input('applications')) }}
{% set settings = btests.settings() %}
{% set numbers = settings.predictors | selectattr('type', 'equalto', 'numeric') | list %}
{% set identities = btests.identity_columns(btests.input_relation('applications'), settings) %}

with

fit as (select * from {{ ref('btests', 'int_btests__fit') }}),

answers as {{ btests.not_materialized() }} (select * from {{ ref('btests', 'int_btests__sampled_answers') }}),

ties as (select * from {{ ref('btests', 'int_btests__ties') }}),

levels as (
    select
        predictor,
        level_number,
        count(given_number) > 0 as is_number,
        {{ btests.ratio('count(*)', 'sum(count(*)) over (partition by predictor)') }} as share,
        {{ btests.ratio(
            'sum(count(*)) over (partition by predictor order by level_number rows unbounded preceding)',
            'sum(count(*)) over (partition by predictor)'
        ) }} as share_so_far
    from answers
    where group_number > 0
    group by predictor, level_number
),

-- The share of the values that lie between a level and the median.
distances as (
    select
        predictor,
        level_number,
        {{ btests.thousandths('greatest(5e-1 - share_so_far, share_so_far - share - 5e-1, 0)') }} as distance
    from levels
    where is_number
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

-- A flag is raised below a cut, which is the score that so large a share of the applications reach down to.
scores as (
    select
        'odd_combinations' as pattern,
        2 as flagged_percent,
        sum(lift) as score
    from lifts
    group by sample_number
    union all
    select
        'too_ordinary' as pattern,
        5 as flagged_percent,
        sum(coalesce(distances.distance, 500)) as score
    from answers
    left join distances on answers.predictor = distances.predictor and answers.level_number = distances.level_number
    where answers.predictor in (select known.predictor from distances as known)
    group by answers.sample_number
    having count(*) > 1
),

cuts as (
    select
        pattern,
        min(score) as cut
    from (
        select
            *,
            100 * row_number() over (partition by pattern order by score)
            > flagged_percent * count(*) over (partition by pattern) as is_above
        from scores
    ) as ranked
    where is_above
    group by pattern
),

given as {{ btests.not_materialized() }} (
    select * from answers
    where given_number != 0
),

-- People who make a number up give two digits. Where most honest values stop there too, the step is longer.
sizes as (
    select
        predictor,
        {{ btests.rounded_share('avg(ln(abs(given_number))) / ln(1e1)', 6) }} as digits
    from given
    group by predictor
),

candidates as (
    select
        sizes.*,
        factors.factor * power(1e1, floor(sizes.digits) - 1) as step
    from sizes
    cross join ({{ btests.literal_rows({'factor': 'double'}, [
        {'factor': 1}, {'factor': 5}, {'factor': 10}, {'factor': 50},
    ]) }}) as factors
),

rare_steps as (
    select
        candidates.predictor,
        candidates.digits,
        candidates.step
    from given
    inner join candidates on given.predictor = candidates.predictor
    group by candidates.predictor, candidates.digits, candidates.step
    having 4 * count(case when {{ btests.is_multiple('given.given_number', 'candidates.step') }} then 1 end) < count(*)
),

-- A flag has six variants. The largest numbers go first, as they are money.
steps as (
    select
        predictor,
        min(step) as step,
        row_number() over (order by digits desc, {{ btests.by_code_point('predictor') }} asc) as variant
    from rare_steps
    group by predictor, digits
),

patterns as (
    {% for source, columns in [
        ('ties', {'pattern': "'lift'", 'predictor': 'predictor', 'level_number': 'group_number',
            'other_predictor': 'other_predictor', 'other_group': 'other_group', 'pattern_value': 'lift'}),
        ('levels', {'pattern': "'log_share'", 'predictor': 'predictor', 'level_number': 'level_number',
            'pattern_value': btests.thousandths('ln(share)')}),
        ('distances', {'pattern': "'distance'", 'predictor': 'predictor', 'level_number': 'level_number',
            'pattern_value': 'distance'}),
        ('cuts', {'pattern': 'pattern', 'pattern_value': 'cut'}),
        ('steps where variant <= 6', {'pattern': "'round_numbers'", 'predictor': 'predictor',
            'level_number': 'variant', 'pattern_value': 'step'}),
        ('fit where has_outcome', {'pattern': "'early_defaults'"}),
        ('fit where ' ~ (identities != [] and btests.has_input('investigations')), {'pattern': "'shared_with_fraud'"}),
        ('fit where ' ~ (numbers != []), {'pattern': "'shifted_numbers'"}),
        ('cuts where pattern = \'odd_combinations\'', {'pattern': "'near_copies'"}),
        ('cuts where pattern = \'odd_combinations\'', {'pattern': "'rings'"}),
    ] %}
        {{ 'union all' if not loop.first }}
        select
            {% for name, kind in btests.store_parts().patterns.items() %}
                cast({{ columns.get(name, 'null') }} as {{ btests.type_of(kind) }}) as {{ name }}{{ ',' if not loop.last }}
            {% endfor %}
        from {{ source }}
    {% endfor %}
)

select * from patterns
where pattern in {{ btests.in_list(['lift', 'log_share', 'distance'] + settings.derived_signals) }}
