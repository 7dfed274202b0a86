-- One row per B-test, the earlier one that it is tied to, and pair of their groups: the log of how much more often the
-- two answers go together than chance has them, in thousandths. The ties form a tree, after Chow and Liu.
{{ config(enabled=btests.has_input('applications')) }}

with

answers as (
    select * from {{ ref('btests', 'int_btests__sampled_answers') }}
    where group_number > 0
),

pairs as (
    select
        own.predictor,
        own.predictor_number,
        own.group_number,
        other.predictor as other_predictor,
        other.predictor_number as other_number,
        other.group_number as other_group,
        {{ btests.as_double('count(*)') }} as together
    from answers as own
    inner join answers as other
        on own.sample_number = other.sample_number and own.predictor_number != other.predictor_number
    group by
        own.predictor, own.predictor_number, own.group_number,
        other.predictor, other.predictor_number, other.group_number
),

counted as {{ btests.materialized() }} (
    select
        *,
        sum(together) over (partition by predictor_number, other_number, group_number) as own_total,
        sum(together) over (partition by predictor_number, other_number, other_group) as other_total,
        sum(together) over (partition by predictor_number, other_number) as total
    from pairs
),

-- The mutual information, times the applications that have both answers.
strengths as (
    select
        *,
        max(strength) over (partition by predictor_number) as own_strongest,
        max(strength) over (partition by other_number) as other_strongest
    from (
        select
            predictor_number,
            other_number,
            {{ btests.thousandths('sum(together * ln(together * total / own_total / other_total))') }} as strength
        from counted
        group by predictor_number, other_number
    ) as measured
),

-- Fields are taken in the order of their strongest ties, so the tree holds the strongest tie of each.
tree as (
    select
        predictor_number,
        other_number,
        row_number() over (partition by predictor_number order by strength desc, other_number asc) as place
    from strengths
    where other_strongest > own_strongest or (other_strongest = own_strongest and other_number < predictor_number)
),

tied as (
    select counted.* from counted
    inner join tree on counted.predictor_number = tree.predictor_number and counted.other_number = tree.other_number
    where tree.place = 1
)

-- Answers that never went together have a row too.
select
    own.predictor,
    own.group_number,
    other.other_predictor,
    other.other_group,
    {{ btests.thousandths(
        'ln((sum(case when own.other_group = other.other_group and own.group_number = other.group_number '
        ~ 'then own.together else 0 end) + 1) / (max(own.own_total * other.other_total / own.total) + 1))'
    ) }} as lift
from tied as own
inner join tied as other on own.predictor_number = other.predictor_number
group by own.predictor, own.group_number, other.other_predictor, other.other_group
